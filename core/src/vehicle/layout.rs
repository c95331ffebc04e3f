//! How a vehicle's one buffer is divided.

use super::duty::MAX_CLOSED;
use crate::envelope::as_words_mut;
use crate::link::service::Service;
use crate::memory::{Carver, Cells, total};
use crate::responder::{self, Answers};
use crate::store::{Load, LoadError};
use crate::{Model, Plan, Player, Responder, ShortMemory, Veil};

/// The most states at one landmark.
pub(super) const HOLDERS: usize = Player::BOTH.len();

/// The words of the stored progress before its plan. Boards in the field have slots of just this size and
/// the plan's, so it can never grow.
pub(super) const HEADER: usize = 35;

/// Gives a mediator's words, from the most closed states and the words of the named outcomes.
pub(super) type MediatorWords = fn(&Model<'_>, usize, usize) -> usize;

/// The words of each part of the buffer, in their order.
#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    /// A responder with a ledger keeps its part from the boot on. The others are the [`Parts`].
    responder: usize,
    pub record: usize,
    mission: usize,
    work: usize,
    veil: usize,
    veiled: usize,
    mediator: usize,
}

/// The buffer, at a boot or a provisioning.
pub(super) struct Memory<'m> {
    pub layout: Layout,
    pub responder: &'m mut [u32],
    /// It begins with the record.
    pub rest: &'m mut [u32],
}

impl Memory<'_> {
    /// Reads the progress into the record, and gives its length.
    pub fn load(&mut self, store: &mut dyn Load) -> Result<usize, LoadError> {
        let record = self.rest.part_mut(..self.layout.record);
        store.load(as_words_mut(record).as_flattened_mut())
    }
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

impl Layout {
    /// The settings are those of a [`Config`](super::Config). A veil or a ledger is still to be added.
    pub fn new(
        model: &Model<'_>,
        closed: usize,
        named: bool,
        plan_bytes: usize,
        mediator: Option<MediatorWords>,
    ) -> Layout {
        let closed_states = HOLDERS * closed.min(MAX_CLOSED);
        let named_words = if named { model.named_words() } else { 0 };
        let plan = match plan_bytes {
            0 => total(&[Plan::max_bytes(model) / 4, closed_states]),
            bytes => bytes.div_ceil(4),
        };
        Layout {
            record: HEADER.saturating_add(plan),
            mission: model
                .mission_words(closed_states)
                .saturating_add(named_words),
            work: Service::work_words(model),
            mediator: mediator.map_or(0, |words| words(model, closed_states, named_words)),
            ..Layout::default()
        }
    }

    pub fn with_veil(mut self, model: &Model<'_>, answers: Answers) -> Layout {
        self.veil = Veil::memory_words(model.outcome_count());
        self.veiled = answers.words(model);
        self
    }

    /// At boot the stored ledger is read into the parts after the record, so the last part grows until it fits.
    pub fn with_ledger(mut self, model: &Model<'_>, config: &responder::Config<'_>) -> Layout {
        let stored = Responder::ledger_bytes(model, config) / 4;
        let overhang = stored.saturating_sub(self.mission.saturating_add(self.work));
        self.responder = Responder::memory_words(model, config);
        self.mediator = self.mediator.max(overhang);
        self
    }

    pub fn words(&self) -> usize {
        total(&[
            self.responder,
            self.record,
            self.mission,
            self.work,
            self.veil,
            self.veiled,
            self.mediator,
        ])
    }

    pub fn divide(self, memory: &mut [u32]) -> Result<Memory<'_>, ShortMemory> {
        let mut memory = Carver::new(memory, self.words())?;
        Ok(Memory {
            layout: self,
            responder: memory.take(self.responder),
            rest: memory.rest(),
        })
    }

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
