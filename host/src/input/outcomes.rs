//! The names of outcomes. Under `[goals]` an outcome is a set of goals, and is named after them.

use super::statement::Vocabulary;
use crate::goals::{Goal, GoalSet};
use crate::text::{Failure, Names, composed, listing, nearest, unknown};

/// The outcome in which no goal is satisfied.
pub(super) const NO_GOAL: &str = "none";

#[derive(Clone, Debug)]
pub(super) struct Outcomes {
    pub names: Names,
    pub goals: Option<GoalSets>,
}

#[derive(Clone, Debug)]
pub(super) struct GoalSets {
    pub names: Names,
    pub formulas: Vec<Goal>,
    /// The goals of each outcome.
    pub sets: Vec<GoalSet>,
}

impl Vocabulary for GoalSets {
    fn number(&self, name: &str) -> Option<u32> {
        self.names.get(name)
    }

    fn unknown(&self, name: &str) -> Failure {
        unknown("goal", name, self.names.iter())
    }
}

impl GoalSets {
    pub fn name_of(&self, set: GoalSet) -> String {
        if set == 0 {
            return NO_GOAL.to_owned();
        }
        let members = (0..)
            .zip(self.names.iter())
            .filter(|it| set >> it.0 & 1 == 1);
        Vec::from_iter(members.map(|(_, name)| name)).join("+")
    }

    /// The set that `name` spells, in any order and with any spacing, or the part that is no goal.
    fn set_named<'a>(&self, name: &'a str) -> Result<GoalSet, &'a str> {
        if name == NO_GOAL {
            return Ok(0);
        }
        name.split('+').map(str::trim).try_fold(0, |set, goal| {
            Ok(set | 1 << self.names.get(goal).ok_or(goal)?)
        })
    }
}

impl Vocabulary for Outcomes {
    fn number(&self, name: &str) -> Option<u32> {
        self.names.get(name).or_else(|| {
            let name = composed(name.trim());
            match &self.goals {
                Some(goals) => self.names.get(&goals.name_of(goals.set_named(&name).ok()?)),
                None => self.names.get(&name),
            }
        })
    }

    fn unknown(&self, name: &str) -> Failure {
        let Some(goals) = &self.goals else {
            return unknown("outcome", name, self.names.iter());
        };
        let possible = listing(self.names.iter(), 64);
        let mut hint = format!("the outcomes that can occur are: {possible}");
        let Err(stranger) = goals.set_named(name.trim()) else {
            let cause = format!(
                "the outcome `{name}` cannot occur: no play ends with exactly these goals satisfied"
            );
            return Failure::input(cause).with_hint(hint);
        };
        if let Some(goal) = nearest(stranger, goals.names.iter().chain([NO_GOAL])) {
            hint = format!("did you mean `{goal}` for `{stranger}`? {hint}");
        }
        Failure::input(format!("unknown outcome `{name}`")).with_hint(hint)
    }
}
