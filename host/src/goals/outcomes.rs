//! Running the goals' automata side by side along the game's plays, to find the outcomes.
//!
//! Each goal's automaton is minimal, so any two of the joint states differ on some further trace.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::bdd::Allowance;
use super::dfa::Dfa;
use super::goal::Goal;
use super::steady::Unsteady;
use crate::game::Game;

/// Bit `g` is the goal with index `g`.
pub type GoalSet = u64;

/// The work allowed for each automaton state of the limit. A unit is about one entry of a hash table.
const WORK_FOR_A_STATE: usize = 160;
/// The same for the entries of the joint automaton's table.
const ENTRIES_FOR_A_STATE: usize = 512;
/// The two bounds above are counted for at least this many states, however low the limit is set.
const LEAST_STATES_FOR_WORK: usize = 65_535;

const UNEXPLORED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub automaton_states: usize,
    pub outcomes: usize,
    pub nodes: usize,
}

/// Which bound the goals are past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooLarge {
    /// There are more than 64 goals.
    Goals,
    /// The automaton of the goal with this index has too many states, or takes too much work.
    Goal(usize),
    /// The goals' joint automaton has too many states.
    Automaton,
    Outcomes,
    Nodes,
}

/// The automaton for all goals. State 0 has read nothing.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// At `state * letters + letter`. Where no play reads the letter in that state, the state stays.
    pub next: Vec<u32>,
    /// Each state's outcome, as an index into `sets`.
    pub outcomes: Vec<u16>,
    /// The sets of goals that some play ends in: larger ones first, and otherwise by the goals' order.
    pub sets: Vec<GoalSet>,
}

impl Bounds {
    /// The number of states that the bounds on work and on table entries are counted for.
    fn scale(self) -> usize {
        self.automaton_states.max(LEAST_STATES_FOR_WORK)
    }

    /// Each goal's automaton, built when it is asked for. They share one allowance of work.
    fn automata(
        self,
        goals: &[Goal],
        letters: &[Vec<u32>],
    ) -> impl Iterator<Item = Result<Dfa, TooLarge>> {
        let mut allowance = Allowance(self.scale().saturating_mul(WORK_FOR_A_STATE));
        goals.iter().enumerate().map(move |(index, goal)| {
            let dfa = Dfa::build(goal, letters, self.automaton_states, &mut allowance);
            dfa.map_err(|_| TooLarge::Goal(index))
        })
    }
}

/// The first goal whose own automaton is not steady on these label sets, and where it is not.
pub fn unsteady(
    goals: &[Goal],
    letters: &[Vec<u32>],
    bounds: Bounds,
) -> Result<Option<(usize, Unsteady)>, TooLarge> {
    for (index, dfa) in bounds.automata(goals, letters).enumerate() {
        let dfa = dfa?;
        if let Some(found) = Unsteady::find(0, letters.len(), |from, it| dfa.step(from, it)) {
            return Ok(Some((index, found)));
        }
    }
    Ok(None)
}

/// Builds the automaton for `goals` on `game`, whose label sets are `letters`.
pub fn compile(
    goals: &[Goal],
    letters: &[Vec<u32>],
    game: &Game,
    bounds: Bounds,
) -> Result<Compiled, TooLarge> {
    if goals.len() > GoalSet::BITS as usize {
        return Err(TooLarge::Goals);
    }
    let dfas: Vec<Dfa> = bounds.automata(goals, letters).collect::<Result<_, _>>()?;
    let most_entries = bounds.scale().saturating_mul(ENTRIES_FOR_A_STATE);
    let most_states = (most_entries / letters.len().max(1)).min(bounds.automaton_states);
    let mut joint = Joint {
        dfas: &dfas,
        letters: letters.len(),
        most_states,
        states: IndexSet::default(),
        next: Vec::new(),
        met_in: Vec::new(),
        parts: vec![0; dfas.len()],
    };
    joint.number()?;
    let mut sets = FxHashSet::default();
    let (mut pending, mut nodes) = (Vec::new(), 0);
    let roots: Vec<u32> = game.roots().collect();
    let (mut from, mut targets) = (0, &roots[..]);
    loop {
        crate::interrupt::check();
        for &state in targets {
            let to = joint.step(from, game.letters[state as usize])?;
            if joint.met_in[to as usize].is_empty() {
                sets.insert(joint.satisfied(to as usize));
            }
            if joint.met_in[to as usize].insert(state, game.state_count()) {
                pending.push((to, state));
                nodes += 1;
            }
        }
        if sets.len() > bounds.outcomes.min(1 << 16) {
            return Err(TooLarge::Outcomes);
        }
        if nodes > bounds.nodes {
            return Err(TooLarge::Nodes);
        }
        let Some((memory, state)) = pending.pop() else {
            break;
        };
        (from, targets) = (memory, game.moves_from(state));
    }

    let rank = |set: &GoalSet| Reverse((set.count_ones(), set.reverse_bits()));
    let mut sets: Vec<GoalSet> = sets.into_iter().collect();
    sets.sort_by_key(rank);
    // Only the start state can have a set that is not listed, and then no play ends in it.
    let outcome = |state: usize| {
        sets.binary_search_by_key(&rank(&joint.satisfied(state)), rank)
            .unwrap_or(0) as u16
    };
    let outcomes = (0..joint.states.len()).map(outcome).collect();
    let mut next = joint.next;
    for (index, entry) in next
        .iter_mut()
        .enumerate()
        .filter(|(_, entry)| **entry == UNEXPLORED)
    {
        *entry = (index / letters.len()) as u32;
    }
    Ok(Compiled {
        next,
        outcomes,
        sets,
    })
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
    /// The number of the state that `parts` holds.
    fn number(&mut self) -> Result<u32, TooLarge> {
        if let Some(state) = self.states.get_index_of(&self.parts) {
            return Ok(state as u32);
        }
        let state = self.states.len();
        if state >= self.most_states {
            return Err(TooLarge::Automaton);
        }
        self.states.insert(self.parts.clone());
        self.next.resize(self.next.len() + self.letters, UNEXPLORED);
        self.met_in.push(StateSet::Sparse(FxHashSet::default()));
        Ok(state as u32)
    }

    fn step(&mut self, from: u32, letter: u32) -> Result<u32, TooLarge> {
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
        Ok(self.next[entry])
    }

    fn satisfied(&self, state: usize) -> GoalSet {
        let parts = self.dfas.iter().zip(&self.states[state]).rev();
        parts.fold(0, |set, (dfa, &part)| {
            set << 1 | GoalSet::from(dfa.accepts[part as usize])
        })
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
