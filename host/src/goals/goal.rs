//! A formula bound to the labels of a game.

use super::syntax::{Binary, Term, Unary};

/// A formula whose labels are those of a game. Two are equal if they differ only in their spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    /// Equal subformulas are one term, and the last term is the whole.
    pub(super) terms: Vec<Term>,
    /// The game's number for each of the formula's labels.
    pub(super) labels: Vec<u32>,
}

impl Goal {
    /// Whether it holds on the trace with just this one set of labels, which ascend.
    pub fn holds_on(&self, letter: &[u32]) -> bool {
        self.values_at_the_end(&self.project(letter)).last() == Some(&true)
    }

    /// Which of the formula's labels are in `letter`.
    pub(super) fn project(&self, letter: &[u32]) -> Vec<bool> {
        self.labels
            .iter()
            .map(|label| letter.binary_search(label).is_ok())
            .collect()
    }

    /// The truth of each term at the last position of a trace.
    pub(super) fn values_at_the_end(&self, present: &[bool]) -> Vec<bool> {
        let mut values: Vec<bool> = Vec::with_capacity(self.terms.len());
        for &term in &self.terms {
            values.push(match term {
                Term::Constant(value) => value,
                Term::Label(label) => present[label],
                Term::Last | Term::Unary(Unary::WeakNext, _) => true,
                Term::Unary(Unary::Next, _) => false,
                Term::Unary(Unary::Not, inner) => !values[inner],
                Term::Unary(Unary::Eventually | Unary::Always, inner) => values[inner],
                Term::Binary(operator, left, right) => match operator {
                    Binary::Iff => values[left] == values[right],
                    Binary::Implies => !values[left] || values[right],
                    Binary::Or | Binary::WeakUntil => values[left] || values[right],
                    Binary::And => values[left] && values[right],
                    Binary::Until | Binary::Release => values[right],
                },
            });
        }
        values
    }
}
