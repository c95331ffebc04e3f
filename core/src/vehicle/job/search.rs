//! A proposer's search for a robot that takes its mission.

use super::Job;
use super::state::{Search, Stage};
use super::terms::{Closing, End, Phase, Status};
use crate::vehicle::duty::Failure;

impl Job {
    /// Takes the status of a robot that might take this vehicle's proposal.
    pub(super) fn search(
        &mut self,
        status: &Status,
        closing: Option<Closing>,
        is_answer: bool,
        was_asked: bool,
    ) {
        let Stage::Proposing(search) = &mut self.state.stage else {
            return;
        };
        // A robot that has not heard the proposal speaks of an older job with the same number, as a spare's can have.
        let closing = closing.filter(|_| is_answer || search.is_from_before_boot);
        let (own, number) = (self.own.player, self.state.number);
        // Any robot will do, so the search does not wait for a firmware to read its result.
        let is_busy = match status.phase {
            Phase::Unread => search.is_open && self.own.is_in_fleet,
            ref phase => matches!(phase, Phase::Busy),
        };
        let refusal = match (&status.phase, closing.map(|it| it.end)) {
            (Phase::Foreign, _) => Some(Failure::Mismatch),
            // Lost and forgotten are no refusals: the robot merely does not know this number.
            (_, Some(End::Failed(Failure::Lost | Failure::Forgotten))) | (_, None) => {
                is_busy.then_some(Failure::Busy)
            }
            (_, Some(End::Failed(failure))) => Some(failure),
            (_, Some(_)) => Some(Failure::Abandoned),
        };
        if let Some(refusal) = refusal {
            self.effects.nudge = was_asked;
            return self.pass_over(refusal);
        }
        let was_pending = search.is_pending;
        search.is_pending = matches!(status.phase, Phase::Unread);
        let is_rival =
            matches!(status.phase, Phase::Willing(_)) && status.proposal_of(own.other()).is_some();
        match status.claim() {
            Some(claim) if claim.number == number => search.is_pending = true,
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
    pub(super) fn pass_over(&mut self, refusal: Failure) {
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
}
