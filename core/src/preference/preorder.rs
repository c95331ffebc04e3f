//! A preorder as a bit matrix.

use super::{PreferenceError, Relation, Statement};
use crate::bits::Matrix;
use crate::memory::{Carver, ShortMemory};
use crate::watchdog::Watch;
use crate::{MAX_OUTCOMES, Outcome, OutcomeSet, bits, envelope, ids::Pair};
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
    words: &'a [u32],
    outcomes: usize,
}

impl<'a> Preorder<'a> {
    /// The words that a preorder on so many outcomes takes.
    pub const fn memory_words(outcomes: usize) -> usize {
        Matrix::square_words(outcomes)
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
        let mut matrix = Matrix::square(&mut memory, outcomes);
        fill_from(&mut matrix, outcomes, statements, Watch::default())?;
        Ok(Preorder::view(matrix.into_words(), outcomes))
    }

    pub(crate) fn view(words: &'a [u32], outcomes: usize) -> Preorder<'a> {
        Preorder { words, outcomes }
    }

    /// How many outcomes it ranks.
    pub fn outcome_count(&self) -> usize {
        self.outcomes
    }

    /// Whether `left` ⪰ `right`.
    #[inline]
    pub fn is_at_least(&self, left: Outcome, right: Outcome) -> bool {
        bits::has(self.row(right.index()), left.index())
    }

    /// Whether `left` ≻ `right`.
    #[inline]
    pub fn is_better(&self, left: Outcome, right: Outcome) -> bool {
        self.is_at_least(left, right) && !self.is_at_least(right, left)
    }

    /// The outcomes strictly preferred to `outcome`: its upper closure ({q}↑). It takes a word for
    /// each 32 outcomes.
    pub fn better_than<'m>(
        &self,
        outcome: Outcome,
        memory: &'m mut [u32],
    ) -> Result<OutcomeSet<'m>, ShortMemory> {
        let set = Carver::new(memory, bits::words_for(self.outcomes))?.rest();
        self.write_better_than(outcome.index(), set);
        Ok(OutcomeSet::from_words(set))
    }

    pub(crate) fn write_closure(
        &self,
        outcome: Outcome,
        set: &mut crate::set::SetMut<'_, Outcome>,
    ) {
        set.clear();
        for other in bits::ones(self.row(outcome.index())) {
            if !bits::has(self.row(other), outcome.index()) {
                set.insert(Outcome(other as u16));
            }
        }
    }

    pub(crate) fn write_better_than(&self, outcome: usize, set: &mut [u32]) {
        set.fill(0);
        for other in bits::ones(self.row(outcome)) {
            if !bits::has(self.row(other), outcome) {
                bits::insert(set, other);
            }
        }
    }

    pub(crate) fn words(&self) -> &'a [u32] {
        self.words
    }

    pub(crate) fn digest(&self, watch: Watch<'_>) -> u64 {
        envelope::digest(envelope::as_bytes(self.words), 0, watch)
    }

    #[inline]
    fn row(&self, outcome: usize) -> &'a [u32] {
        bits::row(self.words, bits::words_for(self.outcomes), outcome)
    }
}

/// Shows nothing of the ranking, so that it cannot slip into a log.
impl fmt::Debug for Preorder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Preorder")
            .field("outcomes", &self.outcomes)
            .finish_non_exhaustive()
    }
}

pub(crate) fn fill_from(
    matrix: &mut Matrix<'_>,
    outcomes: usize,
    statements: &[Statement],
    watch: Watch<'_>,
) -> Result<(), PreferenceError> {
    matrix.words_mut().fill(0);
    matrix.insert_diagonal(outcomes);
    for (index, statement) in statements.iter().enumerate() {
        watch.tick(index);
        let pair = statement
            .pair(outcomes)
            .ok_or(PreferenceError::Invalid(index))?;
        match statement.relation {
            Relation::BETTER | Relation::AT_LEAST => {}
            Relation::SAME => matrix.insert(Pair {
                better: pair.worse,
                worse: pair.better,
            }),
            _ => return Err(PreferenceError::Invalid(index)),
        }
        matrix.insert(pair);
    }
    matrix.close(outcomes, watch);
    for (index, statement) in statements.iter().enumerate() {
        watch.tick(index);
        if statement.relation == Relation::BETTER
            && matrix.has(statement.right.index(), statement.left.index())
        {
            return Err(PreferenceError::Undone(index));
        }
    }
    Ok(())
}
