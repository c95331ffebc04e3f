//! Formulas as flat lists, so that no depth of nesting can overflow the stack.

/// Whose way of writing formulas to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Dialect {
    Nashveil,
    /// Plain `X` is the weak next. `U` and `R` bind looser than `|`, and group to the left.
    Lydia,
    /// That of `.prefltlf` files: `->` groups to the left, and `R` binds tighter than `U`.
    Prefltlf,
    /// No temporal operators, so `X`, `F` and `last` are labels.
    #[value(skip)]
    Boolean,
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
