//! The values that the job machine works with: missions, places, results, and what two vehicles tell each other.

use crate::plan::Progress;
use crate::vehicle::duty::{Failure, MAX_CLOSED, MAX_NAMED};
use crate::{Node, Outcome, Player, State};

/// Names one robot among those of its player.
pub type Address = u32;

/// Stands for a node that is not known.
pub const NOWHERE: Node = Node(u32::MAX);

/// The number of a job: four times a round, plus the proposer's rank in that round.
///
/// Numbers are compared round a circle. So there is no highest one with which a partner could end all jobs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Number(pub u32);

impl Number {
    /// The number of the next job that `proposer` starts. The players take turns at the higher rank.
    pub fn next(self, proposer: Player) -> Number {
        let round = self.0 / 4 + 1;
        Number(round.wrapping_mul(4) + (round + proposer as u32) % 2)
    }

    pub fn is_after(self, other: Number) -> bool {
        self.0.wrapping_sub(other.0).cast_signed() > 0
    }

    pub fn is_proposed_by(self, player: Player) -> bool {
        (self.0 / 4 + player as u32) % 2 == self.0 % 4
    }
}

/// What the two vehicles negotiate about.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mission {
    pub start: Node,
    pub closed: heapless::Vec<u32, MAX_CLOSED>,
    /// The outcomes that count as done. If there are none, all count.
    pub only: heapless::Vec<Outcome, MAX_NAMED>,
}

/// A plan that this vehicle has accepted. Its bytes are the [`Course`]'s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Agreement {
    /// The low half of the plan's checksum.
    pub checksum: u32,
    /// A bit for each player who conceded.
    pub conceded: u8,
}

/// The taker's side of a handover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gate {
    pub state: State,
    pub node: Node,
    pub landmark: u32,
}

impl Gate {
    /// As much as is stored. A restart works out the rest.
    pub const fn stored(state: State) -> Gate {
        Gate {
            state,
            node: NOWHERE,
            landmark: 0,
        }
    }
}

/// What the plan asks of this vehicle next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Next {
    Wait,
    Drive {
        stop: State,
        landmark: u32,
        /// The inside of the zone on the way; none for a single move.
        via: Option<State>,
    },
    HandOver(Gate),
    End,
}

/// Where a play stands. All else follows from the `progress`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub progress: Progress,
    pub node: Node,
    pub landmark: u32,
    pub holder: Player,
    pub deviator: Option<Player>,
    pub next: Next,
}

impl Position {
    /// As much as is stored. A restart works out the rest.
    pub const fn stored(progress: Progress, holder: Player, deviator: Option<Player>) -> Position {
        Position {
            progress,
            node: NOWHERE,
            landmark: 0,
            holder,
            deviator,
            next: Next::Wait,
        }
    }
}

/// One thing that can happen to a play.
#[derive(Clone, Copy, Debug)]
pub enum Turn {
    Stay,
    To(State),
    End,
    /// The partner says that the play has come so far, by its own moves alone.
    CatchUp(Progress),
}

/// The machine's questions about the map and the plan. It knows neither itself.
pub trait Course {
    /// Whether this vehicle has room for `mission`. It has none for an outcome that does not exist.
    fn has_room(&self, mission: &Mission) -> bool;
    /// Makes `mission` the one that the other questions are about.
    fn open(&mut self, mission: &Mission) -> Result<(), Failure>;
    /// Whether the course's plan is this one, and is valid for the mission.
    fn has_plan(&self, plan: Agreement) -> bool;
    /// How a job that ends at `node` turns out.
    fn outcome(&self, node: Node) -> Outcome;
    /// Who has the parcel at `node`, if that exists.
    fn holder_at(&self, node: Node) -> Option<Player>;
    /// The state in which `holder` has the parcel at `landmark`, if a play can reach it.
    fn state_at(&self, landmark: u32, holder: Player) -> Option<State>;
    /// The handover from `node` to `state`, if the mission has it.
    fn gate(&self, node: Node, state: State) -> Option<Gate>;
    /// The landmark by which a giver's firmware knows the handover from `position` through `gate`.
    fn giver_landmark(&self, position: &Position, gate: Gate) -> u32;
    /// Where the plan begins.
    fn start(&mut self) -> Option<Position>;
    /// Moves `position` on by `turn`, unless that cannot happen.
    fn play(&mut self, position: &mut Position, turn: Turn) -> Option<()>;
    /// Whether the strategy has another turn for this vehicle.
    fn has_turn(&self, position: &Position) -> bool;
    /// Whether ending at `node` gives the plan's outcome.
    fn is_agreed_end(&self, node: Node) -> bool;

    /// Whether a play can reach `landmark`.
    fn has_landmark(&self, landmark: u32) -> bool {
        (Player::BOTH.into_iter()).any(|holder| self.state_at(landmark, holder).is_some())
    }
}

/// What the taker's firmware has said of the handover on offer. A giver only ever confirms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Vote {
    Open,
    Confirmed,
    Blocked,
}

/// How one vehicle's part in a job came to an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Finished,
    Failed(Failure),
    /// The plan had no more turns for it, and it left the rest to its partner.
    Left,
    /// A landmark was blocked, and the job goes on under the next number.
    GoesOn,
}

impl End {
    /// The failure to report if this vehicle cannot go on after the partner has ended its part like this.
    pub fn cause(self) -> Failure {
        match self {
            End::Failed(failure) => failure,
            End::Left => Failure::Abandoned,
            End::GoesOn => Failure::Blocked,
            End::Finished => Failure::Lost,
        }
    }

    /// As [`cause`](Self::cause), for a vehicle that knows who has the parcel though its partner may not.
    pub fn cause_without_custody(self) -> Failure {
        match self.cause() {
            Failure::Custody => Failure::Abandoned,
            cause => cause,
        }
    }
}

/// The end of a job, as one vehicle tells it to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closing {
    pub number: Number,
    pub end: End,
    /// Where the teller last knew the parcel to be, or [`NOWHERE`].
    pub node: Node,
    pub has_deviator: bool,
}

impl Closing {
    /// The end of a job of which the teller knows nothing more.
    pub const fn bare(number: Number, failure: Failure) -> Closing {
        Closing {
            number,
            end: End::Failed(failure),
            node: NOWHERE,
            has_deviator: false,
        }
    }
}

/// A job under way, as one vehicle tells it to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Underway {
    pub checksum: u32,
    pub step: u32,
    pub progress: Progress,
    /// The taker's state, if a handover is on offer.
    pub offer: Option<State>,
    pub vote: Vote,
}

/// What a vehicle is doing, as far as the one that it speaks to is concerned.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    Free,
    /// It will be free once its firmware has read a result.
    Unread,
    /// It has a job in which the listener has no part.
    Busy,
    /// It has another model, other landmarks or another version.
    Foreign,
    Considering,
    /// It has proposed or taken the mission.
    Willing(Mission),
    /// It has accepted a plan, and waits to hear that the mediator has begun.
    Accepted(Mission),
    Underway(Underway),
}

/// All that one vehicle tells another. Only the newest status counts, so one that is lost needs no mending.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Status {
    /// The job in hand, or else the highest number that the teller knows.
    pub number: Number,
    pub phase: Phase,
    /// The end of an earlier job, which the listener may have missed.
    pub closing: Option<Closing>,
    pub can_mediate: bool,
}

/// The job that another vehicle says it is in. A reply tells it how that job ended, if it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub number: Number,
    /// The number that the job had before a blocked landmark.
    pub follows: Option<Number>,
    pub stake: Stake,
}

/// How deep a vehicle is in a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stake {
    NoPlan,
    Accepted,
    /// The job is under way, and no handover is on offer.
    Playing,
    Meeting,
}

impl Status {
    /// All that is known of a robot whose status cannot be understood.
    pub const FOREIGN: Status = Status {
        number: Number(0),
        phase: Phase::Foreign,
        closing: None,
        can_mediate: false,
    };

    /// The job that the teller shares with the listener, in its own view.
    pub fn claim(&self) -> Option<Claim> {
        let stake = match &self.phase {
            Phase::Free | Phase::Unread | Phase::Busy | Phase::Foreign => return None,
            Phase::Considering | Phase::Willing(_) => Stake::NoPlan,
            Phase::Accepted(_) => Stake::Accepted,
            Phase::Underway(Underway { offer: None, .. }) => Stake::Playing,
            Phase::Underway(_) => Stake::Meeting,
        };
        let follows = self.closing.filter(|it| it.end == End::GoesOn);
        Some(Claim {
            number: self.number,
            follows: follows.map(|it| it.number),
            stake,
        })
    }

    /// The mission, if the teller is `player` and proposed it.
    pub fn mission_of(&self, player: Player) -> Option<&Mission> {
        match &self.phase {
            Phase::Willing(mission) | Phase::Accepted(mission) => {
                self.number.is_proposed_by(player).then_some(mission)
            }
            _ => None,
        }
    }

    /// As [`mission_of`](Self::mission_of), unless the mission is the rest of a job that has begun.
    pub fn proposal_of(&self, player: Player) -> Option<&Mission> {
        let is_new = self.closing.is_none_or(|it| it.end != End::GoesOn);
        self.mission_of(player).filter(|_| is_new)
    }
}
