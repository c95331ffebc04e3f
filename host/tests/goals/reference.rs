//! LTLf by its definition on traces. It shares nothing with the compiler.

use proptest::prelude::*;

/// A trace's label sets, as bits of the labels `a`, `b` and `c`.
pub type Trace = [usize];

#[derive(Clone, Debug)]
pub enum Ltlf {
    Word(&'static str),
    Prefix(&'static str, Box<Ltlf>),
    Infix(&'static str, Box<Ltlf>, Box<Ltlf>),
}

impl Ltlf {
    pub fn holds(&self, trace: &Trace) -> bool {
        let from = |formula: &Ltlf, at: usize| formula.holds(&trace[at..]);
        let always = |formula: &Ltlf| (0..trace.len()).all(|at| from(formula, at));
        match self {
            Self::Word("true") => true,
            Self::Word("false") => false,
            Self::Word("last") => trace.len() == 1,
            Self::Word(label) => trace[0] >> "abc".find(label).unwrap() & 1 == 1,
            Self::Prefix(operator, inner) => match *operator {
                "!" => !from(inner, 0),
                "X" | "X[!]" => trace.len() > 1 && from(inner, 1),
                "WX" => trace.len() == 1 || from(inner, 1),
                "F" => (0..trace.len()).any(|at| from(inner, at)),
                _ => always(inner),
            },
            Self::Infix(operator, left, right) => {
                let left_before = |end: usize| (0..end).map(|at| from(left, at));
                let until =
                    || (0..trace.len()).any(|at| from(right, at) && left_before(at).all(|is| is));
                match *operator {
                    "&" => from(left, 0) && from(right, 0),
                    "|" => from(left, 0) || from(right, 0),
                    "->" => !from(left, 0) || from(right, 0),
                    "<->" => from(left, 0) == from(right, 0),
                    "U" => until(),
                    "W" => until() || always(left),
                    _ => (0..trace.len()).all(|at| from(right, at) || left_before(at).any(|is| is)),
                }
            }
        }
    }

    /// The text, with only the brackets that the documented precedence needs.
    pub fn text(&self) -> String {
        let operand = |inner: &Ltlf, least: u8| match inner.binding() < least {
            true => format!("({})", inner.text()),
            false => inner.text(),
        };
        match self {
            Self::Word(word) => word.to_string(),
            Self::Prefix(operator, inner) => format!("{operator} {}", operand(inner, 6)),
            Self::Infix(operator, left, right) => {
                let own = self.binding();
                let groups_right = u8::from(own == 2 || own == 5);
                let left = operand(left, own + groups_right);
                format!(
                    "{left} {operator} {}",
                    operand(right, own + 1 - groups_right)
                )
            }
        }
    }

    fn binding(&self) -> u8 {
        match self {
            Self::Infix("<->", ..) => 1,
            Self::Infix("->", ..) => 2,
            Self::Infix("|", ..) => 3,
            Self::Infix("&", ..) => 4,
            Self::Infix(..) => 5,
            _ => 6,
        }
    }
}

pub fn formulas() -> impl Strategy<Value = Ltlf> {
    use proptest::sample::select;
    let words = select(&["a", "b", "c", "a", "b", "c", "true", "false", "last"][..]);
    words
        .prop_map(Ltlf::Word)
        .prop_recursive(5, 14, 2, |inner| {
            let prefixes = select(&["!", "X", "X[!]", "WX", "F", "G"][..]);
            let infixes = select(&["&", "|", "->", "<->", "U", "R", "W"][..]);
            prop_oneof![
                (prefixes, inner.clone())
                    .prop_map(|(operator, it)| Ltlf::Prefix(operator, it.into())),
                (infixes, inner.clone(), inner).prop_map(|(operator, left, right)| Ltlf::Infix(
                    operator,
                    left.into(),
                    right.into()
                )),
            ]
        })
}
