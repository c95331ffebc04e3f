//! How much of the rest of a ranking an observer can be certain of.

use crate::input::Preference;
use crate::twins::{Pair, across};

/// The pairs that every ranking admitted so far compares as the true one does. An observer who has
/// ruled out all other rankings is certain of just these.
#[derive(Clone)]
pub struct Certainty<'a> {
    truth: &'a Preference,
    pub pairs: Vec<Pair>,
}

impl<'a> Certainty<'a> {
    /// Starts from every pair of `things` that no term of a secret compares.
    pub fn of(truth: &'a Preference, things: &[u16], secret: &[Pair]) -> Self {
        let is_other =
            |&(a, b): &Pair| a < b && !secret.contains(&(a, b)) && !secret.contains(&(b, a));
        let pairs = across(things, things).filter(is_other).collect();
        Self { truth, pairs }
    }

    /// Takes note that the observer cannot rule `ranking` out.
    pub fn admit(&mut self, ranking: &Preference) {
        let truth = self.truth;
        self.pairs.retain(|&pair| agree(truth, ranking, pair));
    }

    /// Whether admitting `ranking` would put a pair in doubt.
    pub fn hangs_on(&self, ranking: &Preference) -> bool {
        !(self.pairs.iter()).all(|&pair| agree(self.truth, ranking, pair))
    }
}

fn agree(one: &Preference, other: &Preference, (a, b): Pair) -> bool {
    one.at_least(a, b) == other.at_least(a, b) && one.at_least(b, a) == other.at_least(b, a)
}
