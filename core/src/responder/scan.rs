//! The `region-scan` policy: the appendix's GenerateThresholds and GenKPrefs with the limit *l*.
//!
//! The appendix lists up to *l* closures for each region, and walks the first *l* members of their
//! product in lexicographic order. An odometer with one closure for each region makes the same walk
//! without the lists. Sets of outcomes are taken in the order of binary counting.

use super::facts::Pass;
use super::witness::{Alibi, Finder};
use crate::set::SetMut;
use crate::watchdog::{Meter, OutOfSteps};
use crate::{Outcome, ids, solver};

impl Finder<'_> {
    /// Whether one of the first `limit` combinations has a fresh witness; if so, the generator holds it.
    pub fn scan(
        &mut self,
        alibi: &Alibi<'_>,
        limit: u32,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        for outcome in alibi.regions() {
            self.turn(alibi, outcome, true, pass, meter)?;
        }
        'combinations: for _ in 0..limit {
            if self.generate(alibi, meter)? {
                return Ok(true);
            }
            for outcome in alibi.regions().rev() {
                if self.turn(alibi, outcome, false, pass, meter)? {
                    continue 'combinations;
                }
            }
            return Ok(false);
        }
        Err(OutOfSteps)
    }

    /// Moves one wheel to the first or the next set that gives its region. Says whether it got there
    /// without starting over. The true closure gives the region, so some set does.
    fn turn(
        &mut self,
        alibi: &Alibi<'_>,
        outcome: Outcome,
        reset: bool,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let (facts, model) = (alibi.premises.facts, alibi.premises.facts.model);
        let (reading, forced) = (facts.reading(outcome), facts.shown.better.row(outcome));
        // Sets that lack a forced outcome or have a forbidden one would fail the test, so they are not
        // tried. The appendix does try sets with the outcome itself in them.
        let is_free = |other: Outcome| {
            other == outcome
                || !(forced.contains(other) || facts.shown.not_better.has(other, outcome))
        };
        let closure = &mut self.trial.better.row_mut(outcome);
        let (mut advance, mut started_over) = (!reset, false);
        if reset {
            closure.assign(forced);
        }
        loop {
            if advance {
                let digits = ids::first(alibi.outcomes()).filter(|&other| is_free(other));
                started_over |= !count_up(closure, digits);
            }
            advance = true;
            meter.spend(model.pass_steps())?;
            let good = closure.as_set();
            solver::write_losing(model, reading.player, good, &mut pass.region, pass.needs);
            if pass.region.as_set() == reading.region {
                return Ok(!started_over);
            }
        }
    }
}

/// Adds one to the binary number made of these `digits` of `set`. Says false if it wrapped round.
fn count_up(set: &mut SetMut<'_, Outcome>, digits: impl Iterator<Item = Outcome>) -> bool {
    for digit in digits {
        if !set.contains(digit) {
            set.insert(digit);
            return true;
        }
        set.remove(digit);
    }
    false
}
