//! Going on from a stored state.

use super::state::{Giver, JobState, Play, Search, Stage, Stranded};
use super::terms::{Course, End, NOWHERE, Turn};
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
        let (play, gate, holds) = match &mut state.stage {
            Stage::Proposing(search) => {
                let is_open = search.is_open;
                *search = Search {
                    is_open,
                    ..Search::default()
                };
                state.partner = state.partner.filter(|_| !is_open);
                return Some(());
            }
            Stage::Willing(_) if state.number.is_proposed_by(self.own.player) => {
                state.stage = Stage::Proposing(Search::default());
                return Some(());
            }
            Stage::Accepted { is_asked, .. } => {
                *is_asked = false;
                return course.start().map(drop);
            }
            Stage::Holding(play, _) => (play, None, true),
            Stage::Giving(play, gate, giver) => {
                if *giver == Giver::KnowsItTaken {
                    *giver = Giver::Offers;
                }
                (play, Some(gate), true)
            }
            Stage::Following(play) => (play, None, false),
            Stage::Taking(play, gate, taker) => {
                taker.giver_has_let_go = false;
                (play, Some(gate), false)
            }
            // These are never stored.
            _ => return None,
        };
        let position = course.play(play.position.progress, Turn::Stay)?;
        if let Some(gate) = gate {
            *gate = course.gate(position.node, gate.state)?;
        }
        ((position.holder == self.own.player) == holds).then(|| *play = Play { position, ..*play })
    }

    /// The map is no longer the one that the stored nodes and landmarks are of. Who has the parcel is still
    /// known, but not where it is. `start` is any node of the new map.
    pub fn lose_course(&mut self, start: Node) {
        if !matches!(self.state.stage, Stage::Over(_)) {
            self.break_off(Failure::Lost);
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
