//! What goes into the job machine, and what comes out.

use super::terms::{Address, Agreement, Status};
use crate::vehicle::duty::{Failure, Proposal};

/// Something that happens to a job.
#[derive(Clone, Copy, Debug)]
pub enum Event<'e> {
    /// The firmware proposes a mission to one robot, or to any.
    Propose(&'e Proposal<'e>),
    /// The firmware reports. `has_set_off` says whether it has been shown the leg that is due.
    Report { deed: Deed, has_set_off: bool },
    /// A fresh status has come. `is_answer` says whether its sender had heard this vehicle's present one.
    Status {
        from: Address,
        status: &'e Status,
        is_answer: bool,
    },
    /// This vehicle has accepted a plan of the partner's mediator, or with none has dropped it for another.
    Accepted(Option<Agreement>),
    /// This vehicle's own negotiation is over.
    Negotiated(Result<Agreement, Failure>),
    /// The partner has restarted as another release or with another stance, so the mediator must begin anew.
    Interrupted,
    /// All tries have gone unanswered.
    Silence,
}

/// What the firmware reports, once its ticket has been checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Deed {
    Done,
    Declined,
    Blocked(u32),
    Reached(u32),
    HandsOverAt(u32),
    Ended,
    Abandon,
    /// The giver had let go before it heard that the taker cannot come.
    LetGo,
}

/// What is to be done after an event.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects {
    /// Store the state, before any frame or duty leaves.
    pub store: bool,
    /// The status has changed. Repeat it until the partner has heard it.
    pub tell: bool,
    /// The status is the same, but the robot that is now asked has yet to act on it.
    pub nudge: bool,
    /// There is a new mission. Nothing that was asked for the one before may be answered.
    pub new_mission: bool,
}
