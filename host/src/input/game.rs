//! The game as flat arrays, and the `[game]` section that spells one out.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Context;
use super::document::{Value, items};
use super::error::Result;
use super::limits::Limit;
use super::names::Names;

/// A turn-based game. The owner of a state may also end the game there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Game {
    pub start: u32,
    /// Each state's owner: 0 or 1.
    pub owners: Vec<u8>,
    /// Each state's label set, as an index into [`Alphabet::letters`].
    pub letters: Vec<u32>,
    /// Where each state's moves start in `moves`, and last their total.
    pub first_move: Vec<u32>,
    /// The successors of each state, ascending and distinct.
    pub moves: Vec<u32>,
}

/// The labels of a game, and the sets of them that its states carry.
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    pub labels: Names,
    /// Distinct sets of indexes into `labels`, each ascending.
    pub letters: Vec<Vec<u32>>,
}

impl Game {
    pub(super) fn with_capacity(states: usize) -> Self {
        let mut first_move = Vec::with_capacity(states + 1);
        first_move.push(0);
        Self {
            owners: Vec::with_capacity(states),
            letters: Vec::with_capacity(states),
            first_move,
            ..Self::default()
        }
    }

    pub fn state_count(&self) -> usize {
        self.owners.len()
    }

    pub fn moves_from(&self, state: u32) -> &[u32] {
        let state = state as usize;
        &self.moves[self.first_move[state] as usize..self.first_move[state + 1] as usize]
    }

    /// Adds a state and leaves `successors` empty for the next one.
    pub(super) fn push(&mut self, owner: u8, letter: u32, successors: &mut Vec<u32>) {
        successors.sort_unstable();
        successors.dedup();
        self.moves.append(successors);
        self.first_move.push(self.moves.len() as u32);
        self.owners.push(owner);
        self.letters.push(letter);
    }
}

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
