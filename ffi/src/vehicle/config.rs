//! What a vehicle is, and what it runs on.

use crate::argument::{self, Growable};
use crate::atlas::{self, nashveil_atlas};
use crate::detail::nashveil_detail;
use crate::mediator::{self, nashveil_mediator_config};
use crate::model::nashveil_watchdog;
use crate::preference::{self, nashveil_responder_config};
use crate::result::*;
use crate::store::nashveil_slots;
use crate::veil::{Veiling, nashveil_veil};
use core::ffi::c_void;
use nashveil_core::Model;
use nashveil_core::link::KEY_BYTES;
use nashveil_core::vehicle::{self, Config, Mediation, Privacy};

/// The most landmarks that one mission can close.
pub const NASHVEIL_MAX_CLOSED: u32 = 10;
const _: () = assert!(NASHVEIL_MAX_CLOSED as usize == vehicle::MAX_CLOSED);

/// A part of the library that is linked only if a configuration names it. It is for the library alone.
pub struct nashveil_code(Code);

type Random = Option<&'static dyn Fn() -> u32>;

/// Each reads its part of the configuration, and asks of its pointer what [`argument::read`] does.
enum Code {
    Ledger(
        unsafe fn(
            *const nashveil_responder_config,
            &Model<'_>,
            Random,
            &mut nashveil_detail,
        ) -> Checked<Privacy<'static>>,
    ),
    Mediator(
        unsafe fn(
            *const nashveil_mediator_config,
            &Model<'_>,
            &mut nashveil_detail,
        ) -> Checked<Mediation<'static>>,
    ),
}

/// What a vehicle is. Take it from the `_VEHICLE_INIT_` macro that `nashveil compile` writes. Both
/// vehicles need the same model and atlas, and at least one of them must be able to mediate.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_vehicle_config {
    /// `sizeof(nashveil_vehicle_config)`.
    pub size: usize,
    /// The model's bytes.
    pub model: *const u8,
    /// How many there are.
    pub model_bytes: usize,
    /// The landmarks and lengths, or null.
    pub atlas: *const nashveil_atlas,
    /// Its veil, or null if it keeps a ledger.
    pub veil: *const nashveil_veil,
    /// Without a veil, its ranking and secrets.
    pub ledger: *const nashveil_responder_config,
    /// Without a veil, `nashveil_ledger_code`; else null.
    pub ledger_code: Option<extern "C" fn() -> *const nashveil_code>,
    /// How it mediates. The lengths come from `atlas`.
    pub mediator: *const nashveil_mediator_config,
    /// `nashveil_mediator_code`, or null if only the partner mediates.
    pub mediator_code: Option<extern "C" fn() -> *const nashveil_code>,
    /// Room for so many closed landmarks, up to `NASHVEIL_MAX_CLOSED`. With 0 the memory holds no copy of
    /// the model, and a blocked landmark fails the job.
    pub most_closed: u32,
    /// Room for the plan; 0 is always enough.
    pub plan_bytes: u32,
    /// How long to wait before a frame is sent again; 0 means 250.
    pub timeout_ms: u32,
    /// How often one frame is sent before the partner counts as out of touch; 0 means 32.
    pub tries: u32,
    /// A digest of where the landmarks are, low half first; 0 if it is not known.
    pub survey: [u32; 2],
}

// SAFETY: numbers and pointers that may be null, ending in an even count of `u32`.
unsafe impl Growable for nashveil_vehicle_config {
    const REQUIRED: usize = core::mem::offset_of!(Self, survey);
}

/// What a vehicle needs of its hardware. Start from `NASHVEIL_BOARD_INIT`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_board {
    /// `sizeof(nashveil_board)`.
    pub size: usize,
    /// `NASHVEIL_KEY_BYTES` random bytes that only the two vehicles hold, as from `nashveil keygen`.
    pub key: *const u8,
    /// Where it keeps its job and counts its boots. `nashveil compile` writes the size, as `_PROGRESS_BYTES`.
    pub progress: *const nashveil_slots,
    /// Where it keeps its ledger. It may be null behind a veil.
    pub ledger: *const nashveil_slots,
    /// Gives fresh, uniform and secret bits. It may be null unless a ledger has cover stops.
    pub random: Option<unsafe extern "C" fn(context: *mut c_void) -> u32>,
    /// Passed to `random`.
    pub context: *mut c_void,
    /// It may be null.
    pub watchdog: *const nashveil_watchdog,
}

// SAFETY: a number and pointers that may be null.
unsafe impl Growable for nashveil_board {}

/// For `ledger_code`. Naming it links the ledger and the search for witnesses.
///
/// Ownership: the result is constant. Threads: any. Errors: none. Cost: constant.
#[unsafe(no_mangle)]
pub extern "C" fn nashveil_ledger_code() -> *const nashveil_code {
    &nashveil_code(Code::Ledger(|config, model, random, detail| {
        // SAFETY: `Code` asks it of its caller.
        let config = unsafe { preference::read_config(config, model, detail) }?;
        Ok(Privacy::ledger(config, random))
    }))
}

/// For `mediator_code`. Naming it links the mediator.
///
/// Ownership: the result is constant. Threads: any. Errors: none. Cost: constant.
#[unsafe(no_mangle)]
pub extern "C" fn nashveil_mediator_code() -> *const nashveil_code {
    &nashveil_code(Code::Mediator(|config, model, detail| {
        // SAFETY: `Code` asks it of its caller.
        let (config, _) = unsafe { mediator::read_config(config, model, detail) }?;
        Ok(Mediation::new(config))
    }))
}

impl nashveil_vehicle_config {
    /// # Safety
    /// As for [`argument::read`], of each pointer in `self` and of `key`.
    pub(super) unsafe fn to_core(
        self,
        model: &'static Model<'static>,
        key: *const u8,
        random: Random,
        detail: &mut nashveil_detail,
    ) -> Checked<Config<'static>> {
        // SAFETY: passed on. Only the two calls above give a `nashveil_code`.
        unsafe {
            let [ledger, mediator] = [self.ledger_code, self.mediator_code]
                .map(|code| code.and_then(|code| code().as_ref()));
            let privacy = match (ledger, self.veil.is_null()) {
                (None, _) => {
                    let Veiling {
                        player,
                        concedes,
                        veil,
                    } = Veiling::read(self.veil, model, detail)?;
                    Privacy::veil(player, veil, concedes)
                }
                (Some(nashveil_code(Code::Ledger(read))), true) => {
                    read(self.ledger, model, random, detail)?
                }
                _ => return Err(NASHVEIL_ERROR_CONFIG),
            };
            let key = argument::array(key, KEY_BYTES)?.first_chunk();
            let seal = nashveil_ffi_cipher::keyed(key.ok_or(NASHVEIL_ERROR_INTERNAL)?);
            let mut config = Config::new(model, privacy, seal);
            config.mediation = match mediator {
                None => None,
                Some(nashveil_code(Code::Mediator(read))) => {
                    Some(read(self.mediator, model, detail)?)
                }
                Some(_) => return Err(NASHVEIL_ERROR_CONFIG),
            };
            let [low, high] = self.survey.map(u64::from);
            config.atlas = atlas::read(self.atlas)?.surveyed(high << 32 | low);
            config.closed = self.most_closed as usize;
            config.plan_bytes = self.plan_bytes as usize;
            config.retries = crate::link::frame::retries(self.timeout_ms, self.tries);
            Ok(config)
        }
    }
}
