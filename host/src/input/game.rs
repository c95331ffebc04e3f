//! The `[game]` section, which spells a game out state by state.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Arena, Context};
use crate::document::{Value, items};
use crate::game::{Alphabet, Game};
use crate::text::{Limit, MOST_WARNINGS, Names, Result};

/// Reads `[game]`. The states are numbered in the file's order.
pub(super) fn read(section: Value, context: &mut Context) -> Result<(Game, Alphabet, Arena)> {
    let [start, states] = section.fields(["start", "states"])?;
    let states = section.require("states", states)?;
    let count = states.entries()?.count();
    states.at(context.limits.check(Limit::Nodes, count, "states"))?;

    let mut names = Names::default();
    for state in states.entries()? {
        state.at_key(names.declare("state", state.key()))?;
    }

    let mut game = Game::with_capacity(count);
    game.start = section.require("start", start)?.one_of("state", &names)?;
    let mut label_names = Names::default();
    let mut mentions = Vec::new();
    let mut letters = IndexSet::<Vec<u32>, FxBuildHasher>::default();
    let (mut label_set, mut successors) = (Vec::new(), Vec::new());
    for state in states.entries()? {
        let [owner, labels, moves] = state.fields(["owner", "labels", "moves"])?;
        let owner = state.require("owner", owner)?;
        let owner = owner.one_of("player", context.players)?;
        label_set.clear();
        for label in items(labels)? {
            label_set.push(label_names.intern(label.name()?));
            mentions.resize(label_names.len(), label);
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
    check_labels(&game, &alphabet, &mentions, context);
    Ok((game, alphabet, Arena::Game(names)))
}

/// Warns of labels that have no effect. `mentions` has where each first stands.
fn check_labels(game: &Game, alphabet: &Alphabet, mentions: &[Value], context: &mut Context) {
    let labels = &alphabet.labels;
    let mut letters = vec![false; alphabet.letters.len()];
    for (&letter, reached) in game.letters.iter().zip(game.reached(game.roots())) {
        letters[letter as usize] |= reached;
    }
    let mut is_met = vec![false; labels.len()];
    for (letter, _) in alphabet.letters.iter().zip(letters).filter(|it| it.1) {
        letter.iter().for_each(|&it| is_met[it as usize] = true);
    }
    let missed = (0..labels.len()).filter(|&label| !is_met[label]);
    for label in missed.take(MOST_WARNINGS) {
        let cause = format!("no play reaches the label `{}`", &labels[label as u32]);
        let hint = "no `moves` lead from the start to a state that has it";
        context.warn(mentions[label].error(cause).with_hint(hint));
    }
    for pair in labels.lookalikes().take(MOST_WARNINGS) {
        let [first, second] = pair.map(|label| &labels[label]);
        let cause = format!("`{first}` and `{second}` are read as two labels");
        context.warn(mentions[pair[1] as usize].error(cause));
    }
}
