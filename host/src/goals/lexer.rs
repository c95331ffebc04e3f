//! Splitting a formula into tokens.

use unicode_ident::is_xid_continue;

use super::syntax::{Binary, Dialect, Term, Unary};
use crate::text::{Failure, Origin, Result};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Label(&'a str),
    Constant(Term),
    /// One or more prefix operators, outermost first.
    Prefix(Vec<Unary>),
    Infix(Binary),
    Open,
    Close,
    End,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    /// The point in the file for each byte of the text.
    pub origin: &'a dyn Fn(usize) -> Origin,
    pub dialect: Dialect,
    /// Where the last token starts, and how it is written.
    pub start: usize,
    pub spelling: &'a str,
    /// The same for the token before it.
    pub previous: (usize, &'a str),
}

/// Longer spellings come before their prefixes.
const SYMBOLS: [(&str, Binary); 8] = [
    ("<->", Binary::Iff),
    ("<=>", Binary::Iff),
    ("->", Binary::Implies),
    ("=>", Binary::Implies),
    ("||", Binary::Or),
    ("|", Binary::Or),
    ("&&", Binary::And),
    ("&", Binary::And),
];

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, origin: &'a dyn Fn(usize) -> Origin, dialect: Dialect) -> Self {
        Self {
            text,
            origin,
            dialect,
            start: 0,
            spelling: "",
            previous: (0, ""),
        }
    }

    /// An error at the last token.
    pub fn error(&self, cause: impl Into<String>) -> Failure {
        (self.origin)(self.start).error(cause)
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        self.previous = (self.start, self.spelling);
        let rest = self.text[self.start + self.spelling.len()..].trim_start();
        self.start = self.text.len() - rest.len();
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('(') => (Token::Open, 1),
            Some(')') => (Token::Close, 1),
            Some('!' | '~') => (Token::Prefix(vec![Unary::Not]), 1),
            Some(quote @ ('"' | '\'')) => match rest[1..].split_once(quote) {
                Some((label, _)) => (Token::Label(label), label.len() + 2),
                None => return Err(self.error("this quote is never closed")),
            },
            Some(first) if is_xid_continue(first) => self.word(rest),
            Some(other) => match SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol)) {
                Some(&(symbol, operator)) => (Token::Infix(operator), symbol.len()),
                None => {
                    let cause = format!("`{}` has no meaning in a formula", other.escape_debug());
                    let hint = "put a label with spaces or punctuation in quotes, as in 'bay 2'";
                    return Err(self.error(cause).with_hint(hint));
                }
            },
        };
        self.spelling = &rest[..length];
        Ok(token)
    }

    fn word(&self, rest: &'a str) -> (Token<'a>, usize) {
        // A hyphen belongs to a name such as `dock-2`, and never to the arrow in `a->b`.
        let goes_on = |at: usize, letter: char| {
            is_xid_continue(letter)
                || (letter == '-' && rest[at + 1..].starts_with(is_xid_continue))
        };
        let length = rest
            .char_indices()
            .find(|&(at, letter)| !goes_on(at, letter))
            .map_or(rest.len(), |(at, _)| at);
        let word = &rest[..length];
        let is_strong_next =
            word.ends_with('X') && !word.ends_with("WX") && rest[length..].starts_with("[!]");
        let constant = |value: bool| Token::Constant(Term::Constant(value));
        let token = match (self.dialect, word) {
            (_, "true") | (Dialect::Lydia, "tt") | (Dialect::Prefltlf, "True" | "TRUE") => {
                constant(true)
            }
            // Lydia's `end` holds past the last position only.
            (_, "false")
            | (Dialect::Lydia, "ff" | "end")
            | (Dialect::Prefltlf, "False" | "FALSE") => constant(false),
            (Dialect::Boolean, _) => Token::Label(word),
            (_, "last") => Token::Constant(Term::Last),
            (_, "U") => Token::Infix(Binary::Until),
            (_, "R") | (Dialect::Lydia, "V") => Token::Infix(Binary::Release),
            (_, "W") => Token::Infix(Binary::WeakUntil),
            _ => match operator_run(word, self.dialect) {
                Some(mut run) if is_strong_next => {
                    run.pop();
                    run.push(Unary::Next);
                    return (Token::Prefix(run), length + "[!]".len());
                }
                Some(run) => Token::Prefix(run),
                None => Token::Label(word),
            },
        };
        (token, length)
    }
}

/// The operators of a word such as `GF`, if it is made of nothing else.
pub(super) fn operator_run(mut word: &str, dialect: Dialect) -> Option<Vec<Unary>> {
    let plain_next = match dialect {
        Dialect::Lydia => Unary::WeakNext,
        _ => Unary::Next,
    };
    let operators = [
        ("F", Unary::Eventually),
        ("G", Unary::Always),
        ("X", plain_next),
        ("WX", Unary::WeakNext),
    ];
    let mut run = Vec::new();
    while !word.is_empty() {
        let (rest, operator) = operators
            .iter()
            .find_map(|&(name, operator)| Some((word.strip_prefix(name)?, operator)))?;
        word = rest;
        run.push(operator);
    }
    Some(run)
}
