//! One model, many missions.

use crate::argument;
use crate::detail::nashveil_detail;
use crate::handle::{self, Basis, Tenancy};
use crate::model::{self, Opened, nashveil_model};
use crate::result::*;
use crate::room::{Room, Span};
use nashveil_core::State;

/// Starts `mission` as `model` from the node `start`, without the moves into the `closed` states. The
/// atlas has each state's start node. `memory` takes `NASHVEIL_MISSION_WORDS`.
///
/// Give the mission in place of the model to a mediator, and to `nashveil_plan_open`, which then refuses a
/// plan for any other mission. Responders stay on `model`, so that a ledger holds from one mission to the
/// next. Starting another mission in the handle makes everything that was made from it stale.
///
/// Ownership: keeps `model` and `memory`; copies `closed`.
/// Threads: exclusive, also of every handle made from `mission`; `model` is shared.
/// Errors: RANGE, SHORT, OVERLAP. Cost: constant if nothing is closed, and else linear in the model.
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
    call!(detail, |detail| {
        let (starting, whole) = (handle::start(mission)?, handle::get(model)?);
        let start = model::node_in(&whole.model, start)?;
        let closed: &[State] = argument::array(closed.cast(), closed_count)?;
        let inputs = [Span::of(whole.model.bytes()), Span::of(closed)];
        let room = Room::new(memory, memory_words, &inputs)?;
        let needed = whole.model.mission_words(closed.len());
        let (tenancy, words) = Tenancy::claim(room, needed, &whole.hook, detail)?;
        let started = whole.model.mission(start, closed, words);
        let started = started.map_err(|_| NASHVEIL_ERROR_INTERNAL)?;
        // What was made from an earlier mission in the same place must see another mark.
        let terms = (started.closed().map(|state| state.0)).chain([start.0]);
        let anchor = tenancy.sign_with(mission, started.fingerprint(), terms);
        let opened = Opened {
            hook: whole.hook,
            model: started,
        };
        starting.finish(opened, anchor, Basis::of(model));
        Ok(())
    })
}
