//! What the vehicle's own firmware says: proposals and reports.

use super::state::{Giver, Hold, Play, Role, Search, Stage, Stranded, Taker};
use super::terms::{Address, Course, End, Gate, Mission, Next, Turn, Vote};
use super::{Deed, Job};
use crate::Player;
use crate::vehicle::duty::{Duty, Error, Failure};

impl Job {
    pub(super) fn propose(
        &mut self,
        mission: &Mission,
        partner: Option<Address>,
        course: &mut impl Course,
    ) -> Result<(), Error> {
        if self.duty(|_| Default::default()) != Duty::Idle {
            return Err(Error::Busy);
        }
        let search = Search {
            is_open: partner.is_none(),
            ..Search::default()
        };
        self.state.partner = partner;
        self.open_own(mission, search, course);
        Ok(())
    }

    fn open_own(&mut self, mission: &Mission, search: Search, course: &mut impl Course) {
        let number = self.state.number.next(self.own.player);
        self.open(number, mission, Stage::Proposing(search), course);
        self.store_and_tell();
    }

    /// None if the report does not fit the duty.
    pub(super) fn take_report(
        &mut self,
        deed: Deed,
        has_set_off: bool,
        course: &mut impl Course,
    ) -> Option<()> {
        match (self.state.stage.clone(), deed) {
            // The firmware has read the result. A partner with a proposal waiting must hear that.
            (Stage::Over(mut ended), Deed::Done) if !ended.is_read => {
                ended.is_read = true;
                self.state.stage = Stage::Over(ended);
                (self.effects.store, self.effects.tell) = (self.is_stored, ended.is_awaited);
            }
            (Stage::Over(mut ended), Deed::Abandon) => {
                self.effects.store = self.is_stored && !ended.is_read;
                self.effects.tell = ended.is_awaited;
                (ended.is_read, ended.is_awaited) = (true, false);
                self.state.stage = Stage::Over(ended);
            }

            // The owner takes the partner's mission, or does not.
            (Stage::Considering { partner_mediates }, Deed::Done) => self.take(partner_mediates),
            (Stage::Considering { .. } | Stage::Reconsidering(..), Deed::Declined) => {
                self.fail(Failure::Declined);
            }

            // The giver still has the parcel and goes on without the gate, or it had let go already.
            (Stage::Reconsidering(play, gate), Deed::Done) => {
                self.state.mission.closed.retain(|&it| it != gate.landmark);
                self.go_round(gate.landmark, play, Hold::default(), course);
            }
            (Stage::Reconsidering(play, gate), Deed::LetGo) => self.lose_custody(play, gate, true),

            // The giver has let go. The parcel passes once the taker has confirmed too.
            (Stage::Giving(play, gate, Giver::Offers), Deed::Done) => {
                self.state.stage = Stage::Giving(play, gate, Giver::HasLetGo);
                self.store();
            }
            (Stage::Giving(play, gate, Giver::KnowsItTaken), Deed::Done) => {
                self.pass(play, gate, course)?;
            }

            // The taker has the parcel, or cannot come. It can block this gate, and nothing else.
            (Stage::Taking(play, gate, taker), Deed::Done) if taker.vote == Vote::Open => {
                self.vote(play, gate, Vote::Confirmed);
            }
            (Stage::Taking(play, gate, taker), Deed::Blocked(landmark))
                if taker.vote == Vote::Open && landmark == gate.landmark =>
            {
                match taker.giver_has_let_go {
                    true => self.lose_custody(play, gate, false),
                    false => self.vote(play, gate, Vote::Blocked),
                }
            }

            // The holder moves on, or has news of the way.
            (Stage::Holding(play, hold), _) => self.carry(deed, play, hold, has_set_off, course)?,
            (Stage::Giving(play, _, Giver::Offers | Giver::KnowsItTaken), _)
                if deed != Deed::Abandon =>
            {
                self.carry(deed, play, Hold::default(), false, course)?;
            }

            // A vehicle that the plan no longer needs leaves without failing the job.
            (_, Deed::Abandon) if self.is_done_with(course) => self.close(End::Left),
            (_, Deed::Abandon) => self.break_off(Failure::Abandoned),

            _ => return None,
        }
        Some(())
    }

    /// The proposer mediates if it can, and else this vehicle, once the proposer knows that it is willing.
    pub(super) fn take(&mut self, partner_mediates: bool) {
        if !partner_mediates && !self.own.can_mediate {
            return self.fail(Failure::NoMediator);
        }
        self.state.stage = Stage::Willing(partner_mediates.then_some(Role::Answers));
        self.effects.tell = true;
    }

    fn vote(&mut self, play: Play, gate: Gate, vote: Vote) {
        self.state.stage = Stage::Taking(play, gate, Taker::new(vote));
        self.store_and_tell();
    }

    /// Stores that the parcel has passed. That one write is the handover.
    pub(super) fn pass(&mut self, play: Play, gate: Gate, course: &mut impl Course) -> Option<()> {
        let position = course.play(play.position.progress, Turn::To(gate.state))?;
        self.advance(play, position, Hold::default());
        Some(())
    }

    fn is_done_with(&self, course: &mut impl Course) -> bool {
        let position = match &self.state.stage {
            Stage::Accepted { .. } => course.start(),
            Stage::Following(play) => Some(play.position),
            _ => None,
        };
        position.is_some_and(|it| it.holder != self.own.player && !course.has_turn(it.progress))
    }

    /// Takes a report of the vehicle that has the parcel.
    fn carry(
        &mut self,
        deed: Deed,
        play: Play,
        hold: Hold,
        has_set_off: bool,
        course: &mut impl Course,
    ) -> Option<()> {
        let (own, here) = (self.own.player, play.position);
        let (on_leg, leg_hold) = match has_set_off {
            true => set_off(play, hold, course),
            false => (play, hold),
        };
        let arrived = Hold {
            is_adrift: false,
            is_placed: matches!(deed, Deed::Reached(_)),
            ..hold
        };
        match (deed, here.next) {
            (Deed::Done, Next::Drive { stop, .. }) => {
                self.advance(play, course.play(here.progress, Turn::To(stop))?, arrived);
            }
            // It is back at the landmark that it had left. That is a step, since a handover may be on offer there.
            (Deed::Done, _) if hold.is_adrift => self.advance(play, here, arrived),
            (Deed::Done, Next::End) | (Deed::Ended, _) => {
                let mut last = if hold.is_placed { play } else { on_leg };
                last.position.deviator = course.play(last.position.progress, Turn::End)?.deviator;
                self.state.stage = Stage::Holding(last, hold);
                self.close(End::Finished);
            }

            (Deed::Reached(landmark), _) => {
                let to = Turn::To(course.state_at(landmark, own)?);
                // A holder that has turned back has been in the leg's zone.
                let turned_back = (landmark == here.landmark && !hold.is_placed)
                    .then(|| course.play(on_leg.position.progress, to));
                let position = turned_back
                    .flatten()
                    .or_else(|| course.play(here.progress, to))?;
                if position != here || hold.is_adrift {
                    self.advance(play, position, arrived);
                } else if hold != arrived && self.offer().is_none() {
                    self.stand(play, arrived);
                }
            }

            (Deed::HandsOverAt(landmark), _) if hold.alone.is_none() => {
                let gate = course.gate(here.node, course.state_at(landmark, own.other())?)?;
                if self.offer() != Some(gate) {
                    let step = play.step.saturating_add(1);
                    self.state.stage = Stage::Giving(Play { step, ..play }, gate, Giver::Offers);
                    self.store_and_tell();
                }
            }

            (Deed::Blocked(landmark), _) => {
                (Player::BOTH.into_iter()).find_map(|holder| course.state_at(landmark, holder))?;
                self.go_round(landmark, on_leg, leg_hold, course);
            }

            (Deed::Abandon, _) => {
                self.state.stage = Stage::Holding(on_leg, leg_hold);
                self.fail(Failure::Abandoned);
            }

            _ => return None,
        }
        Some(())
    }

    /// Proposes the rest of the job, from where the parcel is and without `landmark`.
    fn go_round(&mut self, landmark: u32, play: Play, hold: Hold, course: &mut impl Course) {
        let here = play.position;
        let mut mission = Mission {
            start: here.node,
            ..self.state.mission.clone()
        };
        self.state.stage = Stage::Holding(play, hold);
        // A new plan is no way out of a punishment, and cannot bring a parcel back that is cut off.
        let may_go_on = here.deviator.is_none()
            && hold.alone.is_none()
            && !(hold.is_adrift && landmark == here.landmark)
            && mission.closed.push(landmark).is_ok()
            && course.has_room(&mission);
        if !may_go_on {
            return self.fail(Failure::Blocked);
        }
        self.state.stranded = Stranded::at(here.node, here.holder, hold.is_adrift);
        self.state.follows = Some(self.state.number);
        self.open_own(&mission, Search::default(), course);
    }
}

/// Once a leg has begun the parcel is in the leg's zone, or else on its road, and no longer at the landmark.
fn set_off(play: Play, hold: Hold, course: &mut impl Course) -> (Play, Hold) {
    let Next::Drive { via, .. } = play.position.next else {
        return (play, hold);
    };
    let inside = via.and_then(|zone| course.play(play.position.progress, Turn::To(zone)));
    let position = inside.unwrap_or(play.position);
    let is_adrift = inside.is_none();
    (Play { position, ..play }, Hold { is_adrift, ..hold })
}
