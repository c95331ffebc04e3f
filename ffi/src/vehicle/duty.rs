//! What a vehicle and its firmware say to each other.

use crate::atlas::NASHVEIL_NONE;
use crate::executor::NASHVEIL_NOBODY;
use crate::link::frame::nashveil_frame;
use crate::prelude::*;
use nashveil_core::vehicle::{Duty, Failure, Poll, Report};

/// There is no job, and one can be proposed.
pub const NASHVEIL_DUTY_IDLE: u32 = 1;
/// Nothing to do: the vehicles are negotiating, or it is the partner's turn.
pub const NASHVEIL_DUTY_WAIT: u32 = 2;
/// The partner proposes a mission from `landmark`, with `holder` and `closed`, and with what
/// `nashveil_vehicle_describe` adds. DONE takes it, and DECLINED does not.
///
/// A giver is asked too, when the taker cannot come to the handover. Both answers then mean that the giver
/// still has the parcel. A giver that has let go reports DONE with the HAND_OVER's ticket, or ABANDON.
pub const NASHVEIL_DUTY_CONSIDER: u32 = 3;
/// Take the parcel to `landmark`, by any way inside `zone`. From now on the parcel counts as in that zone.
pub const NASHVEIL_DUTY_GO_TO: u32 = 4;
/// Give the parcel to the partner. `landmark` is this vehicle's own place at the meeting. Without an atlas it
/// is the state that the handover leads to.
pub const NASHVEIL_DUTY_HAND_OVER: u32 = 5;
/// Go to `landmark`, this vehicle's own place at the meeting, and take the parcel from the partner.
pub const NASHVEIL_DUTY_TAKE_OVER: u32 = 6;
/// End the job here: put the parcel down.
pub const NASHVEIL_DUTY_END: u32 = 7;
/// The job is over, with an `outcome` or a `failure`. DONE acknowledges that. Then comes IDLE, or WAIT if the
/// partner has a proposal waiting.
pub const NASHVEIL_DUTY_RESULT: u32 = 8;

/// The job has not failed. After a failure the parcel stays with its `holder`, but see CUSTODY. The two
/// vehicles may give different reasons, and later releases may add some.
pub const NASHVEIL_FAILURE_NONE: u32 = 0;
/// An owner declined the mission.
pub const NASHVEIL_FAILURE_DECLINED: u32 = 1;
/// The partner's own proposal goes first, or its mission went to another robot.
pub const NASHVEIL_FAILURE_SUPERSEDED: u32 = 2;
/// The mission has no equilibrium.
pub const NASHVEIL_FAILURE_NO_EQUILIBRIUM: u32 = 3;
/// No equilibrium is left that keeps a veiled vehicle's secrets.
pub const NASHVEIL_FAILURE_WITHHELD: u32 = 4;
/// A vehicle with a ledger would not answer.
pub const NASHVEIL_FAILURE_STOPPED: u32 = 5;
/// A landmark was blocked: after a deviation, with no partner left, with no room to close it, or again.
pub const NASHVEIL_FAILURE_BLOCKED: u32 = 6;
/// The partner did not answer before a plan was accepted.
pub const NASHVEIL_FAILURE_SILENT: u32 = 7;
/// The partner has another model or other landmarks, or its release is too old for this mission.
pub const NASHVEIL_FAILURE_MISMATCH: u32 = 8;
/// Neither vehicle can mediate.
pub const NASHVEIL_FAILURE_NO_MEDIATOR: u32 = 9;
/// The mission or the plan does not fit a vehicle's memory.
pub const NASHVEIL_FAILURE_NO_ROOM: u32 = 10;
/// A vehicle refused the plan, or gave a reply that no preference could produce.
pub const NASHVEIL_FAILURE_REFUSED: u32 = 11;
/// The partner no longer knows the job, or says what cannot be. Or this vehicle has a new model.
pub const NASHVEIL_FAILURE_LOST: u32 = 12;
/// A vehicle left a job that needed it.
pub const NASHVEIL_FAILURE_ABANDONED: u32 = 13;
/// The job broke off in a handover, and this vehicle cannot know who has the parcel: someone must look.
/// `holder` is still 0 or 1, but only a guess.
pub const NASHVEIL_FAILURE_CUSTODY: u32 = 14;
/// The robot that was asked has another job, or all that answered have.
pub const NASHVEIL_FAILURE_BUSY: u32 = 15;
/// The job is over, and the partner no longer keeps its result.
pub const NASHVEIL_FAILURE_FORGOTTEN: u32 = 16;

const _: () = {
    assert!(NASHVEIL_FAILURE_DECLINED == Failure::Declined as u32);
    assert!(NASHVEIL_FAILURE_SUPERSEDED == Failure::Superseded as u32);
    assert!(NASHVEIL_FAILURE_NO_EQUILIBRIUM == Failure::NoEquilibrium as u32);
    assert!(NASHVEIL_FAILURE_WITHHELD == Failure::Withheld as u32);
    assert!(NASHVEIL_FAILURE_STOPPED == Failure::Stopped as u32);
    assert!(NASHVEIL_FAILURE_BLOCKED == Failure::Blocked as u32);
    assert!(NASHVEIL_FAILURE_SILENT == Failure::Silent as u32);
    assert!(NASHVEIL_FAILURE_MISMATCH == Failure::Mismatch as u32);
    assert!(NASHVEIL_FAILURE_NO_MEDIATOR == Failure::NoMediator as u32);
    assert!(NASHVEIL_FAILURE_NO_ROOM == Failure::NoRoom as u32);
    assert!(NASHVEIL_FAILURE_REFUSED == Failure::Refused as u32);
    assert!(NASHVEIL_FAILURE_LOST == Failure::Lost as u32);
    assert!(NASHVEIL_FAILURE_ABANDONED == Failure::Abandoned as u32);
    assert!(NASHVEIL_FAILURE_CUSTODY == Failure::Custody as u32);
    assert!(NASHVEIL_FAILURE_BUSY == Failure::Busy as u32);
    assert!(NASHVEIL_FAILURE_FORGOTTEN == Failure::Forgotten as u32);
};

/// The duty with this ticket is done. It is the only report that a job without surprises needs.
pub const NASHVEIL_REPORT_DONE: u32 = 1;
/// The owner declines the mission of the CONSIDER with this ticket.
pub const NASHVEIL_REPORT_DECLINED: u32 = 2;
/// This landmark cannot be passed. The vehicles close it, and negotiate again from where the parcel is.
/// The holder may name any landmark, and a taker only that of its TAKE_OVER. From a giver, this says that it
/// still has the parcel.
pub const NASHVEIL_REPORT_BLOCKED: u32 = 3;
/// The holder has come to this landmark, whether or not it was told to. A detour is no deviation.
/// A zone has a landmark too, `atlas.sites[duty.zone].landmark`: report it on driving on from a landmark
/// that was only passed.
pub const NASHVEIL_REPORT_REACHED: u32 = 4;
/// The holder will hand over at this landmark, one move from where it is, whatever the plan says.
pub const NASHVEIL_REPORT_HANDS_OVER_AT: u32 = 5;
/// The holder has ended the job where it is, whatever the plan says. Give 0 with it. During a leg that is
/// the leg's zone, unless the report before this one was REACHED.
pub const NASHVEIL_REPORT_ENDED: u32 = 6;
/// This vehicle leaves the job, whatever the duty with this ticket is, and needs no radio for that. The
/// result is ABANDONED, or CUSTODY during a handover. If the plan has no more turns for this vehicle, it is
/// IDLE at once and the job goes on without it.
pub const NASHVEIL_REPORT_ABANDON: u32 = 7;

/// What to send, what to do, and how the job stands. A duty stays the same until it is reported or the job takes
/// another turn. So after a reboot, a duty that was done and not yet reported comes again, with a new ticket.
#[repr(C)]
pub struct nashveil_duty {
    /// A `NASHVEIL_DUTY_*`.
    pub kind: u32,
    /// It changes with each new duty and each boot, so that a late report is not taken for another.
    pub ticket: u32,
    /// Where the duty takes place: where to go or hand over, and for the other kinds the same as `at`.
    pub landmark: u32,
    /// With GO_TO, the state that is the inside of the zone to keep to; else `NASHVEIL_NONE`, as for a leg
    /// of a single move.
    pub zone: u32,
    /// With RESULT, the outcome; `NASHVEIL_NONE` after a failure, and with the other kinds.
    pub outcome: u32,
    /// With RESULT, a `NASHVEIL_FAILURE_*`.
    pub failure: u32,
    /// The job's number, the same on both vehicles once there is a plan. It rises, with gaps, also at each
    /// blocked landmark and while a proposal waits.
    pub job: u32,
    /// The landmark where the parcel was last known to be. Until there is a plan, that is the mission's start.
    /// After a change of the map it is the model's start, and says nothing.
    pub at: u32,
    /// The player that has the parcel, unless the failure is CUSTODY. At no time do both name themselves.
    pub holder: u32,
    /// 1 if this vehicle has reported its TAKE_OVER done, and the giver has yet to confirm. Keep the parcel
    /// safe, and do not move it. Only in this interval can each vehicle name the other as the holder.
    pub taking_over: u32,
    /// The player that left the plan first, or `NASHVEIL_NOBODY`.
    pub deviator: u32,
    /// Bit `k` is set if player `k` conceded. Unless all are 0, the plan need not be an equilibrium.
    pub conceded: u32,
    /// 1 if the partner has left all tries unanswered. While there is a job the vehicle goes on trying,
    /// less often: a job that has begun never fails for silence. ABANDON is the way out.
    pub out_of_touch: u32,
    /// Poll again after at most so many milliseconds. A late poll only delays a repeat.
    pub wait_ms: u32,
    /// The mission's closed landmarks.
    pub closed: *const u32,
    /// How many there are.
    pub closed_count: usize,
    /// Send it to the partner, or in a fleet to all, unless its length is 0. Failing to is just a loss.
    pub frame: nashveil_frame,
}

impl nashveil_duty {
    /// Out of line, so that the duty is not on the stack while the vehicle works.
    #[inline(never)]
    pub(super) fn write(out: Out<Self>, poll: &Poll, closed: &[u32]) -> Checked {
        let kind = match poll.task {
            Duty::Idle => NASHVEIL_DUTY_IDLE,
            Duty::Wait => NASHVEIL_DUTY_WAIT,
            Duty::Consider => NASHVEIL_DUTY_CONSIDER,
            Duty::GoTo { .. } => NASHVEIL_DUTY_GO_TO,
            Duty::HandOver { .. } => NASHVEIL_DUTY_HAND_OVER,
            Duty::TakeOver { .. } => NASHVEIL_DUTY_TAKE_OVER,
            Duty::End => NASHVEIL_DUTY_END,
            Duty::Finished(_) | Duty::Failed(_) => NASHVEIL_DUTY_RESULT,
            _ => return Err(NASHVEIL_ERROR_INTERNAL),
        };
        let (landmark, zone) = match poll.task {
            Duty::GoTo { landmark, via } => (landmark, via),
            Duty::HandOver { landmark } | Duty::TakeOver { landmark } => (landmark, None),
            _ => (poll.landmark, None),
        };
        let (outcome, failure) = match poll.task {
            Duty::Finished(outcome) => (outcome.0.into(), NASHVEIL_FAILURE_NONE),
            Duty::Failed(failure) => (NASHVEIL_NONE, failure as u32),
            _ => (NASHVEIL_NONE, NASHVEIL_FAILURE_NONE),
        };
        out.set(nashveil_duty {
            kind,
            ticket: poll.ticket,
            landmark,
            zone: zone.map_or(NASHVEIL_NONE, |zone| zone.0),
            outcome,
            failure,
            job: poll.job,
            at: poll.landmark,
            holder: poll.holder.index() as u32,
            taking_over: poll.taking_over.into(),
            deviator: (poll.deviator).map_or(NASHVEIL_NOBODY, |player| player.index() as u32),
            conceded: poll.conceded.bits(),
            out_of_touch: poll.out_of_touch.into(),
            wait_ms: poll.wait_ms,
            closed: closed.as_ptr(),
            closed_count: closed.len(),
            frame: nashveil_frame::of(poll.frame.as_ref()),
        });
        Ok(())
    }
}

pub(super) fn report(kind: u32, about: u32) -> Checked<Report> {
    Ok(match kind {
        NASHVEIL_REPORT_DONE => Report::Done(about),
        NASHVEIL_REPORT_DECLINED => Report::Declined(about),
        NASHVEIL_REPORT_BLOCKED => Report::Blocked(about),
        NASHVEIL_REPORT_REACHED => Report::Reached(about),
        NASHVEIL_REPORT_HANDS_OVER_AT => Report::HandsOverAt(about),
        NASHVEIL_REPORT_ENDED if about == 0 => Report::Ended,
        NASHVEIL_REPORT_ABANDON => Report::Abandon(about),
        _ => return Err(NASHVEIL_ERROR_RANGE),
    })
}
