//! What the job looks like from outside: to the firmware, to the radio, and to other robots.

use super::Job;
use super::play::{Hold, Part};
use super::state::{Kept, Role, Stage};
use super::terms::{Address, Claim, Closing, Course, End, Gate, Phase, Stake, Status, Underway};
use crate::vehicle::duty::{Duty, Failure};
use crate::{Node, Player};

/// Where the parcel is, as far as this vehicle knows.
#[derive(Clone, Copy, Debug)]
pub struct Whereabouts {
    pub node: Node,
    pub holder: Player,
    pub deviator: Option<Player>,
    pub conceded: u8,
}

/// What a job needs of the radio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// To tell a result, for as long as the tries last. A partner that misses it will ask.
    Farewell,
    /// To be heard, however long that takes.
    Hearing,
    /// Also to ask now and then whether the partner is still there.
    News,
    /// To repeat a proposal until a robot shows that it has it.
    Taker,
    /// As `Taker`, but some robots have refused already, so a few more calls are enough.
    LastCalls,
}

impl Kept {
    /// This result, if it is that of the job which `claim` is about.
    pub(super) fn ends(&self, claim: &Claim) -> Option<Closing> {
        let own = [Some(self.closing.number), self.follows];
        let is_same =
            own.contains(&Some(claim.number)) || claim.follows == Some(self.closing.number);
        is_same.then_some(Closing {
            number: claim.number,
            ..self.closing
        })
    }

    fn is_for(&self, robot: Option<Address>) -> bool {
        self.partner.is_none() || robot.is_none() || self.partner == robot
    }
}

impl Job {
    /// What the firmware is to do.
    pub fn duty(&self, course: &impl Course) -> Duty {
        match &self.state.stage {
            Stage::Over(ended) => match (ended.is_read, ended.result.closing.end) {
                (false, End::Finished) => Duty::Finished(course.outcome(ended.result.closing.node)),
                (false, End::Failed(failure)) => Duty::Failed(failure),
                _ if ended.is_awaited => Duty::Wait,
                _ => Duty::Idle,
            },
            Stage::Considering { .. } => Duty::Consider,
            Stage::Playing(play) => play.duty(course),
            _ => Duty::Wait,
        }
    }

    pub fn whereabouts(&self) -> Whereabouts {
        let state = &self.state;
        let position = state.stage.play().map(|play| &play.position);
        match &state.stage {
            Stage::Over(ended) => Whereabouts {
                node: ended.result.closing.node,
                holder: ended.holder,
                deviator: ended.deviator,
                conceded: ended.conceded,
            },
            stage => Whereabouts {
                node: position.map_or(state.mission.start, |it| it.node),
                holder: position.map_or(state.first_holder, |it| it.holder),
                deviator: position.and_then(|it| it.deviator),
                conceded: stage.plan().map_or(0, |plan| plan.conceded),
            },
        }
    }

    /// This vehicle's part in the play, while a plan is under way.
    pub fn part(&self) -> Option<Part> {
        self.state.stage.play().map(|play| play.part)
    }

    /// The handover that is on offer.
    pub fn offer(&self) -> Option<Gate> {
        self.part()?.offer()
    }

    /// This vehicle's part in the negotiation, while there is one.
    pub fn role(&self) -> Option<Role> {
        match self.state.stage {
            Stage::Willing(role) => role,
            Stage::Accepted { is_asked: true, .. } => Some(Role::Answers),
            _ => None,
        }
    }

    pub fn need(&self) -> Need {
        match &self.state.stage {
            Stage::Over(_) => Need::Farewell,
            Stage::Playing(play) => match play.part {
                Part::Holding(Hold { alone: Some(_), .. }) => Need::Farewell,
                Part::Holding(_) => Need::Hearing,
                _ => Need::News,
            },
            Stage::Proposing(search) if search.is_pending => Need::News,
            Stage::Proposing(search)
                if search.refusal.is_some() && self.state.partner.is_none() =>
            {
                Need::LastCalls
            }
            Stage::Proposing(_) => Need::Taker,
            _ => Need::News,
        }
    }

    /// Whether `robot` is, or may become, the partner in the latest job.
    fn is_partner(&self, robot: Option<Address>) -> bool {
        match (&self.state.stage, self.state.partner, robot) {
            (Stage::Proposing(search), None, Some(robot)) => !search.passed.contains(&robot),
            (_, Some(partner), Some(robot)) => partner == robot,
            _ => true,
        }
    }

    /// Whether this vehicle would consider a proposal of that `robot` now.
    pub fn is_free_for(&self, robot: Option<Address>) -> bool {
        matches!(&self.state.stage, Stage::Over(ended)
            if ended.is_read && (!ended.is_awaited || self.is_partner(robot)))
    }

    /// What to tell `robot`, or with none whoever listens. `claim` is the job that it last said it was in.
    pub fn status_for(&self, robot: Option<Address>, claim: Option<Claim>) -> Status {
        let state = &self.state;
        let phase = match &state.stage {
            _ if self.is_free_for(robot) => Phase::Free,
            _ if !self.is_partner(robot) => Phase::Busy,
            Stage::Over(_) => Phase::Unread,
            Stage::Considering { .. } => Phase::Considering,
            Stage::Proposing(_) | Stage::Willing(_) => Phase::Willing(state.mission.clone()),
            Stage::Accepted { .. } => Phase::Accepted(state.mission.clone()),
            Stage::Playing(play) if play.part.hold().alone.is_some() => Phase::Busy,
            Stage::Playing(play) => Phase::Underway(Underway {
                checksum: play.plan.checksum,
                step: play.step,
                progress: play.position.progress,
                offer: play.part.offer().map(|gate| gate.state),
                vote: play.part.vote(),
            }),
        };
        Status {
            number: state.number,
            closing: self.closing_for(robot, claim),
            phase,
            can_mediate: self.own.can_mediate,
        }
    }

    /// The end of a job that `robot` may have missed.
    pub fn closing_for(&self, robot: Option<Address>, claim: Option<Claim>) -> Option<Closing> {
        let state = &self.state;
        let latest = match &state.stage {
            Stage::Over(ended) => Some(&ended.result).filter(|it| it.is_for(robot)),
            _ => None,
        };
        let has_job = self.is_partner(robot) && !state.stage.is_over();
        if let Some(number) = state.follows.filter(|_| has_job) {
            return Some(Closing {
                number,
                end: End::GoesOn,
                node: state.mission.start,
                has_deviator: false,
            });
        }
        let Some(claim) = claim else {
            return latest.map(|it| it.closing);
        };
        if has_job && [Some(claim.number), claim.follows].contains(&Some(state.number)) {
            return None;
        }
        let mut kept = latest.into_iter().chain(&state.unheard);
        kept.find_map(|it| it.ends(&claim).filter(|_| it.is_for(robot)))
            .or_else(|| Some(Closing::bare(claim.number, self.disown(robot, &claim)?)))
    }

    /// What to say of a job of which this vehicle has no record; nothing if it is a proposal to consider.
    fn disown(&self, robot: Option<Address>, claim: &Claim) -> Option<Failure> {
        let is_new = claim.number.is_after(self.state.number);
        let is_proposal = claim.number.is_proposed_by(self.own.player.other());
        match (claim.stake, claim.follows, is_proposal) {
            (Stake::NoPlan, None, true) => None,
            // This vehicle mediated, and rebooted before it had begun.
            (Stake::Accepted, None, true) if is_new && self.is_free_for(robot) => None,
            _ if is_new => Some(Failure::Lost),
            // Its own proposal went to another robot.
            (Stake::NoPlan, None, false) => Some(Failure::Superseded),
            _ => Some(Failure::Forgotten),
        }
    }
}
