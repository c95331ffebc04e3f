//! Opening a plan, and reading it.

use crate::model::nashveil_node;
use crate::prelude::*;
use nashveil_core::plan::PlanError;
use nashveil_core::{Model, Plan, Player};

/// A handle: a path for both vehicles to follow, and how each plays if the other leaves it.
#[repr(C)]
pub struct nashveil_plan {
    private_alignment: u64,
    private_words: [usize; 16],
}

impl Handle for nashveil_plan {
    type Value = Plan<'static>;
    const KIND: Kind = Kind::Plan;
}

/// A plan at a glance.
#[repr(C)]
pub struct nashveil_plan_info {
    /// The plan's bytes, to store or send.
    pub bytes: *const u8,
    /// How many bytes there are.
    pub length: usize,
    /// How the job ends if both vehicles keep to the plan.
    pub outcome: u32,
    /// How many nodes the path has, from the start to where the game is ended; at least 1.
    pub path_length: u32,
}

/// The plan in a live handle. It is a copy, so a callback that opens the handle anew does no harm.
pub(crate) unsafe fn get(plan: *const nashveil_plan) -> Checked<Plan<'static>> {
    // SAFETY: passed on.
    unsafe { handle::get(plan) }.copied()
}

/// The scratch with which a plan or an offer for `model` is checked. It must not overlap that, or `in_use`.
pub(crate) unsafe fn scratch(
    model: &Model<'_>,
    scratch: *mut u32,
    words: usize,
    in_use: &[Span],
) -> Checked<Room<u32>> {
    // SAFETY: passed on.
    let room = unsafe { Room::new(scratch, words, in_use) }?;
    room.span().apart_from(&[Span::of(model.bytes())])?;
    room.at_least(Plan::check_words(model))
}

pub(crate) fn plan_error(error: PlanError, detail: &mut nashveil_detail) -> nashveil_result {
    match error {
        PlanError::Format(error) => detail.format(error),
        PlanError::Model { expected, found } => {
            detail.mismatch(NASHVEIL_ERROR_OTHER_MODEL, expected, found)
        }
        PlanError::Closed | PlanError::Named | PlanError::Unnamed => NASHVEIL_ERROR_OTHER_MISSION,
        PlanError::Path(index) => {
            detail.entry(NASHVEIL_ERROR_PLAN_PATH, NASHVEIL_INPUT_NONE, index)
        }
        PlanError::Punishment { punisher, index } => {
            detail.found = punisher.index() as u64;
            detail.entry(NASHVEIL_ERROR_PLAN_PUNISHMENT, NASHVEIL_INPUT_NONE, index)
        }
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// Checks that `bytes` are a plan for just this model or mission, whose moves all exist, and starts `plan`
/// on them. Whether it is an equilibrium is for `nashveil_responder_accepts` to say.
///
/// Ownership: keeps `model`, and `bytes`, which may have any alignment.
/// Errors: MAGIC, VERSION, LENGTH, CHECKSUM, CONTENT, OTHER_MODEL, PLAN_PUNISHMENT; PLAN_PATH, also for
/// another start; OTHER_MISSION for other closed states or named outcomes.
/// Cost: linear in `length` and in the moves of the nodes that it names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_plan_open(
    plan: *mut nashveil_plan,
    model: *const nashveil_model,
    bytes: *const u8,
    length: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (starting, bytes) = (handle::start(plan)?, argument::array(bytes, length)?);
        let plan =
            Plan::open(model::get(model)?, bytes).map_err(|error| plan_error(error, detail))?;
        starting.finish(plan, Anchor::checksum_of(bytes), Basis::of(model));
        Ok(())
    })
}

/// Describes a plan.
///
/// Ownership: `info->bytes` points at the bytes that the plan was opened on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_plan_describe(
    plan: *const nashveil_plan,
    info: *mut nashveil_plan_info,
) -> nashveil_result {
    call!(|| {
        let plan = get(plan)?;
        Out::new(info)?.set(nashveil_plan_info {
            bytes: plan.bytes().as_ptr(),
            length: plan.bytes().len(),
            outcome: plan.outcome().0.into(),
            path_length: plan.path().len() as u32,
        });
        Ok(())
    })
}

/// Sets bit `k` of `*players` if player `k` conceded. Unless all are 0, the plan need not be an
/// equilibrium: such a player may have a deviation that pays, though only one that would show its secret.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_plan_conceded(
    plan: *const nashveil_plan,
    players: *mut u32,
) -> nashveil_result {
    call!(|| {
        let plan = get(plan)?;
        let [first, second] = Player::BOTH.map(|player| u32::from(plan.conceded(player)));
        argument::write(players, first | second << 1)
    })
}

/// Describes the path's node with this index, which is below `path_length`.
///
/// Errors: RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_plan_path(
    plan: *const nashveil_plan,
    index: u32,
    found: *mut nashveil_node,
) -> nashveil_result {
    call!(|| {
        let (plan, found) = (get(plan)?, Out::new(found)?);
        let node = plan.path_node(index as usize).ok_or(NASHVEIL_ERROR_RANGE)?;
        found.set(nashveil_node::of(plan.model(), node));
        Ok(())
    })
}
