//! The paper's responder: it answers truthfully, keeps a ledger, and stops before a secret would be out.
//!
//! The promise is that, whatever is asked in whatever order, the replies, stops and verdicts so far
//! would be the very same for some preference with the secret true and for some with it false. Those two
//! are the *witnesses*. Each also serves as a *dummy*: a preference that stops at the next new query, so
//! that a stop too has an explanation on both sides.

use super::config::Shape;
use super::record::{Fact, Kind, Record};
use super::round::{self, Round};
use super::witness::Missing;
use super::workspace::{Settings, Workspace};
use super::{AskError, Config, Effort, Policy, SetupError, StopReason};
use crate::ledger::{Store, StoreError};
use crate::memory::Carver;
use crate::{Ask, Model, OutcomeSet, Plan, Preorder, Query, Region, Reply, bits, solver};
use zeroize::Zeroize;

/// [`Responder`](super::Responder) documents its calls.
pub(super) struct Ledgered<'a> {
    pub settings: Settings<'a>,
    pub memory: &'a mut [u32],
    pub effort: Effort,
    /// Whether the ledger has changed since it was last stored.
    unsaved: bool,
}

impl<'a> Ledgered<'a> {
    pub fn memory_words(model: &Model<'_>, config: &Config<'_>) -> usize {
        Workspace::words(model, &Shape::of(model.outcome_count(), config))
    }

    pub fn ledger_bytes(model: &Model<'_>, config: &Config<'_>) -> usize {
        Record::words(&Shape::of(model.outcome_count(), config)).saturating_mul(4)
    }

    #[inline(always)]
    pub fn start(
        model: &'a Model<'a>,
        config: &Config<'_>,
        ledger: Option<&[u8]>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        let settings = Settings::new(model, config);
        let memory = Carver::new(memory, Workspace::words(model, &settings.shape))
            .map_err(SetupError::Memory)?
            .rest();
        let mut result = set_up(&settings, memory, config, ledger);
        if result.is_ok() && ledger.is_none() {
            result = round::try_round(&settings, memory, &Round::FIRST, &mut 0).map_err(
                |Missing { secret, value, .. }| SetupError::SettledSecret {
                    secret,
                    value: !value,
                },
            );
        }
        if result.is_err() {
            // Nobody could wipe the preference later.
            wipe(model, memory);
        }
        result.map(|()| Ledgered {
            settings,
            memory,
            effort: Effort::default(),
            unsaved: false,
        })
    }

    #[inline(never)]
    pub fn ask(
        &mut self,
        query: Query,
        random: u32,
        store: &mut dyn Store,
    ) -> Result<Reply<'_>, AskError> {
        let (settings, outcome) = (&self.settings, query.outcome.index());
        if outcome >= settings.shape.outcomes {
            return Err(AskError::NoSuchOutcome);
        }
        let kind = if query.ask == Ask::Punishment || settings.policy == Policy::Closure {
            Kind::Pin
        } else {
            Kind::Region
        };
        let model = settings.model;
        self.effort = Effort::default();
        let shown = self.record().shows(model, outcome);
        let mut answers = shown.is_some_and(|shown| shown == Kind::Pin || shown == kind);
        if !answers && self.stop_reason().is_none() {
            self.unsaved = true;
            match self.admit(Fact { outcome, kind }, random) {
                Ok(()) => answers = true,
                Err(reason) => self.record().stop(reason),
            }
        }
        if self.unsaved {
            self.save(store).map_err(AskError::Store)?;
        }
        Ok(if answers {
            self.answer(query)
        } else {
            Reply::Stop
        })
    }

    #[inline(never)]
    fn answer(&mut self, query: Query) -> Reply<'_> {
        let (settings, outcome) = (&self.settings, query.outcome.index());
        let mut work = Workspace::carve(settings, self.memory);
        work.write_closure(outcome);
        let pass = work.pass;
        match query.ask {
            Ask::Punishment => Reply::Better(OutcomeSet::from_words(pass.outcomes)),
            Ask::Region => {
                solver::solve(
                    settings.model,
                    settings.player,
                    pass.outcomes,
                    pass.region,
                    pass.needs,
                );
                Reply::Losing(Region::from_words(pass.region))
            }
        }
    }

    pub fn accepts(
        &mut self,
        plan: &Plan<'_>,
        scratch: &mut [u32],
        store: &mut dyn Store,
    ) -> Result<bool, AskError> {
        let (model, outcome) = (self.settings.model, plan.outcome().index());
        if plan.model().fingerprint() != model.fingerprint() {
            return Err(AskError::OtherModel);
        }
        if self.unsaved {
            self.save(store).map_err(AskError::Store)?;
        }
        let mut work = Workspace::carve(&self.settings, self.memory);
        let shown = work.record.shows(model, outcome);
        if let Some(kind) = shown {
            work.load(Fact { outcome, kind });
        }
        let may_be_good = work.pass.outcomes;
        bits::assign_complement(
            may_be_good,
            work.known.not_better.row(outcome),
            model.outcome_count(),
        );
        bits::remove(may_be_good, outcome);
        if shown.is_some() {
            bits::combine(
                may_be_good,
                work.facts.shown.not_better.row(outcome),
                |may, not_good| may & !not_good,
            );
        }
        plan.is_sound(
            self.settings.player,
            OutcomeSet::from_words(may_be_good),
            scratch,
        )
        .map_err(AskError::Scratch)
    }

    pub fn save(&mut self, store: &mut dyn Store) -> Result<(), StoreError> {
        let watch = self.settings.model.watch;
        store.save(self.record().seal(watch))?;
        self.unsaved = false;
        Ok(())
    }

    pub fn stop_reason(&mut self) -> Option<StopReason> {
        self.record().stop_reason()
    }

    pub fn answered(&mut self) -> usize {
        self.record().rounds()
    }

    pub fn witness(&mut self, secret: usize, value: bool) -> Option<Preorder<'_>> {
        (secret < self.settings.shape.secrets)
            .then(|| self.record().into_dummy(2 * secret + usize::from(!value)))
    }

    pub fn wipe(self) {
        wipe(self.settings.model, self.memory);
    }

    fn record(&mut self) -> Record<'_> {
        // The record is the workspace's first piece.
        Record::carve(
            &mut Carver::checked_before(self.memory),
            &self.settings.shape,
        )
    }
}

fn wipe(model: &Model<'_>, memory: &mut [u32]) {
    for (index, word) in memory.iter_mut().enumerate() {
        model.watch.tick(index);
        word.zeroize();
    }
}

#[inline(never)]
fn set_up(
    settings: &Settings<'_>,
    memory: &mut [u32],
    config: &Config<'_>,
    ledger: Option<&[u8]>,
) -> Result<(), SetupError> {
    Workspace::carve(settings, memory).set_up(config, ledger)
}
