//! What a losing region says about the good outcomes that gave rise to it.
//!
//! A set of good outcomes gives just the region if and only if:
//!
//! 1. it has every outcome of the other player's components outside the region;
//! 2. it has no outcome of the player's own components inside the region;
//! 3. it has an outcome of each own component outside the region whose exits all lead into it;
//! 4. the whole region still loses, which can only turn false as the set grows.

use super::{Loses, rule, write_losing};
use crate::memory::{Carver, Cells};
use crate::set::{self, Members, Set, SetMut};
use crate::watchdog::{Meter, OutOfSteps};
use crate::{Component, Model, Outcome, Player};

/// One player's losing region.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub model: &'a Model<'a>,
    pub player: Player,
    pub region: Set<'a, Component>,
}

impl<'a> Reading<'a> {
    pub fn new(model: &'a Model<'a>, player: Player, region: Set<'a, Component>) -> Self {
        Reading {
            model,
            player,
            region,
        }
    }

    fn is_own(&self, component: Component) -> bool {
        self.model.component_owner(component) == self.player
    }

    /// Writes the outcomes that must be good (condition 1).
    pub fn write_good(&self, good: &mut SetMut<'_, Outcome>) {
        self.collect(false, good);
    }

    /// Writes the outcomes that cannot be good (condition 2, and the outcome that was `asked` about).
    pub fn write_not_good(&self, asked: Outcome, not_good: &mut SetMut<'_, Outcome>) {
        self.collect(true, not_good);
        not_good.insert(asked);
    }

    fn collect(&self, own_and_losing: bool, outcomes: &mut SetMut<'_, Outcome>) {
        outcomes.clear();
        for component in self.model.components() {
            if self.is_own(component) == own_and_losing
                && self.region.contains(component) == own_and_losing
            {
                self.model
                    .outcomes_in(component)
                    .for_each(|outcome| outcomes.insert(outcome));
            }
        }
    }

    /// Writes the components that conditions 1 and 2 leave in doubt. Those outside the region need a
    /// good outcome (3). Those inside lose only if some further outcome is not good (4).
    ///
    /// `may_be_good` is the complement of [`write_not_good`](Self::write_not_good).
    pub fn write_open(
        &self,
        good: Set<'_, Outcome>,
        may_be_good: Set<'_, Outcome>,
        open: &mut SetMut<'_, Component>,
        scratch: &mut [u32],
    ) {
        let model = self.model;
        write_losing(model, self.player, may_be_good, open, scratch);
        open.complement();
        open.intersect(self.region);
        for component in model.components() {
            if self.is_own(component)
                && !self.region.contains(component)
                && !model.outcomes_in(component).any(|it| good.contains(it))
                && model.exits(component).all(|it| self.region.contains(it))
            {
                open.insert(component);
            }
        }
    }

    /// Whether the open components inside the region all lose with these `good` outcomes (4).
    pub fn still_loses(
        &self,
        open: Set<'_, Component>,
        good: Set<'_, Outcome>,
        doubtful: &mut SetMut<'_, Component>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let model = self.model;
        doubtful.assign(open);
        doubtful.intersect(self.region);
        let columns = open.words().len();
        while !doubtful.as_set().is_empty() {
            let mut shrank = false;
            meter.spend(columns)?;
            for column in 0..columns {
                for component in Members::in_word(column, doubtful.as_set().words().at(column)) {
                    let mut exits = model.exits(component);
                    meter.spend(model.outcomes_in(component).len() + exits.len())?;
                    let lost =
                        |exit: Component| self.region.contains(exit) && !doubtful.contains(exit);
                    let loses = match rule(model, self.player, good, component) {
                        Loses::Always => true,
                        Loses::Never => false,
                        Loses::IfAnyExitDoes => exits.any(lost),
                        Loses::IfAllExitsDo => exits.all(lost),
                    };
                    if loses {
                        doubtful.remove(component);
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
        2 * set::words_for(outcomes) + outcomes + 2 * set::words_for(components) + components
    }

    /// Whether no set of good outcomes gives this region. Conditions 3 and 4 together can encode any
    /// satisfiability problem, so a region that takes too long to decide gets the benefit of the doubt.
    pub fn is_impossible(&self, asked: Outcome, scratch: &mut [u32]) -> bool {
        let (model, outcomes) = (self.model, self.model.outcome_count());
        let mut scratch = Carver::checked_before(scratch);
        let [good, may_be_good] = &mut [(); 2].map(|()| SetMut::carve(&mut scratch, outcomes));
        let [open, doubtful] =
            &mut [(); 2].map(|()| SetMut::carve(&mut scratch, model.component_count()));
        let choices = scratch.take(outcomes);

        self.write_good(good);
        self.write_not_good(asked, may_be_good);
        may_be_good.complement();
        if !self.is_closed() || !good.as_set().is_subset(may_be_good.as_set()) {
            return true;
        }
        self.write_open(good.as_set(), may_be_good.as_set(), open, scratch.rest());
        let mut meter = Meter::unlimited(model.watch);
        let steps = model.pass_steps().saturating_mul(16);
        meter.allow(u32::try_from(steps.saturating_add(1 << 16)).ok());
        let open = open.as_set();
        let found = self.choose_good(open, good, may_be_good, choices, doubtful, &mut meter);
        matches!(found, Ok(false))
    }

    /// Whether the exits agree with the region, whatever is good.
    fn is_closed(&self) -> bool {
        self.model.components().all(|component| {
            let inside = self.region.contains(component);
            let agrees = |exit| self.region.contains(exit) == inside;
            self.is_own(component) != inside || self.model.exits(component).all(agrees)
        })
    }

    /// Backtracks over the outcomes that could meet condition 3 without breaking 4.
    fn choose_good(
        &self,
        open: Set<'_, Component>,
        good: &mut SetMut<'_, Outcome>,
        may_be_good: &mut SetMut<'_, Outcome>,
        choices: &mut [u32],
        doubtful: &mut SetMut<'_, Component>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let mut depth = 0;
        loop {
            let mut choice = None;
            if self.still_loses(open, good.as_set(), doubtful, meter)? {
                let Some(unmet) = self.first_unmet(open, good.as_set(), meter)? else {
                    return Ok(true);
                };
                let mut outcomes = self.model.outcomes_in(unmet);
                choice = outcomes.find(|&outcome| may_be_good.contains(outcome));
            }
            if let Some(outcome) = choice {
                good.insert(outcome);
                choices.put(depth, outcome.0.into());
                depth += 1;
                continue;
            }
            loop {
                let Some(last) = depth.checked_sub(1) else {
                    return Ok(false);
                };
                let outcome = Outcome(choices.at(last) as u16);
                if good.contains(outcome) {
                    good.remove(outcome);
                    may_be_good.remove(outcome);
                    break;
                }
                may_be_good.insert(outcome);
                depth = last;
            }
        }
    }

    fn first_unmet(
        &self,
        open: Set<'_, Component>,
        good: Set<'_, Outcome>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Component>, OutOfSteps> {
        meter.spend(open.words().len())?;
        for component in open.iter() {
            let mut outcomes = self.model.outcomes_in(component);
            meter.spend(outcomes.len())?;
            if !self.region.contains(component) && !outcomes.any(|outcome| good.contains(outcome)) {
                return Ok(Some(component));
            }
        }
        Ok(None)
    }
}
