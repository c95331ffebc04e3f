//! How a job ends: by this vehicle's own word, by its partner's, or because the partner is gone.

use super::Job;
use super::state::{Ended, Giver, Hold, Kept, Play, Stage, Stranded, Taker};
use super::terms::{Closing, Course, End, Gate, Turn, Vote};
use crate::Player;
use crate::vehicle::duty::Failure;

impl Job {
    /// Ends the job where this vehicle knows the parcel to be.
    pub(super) fn close(&mut self, end: End) {
        let (now, state) = (self.whereabouts(), &mut self.state);
        let plan = state.stage.plan();
        if matches!(state.stage, Stage::Accepted { .. }) && now.holder != self.own.player {
            // The partner may have begun, and moved the parcel.
            state.stranded = Stranded::default();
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
            follows: state.follows,
            had_plan: plan.is_some() || state.follows.is_some(),
        };
        state.follows = None;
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

    /// Fails the job. If this vehicle has the parcel, a later job can go on from where it is.
    pub(super) fn fail(&mut self, failure: Failure) {
        let own = self.own.player;
        match self.state.stage {
            Stage::Holding(play, Hold { is_adrift, .. }) => {
                self.state.stranded = Stranded::at(play.position.node, own, is_adrift);
            }
            Stage::Giving(play, ..) | Stage::Reconsidering(play, _) => {
                self.state.stranded = Stranded::at(play.position.node, own, false);
            }
            _ => {}
        }
        self.close(End::Failed(failure));
    }

    /// Fails the job in the middle of a handover, when either vehicle may have the parcel.
    pub(super) fn lose_custody(&mut self, play: Play, gate: Gate, giver_has_let_go: bool) {
        let giver = play.position.holder;
        self.close(End::Failed(Failure::Custody));
        let node_of = |player| {
            if player == giver {
                play.position.node
            } else {
                gate.node
            }
        };
        self.state.stranded = Stranded {
            nodes: Player::BOTH.map(|player| Some(node_of(player))),
            is_adrift: false,
        };
        // The taker always names the giver, so the two never both name themselves.
        if let (Stage::Over(ended), true) = (&mut self.state.stage, giver_has_let_go) {
            ended.holder = giver.other();
        }
    }

    /// Ends the job now, though a handover may be open.
    pub(super) fn break_off(&mut self, cause: Failure) {
        match self.state.stage {
            Stage::Giving(play, gate, giver) => {
                self.lose_custody(play, gate, giver == Giver::HasLetGo);
            }
            Stage::Reconsidering(play, gate) => self.lose_custody(play, gate, false),
            Stage::Taking(play, gate, taker) if taker.vote != Vote::Blocked => {
                self.lose_custody(play, gate, false);
            }
            _ => self.fail(cause),
        }
    }

    /// Moves a result out of the way of the next job, unless the partner has heard it.
    pub(super) fn keep(&mut self, ended: &Ended) {
        let (unheard, result) = (&mut self.state.unheard, ended.result);
        if result.had_plan {
            // A partner that accepted a plan for this job was past all earlier ones.
            unheard.retain(|it| it.partner != result.partner);
        }
        if ended.is_heard {
            return;
        }
        // If there is no room, the oldest result of a job without a plan goes, or else the oldest.
        let all = || [&result].into_iter().chain(&*unheard);
        let dropped = all().rfind(|it| !it.had_plan).filter(|_| unheard.is_full());
        let kept = all().filter(|it| Some(*it) != dropped);
        let mut newest_first = heapless::Vec::new();
        kept.for_each(|it| _ = newest_first.push(*it));
        *unheard = newest_first;
    }

    /// Takes the partner's word that it is out of the job.
    pub(super) fn take_closing(&mut self, closing: &Closing, course: &mut impl Course) {
        let cause = match closing.end {
            End::Failed(failure) => failure,
            End::Left => Failure::Abandoned,
            End::GoesOn => Failure::Blocked,
            End::Finished => Failure::Lost,
        };
        // A mediator that leaves its partner to finish has begun.
        if let (Stage::Accepted { plan, .. }, End::Left) = (&self.state.stage, closing.end) {
            self.begin(*plan, Some(cause), course);
        }
        self.lose_partner(cause, Some(closing), course);
        if let Stage::Over(ended) = &mut self.state.stage {
            (ended.is_heard, self.effects.tell) = (true, false);
        }
    }

    /// The partner has left the job, for this `cause`, or has said what cannot be.
    pub(super) fn lose_partner(
        &mut self,
        cause: Failure,
        closing: Option<&Closing>,
        course: &mut impl Course,
    ) {
        let partner = self.own.player.other();
        // Only a holder's word counts for where the parcel is.
        let told = closing.filter(|it| course.holder_at(it.node) == Some(partner));
        let has_passed = |gate: Gate| {
            cause != Failure::Custody && closing.is_some_and(|it| it.node == gate.node)
        };
        match (self.state.stage.clone(), told) {
            (Stage::Over(_) | Stage::Holding(_, Hold { alone: Some(_), .. }), _) => {}

            // Nothing that a partner says stops the holder. No handover is open, so custody is in no doubt.
            (Stage::Holding(play, hold), _) => {
                let alone = Some(without_custody(cause));
                self.stand(play, Hold { alone, ..hold });
            }

            // The giver passed the parcel and left, before this vehicle had heard of the passing.
            (Stage::Taking(play, gate, taker), _)
                if taker.vote == Vote::Confirmed && has_passed(gate) =>
            {
                match course.play(play.position.progress, Turn::To(gate.state)) {
                    Some(position) => {
                        let alone = Some(cause);
                        self.advance(
                            play,
                            position,
                            Hold {
                                alone,
                                ..Hold::default()
                            },
                        );
                    }
                    None => self.break_off(cause),
                }
            }

            // The giver does not know who has the parcel either.
            (Stage::Taking(play, gate, Taker { vote, .. }), _)
                if cause == Failure::Custody && vote != Vote::Blocked =>
            {
                self.lose_custody(play, gate, false);
            }

            // The holder says where the job ended.
            (Stage::Following(_) | Stage::Taking(..), Some(told)) => self.end_at(told, course),
            (Stage::Accepted { .. }, Some(told)) if self.state.first_holder == partner => {
                self.end_at(told, course);
            }

            (Stage::Following(_) | Stage::Taking(..), None) => self.break_off(cause),
            _ => self.break_off(without_custody(cause)),
        }
    }

    /// Ends the job where its holder, the partner, says that it ended.
    fn end_at(&mut self, told: &Closing, course: &mut impl Course) {
        let (partner, has_begun) = (self.own.player.other(), self.state.stage.play().is_some());
        let stranded = self.state.stranded;
        let end = match told.end {
            End::Left => End::Failed(Failure::Abandoned),
            End::GoesOn => End::Failed(Failure::Blocked),
            end => end,
        };
        let is_elsewhere = end == End::Finished && !course.is_agreed_end(told.node);
        self.close(end);
        if let Stage::Over(ended) = &mut self.state.stage {
            if told.has_deviator || is_elsewhere {
                ended.deviator.get_or_insert(partner);
            }
            ended.result.closing.node = told.node;
        }
        self.state.stranded = match end {
            End::Finished => Stranded::default(),
            _ if has_begun || told.node != self.state.mission.start => {
                Stranded::at(told.node, partner, false)
            }
            _ => stranded,
        };
    }
}

/// What it comes to that the partner lost track of the parcel, when this vehicle has not.
fn without_custody(cause: Failure) -> Failure {
    match cause {
        Failure::Custody => Failure::Abandoned,
        cause => cause,
    }
}
