//! The responder: it answers for one vehicle, and stops before a secret would be out.
//!
//! The promise is that, whatever is asked in whatever order, the replies, stops and verdicts so far
//! would be the very same for some preference with the secret true and for some with it false. Those two
//! are the *witnesses*. Each also serves as a *dummy*: a preference that stops at the next new query, so
//! that a stop too has an explanation on both sides. `docs/privacy.md` says what this does not cover.

mod config;
mod errors;
mod facts;
mod record;
mod round;
mod scan;
mod search;
mod witness;
mod workspace;

pub use config::{Config, Policy, SecretTerm};
pub use errors::{AskError, Effort, SetupError, StopReason};

use crate::ledger::{Store, StoreError};
use crate::memory::Carver;
use crate::{Ask, Model, OutcomeSet, Plan, Player, Preorder, Query, Region, Reply, bits, solver};
use config::Shape;
use record::{Fact, Kind, Record};
use round::Round;
use witness::Missing;
use workspace::{Settings, Workspace};
use zeroize::Zeroize;

/// One vehicle's side of the protocol (the paper's Algorithm 2), with its ledger.
///
/// Every call that lets something out takes a [`Store`], and lets nothing out until the ledger is in it.
/// The [crate's front page](crate) shows a whole negotiation.
pub struct Responder<'a> {
    settings: Settings<'a>,
    memory: &'a mut [u32],
    effort: Effort,
    /// Whether the ledger has changed since it was last stored.
    unsaved: bool,
}

impl<'a> Responder<'a> {
    /// The words that a responder needs.
    pub fn memory_words(model: &Model<'_>, config: &Config<'_>) -> usize {
        Workspace::words(model, &Shape::of(model.outcome_count(), config))
    }

    /// The most bytes that its ledger takes.
    pub fn ledger_bytes(model: &Model<'_>, config: &Config<'_>) -> usize {
        Record::words(&Shape::of(model.outcome_count(), config)).saturating_mul(4)
    }

    /// Starts with an empty ledger. The guarantee starts anew, and knows nothing of answers given before:
    /// use this once for each preference, and [`restore`](Self::restore) from then on.
    #[inline(always)]
    pub fn new(
        model: &'a Model<'a>,
        config: &Config<'_>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        Self::start(model, config, None, memory)
    }

    /// Goes on from a stored ledger.
    ///
    /// The model may have changed, if its outcomes have not. Pins carry over as they are. Regions become
    /// pins at the next new query, which is answered only if there are witnesses for those pins too.
    #[inline(always)]
    pub fn restore(
        model: &'a Model<'a>,
        config: &Config<'_>,
        ledger: &[u8],
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        Self::start(model, config, Some(ledger), memory)
    }

    #[inline(always)]
    fn start(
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
        result.map(|()| Responder {
            settings,
            memory,
            effort: Effort::default(),
            unsaved: false,
        })
    }

    /// The model that it answers about.
    pub fn model(&self) -> &'a Model<'a> {
        self.settings.model
    }

    /// The player that it answers for.
    pub fn player(&self) -> Player {
        self.settings.player
    }

    /// Answers a query truthfully, or stops.
    ///
    /// A query that the ledger already covers gets its answer for free, also after a stop. After a stop,
    /// every other query gets a stop. `random` must be fresh, uniform and secret for each call if
    /// [`Config::cover`] is set, and is ignored if not.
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

    /// Whether the ledger's facts and the known statements alone prove that the plan is proper and that
    /// this vehicle gains nothing by leaving it. Every witness gives the same verdict, so it leaks nothing.
    ///
    /// `scratch` takes [`Plan::check_words`].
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

    /// Stores the ledger now. Use it once after [`new`](Self::new), so that from then on a missing
    /// ledger is known to be a fault.
    pub fn save(&mut self, store: &mut dyn Store) -> Result<(), StoreError> {
        let watch = self.settings.model.watch;
        store.save(self.record().seal(watch))?;
        self.unsaved = false;
        Ok(())
    }

    /// Why it stopped, if it has. For the vehicle's own user only.
    pub fn stop_reason(&mut self) -> Option<StopReason> {
        self.record().stop_reason()
    }

    /// How many new queries it has answered since its ledger began.
    pub fn answered(&mut self) -> usize {
        self.record().rounds()
    }

    /// What the last query cost. For the vehicle's own user only.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// A preference in which this secret has this value, and which gives the very same replies, stops and
    /// verdicts without cover stops. There is none for a secret that is not guarded.
    pub fn witness(&mut self, secret: usize, value: bool) -> Option<Preorder<'_>> {
        (secret < self.settings.shape.secrets)
            .then(|| self.record().into_dummy(2 * secret + usize::from(!value)))
    }

    /// Overwrites its memory with zeros, in a way that the compiler keeps.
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
