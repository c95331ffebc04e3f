//! The plain arrays that a model is built from.

use crate::{MAX_OUTCOMES, ShortMemory, State, envelope::digest, memory, watchdog::Watch};

/// A turn-based game on a graph (G). The owner of a state moves on from it, or ends the game.
#[derive(Clone, Copy, Debug)]
pub struct Game<'a> {
    pub(super) start: State,
    pub(super) starts: &'a [State],
    pub(super) owners: &'a [u8],
    pub(super) letters: &'a [u32],
    pub(super) first_move: &'a [u32],
    pub(super) moves: &'a [u32],
}

impl<'a> Game<'a> {
    /// Describes a game. For each state `s`:
    ///
    /// - `owners[s]` is 0 or 1;
    /// - `letters[s]` is what the automaton reads there, one letter for each distinct set of labels;
    /// - `moves[first_move[s]..first_move[s + 1]]` are the states that the owner can move to.
    ///
    /// The arrays are checked when a model is built.
    pub const fn new(
        start: State,
        owners: &'a [u8],
        letters: &'a [u32],
        first_move: &'a [u32],
        moves: &'a [u32],
    ) -> Self {
        Game {
            start,
            starts: &[],
            owners,
            letters,
            first_move,
            moves,
        }
    }

    /// The same game, in which further [missions](crate::Model::mission) may begin at `starts`.
    pub const fn with_starts(self, starts: &'a [State]) -> Self {
        Game { starts, ..self }
    }

    #[inline]
    pub(super) fn moves_from(&self, state: u32) -> &'a [u32] {
        memory::nth_list(self.moves, self.first_move, state as usize)
    }
}

/// A semi-automaton that follows the play, with an outcome for each of its states.
#[derive(Clone, Copy, Debug)]
pub struct Automaton<'a> {
    pub(super) start: u32,
    pub(super) letters: usize,
    pub(super) next: &'a [u32],
    pub(super) outcomes: &'a [u16],
    pub(super) outcome_count: usize,
    pub(super) outcome_key: u64,
}

impl<'a> Automaton<'a> {
    /// Describes an automaton. In state `q` it reads `letter` and goes to `next[q * letters + letter]`;
    /// a play that ends there has the outcome `outcomes[q]`, which is below `outcome_count`. It reads
    /// the letter of the game's start state first.
    ///
    /// `outcome_key` is any number that stands for what the outcomes mean, such as [`outcome_key`] of
    /// their names. A ledger carries over to another model only if the key is the same.
    pub const fn new(
        start: u32,
        letters: usize,
        next: &'a [u32],
        outcomes: &'a [u16],
        outcome_count: usize,
        outcome_key: u64,
    ) -> Self {
        Automaton {
            start,
            letters,
            next,
            outcomes,
            outcome_count,
            outcome_key,
        }
    }
}

/// The key that the workstation tool gives to outcomes with these names, in this order.
pub fn outcome_key<'a>(names: impl IntoIterator<Item = &'a str>) -> u64 {
    names.into_iter().fold(0, |key, name| {
        digest(name.as_bytes(), key.wrapping_add(1), Watch::default())
    })
}

/// An array or number given to [`Game::new`] or [`Automaton::new`], by its parameter's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Input {
    GameStart,
    Owners,
    Letters,
    FirstMove,
    Moves,
    AutomatonStart,
    Next,
    Outcomes,
    OutcomeCount,
    Starts,
}

/// Why a model could not be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// An array's length does not fit the others.
    #[error("the length of {0:?} does not fit the other arrays")]
    Length(Input),
    /// An entry is out of range, or `first_move` falls.
    #[error("entry {index} of {input:?} is out of range")]
    Entry {
        /// The array or number at fault.
        input: Input,
        /// The entry's index; 0 for a number.
        index: usize,
    },
    /// The buffer for the model is too short. While the product is still being explored, `needed`
    /// is only a lower bound.
    #[error("for the model, {0}")]
    Buffer(ShortMemory),
    /// The scratch memory is too short; `needed` may be only a lower bound.
    #[error("for scratch, {0}")]
    Scratch(ShortMemory),
    /// The product has more than 2²⁷ nodes or 2²⁹ edges, which the format cannot hold.
    #[error("the product has more than 2^27 nodes or 2^29 edges")]
    TooLarge,
}

pub(super) fn check(
    game: &Game<'_>,
    automaton: &Automaton<'_>,
    watch: Watch<'_>,
) -> Result<(), BuildError> {
    let (states, automaton_states) = (game.owners.len(), automaton.outcomes.len());
    let moves = game.first_move.last().map(|&end| end as usize);
    let transitions = automaton_states.checked_mul(automaton.letters);
    let length = |input, fits: bool| fits.then_some(()).ok_or(BuildError::Length(input));
    length(Input::Owners, states < u32::MAX as usize)?;
    length(Input::Outcomes, automaton_states < u32::MAX as usize)?;
    length(Input::Letters, game.letters.len() == states)?;
    length(Input::FirstMove, game.first_move.len() == states + 1)?;
    length(Input::Moves, moves == Some(game.moves.len()))?;
    length(Input::Next, transitions == Some(automaton.next.len()))?;

    let wrong = |input, index| Err(BuildError::Entry { input, index });
    below(Input::GameStart, &[game.start.0], states, watch)?;
    if automaton.start as usize >= automaton_states {
        return wrong(Input::AutomatonStart, 0);
    }
    let outcomes = automaton.outcome_count;
    if !(1..=MAX_OUTCOMES).contains(&outcomes) {
        return wrong(Input::OutcomeCount, 0);
    }
    if let Some(index) = (game.starts.iter()).position(|start| start.index() >= states) {
        return wrong(Input::Starts, index);
    }
    below(Input::Owners, game.owners, 2, watch)?;
    below(Input::Letters, game.letters, automaton.letters, watch)?;
    below(Input::Moves, game.moves, states, watch)?;
    below(Input::Next, automaton.next, automaton_states, watch)?;
    below(Input::Outcomes, automaton.outcomes, outcomes, watch)?;
    let mut previous = 0;
    for (index, &start) in game.first_move.iter().enumerate() {
        watch.tick(index);
        if start < previous {
            return wrong(Input::FirstMove, index);
        }
        previous = start;
    }
    Ok(())
}

fn below<T: Copy + Into<u32>>(
    input: Input,
    entries: &[T],
    bound: usize,
    watch: Watch<'_>,
) -> Result<(), BuildError> {
    for (index, &entry) in entries.iter().enumerate() {
        watch.tick(index);
        if entry.into() as usize >= bound {
            return Err(BuildError::Entry { input, index });
        }
    }
    Ok(())
}
