//! The `.prefltlf` files of the prefltlf2pdfa tool: a header, formulas, and statements about them.

use super::syntax::SyntaxError;
use crate::preorder::Relation;

/// A line such as `>, 0, 2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statement {
    pub offset: usize,
    /// `None` is `<>`, which says that neither formula is at least as good as the other.
    pub relation: Option<Relation>,
    /// Indexes into the formulas.
    pub left: usize,
    pub right: usize,
}

#[derive(Clone, Debug)]
pub struct Spec<'a> {
    /// Each formula's offset and text, to be read in [`Dialect::Prefltlf`](super::Dialect::Prefltlf).
    pub formulas: Vec<(usize, &'a str)>,
    pub statements: Vec<Statement>,
}

const SIGNS: [(&str, Option<Relation>); 4] = [
    (">", Some(Relation::Better)),
    (">=", Some(Relation::AtLeast)),
    ("~", Some(Relation::Same)),
    ("<>", None),
];

pub fn parse(text: &str) -> Result<Spec<'_>, SyntaxError> {
    let with_offset = |line| (str::as_ptr(line).addr() - text.as_ptr().addr(), line);
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(with_offset)
        .peekable();
    let (start, header) = lines.next().unwrap_or((0, ""));
    let count = match header.split_whitespace().take(3).collect::<Vec<_>>()[..] {
        [word, count] if word.eq_ignore_ascii_case("prefltlf") => count.parse::<usize>().ok(),
        _ => None,
    };
    let count = count.ok_or_else(|| {
        SyntaxError::new(
            start,
            "expected the header `prefltlf N`, with the number of formulas",
        )
    })?;

    // No formula has a comma, and every statement has.
    let formulas: Vec<_> = std::iter::from_fn(|| lines.next_if(|(_, line)| !line.contains(',')))
        .take(count.saturating_add(1))
        .collect();
    if let Some(&(offset, _)) = formulas.get(count) {
        return Err(SyntaxError::new(
            offset,
            format!(
                "expected a statement such as `>, 0, 1`, as the header promises only {count} formulas"
            ),
        ));
    }
    if formulas.len() < count {
        return Err(SyntaxError::new(
            start,
            format!(
                "the header promises {count} formulas, but {} follow",
                formulas.len()
            ),
        ));
    }
    let statements = lines
        .map(|(offset, line)| statement(offset, line, count))
        .collect::<Result<_, _>>()?;
    Ok(Spec {
        formulas,
        statements,
    })
}

fn statement(offset: usize, line: &str, count: usize) -> Result<Statement, SyntaxError> {
    let [sign, left, right] = line.split(',').map(str::trim).take(4).collect::<Vec<_>>()[..] else {
        return Err(SyntaxError::new(
            offset,
            "expected a statement such as `>, 0, 1`",
        ));
    };
    let Some(&(_, relation)) = SIGNS.iter().find(|(spelling, _)| *spelling == sign) else {
        return Err(SyntaxError::new(
            offset,
            "a statement starts with `>`, `>=`, `~` or `<>`",
        ));
    };
    let index = |field: &str| {
        let index = field.parse().ok().filter(|&index| index < count);
        index.ok_or_else(|| {
            SyntaxError::new(offset, format!("`{field}` is not the number of a formula"))
                .with_hint(format!("the {count} formulas are numbered from 0"))
        })
    };
    Ok(Statement {
        offset,
        relation,
        left: index(left)?,
        right: index(right)?,
    })
}
