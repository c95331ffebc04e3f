//! One model, many missions.

use crate::model::Opened;
use crate::prelude::*;
use core::ptr;
use nashveil_core::{Outcome, State};

/// Starts `mission` as `model` from the node `start`, without the moves into the `closed` states. The
/// atlas has each state's start node. If any outcomes are `named`, only those count as done: both owners
/// rank every other outcome below them, and no plan ends in one. `memory` takes `NASHVEIL_MISSION_WORDS`,
/// and `NASHVEIL_SET_WORDS(outcomes)` more if any is named.
///
/// Give the mission in place of the model to a mediator, and to `nashveil_plan_open`, which then refuses a
/// plan for any other mission. Responders stay on `model`, so that a ledger holds from one mission to the
/// next. Starting another mission in the handle makes everything that was made from it stale.
///
/// Ownership: keeps `model` and `memory`; copies `closed` and `named`.
/// Threads: exclusive, also of every handle made from `mission`.
/// Errors: RANGE, SHORT, OVERLAP. Cost: linear in `named`, and in the model if anything is closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_mission_to(
    mission: *mut nashveil_model,
    model: *const nashveil_model,
    start: u32,
    closed: *const u32,
    closed_count: usize,
    named: *const u16,
    named_count: usize,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let starting = handle::start(mission)?;
        let Opened { hook, model: whole } = handle::get(model)?;
        let start = model::node_in(whole, start)?;
        let closed: &[State] = argument::array(closed.cast(), closed_count)?;
        let named: &[Outcome] = argument::array(named.cast(), named_count)?;
        if let Some(index) = argument::stray_outcome(whole, named) {
            return Err(detail.range(NASHVEIL_INPUT_NAMED, index));
        }
        let inputs = [Span::of(whole.bytes()), Span::of(closed), Span::of(named)];
        let room = Room::new(memory, memory_words, &inputs)?;
        let set = match named {
            [] => 0,
            _ => whole.named_words(),
        };
        let needed = whole.mission_words(closed.len()).saturating_add(set);
        let (tenancy, words) = Tenancy::claim(room, needed, hook, detail)?;
        let started = whole.mission_to(start, closed, named, words);
        let started = started.map_err(internal)?;
        // What was made from an earlier mission in the same place must see another mark.
        let named = started.named().map_or(&[][..], |it| it.words());
        let terms = (started.closed().map(|state| state.0)).chain([start.0]);
        let terms = terms.chain(named.iter().copied());
        let anchor = tenancy.sign_with(mission, started.fingerprint(), terms);
        let opened = Opened {
            hook: *hook,
            model: started,
        };
        starting.finish(opened, anchor, Basis::of(model));
        Ok(())
    })
}

/// The older call. It is `nashveil_model_mission_to` with no outcome named, in every respect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_model_mission(
    mission: *mut nashveil_model,
    model: *const nashveil_model,
    start: u32,
    closed: *const u32,
    closed_count: usize,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    // SAFETY: passed on.
    unsafe {
        nashveil_model_mission_to(
            mission,
            model,
            start,
            closed,
            closed_count,
            ptr::null(),
            0,
            memory,
            memory_words,
            detail,
        )
    }
}
