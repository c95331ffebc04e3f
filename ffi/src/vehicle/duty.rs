//! What a vehicle and its firmware say to each other.

use crate::argument::Out;
use crate::atlas::NASHVEIL_NONE;
use crate::executor::NASHVEIL_NOBODY;
use crate::link::frame::nashveil_frame;
use crate::result::*;
use nashveil_core::vehicle::{Failure, Poll, Report, Task};

/// There is no job, and one can be proposed.
pub const NASHVEIL_DUTY_IDLE: u32 = 1;
/// Nothing to do: the vehicles are negotiating, or it is the partner's turn.
pub const NASHVEIL_DUTY_WAIT: u32 = 2;
/// The partner proposes a mission from `landmark`, with `holder` and `closed`. DONE takes it.
pub const NASHVEIL_DUTY_CONSIDER: u32 = 3;
/// Take the parcel to `landmark`, by any way inside `zone`.
pub const NASHVEIL_DUTY_GO_TO: u32 = 4;
/// Give the parcel to the partner, at `landmark`.
pub const NASHVEIL_DUTY_HAND_OVER: u32 = 5;
/// Go to `landmark`, and take the parcel from the partner.
pub const NASHVEIL_DUTY_TAKE_OVER: u32 = 6;
/// End the job here: put the parcel down.
pub const NASHVEIL_DUTY_END: u32 = 7;
/// The job is over, with an `outcome` or a `failure`. DONE acknowledges that.
pub const NASHVEIL_DUTY_RESULT: u32 = 8;

/// The job has not failed. After a failure the parcel stays with its `holder`. The two vehicles may give
/// different reasons, and later releases may add some.
pub const NASHVEIL_FAILURE_NONE: u32 = 0;
/// An owner declined the mission.
pub const NASHVEIL_FAILURE_DECLINED: u32 = 1;
/// The partner proposed a mission at the same time, and that one goes first.
pub const NASHVEIL_FAILURE_SUPERSEDED: u32 = 2;
/// The mission has no equilibrium.
pub const NASHVEIL_FAILURE_NO_EQUILIBRIUM: u32 = 3;
/// No equilibrium is left that keeps a veiled vehicle's secrets.
pub const NASHVEIL_FAILURE_WITHHELD: u32 = 4;
/// A vehicle with a ledger would not answer.
pub const NASHVEIL_FAILURE_STOPPED: u32 = 5;
/// A landmark was blocked, after a deviation or with no room to close it.
pub const NASHVEIL_FAILURE_BLOCKED: u32 = 6;
/// The partner did not answer before a plan was accepted.
pub const NASHVEIL_FAILURE_SILENT: u32 = 7;
/// The partner has another model, or no version of the protocol in common.
pub const NASHVEIL_FAILURE_MISMATCH: u32 = 8;
/// Neither vehicle can mediate.
pub const NASHVEIL_FAILURE_NO_MEDIATOR: u32 = 9;
/// The mission or the plan does not fit a vehicle's memory.
pub const NASHVEIL_FAILURE_NO_ROOM: u32 = 10;
/// A vehicle refused the plan, or gave a reply that no preference could produce.
pub const NASHVEIL_FAILURE_REFUSED: u32 = 11;
/// The partner no longer knows the job, or says what cannot be. Or this vehicle has a new model.
pub const NASHVEIL_FAILURE_LOST: u32 = 12;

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
};

/// The duty with this ticket is done. It is the only report that a job without surprises needs.
pub const NASHVEIL_REPORT_DONE: u32 = 1;
/// The owner declines the mission of the CONSIDER with this ticket.
pub const NASHVEIL_REPORT_DECLINED: u32 = 2;
/// This landmark cannot be passed, as the holder or the vehicle that is to take over has found. The
/// vehicles close it, and negotiate again from where the parcel is.
pub const NASHVEIL_REPORT_BLOCKED: u32 = 3;
/// The holder has come to this landmark, whether or not it was told to. A detour is no deviation.
pub const NASHVEIL_REPORT_REACHED: u32 = 4;
/// The holder will hand over at this landmark, one move from where it is, whatever the plan says.
pub const NASHVEIL_REPORT_HANDS_OVER_AT: u32 = 5;
/// The holder has ended the job where it is, whatever the plan says. Give 0 with it.
pub const NASHVEIL_REPORT_ENDED: u32 = 6;

/// What to send, what to do, and how the job stands. A duty stays the same, also over a reboot, until it is
/// reported or the job takes another turn. So one that was done and not yet reported comes again.
#[repr(C)]
pub struct nashveil_duty {
    /// A `NASHVEIL_DUTY_*`.
    pub kind: u32,
    /// It changes with each new duty, so that a late report is not taken for another.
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
    /// The job's number, the same on both vehicles. It rises, with gaps.
    pub job: u32,
    /// The landmark where the parcel last was. Until there is a plan, that is the mission's start.
    pub at: u32,
    /// The player that has the parcel. At no time do both vehicles name themselves.
    pub holder: u32,
    /// 1 if this vehicle has confirmed a handover, and has not heard the giver's word. Only then can each
    /// name the other as the holder. It must keep the parcel safe, and not move it.
    pub taking_over: u32,
    /// The player that left the plan first, or `NASHVEIL_NOBODY`.
    pub deviator: u32,
    /// Bit `k` is set if player `k` conceded. Unless all are 0, the plan need not be an equilibrium.
    pub conceded: u32,
    /// 1 if the partner has left all tries unanswered. The vehicle goes on trying, less often.
    pub out_of_touch: u32,
    /// Poll again after at most so many milliseconds. A late poll only delays a repeat.
    pub wait_ms: u32,
    /// The mission's closed landmarks.
    pub closed: *const u32,
    /// How many there are.
    pub closed_count: usize,
    /// Send it to the partner, unless its length is 0. A failure to send is just one more loss.
    pub frame: nashveil_frame,
}

impl nashveil_duty {
    /// Out of line, so that the duty is not on the stack while the vehicle works.
    #[inline(never)]
    pub(super) fn write(out: Out<Self>, poll: &Poll, closed: &[u32]) -> Checked {
        let (mut place, mut zone) = (poll.landmark, None);
        let (mut outcome, mut failure) = (NASHVEIL_NONE, NASHVEIL_FAILURE_NONE);
        let kind = match poll.task {
            Task::Idle => NASHVEIL_DUTY_IDLE,
            Task::Wait => NASHVEIL_DUTY_WAIT,
            Task::Consider => NASHVEIL_DUTY_CONSIDER,
            Task::GoTo { landmark, via } => {
                (place, zone) = (landmark, via);
                NASHVEIL_DUTY_GO_TO
            }
            Task::HandOver { landmark } => {
                place = landmark;
                NASHVEIL_DUTY_HAND_OVER
            }
            Task::TakeOver { landmark } => {
                place = landmark;
                NASHVEIL_DUTY_TAKE_OVER
            }
            Task::End => NASHVEIL_DUTY_END,
            Task::Finished(reached) => {
                outcome = reached.0.into();
                NASHVEIL_DUTY_RESULT
            }
            Task::Failed(reason) => {
                failure = reason as u32;
                NASHVEIL_DUTY_RESULT
            }
            _ => return Err(NASHVEIL_ERROR_INTERNAL),
        };
        out.set(nashveil_duty {
            kind,
            ticket: poll.ticket,
            landmark: place,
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
        _ => return Err(NASHVEIL_ERROR_RANGE),
    })
}
