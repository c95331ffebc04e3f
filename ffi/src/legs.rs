//! A plan as legs, and driving those.

use crate::atlas::{self, NASHVEIL_NONE, nashveil_atlas};
use crate::executor::{move_error, nashveil_action};
use crate::plan::{self, nashveil_plan};
use crate::prelude::*;
use nashveil_core::plan::{Action, LegExecutor, Progress, Then};
use nashveil_core::{Plan, State};

/// The holder drives the next leg too.
pub const NASHVEIL_THEN_GO_ON: u32 = 1;
/// The holder hands over.
pub const NASHVEIL_THEN_HAND_OVER: u32 = 2;
/// The holder ends the game. This is the last leg.
pub const NASHVEIL_THEN_END: u32 = 3;

/// A stretch of a plan that one vehicle drives as it likes, inside one zone.
#[repr(C)]
pub struct nashveil_leg {
    /// The player that has the parcel.
    pub holder: u32,
    /// The state where it begins.
    pub from: u32,
    /// The inside of the zone that it passes through, or `NASHVEIL_NONE` for a single move.
    pub via: u32,
    /// The state where it ends; `from` again for a holder that hands over or ends where it stands.
    pub to: u32,
    /// A `NASHVEIL_THEN_*`.
    pub then: u32,
}

/// Describes the plan's leg with this index, from 0. `atlas` may be null.
///
/// Errors: RANGE. Cost: linear in the path.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_plan_leg(
    plan: *const nashveil_plan,
    atlas: *const nashveil_atlas,
    index: u32,
    found: *mut nashveil_leg,
) -> nashveil_result {
    call!(|| {
        let (plan, found) = (plan::get(plan)?, Out::new(found)?);
        let leg = plan.legs(atlas::read(atlas)?).nth(index as usize);
        let leg = leg.ok_or(NASHVEIL_ERROR_RANGE)?;
        found.set(nashveil_leg {
            holder: leg.holder.index() as u32,
            from: leg.from.0,
            via: leg.via.map_or(NASHVEIL_NONE, |via| via.0),
            to: leg.to.0,
            then: match leg.then {
                Then::GoOn => NASHVEIL_THEN_GO_ON,
                Then::HandOver => NASHVEIL_THEN_HAND_OVER,
                Then::End => NASHVEIL_THEN_END,
                _ => return Err(NASHVEIL_ERROR_INTERNAL),
            },
        });
        Ok(())
    })
}

/// A handle: an executor for a vehicle that reports stops, and not every move. A detour inside the zone,
/// a repeated report or a skipped one is no deviation.
#[repr(C)]
pub struct nashveil_legs {
    private_alignment: u64,
    private_words: [usize; 32],
}

pub(crate) struct Driver {
    executor: LegExecutor<'static>,
    plan: Plan<'static>,
}

impl Handle for nashveil_legs {
    type Value = Driver;
    const KIND: Kind = Kind::Legs;
}

/// Where a `nashveil_legs` stands, to store with the plan. It holds nothing private, and has no checksum.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_progress {
    /// Their meaning is the library's own.
    pub words: [u32; 4],
}

/// Starts `player`'s executor at `progress`, or at the beginning of the plan if that is null. `atlas` may
/// be null.
///
/// Ownership: keeps the plan's bytes, its model and the atlas's arrays.
/// Errors: RANGE, also if `progress` cannot be of this plan. Cost: linear in the first leg.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_legs_new(
    legs: *mut nashveil_legs,
    plan: *const nashveil_plan,
    player: u32,
    atlas: *const nashveil_atlas,
    progress: *const nashveil_progress,
) -> nashveil_result {
    call!(|| {
        let (starting, opened) = (handle::start(legs)?, plan::get(plan)?);
        let (player, atlas) = (argument::player(player)?, atlas::read(atlas)?);
        let executor = if progress.is_null() {
            LegExecutor::new(opened, player, atlas)
        } else {
            let progress = Progress(argument::read(progress)?.words);
            LegExecutor::resume(opened, player, atlas, progress).ok_or(NASHVEIL_ERROR_RANGE)?
        };
        let driver = Driver {
            executor,
            plan: opened,
        };
        starting.finish(driver, Anchor::checksum_of(opened.bytes()), Basis::of(plan));
        Ok(())
    })
}

/// Says what this vehicle should do now, and what to store. A move's `target` is its next stop, or a
/// handover if that state is the other vehicle's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_legs_action(
    legs: *const nashveil_legs,
    action: *mut nashveil_action,
    progress: *mut nashveil_progress,
) -> nashveil_result {
    call!(|| {
        let Driver { executor, plan } = handle::get(legs)?;
        let (action, progress) = (Out::new(action)?, Out::new(progress)?);
        let (node, deviator) = (executor.node(), executor.deviator());
        let next = nashveil_action::of(executor.action(), deviator, plan.model(), node)?;
        action.set(next);
        let Progress(words) = executor.progress();
        progress.set(nashveil_progress { words });
        Ok(())
    })
}

/// Takes note that the play has come to `state`. Report both vehicles' stops, and always the one at which
/// the game is ended. `scratch` takes `NASHVEIL_SCRATCH_WORDS`.
///
/// Errors: SHORT, OVERLAP, NO_SUCH_MOVE; ORDER once the game is over. Cost: linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_legs_observe(
    legs: *mut nashveil_legs,
    state: u32,
    scratch: *mut u32,
    scratch_words: usize,
) -> nashveil_result {
    call!(|| {
        let (mut driver, watchdog) = (handle::enter(legs)?, model::watchdog(legs));
        let Driver { executor, plan } = &mut *driver;
        let in_use = [Span::of(plan.bytes())];
        let scratch = plan::scratch(plan.model(), scratch, scratch_words, &in_use)?;
        let scratch = scratch.zeroed(watchdog);
        executor.observe(State(state), scratch).map_err(move_error)
    })
}

/// Takes note that the holder ended the game, at the state last reported.
///
/// Errors: ORDER once the game is over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_legs_observe_end(legs: *mut nashveil_legs) -> nashveil_result {
    call!(|| {
        let executor = &mut handle::enter(legs)?.executor;
        let is_over = matches!(executor.action(), Action::Finished(_));
        require(!is_over, NASHVEIL_ERROR_ORDER)?;
        executor.observe_end();
        Ok(())
    })
}
