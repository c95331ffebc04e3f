//! Formulas as flat lists, so that no depth of nesting can overflow the stack.

use super::{lexer, parser};
use crate::input::{Names, unknown};

/// Whose way of writing formulas to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Nashveil,
    /// Plain `X` is the weak next. `U` and `R` bind looser than `|`, and group to the left.
    Lydia,
    /// That of `.prefltlf` files: `->` groups to the left, and `R` binds tighter than `U`.
    Prefltlf,
    /// No temporal operators, so `X`, `F` and `last` are labels.
    Boolean,
}

/// What is wrong with some text, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// In bytes from the start of the text.
    pub offset: usize,
    pub message: String,
    pub hint: Option<String>,
    /// Whether the limit on formula depth is the cause.
    pub is_too_deep: bool,
}

impl SyntaxError {
    pub(super) fn new(offset: usize, message: impl Into<String>) -> Self {
        Self {
            offset,
            message: message.into(),
            hint: None,
            is_too_deep: false,
        }
    }

    pub(super) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Not,
    Next,
    WeakNext,
    Eventually,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Iff,
    Implies,
    Or,
    And,
    Until,
    Release,
    WeakUntil,
}

/// A subformula. Its operands are earlier entries of the same list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Constant(bool),
    Last,
    /// An index into the formula's own list of labels.
    Label(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// A formula that has been read. Equal subformulas are one term, and the last term is the whole.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(super) terms: Vec<Term>,
    /// Each label, and where it first stands.
    pub(super) labels: Vec<(String, usize)>,
    /// Each word that was read as a constant, and where it first stands.
    pub(super) constants: Vec<(String, usize)>,
    pub(super) dialect: Dialect,
}

impl Formula {
    /// Reads a formula that nests at most `max_depth` deep. A row of `&` or of `|` is one level.
    pub fn parse(text: &str, dialect: Dialect, max_depth: usize) -> Result<Self, SyntaxError> {
        parser::parse(text, dialect, max_depth)
    }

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
