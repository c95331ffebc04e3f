//! The veil, and the responder behind it.

use crate::preference::{nashveil_responder_config, read_config};
use crate::prelude::*;
use crate::responder::{Answerer, nashveil_responder, setup_error};
use crate::store::nashveil_store;
use core::{ptr, slice};
use nashveil_core::responder::SetupError;
use nashveil_core::veil::Rank;
use nashveil_core::{Model, Player, Responder, Veil};

/// Above all other outcomes.
pub const NASHVEIL_RANK_FIRST: u32 = 1;
/// Below all other outcomes.
pub const NASHVEIL_RANK_LAST: u32 = 2;

/// A ranking with its secrets taken out: it is the same whichever way they fall. It shows the rest of the
/// ranking, and so is private. It comes from `nashveil compile` or `nashveil_veil_build`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_veil {
    /// Which player this vehicle is: 0 or 1.
    pub player: u32,
    /// 1 if its owner lets it concede when no equilibrium is left; else 0.
    pub concedes: u32,
    /// "May be better" and "surely better", with a version and a checksum.
    pub words: *const u32,
    /// How many words there are.
    pub word_count: usize,
}

/// A `nashveil_veil` that has been checked against a model.
pub(crate) struct Veiling {
    pub player: Player,
    pub concedes: bool,
    pub veil: Veil<'static>,
}

impl Veiling {
    pub unsafe fn read(
        veil: *const nashveil_veil,
        model: &Model<'_>,
        detail: &mut nashveil_detail,
    ) -> Checked<Self> {
        // SAFETY: passed on.
        let given = unsafe { argument::read(veil) }?;
        // SAFETY: as above.
        let words = unsafe { argument::array(given.words, given.word_count) }?;
        Ok(Veiling {
            player: argument::player(given.player)?,
            concedes: argument::flag(given.concedes)?,
            veil: Veil::open(model, words).map_err(|error| match error {
                SetupError::Veil(error) => detail.format(error),
                _ => NASHVEIL_ERROR_VEIL_OUTCOMES,
            })?,
        })
    }
}

/// Makes a veil on board, from the `player`, `prefers`, `secrets` and `known` of `config`. It does not
/// concede until you set `concedes`. `memory` takes `NASHVEIL_VEIL_WORDS`, and `scratch` takes
/// `NASHVEIL_VEIL_SCRATCH_WORDS` and is left wiped. The errors after STRUCT_SIZE spoil `memory`.
///
/// Do not build a new veil for each job from a ranking that changes: how an outcome moves past a hidden pair
/// can show the order of that pair. Use `nashveil_veil_put`.
///
/// Ownership: `veil->words` points at `memory`; keeps nothing of `config`.
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE; PREFERENCE_CYCLE, CONTRADICTS_KNOWN, SETTLED_SECRET,
/// KNOWN_TELLS_TWINS.
/// Cost: about outcomes^3 / 32, during which the watchdog is not fed. Unlike that of any answer, this time
/// depends on the ranking.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_veil_build(
    model: *const nashveil_model,
    config: *const nashveil_responder_config,
    memory: *mut u32,
    memory_words: usize,
    scratch: *mut u32,
    scratch_words: usize,
    veil: *mut nashveil_veil,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (model, watchdog) = (model::get(model)?, model::watchdog(model));
        let (config, veil) = (read_config(config, model, detail)?, Out::new(veil)?);
        let (bytes, outcomes) = (Span::of(model.bytes()), model.outcome_count());
        let memory = Room::new(memory, memory_words, &[bytes])?;
        let scratch = Room::new(scratch, scratch_words, &[bytes, memory.span()])?;
        let memory = memory.front(Veil::memory_words(outcomes), NASHVEIL_INPUT_MEMORY, detail)?;
        let needed = Veil::scratch_words(outcomes);
        let scratch = scratch.front(needed, NASHVEIL_INPUT_SCRATCH, detail)?;
        let (memory, scratch) = (memory.zeroed(watchdog), scratch.zeroed(watchdog));
        let built = Veil::new(model, &config, memory, scratch);
        let words = built.map_err(|error| setup_error(error, detail))?.words();
        veil.set(nashveil_veil {
            player: config.player.index() as u32,
            concedes: 0,
            words: words.as_ptr(),
            word_count: words.len(),
        });
        Ok(())
    })
}

/// Makes `*changed` a copy of `veil` with `outcome` put first or last, for a job. `rank` is a
/// `NASHVEIL_RANK_*`. The copy depends on `veil` alone, so it gives no secret away, however many changes
/// are made. `memory` takes `NASHVEIL_VEIL_WORDS`. It may be `veil->words` itself, for a further change.
///
/// Ownership: `changed->words` points at `memory`. `changed` may be `veil`.
/// Errors: RANGE, SHORT, OVERLAP; MAGIC, VERSION, LENGTH, CHECKSUM, CONTENT, VEIL_OUTCOMES.
/// Cost: linear in the veil.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_veil_put(
    model: *const nashveil_model,
    veil: *const nashveil_veil,
    outcome: u32,
    rank: u32,
    memory: *mut u32,
    memory_words: usize,
    changed: *mut nashveil_veil,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (model, watchdog) = (model::get(model)?, model::watchdog(model));
        let (outcome, given) = (argument::outcome(model, outcome)?, argument::read(veil)?);
        let rank = match rank {
            NASHVEIL_RANK_FIRST => Rank::First,
            NASHVEIL_RANK_LAST => Rank::Last,
            _ => return Err(NASHVEIL_ERROR_RANGE),
        };
        let source = Veiling::read(veil, model, detail)?.veil.words();
        let changed = Out::new(changed)?;
        let room = Room::new(memory, memory_words, &[Span::of(model.bytes())])?;
        let room = room.front(source.len(), NASHVEIL_INPUT_MEMORY, detail)?;
        let words = match ptr::eq(source.as_ptr(), memory) {
            true => slice::from_raw_parts_mut(memory, room.len()),
            false => {
                room.span().apart_from(&[Span::of(source)])?;
                let copy = room.zeroed(watchdog);
                argument::copy(source, copy)?;
                copy
            }
        };
        let put = Veil::put(model, words, outcome, rank).map_err(internal)?;
        let words = put.words().as_ptr();
        changed.set(nashveil_veil { words, ..given });
        Ok(())
    })
}

/// Starts a responder behind a veil. It answers questions and offers. It has no ledger and no store, needs
/// no randomness and never stops. Start it anew whenever you like, and always after the veil has changed.
/// `memory` takes `NASHVEIL_VEILED_WORDS`.
///
/// Ownership: keeps `model`, `memory` and the veil's words.
/// Errors: RANGE, SHORT, OVERLAP, OTHER_MISSION; MAGIC, VERSION, LENGTH, CHECKSUM, CONTENT, VEIL_OUTCOMES.
/// Cost: linear in the veil.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_veiled(
    responder: *mut nashveil_responder,
    model: *const nashveil_model,
    veil: *const nashveil_veil,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    let memory = ptr::slice_from_raw_parts_mut(memory, memory_words);
    // SAFETY: passed on.
    unsafe { start(responder, model, veil, false, memory, detail) }
}

/// As `nashveil_responder_veiled`, for a vehicle that refuses every question and answers only offers. That
/// shows far less of the rest of its ranking. `memory` takes `NASHVEIL_STAMP_WORDS`.
///
/// Ownership: keeps `model`, `memory` and the veil's words. Errors: those of `nashveil_responder_veiled`.
/// Cost: linear in the veil.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_for_offers(
    responder: *mut nashveil_responder,
    model: *const nashveil_model,
    veil: *const nashveil_veil,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    let memory = ptr::slice_from_raw_parts_mut(memory, memory_words);
    // SAFETY: passed on.
    unsafe { start(responder, model, veil, true, memory, detail) }
}

/// Either call that starts a veiled responder. It is inlined, so that firmware links only the kind that it uses.
#[inline(always)]
unsafe fn start(
    responder: *mut nashveil_responder,
    model: *const nashveil_model,
    veil: *const nashveil_veil,
    only_offers: bool,
    memory: *mut [u32],
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (starting, opened) = (handle::start(responder)?, model::whole(model)?);
        let given = Veiling::read(veil, opened, detail)?;
        let inputs = [Span::of(opened.bytes()), Span::of(given.veil.words())];
        let room = Room::new(memory.cast(), memory.len(), &inputs)?;
        let needed = match only_offers {
            true => 0,
            false => Responder::veiled_words(opened),
        };
        let (tenancy, words) = Tenancy::claim(room, needed, model::watchdog(model), detail)?;
        let started = match only_offers {
            true => Responder::for_offers(opened, given.player, given.veil, given.concedes),
            false => Responder::veiled(opened, given.player, given.veil, given.concedes, words),
        };
        let answerer = Answerer {
            responder: started.map_err(internal)?,
            // A veiled responder has no ledger, and so never saves.
            store: nashveil_store::default(),
            memory: ptr::slice_from_raw_parts_mut(memory.cast(), NASHVEIL_STAMP_WORDS + needed),
        };
        starting.finish(answerer, tenancy.sign(responder), Basis::of(model));
        Ok(())
    })
}
