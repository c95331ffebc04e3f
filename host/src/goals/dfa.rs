//! One goal's minimal automaton, over the label sets that the game has.
//!
//! A state is what the rest of the trace must satisfy: a Boolean function with one variable for each
//! subformula, which says that it holds at the next position. Reading a letter replaces each variable by
//! its subformula, unfolded once. So `a U b` becomes `b | (a & next(a U b))`, with `a` and `b` known.

use std::{panic, thread};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bdd::{Allowance, Diagrams, Exhausted, FALSE, Function, TRUE};
use super::goal::Goal;
use super::syntax::{Binary, Term, Unary};

/// State 0 has read nothing.
pub struct Dfa {
    /// Letters that agree on the goal's labels share a column.
    column_of: Vec<u32>,
    columns: usize,
    next: Vec<u32>,
    /// Whether a trace that ends in each state satisfies the goal.
    pub accepts: Vec<bool>,
}

/// What replaces each variable when a letter of one column is read: if the trace goes on, and if it ends.
struct Unfolding {
    going_on: Vec<Function>,
    ending: Vec<Function>,
    known: [FxHashMap<Function, Function>; 2],
}

impl Dfa {
    pub fn step(&self, state: u32, letter: u32) -> u32 {
        self.next[state as usize * self.columns + self.column_of[letter as usize] as usize]
    }

    pub(super) fn build(
        goal: &Goal,
        letters: &[Vec<u32>],
        max_states: usize,
        allowance: &mut Allowance,
    ) -> Result<Self, Exhausted> {
        // The diagrams recurse as deep as the formula has parts, which a thread of its own has room for.
        let depth = goal.terms.len().min(allowance.0);
        let stack = depth.saturating_mul(2048).saturating_add(1 << 20);
        let dfa = thread::scope(|scope| {
            let explore = || Self::explore(goal, letters, max_states, allowance);
            let builder = thread::Builder::new().stack_size(stack);
            let thread = builder
                .spawn_scoped(scope, explore)
                .map_err(|_| Exhausted)?;
            thread.join().unwrap_or_else(|it| panic::resume_unwind(it))
        })?;
        dfa.minimise(allowance)
    }

    fn explore(
        goal: &Goal,
        letters: &[Vec<u32>],
        max_states: usize,
        allowance: &mut Allowance,
    ) -> Result<Self, Exhausted> {
        let mut diagrams = Diagrams::new(allowance);
        let mut columns = IndexSet::<Vec<bool>, FxBuildHasher>::default();
        let (mut column_of, mut unfoldings) = (Vec::new(), Vec::new());
        for letter in letters {
            let present = goal.project(letter);
            diagrams.allowance.spend(present.len() / 16)?;
            let (column, is_new) = columns.insert_full(present);
            if is_new {
                unfoldings.push(Unfolding::new(goal, &columns[column], &mut diagrams)?);
            }
            column_of.push(column as u32);
        }

        let mut states = IndexSet::<(Function, bool), FxBuildHasher>::default();
        states.insert((diagrams.variable(goal.terms.len() - 1), false));
        let (mut next, mut done) = (Vec::new(), 0);
        while let Some(&(obligation, _)) = states.get_index(done) {
            diagrams.allowance.spend(unfoldings.len())?;
            for unfolding in &mut unfoldings {
                let (going_on, ending) = (&unfolding.going_on, &unfolding.ending);
                let known = &mut unfolding.known;
                let rest = diagrams.substitute(obligation, going_on, &mut known[0])?;
                let accepts = diagrams.substitute(obligation, ending, &mut known[1])? == TRUE;
                next.push(states.insert_full((rest, accepts)).0 as u32);
            }
            // Minimising mostly removes a few states, so leave some room before giving up.
            if states.len() > max_states.saturating_mul(2).saturating_add(64) {
                return Err(Exhausted);
            }
            done += 1;
        }
        Ok(Self {
            column_of,
            columns: columns.len(),
            next,
            accepts: states.iter().map(|&(_, accepts)| accepts).collect(),
        })
    }

    /// The block of each of a state's successors.
    fn row(&self, state: usize, block_of: &[u32]) -> impl Iterator<Item = u32> {
        let row = &self.next[state * self.columns..][..self.columns];
        row.iter().map(|&to| block_of[to as usize])
    }

    /// Moore's algorithm: splits blocks of states until their successors' blocks agree.
    fn minimise(self, allowance: &mut Allowance) -> Result<Self, Exhausted> {
        let mut block_of: Vec<u32> = self.accepts.iter().map(|&accepts| accepts.into()).collect();
        let mut blocks = 0;
        loop {
            allowance.spend((self.next.len() + 4 * self.accepts.len()) / 16)?;
            let mut signatures = IndexSet::<Vec<u32>, FxBuildHasher>::default();
            let refine = |(state, &block): (usize, &u32)| {
                let signature = self.row(state, &block_of).chain([block]).collect();
                signatures.insert_full(signature).0 as u32
            };
            block_of = block_of.iter().enumerate().map(refine).collect();
            if std::mem::replace(&mut blocks, signatures.len()) == signatures.len() {
                break;
            }
        }
        // Blocks are numbered in the order of their first states.
        let (mut next, mut accepts) = (Vec::new(), Vec::new());
        for (state, &block) in block_of.iter().enumerate() {
            if block as usize == accepts.len() {
                accepts.push(self.accepts[state]);
                next.extend(self.row(state, &block_of));
            }
        }
        Ok(Self {
            next,
            accepts,
            ..self
        })
    }
}

impl Unfolding {
    fn new(goal: &Goal, present: &[bool], diagrams: &mut Diagrams) -> Result<Self, Exhausted> {
        diagrams.allowance.spend(goal.terms.len())?;
        let mut now: Vec<Function> = Vec::with_capacity(goal.terms.len());
        for (index, &term) in goal.terms.iter().enumerate() {
            // `a U b` is `b | (a & next(a U b))`, and `a R b` is `b & (a | next(a R b))`.
            let until = |diagrams: &mut Diagrams, left, right| {
                let again = diagrams.variable(index);
                let waits = diagrams.choose(left, again, FALSE)?;
                diagrams.choose(right, TRUE, waits)
            };
            let release = |diagrams: &mut Diagrams, left, right| {
                let again = diagrams.variable(index);
                let waits = diagrams.choose(left, TRUE, again)?;
                diagrams.choose(right, waits, FALSE)
            };
            now.push(match term {
                Term::Constant(value) => value.into(),
                Term::Label(label) => present[label].into(),
                Term::Last => FALSE,
                Term::Unary(Unary::Not, inner) => diagrams.choose(now[inner], FALSE, TRUE)?,
                Term::Unary(Unary::Next | Unary::WeakNext, inner) => diagrams.variable(inner),
                Term::Unary(Unary::Eventually, inner) => until(diagrams, TRUE, now[inner])?,
                Term::Unary(Unary::Always, inner) => release(diagrams, FALSE, now[inner])?,
                Term::Binary(operator, left, right) => {
                    let (left, right) = (now[left], now[right]);
                    match operator {
                        Binary::Iff => {
                            let opposite = diagrams.choose(right, FALSE, TRUE)?;
                            diagrams.choose(left, right, opposite)?
                        }
                        Binary::Implies => diagrams.choose(left, right, TRUE)?,
                        Binary::Or => diagrams.choose(left, TRUE, right)?,
                        Binary::And => diagrams.choose(left, right, FALSE)?,
                        // These two differ only where the trace ends.
                        Binary::Until | Binary::WeakUntil => until(diagrams, left, right)?,
                        Binary::Release => release(diagrams, left, right)?,
                    }
                }
            });
        }
        let ending = goal.values_at_the_end(present);
        Ok(Self {
            going_on: now,
            ending: ending.into_iter().map(Function::from).collect(),
            known: Default::default(),
        })
    }
}
