//! A mediator between two calls of an owner that holds its memory, and so cannot hold it too.

use super::agenda::Agenda;
use super::evidence::Evidence;
use super::{Choose, Mediator, Phase};
use crate::memory::Carver;
use crate::{Atlas, Model, Plan, Stance};

/// All that a mediator does not keep in its memory.
#[derive(Clone, Copy)]
pub(crate) struct Paused {
    plain: bool,
    choose: Choose,
    stances: [Option<Stance>; 2],
    phase: Phase,
    agenda: [usize; 2],
    conceding: [bool; 2],
    has_plan: bool,
}

impl<'a> Mediator<'a> {
    pub(crate) fn pause(&self) -> Paused {
        Paused {
            plain: self.plain,
            choose: self.choose,
            stances: self.stances,
            phase: self.phase,
            agenda: self.agenda.pause(),
            conceding: self.conceding,
            has_plan: self.has_plan,
        }
    }

    /// Goes on with the same model and atlas, and the memory as it was left.
    pub(crate) fn resume(
        model: &'a Model<'a>,
        atlas: Atlas<'a>,
        paused: Paused,
        memory: &'a mut [u32],
    ) -> Self {
        let mut memory = Carver::checked_before(memory);
        Mediator {
            plain: paused.plain,
            choose: paused.choose,
            atlas,
            stances: paused.stances,
            phase: paused.phase,
            agenda: Agenda::resume(paused.agenda, memory.take(model.outcome_count())),
            conceding: paused.conceding,
            plan: memory.take(Plan::max_bytes(model) / 4),
            evidence: Evidence::carve(model, memory),
            has_plan: paused.has_plan,
        }
    }
}
