//! What a losing region says about the good outcomes that gave rise to it.
//!
//! A set of good outcomes gives just the region if and only if:
//!
//! 1. it has every outcome of the other player's components outside the region;
//! 2. it has no outcome of the player's own components inside the region;
//! 3. it has an outcome of each own component outside the region whose exits all lead into it;
//! 4. the whole region still loses, which can only turn false as the set grows.

use super::solve;
use crate::memory::{Carver, Cells};
use crate::watchdog::{Meter, OutOfSteps};
use crate::{Model, Player, bits};

/// One player's losing region for one outcome.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub model: &'a Model<'a>,
    pub player: Player,
    pub outcome: usize,
    pub region: &'a [u32],
}

impl Reading<'_> {
    fn is_own(&self, component: usize) -> bool {
        self.model.component_owner(component) == self.player
    }

    /// Writes the outcomes that must be good (condition 1).
    pub fn write_good(&self, good: &mut [u32]) {
        self.collect(false, good);
    }

    /// Writes the outcomes that cannot be good (condition 2, and the outcome asked about).
    pub fn write_not_good(&self, not_good: &mut [u32]) {
        self.collect(true, not_good);
        bits::insert(not_good, self.outcome);
    }

    fn collect(&self, own_and_losing: bool, outcomes: &mut [u32]) {
        outcomes.fill(0);
        for component in 0..self.model.component_count() {
            self.model.watch.tick(component);
            if self.is_own(component) == own_and_losing
                && bits::has(self.region, component) == own_and_losing
            {
                self.model
                    .outcomes_in(component)
                    .for_each(|outcome| bits::insert(outcomes, outcome));
            }
        }
    }

    /// Writes the components that conditions 1 and 2 leave in doubt. Those outside the region need a
    /// good outcome (3). Those inside lose only if some further outcome is not good (4).
    ///
    /// `may_be_good` is the complement of [`write_not_good`](Self::write_not_good).
    pub fn write_open(
        &self,
        good: &[u32],
        may_be_good: &[u32],
        open: &mut [u32],
        scratch: &mut [u32],
    ) {
        let model = self.model;
        solve(model, self.player, may_be_good, open, scratch);
        bits::combine(open, self.region, |surely_losing, region| {
            region & !surely_losing
        });
        for component in 0..model.component_count() {
            model.watch.tick(component);
            if self.is_own(component)
                && !bits::has(self.region, component)
                && !model
                    .outcomes_in(component)
                    .any(|outcome| bits::has(good, outcome))
                && model
                    .exits(component)
                    .all(|exit| bits::has(self.region, exit))
            {
                bits::insert(open, component);
            }
        }
    }

    /// Whether the open components inside the region all lose with these `good` outcomes (4).
    #[inline(always)]
    pub fn still_loses(
        &self,
        open: &[u32],
        good: &[u32],
        doubtful: &mut [u32],
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let model = self.model;
        bits::assign(doubtful, open);
        bits::combine(doubtful, self.region, |open, region| open & region);
        while !bits::is_empty(doubtful) {
            let mut shrank = false;
            meter.spend(doubtful.len())?;
            for column in 0..doubtful.len() {
                for component in bits::ones(&[doubtful.at(column)]).map(|bit| 32 * column + bit) {
                    let (mut outcomes, mut exits) =
                        (model.outcomes_in(component), model.exits(component));
                    meter.spend(outcomes.len() + exits.len())?;
                    let lost =
                        |exit: usize| bits::has(self.region, exit) && !bits::has(doubtful, exit);
                    let loses = if self.is_own(component) {
                        exits.all(lost)
                    } else {
                        !outcomes.all(|outcome| bits::has(good, outcome)) || exits.any(lost)
                    };
                    if loses {
                        bits::remove(doubtful, component);
                        shrank = true;
                    }
                }
            }
            if !shrank {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The scratch words for [`is_impossible`](Self::is_impossible).
    pub fn check_words(model: &Model<'_>) -> usize {
        let (outcomes, components) = (model.outcome_count(), model.component_count());
        2 * bits::words_for(outcomes) + outcomes + 2 * bits::words_for(components) + components
    }

    /// Whether no set of good outcomes gives this region. Conditions 3 and 4 together can encode any
    /// satisfiability problem, so a region that takes too long to decide gets the benefit of the doubt.
    pub fn is_impossible(&self, scratch: &mut [u32]) -> bool {
        let (model, outcomes) = (self.model, self.model.outcome_count());
        let mut scratch = Carver::checked_before(scratch);
        let [good, may_be_good] = [(); 2].map(|()| scratch.take(bits::words_for(outcomes)));
        let [open, doubtful] = [(); 2].map(|()| scratch.take(self.region.len()));
        let choices = scratch.take(outcomes);

        self.write_not_good(good);
        bits::assign_complement(may_be_good, good, outcomes);
        self.write_good(good);
        if !self.is_closed() || bits::ones(good).any(|outcome| !bits::has(may_be_good, outcome)) {
            return true;
        }
        self.write_open(good, may_be_good, open, scratch.rest());
        let mut meter = Meter::unlimited(model.watch);
        meter.allow(
            u32::try_from(
                model
                    .pass_steps()
                    .saturating_mul(16)
                    .saturating_add(1 << 16),
            )
            .ok(),
        );
        matches!(
            self.choose_good(open, good, may_be_good, choices, doubtful, &mut meter),
            Ok(false)
        )
    }

    /// Whether the exits agree with the region, whatever is good.
    fn is_closed(&self) -> bool {
        (0..self.model.component_count()).all(|component| {
            self.model.watch.tick(component);
            let inside = bits::has(self.region, component);
            self.is_own(component) != inside
                || self
                    .model
                    .exits(component)
                    .all(|exit| bits::has(self.region, exit) == inside)
        })
    }

    /// Backtracks over the outcomes that could meet condition 3 without breaking 4.
    fn choose_good(
        &self,
        open: &[u32],
        good: &mut [u32],
        may_be_good: &mut [u32],
        choices: &mut [u32],
        doubtful: &mut [u32],
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let mut depth = 0;
        loop {
            let mut choice = None;
            if self.still_loses(open, good, doubtful, meter)? {
                let Some(unmet) = self.first_unmet(open, good, meter)? else {
                    return Ok(true);
                };
                choice = self
                    .model
                    .outcomes_in(unmet)
                    .find(|&outcome| bits::has(may_be_good, outcome));
            }
            if let Some(outcome) = choice {
                bits::insert(good, outcome);
                choices.put(depth, outcome as u32);
                depth += 1;
                continue;
            }
            loop {
                let Some(last) = depth.checked_sub(1) else {
                    return Ok(false);
                };
                let outcome = choices.at(last) as usize;
                if bits::has(good, outcome) {
                    bits::remove(good, outcome);
                    bits::remove(may_be_good, outcome);
                    break;
                }
                bits::insert(may_be_good, outcome);
                depth = last;
            }
        }
    }

    fn first_unmet(
        &self,
        open: &[u32],
        good: &[u32],
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, OutOfSteps> {
        meter.spend(open.len())?;
        for component in bits::ones(open) {
            let mut outcomes = self.model.outcomes_in(component);
            meter.spend(outcomes.len())?;
            if !bits::has(self.region, component)
                && !outcomes.any(|outcome| bits::has(good, outcome))
            {
                return Ok(Some(component));
            }
        }
        Ok(None)
    }
}
