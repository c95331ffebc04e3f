//! What another vehicle says, and what follows when it says nothing.

use super::Job;
use super::state::{Role, Search, Stage, Stranded};
use super::terms::{Address, Closing, Course, End, Mission, Phase, Status, Underway, Vote};
use crate::vehicle::duty::Failure;

impl Job {
    /// Whether a fresh status like this one can change anything. No third robot's can, during a job.
    pub fn listens_to(&self, from: Address, status: &Status) -> bool {
        match (&self.state.stage, self.state.partner) {
            (_, Some(partner)) if partner == from => true,
            (Stage::Over(_), None) if !self.own.is_in_fleet => true,
            (Stage::Over(ended), _) => {
                let proposes = status.proposal_of(self.own.player.other()).is_some();
                ended.is_read && !ended.is_awaited && (proposes || !self.own.is_in_fleet)
            }
            (_, Some(_)) => false,
            (Stage::Proposing(search), None) if search.is_open => !search.passed.contains(&from),
            // The job was stored by a release without addresses. Whoever knows the job is the partner.
            (_, None) => {
                let knows =
                    |it: Closing| it.end != End::Failed(Failure::Lost) && self.is_about(&it);
                let is_before = self.state.follows == Some(status.number);
                status.number == self.state.number || is_before || status.closing.is_some_and(knows)
            }
        }
    }

    pub(super) fn hear(
        &mut self,
        from: Address,
        status: &Status,
        is_answer: bool,
        course: &mut impl Course,
    ) {
        if !self.listens_to(from, status) {
            return;
        }
        let was_partner = self.state.partner.replace(from) == Some(from);
        let closing = status.closing.filter(|it| self.is_about(it));
        let is_in_job = status.number == self.state.number && status.claim().is_some();
        let is_willing = is_in_job && !matches!(status.phase, Phase::Considering);
        let is_proposer = self.state.number.is_proposed_by(self.own.player);
        let is_first_part = self.state.follows.is_none();
        match (&mut self.state.stage, closing, &status.phase) {
            (Stage::Over(_), ..) => {}

            // The partner wants the mission too.
            (
                Stage::Proposing(_) | Stage::Willing(_),
                None,
                Phase::Willing(_) | Phase::Accepted(_),
            ) if is_in_job => {
                self.choose_role(status, is_answer);
            }
            (Stage::Proposing(_), ..) if is_first_part => {
                self.search(status, closing, is_answer, was_partner)
            }

            // The partner is out of the job, or proposes the rest of it.
            (_, _, Phase::Foreign) => self.distrust(Failure::Mismatch, course),
            (_, Some(closing), _) if closing.end == End::GoesOn => {
                self.go_on(&closing, status, course)
            }
            (_, Some(closing), _) => self.take_closing(&closing, course),

            // The mediator has begun, or the play has moved on.
            (_, None, Phase::Underway(told)) if is_in_job => self.follow(told, course),

            // The partner's owner has yet to take the mission, or is asked again after a reboot.
            (Stage::Proposing(search), None, _) => search.is_pending = is_in_job,
            (Stage::Willing(_), None, _) if is_proposer && !is_willing => {
                let mut search = Search::new(false);
                search.is_pending = is_in_job;
                self.state.stage = Stage::Proposing(search);
                if is_first_part {
                    self.search(status, None, is_answer, was_partner);
                }
            }

            // Requests do not name their job. So they are answered only while the partner is willing in this one.
            (Stage::Accepted { is_asked, .. }, None, phase) => {
                *is_asked = is_in_job && matches!(phase, Phase::Willing(_));
            }
            _ => {}
        }
        self.hear_between_jobs(from, status, course);
    }

    /// Whether `closing` ends the job in hand.
    fn is_about(&self, closing: &Closing) -> bool {
        let is_earlier_part = self.state.follows == Some(closing.number);
        // A partner that has begun the rest no longer knows the earlier part, and says so to a recording.
        let may_go_on = matches!(
            closing.end,
            End::GoesOn | End::Failed(Failure::Forgotten | Failure::Superseded)
        );
        closing.number == self.state.number || is_earlier_part && !may_go_on
    }

    /// With no job in hand, it notes how far the other robot is, and takes up a proposal.
    fn hear_between_jobs(&mut self, from: Address, status: &Status, course: &mut impl Course) {
        let Stage::Over(ended) = &mut self.state.stage else {
            return;
        };
        let (claim, result) = (status.claim(), &ended.result);
        let is_still_in_it = claim.is_some_and(|it| result.ends(&it).is_some());
        let knows_it = !result.closing.number.is_after(status.number);
        ended.is_heard |= result.partner == Some(from) && knows_it && !is_still_in_it;

        let is_new = status.number.is_after(self.state.number);
        let proposal = (status.proposal_of(self.own.player.other())).filter(|_| is_new);
        ended.is_awaited = proposal.is_some();
        match proposal {
            Some(mission) if ended.is_read => self.consider(mission, status, course),
            None if is_new && claim.is_none() => self.state.number = status.number,
            _ => {}
        }
    }

    /// Takes the status of a partner for whom this job is under way.
    fn follow(&mut self, told: &Underway, course: &mut impl Course) {
        let plan = self.state.stage.plan();
        let has_its_plan = plan.is_some_and(|it| it.checksum == told.checksum);
        if has_its_plan {
            self.assume_begun(true, course);
        }
        let sequel = match &mut self.state.stage {
            Stage::Playing(play) if has_its_plan => play.follow(told, course, &mut self.effects),
            _ => None,
        };
        match sequel {
            Some(sequel) => self.follow_up(sequel, course),
            None => self.distrust(Failure::Lost, course),
        }
    }

    fn consider(&mut self, mission: &Mission, status: &Status, course: &mut impl Course) {
        let stage = Stage::Considering {
            partner_mediates: status.can_mediate,
        };
        self.open(status.number, mission, stage, course);
    }

    /// The proposer mediates if it can, and else the other vehicle.
    fn choose_role(&mut self, status: &Status, is_answer: bool) {
        let is_proposer = self.state.number.is_proposed_by(self.own.player);
        let partner_can = status.can_mediate && matches!(status.phase, Phase::Willing(_));
        let role = match (self.own.can_mediate, partner_can) {
            (false, false) => return self.fail(Failure::NoMediator),
            (true, _) if is_proposer => Some(Role::Mediates),
            (_, true) => Some(Role::Answers),
            // Its questions would be dropped until the proposer knows that the mission is taken.
            (true, false) if is_answer || self.role() == Some(Role::Mediates) => {
                Some(Role::Mediates)
            }
            (true, false) => None,
        };
        // The mission is taken. A reboot must not open it to other robots again.
        if let Stage::Proposing(Search { is_open: true, .. }) = self.state.stage {
            self.store();
        }
        self.state.stage = Stage::Willing(role);
    }

    /// The holder has found a landmark blocked, and proposes the rest of the job.
    fn go_on(&mut self, closing: &Closing, status: &Status, course: &mut impl Course) {
        let (partner, now) = (self.own.player.other(), self.whereabouts());
        let before = &self.state.mission;
        let is_rest = |it: &&Mission| {
            let earlier = it.closed.split_last().map(|(_, earlier)| earlier);
            it.start == closing.node && it.only == before.only && earlier == Some(&before.closed)
        };
        let may_go_on = self.state.stage.plan().is_some()
            && now.holder == partner
            && now.deviator.is_none()
            && !closing.has_deviator
            && course.holder_at(closing.node) == Some(partner)
            && status.number.is_after(self.state.number);
        let rest = status.mission_of(partner).filter(is_rest);
        let Some(rest) = rest.filter(|_| may_go_on) else {
            self.take_closing(closing, course);
            self.effects.tell = true;
            return;
        };
        let asked_for = match self.part() {
            Some(part) if part.vote() == Vote::Blocked => part.offer().map(|gate| gate.landmark),
            _ => None,
        };
        self.state.stranded = Stranded::at(rest.start, partner, false);
        self.state.follows = Some(self.state.number);
        self.consider(rest, status, course);
        let has_room = matches!(self.state.stage, Stage::Considering { .. });
        if has_room && asked_for.as_ref() == rest.closed.last() {
            self.take(status.can_mediate);
        }
    }

    /// Stops mediating until the partner has been heard again.
    pub(super) fn interrupt(&mut self) {
        if let Stage::Willing(role @ Some(Role::Mediates)) = &mut self.state.stage {
            (*role, self.effects.nudge) = (None, true);
        }
    }

    /// All tries have gone unanswered. That fails only a job that has not begun and has no plan.
    pub(super) fn miss_partner(&mut self) {
        let has_begun = self.state.follows.is_some();
        match &mut self.state.stage {
            Stage::Over(ended) => ended.is_awaited = false,
            _ if has_begun => self.interrupt(),
            Stage::Proposing(_) if self.state.partner.is_some() => {
                self.effects.nudge = true;
                self.pass_over(Failure::Silent);
            }
            Stage::Proposing(search) => {
                let refusal = search.refusal;
                self.fail(refusal.unwrap_or(Failure::Silent));
            }
            Stage::Considering { .. } | Stage::Willing(_) => self.fail(Failure::Silent),
            _ => {}
        }
    }
}
