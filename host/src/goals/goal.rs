//! A formula bound to the labels of a game.

use super::lexer;
use super::syntax::{Binary, Dialect, Formula, SyntaxError, Term, Unary};
use crate::text::{Names, unknown};

impl Formula {
    /// Looks the labels up among those of a game.
    pub fn bind(self, known: &Names) -> Result<Goal, SyntaxError> {
        let find = |(name, offset): &(String, usize)| {
            known
                .get(name)
                .ok_or_else(|| self.unknown_label(name, *offset, known))
        };
        let labels = self.labels.iter().map(find).collect::<Result<_, _>>()?;
        // Where an operator is also a label, its place in the formula tells them apart. For a constant
        // nothing does.
        if let Some((word, offset)) = self
            .constants
            .iter()
            .find(|(word, _)| known.get(word).is_some())
        {
            let message = format!(
                "`{word}` is a constant in formulas, but the game has a label of that name"
            );
            return Err(SyntaxError::new(*offset, message).with_hint(format!(
                "write '{word}' in quotes for the label, or rename the label"
            )));
        }
        Ok(Goal {
            terms: self.terms,
            labels,
        })
    }

    fn unknown_label(&self, name: &str, offset: usize, known: &Names) -> SyntaxError {
        let operators = name
            .find(|letter| !"FGXW".contains(letter))
            .unwrap_or(name.len());
        let split = (1..=operators.min(16))
            .map(|at| name.split_at(at))
            .find(|(run, label)| {
                self.dialect != Dialect::Boolean
                    && lexer::operator_run(run, self.dialect).is_some()
                    && known.get(label).is_some()
            });
        let hint = match split {
            Some((run, label)) => Some(format!("did you mean `{run} {label}`?")),
            None => unknown("label", name, known.iter()).hint,
        };
        let shown: String = name.chars().take(200).collect();
        SyntaxError {
            hint,
            ..SyntaxError::new(offset, format!("unknown label `{shown}`: no state has it"))
        }
    }
}

/// A formula whose labels are those of a game. Two are equal if they differ only in their spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    pub(super) terms: Vec<Term>,
    /// The game's number for each of the formula's labels.
    labels: Vec<u32>,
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
