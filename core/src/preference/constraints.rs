//! Constraints on a preorder, and the paper's CheckConstraints.

use super::Statement;
use crate::Outcome;
use crate::ids::{self, Pair};
use crate::matrix::{self, MatrixMut};
use crate::memory::{Carver, Cells};
use crate::set::{Members, Set};
use crate::watchdog::{Meter, OutOfSteps, Watch};

/// Constraints on the strict part of a preorder (𝒞).
pub(crate) struct Constraints<'m> {
    /// Row `q`: the outcomes that must be strictly preferred to `q`.
    pub better: MatrixMut<'m>,
    /// Row `q`: the outcomes that must not be.
    pub not_better: MatrixMut<'m>,
}

impl<'m> Constraints<'m> {
    pub const fn words(outcomes: usize) -> usize {
        matrix::square_words(outcomes).saturating_mul(2)
    }

    pub fn carve(memory: &mut Carver<'m>, outcomes: usize) -> Self {
        Constraints {
            better: MatrixMut::square(memory, outcomes),
            not_better: MatrixMut::square(memory, outcomes),
        }
    }

    pub fn outcomes(&self) -> usize {
        self.better.as_matrix().columns()
    }

    /// Sets the constraints to statements with `>` and `!>`, or gives the index of one that is neither.
    pub fn fill_from(&mut self, statements: &[Statement], watch: Watch<'_>) -> Result<(), usize> {
        self.better.clear();
        self.not_better.clear();
        for (index, statement) in statements.iter().enumerate() {
            watch.tick(index);
            let (pair, is_strict) = statement.constraint(self.outcomes()).ok_or(index)?;
            self.require(pair, is_strict);
        }
        Ok(())
    }

    /// Requires the pair to be strict, or not to be.
    pub fn require(&mut self, pair: Pair, is_strict: bool) {
        let side = if is_strict {
            &mut self.better
        } else {
            &mut self.not_better
        };
        side.insert(pair.better, pair.worse);
    }

    /// Requires the upper closure of `outcome` to be just `closure`.
    pub fn pin(&mut self, outcome: Outcome, closure: Set<'_, Outcome>) {
        self.better.row_mut(outcome).unite(closure);
        let mut row = self.not_better.row_mut(outcome);
        row.complement();
        row.intersect(closure);
        row.complement();
    }

    /// CheckConstraints: grows a preorder that has the required pairs into the smallest one that
    /// meets all the constraints, if there is one.
    pub(super) fn settle(
        &self,
        order: &mut MatrixMut<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let outcomes = self.outcomes();
        loop {
            let mut grew = false;
            for worse in ids::first(outcomes) {
                meter.spend(outcomes.div_ceil(8))?;
                let required = self.better.row(worse);
                if required.iter().any(|better| order.has(worse, better)) {
                    return Ok(false);
                }
                for (column, banned) in self.not_better.row(worse).words().iter().enumerate() {
                    let present = order.row(worse).words().at(column);
                    for better in Members::in_word(column, present & banned) {
                        // A pair that is there and must not be strict can only become a tie.
                        if !order.has(worse, better) {
                            meter.spend(outcomes)?;
                            order.extend(worse, better);
                            grew = true;
                        }
                    }
                }
            }
            if !grew {
                return Ok(true);
            }
        }
    }

    /// A quick test for pairs that CheckConstraints would refuse in any preorder.
    pub(super) fn rules_out(&self, Pair { better, worse }: Pair) -> bool {
        let apart = |a: Outcome, b: Outcome| self.better.row(a).meets(self.not_better.row(b));
        // What beats the better one beats the worse one too, and a tie makes that go both ways.
        self.better.has(worse, better)
            || apart(better, worse)
            || (self.not_better.has(better, worse) && apart(worse, better))
    }
}
