//! The `[game]` section, which spells a game out state by state.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Context;
use crate::document::{Value, items};
use crate::game::{Alphabet, Game};
use crate::text::{Limit, Names, Result};

/// Reads `[game]`. The states are numbered in the file's order.
pub(super) fn read(section: Value, context: &Context) -> Result<(Game, Alphabet, Names)> {
    let [start, states] = section.fields(["start", "states"])?;
    let states = section.require("states", states)?;
    let count = states.entries()?.count();
    let within_limit = context.limits.check(Limit::Nodes, count, "states");
    within_limit.map_err(|error| states.locate(error))?;

    let mut names = Names::default();
    for state in states.entries()? {
        let declared = names.declare("state", state.key());
        declared.map_err(|error| state.locate_key(error))?;
    }

    let mut game = Game::with_capacity(count);
    game.start = section.require("start", start)?.one_of("state", &names)?;
    let mut label_names = Names::default();
    let mut letters = IndexSet::<Vec<u32>, FxBuildHasher>::default();
    let (mut label_set, mut successors) = (Vec::new(), Vec::new());
    for state in states.entries()? {
        let [owner, labels, moves] = state.fields(["owner", "labels", "moves"])?;
        let owner = state
            .require("owner", owner)?
            .one_of("player", context.players)?;
        label_set.clear();
        for label in items(labels)? {
            label_set.push(label_names.intern(label.name()?));
        }
        label_set.sort_unstable();
        label_set.dedup();
        let letter = letters
            .get_index_of(&label_set)
            .unwrap_or_else(|| letters.insert_full(label_set.clone()).0);
        for target in items(moves)? {
            successors.push(target.one_of("state", &names)?);
        }
        game.push(owner as u8, letter as u32, &mut successors);
    }
    let alphabet = Alphabet {
        labels: label_names,
        letters: letters.into_iter().collect(),
    };
    Ok((game, alphabet, names))
}
