//! Going on from a stored state.

use super::state::{JobState, Search, Stage, Stranded};
use super::terms::{Course, End, NOWHERE};
use super::{Job, Robot};
use crate::Node;
use crate::vehicle::duty::Failure;

impl Job {
    pub fn new(own: Robot, state: JobState) -> Job {
        Job {
            own,
            state,
            is_stored: true,
            strain: 0,
            effects: Default::default(),
        }
    }

    /// The place to read a stored state into. [`restart`](Self::restart) must follow.
    pub fn state_to_restore(&mut self) -> &mut JobState {
        &mut self.state
    }

    /// Makes a stored job fit for use: works out what follows from its progress, and forgets what the
    /// partner had said. If the course does not have the job, it is [lost](Self::lose_course).
    pub fn restart(&mut self, start: Node, course: &mut impl Course) {
        if self.resume(course).is_none() {
            self.lose_course(start);
        }
    }

    fn resume(&mut self, course: &mut impl Course) -> Option<()> {
        let state = &mut self.state;
        if let Stage::Over(ended) = &mut state.stage {
            ended.is_awaited = false;
            return Some(());
        }
        course.open(&state.mission).ok()?;
        if state.stage.plan().is_some_and(|it| !course.has_plan(it)) {
            return None;
        }
        let is_proposer = state.number.is_proposed_by(self.own.player);
        let is_open = match &mut state.stage {
            Stage::Proposing(search) => search.is_open,
            Stage::Willing(_) if is_proposer => false,
            Stage::Accepted { is_asked, .. } => {
                *is_asked = false;
                return course.start().map(drop);
            }
            Stage::Playing(play) => return play.resume(self.own.player, course),
            Stage::Considering { .. } => return Some(()),
            _ => return None,
        };
        let mut search = Search::new(is_open);
        search.is_from_before_boot = true;
        (state.stage, state.partner) =
            (Stage::Proposing(search), state.partner.filter(|_| !is_open));
        Some(())
    }

    /// The map is no longer the one that the stored nodes and landmarks are of. Who has the parcel is still
    /// known, but not where it is. `start` is any node of the new map.
    pub fn lose_course(&mut self, start: Node) {
        match &self.state.stage {
            Stage::Over(_) => {}
            Stage::Playing(play) => self.fail(play.part.failure(Failure::Lost)),
            _ => self.fail(Failure::Lost),
        }
        let state = &mut self.state;
        if let Stage::Over(ended) = &mut state.stage {
            let closing = &mut ended.result.closing;
            if closing.end == End::Finished {
                closing.end = End::Failed(Failure::Forgotten);
            }
            closing.node = NOWHERE;
        }
        state.mission = Default::default();
        (state.mission.start, state.stranded) = (start, Stranded::default());
        state.unheard.clear();
        self.effects = Default::default();
    }
}
