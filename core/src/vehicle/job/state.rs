//! All that the job machine remembers. Each stage holds what it needs, and nothing else.

use super::play::Play;
use super::terms::{Address, Agreement, Closing, Mission, Number};
use crate::vehicle::duty::Failure;
use crate::{Node, Player};

/// How many results are kept for partners that have not heard them, besides the latest.
pub const KEPT_RESULTS: usize = 3;

/// How many robots may turn a mission down before the proposer gives up.
pub const MOST_PASSED: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct JobState {
    /// The job in hand, or else the highest number that this vehicle knows.
    pub number: Number,
    /// The number that the job had before a blocked landmark, until its new plan begins.
    pub follows: Option<Number>,
    /// None while a proposal is open to any robot, and in a job that was stored without an address.
    pub partner: Option<Address>,
    pub mission: Mission,
    /// Who has the parcel at the mission's start.
    pub first_holder: Player,
    pub stage: Stage,
    pub stranded: Stranded,
    /// The newest first.
    pub unheard: heapless::Vec<Kept, KEPT_RESULTS>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    /// Nobody has taken this vehicle's mission yet.
    Proposing(Search),
    /// The firmware has yet to take or decline the partner's mission.
    Considering {
        partner_mediates: bool,
    },
    /// Both owners want the mission. With no role, this vehicle has yet to hear that from its partner.
    Willing(Option<Role>),
    /// It has accepted a plan, and the mediator may have begun. So silence no longer ends the job.
    Accepted {
        plan: Agreement,
        is_asked: bool,
    },
    Playing(Play),
    /// There is no job. The latest one ended like this.
    Over(Ended),
}

/// A proposer's search for a robot that takes its mission.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Search {
    /// Whether any robot will do.
    pub is_open: bool,
    /// Whether the robot that is being asked has the proposal, and its firmware is to act next.
    pub is_pending: bool,
    /// Whether a robot may have had the proposal in this vehicle's last life.
    pub is_from_before_boot: bool,
    /// The robots that are not asked again.
    pub passed: heapless::Vec<Address, MOST_PASSED>,
    /// Why no robot has taken the mission, if any has answered.
    pub refusal: Option<Failure>,
}

impl Search {
    pub fn new(is_open: bool) -> Search {
        Search {
            is_open,
            ..Search::default()
        }
    }
}

/// A vehicle's part in a negotiation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Mediates,
    Answers,
}

/// The result of a job, kept so that a partner who was out of range can still be told how it ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kept {
    /// None if the job was open to any robot.
    pub partner: Option<Address>,
    pub closing: Closing,
    /// As [`JobState::follows`].
    pub follows: Option<Number>,
    /// Whether a plan was accepted, so that the parcel may have moved.
    pub had_plan: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ended {
    pub result: Kept,
    pub holder: Player,
    pub deviator: Option<Player>,
    pub conceded: u8,
    /// Whether the firmware has acknowledged the result.
    pub is_read: bool,
    /// Whether the partner is known to be past this job.
    pub is_heard: bool,
    /// Whether the partner has a proposal waiting. That comes first, or two busy vehicles would outbid
    /// each other for ever.
    pub is_awaited: bool,
}

/// Where a job that had begun broke off, so that another can go on from there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stranded {
    /// For each player, the node if that player has the parcel.
    pub nodes: [Option<Node>; 2],
    /// As [`Hold::is_adrift`](super::play::Hold::is_adrift).
    pub is_adrift: bool,
}

impl Stranded {
    pub fn at(node: Node, holder: Player, is_adrift: bool) -> Stranded {
        Stranded {
            nodes: Player::BOTH.map(|player| (player == holder).then_some(node)),
            is_adrift,
        }
    }
}

impl Stage {
    pub fn is_over(&self) -> bool {
        matches!(self, Stage::Over(_))
    }

    pub fn play(&self) -> Option<&Play> {
        match self {
            Stage::Playing(play) => Some(play),
            _ => None,
        }
    }

    pub fn plan(&self) -> Option<Agreement> {
        match self {
            Stage::Accepted { plan, .. } => Some(*plan),
            stage => stage.play().map(|play| play.plan),
        }
    }
}

impl JobState {
    /// That of a vehicle that has had no job. Until it has, it shows `holder` at `start`.
    pub fn fresh(start: Node, holder: Player) -> JobState {
        let result = Kept {
            partner: None,
            closing: Closing::bare(Number(0), Failure::Lost),
            follows: None,
            had_plan: false,
        };
        let ended = Ended {
            result,
            holder,
            deviator: None,
            conceded: 0,
            is_read: true,
            is_heard: true,
            is_awaited: false,
        };
        JobState {
            number: Number(0),
            follows: None,
            partner: None,
            mission: Mission {
                start,
                ..Mission::default()
            },
            first_holder: holder,
            stage: Stage::Over(ended),
            stranded: Stranded::default(),
            unheard: heapless::Vec::new(),
        }
    }
}
