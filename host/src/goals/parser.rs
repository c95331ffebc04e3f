//! Reading a formula, by operator precedence with explicit stacks.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::goal::Goal;
use super::lexer::{Lexer, Token, operator_run};
use super::syntax::{Binary, Dialect, Term, Unary};
use crate::document::Value;
use crate::text::{Failure, Limit, Limits, Names, Origin, Result, unknown};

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

/// Reads formulas over one game's labels.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub labels: &'a Names,
    pub limits: &'a Limits,
}

impl Reader<'_> {
    /// The formula in a string of a TOML file.
    pub fn value(self, value: Value, dialect: Dialect) -> Result<Goal> {
        self.read(Lexer::new(value.string()?, &|it| value.origin(it), dialect))
    }

    /// The formula `text`, which stands in a file from `start` on.
    pub fn text(self, text: &str, start: &Origin, dialect: Dialect) -> Result<Goal> {
        self.read(Lexer::new(text, &|it| start.after(it), dialect))
    }

    fn read(self, lexer: Lexer) -> Result<Goal> {
        let mut parser = Parser {
            lexer,
            limits: self.limits,
            pending: Vec::new(),
            terms: IndexSet::default(),
            labels: IndexMap::default(),
            constants: IndexMap::default(),
        };
        loop {
            let operand = parser.operand()?;
            if !parser.operator(operand)? {
                return parser.bind(self.labels);
            }
        }
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    limits: &'a Limits,
    pending: Vec<Pending>,
    terms: IndexSet<Term, FxBuildHasher>,
    /// Each label, and where it first stands.
    labels: IndexMap<&'a str, usize, FxBuildHasher>,
    /// The same for each word that was read as a constant.
    constants: IndexMap<&'a str, usize, FxBuildHasher>,
}

impl Parser<'_> {
    /// Reads prefixes and opening brackets, up to a label or a constant.
    fn operand(&mut self) -> Result<usize> {
        let mut previous = "";
        loop {
            let token = self.lexer.next()?;
            let (offset, spelling) = (self.lexer.start, self.lexer.spelling);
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
                    let is_word = |it: &&str| it.starts_with(char::is_alphabetic) && it.len() < 16;
                    let hint = [spelling, previous].into_iter().find(is_word).map(|word| {
                        format!("`{word}` is an operator; write '{word}' in quotes for a label")
                    });
                    return Err(Failure { hint, ..error });
                }
            }
            previous = spelling;
        }
    }

    /// Reads closing brackets, up to an operator or the end. Says whether an operand must follow.
    fn operator(&mut self, mut operand: usize) -> Result<bool> {
        loop {
            let token = self.lexer.next()?;
            if let Token::Infix(operator) = token {
                let (strength, groups_right) = binding(operator, self.lexer.dialect);
                // prefltlf2pdfa reads such a row as "all are equal", which no grouping gives.
                if self.lexer.dialect == Dialect::Prefltlf && operator == Binary::Iff {
                    operand = self.reduce(operand, strength + 1)?;
                    if matches!(self.pending.last(), Some(Pending::Infix { .. })) {
                        let error = self.lexer.error("a row of `<->` is ambiguous here");
                        return Err(error.with_hint("add brackets"));
                    }
                }
                let left = self.reduce(operand, strength + u8::from(groups_right))?;
                return self.wait(Pending::Infix { operator, left }).map(|()| true);
            }
            operand = self.reduce(operand, 0)?;
            match (token, self.pending.pop()) {
                (Token::Close, Some(_)) => {}
                (Token::End, None) => return Ok(false),
                (Token::Close, None) => return Err(self.lexer.error("this `)` closes nothing")),
                (Token::End, Some(Pending::Bracket { offset })) => {
                    return Err((self.lexer.origin)(offset).error("this `(` is never closed"));
                }
                _ => return Err(self.missing_operator()),
            }
        }
    }

    /// Applies the waiting operators that bind at least this tightly.
    fn reduce(&mut self, mut operand: usize, least: u8) -> Result<usize> {
        loop {
            let term = match self.pending.last() {
                Some(&Pending::Prefix(operator)) => Term::Unary(operator, operand),
                Some(&Pending::Infix { operator, left })
                    if binding(operator, self.lexer.dialect).0 >= least =>
                {
                    Term::Binary(operator, left, operand)
                }
                _ => return Ok(operand),
            };
            self.pending.pop();
            operand = self.add(term)?;
        }
    }

    /// A row of `&` or of `|` is one level of nesting.
    fn wait(&mut self, pending: Pending) -> Result<()> {
        let most = self.limits.get(Limit::FormulaDepth);
        if self.pending.len() >= most {
            return Err(self.too_deep(&format!("the formula nests more than {most} deep")));
        }
        self.pending.push(pending);
        Ok(())
    }

    fn add(&mut self, term: Term) -> Result<usize> {
        let levels = self.limits.get(Limit::FormulaDepth).max(1);
        let most = levels.saturating_mul(TERMS_FOR_A_LEVEL);
        if self.terms.len() >= most {
            return Err(self.too_deep(&format!("the formula has more than {most} parts")));
        }
        Ok(self.terms.insert_full(term).0)
    }

    /// Looks the labels up among the game's. That comes last, so that a mistake in the syntax is not
    /// reported as an unknown label.
    fn bind(self, known: &Names) -> Result<Goal> {
        let labels = self.labels.iter().map(|(name, &offset)| {
            let missing = || unknown_label(name, known, self.lexer.dialect);
            (known.get(name)).ok_or_else(|| (self.lexer.origin)(offset).locate(missing()))
        });
        let labels = labels.collect::<Result<_>>()?;
        // Where an operator is also a label, its place in the formula tells them apart. For a constant
        // nothing does.
        if let Some((word, &offset)) = self.constants.iter().find(|it| known.get(it.0).is_some()) {
            let cause = format!(
                "`{word}` is a constant in formulas, but the game has a label of that name"
            );
            let hint = format!("write '{word}' in quotes for the label, or rename the label");
            return Err((self.lexer.origin)(offset).error(cause).with_hint(hint));
        }
        let terms = self.terms.into_iter().collect();
        Ok(Goal { terms, labels })
    }

    fn too_deep(&self, finding: &str) -> Failure {
        let error = self.limits.exceeded(Limit::FormulaDepth, finding);
        (self.lexer.origin)(self.lexer.start).locate(error)
    }

    fn unexpected(&self, expected: &str) -> Failure {
        let found = match self.lexer.spelling {
            "" => "the formula ends".to_owned(),
            spelling => format!("found `{spelling:.60}`"),
        };
        self.lexer
            .error(format!("expected {expected}, but {found}"))
    }

    /// The cause may be a past operator of other tools, here or just before. Those words are labels to us.
    fn missing_operator(&self) -> Failure {
        let is_past = |word: &str| {
            word.len() < 16
                && word.contains(['O', 'H', 'Y', 'Z'])
                && word.chars().all(|letter| "OHYZFGXW".contains(letter))
        };
        let plain = |hint: &str| self.unexpected("an operator").with_hint(hint);
        let (offset, word) = match self.lexer.spelling {
            _ if self.lexer.dialect == Dialect::Boolean => {
                return plain(
                    "a condition has labels, `!`, `&`, `|`, brackets, `true` and `false`",
                );
            }
            word @ ("S" | "T") => (self.lexer.start, word),
            _ if is_past(self.lexer.previous.1) => self.lexer.previous,
            _ => {
                return plain(
                    "the operators are `! & | -> <->` and the capitals `X WX F G U R W`; put a label with spaces in quotes",
                );
            }
        };
        let cause = format!("past operators such as `{word}` are not supported");
        (self.lexer.origin)(offset).error(cause).with_hint(
            "say it from the start of the play: `O a` is `F a`, and `H a` is `G a`, when judged at its end",
        )
    }
}

/// The name may be operators and a label without the space between them, as `GFdock` is.
fn unknown_label(name: &str, known: &Names, dialect: Dialect) -> Failure {
    let mut splits = (1..=16).filter_map(|at| name.split_at_checked(at));
    let split = splits.find(|(run, label)| {
        dialect != Dialect::Boolean
            && operator_run(run, dialect).is_some()
            && known.get(label).is_some()
    });
    let hint = match split {
        Some((run, label)) => Some(format!("did you mean `{run} {label}`?")),
        None => unknown("label", name, known.iter()).hint,
    };
    let error = Failure::input(format!("unknown label `{name:.200}`: no state has it"));
    Failure { hint, ..error }
}
