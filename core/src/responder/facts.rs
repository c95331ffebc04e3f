//! The facts, spelt out as constraints on a preorder.
//!
//! This is the wall between the true preference and the search for witnesses. The preference goes in
//! at [`Facts::load`], only what the answers show comes out, and the search sees nothing else
//! (the paper's Assumption 2, condition 4).

use super::ledger::{Fact, FactList, Kind};
use crate::matrix::{self, MatrixMut};
use crate::memory::{self, Carver, Cells, NONE, total};
use crate::preference::Constraints;
use crate::set::{self, Set, SetMut};
use crate::solver::{self, reading::Reading};
use crate::{Component, Model, Outcome, Player, Preorder};

/// Scratch memory for one pass of the solver.
pub(super) struct Pass<'m> {
    pub outcomes: SetMut<'m, Outcome>,
    pub region: SetMut<'m, Component>,
    pub needs: &'m mut [u32],
}

impl<'m> Pass<'m> {
    pub fn words(model: &Model<'_>) -> usize {
        set::words_for(model.outcome_count()) + solver::losing_region_words(model)
    }

    pub fn carve(memory: &mut Carver<'m>, model: &Model<'_>) -> Self {
        Pass {
            outcomes: SetMut::carve(memory, model.outcome_count()),
            region: SetMut::carve(memory, model.component_count()),
            needs: memory.take(model.component_count()),
        }
    }
}

/// The facts as they would stand if the query in hand were answered, and what each of them shows.
///
/// The tables have a row for each outcome. They are a cache: a row is worked out again from the
/// preference whenever it is wanted for another kind of fact than the one that it holds.
pub(super) struct Facts<'m> {
    pub model: &'m Model<'m>,
    player: Player,
    /// Packed facts, of which the first `count` are proposed.
    proposed: &'m mut [u32],
    count: usize,
    /// The packed fact that each row holds, or `NONE`.
    loaded: &'m mut [u32],
    pub shown: Constraints<'m>,
    regions: MatrixMut<'m, Outcome, Component>,
    /// See [`Reading::write_open`].
    open: MatrixMut<'m, Outcome, Component>,
}

impl<'m> Facts<'m> {
    pub fn words(model: &Model<'_>) -> usize {
        let outcomes = model.outcome_count();
        total(&[
            2 * outcomes,
            Constraints::words(outcomes),
            matrix::words_for(2 * outcomes, model.component_count()),
        ])
    }

    /// Views the tables, with no fact proposed.
    pub fn carve(memory: &mut Carver<'m>, model: &'m Model<'m>, player: Player) -> Self {
        let (outcomes, components) = (model.outcome_count(), model.component_count());
        Facts {
            model,
            player,
            proposed: memory.take(outcomes),
            count: 0,
            loaded: memory.take(outcomes),
            shown: Constraints::carve(memory, outcomes),
            regions: MatrixMut::carve(memory, outcomes, components),
            open: MatrixMut::carve(memory, outcomes, components),
        }
    }

    pub fn forget_all(&mut self) {
        self.loaded.fill(NONE);
    }

    /// Proposes these facts, and no others.
    pub fn start_from(&mut self, facts: FactList<'_>) {
        memory::copy(self.proposed, facts.0);
        self.count = facts.0.len();
    }

    /// Proposes one more. A second fact about an outcome makes the first a pin.
    pub fn add(&mut self, new: Fact) {
        let listed = self.list().iter().position(|it| it.outcome == new.outcome);
        let fact = listed.map_or(new, |_| new.pinned());
        self.proposed.put(listed.unwrap_or(self.count), fact.pack());
        self.count += usize::from(listed.is_none());
    }

    /// Turns each proposed region into a pin, which implies it.
    pub fn pin_all(&mut self) {
        for word in self.proposed.iter_mut().take(self.count) {
            *word = Fact::unpack(*word).pinned().pack();
        }
    }

    pub fn list(&self) -> FactList<'_> {
        FactList(self.proposed.part(..self.count))
    }

    /// The outcomes whose proposed facts are regions.
    pub fn regions(&self) -> impl DoubleEndedIterator<Item = Outcome> + use<'_> {
        self.list()
            .iter()
            .filter(|fact| fact.kind == Kind::Region)
            .map(|fact| fact.outcome)
    }

    /// [Loads](Self::load) each proposed fact.
    pub fn load_all(&mut self, preference: &Preorder<'_>, pass: &mut Pass<'_>) {
        for index in 0..self.count {
            self.load(Fact::unpack(self.proposed.at(index)), preference, pass);
        }
    }

    /// Makes the outcome's rows say just what this fact shows of `preference`.
    pub fn load(&mut self, fact: Fact, preference: &Preorder<'_>, pass: &mut Pass<'_>) {
        let (model, player, outcome) = (self.model, self.player, fact.outcome);
        if self.loaded.at(outcome.index()) == fact.pack() {
            return;
        }
        self.loaded.put(outcome.index(), fact.pack());
        model.watch.feed();
        let good = &mut self.shown.better.row_mut(outcome);
        let not_good = &mut self.shown.not_better.row_mut(outcome);
        preference.write_better_than(outcome, good);
        if fact.kind == Kind::Pin {
            not_good.assign(good.as_set());
            return not_good.complement();
        }
        let region = &mut self.regions.row_mut(outcome);
        solver::write_losing(model, player, good.as_set(), region, pass.needs);
        let reading = Reading::new(model, player, region.as_set());
        reading.write_good(good);
        reading.write_not_good(outcome, not_good);
        let may_be_good = &mut pass.outcomes;
        may_be_good.assign(not_good.as_set());
        may_be_good.complement();
        let open = &mut self.open.row_mut(outcome);
        reading.write_open(good.as_set(), may_be_good.as_set(), open, pass.needs);
    }

    /// The region of a fact that is loaded as one.
    pub fn reading(&self, outcome: Outcome) -> Reading<'_> {
        Reading::new(self.model, self.player, self.regions.row(outcome))
    }

    /// The components still in doubt, for a fact that is loaded as a region.
    pub fn open(&self, outcome: Outcome) -> Set<'_, Component> {
        self.open.row(outcome)
    }
}
