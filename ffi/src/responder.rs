//! One vehicle's side of the protocol.

use crate::handle::Entered;
use crate::plan::{self, nashveil_plan};
use crate::preference::{nashveil_responder_config, preference_error, read_config};
use crate::prelude::*;
use crate::protocol::{nashveil_query, nashveil_reply, stance_number};
use crate::store::nashveil_store;
use core::ptr;
use nashveil_core::Responder;
use nashveil_core::responder::{AskError, SetupError};
use zeroize::Zeroize;

/// A handle: it answers for one vehicle, from behind a veil or with a ledger.
#[repr(C)]
pub struct nashveil_responder {
    private_alignment: u64,
    private_words: [usize; 40],
}

pub(crate) struct Answerer {
    pub responder: Responder<'static>,
    pub store: nashveil_store,
    /// The caller's words that are in use, stamp included.
    pub memory: *mut [u32],
}

impl Answerer {
    pub fn parts(&mut self) -> (&mut Responder<'static>, &mut nashveil_store) {
        (&mut self.responder, &mut self.store)
    }

    /// Where the responder's memory lies, so that other buffers can be kept off it.
    pub fn span(&self) -> Span {
        Span::new(self.memory.cast::<u32>(), self.memory.len())
    }
}

impl Handle for nashveil_responder {
    type Value = Answerer;
    const KIND: Kind = Kind::Responder;
}

pub(crate) fn setup_error(error: SetupError, detail: &mut nashveil_detail) -> nashveil_result {
    let (known, secrets) = (NASHVEIL_INPUT_KNOWN, NASHVEIL_INPUT_SECRETS);
    match error {
        SetupError::Preference(error) => preference_error(error, detail),
        SetupError::ContradictsKnown(index) => {
            detail.entry(NASHVEIL_ERROR_CONTRADICTS_KNOWN, known, index)
        }
        SetupError::SettledSecret { secret, value } => {
            detail.found = value.into();
            detail.entry(NASHVEIL_ERROR_SETTLED_SECRET, secrets, secret)
        }
        SetupError::KnownTellsTwins(index) => {
            detail.entry(NASHVEIL_ERROR_KNOWN_TELLS_TWINS, known, index)
        }
        SetupError::Ledger(error) | SetupError::Veil(error) => detail.format(error),
        SetupError::VeilOutcomes => NASHVEIL_ERROR_VEIL_OUTCOMES,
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
        AskError::OnlyOffers | AskError::OnlyQuestions => NASHVEIL_ERROR_STANCE,
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// The words of memory that a responder needs, and the most bytes that its ledger takes; as
/// `NASHVEIL_RESPONDER_WORDS` and `NASHVEIL_LEDGER_BYTES`.
///
/// Errors: RANGE, STRUCT_SIZE. Cost: linear in `config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_sizes(
    model: *const nashveil_model,
    config: *const nashveil_responder_config,
    memory_words: *mut usize,
    ledger_bytes: *mut usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (memory_words, ledger_bytes) = (Out::new(memory_words)?, Out::new(ledger_bytes)?);
        let model = model::get(model)?;
        let config = read_config(config, model, detail)?;
        let words = Responder::memory_words(model, &config);
        memory_words.set(words.saturating_add(NASHVEIL_STAMP_WORDS));
        ledger_bytes.set(Responder::ledger_bytes(model, &config));
        Ok(())
    })
}

/// `nashveil_responder_restore`, or `_new` without a `ledger`.
unsafe fn start(
    handle: *mut nashveil_responder,
    model: *const nashveil_model,
    config: *const nashveil_responder_config,
    store: *const nashveil_store,
    ledger: Option<*const [u8]>,
    memory: *mut [u32],
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (starting, opened) = (handle::start(handle)?, model::whole(model)?);
        let store = argument::read(store)?;
        require(store.save.is_some(), NASHVEIL_ERROR_NULL)?;
        let ledger = (ledger.map(|it| argument::array(it.cast(), it.len()))).transpose()?;
        let config = read_config(config, opened, detail)?;
        let inputs = [
            Span::of(opened.bytes()),
            Span::of(ledger.unwrap_or_default()),
        ];
        let room = Room::new(memory.cast(), memory.len(), &inputs)?;
        let needed = Responder::memory_words(opened, &config);
        let (tenancy, words) = Tenancy::claim(room, needed, model::watchdog(model), detail)?;
        let responder = match ledger {
            None => Responder::new(opened, &config, words),
            Some(ledger) => Responder::restore(opened, &config, ledger, words),
        };
        let answerer = Answerer {
            responder: responder.map_err(|error| setup_error(error, detail))?,
            store,
            memory: ptr::slice_from_raw_parts_mut(memory.cast(), NASHVEIL_STAMP_WORDS + needed),
        };
        starting.finish(answerer, tenancy.sign(handle), Basis::of(model));
        Ok(())
    })
}

/// Starts a responder with an empty ledger. The guarantee starts anew and knows nothing of earlier
/// answers: use this once for each preference, then `nashveil_responder_save`, and from then on
/// `nashveil_responder_restore`.
///
/// The last three errors below show only once `memory` is in use. They leave it wiped, and a responder
/// that was in it stale.
///
/// Ownership: keeps `model` and `memory`, which is private until `nashveil_responder_wipe`; copies `*store`,
/// and what it needs of `config`.
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE, OTHER_MISSION; PREFERENCE_CYCLE, CONTRADICTS_KNOWN,
/// SETTLED_SECRET.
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
    let memory = ptr::slice_from_raw_parts_mut(memory, memory_words);
    // SAFETY: passed on.
    unsafe { start(responder, model, config, store, None, memory, detail) }
}

/// Starts a responder that goes on from a stored ledger. The model may have changed since, if its
/// outcomes have not.
///
/// A damaged or foreign ledger is an error, never a fresh start. Such errors leave `memory` wiped, and a
/// responder that was in it stale.
///
/// Ownership: as `nashveil_responder_new`; copies `ledger`, which may have any alignment.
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
    let memory = ptr::slice_from_raw_parts_mut(memory, memory_words);
    let ledger = Some(ptr::slice_from_raw_parts(ledger, length));
    // SAFETY: passed on.
    unsafe { start(responder, model, config, store, ledger, memory, detail) }
}

/// Answers a query. Behind a veil that takes one pass over the components, and the same instructions
/// whichever way the secrets fall. The rest of this is about a ledger.
///
/// It answers truthfully, or stops. A stop is a reply, not an error. A query that the ledger
/// already covers gets its answer for free, also after a stop; after a stop, every other query gets a
/// stop. If `cover` is set, `random` must be fresh, uniform and secret for each call; if not, pass 0.
///
/// After STORE there is no reply: send nothing, and do not pass it off as a stop. The decision is kept,
/// and the next call tries again to store it before it says anything.
///
/// Ownership: `reply->words` points into the responder's memory, until the next call on the responder.
/// Errors: RANGE, STORE; STANCE if it answers only offers.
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
    call!(|| {
        let (mut answerer, reply) = (handle::enter(responder)?, Out::new(reply)?);
        let (responder, store) = answerer.parts();
        let query = argument::read(query)?.to_core(responder.model())?;
        let given = responder.ask(query, random, store).map_err(ask_error)?;
        reply.set(nashveil_reply::of(given)?);
        Ok(())
    })
}

/// Gives the `NASHVEIL_STANCE_*` for `nashveil_mediator_meet`. It is public.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_stance(
    responder: *const nashveil_responder,
    stance: *mut u32,
) -> nashveil_result {
    call!(|| {
        let number = stance_number(handle::get(responder)?.responder.stance())?;
        argument::write(stance, number)
    })
}

/// Sets `*accepted` to 1 if the veil, or else the answers given so far and what is known, prove that the
/// plan is proper and that this vehicle gains nothing by leaving it; else to 0. A vehicle that concedes
/// also accepts a plan marked as its concession, if no deviation is surely better. The verdict leaks
/// nothing, so it is the one to tell the mediator. `scratch` takes `NASHVEIL_SCRATCH_WORDS`.
///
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
    call!(|| {
        let (mut answerer, accepted) = (handle::enter(responder)?, Out::new(accepted)?);
        let (plan, watchdog) = (plan::get(plan)?, model::watchdog(responder));
        let in_use = [answerer.span(), Span::of(plan.bytes())];
        let scratch = plan::scratch(plan.model(), scratch, scratch_words, &in_use)?;
        let scratch = scratch.zeroed(watchdog);
        let (responder, store) = answerer.parts();
        let verdict = responder.accepts(&plan, scratch, store);
        accepted.set(verdict.map_err(ask_error)?.into());
        Ok(())
    })
}

/// Stores the ledger now, if there is one. Call it once after `nashveil_responder_new`, so that from then
/// on a missing ledger is known to be a fault. The other calls save by themselves.
///
/// Errors: STORE. Cost: linear in the ledger, and one save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_save(
    responder: *mut nashveil_responder,
) -> nashveil_result {
    call!(|| {
        let mut answerer = handle::enter(responder)?;
        let (responder, store) = answerer.parts();
        responder.save(store).map_err(|_| NASHVEIL_ERROR_STORE)
    })
}

/// Overwrites the responder and its memory with zeros, in a way that the compiler keeps. It works also
/// after the model has changed. The stored ledger, the configuration and a veil are the caller's to wipe.
///
/// Ownership: gives back `memory` and `model`.
/// Errors: STALE only if the memory has since been given to something else; it is then left alone.
/// Cost: linear in the memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_wipe(
    responder: *mut nashveil_responder,
) -> nashveil_result {
    call!(|| {
        let (answerer, has_model) = handle::enter_to_wipe(responder)?;
        wipe(answerer, has_model);
        Ok(())
    })
}

fn wipe(answerer: Entered<nashveil_responder>, has_model: bool) {
    let mut left = answerer.memory;
    if has_model {
        // SAFETY: the original is overwritten below, and never used again.
        let responder = unsafe { ptr::read(&answerer.responder) };
        // The core feeds the model's watchdog as it wipes, and leaves only the stamp.
        responder.wipe();
        left = ptr::slice_from_raw_parts_mut(left.cast(), NASHVEIL_STAMP_WORDS);
    }
    // SAFETY: the stamp showed that the memory is still this handle's, whose responder is done with it.
    unsafe { (*left).zeroize() };
    answerer.wipe();
}
