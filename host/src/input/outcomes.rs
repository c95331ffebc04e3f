//! The names of outcomes. Under `[goals]` an outcome is a set of goals, and is named after them.

use super::statement::Vocabulary;
use crate::goals::{Goal, GoalSet};
use crate::text::{InputError, Names, composed, listing, nearest, unknown};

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

    fn unknown(&self, name: &str) -> InputError {
        unknown("goal", name, self.names.iter())
    }
}

impl GoalSets {
    pub fn name_of(&self, set: GoalSet) -> String {
        let members = self
            .names
            .iter()
            .enumerate()
            .filter(|(goal, _)| set >> goal & 1 == 1);
        let members: Vec<&str> = members.map(|(_, name)| name).collect();
        if members.is_empty() {
            NO_GOAL.to_owned()
        } else {
            members.join("+")
        }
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

    fn unknown(&self, name: &str) -> InputError {
        let Some(goals) = &self.goals else {
            return unknown("outcome", name, self.names.iter());
        };
        let possible = format!(
            "the outcomes that can occur are: {}",
            listing(self.names.iter(), 64)
        );
        match goals.set_named(name.trim()) {
            Ok(_) => {
                let cause = format!(
                    "the outcome `{name}` cannot occur: no play ends with exactly these goals satisfied"
                );
                InputError::new(cause).with_hint(possible)
            }
            Err(stranger) => {
                let hint = match nearest(stranger, goals.names.iter().chain([NO_GOAL])) {
                    Some(goal) => format!("did you mean `{goal}` for `{stranger}`? {possible}"),
                    None => possible,
                };
                InputError::new(format!("unknown outcome `{name}`")).with_hint(hint)
            }
        }
    }
}
