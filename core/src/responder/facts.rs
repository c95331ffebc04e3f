//! The facts, spelt out as constraints on a preorder.
//!
//! This is the wall between the true preference and the search for witnesses. The preference goes in
//! at [`Facts::load`], only what the answers show comes out, and the search sees nothing else
//! (the paper's Assumption 2, condition 4).

use super::record::{Fact, Kind};
use crate::bits::Matrix;
use crate::memory::{Carver, Cells, NONE, total};
use crate::preference::Constraints;
use crate::set::{Set, SetMut};
use crate::solver::{self, reading::Reading};
use crate::{Model, Outcome, Player, Preorder, bits};

/// Tables with a row for each outcome. They are a cache: a row is worked out again from the
/// preference whenever it is wanted for another kind of fact than the one that it holds.
pub(super) struct Facts<'m> {
    pub model: &'m Model<'m>,
    player: Player,
    /// The packed fact that each row holds, or `NONE`.
    loaded: &'m mut [u32],
    pub shown: Constraints<'m>,
    regions: Matrix<'m>,
    /// See [`Reading::write_open`].
    open: Matrix<'m>,
}

/// Scratch memory for one pass of the solver.
pub(super) struct Pass<'m> {
    pub outcomes: &'m mut [u32],
    pub region: &'m mut [u32],
    pub needs: &'m mut [u32],
}

impl<'m> Pass<'m> {
    pub fn words(model: &Model<'_>) -> usize {
        bits::words_for(model.outcome_count()) + solver::losing_region_words(model)
    }

    pub fn carve(memory: &mut Carver<'m>, model: &Model<'_>) -> Self {
        Pass {
            outcomes: memory.take(bits::words_for(model.outcome_count())),
            region: memory.take(bits::words_for(model.component_count())),
            needs: memory.take(model.component_count()),
        }
    }
}

impl<'m> Facts<'m> {
    pub fn words(model: &Model<'_>) -> usize {
        let outcomes = model.outcome_count();
        total(&[
            outcomes,
            Constraints::words(outcomes),
            Matrix::words_for(2 * outcomes, model.component_count()),
        ])
    }

    pub fn carve(memory: &mut Carver<'m>, model: &'m Model<'m>, player: Player) -> Self {
        let (outcomes, components) = (model.outcome_count(), model.component_count());
        Facts {
            model,
            player,
            loaded: memory.take(outcomes),
            shown: Constraints::carve(memory, outcomes),
            regions: Matrix::carve(memory, outcomes, components),
            open: Matrix::carve(memory, outcomes, components),
        }
    }

    pub fn forget_all(&mut self) {
        self.loaded.fill(NONE);
    }

    /// Makes the outcome's rows say just what this fact shows of `preference`.
    pub fn load(&mut self, fact: Fact, preference: &Preorder<'_>, pass: &mut Pass<'_>) {
        let (model, outcome) = (self.model, fact.outcome);
        if self.loaded.at(outcome) == fact.pack() {
            return;
        }
        self.loaded.put(outcome, fact.pack());
        model.watch.feed();
        let (good, not_good) = (
            self.shown.better.row_mut(outcome),
            self.shown.not_better.row_mut(outcome),
        );
        preference.write_better_than(outcome, good);
        if fact.kind == Kind::Pin {
            return bits::assign_complement(not_good, good, model.outcome_count());
        }
        solver::solve(
            model,
            self.player,
            good,
            self.regions.row_mut(outcome),
            pass.needs,
        );
        let reading = Reading {
            model,
            player: self.player,
            outcome: Outcome(outcome as u16),
            region: Set::view(self.regions.row(outcome), self.model.component_count()),
        };
        let outcomes = model.outcome_count();
        reading.write_good(&mut SetMut::view(good, outcomes));
        reading.write_not_good(&mut SetMut::view(not_good, outcomes));
        bits::assign_complement(pass.outcomes, not_good, model.outcome_count());
        reading.write_open(
            Set::view(good, outcomes),
            Set::view(pass.outcomes, outcomes),
            &mut SetMut::view(self.open.row_mut(outcome), model.component_count()),
            pass.needs,
        );
    }

    /// The region of a fact that is loaded as one.
    #[inline(always)]
    pub fn reading(&self, outcome: usize) -> Reading<'_> {
        Reading {
            model: self.model,
            player: self.player,
            outcome: Outcome(outcome as u16),
            region: Set::view(self.regions.row(outcome), self.model.component_count()),
        }
    }

    /// The components still in doubt, for a fact that is loaded as a region.
    pub fn open(&self, outcome: usize) -> Set<'_, crate::Component> {
        Set::view(self.open.row(outcome), self.model.component_count())
    }
}
