//! Boolean functions in a canonical form (shared binary decision diagrams), with a bound on work.
//!
//! The compiler needs just two operations, but needs to cut them short and to share results between
//! millions of calls, which the general libraries do not offer together.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Equal functions have equal numbers.
pub(super) type Function = u32;
pub(super) const FALSE: Function = 0;
pub(super) const TRUE: Function = 1;

/// The work that compiling may still take.
pub(super) struct Allowance(pub usize);

pub(super) struct Exhausted;

impl Allowance {
    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        crate::interrupt::check();
        self.0 = self.0.checked_sub(work).ok_or(Exhausted)?;
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Decision {
    /// One more than the variable, which is higher nearer the root; 0 for the constants.
    level: u32,
    unset: Function,
    set: Function,
}

/// Its operations recurse, at most twice for each variable.
pub(super) struct Diagrams<'a> {
    decisions: IndexSet<Decision, FxBuildHasher>,
    choices: FxHashMap<[Function; 3], Function>,
    pub allowance: &'a mut Allowance,
}

impl<'a> Diagrams<'a> {
    pub fn new(allowance: &'a mut Allowance) -> Self {
        let constants = [FALSE, TRUE].map(|value| Decision {
            level: 0,
            unset: value,
            set: value,
        });
        Self {
            decisions: constants.into_iter().collect(),
            choices: FxHashMap::default(),
            allowance,
        }
    }

    pub fn variable(&mut self, variable: usize) -> Function {
        self.decide(variable as u32 + 1, FALSE, TRUE)
    }

    fn decide(&mut self, level: u32, unset: Function, set: Function) -> Function {
        if unset == set {
            return set;
        }
        self.decisions.insert_full(Decision { level, unset, set }).0 as Function
    }

    /// If `condition`, then `then`, and else `otherwise`.
    pub fn choose(
        &mut self,
        condition: Function,
        then: Function,
        otherwise: Function,
    ) -> Result<Function, Exhausted> {
        match (condition, then, otherwise) {
            (TRUE, ..) => return Ok(then),
            (FALSE, ..) => return Ok(otherwise),
            (_, TRUE, FALSE) => return Ok(condition),
            _ if then == otherwise => return Ok(then),
            _ => {}
        }
        let key = [condition, then, otherwise];
        if let Some(&known) = self.choices.get(&key) {
            return Ok(known);
        }
        self.allowance.spend(2)?;
        let tops = key.map(|function| self.decisions[function as usize]);
        let level = tops.iter().fold(0, |level, top| level.max(top.level));
        let mut branch = |pick: fn(Decision) -> Function| {
            let [a, b, c] = [0, 1, 2].map(|at| {
                if tops[at].level == level {
                    pick(tops[at])
                } else {
                    key[at]
                }
            });
            self.choose(a, b, c)
        };
        let (unset, set) = (branch(|top| top.unset)?, branch(|top| top.set)?);
        let result = self.decide(level, unset, set);
        self.choices.insert(key, result);
        Ok(result)
    }

    /// Replaces every variable at once. `known` keeps the results for these `replacements`.
    pub fn substitute(
        &mut self,
        function: Function,
        replacements: &[Function],
        known: &mut FxHashMap<Function, Function>,
    ) -> Result<Function, Exhausted> {
        if function <= TRUE {
            return Ok(function);
        }
        if let Some(&result) = known.get(&function) {
            return Ok(result);
        }
        self.allowance.spend(1)?;
        let Decision { level, unset, set } = self.decisions[function as usize];
        let result = match replacements[level as usize - 1] {
            FALSE => self.substitute(unset, replacements, known)?,
            TRUE => self.substitute(set, replacements, known)?,
            condition => {
                let set = self.substitute(set, replacements, known)?;
                let unset = self.substitute(unset, replacements, known)?;
                self.choose(condition, set, unset)?
            }
        };
        known.insert(function, result);
        Ok(result)
    }
}
