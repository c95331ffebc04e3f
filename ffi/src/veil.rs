//! The veil, and the responder behind it.

use crate::argument::{self, Out};
use crate::detail::*;
use crate::handle::{self, Basis, NASHVEIL_STAMP_WORDS, Tenancy};
use crate::model::{self, nashveil_model};
use crate::preference::{nashveil_responder_config, read_config};
use crate::responder::{Answerer, nashveil_responder, setup_error};
use crate::result::*;
use crate::room::{Room, Span};
use crate::store::nashveil_store;
use core::ptr;
use nashveil_core::responder::SetupError;
use nashveil_core::{Model, Player, Responder, Veil};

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

/// The same, checked against a model.
pub(crate) struct Veiling {
    pub player: Player,
    pub concedes: bool,
    pub veil: Veil<'static>,
}

impl Veiling {
    /// # Safety
    /// As for [`argument::read`], also of the words.
    pub unsafe fn read(
        veil: *const nashveil_veil,
        model: &Model<'_>,
        detail: &mut nashveil_detail,
    ) -> Checked<Self> {
        // SAFETY: passed on.
        let (given, words) = unsafe {
            let given = argument::read(veil)?;
            (given, argument::array(given.words, given.word_count)?)
        };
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
/// Ownership: `veil->words` points at `memory`; keeps nothing of `config`. Threads: shared.
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE; PREFERENCE_CYCLE, CONTRADICTS_KNOWN, SETTLED_SECRET,
/// KNOWN_TELLS_TWINS.
/// Cost: about outcomes^3 / 32, during which the watchdog is not fed. Unlike that of any answer, this
/// time depends on the ranking.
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
        let scratch = scratch.front(
            Veil::scratch_words(outcomes),
            NASHVEIL_INPUT_SCRATCH,
            detail,
        )?;
        let built = Veil::new(
            model,
            &config,
            memory.zeroed(watchdog),
            scratch.zeroed(watchdog),
        );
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

/// Starts a responder behind a veil. It has no ledger and no store, needs no randomness and never stops.
/// Start it anew whenever you like, and always after the veil has changed. `memory` takes
/// `NASHVEIL_VEILED_WORDS`.
///
/// Ownership: keeps `model`, `memory` and the veil's words. Threads: exclusive; `model` is shared.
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
    call!(detail, |detail| {
        let (starting, opened) = (handle::start(responder)?, model::whole(model)?);
        let Veiling {
            player,
            concedes,
            veil,
        } = Veiling::read(veil, opened, detail)?;
        let inputs = [Span::of(opened.bytes()), Span::of(veil.words())];
        let room = Room::new(memory, memory_words, &inputs)?;
        let needed = Responder::veiled_words(opened);
        let (tenancy, words) = Tenancy::claim(room, needed, model::watchdog(model), detail)?;
        let started = Responder::veiled(opened, player, veil, concedes, words);
        let answerer = Answerer {
            responder: started.map_err(|_| NASHVEIL_ERROR_INTERNAL)?,
            store: nashveil_store::NONE,
            memory: ptr::slice_from_raw_parts_mut(memory, NASHVEIL_STAMP_WORDS + needed),
        };
        starting.finish(answerer, tenancy.sign(responder), Basis::of(model));
        Ok(())
    })
}
