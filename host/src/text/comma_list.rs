//! Lists from the command line, whose items may hold commas themselves.

use std::iter::once;

use super::source::composed;

/// The text up to the first comma.
pub(crate) fn first_item(list: &str) -> &str {
    list.split(',').next().unwrap_or_default()
}

/// Splits `list` at those commas that leave known names. Where there are several ways, a name that
/// `follows` the one before wins. The error is the rest of the list from where no name fits.
pub(crate) fn split(
    list: &str,
    number: impl Fn(&str) -> Option<u32>,
    follows: impl Fn(Option<u32>, u32) -> bool,
) -> std::result::Result<Vec<u32>, &str> {
    const COMMAS_IN_A_NAME: usize = 8;

    if list.trim().is_empty() {
        return Ok(Vec::new());
    }
    let after_commas = list.match_indices(',').map(|(comma, _)| comma + 1);
    let starts = Vec::from_iter(once(0).chain(after_commas).chain([list.len() + 1]));
    let pieces = starts.len() - 1;
    // For each piece, the names that start there, each with the piece after it.
    let names_from = |piece: usize| -> Vec<(u32, usize)> {
        let ends = (piece + 1..=pieces).take(COMMAS_IN_A_NAME + 1);
        let name = |end: usize| composed(list[starts[piece]..starts[end] - 1].trim());
        ends.filter_map(|end| Some((number(&name(end))?, end)))
            .collect()
    };
    let names: Vec<_> = (0..pieces).map(names_from).collect();
    let mut can_finish = vec![true; pieces + 1];
    for piece in (0..pieces).rev() {
        can_finish[piece] = names[piece].iter().any(|&(_, end)| can_finish[end]);
    }

    let (mut found, mut piece) = (Vec::new(), 0);
    while piece < pieces {
        let merit =
            |&&(name, end): &&(u32, usize)| (can_finish[end], follows(found.last().copied(), name));
        let best = names[piece].iter().max_by_key(merit);
        let &(name, end) = best.ok_or(&list[starts[piece]..])?;
        found.push(name);
        piece = end;
    }
    Ok(found)
}
