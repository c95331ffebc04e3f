//! The smallest map that has all that matters to a job, and the plan for each mission on it.
//!
//! ```text
//!                 oven
//!               /      \
//!   dock - hall          yard - ward
//!               \      /       /
//!                 door - - - -
//! ```
//!
//! The first player has the hall, and the second the yard; both are zones. They meet at the oven or the door.
//! The road from the door to the ward is a single move. An outcome is where the parcel is, and whether it
//! has passed the oven.

use crate::vehicle::duty::Failure;
use nashveil_core::plan::Progress;
use nashveil_core::{Node, Outcome, Player, State};

use crate::vehicle::job::terms::{Agreement, Course, Gate, Mission, Next, Position, Turn};

pub const DOCK: u32 = 0;
pub const HALL: u32 = 1;
pub const OVEN: u32 = 2;
pub const DOOR: u32 = 3;
pub const YARD: u32 = 4;
pub const WARD: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spot {
    pub place: u32,
    pub holder: Player,
    pub is_hot: bool,
}

impl Spot {
    pub const START: Spot = Spot {
        place: DOCK,
        holder: Player::First,
        is_hot: false,
    };

    pub fn of(node: Node) -> Option<Spot> {
        let spot = Spot {
            place: node.0 / 4,
            holder: Player::from_index(node.index() / 2 % 2)?,
            is_hot: node.0 % 2 == 1,
        };
        let own = [DOCK..=DOOR, OVEN..=WARD];
        own[spot.holder.index()]
            .contains(&spot.place)
            .then_some(spot)
    }

    pub fn node(self) -> Node {
        Node(2 * self.state().0 + u32::from(self.is_hot))
    }

    fn state(self) -> State {
        State(2 * self.place + self.holder as u32)
    }

    pub fn outcome(self) -> Outcome {
        Outcome(2 * self.place as u16 + u16::from(self.is_hot))
    }

    pub fn moved_to(self, place: u32) -> Spot {
        Spot {
            place,
            is_hot: self.is_hot || place == OVEN,
            ..self
        }
    }
}

/// A robot's view of the yard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Yard {
    own: Player,
    start: Spot,
    /// A bit for each place.
    closed: u32,
}

pub fn bits(places: &[u32]) -> u32 {
    places.iter().fold(0, |bits, place| bits | 1 << place)
}

impl Yard {
    pub fn new(own: Player) -> Yard {
        Yard {
            own,
            start: Spot::START,
            closed: 0,
        }
    }

    fn is_open(&self, place: u32) -> bool {
        self.closed >> place & 1 == 0
    }

    /// Where the plan hands over.
    fn meeting(&self) -> Option<u32> {
        let here = Some(self.start.place).filter(|it| matches!(*it, OVEN | DOOR));
        let mut gates = here.into_iter().chain([OVEN, DOOR]);
        gates.find(|&it| {
            self.is_open(it) && self.is_open(WARD) && self.start.holder == Player::First
        })
    }

    /// Where the plan ends.
    fn goal(&self) -> Spot {
        match (self.meeting(), self.start.holder) {
            (Some(gate), _) => self.start.moved_to(gate).moved_to(WARD),
            (None, Player::Second) if self.is_open(WARD) => self.start.moved_to(WARD),
            _ => self.start,
        }
    }

    /// What a mediator finds. A mission that names outcomes names those at the ward.
    pub fn negotiate(&self, mission: &Mission) -> Result<Agreement, Failure> {
        let plan = Agreement {
            checksum: self.start.node().0 << 8 | self.closed,
            conceded: 0,
        };
        let counts = mission.only.is_empty() || self.goal().place == WARD;
        counts.then_some(plan).ok_or(Failure::NoEquilibrium)
    }

    fn position(&self, spot: Spot, deviator: Option<Player>) -> Position {
        let state = |place| Spot { place, ..spot }.state();
        let drive = |landmark, via: Option<u32>| Next::Drive {
            stop: state(landmark),
            landmark,
            via: via.map(state),
        };
        let next = match (spot.holder, self.meeting()) {
            (holder, _) if holder != self.own => Next::Wait,
            _ if deviator.is_some() || spot.place == self.goal().place => Next::End,
            (Player::First, Some(gate)) if gate == spot.place => {
                Next::HandOver(self.gate(spot.node(), State(2 * gate + 1)).unwrap())
            }
            (Player::First, Some(gate)) => drive(gate, Some(HALL)),
            (Player::First, None) => drive(self.start.place, Some(HALL)),
            (Player::Second, _) => drive(WARD, Some(YARD).filter(|_| spot.place != DOOR)),
        };
        Position {
            progress: Progress([spot.node().0, 0, 0, deviator.map_or(0, |it| it as u32 + 1)]),
            node: spot.node(),
            landmark: spot.place,
            holder: spot.holder,
            deviator,
            next,
        }
    }
}

fn read(Progress([node, _, _, deviator]): Progress) -> Option<(Spot, Option<Player>)> {
    let deviator = Player::from_index((deviator as usize).wrapping_sub(1));
    Some((Spot::of(Node(node))?, deviator))
}

impl Course for Yard {
    fn has_room(&self, mission: &Mission) -> bool {
        mission.closed.len() <= 2
    }

    fn open(&mut self, mission: &Mission) -> Result<(), Failure> {
        self.start = Spot::of(mission.start).ok_or(Failure::Lost)?;
        self.closed = bits(&mission.closed);
        self.has_room(mission).then_some(()).ok_or(Failure::NoRoom)
    }

    fn has_plan(&self, plan: Agreement) -> bool {
        self.negotiate(&Mission::default()) == Ok(plan)
    }

    fn outcome(&self, node: Node) -> Outcome {
        Spot::of(node).map_or(Outcome(u16::MAX), Spot::outcome)
    }

    fn holder_at(&self, node: Node) -> Option<Player> {
        Spot::of(node).map(|it| it.holder)
    }

    fn state_at(&self, landmark: u32, holder: Player) -> Option<State> {
        Spot::of(Node(4 * landmark + 2 * holder as u32)).map(Spot::state)
    }

    fn gate(&self, node: Node, state: State) -> Option<Gate> {
        let giver = Spot::of(node)?;
        let taker = Spot {
            holder: giver.holder.other(),
            ..giver
        };
        let is_gate = matches!(giver.place, OVEN | DOOR) && self.is_open(giver.place);
        (is_gate && taker.state() == state).then_some(Gate {
            state,
            node: taker.node(),
            landmark: taker.place,
        })
    }

    fn giver_landmark(&self, position: &Position, _: Gate) -> u32 {
        position.landmark
    }

    fn start(&mut self) -> Option<Position> {
        Some(self.position(self.start, None))
    }

    fn play(&mut self, position: &mut Position, turn: Turn) -> Option<()> {
        let (spot, deviator) = read(position.progress)?;
        let strays = |is_astray: bool| deviator.or(is_astray.then_some(spot.holder));
        *position = match turn {
            Turn::Stay => self.position(spot, deviator),
            Turn::End => self.position(spot, strays(!self.is_agreed_end(spot.node()))),
            Turn::To(state) => match self.gate(spot.node(), state) {
                Some(gate) => self.position(
                    Spot::of(gate.node)?,
                    strays(self.meeting() != Some(spot.place)),
                ),
                None => {
                    let there = spot.moved_to(state.0 / 2);
                    self.position(
                        Spot::of(there.node()).filter(|it| it.state() == state)?,
                        deviator,
                    )
                }
            },
            Turn::CatchUp(told) => {
                let (there, told) = read(told).filter(|it| it.0.holder != self.own)?;
                (told == deviator || told == strays(true)).then(|| self.position(there, told))?
            }
        };
        Some(())
    }

    fn has_turn(&self, position: &Position) -> bool {
        let is_before_meeting = |(spot, deviator): (Spot, Option<Player>)| {
            spot.holder == Player::First && deviator.is_none() && self.meeting().is_some()
        };
        read(position.progress).is_none_or(is_before_meeting)
    }

    fn is_agreed_end(&self, node: Node) -> bool {
        Spot::of(node).is_some_and(|it| it.outcome() == self.goal().outcome())
    }
}
