//! How a vehicle's one buffer is divided.

use super::duty::MAX_CLOSED;
use crate::link::service::Service;
use crate::memory::{Carver, total};
use crate::responder::{self, Answers};
use crate::{Model, Plan, Player, Responder, Veil};

/// The most states at one landmark.
pub(super) const HOLDERS: usize = Player::BOTH.len();

/// The words of the stored progress before its plan. Boards in the field have slots of just this size and
/// the plan's, so it can never grow.
pub(super) const HEADER: usize = 35;

/// The words of each part of the buffer.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    /// That of a responder with a ledger, which comes first and keeps it from the boot on.
    pub responder: usize,
    pub rest: Partition,
    /// At boot, the stored ledger is read into the parts after the record.
    pub ledger: usize,
}

/// The words of each of the [`Parts`], in their order.
#[derive(Clone, Copy, Default)]
pub(super) struct Partition {
    pub record: usize,
    mission: usize,
    work: usize,
    veil: usize,
    veiled: usize,
    pub mediator: usize,
}

/// The parts of the buffer that are used from call to call.
pub(super) struct Parts<'m> {
    pub record: &'m mut [u32],
    pub mission: &'m mut [u32],
    pub work: &'m mut [u32],
    pub veil: &'m mut [u32],
    pub veiled: &'m mut [u32],
    pub mediator: &'m mut [u32],
}

/// How large a mission may be.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub closed_states: usize,
    pub named_words: usize,
}

impl Extent {
    pub fn new(model: &Model<'_>, closed: usize, named: bool) -> Extent {
        Extent {
            closed_states: HOLDERS * closed.min(MAX_CLOSED),
            named_words: if named { model.named_words() } else { 0 },
        }
    }
}

impl Layout {
    pub fn new(model: &Model<'_>, extent: Extent, plan_bytes: usize) -> Layout {
        let plan = match plan_bytes {
            0 => total(&[Plan::max_bytes(model) / 4, extent.closed_states]),
            bytes => bytes.div_ceil(4),
        };
        let mission = model.mission_words(extent.closed_states);
        let rest = Partition {
            record: total(&[HEADER, plan]),
            mission: total(&[mission, extent.named_words]),
            work: Service::work_words(model),
            ..Partition::default()
        };
        Layout {
            rest,
            ..Layout::default()
        }
    }

    pub fn with_veil(mut self, model: &Model<'_>, answers: Answers) -> Layout {
        self.rest.veil = Veil::memory_words(model.outcome_count());
        self.rest.veiled = answers.words(model);
        self
    }

    pub fn with_ledger(self, model: &Model<'_>, config: &responder::Config<'_>) -> Layout {
        Layout {
            responder: Responder::memory_words(model, config),
            ledger: Responder::ledger_bytes(model, config) / 4,
            ..self
        }
    }

    pub fn words(&self) -> usize {
        let rest = &self.rest;
        let after_record = total(&[
            rest.mission,
            rest.work,
            rest.veil,
            rest.veiled,
            rest.mediator,
        ]);
        total(&[self.responder, rest.record, after_record.max(self.ledger)])
    }
}

impl Partition {
    /// Divides what comes after the responder's part.
    pub fn carve<'m>(&self, memory: &'m mut [u32]) -> Parts<'m> {
        let mut memory = Carver::checked_before(memory);
        Parts {
            record: memory.take(self.record),
            mission: memory.take(self.mission),
            work: memory.take(self.work),
            veil: memory.take(self.veil),
            veiled: memory.take(self.veiled),
            mediator: memory.take(self.mediator),
        }
    }
}
