//! The game and its automaton, as flat arrays.

use crate::text::Names;

/// A turn-based game. The owner of a state may also end the game there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Game {
    pub start: u32,
    /// The states at which further missions may start.
    pub starts: Vec<u32>,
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

impl Alphabet {
    /// The names of the labels in one of the sets.
    pub fn names(&self, letter: u32) -> Vec<&str> {
        let labels = self.letters[letter as usize].iter();
        labels.map(|&it| &self.labels[it]).collect()
    }
}

/// A complete deterministic automaton over the game's letters.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The state before anything is read. A play's first letter is that of the game's start state.
    pub start: u32,
    pub letter_count: u32,
    /// The successor of each state on each letter, at `state * letter_count + letter`.
    pub next: Vec<u32>,
    /// Each state's outcome.
    pub outcomes: Vec<u16>,
    /// Each state's name.
    pub states: Names,
}

impl Automaton {
    pub fn step(&self, state: u32, letter: u32) -> u32 {
        self.next[state as usize * self.letter_count as usize + letter as usize]
    }
}

impl Game {
    pub(crate) fn with_capacity(states: usize) -> Self {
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

    /// Every start, the game's own first.
    pub fn roots(&self) -> impl Iterator<Item = u32> {
        [self.start].into_iter().chain(self.starts.iter().copied())
    }

    pub fn moves_from(&self, state: u32) -> &[u32] {
        let state = state as usize;
        &self.moves[self.first_move[state] as usize..self.first_move[state + 1] as usize]
    }

    /// For each state, whether some play from one of `roots` visits it.
    pub(crate) fn reached(&self, roots: impl Iterator<Item = u32>) -> Vec<bool> {
        self.reached_around(roots, &[])
    }

    /// The same for plays that enter none of the `closed` states, which are ascending.
    pub(crate) fn reached_around(
        &self,
        roots: impl Iterator<Item = u32>,
        closed: &[u32],
    ) -> Vec<bool> {
        let mut reached = vec![false; self.state_count()];
        let mut is_new = |state: &u32| !std::mem::replace(&mut reached[*state as usize], true);
        let mut pending: Vec<u32> = roots.filter(&mut is_new).collect();
        while let Some(state) = pending.pop() {
            let moves = self.moves_from(state).iter().copied();
            pending.extend(moves.filter(|to| closed.binary_search(to).is_err() && is_new(to)));
        }
        reached
    }

    /// Adds a state and leaves `successors` empty for the next one.
    pub(crate) fn push(&mut self, owner: u8, letter: u32, successors: &mut Vec<u32>) {
        successors.sort_unstable();
        successors.dedup();
        self.moves.append(successors);
        self.first_move.push(self.moves.len() as u32);
        self.owners.push(owner);
        self.letters.push(letter);
    }
}
