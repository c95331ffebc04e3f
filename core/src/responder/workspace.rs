//! A responder's memory, and the round of Algorithm 2 that runs in it.

use super::config::{Config, Policy, Shape};
use super::errors::{Effort, SetupError, StopReason};
use super::facts::{Facts, Pass};
use super::record::{Fact, Kind, Record};
use super::witness::{Finder, Method, Missing, Premises, pack_term};
use crate::envelope::{as_bytes, digest};
use crate::matrix::Matrix;
use crate::memory::{Carver, Cells, total};
use crate::preference::{self, Constraints};
use crate::watchdog::Meter;
use crate::{Model, Player, Preorder, Relation, bits};

/// The settings that are not arrays.
#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub model: &'a Model<'a>,
    pub shape: Shape,
    pub player: Player,
    pub policy: Policy,
    pub cover: u32,
    budget: u32,
    scan_limit: u32,
}

impl<'a> Settings<'a> {
    pub fn new(model: &'a Model<'a>, config: &Config<'_>) -> Self {
        let outcomes = model.outcome_count();
        let or = |value: u32, default: u32| if value == 0 { default } else { value };
        Settings {
            model,
            shape: Shape::of(outcomes, config),
            player: config.player,
            policy: config.policy,
            cover: config.cover,
            budget: or(config.budget, 4096 * (outcomes * outcomes).min(4096) as u32),
            scan_limit: or(config.scan_limit, 100),
        }
    }
}

/// Views of the caller's memory. They are made afresh for each call, so that a responder is small
/// enough to build on any stack.
pub(super) struct Workspace<'m> {
    settings: &'m Settings<'m>,
    pub record: Record<'m>,
    pub facts: Facts<'m>,
    pub pass: Pass<'m>,
    pub known: Constraints<'m>,
    preference: Matrix<'m>,
    terms: &'m mut [u32],
    /// The facts as they would stand if the query in hand were answered.
    proposed: &'m mut [u32],
    /// For the [`Finder`], which only a new query needs.
    rest: &'m mut [u32],
}

impl<'m> Workspace<'m> {
    pub fn words(model: &Model<'_>, shape: &Shape) -> usize {
        let outcomes = shape.outcomes;
        let finder = if shape.secrets == 0 {
            0
        } else {
            Finder::words(shape)
        };
        total(&[
            Record::words(shape),
            Facts::words(model),
            Pass::words(model),
            Constraints::words(outcomes),
            Matrix::square_words(outcomes),
            shape.terms,
            outcomes,
            finder,
        ])
    }

    #[inline(never)]
    pub fn carve(settings: &'m Settings<'m>, memory: &'m mut [u32]) -> Self {
        let (model, shape) = (settings.model, &settings.shape);
        let mut memory = Carver::checked_before(memory);
        Workspace {
            settings,
            record: Record::carve(&mut memory, shape),
            facts: Facts::carve(&mut memory, model, settings.player),
            pass: Pass::carve(&mut memory, model),
            known: Constraints::carve(&mut memory, shape.outcomes),
            preference: Matrix::square(&mut memory, shape.outcomes),
            terms: memory.take(shape.terms),
            proposed: memory.take(shape.outcomes),
            rest: memory.rest(),
        }
    }

    /// Checks and copies the configuration, and starts a ledger or takes over a stored one.
    #[inline(never)]
    pub fn set_up(&mut self, config: &Config<'_>, ledger: Option<&[u8]>) -> Result<(), SetupError> {
        let model = self.settings.model;
        self.copy(config)?;
        self.facts.forget_all();
        let policy = match config.policy {
            Policy::Region => 0,
            Policy::Closure => 1,
            Policy::RegionScan => 2,
            Policy::Off => 3,
        };
        let tied_to = [
            self.preference.words(),
            self.known.better.words(),
            self.known.not_better.words(),
            self.terms,
        ];
        let tie = tied_to
            .iter()
            .fold(2 * policy + config.player.index() as u64, |seed, words| {
                digest(as_bytes(words), seed, model.watch)
            });
        if let Some(bytes) = ledger {
            return self.record.restore(model, tie, bytes, self.pass.outcomes);
        }
        self.record.begin(model, tie);
        Ok(())
    }

    /// Draws the first dummies: the smallest preorders on each side, ℰ(x,y) and ℰ∅ if nothing is known.
    pub fn draw_first_dummies(&mut self) -> Result<(), SetupError> {
        self.try_round(0, 0, Method::Pins, &mut 0)
            .map_err(|Missing { secret, value, .. }| SetupError::SettledSecret {
                secret,
                value: !value,
            })
    }

    #[inline(never)]
    fn copy(&mut self, config: &Config<'_>) -> Result<(), SetupError> {
        let (watch, outcomes) = (self.settings.model.watch, self.settings.shape.outcomes);
        preference::fill_from(&mut self.preference, outcomes, config.prefers, watch)
            .map_err(SetupError::Preference)?;
        self.known
            .fill_from(outcomes, config.known, watch)
            .map_err(SetupError::InvalidKnown)?;
        let preference = Preorder::view(self.preference.words(), outcomes);
        for (index, known) in config.known.iter().enumerate() {
            watch.tick(index);
            if preference.is_better(known.left, known.right) != (known.relation == Relation::BETTER)
            {
                return Err(SetupError::ContradictsKnown(index));
            }
        }
        let (terms, mut expected) = (config.guarded(), 0);
        for (index, term) in terms.iter().enumerate() {
            if u32::from(term.secret) != expected
                || term.better.index().max(term.worse.index()) >= outcomes
            {
                return Err(SetupError::InvalidSecret(index));
            }
            let is_last = terms
                .get(index + 1)
                .is_none_or(|next| next.secret != term.secret);
            self.terms.put(index, pack_term(term, is_last));
            expected += u32::from(is_last);
        }
        Ok(())
    }

    /// Writes the true upper closure of `outcome` to `pass.outcomes`.
    pub fn write_closure(&mut self, outcome: usize) {
        Preorder::view(self.preference.words(), self.settings.shape.outcomes)
            .write_better_than(outcome, self.pass.outcomes);
    }

    pub fn load(&mut self, fact: Fact) {
        self.facts.load(
            fact,
            &Preorder::view(self.preference.words(), self.settings.shape.outcomes),
            &mut self.pass,
        );
    }

    /// One round of Algorithm 2: adds `fact` to the ledger with new dummies, or says why it must not.
    /// Without success the ledger is as before, and its newest dummies explain the stop.
    pub fn admit(
        &mut self,
        fact: Fact,
        random: u32,
        effort: &mut Effort,
    ) -> Result<(), StopReason> {
        let Settings {
            model,
            shape,
            cover,
            policy,
            budget,
            scan_limit,
            ..
        } = *self.settings;
        let rounds = self.record.rounds();
        if rounds >= shape.capacity {
            return Err(StopReason::Full);
        }
        // A region of another map can no longer be checked, but the closure behind it implies it.
        let count = self.propose(fact, !self.record.is_about(model));
        if shape.secrets != 0 && (random < cover || cover == u32::MAX) {
            return Err(StopReason::Cover);
        }
        let preference = Preorder::view(self.preference.words(), shape.outcomes);
        if self
            .record
            .digests(rounds..rounds + 1)
            .contain(preference.digest(model.watch))
        {
            return Err(StopReason::Dummy);
        }
        let mut method = if policy == Policy::RegionScan {
            Method::Scan {
                budget,
                limit: scan_limit,
            }
        } else {
            Method::Search { budget }
        };
        loop {
            let Err(missing) = self.try_round(rounds + 1, count, method, &mut effort.steps) else {
                return Ok(());
            };
            effort.out_of_budget |= missing.out_of_steps;
            // A search that ran to its end has seen all that pins could find. Each witness of the pins
            // has the true closures and so would fall back alike.
            if missing.out_of_steps && matches!(method, Method::Search { .. }) {
                self.proposed.iter_mut().for_each(|word| {
                    *word = Fact {
                        kind: Kind::Pin,
                        ..Fact::unpack(*word)
                    }
                    .pack()
                });
                method = Method::Pins;
            } else if effort.out_of_budget {
                return Err(StopReason::Budget);
            } else {
                return Err(StopReason::NoWitness {
                    secret: missing.secret,
                    value: missing.value,
                });
            }
        }
    }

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

    /// Loads the first `count` proposed facts, and says whether any is a region.
    #[inline(never)]
    fn load_proposed(&mut self, count: usize) -> bool {
        let mut has_regions = false;
        for index in 0..count {
            let fact = Fact::unpack(self.proposed.at(index));
            has_regions |= fact.kind == Kind::Region;
            self.load(fact);
        }
        has_regions
    }

    /// Looks for witnesses of the first `count` proposed facts, and records the round if it finds all.
    #[inline(never)]
    fn try_round(
        &mut self,
        round: usize,
        count: usize,
        method: Method,
        steps: &mut u64,
    ) -> Result<(), Missing> {
        let Settings { model, shape, .. } = self.settings;
        let mut dummies: &[u32] = &[];
        if shape.secrets != 0 {
            let method = if self.load_proposed(count) {
                method
            } else {
                Method::Pins
            };
            let premises = Premises {
                facts: &self.facts,
                listed: self.proposed.get(..count).unwrap_or_default(),
                known: &self.known,
                used: self.record.digests(0..round),
            };
            let mut finder = Finder::carve(&mut Carver::checked_before(self.rest), shape);
            let mut meter = Meter::unlimited(model.watch);
            let result = finder.find_all(&premises, self.terms, method, &mut self.pass, &mut meter);
            *steps += meter.spent;
            result?;
            dummies = finder.found.into_words();
        }
        self.record.commit(
            model,
            self.proposed.get(..count).unwrap_or_default(),
            dummies,
            round,
        );
        Ok(())
    }
}
