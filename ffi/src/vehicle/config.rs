//! What a vehicle is, and what it runs on.

use crate::atlas::{self, nashveil_atlas};
use crate::link::frame::{keyed, retries};
use crate::mediator::{self, nashveil_mediator_config};
use crate::preference::{self, nashveil_responder_config};
use crate::prelude::*;
use crate::store::nashveil_slots;
use crate::veil::{Veiling, nashveil_veil};
use core::ffi::c_void;
use nashveil_core::Model;
use nashveil_core::mediator::Choose;
use nashveil_core::vehicle::{Config, Mediation, Privacy};

/// A part of the library that is linked only if a configuration names it. It is constant, and for the library alone.
pub struct nashveil_code(Code);

type Random = Option<&'static dyn Fn() -> u32>;

enum Code {
    Ledger(Read<Privacy<'static>>),
    Mediator(Read<Mediation<'static>>),
}

/// A function that reads one part of the configuration, whose pointers must be as for [`argument::read`].
type Read<T> =
    unsafe fn(&nashveil_vehicle_config, &Model<'_>, Random, &mut nashveil_detail) -> Checked<T>;

/// What a vehicle is. Take it from the `_VEHICLE_INIT_` macro that `nashveil compile` writes. All
/// vehicles need the same model and atlas, and one of the two in a job must be able to mediate.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_vehicle_config {
    /// `sizeof(nashveil_vehicle_config)`. The fields from `survey` on may be cut off, and then count as 0.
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
    /// `nashveil_mediator_code` or `nashveil_offer_mediator_code`, or null if only the partner mediates.
    pub mediator_code: Option<extern "C" fn() -> *const nashveil_code>,
    /// Room for so many closed landmarks, up to `NASHVEIL_MAX_CLOSED`. With 0 the memory holds no copy of
    /// the model, and a blocked landmark fails the job.
    pub most_closed: u32,
    /// Room for the plan; 0 is always enough.
    pub plan_bytes: u32,
    /// The least wait before a frame is sent again; 0 means 250. Slow round trips lengthen it.
    pub timeout_ms: u32,
    /// How often one frame is sent before the partner counts as out of touch; 0 means 32.
    pub tries: u32,
    /// A digest of where the landmarks are, low half first; 0 if it is not known.
    pub survey: [u32; 2],
    /// 1 if the other owner has several robots, so that a mission goes to the one it names, or to any that is
    /// free; else 0. A vehicle in a fleet does not work with releases that have no fleets.
    pub fleet: u32,
    /// 1 if the memory and the progress have room for a mission that names its outcomes; else 0.
    pub names_outcomes: u32,
    /// 1 if its veil answers only offers, and so shows far less of the ranking; 0 to answer questions too.
    pub only_offers: u32,
    /// Must be 0.
    pub reserved: u32,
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
    /// `NASHVEIL_KEY_BYTES` random bytes that only the two owners' robots hold, as from `nashveil keygen`.
    /// Whoever has the key can pose as any of them.
    pub key: *const u8,
    /// Where it keeps its job and counts its boots. `nashveil compile` writes the size, as `_PROGRESS_BYTES`.
    pub progress: *const nashveil_slots,
    /// Where it keeps its ledger. It may be null behind a veil, or if the ledger guards no secret.
    pub ledger: *const nashveil_slots,
    /// Gives fresh, uniform and secret bits. Provisioning draws on it, so that the same identity after a
    /// chip erase repeats no nonce. A ledger with cover stops needs it; otherwise it may be null.
    pub random: Option<unsafe extern "C" fn(context: *mut c_void) -> u32>,
    /// Passed to `random`.
    pub context: *mut c_void,
    /// It may be null.
    pub watchdog: *const nashveil_watchdog,
}

// SAFETY: a number and pointers that may be null.
unsafe impl Growable for nashveil_board {}

/// For `ledger_code`. Naming it links the ledger and the search for witnesses.
#[unsafe(no_mangle)]
pub extern "C" fn nashveil_ledger_code() -> *const nashveil_code {
    &nashveil_code(Code::Ledger(|vehicle, model, random, detail| {
        // SAFETY: `Read` asks it of its caller.
        let config = unsafe { preference::read_config(vehicle.ledger, model, detail) }?;
        Ok(Privacy::ledger(config, random))
    }))
}

/// For `mediator_code`. Naming it links the mediator.
#[unsafe(no_mangle)]
pub extern "C" fn nashveil_mediator_code() -> *const nashveil_code {
    &nashveil_code(Code::Mediator(|vehicle, model, _, detail| {
        // SAFETY: `Read` asks it of its caller.
        let (config, _) = unsafe { mediator::read_config(vehicle.mediator, model, detail) }?;
        Ok(Mediation::new(config))
    }))
}

/// For `mediator_code`. It links a smaller mediator, which only makes offers. A job fails as MISMATCH if
/// the partner has no veil, or a release without offers. The boot gives CONFIG if this vehicle has no veil,
/// or the mediator is to be `plain` or choose `_BEST`.
#[unsafe(no_mangle)]
pub extern "C" fn nashveil_offer_mediator_code() -> *const nashveil_code {
    &nashveil_code(Code::Mediator(|vehicle, model, _, detail| {
        // SAFETY: `Read` asks it of its caller.
        let (config, _) = unsafe { mediator::read_config(vehicle.mediator, model, detail) }?;
        let needs_questions =
            config.plain || config.choose == Choose::Best || vehicle.veil.is_null();
        require(!needs_questions, NASHVEIL_ERROR_CONFIG)?;
        Ok(Mediation::by_offers(config))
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
        require(self.reserved == 0, NASHVEIL_ERROR_STRUCT_SIZE)?;
        let only_offers = argument::flag(self.only_offers)?;
        // SAFETY: passed on. Only the calls above give a `nashveil_code`.
        unsafe {
            let [ledger, mediator] = [self.ledger_code, self.mediator_code]
                .map(|code| code.and_then(|code| code().as_ref()));
            let privacy = match (ledger, self.veil.is_null()) {
                (None, _) => {
                    let given = Veiling::read(self.veil, model, detail)?;
                    match only_offers {
                        true => Privacy::offers(given.player, given.veil, given.concedes),
                        false => Privacy::veil(given.player, given.veil, given.concedes),
                    }
                }
                (Some(nashveil_code(Code::Ledger(read))), true) if !only_offers => {
                    read(&self, model, random, detail)?
                }
                _ => return Err(NASHVEIL_ERROR_CONFIG),
            };
            let mut config = Config::new(model, privacy, keyed(key)?);
            config.mediation = match mediator {
                None => None,
                Some(nashveil_code(Code::Mediator(read))) => {
                    Some(read(&self, model, None, detail)?)
                }
                Some(_) => return Err(NASHVEIL_ERROR_CONFIG),
            };
            let [low, high] = self.survey.map(u64::from);
            config.atlas = atlas::read(self.atlas)?.surveyed(high << 32 | low);
            config.closed = self.most_closed as usize;
            config.named = argument::flag(self.names_outcomes)?;
            config.fleet = argument::flag(self.fleet)?;
            config.random = random;
            config.plan_bytes = self.plan_bytes as usize;
            config.retries = retries(self.timeout_ms, self.tries);
            Ok(config)
        }
    }
}
