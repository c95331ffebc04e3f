//! One vehicle's side of the protocol.

use crate::argument::{self, Out, Span};
use crate::detail::*;
use crate::handle::{self, Handle, Stamp, Starting};
use crate::model::{self, nashveil_model};
use crate::plan::{self, nashveil_plan};
use crate::preference::{nashveil_responder_config, preference_error, read_config};
use crate::protocol::{nashveil_query, nashveil_reply};
use crate::result::*;
use crate::store::nashveil_store;
use core::ptr;
use nashveil_core::responder::{AskError, Config, SetupError};
use nashveil_core::{Model, Responder};
use zeroize::Zeroize;

/// A handle: it answers for one vehicle, and stops before a secret would be out.
#[repr(C)]
pub struct nashveil_responder {
    private_alignment: u64,
    private_words: [usize; 40],
}

pub(crate) struct Vehicle {
    pub responder: Responder<'static>,
    pub store: nashveil_store,
    /// The caller's words that are in use, stamp included.
    memory: *mut [u32],
}

impl Vehicle {
    /// Where the responder's memory lies, so that other buffers can be kept off it.
    pub fn span(&self) -> Span {
        Span::new(self.memory.cast::<u32>(), self.memory.len())
    }
}

impl Handle for nashveil_responder {
    type Value = Vehicle;
    const KIND: u8 = b'R';
}

fn setup_error(error: SetupError, detail: &mut nashveil_detail) -> nashveil_result {
    match error {
        SetupError::Preference(error) => preference_error(error, detail),
        SetupError::ContradictsKnown(index) => detail.entry(
            NASHVEIL_ERROR_CONTRADICTS_KNOWN,
            NASHVEIL_INPUT_KNOWN,
            index,
        ),
        SetupError::SettledSecret { secret, value } => {
            detail.found = value.into();
            detail.entry(
                NASHVEIL_ERROR_SETTLED_SECRET,
                NASHVEIL_INPUT_SECRETS,
                secret,
            )
        }
        SetupError::Ledger(error) => detail.format(error),
        SetupError::LedgerOutcomes => NASHVEIL_ERROR_LEDGER_OUTCOMES,
        SetupError::LedgerSettings => NASHVEIL_ERROR_LEDGER_SETTINGS,
        SetupError::LedgerCapacity => NASHVEIL_ERROR_LEDGER_CAPACITY,
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

pub(crate) fn ask_error(error: AskError) -> nashveil_result {
    match error {
        AskError::NoSuchOutcome => NASHVEIL_ERROR_RANGE,
        AskError::OtherModel => NASHVEIL_ERROR_OTHER_MODEL,
        AskError::Scratch(_) => NASHVEIL_ERROR_SHORT,
        AskError::Store(_) => NASHVEIL_ERROR_STORE,
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// The words of memory that a responder needs, and the most bytes that its ledger takes; as
/// `NASHVEIL_RESPONDER_WORDS` and `NASHVEIL_LEDGER_BYTES`.
///
/// Ownership: keeps nothing. Threads: shared. Errors: RANGE, STRUCT_SIZE. Cost: linear in `config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_sizes(
    model: *const nashveil_model,
    config: *const nashveil_responder_config,
    memory_words: *mut usize,
    ledger_bytes: *mut usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    unsafe {
        explain(detail, |detail| {
            let (memory_words, ledger_bytes) = (Out::new(memory_words)?, Out::new(ledger_bytes)?);
            let model = model::get(model)?;
            let config = read_config(config, model, detail)?;
            memory_words.set(Responder::memory_words(model, &config).saturating_add(Stamp::WORDS));
            ledger_bytes.set(Responder::ledger_bytes(model, &config));
            Ok(())
        })
    }
}

/// What `nashveil_responder_new` and `_restore` are given, not yet checked.
struct Arguments {
    handle: *mut nashveil_responder,
    model: *const nashveil_model,
    config: *const nashveil_responder_config,
    store: *const nashveil_store,
    ledger: Option<*const [u8]>,
    memory: *mut [u32],
    detail: *mut nashveil_detail,
}

/// The same, checked, and with the memory claimed.
struct Admitted {
    model: &'static Model<'static>,
    config: Config<'static>,
    ledger: Option<&'static [u8]>,
    stamp: Stamp,
    words: &'static mut [u32],
}

/// The search for the first witnesses needs most of the stack, so what comes before and after it has
/// frames of its own.
unsafe fn start(given: &Arguments) -> nashveil_result {
    unsafe {
        explain(
            given.detail,
            #[inline(always)]
            |detail| {
                let starting = handle::start(given.handle)?;
                let mut admitted = admit(given, detail);
                let Admitted {
                    model,
                    config,
                    ledger,
                    stamp,
                    words,
                } = admitted.as_mut().map_err(|error| *error)?;
                let (count, words) = (words.len(), core::mem::take(words));
                let started = match ledger {
                    None => Responder::new(model, config, words),
                    Some(ledger) => Responder::restore(model, config, ledger, words),
                };
                finish(given, starting, (*stamp, count), started, detail)
            },
        )
    }
}

#[inline(never)]
unsafe fn admit(given: &Arguments, detail: &mut nashveil_detail) -> Checked<Admitted> {
    unsafe {
        let model = model::get(given.model)?;
        argument::read(given.store)?
            .save
            .ok_or(NASHVEIL_ERROR_NULL)?;
        let ledger = given
            .ledger
            .map(|it| argument::array(it.cast(), it.len()))
            .transpose()?;
        let config = read_config(given.config, model, detail)?;
        let inputs = [
            Span::of(model.bytes()),
            Span::of(ledger.unwrap_or_default()),
        ];
        let words = argument::array_apart(given.memory.cast::<u32>(), given.memory.len(), &inputs)?;
        let (stamp, words) = Stamp::claim(words, Responder::memory_words(model, &config), detail)?;
        Ok(Admitted {
            model,
            config,
            ledger,
            stamp,
            words,
        })
    }
}

unsafe fn finish(
    given: &Arguments,
    starting: Starting<nashveil_responder>,
    (stamp, words): (Stamp, usize),
    started: Result<Responder<'static>, SetupError>,
    detail: &mut nashveil_detail,
) -> Checked {
    let responder = started.map_err(|error| setup_error(error, detail))?;
    let memory = ptr::slice_from_raw_parts_mut(given.memory.cast(), Stamp::WORDS + words);
    unsafe {
        let vehicle = Vehicle {
            responder,
            store: given.store.read(),
            memory,
        };
        starting.finish(vehicle, stamp.sign(given.handle), given.model);
    }
    Ok(())
}

/// Starts a responder with an empty ledger. The guarantee starts anew and knows nothing of earlier
/// answers: use this once for each preference, then `nashveil_responder_save`, and from then on
/// `nashveil_responder_restore`.
///
/// The last three errors below show only once `memory` is in use. They leave it wiped, and a responder
/// that was in it stale.
///
/// Ownership: keeps `model` and `memory`, which is private until `nashveil_responder_wipe`; copies
/// `*store`, and what it needs of `config`.
/// Threads: exclusive; `model` is shared.
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE; PREFERENCE_CYCLE, CONTRADICTS_KNOWN, SETTLED_SECRET.
/// Cost: about outcomes^3 / 32 for the preference, and as much for each side of each secret.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_new(
    responder: *mut nashveil_responder,
    model: *const nashveil_model,
    config: *const nashveil_responder_config,
    store: *const nashveil_store,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    unsafe {
        start(&Arguments {
            handle: responder,
            model,
            config,
            store,
            ledger: None,
            memory: ptr::slice_from_raw_parts_mut(memory, memory_words),
            detail,
        })
    }
}

/// Starts a responder that goes on from a stored ledger. The model may have changed since, if its
/// outcomes have not.
///
/// A damaged or foreign ledger is an error, never a fresh start. Such errors leave `memory` wiped, and a
/// responder that was in it stale.
///
/// Ownership: as `nashveil_responder_new`; copies `ledger`, which may have any alignment.
/// Threads: exclusive; `model` is shared.
/// Errors: those of `nashveil_responder_new`; MAGIC, VERSION, LENGTH, CHECKSUM, CONTENT, LEDGER_OUTCOMES,
/// LEDGER_SETTINGS, LEDGER_CAPACITY.
/// Cost: about outcomes^3 / 32, and linear in `length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_restore(
    responder: *mut nashveil_responder,
    model: *const nashveil_model,
    config: *const nashveil_responder_config,
    store: *const nashveil_store,
    ledger: *const u8,
    length: usize,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    unsafe {
        start(&Arguments {
            handle: responder,
            model,
            config,
            store,
            ledger: Some(ptr::slice_from_raw_parts(ledger, length)),
            memory: ptr::slice_from_raw_parts_mut(memory, memory_words),
            detail,
        })
    }
}

/// Answers a query truthfully, or stops. A stop is a reply, not an error. A query that the ledger
/// already covers gets its answer for free, also after a stop; after a stop, every other query gets a
/// stop. If `cover` is set, `random` must be fresh, uniform and secret for each call; if not, pass 0.
///
/// After STORE there is no reply: send nothing, and do not pass it off as a stop. The decision is kept,
/// and the next call tries again to store it before it says anything.
///
/// Ownership: `reply->words` points into the responder's memory, until the next call on the responder.
/// Threads: exclusive.
/// Errors: RANGE, STORE.
/// Cost: a covered query takes one pass over the components. A new one adds a search of at most `budget`
/// steps for each side of each secret, polynomial work besides, and one save. The time depends on the
/// preference: firmware that must hide that replies at a fixed deadline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_ask(
    responder: *mut nashveil_responder,
    query: *const nashveil_query,
    random: u32,
    reply: *mut nashveil_reply,
) -> nashveil_result {
    run(|| unsafe {
        let (mut vehicle, reply) = (handle::enter(responder)?, Out::new(reply)?);
        let Vehicle {
            responder, store, ..
        } = &mut *vehicle;
        let query = argument::read(query)?.to_core(responder.model())?;
        reply.set(nashveil_reply::of(
            responder.ask(query, random, store).map_err(ask_error)?,
        )?);
        Ok(())
    })
}

/// Sets `*accepted` to 1 if the answers given so far, with what is known, prove that the plan is proper
/// and that this vehicle gains nothing by leaving it; else to 0. The verdict leaks nothing, so it is the
/// one to tell the mediator. `scratch` takes `NASHVEIL_SCRATCH_WORDS`.
///
/// Ownership: keeps nothing. Threads: exclusive; `plan` is shared.
/// Errors: OTHER_MODEL, SHORT, OVERLAP; STORE if an earlier save failed, and fails again.
/// Cost: about linear in the model's edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_accepts(
    responder: *mut nashveil_responder,
    plan: *const nashveil_plan,
    scratch: *mut u32,
    scratch_words: usize,
    accepted: *mut u32,
) -> nashveil_result {
    run(|| unsafe {
        let (mut vehicle, accepted) = (handle::enter(responder)?, Out::new(accepted)?);
        let plan = plan::get(plan)?;
        let in_use = [
            vehicle.span(),
            Span::of(plan.bytes()),
            Span::of(plan.model().bytes()),
        ];
        let scratch = argument::array_apart(scratch, scratch_words, &in_use)?;
        require(
            scratch.len() >= nashveil_core::Plan::check_words(plan.model()),
            NASHVEIL_ERROR_SHORT,
        )?;
        let Vehicle {
            responder, store, ..
        } = &mut *vehicle;
        accepted.set(
            responder
                .accepts(&plan, scratch, store)
                .map_err(ask_error)?
                .into(),
        );
        Ok(())
    })
}

/// Stores the ledger now. Call it once after `nashveil_responder_new`, so that from then on a missing
/// ledger is known to be a fault. The other calls save by themselves.
///
/// Ownership: keeps nothing. Threads: exclusive. Errors: STORE. Cost: linear in the ledger, and one save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_save(
    responder: *mut nashveil_responder,
) -> nashveil_result {
    run(|| unsafe {
        let mut vehicle = handle::enter(responder)?;
        let Vehicle {
            responder, store, ..
        } = &mut *vehicle;
        responder.save(store).map_err(|_| NASHVEIL_ERROR_STORE)
    })
}

/// Overwrites the responder and its memory with zeros, in a way that the compiler keeps. It works also
/// after the model has changed. The stored ledger and the configuration are the caller's to wipe.
///
/// Ownership: gives back `memory` and `model`. Threads: exclusive.
/// Errors: STALE only if the memory has since been given to something else; it is then left alone.
/// Cost: linear in the memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_wipe(
    responder: *mut nashveil_responder,
) -> nashveil_result {
    run(|| unsafe {
        let (vehicle, has_model) = handle::enter_to_wipe(responder)?;
        let mut left = vehicle.memory;
        if has_model {
            // The core feeds the model's watchdog as it wipes, and leaves only the stamp.
            ptr::read(&vehicle.responder).wipe();
            left = ptr::slice_from_raw_parts_mut(left.cast(), Stamp::WORDS);
        }
        (*left).zeroize();
        vehicle.wipe();
        Ok(())
    })
}
