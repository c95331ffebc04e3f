//! The paper's responder: it answers truthfully, keeps a ledger, and stops before a secret would be out.
//!
//! The promise is that, whatever is asked in whatever order, the replies, stops and verdicts so far
//! would be the very same for some preference with the secret true and for some with it false. Those two
//! are the *witnesses*. Each also serves as a *dummy*: a preference that stops at the next new query, so
//! that a stop too has an explanation on both sides.

use super::errors::{AskError, Effort};
use super::ledger::{Fact, Kind, Ledger};
use super::memory::Workspace;
use super::settings::Settings;
use super::witness::Missing;
use crate::config::{Config, Policy, SetupError};
use crate::memory::Carver;
use crate::store::{Store, StoreError};
use crate::{Model, Plan, Preorder, Query, Reply, solver};

/// A responder with a ledger. Its calls are documented on [`Responder`](super::Responder).
pub(super) struct Ledgered<'a> {
    settings: Settings<'a>,
    pub memory: &'a mut [u32],
    pub effort: Effort,
    /// Whether the ledger has changed since it was last stored.
    unsaved: bool,
}

impl<'a> Ledgered<'a> {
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
        let result = set_up(&settings, memory, config, ledger);
        if result.is_err() {
            // The caller gets no responder, and so could not wipe the preference later.
            model.watch.wipe(memory);
        }
        result.map(|()| Ledgered {
            settings,
            memory,
            effort: Effort::default(),
            unsaved: false,
        })
    }

    pub fn ask(
        &mut self,
        query: Query,
        random: u32,
        store: &mut dyn Store,
    ) -> Result<Reply<'_>, AskError> {
        let (settings, outcome) = (&self.settings, query.outcome);
        if outcome.index() >= settings.shape.outcomes {
            return Err(AskError::NoSuchOutcome);
        }
        let kind = if !query.ask.wants_region() || settings.policy == Policy::Closure {
            Kind::Pin
        } else {
            Kind::Region
        };
        self.effort = Effort::default();
        let mut memory = Workspace::carve(settings, self.memory);
        let shown = memory.ledger.shows(outcome);
        let mut answers = shown.is_some_and(|shown| shown.kind == Kind::Pin || shown.kind == kind);
        if !answers && memory.ledger.stop_reason().is_none() {
            self.unsaved = true;
            match memory.admit(settings, Fact { outcome, kind }, random, &mut self.effort) {
                Ok(()) => answers = true,
                Err(reason) => memory.ledger.stop(reason),
            }
        }
        if self.unsaved {
            store.save(memory.ledger.bytes()).map_err(AskError::Store)?;
            self.unsaved = false;
        }
        if !answers {
            return Ok(Reply::Stop);
        }

        // Algorithm 2's lines 8 to 12. The upper closure stands for the whole Büchi game.
        let (order, mut pass) = (Preorder::of(&memory.preference), memory.pass);
        order.write_better_than(outcome, &mut pass.outcomes);
        let good = pass.outcomes.into_set();
        if !query.ask.wants_region() {
            return Ok(Reply::Better(good.into()));
        }
        let (model, player) = (settings.model, settings.player);
        solver::write_losing(model, player, good, &mut pass.region, pass.needs);
        Ok(Reply::Losing(pass.region.into_set().into()))
    }

    pub fn accepts(
        &mut self,
        plan: &Plan<'_>,
        scratch: &mut [u32],
        store: &mut dyn Store,
    ) -> Result<bool, AskError> {
        let outcome = plan.outcome();
        if self.unsaved {
            self.save(store).map_err(AskError::Store)?;
        }
        let memory = Workspace::carve(&self.settings, self.memory);
        let (mut facts, mut pass) = (memory.facts, memory.pass);
        let shown = memory.ledger.shows(outcome);
        if let Some(fact) = shown {
            facts.load(fact, &Preorder::of(&memory.preference), &mut pass);
        }
        let mut may_be_good = pass.outcomes;
        may_be_good.assign(memory.known.not_better.row(outcome));
        if shown.is_some() {
            may_be_good.unite(facts.shown.not_better.row(outcome));
        }
        may_be_good.insert(outcome);
        may_be_good.complement();
        plan.is_sound(self.settings.player, may_be_good.into_set(), scratch)
            .map_err(AskError::Scratch)
    }

    pub fn save(&mut self, store: &mut dyn Store) -> Result<(), StoreError> {
        store.save(self.ledger().bytes())?;
        self.unsaved = false;
        Ok(())
    }

    pub fn ledger(&mut self) -> Ledger<'_> {
        Ledger::carve(&mut Carver::checked_before(self.memory), &self.settings)
    }
}

/// Out of line, so that the search does not lie on top of the copies that `start` makes of its result.
#[inline(never)]
fn set_up(
    settings: &Settings<'_>,
    memory: &mut [u32],
    config: &Config<'_>,
    ledger: Option<&[u8]>,
) -> Result<(), SetupError> {
    let mut memory = Workspace::carve(settings, memory);
    memory.set_up(config, ledger)?;
    if ledger.is_some() {
        return Ok(());
    }
    memory
        .draw_dummies(settings, 0, &mut 0)
        .map_err(|Missing { secret, value, .. }| SetupError::SettledSecret {
            secret,
            value: !value,
        })
}
