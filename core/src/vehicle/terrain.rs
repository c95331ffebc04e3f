//! The model, the mission in hand and its plan: all that the job machine asks about.

use super::codec;
use super::duty::{Failure, MAX_CLOSED};
use super::job::terms::{Agreement, Course, Gate, Mission, Next, Position, Turn};
use super::layout::{HEADER, HOLDERS, Layout, Memory, Parts};
use crate::envelope::{self, as_bytes, as_words_mut};
use crate::memory::Cells;
use crate::model::Written;
use crate::plan::{Action, LegExecutor, Progress};
use crate::{Atlas, Model, Node, Outcome, Plan, Player, State};

/// A struct cannot borrow from its own memory, so each call makes its views of the mission and the plan anew.
pub(super) struct Terrain<'a> {
    pub model: &'a Model<'a>,
    pub atlas: Atlas<'a>,
    pub player: Player,
    most_closed: u8,
    may_name: bool,
    layout: Layout,
    /// It begins with the record.
    memory: &'a mut [u32],
    mission: Written,
    /// The length of the plan in the record. It is 0 unless this vehicle has accepted that plan.
    plan_bytes: usize,
}

/// The room for the plan in a record.
pub(super) fn plan_room(record: &mut [u32]) -> &mut [u8] {
    as_words_mut(record.part_mut(HEADER..)).as_flattened_mut()
}

fn plan_in(record: &[u32], plan_bytes: usize) -> &[u8] {
    as_bytes(record.part(HEADER..)).part(..plan_bytes)
}

impl<'a> Terrain<'a> {
    /// It is of no use until it [has its memory](Self::settle_in).
    #[inline(always)]
    pub fn new(model: &'a Model<'a>, atlas: Atlas<'a>, player: Player) -> Self {
        Terrain {
            model,
            atlas,
            player,
            most_closed: 0,
            may_name: false,
            layout: Layout::default(),
            memory: &mut [],
            mission: Written::at(model.start()),
            plan_bytes: 0,
        }
    }

    /// `memory` was divided for `most_closed` landmarks, and for named outcomes if a mission `may_name` any.
    pub fn settle_in(&mut self, memory: Memory<'a>, most_closed: u8, may_name: bool) {
        (self.layout, self.memory) = (memory.layout, memory.rest);
        (self.most_closed, self.may_name) = (most_closed, may_name);
    }

    pub fn parts(&mut self) -> Parts<'_> {
        self.layout.carve(self.memory)
    }

    /// The mission in hand, and the other parts of the buffer.
    #[inline(always)]
    pub fn mission_and_parts(&mut self) -> (Model<'_>, Parts<'_>) {
        let mut parts = self.layout.carve(self.memory);
        let room = core::mem::take(&mut parts.mission);
        (self.model.mission_written(self.mission, room), parts)
    }

    pub fn mission(&self) -> Model<'_> {
        let room = self.memory.part(self.layout.record..);
        self.model.mission_written(self.mission, room)
    }

    pub fn plan(&self) -> &[u8] {
        plan_in(self.memory, self.plan_bytes)
    }

    /// The record now holds a checked plan of so many bytes, or with 0 something else.
    pub fn take_plan(&mut self, bytes: usize) -> Option<Agreement> {
        self.plan_bytes = bytes;
        self.agreement()
    }

    fn agreement(&self) -> Option<Agreement> {
        let words = Some(self.plan().as_chunks().0).filter(|it| !it.is_empty())?;
        let plan = Plan::written(self.model, words);
        let bit = |player: Player| u8::from(plan.conceded(player)) << player.index();
        Some(Agreement {
            checksum: envelope::checksum(words) as u32,
            conceded: bit(Player::First) | bit(Player::Second),
        })
    }

    pub fn landmark_of(&self, state: State) -> u32 {
        self.atlas.site(state).map_or(state.0, |site| site.landmark)
    }

    /// The node at which a new job begins in `state`.
    pub fn start_in(&self, state: State) -> Option<Node> {
        let start = (self.atlas.site(state)).map_or(self.model.start(), |site| Node(site.start));
        (start.index() < self.model.node_count() && self.model.state(start) == state)
            .then_some(start)
    }

    /// Plays from the plan's start, or from stored progress.
    #[inline(never)]
    fn run(&mut self, from: Option<Progress>, turn: Turn) -> Option<Position> {
        let parts = self.layout.carve(self.memory);
        let mission = self.model.mission_written(self.mission, parts.mission);
        let bytes = Some(plan_in(parts.record, self.plan_bytes)).filter(|it| !it.is_empty())?;
        let plan = Plan::written(&mission, bytes.as_chunks().0);
        let mut executor = match from {
            None => LegExecutor::new(plan, self.player, self.atlas),
            Some(progress) => LegExecutor::resume(plan, self.player, self.atlas, progress)?,
        };
        match turn {
            Turn::Stay => {}
            Turn::To(state) => executor.take_report(state, false, parts.work).ok()?,
            Turn::End => executor.observe_end(),
            Turn::CatchUp(progress) => executor.catch_up(progress)?,
        }
        let (progress, node) = (executor.progress(), executor.node());
        let (action, via, deviator) = (executor.action(), executor.via(), executor.deviator());
        let next = match action {
            Action::Move(stop) => self.gate(node, stop).map_or_else(
                || Next::Drive {
                    stop,
                    landmark: self.landmark_of(stop),
                    via,
                },
                Next::HandOver,
            ),
            Action::End => Next::End,
            _ => Next::Wait,
        };
        Some(Position {
            progress,
            node,
            landmark: self.landmark_of(self.model.state(node)),
            holder: self.model.owner(node),
            deviator,
            next,
        })
    }
}

impl Course for Terrain<'_> {
    fn has_room(&self, mission: &Mission) -> bool {
        mission.closed.len() <= self.most_closed.into()
            && (mission.only.iter())
                .all(|it| self.may_name && it.index() < self.model.outcome_count())
            && codec::is_small_enough(mission)
    }

    fn open(&mut self, mission: &Mission) -> Result<(), Failure> {
        if self.holder_at(mission.start).is_none() {
            return Err(Failure::Lost);
        }
        if !self.has_room(mission) {
            return Err(Failure::NoRoom);
        }
        let mut states = heapless::Vec::<State, { HOLDERS * MAX_CLOSED }>::new();
        for &landmark in &mission.closed {
            for holder in Player::BOTH {
                if let Some(state) = self.state_at(landmark, holder) {
                    states.push(state).map_err(|_| Failure::NoRoom)?;
                }
            }
        }
        let closed = &mut states.iter().copied();
        let room = self.layout.carve(self.memory).mission;
        let written = (self.model).write_mission(mission.start, closed, &mission.only, room);
        self.mission = written.map_err(|_| Failure::NoRoom)?;
        Ok(())
    }

    fn has_plan(&self, plan: Agreement) -> bool {
        self.agreement() == Some(plan) && Plan::open(&self.mission(), self.plan()).is_ok()
    }

    fn outcome(&self, node: Node) -> Outcome {
        self.model.outcome(node)
    }

    fn holder_at(&self, node: Node) -> Option<Player> {
        (node.index() < self.model.node_count()).then(|| self.model.owner(node))
    }

    fn state_at(&self, landmark: u32, holder: Player) -> Option<State> {
        let own_number = (self.atlas.site(State(0)).is_none()).then_some(State(landmark));
        let mut states = self.atlas.states_at(landmark).chain(own_number);
        states.find(|&state| {
            (self.model.nodes_at(state).next()).is_some_and(|node| self.model.owner(node) == holder)
        })
    }

    fn gate(&self, from: Node, state: State) -> Option<Gate> {
        let node = self.mission().follow(from, state)?;
        (self.model.owner(node) != self.model.owner(from)).then(|| Gate {
            state,
            node,
            landmark: self.landmark_of(state),
        })
    }

    /// Without an atlas there are no places, and only the taker's state tells which move is meant.
    fn giver_landmark(&self, position: &Position, gate: Gate) -> u32 {
        (self.atlas.site(gate.state)).map_or(gate.landmark, |_| position.landmark)
    }

    fn start(&mut self) -> Option<Position> {
        self.run(None, Turn::Stay)
    }

    fn play(&mut self, position: &mut Position, turn: Turn) -> Option<()> {
        self.run(Some(position.progress), turn)
            .map(|next| *position = next)
    }

    fn has_turn(&self, position: &Position) -> bool {
        let mission = self.mission();
        let plan = Plan::written(&mission, self.plan().as_chunks().0);
        LegExecutor::resume(plan, self.player, self.atlas, position.progress)
            .is_none_or(|it| it.has_turn())
    }

    fn is_agreed_end(&self, node: Node) -> bool {
        self.model.outcome(node) == Plan::written(self.model, self.plan().as_chunks().0).outcome()
    }
}
