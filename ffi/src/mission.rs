//! One model, many missions.

use crate::argument;
use crate::detail::{NASHVEIL_INPUT_NAMED, nashveil_detail};
use crate::handle::{self, Basis, Tenancy};
use crate::model::{self, Opened, nashveil_model};
use crate::result::*;
use crate::room::{Room, Span};
use core::ptr;
use nashveil_core::{Outcome, State};

/// The older call, for `nashveil_model_mission_to` with no outcome named.
///
/// Starts `mission` as `model` from the node `start`, without the moves into the `closed` states. The
/// atlas has each state's start node. `memory` takes `NASHVEIL_MISSION_WORDS`.
///
/// Give the mission in place of the model to a mediator, and to `nashveil_plan_open`, which then refuses a
/// plan for any other mission. Responders stay on `model`, so that a ledger holds from one mission to the
/// next. Starting another mission in the handle makes everything that was made from it stale.
///
/// Ownership: keeps `model` and `memory`; copies `closed`.
/// Threads: exclusive, also of every handle made from `mission`. Errors: RANGE, SHORT, OVERLAP.
/// Cost: constant if nothing is closed, and else linear in the model.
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
    let (words, named) = (memory_words, ptr::null());
    // SAFETY: passed on.
    unsafe {
        nashveil_model_mission_to(
            mission,
            model,
            start,
            closed,
            closed_count,
            named,
            0,
            memory,
            words,
            detail,
        )
    }
}

/// As `nashveil_model_mission`, for a job in which only the `named` outcomes count as done. Both owners then
/// rank every other outcome below those, and no plan ends in one. If any is named, `memory` takes
/// `NASHVEIL_SET_WORDS(outcomes)` more.
///
/// Ownership: also copies `named`. Threads: as `nashveil_model_mission`. Errors: RANGE, SHORT, OVERLAP.
/// Cost: linear in `named`, and in the model if anything is closed.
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
        let (starting, whole) = (handle::start(mission)?, handle::get(model)?);
        let start = model::node_in(&whole.model, start)?;
        let closed: &[State] = argument::array(closed.cast(), closed_count)?;
        let named: &[Outcome] = argument::array(named.cast(), named_count)?;
        if let Some(index) = (named.iter()).position(|it| it.index() >= whole.model.outcome_count())
        {
            return Err(detail.range(NASHVEIL_INPUT_NAMED, index));
        }
        let inputs = [
            Span::of(whole.model.bytes()),
            Span::of(closed),
            Span::of(named),
        ];
        let room = Room::new(memory, memory_words, &inputs)?;
        let set = match named {
            [] => 0,
            _ => whole.model.named_words(),
        };
        let needed = whole.model.mission_words(closed.len()).saturating_add(set);
        let (tenancy, words) = Tenancy::claim(room, needed, &whole.hook, detail)?;
        let started = whole.model.mission_to(start, closed, named, words);
        let started = started.map_err(internal)?;
        // What was made from an earlier mission in the same place must see another mark.
        let named = started.named().map_or(&[][..], |it| it.words());
        let terms = (started.closed().map(|state| state.0)).chain([start.0]);
        let terms = terms.chain(named.iter().copied());
        let anchor = tenancy.sign_with(mission, started.fingerprint(), terms);
        let opened = Opened {
            hook: whole.hook,
            model: started,
        };
        starting.finish(opened, anchor, Basis::of(model));
        Ok(())
    })
}
