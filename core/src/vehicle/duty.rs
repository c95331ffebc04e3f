//! What a vehicle and its firmware say to each other.

use crate::link::Frame;
use crate::responder::SetupError;
use crate::store::{LoadError, StoreError};
use crate::{FormatError, Node, Outcome, Player, ShortMemory, State};
use core::fmt;

/// The most landmarks that one mission can close.
pub const MAX_CLOSED: usize = 10;

/// The most outcomes that one mission can name.
pub const MAX_NAMED: usize = 8;

/// A mission, and who is to take it. Start from [`Proposal::new`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Proposal<'p> {
    /// Where the parcel is: from [`start_at`](super::Vehicle::start_at) for a new job, or from
    /// [`resume_at`](super::Vehicle::resume_at) to go on from a failed one.
    pub start: Node,
    /// The landmarks that nobody may enter.
    pub closed: &'p [u32],
    /// The outcomes that count as done. If there are none, all count.
    pub only: &'p [Outcome],
    /// The [address](super::Vehicle::address) of the robot that is to take it; none for any robot.
    pub partner: Option<u32>,
}

impl Proposal<'_> {
    /// For any robot, with nothing closed and no outcome named.
    pub const fn new(start: Node) -> Self {
        Proposal {
            start,
            closed: &[],
            only: &[],
            partner: None,
        }
    }
}

/// What the firmware should do now. It stays the same, also over a reboot, until it is reported or the
/// job takes another turn. So a duty that was done and not yet reported comes again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Duty {
    /// There is no job, and one can be [proposed](super::Vehicle::propose).
    Idle,
    /// Nothing: the vehicles are negotiating, or it is the partner's turn.
    Wait,
    /// The partner proposes a mission. [`Report::Done`] takes it, and [`Report::Declined`] does not.
    ///
    /// A giver gets this too, when the taker cannot come to the handover. Either answer then says that it
    /// still has the parcel. If it has let go, it reports the handover as done, with that duty's ticket.
    Consider,
    /// Take the parcel there. From now on the parcel counts as in the leg's zone.
    GoTo {
        /// Where the leg ends.
        landmark: u32,
        /// The zone to keep inside; none for a single move.
        via: Option<State>,
    },
    /// Give the parcel to the partner.
    HandOver {
        /// This vehicle's own place at the meeting. Without an atlas, it is the taker's state.
        landmark: u32,
    },
    /// Go there, and take the parcel from the partner.
    TakeOver {
        /// This vehicle's own place at the meeting.
        landmark: u32,
    },
    /// End the job here.
    End,
    /// The job is over, with this outcome. [`Report::Done`] acknowledges that.
    Finished(Outcome),
    /// The job is over, and the parcel stays with its holder. [`Report::Done`] acknowledges that.
    Failed(Failure),
}

/// What happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Report {
    /// The duty with this [ticket](Poll::ticket) is done.
    Done(u32),
    /// The owner declines the mission of the [`Duty::Consider`] with this ticket.
    Declined(u32),
    /// This landmark cannot be passed. The vehicles close it, and negotiate again from where the parcel is.
    /// The holder may name any landmark, and a taker only that of its [`Duty::TakeOver`]. From a giver, this
    /// says that it still has the parcel.
    Blocked(u32),
    /// The holder has come to this landmark, whether or not it was told to. A zone has a landmark too, that of
    /// its [site](crate::Atlas::site): report it on driving on from a landmark that was only passed.
    Reached(u32),
    /// The holder will hand over at this landmark, one move from where it is, whatever the plan says.
    HandsOverAt(u32),
    /// The holder has ended the job where it is, whatever the plan says. During a leg that is the leg's
    /// zone, unless the report before this one was [`Reached`](Self::Reached).
    Ended,
    /// This vehicle leaves the job, whatever the duty with this ticket is. It needs no radio for that. If
    /// the plan has no more turns for it, it is idle at once and the job goes on without it.
    Abandon(u32),
}

/// Why a job has no outcome. The two vehicles may give different reasons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// An owner declined the mission.
    #[error("an owner declined the mission")]
    Declined = 1,
    /// The partner's own proposal goes first, or its mission went to another robot.
    #[error("another proposal or another robot went first")]
    Superseded,
    /// The mission has no equilibrium.
    #[error("the mission has no equilibrium")]
    NoEquilibrium,
    /// No equilibrium is left that keeps a veiled vehicle's secrets.
    #[error("no equilibrium keeps the secrets")]
    Withheld,
    /// A vehicle with a ledger would not answer.
    #[error("a vehicle would not answer")]
    Stopped,
    /// A landmark was blocked: after a deviation, with no partner left, with no room to close it, or again.
    #[error("the way is blocked")]
    Blocked,
    /// The partner did not answer before a plan was accepted.
    #[error("the partner does not answer")]
    Silent,
    /// The partner has another model or other landmarks, or its release is too old for this mission.
    #[error("the partner has another map, or too old a release")]
    Mismatch,
    /// Neither vehicle can mediate.
    #[error("neither vehicle can mediate")]
    NoMediator,
    /// The mission or the plan does not fit a vehicle's memory.
    #[error("the mission or the plan does not fit a vehicle's memory")]
    NoRoom,
    /// A vehicle refused the plan, or gave a reply that no preference could produce.
    #[error("a vehicle refused the plan or a reply")]
    Refused,
    /// The partner no longer knows the job, or says what cannot be. Or this vehicle has a new model.
    #[error("the vehicles no longer agree on where the job stands")]
    Lost,
    /// A vehicle left a job that needed it.
    #[error("a vehicle left the job")]
    Abandoned,
    /// The job broke off in a handover, and this vehicle cannot know who has the parcel.
    #[error("the job broke off in a handover: look who has the parcel")]
    Custody,
    /// The robot that was asked has another job, or all that answered have.
    #[error("no robot that was asked is free")]
    Busy,
    /// The job is over, and its result is no longer kept.
    #[error("the job is over, and its result is no longer kept")]
    Forgotten,
}

impl Failure {
    /// The failure with this number. One that a later release has added reads as [`Lost`](Self::Lost).
    pub(super) fn from_code(code: u8) -> Failure {
        match code {
            1 => Self::Declined,
            2 => Self::Superseded,
            3 => Self::NoEquilibrium,
            4 => Self::Withheld,
            5 => Self::Stopped,
            6 => Self::Blocked,
            7 => Self::Silent,
            8 => Self::Mismatch,
            9 => Self::NoMediator,
            10 => Self::NoRoom,
            11 => Self::Refused,
            13 => Self::Abandoned,
            14 => Self::Custody,
            15 => Self::Busy,
            16 => Self::Forgotten,
            _ => Self::Lost,
        }
    }
}

/// A set of players who conceded. If there is one, the plan need not be an equilibrium.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conceded(pub(super) u8);

impl Conceded {
    /// Whether this player conceded.
    pub const fn by(self, player: Player) -> bool {
        self.0 >> player.index() & 1 != 0
    }

    /// A bit for each player, from the lowest.
    pub const fn bits(self) -> u32 {
        self.0 as u32
    }
}

/// What to send, what to do, and how the job stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Poll {
    /// A frame for the partner. A failure to send it is just one more loss.
    pub frame: Option<Frame>,
    /// Poll again after at most so many milliseconds. A late poll only delays a repeat.
    pub wait_ms: u32,
    /// What to do.
    pub task: Duty,
    /// It changes with each new duty and each boot, so that a late report is not taken for another.
    pub ticket: u32,
    /// The job's number, the same on both vehicles once there is a plan. It rises, with gaps, also at each
    /// blocked landmark and while a proposal waits.
    pub job: u32,
    /// Where the parcel was last known to be. Until there is a plan, that is the mission's start. After a
    /// change of the map it is the model's start, and says nothing.
    pub node: Node,
    /// The landmark of `node`.
    pub landmark: u32,
    /// Who has the parcel, unless the job has failed as [`Failure::Custody`]. At no time do both vehicles
    /// name themselves.
    pub holder: Player,
    /// This vehicle has confirmed a handover, and has not heard the giver's word. Only then can both
    /// vehicles name the other as the holder. It must keep the parcel safe, and not move it.
    pub taking_over: bool,
    /// Who left the plan first, if anyone has.
    pub deviator: Option<Player>,
    /// Who conceded in the job's plan.
    pub conceded: Conceded,
    /// The partner has left all tries unanswered. While there is a job, the vehicle goes on trying, less often.
    pub out_of_touch: bool,
    /// With [`Duty::HandOver`]: the taker has confirmed already.
    pub taken: bool,
    /// The address of the other robot in this job, once it is known.
    pub partner: Option<u32>,
    /// A landmark was blocked, or the mission's start remembers labels that a new job would not.
    pub goes_on: bool,
}

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The memory is too short.
    #[error(transparent)]
    Memory(ShortMemory),
    /// The config does not fit together: it has room for too many closed landmarks, an order or atlas that
    /// the mediator refuses, a ledger without a store, or cover stops without randomness. Or a vehicle with
    /// a ledger was given a veil.
    #[error("the vehicle's settings do not fit together")]
    Config,
    /// The veil, the preference or the stored ledger does not suit.
    #[error(transparent)]
    Responder(SetupError),
    /// The progress or the ledger cannot be loaded. If it is blank, the vehicle was never provisioned, or
    /// its flash was wiped.
    #[error(fmt = describe_load)]
    Load(LoadError),
    /// What is stored is not a vehicle's progress that this release reads.
    #[error("not a vehicle's progress: {0}")]
    Progress(FormatError),
    /// The vehicle has been provisioned before.
    #[error("the vehicle has been provisioned before")]
    Provisioned,
    /// A store failed. The call has had its effect, but nothing leaves until a later poll has stored it.
    #[error("the vehicle's storage failed")]
    Store(StoreError),
    /// A job is under way, or its result has not been acknowledged.
    #[error("a job is under way, or its result is not acknowledged")]
    Busy,
    /// The start, a closed landmark or a named outcome does not exist, or there is no room for so many.
    #[error("the mission has an unknown start, landmark or outcome, or too many")]
    Mission,
    /// The report does not fit the present duty. Nothing was changed.
    #[error("the report does not fit the vehicle's duty")]
    Report,
}

/// A [`LoadError`]'s own text speaks of a ledger, and here the store may be the progress's.
fn describe_load(error: &LoadError, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match error {
        LoadError::Blank => f.write_str("a store is blank: the vehicle is not provisioned"),
        LoadError::Damaged(error) => write!(f, "a store is not usable: {error}"),
        _ => f.write_str("the vehicle's storage failed"),
    }
}
