//! How a command ends: its exit status, and the one error type.

use std::{fmt, io, path::Path};

use serde::Serialize;
use serde_json::{Value, json};

use crate::text::Limit;

pub type Result<T> = std::result::Result<T, Failure>;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Done, or agreed.
    Done = 0,
    /// The machine or the link failed, or a plan is not valid.
    Failed = 1,
    BadInput = 2,
    NoEquilibrium = 3,
    /// A vehicle stopped, or the result is withheld.
    Stopped = 4,
}

/// Why a command could not do its work: where the fault is, what is wrong and what to try.
///
/// `Display` is for people. `Serialize` gives the fields that are known, in one flat object.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Failure {
    #[serde(skip)]
    pub status: Status,
    /// The file as the user named it, or the flag that is at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(flatten)]
    pub position: Option<Box<Position>>,
    pub cause: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The limit that the input passed, when that is the cause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
}

impl Failure {
    /// Bad input that has no place yet: status 2.
    pub fn input(cause: impl Into<String>) -> Self {
        Self {
            status: Status::BadInput,
            file: None,
            position: None,
            cause: cause.into(),
            hint: None,
            limit: None,
        }
    }

    /// A failure of the machine or the link: status 1.
    pub fn machine(cause: impl Into<String>) -> Self {
        Self {
            status: Status::Failed,
            ..Self::input(cause)
        }
    }

    /// The system refused `action`, such as "write the file", on `path`: status 1.
    pub fn io(path: &Path, action: &str, error: &io::Error) -> Self {
        Self::machine(format!("cannot {action}: {error}")).in_file(path)
    }

    /// The core refused a call that the tool should have got right.
    pub fn internal(error: impl fmt::Display) -> Self {
        Self::machine(format!("internal error: {error}"))
            .with_hint("this is a bug in nashveil, and not in your files")
    }

    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Names the file or the flag, unless the failure has one already.
    #[must_use]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        (self.file).get_or_insert_with(|| file.as_ref().display().to_string());
        self
    }

    /// The object that `--json` prints.
    pub fn to_json(&self) -> Value {
        let kind = match self.status {
            Status::BadInput => "input",
            _ => "machine",
        };
        let mut object = json!({ "error": kind });
        if let (Value::Object(object), Value::Object(fields)) = (&mut object, json!(self)) {
            object.extend(fields);
        }
        object
    }
}

/// A point in a text file. Lines and columns count from 1, columns in characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Position {
    pub line: usize,
    pub column: usize,
    /// The line's text, cut down to the part around the column when it is long.
    pub quote: String,
    /// How many characters of `quote` come before the point.
    #[serde(skip)]
    lead: usize,
}

impl Position {
    /// The position of a byte of `text`.
    pub(crate) fn of(text: &str, offset: usize) -> Self {
        const BEFORE: usize = 80;
        const AFTER: usize = 60;

        let mut offset = offset.min(text.len());
        while !text.is_char_boundary(offset) {
            offset -= 1;
        }
        let (before, after) = text.split_at(offset);
        let head = before.rsplit('\n').next().unwrap_or_default();
        let tail = after.split('\n').next().unwrap_or_default();
        let head_length = head.chars().count();

        let mut quote = String::from(if head_length > BEFORE { "…" } else { "" });
        quote.extend(head.chars().skip(head_length.saturating_sub(BEFORE)));
        let lead = quote.chars().count();
        quote.extend(tail.chars().take(AFTER));
        if tail.chars().nth(AFTER).is_some() {
            quote.push('…');
        }
        Self {
            line: 1 + before.bytes().filter(|&byte| byte == b'\n').count(),
            column: 1 + head_length,
            quote,
            lead,
        }
    }
}

/// Control characters from a file must not reach the terminal.
fn printable(text: &str) -> String {
    let replace = |character: char| match character {
        '\t' | '\n' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replace).collect()
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(out, "{}:", printable(file))?;
            if let Some(position) = &self.position {
                write!(out, "{}:{}:", position.line, position.column)?;
            }
            write!(out, " ")?;
        }
        write!(out, "{}", printable(&self.cause))?;
        if let Some(position) = &self.position {
            let number = position.line.to_string();
            write!(out, "\n  {number} | {}", printable(&position.quote))?;
            let (margin, lead) = (" ".repeat(number.len()), " ".repeat(position.lead));
            write!(out, "\n  {margin} | {lead}^")?;
        }
        if let Some(hint) = &self.hint {
            write!(out, "\n  hint: {}", printable(hint))?;
        }
        Ok(())
    }
}

impl std::error::Error for Failure {}
