//! The one error that every reader returns.

use std::fmt;

use serde::Serialize;

use super::limits::Limit;

/// What a reader returns.
pub type Result<T> = std::result::Result<T, InputError>;

/// Bad input: where it is, what is wrong and what to try.
///
/// `Display` is for people. `Serialize` gives the fields that are known, in one flat object.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct InputError {
    /// The file as the user named it. A name from the command line has none.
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
    pub(super) fn of(text: &str, offset: usize) -> Self {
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

impl InputError {
    /// An error that has no place yet.
    pub fn new(cause: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            ..Self::default()
        }
    }

    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Names the file, unless the error has one already.
    #[must_use]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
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

impl fmt::Display for InputError {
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

impl std::error::Error for InputError {}
