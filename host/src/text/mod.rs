//! What every reader stands on: a file's decoded text, names and limits.

pub(crate) mod comma_list;
mod json;
mod limits;
mod lookalike;
mod names;
mod source;

pub use crate::failure::{Failure, Result};
pub use limits::{Limit, Limits, MOST_OUTCOMES};
pub(crate) use names::listing;
pub use names::{Names, name_of, nearest, unknown};
pub(crate) use source::composed;
pub use source::{Origin, Source, read_bytes};

/// More warnings of one kind would only hide the others.
pub(crate) const MOST_WARNINGS: usize = 8;
