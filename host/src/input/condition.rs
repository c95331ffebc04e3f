//! The `when` of an automaton's rule: a Boolean formula over labels.

use super::document::Value;
use super::error::Result;
use super::game::Alphabet;
use super::limits::{Limit, Limits};

pub(super) enum Condition {
    Constant(bool),
    Label(u32),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl Condition {
    pub fn read(value: Value, alphabet: &Alphabet, limits: &Limits) -> Result<Self> {
        let text = value.string()?;
        let mut parser = Parser {
            value,
            text,
            rest: text,
            alphabet,
            limits,
        };
        let condition = parser.any(0)?;
        if !parser.rest.is_empty() {
            return Err(value
                .origin(parser.offset())
                .error("expected `&`, `|` or the end"));
        }
        Ok(condition)
    }

    pub fn holds(&self, labels: &[u32]) -> bool {
        match self {
            Self::Constant(truth) => *truth,
            Self::Label(label) => labels.contains(label),
            Self::Not(inner) => !inner.holds(labels),
            Self::All(parts) => parts.iter().all(|part| part.holds(labels)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(labels)),
        }
    }
}

struct Parser<'a> {
    value: Value<'a>,
    text: &'a str,
    rest: &'a str,
    alphabet: &'a Alphabet,
    limits: &'a Limits,
}

impl Parser<'_> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn skip(&mut self, symbol: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest
            .strip_prefix(symbol)
            .inspect(|rest| self.rest = rest)
            .is_some()
    }

    fn any(&mut self, depth: usize) -> Result<Condition> {
        let mut terms = Vec::new();
        while terms.is_empty() || self.skip('|') {
            let mut factors = Vec::new();
            while factors.is_empty() || self.skip('&') {
                factors.push(self.factor(depth)?);
            }
            terms.push(Condition::All(factors));
        }
        Ok(Condition::Any(terms))
    }

    fn factor(&mut self, depth: usize) -> Result<Condition> {
        if depth > self.limits.formula_depth.min(200) {
            let error = self
                .limits
                .exceeded(Limit::FormulaDepth, "the formula nests too deep");
            return Err(self.value.locate_within(self.offset(), error));
        }
        if self.skip('!') {
            return Ok(Condition::Not(Box::new(self.factor(depth + 1)?)));
        }
        if self.skip('(') {
            let inner = self.any(depth + 1)?;
            if !self.skip(')') {
                return Err(self.value.origin(self.offset()).error("expected `)`"));
            }
            return Ok(inner);
        }
        let offset = self.offset();
        let end = self.rest.find([' ', '!', '&', '|', '(', ')']);
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        match word {
            "" => Err(self.value.origin(offset).error("expected a label")),
            "true" | "false" => Ok(Condition::Constant(word == "true")),
            _ => match self.alphabet.labels.find("label", word) {
                Ok(label) => Ok(Condition::Label(label)),
                Err(error) => Err(self.value.locate_within(offset, error)),
            },
        }
    }
}
