//! Statements such as `a > b ~ c` and `a > c & b > d`.

use nashveil_core::preference::Relation;

use crate::document::Value;
use crate::text::{Failure, Names, Origin, Result};

/// The names that a statement may use.
pub(super) trait Vocabulary {
    fn number(&self, name: &str) -> Option<u32>;
    /// The error for a name that has no number.
    fn unknown(&self, name: &str) -> Failure;

    fn find(&self, name: &str) -> Result<u16> {
        Ok(self.number(name).ok_or_else(|| self.unknown(name))? as u16)
    }
}

/// One link of a chain.
#[derive(Clone, Debug)]
pub(super) struct Comparison {
    pub left: u16,
    pub relation: Relation,
    pub right: u16,
    /// Where `left` stands.
    pub origin: Origin,
}

/// A longer symbol comes before its prefix, and a relation's usual symbol before its others.
const SYMBOLS: [(&str, Relation); 5] = [
    (">=", Relation::AT_LEAST),
    ("≥", Relation::AT_LEAST),
    (">", Relation::BETTER),
    ("~", Relation::SAME),
    ("!>", Relation::NOT_BETTER),
];

pub(super) fn symbol(relation: Relation) -> &'static str {
    let found = SYMBOLS.iter().find(|it| it.1 == relation);
    found.map_or("", |it| it.0)
}

/// Characters that can end a name. `<` and `=` are here only to be refused with a clear message.
const OPERATOR_CHARACTERS: [char; 7] = ['>', '~', '&', '!', '<', '=', '≥'];

/// How many operator characters a name may hold without quotes, as `R&D` does.
const OPERATORS_IN_A_NAME: usize = 8;

/// Reads chains joined by `&`, which may use the `allowed` relations.
pub(super) fn read(
    value: Value,
    allowed: &[Relation],
    vocabulary: &dyn Vocabulary,
) -> Result<Vec<Comparison>> {
    let text = value.string()?;
    let mut reader = Reader {
        value,
        text,
        rest: text,
        allowed,
        vocabulary,
    };
    let mut comparisons = Vec::new();
    loop {
        let (mut offset, mut left) = reader.name()?;
        loop {
            let relation = reader.relation()?;
            let (right_offset, right) = reader.name()?;
            comparisons.push(Comparison {
                left,
                relation,
                right,
                origin: value.origin(offset),
            });
            (offset, left) = (right_offset, right);
            if reader.rest.is_empty() {
                return Ok(comparisons);
            }
            if reader.skip("&&") || reader.skip("&") {
                break;
            }
        }
    }
}

/// One comparison as a statement has to spell it, whatever characters the names hold.
pub(super) fn spell(names: &Names, left: u16, relation: Relation, right: u16) -> String {
    let [left, right] = [left, right].map(|number| match &names[number.into()] {
        name if name.contains(OPERATOR_CHARACTERS) || name.starts_with('"') => {
            format!("\"{}\"", name.replace('"', "\"\""))
        }
        name => name.to_owned(),
    });
    format!("{left} {} {right}", symbol(relation))
}

struct Reader<'a> {
    value: Value<'a>,
    text: &'a str,
    rest: &'a str,
    allowed: &'a [Relation],
    vocabulary: &'a dyn Vocabulary,
}

impl Reader<'_> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn fail(&self, error: Failure) -> Failure {
        self.value.origin(self.offset()).locate(error)
    }

    fn skip(&mut self, symbol: &str) -> bool {
        let rest = self.rest.strip_prefix(symbol);
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    fn relation(&mut self) -> Result<Relation> {
        let before = self.offset();
        let found = SYMBOLS.into_iter().find(|(symbol, _)| self.skip(symbol));
        if let Some((_, relation)) = found.filter(|(_, relation)| self.allowed.contains(relation)) {
            return Ok(relation);
        }
        let allowed = Vec::from_iter(self.allowed.iter().copied().map(symbol));
        let expected = format!("expected `{}`", allowed.join("` or `"));
        let hint = match self.rest.starts_with('<') {
            true => "put the better one first, as in `b > a`",
            false => "a statement compares names, as in `a > b`",
        };
        let origin = self.value.origin(before);
        Err(match found {
            Some((symbol, _)) => {
                origin.error(format!("`{symbol}` cannot be used here; {expected}"))
            }
            None => origin.error(expected).with_hint(hint),
        })
    }

    /// The next name's offset and number. Skips the spaces on both sides.
    fn name(&mut self) -> Result<(usize, u16)> {
        self.rest = self.rest.trim_start();
        let offset = self.offset();
        let (number, length) = if self.rest.starts_with('"') {
            self.quoted_name()?
        } else {
            self.bare_name()?
        };
        self.rest = self.rest[length..].trim_start();
        Ok((offset, number))
    }

    /// The longest known name that ends at an operator, and its length.
    fn bare_name(&self) -> Result<(u16, usize)> {
        let operators = self.rest.match_indices(OPERATOR_CHARACTERS).map(|it| it.0);
        let ends = operators.chain([self.rest.len()]);
        let mut ends = ends.take(OPERATORS_IN_A_NAME + 1);
        // Spaces around an operator mark it as one, so the search ends there if a name is known.
        let mut longest = None;
        for end in ends.clone() {
            if let Some(number) = self.vocabulary.number(self.rest[..end].trim_end()) {
                longest = Some((number as u16, end));
                if self.rest[..end].ends_with(' ') {
                    break;
                }
            }
        }
        longest.ok_or_else(|| match self.rest[..ends.next().unwrap_or(0)].trim_end() {
            "" => self.fail(Failure::input("expected a name")),
            name => self.fail(self.vocabulary.unknown(name)),
        })
    }

    /// A name in double quotes, within which a quote is doubled.
    fn quoted_name(&self) -> Result<(u16, usize)> {
        let mut length = 0;
        while self.rest[length..].starts_with('"') {
            let Some(inner) = self.rest[length + 1..].find('"') else {
                return Err(self.fail(Failure::input("the quote is never closed")));
            };
            length += inner + 2;
        }
        let name = self.rest[1..length - 1].replace("\"\"", "\"");
        let number = self.vocabulary.find(&name);
        Ok((number.map_err(|error| self.fail(error))?, length))
    }
}
