//! A job under way: legs, handovers, deviations and blocked landmarks.
//!
//! Only the holder moves the play on, and the other vehicle follows. For a handover, the taker stores that
//! it has the parcel and says so. The giver, once its own firmware has confirmed too, stores that the parcel
//! has passed. That one write is the handover, and the taker moves only when it has heard of it.

use super::engine::Engine;
use super::job::{Job, Phase, Vote};
use super::record;
use super::{Failure, Report, Task};
use crate::plan::{Action, LegExecutor, Progress};
use crate::{Node, Plan, Player, State};

pub(super) enum Turn {
    Begin,
    Stay,
    To(State),
    End,
    /// The partner says that the play has come so far, by its own moves alone.
    CatchUp(Progress),
}

pub(super) struct Position {
    progress: Progress,
    pub node: Node,
    deviator: Option<Player>,
    action: Action,
    via: Option<State>,
}

impl Engine<'_> {
    /// Where the play would be after `turn`; none if that cannot happen. The job stays as it is.
    #[inline(never)]
    pub fn play(&mut self, turn: Turn) -> Option<Position> {
        let parts = self.layout.carve(self.memory);
        let mission = self.model.mission_written(self.mission, parts.mission);
        let bytes =
            Some(record::plan(parts.record, self.plan_bytes)).filter(|it| !it.is_empty())?;
        let plan = Plan::written(&mission, bytes.as_chunks().0);
        let mut executor = match turn {
            Turn::Begin => LegExecutor::new(plan, self.player, self.atlas),
            _ => LegExecutor::resume(plan, self.player, self.atlas, self.job.progress())?,
        };
        match turn {
            Turn::Begin | Turn::Stay => {}
            Turn::To(state) => executor.take_report(state, false, parts.work).ok()?,
            Turn::End => executor.observe_end(),
            Turn::CatchUp(progress) => executor.catch_up(progress)?,
        }
        Some(Position {
            progress: executor.progress(),
            node: executor.node(),
            deviator: executor.deviator(),
            action: executor.action(),
            via: executor.via(),
        })
    }

    pub fn take_position(&mut self, position: &Position) {
        let is_partners = |&state: &State| self.is_partners(state);
        let offer = match position.action {
            Action::Move(state) => Some(state).filter(is_partners),
            _ => None,
        };
        let job = &mut self.job;
        (job.progress, job.node, job.deviator) =
            (position.progress.0, position.node, position.deviator);
        (job.offer, job.vote) = (offer, Vote::Open);
    }

    fn is_partners(&self, state: State) -> bool {
        (self.model.nodes_at(state).next())
            .is_some_and(|node| self.model.owner(node) != self.player)
    }

    pub fn holds(&self) -> bool {
        self.model.owner(self.job.node) == self.player
    }

    pub fn is_taking_over(&self) -> bool {
        self.job.phase == Phase::Underway && self.job.vote == Vote::Confirmed && !self.holds()
    }

    pub fn task_under_way(&mut self) -> Task {
        match self.job.offer.map(|state| self.landmark_of(state)) {
            _ if self.job.vote != Vote::Open => Task::Wait,
            Some(landmark) if self.holds() => Task::HandOver { landmark },
            Some(landmark) => Task::TakeOver { landmark },
            None => match self.play(Turn::Stay).map(|it| (it.action, it.via)) {
                Some((Action::Move(stop), via)) => Task::GoTo {
                    landmark: self.landmark_of(stop),
                    via,
                },
                Some((Action::End, _)) => Task::End,
                _ => Task::Wait,
            },
        }
    }

    /// None if the report does not fit.
    pub fn report_under_way(&mut self, report: Report, task: Task) -> Option<()> {
        let may_move =
            self.job.phase == Phase::Underway && self.holds() && self.job.vote == Vote::Open;
        match (report, task) {
            (Report::Blocked(landmark), _) if !self.is_landmark(landmark) => return None,
            (Report::Blocked(landmark), _) if may_move => self.block(landmark),
            (Report::Blocked(landmark), Task::TakeOver { .. }) => {
                self.vote(Vote::Blocked(landmark))
            }
            (Report::Done(_), Task::HandOver { .. } | Task::TakeOver { .. }) => {
                self.vote(Vote::Confirmed)
            }
            _ if !may_move => return None,
            (Report::Done(_), Task::GoTo { .. }) => {
                let Action::Move(stop) = self.play(Turn::Stay)?.action else {
                    return None;
                };
                self.go(stop)?;
            }
            (Report::Reached(landmark), _) => self.go(self.state_at(landmark, self.player)?)?,
            (Report::HandsOverAt(landmark), _) => {
                let state = self.state_at(landmark, self.player.other())?;
                self.mission().follow(self.job.node, state)?;
                if self.job.offer.replace(state) != Some(state) {
                    self.take_step();
                }
            }
            (Report::Done(_), Task::End) | (Report::Ended, _) => {
                self.job.deviator = self.play(Turn::End)?.deviator;
                self.finish(None);
            }
            _ => return None,
        }
        Some(())
    }

    fn vote(&mut self, vote: Vote) {
        self.job.vote = vote;
        self.commit();
    }

    fn take_step(&mut self) {
        self.job.step = self.job.step.saturating_add(1);
        self.commit();
    }

    /// Moves the play on, to a state of either vehicle.
    fn go(&mut self, state: State) -> Option<()> {
        let position = self.play(Turn::To(state))?;
        if position.progress != self.job.progress() {
            self.take_position(&position);
            self.take_step();
        }
        Some(())
    }

    /// Ends the job, and proposes to go on without `landmark`. That is no way out of a punishment.
    fn block(&mut self, landmark: u32) {
        self.finish(Some(Failure::Blocked));
        let mut closed = self.job.closed.clone();
        let has_room = closed.len() < self.most_closed && closed.push(landmark).is_ok();
        if has_room && self.job.deviator.is_none() {
            self.open_own(self.job.number, self.job.node, &closed);
        }
    }

    /// Takes the status of a partner for whom this job is under way. None if that cannot be true.
    pub fn follow(&mut self, other: &Job) -> Option<()> {
        if !self.job.has_plan() || other.plan != self.job.plan {
            return None;
        }
        if self.job.phase == Phase::Accepted {
            self.begin()?;
        }
        let (offer, own_vote) = (self.job.offer, self.job.vote);
        if self.holds() {
            match (offer.filter(|_| other.step == self.job.step), other.vote) {
                (Some(state), Vote::Confirmed) if own_vote == Vote::Confirmed => self.go(state)?,
                (Some(_), Vote::Blocked(landmark)) => self.block(landmark),
                _ => {}
            }
        } else if other.step > self.job.step {
            match self.play(Turn::CatchUp(other.progress())) {
                Some(position) => self.catch_up(other, &position),
                // Then it can only be the handover that this vehicle has confirmed.
                None if own_vote == Vote::Confirmed && other.step - 1 == self.job.step => {
                    let position = self.play(Turn::To(offer?))?;
                    Some(()).filter(|()| position.progress == other.progress())?;
                    self.take_position(&position);
                    self.job.step = other.step;
                    self.take_step();
                }
                None => return None,
            }
        }
        Some(())
    }

    /// The holder can tell it again, so a step is stored only if it voids a vote or shows a deviation.
    fn catch_up(&mut self, other: &Job, position: &Position) {
        self.is_unsaved |= self.job.vote != Vote::Open || self.job.deviator != position.deviator;
        self.take_position(position);
        self.job.step = other.step;
        let is_move = |&state: &State| self.mission().follow(position.node, state).is_some();
        self.job.offer = other
            .offer
            .filter(|it| is_move(it) && !self.is_partners(*it));
    }
}
