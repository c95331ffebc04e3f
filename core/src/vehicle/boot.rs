//! What provisioning and the boot share: checking the config, dividing the buffer, and opening the stores.

use super::chart::Chart;
use super::config::Config;
use super::duty::{Error, MAX_CLOSED};
use super::job::state::JobState;
use super::layout::Layout;
use super::privacy::{Guard, Origin, Shelf};
use super::record::{self, Contents, Life, Owner};
use crate::envelope::as_words_mut;
use crate::memory::Carver;
use crate::store::{Load, LoadError};

/// The buffer, divided.
pub(super) struct Memory<'m> {
    pub layout: Layout,
    responder: &'m mut [u32],
    /// It begins with the record.
    pub rest: &'m mut [u32],
}

impl<'m> Memory<'m> {
    /// Checks the config too.
    pub fn divide(config: &Config<'_>, memory: &'m mut [u32]) -> Result<Self, Error> {
        let can_mediate =
            (config.mediation.as_ref()).is_none_or(|it| it.fits(config.model, &config.atlas));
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
    pub fn load(&mut self, store: &mut dyn Load) -> Result<usize, LoadError> {
        let record = self.rest.get_mut(..self.layout.record).unwrap_or_default();
        store.load(as_words_mut(record).as_flattened_mut())
    }

    /// Makes the `guard`, or without one provisions the ledger.
    pub fn open_guard(
        &mut self,
        config: &Config<'m>,
        store: Option<&mut dyn Load>,
        guard: Option<&mut Guard<'m>>,
    ) -> Result<(), Error> {
        let shelf = Shelf {
            store,
            buffer: self.rest.get_mut(self.layout.record..).unwrap_or_default(),
            memory: core::mem::take(&mut self.responder),
            guard,
        };
        config.privacy.open(config.model, shelf)
    }
}

pub(super) fn fresh_job(config: &Config<'_>) -> JobState {
    let start = config.model.start();
    JobState::fresh(start, config.model.owner(start))
}

pub(super) fn provision(
    config: &Config<'_>,
    identity: u32,
    progress: &mut dyn Load,
    ledger: Option<&mut dyn Load>,
    memory: &mut [u32],
) -> Result<(), Error> {
    let mut memory = Memory::divide(config, memory)?;
    match memory.load(progress) {
        Err(LoadError::Blank) => {}
        Err(error) => return Err(Error::Load(error)),
        Ok(_) => return Err(Error::Provisioned),
    }
    // The ledger comes first, so that a vehicle with progress always has one.
    memory.open_guard(config, ledger, None)?;
    let draw = || config.random.map_or(0, |random| random());
    let contents = Contents {
        // Half of the counts are left for the boots to come.
        life: Life {
            identity,
            boots: draw() >> 1,
            salt: draw() as u16,
        },
        plan_words: 0,
        veil: Origin::Config,
        concedes: false,
    };
    let owner = Owner {
        model: config.model,
        chart: &Chart::new(config.model, &config.atlas),
        player: config.privacy.player(),
    };
    let bytes = record::complete(memory.rest, owner, &contents, &fresh_job(config), &[]);
    progress.save(bytes).map_err(Error::Store)
}
