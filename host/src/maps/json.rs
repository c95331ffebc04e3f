//! What the readers of JSON maps share: parts of a file that are read one at a time.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::text::{Failure, Result, Source};

/// Parses parts of one file, and points at them.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub source: &'a Source,
    /// What the file should be, such as "a valid route graph".
    pub what: &'static str,
}

impl<'a> Reader<'a> {
    pub fn whole<T: Deserialize<'a>>(self) -> Result<T> {
        self.source.json(self.source.text(), self.what)
    }

    pub fn parse<T: Deserialize<'a>>(self, part: &'a RawValue) -> Result<T> {
        self.source.json(part.get(), self.what)
    }

    pub fn locate(self, part: &RawValue, error: Failure) -> Failure {
        self.source.locate(self.source.offset_of(part.get()), error)
    }

    pub fn error(self, part: &RawValue, cause: impl Into<String>) -> Failure {
        self.locate(part, Failure::input(cause))
    }
}

/// The text of a number, which some tools put in quotes.
pub(super) fn unquoted(value: &RawValue) -> &str {
    value.get().trim_matches('"').trim()
}
