//! Operator-precedence parsing, with explicit stacks.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::lexer::{Lexer, Token};
use super::syntax::{Binary, Dialect, Formula, SyntaxError, Term, Unary};

/// A formula may have this many distinct parts for each level that it may nest.
const TERMS_FOR_A_LEVEL: usize = 1000;

/// How tightly an operator binds, and whether a row of it groups to the right.
fn binding(operator: Binary, dialect: Dialect) -> (u8, bool) {
    use Binary::*;
    match (dialect, operator) {
        (_, Iff) => (1, false),
        (_, Implies) => (2, dialect != Dialect::Prefltlf),
        (Dialect::Lydia, Until | WeakUntil) => (3, false),
        (Dialect::Lydia, Release) => (4, false),
        (_, Or) => (5, false),
        (_, And) => (6, false),
        (Dialect::Prefltlf, Release) => (8, true),
        (_, Until | Release | WeakUntil) => (7, true),
    }
}

/// What waits for its last operand.
#[derive(Clone, Copy)]
enum Pending {
    Bracket { offset: usize },
    Prefix(Unary),
    Infix { operator: Binary, left: usize },
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    dialect: Dialect,
    max_depth: usize,
    pending: Vec<Pending>,
    terms: IndexSet<Term, FxBuildHasher>,
    labels: IndexMap<&'a str, usize, FxBuildHasher>,
    constants: IndexMap<&'a str, usize, FxBuildHasher>,
}

impl Formula {
    /// Reads a formula that nests at most `max_depth` deep. A row of `&` or of `|` is one level.
    pub fn parse(text: &str, dialect: Dialect, max_depth: usize) -> Result<Self, SyntaxError> {
        let mut parser = Parser {
            lexer: Lexer::new(text, dialect),
            dialect,
            max_depth,
            pending: Vec::new(),
            terms: IndexSet::default(),
            labels: IndexMap::default(),
            constants: IndexMap::default(),
        };
        loop {
            let operand = parser.operand()?;
            if !parser.operator(operand)? {
                break;
            }
        }
        let owned = |words: IndexMap<&str, usize, _>| {
            words
                .into_iter()
                .map(|(word, offset)| (word.to_owned(), offset))
                .collect()
        };
        Ok(Self {
            terms: parser.terms.into_iter().collect(),
            labels: owned(parser.labels),
            constants: owned(parser.constants),
            dialect,
        })
    }
}

impl Parser<'_> {
    /// Reads prefixes and opening brackets, up to a label or a constant.
    fn operand(&mut self) -> Result<usize, SyntaxError> {
        let mut previous = "";
        loop {
            let token = self.lexer.next()?;
            let (offset, spelling) = (self.lexer.start, self.lexer.spelling());
            match token {
                Token::Open => self.wait(Pending::Bracket { offset })?,
                Token::Prefix(run) => run
                    .into_iter()
                    .try_for_each(|operator| self.wait(Pending::Prefix(operator)))?,
                Token::Label(name) => {
                    let entry = self.labels.entry(name);
                    let label = entry.index();
                    entry.or_insert(offset);
                    return self.add(Term::Label(label));
                }
                Token::Constant(term) => {
                    self.constants.entry(spelling).or_insert(offset);
                    return self.add(term);
                }
                Token::Infix(_) | Token::Close | Token::End => {
                    let error = self.unexpected("a label, a constant or `(`");
                    let word = [spelling, previous]
                        .into_iter()
                        .find(|word| word.starts_with(char::is_alphabetic) && word.len() < 16);
                    return Err(match word {
                        Some(word) => error.with_hint(format!(
                            "`{word}` is an operator; write '{word}' in quotes for a label"
                        )),
                        None => error,
                    });
                }
            }
            previous = spelling;
        }
    }

    /// Reads closing brackets, up to an operator or the end. Says whether an operand must follow.
    fn operator(&mut self, mut operand: usize) -> Result<bool, SyntaxError> {
        loop {
            let token = self.lexer.next()?;
            if let Token::Infix(operator) = token {
                let (strength, groups_right) = binding(operator, self.dialect);
                // prefltlf2pdfa reads such a row as "all are equal", which no grouping gives.
                if self.dialect == Dialect::Prefltlf && operator == Binary::Iff {
                    operand = self.reduce(operand, strength + 1)?;
                    if matches!(self.pending.last(), Some(Pending::Infix { .. })) {
                        return Err(SyntaxError::new(
                            self.lexer.start,
                            "a row of `<->` is ambiguous here",
                        )
                        .with_hint("add brackets"));
                    }
                }
                let left = self.reduce(operand, strength + u8::from(groups_right))?;
                return self.wait(Pending::Infix { operator, left }).map(|()| true);
            }
            operand = self.reduce(operand, 0)?;
            match (token, self.pending.pop()) {
                (Token::Close, Some(_)) => {}
                (Token::End, None) => return Ok(false),
                (Token::Close, None) => {
                    return Err(SyntaxError::new(
                        self.lexer.start,
                        "this `)` closes nothing",
                    ));
                }
                (Token::End, Some(Pending::Bracket { offset })) => {
                    return Err(SyntaxError::new(offset, "this `(` is never closed"));
                }
                _ => {
                    return Err(self
                        .past_operator()
                        .unwrap_or_else(|| self.missing_operator()));
                }
            }
        }
    }

    /// Applies the waiting operators that bind at least this tightly.
    fn reduce(&mut self, mut operand: usize, least: u8) -> Result<usize, SyntaxError> {
        loop {
            let term = match self.pending.last() {
                Some(&Pending::Prefix(operator)) => Term::Unary(operator, operand),
                Some(&Pending::Infix { operator, left })
                    if binding(operator, self.dialect).0 >= least =>
                {
                    Term::Binary(operator, left, operand)
                }
                _ => return Ok(operand),
            };
            self.pending.pop();
            operand = self.add(term)?;
        }
    }

    fn wait(&mut self, pending: Pending) -> Result<(), SyntaxError> {
        if self.pending.len() >= self.max_depth {
            return Err(self.too_deep(format!(
                "the formula nests more than {} deep",
                self.max_depth
            )));
        }
        self.pending.push(pending);
        Ok(())
    }

    fn add(&mut self, term: Term) -> Result<usize, SyntaxError> {
        let most = self.max_depth.max(1).saturating_mul(TERMS_FOR_A_LEVEL);
        if self.terms.len() >= most {
            return Err(self.too_deep(format!("the formula has more than {most} parts")));
        }
        Ok(self.terms.insert_full(term).0)
    }

    fn too_deep(&self, message: String) -> SyntaxError {
        SyntaxError {
            is_too_deep: true,
            ..SyntaxError::new(self.lexer.start, message)
        }
    }

    fn unexpected(&self, expected: &str) -> SyntaxError {
        let found = match self.lexer.spelling() {
            "" => "the formula ends".to_owned(),
            spelling => format!("found `{}`", spelling.chars().take(60).collect::<String>()),
        };
        SyntaxError::new(
            self.lexer.start,
            format!("expected {expected}, but {found}"),
        )
    }

    /// Where an operator is missing: the error, if a word here or just before is a past operator of
    /// other tools. Those words are labels to us.
    fn past_operator(&self) -> Option<SyntaxError> {
        let (offset, word) = match (self.lexer.previous(), self.lexer.spelling()) {
            _ if self.dialect == Dialect::Boolean => return None,
            (_, word @ ("S" | "T")) => (self.lexer.start, word),
            ((offset, word), _)
                if word.len() < 16
                    && word.contains(['O', 'H', 'Y', 'Z'])
                    && word.chars().all(|letter| "OHYZFGXW".contains(letter)) =>
            {
                (offset, word)
            }
            _ => return None,
        };
        let message = format!("past operators such as `{word}` are not supported");
        Some(SyntaxError::new(offset, message).with_hint(
            "say it from the start of the play: `O a` is `F a`, and `H a` is `G a`, when judged at its end",
        ))
    }

    fn missing_operator(&self) -> SyntaxError {
        self.unexpected("an operator").with_hint(match self.dialect {
            Dialect::Boolean => "a condition has labels, `!`, `&`, `|`, brackets, `true` and `false`",
            _ => "the operators are `! & | -> <->` and the capitals `X WX F G U R W`; put a label with spaces in quotes",
        })
    }
}
