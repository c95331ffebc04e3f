//! Formulas where they stand in a file, so that their errors point at the line.

use crate::document::Value;
use crate::goals::{Dialect, Formula, Goal, SyntaxError};
use crate::text::{InputError, Limit, Limits, Names, Result, Source};

/// Reads formulas over one game's labels.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub labels: &'a Names,
    pub limits: &'a Limits,
}

impl Reader<'_> {
    /// The formula in a string of a TOML file.
    pub fn value(self, value: Value, dialect: Dialect) -> Result<Goal> {
        self.parse(value.string()?, dialect)
            .map_err(|error| value.locate_within(error.offset, self.explain(error)))
    }

    /// The formula `text`, which starts at `offset` in `source`.
    pub fn span(
        self,
        source: &Source,
        offset: usize,
        text: &str,
        dialect: Dialect,
    ) -> Result<Goal> {
        self.parse(text, dialect)
            .map_err(|error| source.locate(offset + error.offset, self.explain(error)))
    }

    pub fn explain(self, error: SyntaxError) -> InputError {
        if error.is_too_deep {
            return self.limits.exceeded(Limit::FormulaDepth, &error.message);
        }
        InputError {
            hint: error.hint,
            ..InputError::new(error.message)
        }
    }

    fn parse(self, text: &str, dialect: Dialect) -> std::result::Result<Goal, SyntaxError> {
        Formula::parse(text, dialect, self.limits.get(Limit::FormulaDepth))?.bind(self.labels)
    }
}
