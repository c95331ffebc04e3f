//! Statements that compare two outcomes.

use crate::{Outcome, ShortMemory, ids::Pair};

/// How a [`Statement`] compares its outcomes. It is a plain number, so that statements can be
/// constant data shared with C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Relation(pub u16);

impl Relation {
    /// `left > right`: strictly preferred (≻).
    pub const BETTER: Relation = Relation(0);
    /// `left >= right`: at least as good (⪰).
    pub const AT_LEAST: Relation = Relation(1);
    /// `left ~ right`: each is at least as good as the other.
    pub const SAME: Relation = Relation(2);
    /// `left !> right`: not strictly preferred (⊁).
    pub const NOT_BETTER: Relation = Relation(3);
}

/// A comparison of two outcomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Statement {
    /// The outcome on the left of the sign.
    pub left: Outcome,
    /// The sign.
    pub relation: Relation,
    /// The outcome on the right of the sign.
    pub right: Outcome,
}

impl Statement {
    pub(crate) const fn new(left: Outcome, relation: Relation, right: Outcome) -> Statement {
        Statement {
            left,
            relation,
            right,
        }
    }

    /// `left > right`.
    pub const fn better(left: Outcome, right: Outcome) -> Statement {
        Statement::new(left, Relation::BETTER, right)
    }

    /// `left >= right`.
    pub const fn at_least(left: Outcome, right: Outcome) -> Statement {
        Statement::new(left, Relation::AT_LEAST, right)
    }

    /// `left ~ right`.
    pub const fn same(left: Outcome, right: Outcome) -> Statement {
        Statement::new(left, Relation::SAME, right)
    }

    /// `left !> right`.
    pub const fn not_better(left: Outcome, right: Outcome) -> Statement {
        Statement::new(left, Relation::NOT_BETTER, right)
    }

    /// The two outcomes and whether the left must be better, if this is a constraint on so many
    /// outcomes: one with `>` or `!>`.
    pub(crate) fn constraint(&self, outcomes: usize) -> Option<(Pair, bool)> {
        let is_strict = self.relation == Relation::BETTER;
        let pair = self.pair(outcomes)?;
        (is_strict || self.relation == Relation::NOT_BETTER).then_some((pair, is_strict))
    }

    /// The two outcomes, if this can be part of a preference on so many: it has `>`, `>=` or `~`.
    pub(crate) fn preference(&self, outcomes: usize) -> Option<Pair> {
        let is_allowed = matches!(
            self.relation,
            Relation::BETTER | Relation::AT_LEAST | Relation::SAME
        );
        self.pair(outcomes).filter(|_| is_allowed)
    }

    /// The two outcomes, if both are below `outcomes`.
    fn pair(&self, outcomes: usize) -> Option<Pair> {
        let (better, worse) = (self.left, self.right);
        (better.index() < outcomes && worse.index() < outcomes).then_some(Pair { better, worse })
    }
}

/// Why statements do not describe a preference. A number is the index of the statement at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PreferenceError {
    /// The memory is too short.
    #[error(transparent)]
    Memory(ShortMemory),
    /// There are more than [`MAX_OUTCOMES`](crate::MAX_OUTCOMES) outcomes.
    #[error("there are more than {} outcomes", crate::MAX_OUTCOMES)]
    TooManyOutcomes,
    /// A statement has an outcome out of range, or a relation that is not allowed there.
    #[error("statement {0} has an outcome or a relation that is not allowed")]
    Invalid(usize),
    /// The other statements undo this strict one.
    #[error("statement {0} is strict, but the others undo it")]
    Undone(usize),
}
