//! Provisioning, and the boot.

use super::config::{Config, Kept, Layout, MAX_CLOSED};
use super::engine::{Engine, Guard};
use super::job::{Job, Phase};
use super::partner::Partner;
use super::play::Turn;
use super::record::{self, Life};
use super::{Error, Failure};
use crate::envelope::as_words_mut;
use crate::ledger::{Load, LoadError};
use crate::link::frame::Outbox;
use crate::link::service::Service;
use crate::link::{Frame, RunId};
use crate::memory::Carver;
use crate::model::Written;
use crate::{Plan, Responder};
use zeroize::Zeroize;

/// The buffer, divided.
pub(super) struct Memory<'m> {
    layout: Layout,
    responder: &'m mut [u32],
    /// It begins with the record.
    rest: &'m mut [u32],
}

impl<'m> Memory<'m> {
    /// Checks the config too.
    fn divide(config: &Config<'_>, memory: &'m mut [u32]) -> Result<Self, Error> {
        let can_mediate =
            (config.mediation.as_ref()).is_none_or(|it| (it.fits)(config, it.config.order));
        if config.closed > MAX_CLOSED || !can_mediate {
            return Err(Error::Config);
        }
        let layout = config.layout();
        let mut memory = Carver::new(memory, layout.words()).map_err(Error::Memory)?;
        Ok(Memory {
            layout,
            responder: memory.take(layout.responder),
            rest: memory.rest(),
        })
    }

    /// Reads the progress into the record, and gives its length.
    fn load(&mut self, store: &mut dyn Load) -> Result<usize, LoadError> {
        let record = self.rest.get_mut(..self.layout.record).unwrap_or_default();
        store.load(as_words_mut(record).as_flattened_mut())
    }
}

pub(super) type OpenLedger = for<'m> fn(
    &Config<'m>,
    Option<&mut dyn Load>,
    &mut Memory<'m>,
    Option<&mut Guard<'m>>,
) -> Result<(), Error>;

/// Restores the responder into `guard`. Without a guard it provisions: only then is a blank store no error.
pub(super) fn open_ledger<'m>(
    config: &Config<'m>,
    store: Option<&mut dyn Load>,
    memory: &mut Memory<'m>,
    guard: Option<&mut Guard<'m>>,
) -> Result<(), Error> {
    let (Kept::Ledger(ledger), Some(store)) = (&config.privacy.0, store) else {
        return Err(Error::Config);
    };
    if ledger.config.cover != 0 && ledger.random.is_none() {
        return Err(Error::Config);
    }
    let (own, first) = (core::mem::take(&mut memory.responder), memory.layout.record);
    let words = memory
        .rest
        .get_mut(first..first + memory.layout.ledger)
        .unwrap_or_default();
    let buffer = as_words_mut(words).as_flattened_mut();
    let loaded = store.load(buffer);
    let responder = match loaded {
        Ok(len) => Responder::restore(
            config.model,
            &ledger.config,
            buffer.get(..len).unwrap_or_default(),
            own,
        )
        .map_err(Error::Responder),
        Err(LoadError::Blank) if guard.is_none() => {
            Responder::new(config.model, &ledger.config, own).map_err(Error::Responder)
        }
        Err(error) => Err(Error::Load(error)),
    };
    words.iter_mut().for_each(Zeroize::zeroize);
    let mut responder = responder?;
    let Some(guard) = guard else {
        let saved = if loaded.is_ok() {
            Ok(())
        } else {
            responder.save(store)
        };
        responder.wipe();
        return saved.map_err(Error::Store);
    };
    *guard = Guard::Ledger(responder, ledger.random);
    Ok(())
}

pub(super) fn provision(
    config: &Config<'_>,
    identity: u32,
    progress: &mut dyn Load,
    ledger_store: Option<&mut dyn Load>,
    memory: &mut [u32],
) -> Result<(), Error> {
    let (model, mut memory) = (config.model, Memory::divide(config, memory)?);
    match memory.load(progress) {
        Err(LoadError::Blank) => {}
        Err(error) => return Err(Error::Load(error)),
        Ok(_) => return Err(Error::Provisioned),
    }
    // The ledger comes first, so that a vehicle with progress always has one.
    if let Kept::Ledger(ledger) = &config.privacy.0 {
        (ledger.open)(config, ledger_store, &mut memory, None)?;
    }
    let (life, mut job) = (Life { identity, boots: 0 }, Job::default());
    job.node = model.start();
    let bytes = record::complete(memory.rest, (model, config.privacy.player()), life, &job, 0);
    progress.save(bytes).map_err(Error::Store)
}

impl<'a> Engine<'a> {
    /// It is of no use until it has [booted](Self::boot). The two are apart so that a small stack never
    /// holds a copy of it.
    #[inline(always)]
    pub fn new(config: &Config<'a>) -> Self {
        Engine {
            model: config.model,
            player: config.privacy.player(),
            atlas: config.atlas,
            seal: config.seal,
            retries: config.retries,
            mediation: config.mediation,
            most_closed: config.closed,
            guard: Guard::Veil { concedes: false },
            layout: Layout::default(),
            memory: &mut [],
            life: Life::default(),
            job: Job::default(),
            mission: Written::at(config.model.start()),
            plan_bytes: 0,
            is_unsaved: true,
            outbox: Outbox::new(RunId::default()),
            partner: Partner::default(),
            service: Service::new(Default::default()),
            session: None,
            is_together: false,
            is_behind: false,
            outgoing: Frame::new(),
            shown: None,
            ticket: 0,
        }
    }

    #[inline(never)]
    pub fn boot(
        &mut self,
        config: &Config<'a>,
        progress: &mut dyn Load,
        ledger_store: Option<&mut dyn Load>,
        memory: &'a mut [u32],
    ) -> Result<(), Error> {
        let (mut memory, whose) = (Memory::divide(config, memory)?, (self.model, self.player));
        let len = memory.load(progress).map_err(Error::Load)?;
        let stored =
            record::open(memory.rest, len, whose, &mut self.job).map_err(Error::Progress)?;
        if let Kept::Ledger(ledger) = &config.privacy.0 {
            (ledger.open)(config, ledger_store, &mut memory, Some(&mut self.guard))?;
        }
        (self.layout, self.memory, self.plan_bytes) =
            (memory.layout, memory.rest, stored.plan_bytes);
        if let Kept::Veil { veil, concedes, .. } = config.privacy.0 {
            self.copy_veil(veil, concedes)?;
        }

        let (identity, boots) = (stored.life.identity, stored.life.boots.checked_add(1));
        let boots = boots.ok_or(Error::Progress(record::DAMAGED_JOB))?;
        self.life = Life { identity, boots };
        self.outbox.next.run = RunId::counted(identity, boots, 0);
        self.partner
            .begin(self.atlas.fingerprint(self.model), self.outbox.next);
        self.service = Service::new(self.outbox.next);

        if !(stored.is_current && self.is_stored_job_sound()) {
            let was_over = self.job.is_over();
            self.job.last = Default::default();
            self.job
                .reset(self.job.number, Phase::Idle, self.model.start());
            if !was_over {
                self.finish(Some(Failure::Lost));
            }
        }
        self.save(progress)
    }

    fn is_stored_job_sound(&mut self) -> bool {
        let (phase, node) = (self.job.phase, self.job.node);
        node.index() < self.model.node_count()
            && (self.job.is_over() || self.write_mission().is_ok())
            && (!self.job.has_plan() || Plan::open(&self.mission(), self.plan()).is_ok())
            && (phase != Phase::Underway || self.play(Turn::Stay).is_some_and(|it| it.node == node))
    }
}
