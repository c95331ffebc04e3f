//! What the two ends report.

use super::{Frame, VERSION};
use crate::mediator::Purpose;
use crate::responder::AskError;
use crate::{Node, Outcome, Plan, Player, Query, Reply, Stance};
use thiserror::Error;

/// How a negotiation ended, when the link did not fail.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Conclusion<'a> {
    /// Both vehicles accepted this plan.
    Agreed(Plan<'a>),
    /// The replies prove that the game has no equilibrium.
    NoEquilibrium,
    /// This player would not answer.
    Stopped(Player),
    /// No equilibrium is left that keeps a veiled vehicle's secrets. That is no proof that none exists.
    Withheld,
}

/// Why a negotiation has no conclusion. It says nothing about whether an equilibrium exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("player {} {fault}", player.index() + 1)]
#[non_exhaustive]
pub struct LinkError {
    /// The vehicle concerned.
    pub player: Player,
    /// What went wrong with it.
    pub fault: Fault,
}

/// What went wrong with a vehicle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Fault {
    /// The tries ran out. It is off or out of reach, has another key, or cannot store its ledger.
    #[error("does not reply: the link is dead")]
    Dead,
    /// It is set up for another negotiation.
    #[error(transparent)]
    Mismatch(Mismatch),
    /// It refused the plan, or took an offer for illegal.
    #[error("refused the plan")]
    Refused,
    /// The plan, an offer or the mission does not fit its memory.
    #[error("has no room for the plan or the mission")]
    PlanTooLarge,
    /// It sent a reply of the wrong kind or size, or one that no preference could produce.
    #[error("sent a reply that no preference could produce")]
    Impossible,
    /// It declined the mission.
    #[error("declined the mission")]
    Declined,
    /// It came back from a restart with another version or stance.
    #[error("restarted with another version or way of keeping its secrets")]
    Changed,
    /// It was not called, since the mediator's own [`RunId`](super::RunId) is all zeros.
    #[error("was not called: the mediator's run is all zeros")]
    ZeroRun,
}

/// How the other end differs from this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// The two ends have no version of the protocol in common.
    #[error(
        "speaks protocol versions {oldest} to {newest}, and this release speaks version {VERSION}"
    )]
    Version {
        /// The oldest version that it speaks.
        oldest: u16,
        /// The newest version that it speaks.
        newest: u16,
    },
    /// It has another model.
    #[error("has the model with fingerprint {found:016x}, and this end has {expected:016x}")]
    Model {
        /// This end's fingerprint.
        expected: u64,
        /// The other end's fingerprint.
        found: u64,
    },
    /// The mediator called one player and reached the other.
    #[error("has the players the other way round: keys or addresses are swapped")]
    Player,
    /// It speaks only version 1, which has no mission but the model's own.
    #[error("speaks only protocol version 1, which has no other start and nothing closed")]
    Mission,
    /// The mission names outcomes, which no version before 3 can say.
    #[error("speaks a protocol version before 3, and cannot be told which outcomes count")]
    Named,
    /// It answers only offers, and the mediator is [set](crate::Mediator::suits) to what needs questions.
    #[error("answers only offers, which rule out `best` and `plain`")]
    Offers,
    /// It answers only questions, and the mediator makes [only offers](crate::Mediator::by_offers).
    #[error("answers only questions, and this mediator makes only offers")]
    Questions,
}

/// A reply that the mediator took: one line of the transcript.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heard<'a> {
    /// Who was asked.
    pub player: Player,
    /// What was asked. For the path of an offer, see [`MediatorEnd::mediator`](super::MediatorEnd::mediator).
    pub query: Query,
    /// What the player said. The moves of an acceptance are left out, since the plan has them.
    pub reply: Reply<'a>,
    /// Why it was asked.
    pub purpose: Purpose,
    /// How the player keeps its secrets, and so what "better" means in the reply.
    pub stance: Stance,
}

/// What the mediator tells the vehicles last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// Both accepted the plan; see [`VehicleEnd::agreed_plan`](super::VehicleEnd::agreed_plan).
    Agreed = 0,
    /// The game has no equilibrium.
    NoEquilibrium = 1,
    /// A vehicle would not answer.
    Stopped = 2,
    /// The mediator gave up with a [`LinkError`].
    Abandoned = 3,
    /// No equilibrium is left that keeps a veiled vehicle's secrets. That is no proof that none exists.
    Withheld = 4,
}

/// News for a vehicle's own user. A request that is merely repeated is no news.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A mediator that holds the key is set up for another negotiation.
    Mismatch(Mismatch),
    /// The vehicle answered this query.
    Answered(Query),
    /// The vehicle stopped at this query.
    Stopped(Query),
    /// The vehicle accepted a plan. That is not yet an agreement.
    Accepted,
    /// The vehicle refused a plan.
    Refused,
    /// A plan or an offer of so many bytes does not fit.
    PlanTooLarge(u32),
    /// The negotiation is over.
    Ended(Ending),
    /// In place of [`Accepted`](Self::Accepted), for a plan in which this vehicle concedes.
    Conceded,
    /// The mediator told a [mission](super::VehicleEnd::mission). The vehicle takes it, unless its owner
    /// [declines](super::VehicleEnd::decline) before the next frame.
    Mission,
    /// The vehicle judged an offer.
    Judged {
        /// How the offered path ends.
        outcome: Outcome,
        /// Where the vehicle would leave that path; none if it accepted.
        objection: Option<Node>,
    },
}

/// What came of a frame at a vehicle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Served {
    /// The frame to send back.
    pub reply: Option<Frame>,
    /// What happened. Act on it before the reply leaves: the mediator takes the reply for a promise.
    pub event: Option<Event>,
}

/// Why a responder could not be consulted. Nothing is sent, and the request can be served again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ServeError {
    /// The responder is for another player or model, or it is not its turn.
    #[error("the link is not waiting for this responder")]
    WrongResponder,
    /// The responder failed.
    #[error(transparent)]
    Responder(#[from] AskError),
    /// The end's [`RunId`](super::RunId) is all zeros, so it serves nothing under a key.
    #[error("the run is all zeros, and would repeat nonces")]
    ZeroRun,
}
