//! The job as a pure machine: a state and an [`Event`] give a state and [`Effects`].
//!
//! It has no bytes, clock, flash or model in it, so a model checker explores this very code beside the truth.
//! `docs/vehicle.md` has the promises that it keeps, and a diagram of its stages.
//!
//! Until it has accepted a plan, either vehicle may give up. From then on only the holder moves the play on,
//! and the other vehicle follows.

mod closing;
mod firmware;
mod hearing;
mod restart;
pub mod state;
pub mod terms;
mod view;

pub use view::Need;

use crate::Player;
use crate::vehicle::duty::{Error, Failure};
use state::{Giver, Hold, JobState, Play, Role, Stage, Stranded};
use terms::{Address, Agreement, Course, Mission, Next, Number, Position, Status};

/// So many saves may a partner cause between two reports of this vehicle's own firmware. An honest one
/// causes three or four.
const MOST_STRAIN: u8 = 16;

/// What a vehicle is, as far as a job is concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Robot {
    pub player: Player,
    pub can_mediate: bool,
    pub is_in_fleet: bool,
}

/// One vehicle's side of its jobs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Job {
    own: Robot,
    state: JobState,
    /// Whether the store has the job in hand. A partner's mission is stored only once it has a plan, so
    /// proposals alone cannot wear the flash.
    is_stored: bool,
    /// The saves that the partner has caused since the firmware last reported.
    strain: u8,
    /// Those of the event in hand.
    effects: Effects,
}

/// Something that happens to a job.
#[derive(Clone, Copy, Debug)]
pub enum Event<'e> {
    /// The firmware proposes a mission to one robot, or to any.
    Propose(&'e Mission, Option<Address>),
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

impl Job {
    /// Takes an event. After an error nothing has changed.
    pub fn handle(&mut self, event: Event<'_>, course: &mut impl Course) -> Result<Effects, Error> {
        match event {
            Event::Propose(mission, partner) => self.propose(mission, partner, course)?,
            Event::Report { deed, has_set_off } => {
                (self.take_report(deed, has_set_off, course)).ok_or(Error::Report)?;
            }
            Event::Status {
                from,
                status,
                is_answer,
            } => self.hear(from, status, is_answer, course),
            Event::Accepted(plan) => self.accept(plan),
            Event::Negotiated(result) => self.conclude(result, course),
            Event::Interrupted => self.interrupt(),
            Event::Silence => self.miss_partner(),
        }
        if matches!(event, Event::Propose(..) | Event::Report { .. }) {
            self.strain = 0;
        } else if self.effects.store {
            self.strain = self.strain.saturating_add(1);
            if self.strain > MOST_STRAIN {
                self.lose_partner(Failure::Lost, None, course);
            }
        }
        Ok(core::mem::take(&mut self.effects))
    }

    /// What is stored.
    pub fn state(&self) -> &JobState {
        &self.state
    }

    fn store(&mut self) {
        (self.effects.store, self.is_stored) = (true, true);
    }

    fn store_and_tell(&mut self) {
        self.store();
        self.effects.tell = true;
    }

    /// Takes up a mission. It fails at once if there is no room for it.
    fn open(&mut self, number: Number, mission: &Mission, stage: Stage, course: &mut impl Course) {
        if let Stage::Over(ended) = self.state.stage {
            self.keep(&ended);
            self.is_stored = false;
        }
        let state = &mut self.state;
        (state.number, state.stage) = (number, stage);
        state.mission.clone_from(mission);
        self.effects.new_mission = true;
        let holder = course.holder_at(mission.start);
        state.first_holder = holder.unwrap_or(self.own.player.other());
        if let Err(failure) = course.open(mission) {
            self.fail(failure);
        }
    }

    fn accept(&mut self, accepted: Option<Agreement>) {
        if self.role() != Some(Role::Answers) {
            return;
        }
        // A piece that is sent again must not wear the flash.
        if accepted.is_some() && accepted != self.state.stage.plan() {
            self.store();
        }
        self.state.stage = match accepted {
            Some(plan) => Stage::Accepted {
                plan,
                is_asked: true,
            },
            None => Stage::Willing(Some(Role::Answers)),
        };
    }

    fn conclude(&mut self, result: Result<Agreement, Failure>, course: &mut impl Course) {
        match (&self.state.stage, result) {
            (Stage::Willing(Some(Role::Mediates)), Ok(plan)) => {
                self.begin(plan, None, course);
                self.effects.tell = true;
            }
            (Stage::Willing(_), Err(failure)) => self.fail(failure),
            _ => {}
        }
    }

    /// Begins to play an accepted plan.
    fn begin(&mut self, plan: Agreement, alone: Option<Failure>, course: &mut impl Course) {
        let Some(position) = course.start() else {
            return self.fail(Failure::NoRoom);
        };
        let stranded = core::mem::take(&mut self.state.stranded);
        let hold = Hold {
            is_adrift: stranded == Stranded::at(position.node, self.own.player, true),
            is_placed: false,
            alone,
        };
        let play = Play {
            plan,
            step: (position.holder == self.own.player).into(),
            position,
        };
        self.state.follows = None;
        self.stand(play, hold);
    }

    /// Takes a step of the play, as its holder.
    fn advance(&mut self, play: Play, position: Position, hold: Hold) {
        // A mere arrival can wait until the partner asks.
        self.effects.tell |= position.deviator != play.position.deviator || self.offer().is_some();
        let play = Play {
            step: play.step.saturating_add(1),
            position,
            ..play
        };
        self.stand(play, hold);
    }

    /// Enters the stage that the play calls for, and stores it.
    fn stand(&mut self, play: Play, hold: Hold) {
        self.store();
        self.state.stage = Stage::Holding(play, hold);
        match (play.position.next, hold.alone) {
            (Next::Wait, _) => self.state.stage = Stage::Following(play),
            (Next::HandOver(_), _) if hold.is_adrift => {}
            (Next::HandOver(_), Some(cause)) => self.fail(cause),
            (Next::HandOver(gate), None) => {
                self.state.stage = Stage::Giving(play, gate, Giver::Offers);
                self.effects.tell = true;
            }
            (Next::Drive { .. } | Next::End, _) => {}
        }
    }
}
