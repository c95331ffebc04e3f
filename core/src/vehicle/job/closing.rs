//! How a job ends or takes a new plan: by this vehicle's own word, by its partner's, or because that is gone.

use super::Job;
use super::play::{Giver, Part, Sequel};
use super::state::{Ended, Kept, Search, Stage, Stranded};
use super::terms::{Closing, Course, End};
use crate::Player;
use crate::vehicle::duty::Failure;

impl Job {
    /// Does what a turn of the play has led to.
    pub(super) fn follow_up(&mut self, sequel: Sequel, course: &mut impl Course) {
        match sequel {
            Sequel::PlaysOn => {}
            Sequel::Ends(end) => self.close(end),
            Sequel::EndsAsTold(end) => {
                let now = self.whereabouts();
                if end != End::Finished {
                    self.state.stranded = Stranded::at(now.node, now.holder, false);
                }
                self.close(end);
            }
            // The owner sees the mission as it would be.
            Sequel::Asks(landmark) => _ = self.state.mission.closed.push(landmark),
            Sequel::GoesRound(landmark) => self.go_round(landmark, course),
        }
    }

    /// Proposes the rest of the job, from where the parcel is and without `landmark`.
    fn go_round(&mut self, landmark: u32, course: &mut impl Course) {
        let Some(play) = self.state.stage.play() else {
            return;
        };
        let (here, hold, mut mission) =
            (&play.position, play.part.hold(), self.state.mission.clone());
        // While the owner was asked, the mission closed the landmark already.
        let was_asked = matches!(play.part, Part::Reconsidering(_));
        let closes_it = match mission.closed.contains(&landmark) {
            true => was_asked,
            false => mission.closed.push(landmark).is_ok(),
        };
        mission.start = here.node;
        // A new plan is no way out of a punishment, and cannot bring a parcel back that is cut off.
        let may_go_on = here.deviator.is_none()
            && hold.alone.is_none()
            && !(hold.is_adrift && landmark == here.landmark)
            && closes_it
            && course.has_room(&mission);
        if !may_go_on {
            return self.fail(Failure::Blocked);
        }
        self.state.stranded = Stranded::at(here.node, here.holder, hold.is_adrift);
        self.state.follows = Some(self.state.number);
        self.open_own(&mission, Search::default(), course);
    }

    pub(super) fn fail(&mut self, failure: Failure) {
        self.close(End::Failed(failure));
    }

    /// Ends the job where this vehicle knows the parcel to be. If it is sure of that, a later job can go on
    /// from there.
    pub(super) fn close(&mut self, end: End) {
        let (mut now, part, offer) = (self.whereabouts(), self.part(), self.offer());
        let state = &mut self.state;
        match (part, offer, end) {
            (Some(part), Some(gate), End::Failed(Failure::Custody)) => {
                let node_of = |it| {
                    if it == now.holder {
                        now.node
                    } else {
                        gate.node
                    }
                };
                state.stranded.nodes = Player::BOTH.map(|it| Some(node_of(it)));
                // The taker always names the giver, so the two never both name themselves.
                if matches!(part, Part::Giving(_, Giver::HasLetGo)) {
                    now.holder = now.holder.other();
                }
            }
            (Some(part), _, End::Failed(_)) if part.holds() => {
                state.stranded = Stranded::at(now.node, now.holder, part.hold().is_adrift);
            }
            _ => {}
        }
        let closing = Closing {
            number: state.number,
            end,
            node: now.node,
            has_deviator: now.deviator.is_some(),
        };
        let result = Kept {
            partner: state.partner,
            closing,
            had_plan: state.stage.plan().is_some() || state.follows.is_some(),
            follows: state.follows.take(),
        };
        state.stage = Stage::Over(Ended {
            result,
            holder: now.holder,
            deviator: now.deviator,
            conceded: now.conceded,
            is_read: end == End::Left,
            is_heard: false,
            is_awaited: false,
        });
        self.effects.store |= self.is_stored;
        self.effects.tell = true;
    }

    /// Moves the latest result out of the way of the next job, unless the partner has heard it.
    pub(super) fn keep_result(&mut self) {
        let Stage::Over(ended) = &self.state.stage else {
            return;
        };
        // A partner that accepted a plan for this job was past all earlier ones.
        let (result, unheard) = (ended.result, &mut self.state.unheard);
        unheard.retain(|it| !(result.had_plan && it.partner == result.partner));
        if ended.is_heard {
            return;
        }
        // Each result moves down by one. With no room, one without a plan drops out, or else the oldest.
        let (mut moving, is_full) = (result, unheard.is_full());
        for kept in unheard.iter_mut() {
            if is_full && !moving.had_plan {
                return;
            }
            core::mem::swap(kept, &mut moving);
        }
        unheard.push(moving).ok();
    }

    /// Takes the partner's word that it is out of the job.
    pub(super) fn take_closing(&mut self, closing: &Closing, course: &mut impl Course) {
        self.lose_partner(closing, course);
        if let Stage::Over(ended) = &mut self.state.stage {
            (ended.is_heard, self.effects.tell) = (true, false);
        }
    }

    /// The partner has said what cannot be, or can no longer be understood.
    pub(super) fn distrust(&mut self, failure: Failure, course: &mut impl Course) {
        self.lose_partner(&Closing::bare(self.state.number, failure), course);
    }

    fn lose_partner(&mut self, closing: &Closing, course: &mut impl Course) {
        // A mediator that leaves its partner to finish has begun.
        self.assume_begun(closing.end == End::Left, course);
        match &mut self.state.stage {
            Stage::Over(_) => {}
            Stage::Playing(play) => {
                let sequel = play.lose_partner(closing, course, &mut self.effects);
                self.follow_up(sequel, course);
            }
            _ => self.fail(closing.end.cause_without_custody()),
        }
    }
}
