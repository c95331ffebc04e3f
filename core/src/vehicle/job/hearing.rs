//! What another vehicle says, and what follows when it says nothing.

use super::Job;
use super::state::{Ended, Giver, Hold, Play, Role, Search, Stage, Stranded, Taker};
use super::terms::{Address, Closing, Course, End, Mission, Phase, Status, Turn, Underway, Vote};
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
        let is_in_job = status.number == self.state.number && status.claim().is_some();
        let is_willing = is_in_job && !matches!(status.phase, Phase::Considering);
        let is_own = self.state.number.is_proposed_by(self.own.player);
        let closing = status.closing.filter(|it| self.is_about(it));
        if matches!(self.state.stage, Stage::Willing(_))
            && is_own
            && !is_willing
            && closing.is_none()
        {
            // The partner has rebooted, and its owner will be asked again.
            self.state.stage = Stage::Proposing(Search::default());
        }

        let was_partner = self.state.partner.replace(from) == Some(from);
        match (&self.state.stage, closing) {
            (Stage::Over(_), _) => {}
            (Stage::Proposing(_), _) if self.state.follows.is_none() => {
                self.search(status, closing.filter(|_| is_answer), was_partner);
            }
            _ if status.phase == Phase::Foreign => {
                self.lose_partner(Failure::Mismatch, None, course);
            }
            (_, Some(closing)) if closing.end == End::GoesOn => {
                self.go_on(&closing, status, course)
            }
            (_, Some(closing)) => self.take_closing(&closing, course),
            _ => {}
        }

        match (&mut self.state.stage, &status.phase) {
            (Stage::Over(ended), _) => {
                let ended = *ended;
                self.hear_between_jobs(from, ended, status, course);
            }
            (Stage::Accepted { is_asked, .. }, _) if !is_in_job => *is_asked = false,
            _ if !is_in_job => {}

            // The partner's owner has the mission, or has taken it.
            (Stage::Proposing(search), Phase::Considering) => search.is_pending = true,
            (Stage::Proposing(_) | Stage::Willing(_), Phase::Willing(_) | Phase::Accepted(_)) => {
                self.choose_role(status, is_answer);
            }

            // The mediator has begun, or the play has moved on.
            (_, Phase::Underway(told)) => (self.follow(told, course))
                .unwrap_or_else(|| self.lose_partner(Failure::Lost, None, course)),

            // Requests do not name their job. So they are answered only while the partner is willing in this one.
            (Stage::Accepted { is_asked, .. }, phase) => {
                *is_asked = matches!(phase, Phase::Willing(_));
            }
            _ => {}
        }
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

    fn hear_between_jobs(
        &mut self,
        from: Address,
        mut ended: Ended,
        status: &Status,
        course: &mut impl Course,
    ) {
        let (claim, result) = (status.claim(), ended.result);
        let is_still_in_it = claim.is_some_and(|it| result.ends(&it).is_some());
        let knows_it = !result.closing.number.is_after(status.number);
        ended.is_heard |= result.partner == Some(from) && knows_it && !is_still_in_it;

        let is_new = status.number.is_after(self.state.number);
        let proposal = (status.proposal_of(self.own.player.other())).filter(|_| is_new);
        ended.is_awaited = proposal.is_some();
        self.state.stage = Stage::Over(ended);
        match proposal {
            Some(mission) if ended.is_read => self.consider(mission, status, course),
            None if is_new && claim.is_none() => self.state.number = status.number,
            _ => {}
        }
    }

    fn consider(&mut self, mission: &Mission, status: &Status, course: &mut impl Course) {
        let stage = Stage::Considering {
            partner_mediates: status.can_mediate,
        };
        self.open(status.number, mission, stage, course);
    }

    /// Takes the status of a robot that might take this vehicle's proposal.
    fn search(&mut self, status: &Status, closing: Option<Closing>, was_asked: bool) {
        let (own, number) = (self.own.player, self.state.number);
        let refusal = match (&status.phase, closing.map(|it| it.end)) {
            (Phase::Foreign, _) => Some(Failure::Mismatch),
            // These two say only that it does not know the number.
            (_, Some(End::Failed(Failure::Lost | Failure::Forgotten))) | (_, None) => {
                (status.phase == Phase::Busy).then_some(Failure::Busy)
            }
            (_, Some(End::Failed(failure))) => Some(failure),
            (_, Some(_)) => Some(Failure::Abandoned),
        };
        if let Some(refusal) = refusal {
            self.effects.nudge = was_asked;
            return self.pass_over(refusal);
        }
        let Stage::Proposing(search) = &mut self.state.stage else {
            return;
        };
        let was_pending = search.is_pending;
        search.is_pending = status.phase == Phase::Unread;
        let is_rival =
            matches!(status.phase, Phase::Willing(_)) && status.proposal_of(own.other()).is_some();
        match status.claim() {
            Some(claim) if claim.number == number => {}
            Some(_) if is_rival && status.number.is_after(number) => self.fail(Failure::Superseded),
            // A robot takes only a number that is new to it.
            None if !number.is_after(status.number) => {
                self.state.number = status.number.next(own);
                self.store_and_tell();
            }
            _ => self.effects.nudge = !search.is_pending && (was_pending || !was_asked),
        }
    }

    /// The robot that was asked does not take the mission. In a fleet, another may.
    fn pass_over(&mut self, refusal: Failure) {
        let state = &mut self.state;
        let (Stage::Proposing(search @ Search { is_open: true, .. }), true) =
            (&mut state.stage, self.own.is_in_fleet)
        else {
            return self.fail(refusal);
        };
        search.is_pending = false;
        let asked = state.partner.take().filter(|_| refusal != Failure::Busy);
        // An owner's refusal says more than that a robot is busy, silent or foreign.
        if search.refusal.is_none() || refusal == Failure::Declined {
            search.refusal = Some(refusal);
        }
        if asked.is_some_and(|it| search.passed.push(it).is_err()) {
            self.fail(refusal);
        }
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
        if matches!(
            self.state.stage,
            Stage::Proposing(Search { is_open: true, .. })
        ) {
            self.store();
        }
        self.state.stage = Stage::Willing(role);
    }

    /// The holder has found a landmark blocked, and proposes the rest of the job.
    fn go_on(&mut self, closing: &Closing, status: &Status, course: &mut impl Course) {
        let (partner, now) = (self.own.player.other(), self.whereabouts());
        let before = &self.state.mission;
        let is_rest = |it: &&Mission| {
            it.start == closing.node
                && it.only == before.only
                && it
                    .closed
                    .split_last()
                    .is_some_and(|(_, kept)| *kept == *before.closed)
        };
        let may_go_on = self.state.stage.plan().is_some()
            && now.holder == partner
            && now.deviator.is_none()
            && !closing.has_deviator
            && course.holder_at(closing.node) == Some(partner)
            && status.number.is_after(self.state.number);
        let Some(rest) = status
            .mission_of(partner)
            .filter(is_rest)
            .filter(|_| may_go_on)
        else {
            self.take_closing(closing, course);
            self.effects.tell = true;
            return;
        };
        let asked_for = match self.state.stage {
            Stage::Taking(_, gate, taker) if taker.vote == Vote::Blocked => Some(gate.landmark),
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

    /// Takes the status of a partner for whom this job is under way. None if that cannot be true.
    fn follow(&mut self, told: &Underway, course: &mut impl Course) -> Option<()> {
        let plan = (self.state.stage.plan()).filter(|it| it.checksum == told.checksum)?;
        if matches!(self.state.stage, Stage::Accepted { .. }) {
            self.begin(plan, None, course);
        }
        match self.state.stage {
            // The taker's vote counts only for the offer that stands.
            Stage::Giving(play, gate, giver) if told.step == play.step => {
                match (told.vote, giver) {
                    (Vote::Open, _) => {}
                    (Vote::Confirmed, Giver::HasLetGo) => self.pass(play, gate, course)?,
                    (Vote::Confirmed, _) => {
                        self.state.stage = Stage::Giving(play, gate, Giver::KnowsItTaken);
                    }
                    (Vote::Blocked, Giver::HasLetGo) => self.lose_custody(play, gate, true),
                    (Vote::Blocked, _) => {
                        // The owner sees the mission as it would be. None of this is stored until it answers.
                        self.state.mission.closed.push(gate.landmark).ok();
                        self.state.stage = Stage::Reconsidering(play, gate);
                    }
                }
            }
            Stage::Following(play) | Stage::Taking(play, ..) if told.step > play.step => {
                self.catch_up(play, told, course)?;
            }
            Stage::Taking(play, _, ref mut taker) if told.step == play.step => {
                taker.giver_has_let_go = told.vote == Vote::Confirmed;
            }
            _ => {}
        }
        Some(())
    }

    /// Takes a later step of the holder's.
    fn catch_up(&mut self, before: Play, told: &Underway, course: &mut impl Course) -> Option<()> {
        let (from, step) = (before.position.progress, told.step);
        let Some(position) = course.play(from, Turn::CatchUp(told.progress)) else {
            // Then it can only be the handover that this vehicle has confirmed.
            let gate = self.offer().filter(|_| self.is_taking_over())?;
            let position = course.play(from, Turn::To(gate.state))?;
            (step - 1 == before.step && position.progress == told.progress).then_some(())?;
            let play = Play { step, ..before };
            self.state.stage = Stage::Following(play);
            self.advance(play, position, Hold::default());
            return Some(());
        };
        let play = Play {
            step,
            position,
            ..before
        };
        let gate = told.offer.and_then(|it| course.gate(position.node, it));
        // The holder can tell a mere move again. But after a reboot the taker must know that it may have
        // the parcel, and that there is someone to punish.
        if gate.or(self.offer()).is_some() || position.deviator != before.position.deviator {
            self.store();
        }
        let taker = Taker {
            vote: Vote::Open,
            giver_has_let_go: told.vote == Vote::Confirmed,
        };
        self.state.stage = gate.map_or(Stage::Following(play), |it| Stage::Taking(play, it, taker));
        Some(())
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
