//! One round of the paper's Algorithm 2.

use super::errors::{Effort, StopReason};
use super::ledger::Fact;
use super::memory::Workspace;
use super::settings::Settings;
use super::witness::{Finder, Missing, Premises};
use crate::Preorder;
use crate::config::Policy;
use crate::watchdog::Meter;

impl Workspace<'_> {
    /// Algorithm 2, up to the reply: enters `fact` in the ledger with new dummies, or says why the
    /// vehicle must stop. Then the ledger is as before, and its newest dummies explain the stop.
    pub fn admit(
        &mut self,
        settings: &Settings<'_>,
        fact: Fact,
        random: u32,
        effort: &mut Effort,
    ) -> Result<(), StopReason> {
        let (ledger, facts) = (&self.ledger, &mut self.facts);

        // Two reasons that the paper does not have. Neither depends on the preference.
        if ledger.is_full() {
            return Err(StopReason::Full);
        }
        if settings.shape.secrets != 0 && (random < settings.cover || settings.cover == u32::MAX) {
            return Err(StopReason::Cover);
        }

        // Line 2: if E is one of the newest dummies, stop.
        let digest = Preorder::of(&self.preference).digest(settings.model.watch);
        if ledger.newest_dummies().contains(digest) {
            return Err(StopReason::Dummy);
        }

        // Line 3: the queries so far, and this one. A region of another map can no longer be checked,
        // but the closure behind it implies it.
        facts.start_from(ledger.facts());
        if !ledger.is_about_this_model() {
            facts.pin_all();
        }
        facts.add(fact);

        // Lines 3, 6, 7 and 10: draw fresh dummies that answer them all alike, and store them.
        let round = ledger.answered() + 1;
        let mut drawn = self.draw_dummies(settings, round, &mut effort.steps);

        // A search that ran out of steps falls back on pins; one that ran to its end has seen all that
        // pins could find. Each witness of the pins has the true closures, and so would fall back alike.
        effort.out_of_budget = drawn.is_err_and(|missing| missing.out_of_steps);
        if effort.out_of_budget && settings.policy != Policy::RegionScan {
            self.facts.pin_all();
            drawn = self.draw_dummies(settings, round, &mut effort.steps);
        }

        // Lines 4 and 5: if one side of a secret has none, stop.
        drawn.map_err(|Missing { secret, value, .. }| match effort.out_of_budget {
            true => StopReason::Budget,
            false => StopReason::NoWitness { secret, value },
        })
    }

    /// GenKPrefs for the proposed facts. If each side of each secret has a fresh witness, the facts and
    /// those witnesses enter the ledger as this round.
    ///
    /// Round 0 has no facts, and draws the smallest preorders: ℰ(x,y) and ℰ∅ if nothing is known.
    pub fn draw_dummies(
        &mut self,
        settings: &Settings<'_>,
        round: usize,
        steps: &mut u64,
    ) -> Result<(), Missing> {
        let (facts, pass) = (&mut self.facts, &mut self.pass);
        let mut dummies: &[u32] = &[];
        if settings.shape.secrets != 0 {
            facts.load_all(&Preorder::of(&self.preference), pass);
            let premises = Premises {
                facts,
                known: &self.known,
                used: self.ledger.dummies_before(round),
            };
            let mut finder = Finder::carve(self.rest, settings);
            let mut meter = Meter::unlimited(settings.model.watch);
            let found = finder.find_all(&premises, &self.secrets, pass, &mut meter);
            *steps += meter.spent;
            found?;
            dummies = finder.found;
        }
        self.ledger.enter(round, facts.list(), dummies);
        Ok(())
    }
}
