//! Standard output and standard error. Nothing else in the tool prints.
//!
//! `println!` panics on a closed pipe, and would pass a name's control characters to the terminal.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::failure::{Failure, Result};

/// Buffered standard output that keeps its first error for [`flush`](Self::flush) to report.
pub struct Console {
    out: BufWriter<Stdout>,
    error: Option<io::Error>,
    captured: Option<Captured>,
}

/// What a console has kept for a caller in the same process.
#[derive(Default)]
pub struct Captured {
    pub json: String,
    pub lines: Vec<String>,
    /// What is meant for standard error, each after its label.
    pub asides: Vec<(String, String)>,
}

impl Default for Console {
    fn default() -> Self {
        Self {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            error: None,
            captured: None,
        }
    }
}

impl Console {
    /// One that keeps its lines, JSON and asides for [`take`](Self::take), and does not print them.
    pub fn captured() -> Self {
        Self {
            captured: Some(Captured::default()),
            ..Self::default()
        }
    }

    pub fn is_captured(&self) -> bool {
        self.captured.is_some()
    }

    pub fn take(&mut self) -> Captured {
        (self.captured.as_mut()).map_or_else(Captured::default, std::mem::take)
    }

    /// Prints one line for a person. Control characters, line breaks among them, are spelt out.
    pub fn line(&mut self, text: impl Display) {
        let text = text.to_string();
        match &mut self.captured {
            Some(captured) => captured.lines.push(printable(&text).into_owned()),
            None => self.stream(|out| writeln!(out, "{}", printable(&text))),
        }
    }

    pub fn lines(&mut self, lines: impl IntoIterator<Item = impl Display>) {
        lines.into_iter().for_each(|line| self.line(line));
    }

    /// Prints rows under headings, in columns.
    pub fn table(&mut self, headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let headings = headings.iter().map(ToString::to_string).collect();
        let rows: Vec<Vec<String>> = [headings].into_iter().chain(rows).collect();
        let width = |column: usize| {
            let cells = rows.iter().filter_map(|row| row.get(column));
            cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
        for row in &rows {
            let padded = |(cell, width): (&String, &usize)| {
                format!("  {cell}{}", " ".repeat(width - cell.chars().count()))
            };
            let line: String = row.iter().zip(&widths).map(padded).collect();
            self.line(line.trim_end());
        }
    }

    /// Prints one JSON value on a line.
    pub fn json(&mut self, value: &impl Serialize) {
        match &mut self.captured {
            Some(captured) => match serde_json::to_string(value) {
                Ok(json) => captured.json = json,
                Err(error) => self.error = Some(error.into()),
            },
            None => self.stream(|out| write_json(out, value)),
        }
    }

    /// Prints what `write` writes, as it is. The caller answers for control characters.
    pub fn stream(&mut self, write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) {
        if self.error.is_none() {
            self.error = write(&mut self.out).err();
        }
    }

    /// Sends what is buffered. A reader that has left, as `head` does, is no failure: the command
    /// keeps its own exit status.
    pub fn flush(&mut self) -> Result<()> {
        self.stream(Write::flush);
        match &self.error {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::machine(
                format!("cannot write to standard output: {error}"),
            )),
            _ => Ok(()),
        }
    }

    /// Prints `label: text` on standard error, after all that went to standard output.
    pub fn aside(&mut self, label: &str, text: impl Display) {
        let (label, text) = (printable(label), printable_lines(&text.to_string()));
        if let Some(captured) = &mut self.captured {
            return captured.asides.push((label.into_owned(), text));
        }
        self.stream(Write::flush);
        // If standard error fails, there is nowhere left to say so.
        let _ = io::stderr().write_all(format!("{label}: {text}\n").as_bytes());
    }

    pub fn warn(&mut self, text: impl Display) {
        self.aside("warning", text);
    }

    pub fn note(&mut self, text: impl Display) {
        self.aside("note", text);
    }
}

/// Whether a terminal would act on the character, or reorder the text around it.
fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with its control characters spelt out, as in `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_unsafe(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// As [`printable`], but the line breaks inside `text` stay.
pub fn printable_lines(text: &str) -> String {
    Vec::from_iter(text.lines().map(printable)).join("\n")
}

/// Writes `value` and a line break, with no raw control character.
fn write_json(mut out: impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut out, TerminalSafe))?;
    out.write_all(b"\n")
}

/// JSON only demands escapes below U+0020, but terminals also obey U+0080 to U+009F.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        mut text: &str,
    ) -> io::Result<()> {
        while let Some((at, character)) = text.char_indices().find(|&(_, next)| is_unsafe(next)) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(character))?;
            text = &text[at + character.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}

/// "1 move" or "2 moves", for a noun with a regular plural.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A share as in "12.5%", or a dash for none.
pub fn percent(share: impl Into<Option<f64>>) -> String {
    (share.into()).map_or("-".to_owned(), |share| format!("{:.1}%", 100.0 * share))
}

/// The first `most` items with commas, and how many are left out.
pub fn listed<T: Display>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(most).map(|item| item.to_string());
    let shown = shown.collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}
