//! The job as a pure machine: a state and an [`Event`] give a state and [`Effects`].
//!
//! It has no bytes, clock, flash or model in it, so a model checker explores this very code beside the truth.
//! `docs/vehicle.md` has the promises that it keeps, and a diagram of its stages.
//!
//! Until it has accepted a plan, either vehicle may give up. From then on only the holder moves the play on,
//! and the other vehicle follows.

mod closing;
mod events;
mod hearing;
pub mod play;
mod restart;
mod search;
pub mod state;
pub mod terms;
mod view;

pub use events::{Deed, Effects, Event};
pub use view::Need;

use crate::Player;
use crate::vehicle::duty::{Duty, Error, Failure, Proposal};
use play::{Hold, Part, Play};
use state::{JobState, Role, Search, Stage, Stranded};
use terms::{Agreement, Course, Mission, Number};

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
    /// What the event that is being handled has called for so far.
    effects: Effects,
}

impl Job {
    /// Takes an event. After an error nothing has changed.
    pub fn handle(&mut self, event: Event<'_>, course: &mut impl Course) -> Result<Effects, Error> {
        match event {
            Event::Propose(proposal) => self.propose(proposal, course)?,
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
                self.distrust(Failure::Lost, course);
            }
        }
        Ok(core::mem::take(&mut self.effects))
    }

    pub fn own(&self) -> Robot {
        self.own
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

    #[inline(never)]
    fn propose(&mut self, proposal: &Proposal<'_>, course: &mut impl Course) -> Result<(), Error> {
        if self.duty(course) != Duty::Idle {
            return Err(Error::Busy);
        }
        let mission = Mission {
            start: proposal.start,
            closed: heapless::Vec::from_slice(proposal.closed).map_err(|_| Error::Mission)?,
            only: heapless::Vec::from_slice(proposal.only).map_err(|_| Error::Mission)?,
        };
        let exists = course.holder_at(mission.start).is_some()
            && mission.closed.iter().all(|&it| course.has_landmark(it));
        if !exists || !course.has_room(&mission) {
            return Err(Error::Mission);
        }
        self.state.partner = proposal.partner;
        self.open_own(&mission, Search::new(proposal.partner.is_none()), course);
        Ok(())
    }

    /// None if the report does not fit the duty.
    fn take_report(
        &mut self,
        deed: Deed,
        has_set_off: bool,
        course: &mut impl Course,
    ) -> Option<()> {
        if deed == Deed::Abandon {
            self.assume_begun(false, course);
        }
        match (&mut self.state.stage, deed) {
            (Stage::Playing(play), _) => {
                let sequel = play.report(deed, has_set_off, course, &mut self.effects)?;
                self.follow_up(sequel, course);
            }

            // The firmware has read the result. A partner with a proposal waiting must hear that.
            (Stage::Over(ended), _)
                if deed == Deed::Abandon || deed == Deed::Done && !ended.is_read =>
            {
                self.effects.store = self.is_stored && !ended.is_read;
                self.effects.tell = ended.is_awaited;
                ended.is_read = true;
                ended.is_awaited &= deed == Deed::Done;
            }

            // The owner takes the partner's mission, or does not.
            (&mut Stage::Considering { partner_mediates }, Deed::Done) => {
                self.take(partner_mediates)
            }
            (Stage::Considering { .. }, Deed::Declined) => self.fail(Failure::Declined),

            (_, Deed::Abandon) => self.fail(Failure::Abandoned),
            _ => return None,
        }
        Some(())
    }

    /// Takes up a mission. It fails at once if there is no room for it.
    fn open(&mut self, number: Number, mission: &Mission, stage: Stage, course: &mut impl Course) {
        self.keep_result();
        self.is_stored &= !self.state.stage.is_over();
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

    fn open_own(&mut self, mission: &Mission, search: Search, course: &mut impl Course) {
        let number = self.state.number.next(self.own.player);
        self.open(number, mission, Stage::Proposing(search), course);
        self.store_and_tell();
    }

    /// The proposer mediates if it can, and else this vehicle, once the proposer knows that it is willing.
    fn take(&mut self, partner_mediates: bool) {
        if !partner_mediates && !self.own.can_mediate {
            return self.fail(Failure::NoMediator);
        }
        self.state.stage = Stage::Willing(partner_mediates.then_some(Role::Answers));
        self.effects.tell = true;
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
                self.begin(plan, course);
                self.effects.tell = true;
            }
            (Stage::Willing(_), Err(failure)) => self.fail(failure),
            _ => {}
        }
    }

    /// Begins to play an accepted plan.
    fn begin(&mut self, plan: Agreement, course: &mut impl Course) {
        let Some(position) = course.start() else {
            return self.fail(Failure::NoRoom);
        };
        let stranded = core::mem::take(&mut self.state.stranded);
        let hold = Hold {
            is_adrift: stranded == Stranded::at(position.node, self.own.player, true),
            ..Hold::default()
        };
        let mut play = Play {
            plan,
            step: (position.holder == self.own.player).into(),
            position,
            part: Part::Following,
        };
        play.stand(hold, &mut self.effects);
        (self.state.stage, self.state.follows) = (Stage::Playing(play), None);
        self.store();
    }

    /// Begins an accepted plan if the mediator `has_begun`, or has the parcel and so may have moved it.
    fn assume_begun(&mut self, has_begun: bool, course: &mut impl Course) {
        if let Stage::Accepted { plan, .. } = self.state.stage
            && (has_begun || self.state.first_holder != self.own.player)
        {
            self.begin(plan, course);
        }
    }
}
