//! The exact search of the `region` policy.
//!
//! Only the strict part of a preorder shapes a reply, and every strict order is the strict part of a
//! preorder. So this looks for a strict order that meets the conditions of
//! [`reading`](crate::solver::reading) for every region. It takes the forced pairs, and branches on
//! whether one more pair holds. Going back rebuilds the order from the trail of decisions, so memory
//! does not grow with a matrix for each level.

use super::facts::Pass;
use super::witness::{Alibi, Finder};
use crate::bits;
use crate::ids::Pair;
use crate::memory::Cells;
use crate::set::{Set, SetMut};
use crate::watchdog::{Meter, OutOfSteps};

/// On a pair of the trail: it was tried, and is now ruled out.
const REFUSED: u32 = 1 << Pair::BITS;

enum Verdict {
    Conflict,
    /// A component still needs a good outcome, and this pair would give it one.
    Try(Pair),
    /// The order gives every region.
    Fits,
}

impl Finder<'_> {
    /// Whether there is a fresh witness; if so, the generator holds it.
    #[inline(never)]
    pub fn search(
        &mut self,
        alibi: &Alibi<'_>,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let mut depth = 0;
        let mut consistent = self.rebuild(alibi, depth, meter)?;
        loop {
            let mut verdict = Verdict::Conflict;
            if consistent {
                verdict = self.propagate(alibi, pass, meter)?;
            }
            if !matches!(verdict, Verdict::Conflict)
                && !self.regions_still_lose(alibi, pass, meter)?
            {
                verdict = Verdict::Conflict;
            }
            let decision = match verdict {
                Verdict::Conflict => None,
                Verdict::Try(pair) => Some(pair),
                Verdict::Fits
                    if alibi.generate(&self.trial.better, &mut self.generator, meter)? =>
                {
                    return Ok(true);
                }
                // Every preorder with these closures is used up. Larger closures may fit too.
                Verdict::Fits => self.undecided_pair(alibi, pass.outcomes, meter)?,
            };
            if let Some(pair) = decision {
                *self.trail.get_mut(depth).ok_or(OutOfSteps)? = pair.pack();
                depth += 1;
                meter.spend(alibi.outcomes())?;
                self.trial.better.extend(alibi.outcomes(), pair);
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
            let side = if decision & REFUSED == 0 {
                &mut self.trial.better
            } else {
                &mut self.trial.not_better
            };
            side.insert(Pair::unpack(decision));
        }
        // A cycle puts an outcome above itself, so forbidding that forbids cycles.
        self.trial.not_better.insert_diagonal(outcomes);
        self.trial.better.close(outcomes, meter.watch);
        Ok(!bits::meet(
            self.trial.better.words(),
            self.trial.not_better.words(),
        ))
    }

    /// Adds each pair that is a component's last chance of a good outcome, until none is left.
    #[inline(never)]
    fn propagate(
        &mut self,
        alibi: &Alibi<'_>,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Verdict, OutOfSteps> {
        let facts = alibi.premises.facts;
        loop {
            let (mut grew, mut verdict, mut fewest) = (false, Verdict::Fits, usize::MAX);
            for worse in alibi.regions() {
                let (region, open) = (facts.reading(worse).region, facts.open(worse));
                meter.spend(open.words().len().div_ceil(4))?;
                let mut blocked_is_written = false;
                for component in open.iter().filter(|&component| !region.contains(component)) {
                    let mut outcomes = facts
                        .model
                        .outcomes_in(component)
                        .map(crate::Outcome::index);
                    meter.spend(outcomes.len())?;
                    if outcomes.any(|better| self.trial.better.has(better, worse)) {
                        continue;
                    }
                    if !blocked_is_written {
                        self.write_blocked(alibi, worse, pass.outcomes, meter)?;
                        blocked_is_written = true;
                    }
                    let mut options = facts
                        .model
                        .outcomes_in(component)
                        .map(crate::Outcome::index)
                        .filter(|&better| self.can_rise(better, pass.outcomes));
                    let Some(better) = options.next() else {
                        return Ok(Verdict::Conflict);
                    };
                    match options.count() {
                        0 => {
                            meter.spend(alibi.outcomes())?;
                            self.trial
                                .better
                                .extend(alibi.outcomes(), Pair { better, worse });
                            grew = true;
                        }
                        others if others < fewest => {
                            (verdict, fewest) = (Verdict::Try(Pair { better, worse }), others)
                        }
                        _ => {}
                    }
                }
            }
            if !grew {
                return Ok(verdict);
            }
        }
    }

    /// Whether every region still loses with the pairs taken so far.
    #[inline(never)]
    fn regions_still_lose(
        &self,
        alibi: &Alibi<'_>,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let facts = alibi.premises.facts;
        for outcome in alibi.regions() {
            if !facts.reading(outcome).still_loses(
                facts.open(outcome),
                Set::view(self.trial.better.row(outcome), alibi.outcomes()),
                &mut SetMut::view(pass.region, facts.model.component_count()),
                meter,
            )? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Writes the outcomes that may not stand above `worse`, or above something below it.
    fn write_blocked(
        &self,
        alibi: &Alibi<'_>,
        worse: usize,
        blocked: &mut [u32],
        meter: &mut Meter<'_>,
    ) -> Result<(), OutOfSteps> {
        bits::assign(blocked, self.trial.not_better.row(worse));
        for lower in (0..alibi.outcomes()).filter(|&lower| self.trial.better.has(worse, lower)) {
            bits::unite(blocked, self.trial.not_better.row(lower));
        }
        meter.spend(alibi.outcomes())
    }

    /// Whether `better`, and with it all that is above it, avoids the `blocked` outcomes.
    fn can_rise(&self, better: usize, blocked: &[u32]) -> bool {
        !bits::has(blocked, better) && !bits::meet(self.trial.better.row(better), blocked)
    }

    /// A pair that could still join the closure of some region's outcome.
    fn undecided_pair(
        &self,
        alibi: &Alibi<'_>,
        blocked: &mut [u32],
        meter: &mut Meter<'_>,
    ) -> Result<Option<Pair>, OutOfSteps> {
        for worse in alibi.regions() {
            self.write_blocked(alibi, worse, blocked, meter)?;
            let is_free = |&better: &usize| {
                !self.trial.better.has(better, worse) && self.can_rise(better, blocked)
            };
            if let Some(better) = (0..alibi.outcomes()).find(is_free) {
                return Ok(Some(Pair { better, worse }));
            }
        }
        Ok(None)
    }
}
