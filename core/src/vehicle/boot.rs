//! Provisioning, and the boot.

use super::config::{Config, Kept, Layout, Ledger, MAX_CLOSED};
use super::engine::{Engine, Guard};
use super::job::{Job, Phase};
use super::partner::Partner;
use super::play::Turn;
use super::record::{self, Life};
use super::{Error, Failure};
use crate::envelope::as_words_mut;
use crate::ledger::{Load, LoadError};
use crate::link::RunId;
use crate::link::frame::Outbox;
use crate::link::service::Service;
use crate::memory::Carver;
use crate::model::Written;
use crate::{Model, Plan, Responder};
use zeroize::Zeroize;

/// Checks the config, and divides the memory into the responder's and the rest.
fn divide<'m>(
    config: &Config<'_>,
    memory: &'m mut [u32],
) -> Result<(Layout, &'m mut [u32], &'m mut [u32]), Error> {
    let outcomes = config.model.outcome_count();
    let order = config.mediation.map_or(&[][..], |it| it.config.order);
    let fits = config.closed <= MAX_CLOSED
        && order.iter().all(|outcome| outcome.index() < outcomes)
        && (config.mediation.is_none() || config.atlas.is_sorted());
    if !fits {
        return Err(Error::Config);
    }
    let layout = config.layout();
    let mut memory = Carver::new(memory, layout.words()).map_err(Error::Memory)?;
    Ok((layout, memory.take(layout.responder), memory.rest()))
}

/// Reads the progress into its place at the front of `memory`.
fn load<'m>(
    store: &mut dyn Load,
    layout: &Layout,
    memory: &'m mut [u32],
) -> Result<&'m [u8], LoadError> {
    let buffer =
        as_words_mut(memory.get_mut(..layout.record).unwrap_or_default()).as_flattened_mut();
    let len = store.load(buffer)?;
    Ok(buffer.get(..len).unwrap_or_default())
}

impl Ledger<'_> {
    /// Restores the responder. Only with `may_begin` does a blank store give a new one.
    fn open<'m>(
        &self,
        model: &'m Model<'m>,
        store: Option<&mut dyn Load>,
        may_begin: bool,
        (layout, own, rest): (&Layout, &'m mut [u32], &mut [u32]),
    ) -> Result<Responder<'m>, Error> {
        let can_cover = self.config.cover == 0 || self.random.is_some();
        let store = store.filter(|_| can_cover).ok_or(Error::Config)?;
        let words = rest
            .get_mut(layout.record..layout.record + layout.ledger)
            .unwrap_or_default();
        let buffer = as_words_mut(words).as_flattened_mut();
        let stored = match store.load(buffer) {
            Ok(len) => Ok(Some(buffer.get(..len).unwrap_or_default())),
            Err(LoadError::Blank) if may_begin => Ok(None),
            Err(error) => Err(Error::Load(error)),
        };
        let responder = stored.and_then(|stored| {
            let started = (self.start)(model, &self.config, stored, own);
            let mut responder = started.map_err(Error::Responder)?;
            if stored.is_none() {
                responder.save(store).map_err(Error::Store)?;
            }
            Ok(responder)
        });
        words.iter_mut().for_each(Zeroize::zeroize);
        responder
    }
}

pub(super) fn provision(
    config: &Config<'_>,
    identity: u32,
    progress: &mut dyn Load,
    ledger_store: Option<&mut dyn Load>,
    memory: &mut [u32],
) -> Result<(), Error> {
    let (model, (layout, own, rest)) = (config.model, divide(config, memory)?);
    match load(progress, &layout, rest) {
        Err(LoadError::Blank) => {}
        Err(error) => return Err(Error::Load(error)),
        Ok(_) => return Err(Error::Provisioned),
    }
    // The ledger comes first, so that a vehicle with progress always has one.
    if let Kept::Ledger(ledger) = &config.privacy.0 {
        ledger
            .open(model, ledger_store, true, (&layout, own, rest))?
            .wipe();
    }
    let (whose, life) = (
        (model, config.privacy.player()),
        Life { identity, boots: 0 },
    );
    let bytes = record::complete(rest, whose, life, &Job::none(model), 0);
    progress.save(bytes).map_err(Error::Store)
}

impl<'a> Engine<'a> {
    #[inline(always)]
    pub fn boot(
        config: &Config<'a>,
        progress: &mut dyn Load,
        ledger_store: Option<&mut dyn Load>,
        memory: &'a mut [u32],
    ) -> Result<Self, Error> {
        let (model, player) = (config.model, config.privacy.player());
        let (layout, own, memory) = divide(config, memory)?;
        let bytes = load(progress, &layout, memory).map_err(Error::Load)?;
        let stored = record::open(bytes, model, player).map_err(Error::Progress)?;
        let guard = match &config.privacy.0 {
            Kept::Veil { .. } => Guard::Veil { concedes: false },
            Kept::Ledger(ledger) => {
                let responder = ledger.open(model, ledger_store, false, (&layout, own, memory))?;
                Guard::Ledger(responder, ledger.random)
            }
        };
        let boots = stored.life.boots.checked_add(1);
        let life = Life {
            boots: boots.ok_or(Error::Progress(record::DAMAGED_JOB))?,
            ..stored.life
        };
        let outbox = Outbox::new(RunId::counted(life.identity, life.boots, 0));
        let mut engine = Engine {
            model,
            player,
            atlas: config.atlas,
            seal: config.seal,
            retries: config.retries,
            mediation: config.mediation,
            most_closed: config.closed,
            guard,
            layout,
            memory,
            life,
            job: stored.job,
            mission: Written::at(model.start()),
            plan_bytes: stored.plan_bytes,
            is_unsaved: true,
            partner: Partner::new(outbox.next),
            service: Service::new(outbox.next),
            outbox,
            session: None,
            is_together: false,
            reply: None,
            shown: None,
            ticket: 0,
        };
        engine.resume(config, stored.is_current)?;
        engine.save(progress)?;
        Ok(engine)
    }

    /// Takes up the stored job. One that was for another model or config is lost.
    fn resume(&mut self, config: &Config<'_>, is_current: bool) -> Result<(), Error> {
        if let Kept::Veil { veil, concedes, .. } = config.privacy.0 {
            self.copy_veil(veil, concedes)?;
        }
        if is_current && self.is_stored_job_sound() {
            return Ok(());
        }
        let (number, was_over) = (self.job.number, self.job.is_over());
        self.job = Job {
            number,
            ..Job::none(self.model)
        };
        if !was_over {
            self.finish(Some(Failure::Lost));
        }
        Ok(())
    }

    fn is_stored_job_sound(&mut self) -> bool {
        let phase = self.job.phase;
        self.job.node.index() < self.model.node_count()
            && (self.job.is_over() || self.write_mission().is_ok())
            && (!self.job.has_plan() || Plan::open(&self.mission(), self.plan()).is_ok())
            && (phase != Phase::Underway
                || self
                    .play(Turn::Stay)
                    .is_some_and(|it| it.node == self.job.node))
    }
}
