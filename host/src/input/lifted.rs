//! `prefers_goals`, `lift` and `secrets_goals`: a preference on goals, extended to the outcomes.

use super::player::Keys;
use super::prefltlf::Import;
use super::secret::{self, Secret};
use super::stated::{self, comparisons};
use super::world::{Known, World};
use crate::goals::{GoalSet, Lift, Reader};
use crate::preorder::Preference;
use crate::text::{Limits, Names, Result};
use crate::twins::{self, Groups, Pair};

/// Each twin is lifted in turn, so their number is bounded: by the number of orders of six goals.
const MOST_TWINS: usize = 720;

/// A ranking of goals, with the secrets about it.
#[derive(Clone, Debug)]
pub struct Lifted {
    pub ranking: Preference,
    pub lift: Lift,
    pub secrets: Vec<Secret>,
    /// The goals of each outcome.
    sets: Vec<GoalSet>,
}

impl Lifted {
    /// `None` if the file ranks outcomes.
    pub(super) fn read(keys: &Keys, world: &World, limits: &Limits) -> Result<Option<Self>> {
        let Some(prefers_goals) = keys.prefers_goals else {
            return match keys.lift.or(keys.secrets_goals) {
                Some(stray) => Err(stray.error(format!("`{}` needs `prefers_goals`", stray.key()))),
                None => Ok(None),
            };
        };
        if keys.prefers.is_some() {
            return Err(prefers_goals.error("a player has `prefers` or `prefers_goals`, not both"));
        }
        let Some(goals) = &world.naming.goals else {
            let error = prefers_goals.error("the world has no [goals]");
            return Err(error.with_hint("rank its outcomes with `prefers`"));
        };
        let (ranking, default) = if prefers_goals.is_list() {
            let stated = comparisons(Some(prefers_goals), goals)?;
            (stated::preference(&goals.names, &stated)?, Lift::DEFAULT)
        } else {
            let labels = &world.alphabet.labels;
            let import = Import::load(prefers_goals, Reader { labels, limits })?;
            (import.preference(goals)?, Lift::PREFLTLF)
        };
        let lifted = Self {
            ranking,
            lift: (keys.lift).map_or(Ok(default), |it| it.choice("lift", &Lift::NAMED))?,
            secrets: secret::read(keys.secrets_goals, goals, "a goal")?,
            sets: goals.sets.clone(),
        };
        lifted.check_secrets(&goals.names)?;
        Ok(Some(lifted))
    }

    /// Blames the first secret with which there is something wrong.
    fn check_secrets(&self, names: &Names) -> Result<()> {
        for (index, secret) in self.secrets.iter().enumerate() {
            let (pairs, text) = (&secret.pairs, &secret.text);
            let groups = secret::groups(&self.secrets[..=index]);
            let alone = Preference::closure(names.len(), pairs.iter().copied());
            let refuse =
                |cause: String, hint: &str| Err(secret.origin.error(cause).with_hint(hint));
            if !twins::holds(&alone, pairs) {
                let cause = format!(
                    "the secret `{text}` cannot be hidden: it is false in every preference"
                );
                return refuse(cause, "remove the secret");
            }
            if groups.twin_count() > MOST_TWINS {
                let cause = format!(
                    "with `{text}`, the secrets' goals can change places in more than {MOST_TWINS} ways"
                );
                let hint =
                    "compare fewer goals: one secret may name six, and nine secrets two each";
                return refuse(cause, hint);
            }
            if let Some((one, other)) = groups.unordered(&self.ranking) {
                let [one, other] = [one, other].map(|goal| &names[goal.into()]);
                let cause = format!(
                    "the secret `{text}` needs a strict order of its goals, but `prefers_goals` puts neither of `{one}` and `{other}` above the other"
                );
                let hint = "rank them with `>`. Secrets that share a goal need one order of all their goals";
                return refuse(cause, hint);
            }
        }
        Ok(())
    }

    pub(super) fn groups(&self) -> Groups {
        secret::groups(&self.secrets)
    }

    /// The preference on outcomes.
    pub(super) fn preference(&self) -> Preference {
        let at_least = self.lift.between(&self.sets, &self.ranking);
        Preference::from_fn(self.sets.len(), at_least)
    }

    /// How many twins there are, and for outcomes `x` and `q`, at `[x][q]`, under how many of them
    /// `x` is better.
    pub fn tally_twins(&self) -> (u16, Vec<Vec<u16>>) {
        let groups = self.groups();
        let mut tally = vec![vec![0; self.sets.len()]; self.sets.len()];
        for twin in groups.twins(&self.ranking) {
            let at_least = self.lift.between(&self.sets, &twin);
            for (x, row) in (0..).zip(&mut tally) {
                for (q, count) in (0..).zip(row) {
                    *count += u16::from(at_least(x, q) && !at_least(q, x));
                }
            }
        }
        (groups.twin_count() as u16, tally)
    }

    /// The first statement that may hold for one twin and not for another. The ranking is not read.
    ///
    /// Swapping two goals in the ranking is the same as swapping them in each statement. So all twins
    /// fit `known` if each swapped statement follows from `known`, or from the lift alone.
    pub fn first_telling(&self, known: &[Known]) -> Option<usize> {
        let strict = known.iter().filter(|it| it.strict);
        let stated = Preference::closure(self.sets.len(), strict.map(|it| (it.better, it.worse)));
        let is_stated = |strict: bool, (upper, lower): Pair| match strict {
            true => stated.better(upper, lower),
            false => {
                let is_it = |it: &Known| !it.strict && (it.better, it.worse) == (upper, lower);
                stated.at_least(lower, upper) || known.iter().any(is_it)
            }
        };
        let follows = |strict: bool, [upper, lower]: [GoalSet; 2]| {
            let outcome = |set| Some(self.sets.iter().position(|&it| it == set)? as u16);
            let by_lift = match strict {
                true => upper != 0 && lower == 0,
                false => self.lift.never_prefers(upper, lower),
            };
            by_lift || (outcome(upper).zip(outcome(lower))).is_some_and(|it| is_stated(strict, it))
        };
        let groups = self.groups();
        known.iter().position(|it| {
            let sets = [it.better, it.worse].map(|outcome| self.sets[usize::from(outcome)]);
            !(groups.swaps()).all(|swap| follows(it.strict, sets.map(|set| swapped(set, swap))))
        })
    }
}

fn swapped(set: GoalSet, (one, other): Pair) -> GoalSet {
    let differ = (set >> one ^ set >> other) & 1;
    set ^ (differ << one | differ << other)
}
