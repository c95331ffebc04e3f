//! A whole vehicle in one handle.

pub mod boot;
pub mod config;
pub mod duty;
pub mod job;
pub mod mission;

use crate::prelude::*;
use crate::responder::setup_error;
use crate::store::{Callbacks, load_error};
use nashveil_core::store::Mirror;
use nashveil_core::vehicle::Error;
use nashveil_core::{Model, Player, Vehicle};

/// A handle: one vehicle, from its boot through any number of missions. It talks to its partner in frames,
/// and tells its firmware what to do. Each call stores what it has changed before it returns.
#[repr(C)]
pub struct nashveil_vehicle {
    private_alignment: u64,
    private_words: [usize; 320],
}

type Store = Mirror<Callbacks>;

/// The vehicle and the model that this points at are at the far end of the same handle: see `Starting::annex`.
pub(crate) struct Running {
    vehicle: &'static mut Vehicle<'static, Store>,
    model: &'static Model<'static>,
    player: Player,
    polled: mission::Polled,
    /// The caller's words, stamp included.
    memory: *mut [u32],
}

impl Handle for nashveil_vehicle {
    type Value = Running;
    const KIND: Kind = Kind::Vehicle;
}

fn vehicle_error(error: Error, detail: &mut nashveil_detail) -> nashveil_result {
    match error {
        Error::Memory(mut short) => {
            short.needed = short.needed.saturating_add(NASHVEIL_STAMP_WORDS);
            short.given += NASHVEIL_STAMP_WORDS;
            detail.short(NASHVEIL_INPUT_MEMORY, short)
        }
        Error::Config => NASHVEIL_ERROR_CONFIG,
        Error::Responder(error) => setup_error(error, detail),
        Error::Load(error) => load_error(error, detail),
        Error::Progress(error) => detail.format(error),
        Error::Provisioned => NASHVEIL_ERROR_PROVISIONED,
        Error::Store(_) => NASHVEIL_ERROR_STORE,
        Error::Busy | Error::Report => NASHVEIL_ERROR_ORDER,
        Error::Mission => NASHVEIL_ERROR_RANGE,
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// For the calls that have no `detail`.
fn job_error(error: Error) -> nashveil_result {
    vehicle_error(error, &mut nashveil_detail::default())
}
