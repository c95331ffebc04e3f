//! How a command ends.

use std::{fmt, io, path::Path};

use serde_json::{Value, json};

use crate::input::InputError;

/// What a command, or a part of one, returns.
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

/// Why a command could not do its work. `?` turns an [`InputError`] into one.
#[derive(Clone, Debug)]
pub struct Failure {
    status: Status,
    detail: Box<InputError>,
}

impl Failure {
    /// A failure of the machine or the link: status 1.
    pub fn machine(cause: impl Into<String>) -> Self {
        Self {
            status: Status::Failed,
            detail: Box::new(InputError::new(cause)),
        }
    }

    /// Bad input that has no place in a file: status 2.
    pub fn input(cause: impl Into<String>) -> Self {
        InputError::new(cause).into()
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
        self.detail.hint = Some(hint.into());
        self
    }

    /// Names the file, unless the failure has one already.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        *self.detail = self.detail.in_file(path.display());
        self
    }

    pub fn status(&self) -> Status {
        self.status
    }

    /// The object that `--json` prints.
    pub fn to_json(&self) -> Value {
        let kind = match self.status {
            Status::BadInput => "input",
            _ => "machine",
        };
        let mut object = json!({ "error": kind });
        if let (Value::Object(object), Value::Object(fields)) = (&mut object, json!(self.detail)) {
            object.extend(fields);
        }
        object
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self {
            status: Status::BadInput,
            detail: Box::new(error),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.detail.fmt(out)
    }
}

impl std::error::Error for Failure {}
