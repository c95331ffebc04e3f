//! Flags of the form `--flag NAME=VALUE`, given once for a player.

use crate::failure::{Failure, Result};
use crate::input::World;

/// Each player's value. `example` shows a value, for the error.
pub fn per_player<'a>(
    flag: &str,
    example: &str,
    given: &'a [String],
    world: &World,
) -> Result<[Option<&'a str>; 2]> {
    let refuse = |cause: String| Failure::input(cause).in_file(flag);
    let mut values = [None; 2];
    for pair in given {
        // Both a name and a value may hold `=`.
        let mut cuts = pair.match_indices('=').map(|(at, _)| at);
        let cut = (cuts.clone()).find(|&at| world.find_player(&pair[..at]).is_ok());
        let Some(at) = cut.or(cuts.next()).filter(|at| at + 1 < pair.len()) else {
            let hint = format!("write {flag} {}={example}", world.players[0]);
            return Err(refuse(format!("`{pair}` is not NAME={example}")).with_hint(hint));
        };
        let (name, value) = (&pair[..at], &pair[at + 1..]);
        let player = world.find_player(name).map_err(|it| it.in_file(flag))?;
        if values[player].replace(value).is_some() {
            let name = &world.players[player];
            return Err(refuse(format!("it is given twice for `{name}`")));
        }
    }
    Ok(values)
}
