//! The exact search of the `region` policy.
//!
//! Only the strict part of a preorder shapes a reply, and every strict order is the strict part of a
//! preorder. So this looks for a strict order that meets the conditions of
//! [`reading`](crate::solver::reading) for every region. It takes the forced pairs, and branches on
//! whether one more pair holds. Going back rebuilds the order from the trail of decisions, so memory
//! does not grow with a matrix for each level.

use super::facts::Pass;
use super::witness::{Alibi, Finder};
use crate::Outcome;
use crate::ids::{self, Pair};
use crate::memory::Cells;
use crate::preference::Constraints;
use crate::set::{Set, SetMut};
use crate::watchdog::{Meter, OutOfSteps};

/// On a pair of the trail: it was tried, and is now ruled out.
const REFUSED: u32 = 1 << Pair::BITS;

/// What is left to do for the order on trial.
enum Prospect {
    Conflict,
    /// A component still needs a good outcome, and this pair would give it one.
    Try(Pair),
    /// The order gives every region.
    Fits,
}

impl Finder<'_> {
    /// Whether there is a fresh witness; if so, the generator holds it.
    // Out of line on boards, so that starting a ledger, which never searches, has none of its frame.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn search(
        &mut self,
        alibi: &Alibi<'_>,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let mut depth = 0;
        let mut consistent = self.rebuild(alibi, depth, meter)?;
        loop {
            let mut prospect = match consistent {
                true => self.propagate(alibi, pass, meter)?,
                false => Prospect::Conflict,
            };
            if !matches!(prospect, Prospect::Conflict)
                && !self.regions_still_lose(alibi, pass, meter)?
            {
                prospect = Prospect::Conflict;
            }
            let decision = match prospect {
                Prospect::Conflict => None,
                Prospect::Try(pair) => Some(pair),
                Prospect::Fits if self.generate(alibi, meter)? => return Ok(true),
                // Every preorder with these closures is used up. Larger closures may fit too.
                Prospect::Fits => self.undecided_pair(alibi, &mut pass.outcomes, meter)?,
            };
            if let Some(pair) = decision {
                *self.trail.get_mut(depth).ok_or(OutOfSteps)? = pair.pack();
                depth += 1;
                meter.spend(alibi.outcomes())?;
                self.trial.better.extend(pair.better, pair.worse);
                continue;
            }
            let Some(last) = (0..depth).rfind(|&level| self.trail.at(level) & REFUSED == 0) else {
                return Ok(false);
            };
            self.trail.put(last, self.trail.at(last) | REFUSED);
            depth = last + 1;
            consistent = self.rebuild(alibi, depth, meter)?;
        }
    }

    /// Sets the order to the forced pairs and the first `depth` decisions, and says if that is allowed.
    fn rebuild(
        &mut self,
        alibi: &Alibi<'_>,
        depth: usize,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let outcomes = alibi.outcomes();
        meter.spend(outcomes * outcomes + depth)?;
        alibi.write(&mut self.trial);
        for &decision in self.trail.iter().take(depth) {
            self.trial
                .require(Pair::unpack(decision), decision & REFUSED == 0);
        }
        // A cycle puts an outcome above itself, so forbidding that forbids cycles.
        self.trial.not_better.insert_diagonal();
        self.trial.better.close(meter.watch);
        let Constraints { better, not_better } = &self.trial;
        Ok(!better.as_matrix().meets(not_better.as_matrix()))
    }

    /// Adds each pair that is a component's last chance of a good outcome, until none is left.
    fn propagate(
        &mut self,
        alibi: &Alibi<'_>,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Prospect, OutOfSteps> {
        let facts = alibi.premises.facts;
        loop {
            let (mut grew, mut prospect, mut fewest) = (false, Prospect::Fits, usize::MAX);
            for worse in alibi.regions() {
                let (region, open) = (facts.reading(worse).region, facts.open(worse));
                meter.spend(open.words().len().div_ceil(4))?;
                let mut blocked_is_written = false;
                for component in open.iter().filter(|&component| !region.contains(component)) {
                    let mut outcomes = facts.model.outcomes_in(component);
                    meter.spend(outcomes.len())?;
                    if outcomes.any(|better| self.trial.better.has(better, worse)) {
                        continue;
                    }
                    if !blocked_is_written {
                        self.write_blocked(alibi, worse, &mut pass.outcomes, meter)?;
                        blocked_is_written = true;
                    }
                    let can_rise = |&it: &Outcome| self.can_rise(it, pass.outcomes.as_set());
                    let mut options = facts.model.outcomes_in(component).filter(can_rise);
                    let Some(better) = options.next() else {
                        return Ok(Prospect::Conflict);
                    };
                    match options.count() {
                        0 => {
                            meter.spend(alibi.outcomes())?;
                            self.trial.better.extend(better, worse);
                            grew = true;
                        }
                        others if others < fewest => {
                            (prospect, fewest) = (Prospect::Try(Pair { better, worse }), others)
                        }
                        _ => {}
                    }
                }
            }
            if !grew {
                return Ok(prospect);
            }
        }
    }

    /// Whether every region still loses with the pairs taken so far.
    fn regions_still_lose(
        &self,
        alibi: &Alibi<'_>,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let facts = alibi.premises.facts;
        for outcome in alibi.regions() {
            let (reading, good) = (facts.reading(outcome), self.trial.better.row(outcome));
            if !reading.still_loses(facts.open(outcome), good, &mut pass.region, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Writes the outcomes that may not stand above `worse`, or above something below it.
    fn write_blocked(
        &self,
        alibi: &Alibi<'_>,
        worse: Outcome,
        blocked: &mut SetMut<'_, Outcome>,
        meter: &mut Meter<'_>,
    ) -> Result<(), OutOfSteps> {
        blocked.assign(self.trial.not_better.row(worse));
        for lower in ids::first(alibi.outcomes()).filter(|&it| self.trial.better.has(worse, it)) {
            blocked.unite(self.trial.not_better.row(lower));
        }
        meter.spend(alibi.outcomes())
    }

    /// Whether `better`, and with it all that is above it, avoids the `blocked` outcomes.
    fn can_rise(&self, better: Outcome, blocked: Set<'_, Outcome>) -> bool {
        !blocked.contains(better) && !self.trial.better.row(better).meets(blocked)
    }

    /// A pair that could still join the closure of some region's outcome.
    fn undecided_pair(
        &self,
        alibi: &Alibi<'_>,
        blocked: &mut SetMut<'_, Outcome>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Pair>, OutOfSteps> {
        for worse in alibi.regions() {
            self.write_blocked(alibi, worse, blocked, meter)?;
            let is_free = |&better: &Outcome| {
                !self.trial.better.has(better, worse) && self.can_rise(better, blocked.as_set())
            };
            if let Some(better) = ids::first(alibi.outcomes()).find(is_free) {
                return Ok(Some(Pair { better, worse }));
            }
        }
        Ok(None)
    }
}
