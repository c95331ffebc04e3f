//! The outcomes that the mediator has yet to try.

use crate::memory::Cells;
use crate::set::{Set, SetMut};
use crate::watchdog::Watch;
use crate::{Outcome, ids};

pub(super) struct Agenda<'a> {
    outcomes: &'a mut [u32],
    /// The index of the outcome under discussion.
    current: usize,
}

impl<'a> Agenda<'a> {
    /// Lists the `wanted` outcomes, those of `order` first, and empties that set.
    pub fn list(&mut self, order: &[Outcome], mut wanted: SetMut<'_, Outcome>) {
        let (cells, mut len) = (core::mem::take(&mut self.outcomes), 0);
        for outcome in order.iter().copied().chain(ids::first(cells.len())) {
            if wanted.contains(outcome) {
                wanted.remove(outcome);
                cells.put(len, outcome.0.into());
                len += 1;
            }
        }
        self.outcomes = cells.part_mut(..len);
    }

    /// Its length and the current index, for [`resume`](Self::resume).
    pub fn pause(&self) -> [usize; 2] {
        [self.outcomes.len(), self.current]
    }

    pub fn resume([len, current]: [usize; 2], cells: &'a mut [u32]) -> Self {
        let outcomes = cells.part_mut(..len);
        Agenda { outcomes, current }
    }

    pub fn current(&self) -> Outcome {
        Outcome(self.outcomes.get(self.current).map_or(0, |&it| it as u16))
    }

    pub fn is_empty(&self) -> bool {
        self.outcomes.is_empty()
    }

    pub fn has_next(&self) -> bool {
        self.current + 1 < self.outcomes.len()
    }

    /// Moves on to the next outcome, if there is one.
    pub fn advance(&mut self) -> bool {
        let has_next = self.has_next();
        self.current += usize::from(has_next);
        has_next
    }

    pub fn rewind(&mut self) {
        self.current = 0;
    }

    /// Of the outcomes after the current one, keeps just those in `wanted`.
    pub fn keep(&mut self, wanted: Set<'_, Outcome>, watch: Watch<'_>) {
        let outcomes = core::mem::take(&mut self.outcomes);
        let mut len = self.current + 1;
        for index in self.current + 1..outcomes.len() {
            watch.tick(index);
            let outcome = outcomes.at(index);
            if wanted.contains(Outcome(outcome as u16)) {
                outcomes.put(len, outcome);
                len += 1;
            }
        }
        self.outcomes = outcomes.part_mut(..len);
    }
}
