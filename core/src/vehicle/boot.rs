//! Provisioning, and what the boot shares with it.

use super::chart::Chart;
use super::config::Config;
use super::duty::{Error, MAX_CLOSED};
use super::job::state::JobState;
use super::job::{Job, Robot};
use super::layout::Memory;
use super::record::{self, Contents, Life};
use crate::store::{Load, LoadError};

/// Checks the config, and divides the buffer for it.
pub(super) fn divide<'m>(config: &Config<'_>, memory: &'m mut [u32]) -> Result<Memory<'m>, Error> {
    let can_mediate =
        (config.mediation.as_ref()).is_none_or(|it| it.fits(config.model, &config.atlas));
    if config.closed > MAX_CLOSED || !can_mediate {
        return Err(Error::Config);
    }
    config.layout().divide(memory).map_err(Error::Memory)
}

#[inline(always)]
pub(super) fn fresh_job(config: &Config<'_>) -> Job {
    let own = Robot {
        player: config.privacy.player(),
        can_mediate: config.mediation.is_some(),
        is_in_fleet: config.fleet,
    };
    let start = config.model.start();
    Job::new(own, JobState::fresh(start, config.model.owner(start)))
}

pub(super) fn provision(
    config: &Config<'_>,
    identity: u32,
    progress: &mut dyn Load,
    ledger: Option<&mut dyn Load>,
    memory: &mut [u32],
) -> Result<(), Error> {
    let mut memory = divide(config, memory)?;
    match memory.load(progress) {
        Err(LoadError::Blank) => {}
        Err(error) => return Err(Error::Load(error)),
        Ok(_) => return Err(Error::Provisioned),
    }
    // The ledger comes first, so that a vehicle with progress always has one.
    let model = config.model;
    config.privacy.open(model, &mut memory, ledger, None)?;
    let draw = || config.random.map_or(0, |random| random());
    let contents = Contents {
        // Half of the counts are left for the boots to come.
        life: Life {
            identity,
            boots: draw() >> 1,
            salt: draw() as u16,
        },
        ..Contents::default()
    };
    let (chart, job) = (&Chart::new(model, &config.atlas), &fresh_job(config));
    let bytes = record::complete(memory.rest, model, chart, &contents, job, &[]);
    progress.save(bytes).map_err(Error::Store)
}
