//! Formulas as flat lists, so that no depth of nesting can overflow the stack.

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
