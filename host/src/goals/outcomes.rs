//! Running the goals' automata side by side along the game's plays, to find the outcomes.
//!
//! Each goal's automaton is minimal, so any two of the joint states differ on some further trace.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::bdd::Allowance;
use super::dfa::Dfa;
use super::goal::Goal;
use crate::game::{Automaton, Game};
use crate::text::{Limit, Limits, Names, Origin, Result};

/// Bit `g` is the goal with index `g`.
pub type GoalSet = u64;

/// The work allowed for each automaton state of the limit. A unit is about one entry of a hash table.
const WORK_FOR_A_STATE: usize = 160;
/// The same for the entries of the joint automaton's table.
const ENTRIES_FOR_A_STATE: usize = 512;

const UNEXPLORED: u32 = u32::MAX;

/// A world's goals, of which the limit on goals allows no more than a [`GoalSet`] has bits.
#[derive(Default)]
pub struct Goals {
    pub names: Names,
    pub formulas: Vec<Goal>,
    pub origins: Vec<Origin>,
}

/// The automaton of all goals, and the set of goals that each of its outcomes stands for.
type Compiled = (Automaton, Vec<GoalSet>);

impl Goals {
    /// Each goal's automaton, built when it is asked for. They share one allowance of work.
    pub fn automata(
        &self,
        letters: &[Vec<u32>],
        limits: &Limits,
    ) -> impl Iterator<Item = Result<Dfa>> {
        let limit = Limit::AutomatonStates;
        let mut allowance = Allowance(limits.raised(limit).saturating_mul(WORK_FOR_A_STATE));
        self.formulas.iter().enumerate().map(move |(index, goal)| {
            Dfa::build(goal, letters, limits.get(limit), &mut allowance).map_err(|_| {
                let name = &self.names[index as u32];
                let finding = format!("the automaton of the goal `{name}` is too large");
                self.origins[index].locate(limits.exceeded(limit, &finding))
            })
        })
    }

    /// Builds the automaton of all goals on `game`, whose label sets are `letters`. The outcomes are
    /// the sets of goals that some play ends in: larger ones first, and otherwise by the goals' order.
    pub fn compile(&self, game: &Game, letters: &[Vec<u32>], limits: &Limits) -> Result<Compiled> {
        let dfas: Vec<Dfa> = self.automata(letters, limits).collect::<Result<_>>()?;
        let limit = Limit::AutomatonStates;
        let too_large =
            || limits.exceeded(limit, "the automaton of all goals together is too large");
        let most_entries = limits.raised(limit).saturating_mul(ENTRIES_FOR_A_STATE);
        let [most_sets, most_nodes] = [Limit::Outcomes, Limit::Nodes].map(|it| limits.get(it));
        let mut joint = Joint {
            dfas: &dfas,
            letters: letters.len(),
            most_states: (most_entries / letters.len().max(1)).min(limits.get(limit)),
            states: IndexSet::default(),
            next: Vec::new(),
            met_in: Vec::new(),
            parts: vec![0; dfas.len()],
        };
        joint.number().ok_or_else(too_large)?;
        let mut sets = FxHashSet::default();
        let (mut pending, mut nodes) = (Vec::new(), 0);
        let roots: Vec<u32> = game.roots().collect();
        let (mut from, mut targets) = (0, &roots[..]);
        loop {
            crate::interrupt::check();
            for &state in targets {
                let letter = game.letters[state as usize];
                let to = joint.step(from, letter).ok_or_else(too_large)?;
                if joint.met_in[to as usize].is_empty() {
                    sets.insert(joint.satisfied(to as usize));
                }
                if joint.met_in[to as usize].insert(state, game.state_count()) {
                    pending.push((to, state));
                    nodes += 1;
                }
            }
            if sets.len() > most_sets {
                return Err(limits.exceeded(Limit::Outcomes, "plays end in too many sets of goals"));
            }
            if nodes > most_nodes {
                let finding = "the product of the game and the goals' automaton is too large";
                return Err(limits.exceeded(Limit::Nodes, finding));
            }
            let Some((memory, state)) = pending.pop() else {
                return Ok(joint.finish(sets.into_iter().collect()));
            };
            (from, targets) = (memory, game.moves_from(state));
        }
    }
}

/// The joint automaton, built as far as plays need it.
struct Joint<'a> {
    dfas: &'a [Dfa],
    letters: usize,
    most_states: usize,
    states: IndexSet<Vec<u32>, FxBuildHasher>,
    next: Vec<u32>,
    /// For each of its states, the game's states in which a play meets it.
    met_in: Vec<StateSet>,
    /// Each goal's state, for the joint state at hand.
    parts: Vec<u32>,
}

impl Joint<'_> {
    /// The number of the state that `parts` holds, unless that is one state too many.
    fn number(&mut self) -> Option<u32> {
        if let Some(state) = self.states.get_index_of(&self.parts) {
            return Some(state as u32);
        }
        let state = self.states.len();
        if state >= self.most_states {
            return None;
        }
        self.states.insert(self.parts.clone());
        self.next.resize(self.next.len() + self.letters, UNEXPLORED);
        self.met_in.push(StateSet::Sparse(FxHashSet::default()));
        Some(state as u32)
    }

    fn step(&mut self, from: u32, letter: u32) -> Option<u32> {
        let entry = from as usize * self.letters + letter as usize;
        if self.next[entry] == UNEXPLORED {
            let before = &self.states[from as usize];
            let steps = self.dfas.iter().zip(before);
            self.parts.clear();
            self.parts
                .extend(steps.map(|(dfa, &part)| dfa.step(part, letter)));
            // Most letters leave most states as they are.
            self.next[entry] = if self.parts == *before {
                from
            } else {
                self.number()?
            };
        }
        Some(self.next[entry])
    }

    fn satisfied(&self, state: usize) -> GoalSet {
        let parts = self.dfas.iter().zip(&self.states[state]).rev();
        parts.fold(0, |set, (dfa, &part)| {
            set << 1 | GoalSet::from(dfa.accepts[part as usize])
        })
    }

    /// Numbers the `sets` that plays end in, and completes the table: a letter that no play reads in
    /// a state leaves it as it is.
    fn finish(self, mut sets: Vec<GoalSet>) -> Compiled {
        let rank = |set: &GoalSet| Reverse((set.count_ones(), set.reverse_bits()));
        sets.sort_by_key(rank);
        // Only the start state can have a set that is not listed, and then no play ends in it.
        let outcome = |state: usize| {
            let found = sets.binary_search_by_key(&rank(&self.satisfied(state)), rank);
            found.unwrap_or(0) as u16
        };
        let outcomes = (0..self.states.len()).map(outcome).collect();
        let mut next = self.next;
        for (index, entry) in next.iter_mut().enumerate() {
            if *entry == UNEXPLORED {
                *entry = (index / self.letters) as u32;
            }
        }
        let automaton = Automaton {
            start: 0,
            letter_count: self.letters as u32,
            next,
            outcomes,
            states: (0..self.states.len()).map(|it| format!("q{it}")).collect(),
        };
        (automaton, sets)
    }
}

/// A set of the game's states, as a bitset once that is the smaller form.
enum StateSet {
    Sparse(FxHashSet<u32>),
    Dense(Vec<u64>),
}

impl StateSet {
    fn is_empty(&self) -> bool {
        matches!(self, Self::Sparse(states) if states.is_empty())
    }

    /// Adds one of `count` states, and says whether it is new.
    fn insert(&mut self, state: u32, count: usize) -> bool {
        match self {
            Self::Dense(words) => {
                let (word, bit) = (&mut words[state as usize / 64], 1 << (state % 64));
                std::mem::replace(word, *word | bit) & bit == 0
            }
            Self::Sparse(states) if states.len() < count / 64 => states.insert(state),
            Self::Sparse(states) => {
                let states = std::mem::take(states);
                *self = Self::Dense(vec![0; count.div_ceil(64)]);
                for earlier in states {
                    self.insert(earlier, count);
                }
                self.insert(state, count)
            }
        }
    }
}
