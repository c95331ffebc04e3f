//! A preorder as a bit matrix.

use super::{PreferenceError, Relation, Statement};
use crate::matrix::{self, Matrix, MatrixMut};
use crate::memory::{Carver, ShortMemory};
use crate::set::{self, SetMut};
use crate::watchdog::Watch;
use crate::{MAX_OUTCOMES, Outcome, OutcomeSet, envelope, ids::Pair};
use core::fmt;

/// A reflexive, transitive ranking of outcomes (E). Two outcomes may be tied, or not comparable.
///
/// ```
/// use nashveil_core::{Outcome, Preorder, Statement};
///
/// let [a, b, c] = [0, 1, 2].map(Outcome);
/// let mut memory = [0; Preorder::memory_words(3)];
/// let ranking = Preorder::new(3, &[Statement::better(a, b), Statement::same(b, c)], &mut memory)?;
/// assert!(ranking.is_better(a, c) && !ranking.is_better(b, c));
/// # Ok::<(), nashveil_core::preference::PreferenceError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Preorder<'a> {
    /// Row `q` holds the outcomes that are at least as good as `q`.
    matrix: Matrix<'a>,
}

impl<'a> Preorder<'a> {
    /// The words that a preorder on so many outcomes takes.
    pub const fn memory_words(outcomes: usize) -> usize {
        matrix::square_words(outcomes)
    }

    /// The smallest preorder that holds all the statements, which use `>`, `>=` and `~`.
    pub fn new(
        outcomes: usize,
        statements: &[Statement],
        memory: &'a mut [u32],
    ) -> Result<Preorder<'a>, PreferenceError> {
        if outcomes > MAX_OUTCOMES {
            return Err(PreferenceError::TooManyOutcomes);
        }
        let mut memory =
            Carver::new(memory, Self::memory_words(outcomes)).map_err(PreferenceError::Memory)?;
        let mut matrix = MatrixMut::square(&mut memory, outcomes);
        write_closure(&mut matrix, statements, Watch::default())?;
        Ok(Preorder::view(matrix.into_matrix()))
    }

    /// Views a relation that is reflexive and transitive.
    pub(crate) fn view(matrix: Matrix<'a>) -> Preorder<'a> {
        Preorder { matrix }
    }

    pub(crate) fn of(matrix: &'a MatrixMut<'_>) -> Preorder<'a> {
        Preorder::view(matrix.as_matrix())
    }

    /// How many outcomes it ranks.
    pub fn outcome_count(&self) -> usize {
        self.matrix.columns()
    }

    /// Whether `left` ⪰ `right`.
    #[inline]
    pub fn is_at_least(&self, left: Outcome, right: Outcome) -> bool {
        left.max(right).index() < self.outcome_count() && self.matrix.has(left, right)
    }

    /// Whether `left` ≻ `right`.
    #[inline]
    pub fn is_better(&self, left: Outcome, right: Outcome) -> bool {
        self.is_at_least(left, right) && !self.is_at_least(right, left)
    }

    /// The outcomes strictly preferred to `outcome`: its upper closure ({q}↑). It takes a word for
    /// each 32 outcomes. An outcome that the preorder is too short to rank is an error too.
    pub fn better_than<'m>(
        &self,
        outcome: Outcome,
        memory: &'m mut [u32],
    ) -> Result<OutcomeSet<'m>, ShortMemory> {
        let outcomes = self.outcome_count();
        let mut memory = Carver::new(memory, set::words_for(outcomes))?;
        let mut set = SetMut::carve(&mut memory, outcomes);
        ShortMemory::check(outcome.index() + 1, outcomes)?;
        self.write_better_than(outcome, &mut set);
        Ok(set.into_set().into())
    }

    pub(crate) fn write_better_than(&self, outcome: Outcome, set: &mut SetMut<'_, Outcome>) {
        set.clear();
        for other in self.matrix.row(outcome).iter() {
            if !self.matrix.has(outcome, other) {
                set.insert(other);
            }
        }
    }

    pub(crate) fn words(&self) -> &'a [u32] {
        self.matrix.words()
    }

    pub(crate) fn digest(&self, watch: Watch<'_>) -> u64 {
        envelope::digest(envelope::as_bytes(self.words()), 0, watch)
    }
}

/// Shows nothing of the ranking, so that it cannot slip into a log.
impl fmt::Debug for Preorder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Preorder")
            .field("outcomes", &self.outcome_count())
            .finish_non_exhaustive()
    }
}

/// Writes the smallest preorder that holds all the statements.
pub(crate) fn write_closure(
    matrix: &mut MatrixMut<'_>,
    statements: &[Statement],
    watch: Watch<'_>,
) -> Result<(), PreferenceError> {
    let outcomes = matrix.as_matrix().columns();
    matrix.clear();
    matrix.insert_diagonal();
    for (index, statement) in statements.iter().enumerate() {
        watch.tick(index);
        let Pair { better, worse } = statement
            .preference(outcomes)
            .ok_or(PreferenceError::Invalid(index))?;
        if statement.relation == Relation::SAME {
            matrix.insert(worse, better);
        }
        matrix.insert(better, worse);
    }
    matrix.close(watch);
    for (index, statement) in statements.iter().enumerate() {
        watch.tick(index);
        if statement.relation == Relation::BETTER && matrix.has(statement.right, statement.left) {
            return Err(PreferenceError::Undone(index));
        }
    }
    Ok(())
}
