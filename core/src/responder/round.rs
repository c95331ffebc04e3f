//! One round of Algorithm 2.
//!
//! Each step carves the workspace for itself, so that only one copy lies under the search's deep calls.

use super::config::Policy;
use super::errors::StopReason;
use super::ledgered::Ledgered;
use super::record::{Fact, Kind};
use super::witness::{Finder, Method, Missing, Premises};
use super::workspace::{Settings, Workspace};
use crate::memory::{Carver, Cells};
use crate::watchdog::Meter;
use crate::{Preorder, bits};

/// The round to record, how many proposed facts it has, and how to find their witnesses.
pub(super) struct Round {
    number: usize,
    facts: usize,
    method: Method,
}

impl Round {
    /// Its dummies are the smallest preorders on each side: ℰ(x,y) and ℰ∅ if nothing is known.
    pub const FIRST: Round = Round {
        number: 0,
        facts: 0,
        method: Method::Pins,
    };
}

impl Ledgered<'_> {
    /// Adds `fact` to the ledger with new dummies, or says why it must not. Without success the ledger is
    /// as before, and its newest dummies explain the stop.
    pub(super) fn admit(&mut self, fact: Fact, random: u32) -> Result<(), StopReason> {
        let mut round = self.open_round(fact, random)?;
        let mut pin_all = false;
        loop {
            round.method = self.load_proposed(round.facts, pin_all);
            let Err(missing) =
                try_round(&self.settings, self.memory, &round, &mut self.effort.steps)
            else {
                return Ok(());
            };
            self.effort.out_of_budget |= missing.out_of_steps;
            // A search that ran to its end has seen all that pins could find. Each witness of the pins
            // has the true closures and so would fall back alike.
            if missing.out_of_steps && matches!(round.method, Method::Search { .. }) {
                pin_all = true;
            } else if self.effort.out_of_budget {
                return Err(StopReason::Budget);
            } else {
                return Err(StopReason::NoWitness {
                    secret: missing.secret,
                    value: missing.value,
                });
            }
        }
    }

    /// Proposes the ledger's facts with `fact` among them, unless there is a reason to stop at once.
    #[inline(never)]
    fn open_round(&mut self, fact: Fact, random: u32) -> Result<Round, StopReason> {
        let Settings {
            model,
            shape,
            cover,
            ..
        } = &self.settings;
        let mut work = Workspace::carve(&self.settings, self.memory);
        let rounds = work.record.rounds();
        if rounds >= shape.capacity {
            return Err(StopReason::Full);
        }
        if shape.secrets != 0 && (random < *cover || *cover == u32::MAX) {
            return Err(StopReason::Cover);
        }
        let digest = Preorder::view(work.preference.words(), shape.outcomes).digest(model.watch);
        if work.record.digests(rounds..rounds + 1).contain(digest) {
            return Err(StopReason::Dummy);
        }
        // A region of another map can no longer be checked, but the closure behind it implies it.
        let facts = work.propose(fact, !work.record.is_about(model));
        Ok(Round {
            number: rounds + 1,
            facts,
            method: Method::Pins,
        })
    }

    /// Loads the proposed facts, after turning them into pins if so told, and gives the method for them.
    #[inline(never)]
    fn load_proposed(&mut self, facts: usize, pin_all: bool) -> Method {
        let Settings {
            shape,
            policy,
            budget,
            scan_limit: limit,
            ..
        } = self.settings;
        let mut work = Workspace::carve(&self.settings, self.memory);
        let mut method = Method::Pins;
        for index in (0..facts).filter(|_| shape.secrets != 0) {
            let mut fact = Fact::unpack(work.proposed.at(index));
            if pin_all {
                fact.kind = Kind::Pin;
                work.proposed.put(index, fact.pack());
            }
            work.load(fact);
            method = match (fact.kind, policy) {
                (Kind::Pin, _) => method,
                (_, Policy::RegionScan) => Method::Scan { budget, limit },
                _ => Method::Search { budget },
            };
        }
        method
    }
}

/// Looks for witnesses of the proposed facts, which are loaded, and records the round if it finds all.
#[inline(never)]
pub(super) fn try_round(
    settings: &Settings<'_>,
    memory: &mut [u32],
    round: &Round,
    steps: &mut u64,
) -> Result<(), Missing> {
    let Settings { model, shape, .. } = settings;
    let mut work = Workspace::carve_here(settings, memory);
    let listed = work.proposed.get(..round.facts).unwrap_or_default();
    let mut dummies: &[u32] = &[];
    if shape.secrets != 0 {
        let premises = Premises {
            facts: &work.facts,
            listed,
            known: &work.known,
            used: work.record.digests(0..round.number),
        };
        let mut finder = Finder::carve(&mut Carver::checked_before(work.rest), shape);
        let mut meter = Meter::unlimited(model.watch);
        let result = finder.find_all(
            &premises,
            work.terms,
            round.method,
            &mut work.pass,
            &mut meter,
        );
        *steps += meter.spent;
        result?;
        dummies = finder.found.into_words();
    }
    work.record.commit(model, listed, dummies, round.number);
    Ok(())
}

impl Workspace<'_> {
    /// Lists the ledger's facts with `new` among them, and counts them.
    fn propose(&mut self, new: Fact, pin_the_old: bool) -> usize {
        let old = self.record.facts();
        bits::assign(self.proposed, old);
        let mut is_listed = false;
        for word in self.proposed.iter_mut().take(old.len()) {
            let fact = Fact::unpack(*word);
            is_listed |= fact.outcome == new.outcome;
            if pin_the_old || fact.outcome == new.outcome {
                *word = Fact {
                    kind: Kind::Pin,
                    ..fact
                }
                .pack();
            }
        }
        if !is_listed {
            self.proposed.put(old.len(), new.pack());
        }
        old.len() + usize::from(!is_listed)
    }
}
