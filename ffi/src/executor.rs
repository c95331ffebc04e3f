//! Driving a plan, one observed move at a time.

use crate::model::nashveil_node;
use crate::plan::{self, nashveil_plan};
use crate::prelude::*;
use nashveil_core::plan::{Action, MoveError};
use nashveil_core::{Executor, Model, Node, Player, State};

/// Move to `target`, then report it with `nashveil_executor_observe`.
pub const NASHVEIL_ACTION_MOVE: u32 = 1;
/// End the game, then report it with `nashveil_executor_observe_end`.
pub const NASHVEIL_ACTION_END: u32 = 2;
/// It is the other vehicle's turn.
pub const NASHVEIL_ACTION_WAIT: u32 = 3;
/// The game is over, with the outcome `at.outcome`.
pub const NASHVEIL_ACTION_FINISHED: u32 = 4;

/// In place of a player: neither.
pub const NASHVEIL_NOBODY: u32 = 2;

/// A handle: one vehicle's strategy. It follows the path, and punishes the other vehicle if that leaves it.
#[repr(C)]
pub struct nashveil_executor {
    private_alignment: u64,
    private_words: [usize; 20],
}

impl Handle for nashveil_executor {
    type Value = Executor<'static>;
    const KIND: Kind = Kind::Executor;
}

/// What a vehicle should do now, and where the play stands.
#[repr(C)]
pub struct nashveil_action {
    /// A `NASHVEIL_ACTION_*`.
    pub kind: u32,
    /// With `NASHVEIL_ACTION_MOVE`, the state to move to; else 0.
    pub target: u32,
    /// The player that left the path first, or `NASHVEIL_NOBODY`.
    pub deviator: u32,
    /// Where the play is.
    pub at: nashveil_node,
}

impl nashveil_action {
    pub(crate) fn of(
        action: Action,
        deviator: Option<Player>,
        model: &Model<'_>,
        node: Node,
    ) -> Checked<Self> {
        let (kind, target) = match action {
            Action::Move(state) => (NASHVEIL_ACTION_MOVE, state.0),
            Action::End => (NASHVEIL_ACTION_END, 0),
            Action::Wait => (NASHVEIL_ACTION_WAIT, 0),
            Action::Finished(_) => (NASHVEIL_ACTION_FINISHED, 0),
            _ => return Err(NASHVEIL_ERROR_INTERNAL),
        };
        Ok(nashveil_action {
            kind,
            target,
            deviator: deviator.map_or(NASHVEIL_NOBODY, |player| player.index() as u32),
            at: nashveil_node::of(model, node),
        })
    }
}

pub(crate) fn move_error(error: MoveError) -> nashveil_result {
    match error {
        MoveError::NoSuchMove => NASHVEIL_ERROR_NO_SUCH_MOVE,
        MoveError::Finished => NASHVEIL_ERROR_ORDER,
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// Starts `player`'s executor at the beginning of a plan.
///
/// Ownership: keeps the plan's bytes and its model, but not the `plan` handle. Errors: RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_executor_new(
    executor: *mut nashveil_executor,
    plan: *const nashveil_plan,
    player: u32,
) -> nashveil_result {
    call!(|| {
        let (starting, opened) = (handle::start(executor)?, plan::get(plan)?);
        let started = Executor::new(opened, argument::player(player)?);
        let anchor = Anchor::checksum_of(opened.bytes());
        starting.finish(started, anchor, Basis::of(plan));
        Ok(())
    })
}

/// Says what this vehicle should do now. That changes only when a move is observed. A vehicle that has
/// itself left the path is told to end the game at its next turn.
///
/// Cost: constant on the path; logarithmic in the plan while it punishes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_executor_action(
    executor: *const nashveil_executor,
    action: *mut nashveil_action,
) -> nashveil_result {
    call!(|| {
        let (driver, action) = (handle::get(executor)?, Out::new(action)?);
        let model = model::get(Basis::of(executor).model())?;
        let next = nashveil_action::of(driver.action(), driver.deviator(), model, driver.node())?;
        action.set(next);
        Ok(())
    })
}

/// Takes note that whoever had the turn moved to `state`. Report every move, the vehicle's own too.
///
/// Errors: NO_SUCH_MOVE; ORDER once the game is over. Cost: linear in the moves from the current node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_executor_observe(
    executor: *mut nashveil_executor,
    state: u32,
) -> nashveil_result {
    call!(|| {
        let mut driver = handle::enter(executor)?;
        driver.observe(State(state)).map_err(move_error)
    })
}

/// Takes note that whoever had the turn ended the game.
///
/// Errors: ORDER once the game is over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_executor_observe_end(
    executor: *mut nashveil_executor,
) -> nashveil_result {
    call!(|| handle::enter(executor)?.observe_end().map_err(move_error))
}
