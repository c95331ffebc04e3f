//! Keeping a responder's ledger across reboots.
//!
//! Answers from different negotiations add up, so a vehicle must never forget one that it gave. A ledger
//! is as private as the preference.

use crate::envelope::{self, Format, FormatError};
use crate::watchdog::Watch;
use core::fmt;

pub(crate) const FORMAT: Format = Format {
    magic: *b"NVLG",
    version: 1,
};

/// The storage failed. Its owner knows why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StoreError;

impl fmt::Display for StoreError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the ledger's storage failed")
    }
}

impl core::error::Error for StoreError {}

/// Where a ledger is kept.
pub trait Store {
    /// Replaces the stored ledger. It may succeed only once `ledger` would survive a power cut, and a
    /// cut before that must leave the old ledger or the new one. [`Mirror`] does this on raw flash.
    fn save(&mut self, ledger: &[u8]) -> Result<(), StoreError>;
}

/// A store that keeps nothing, for simulations. With it, the guarantee ends at the next restart.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forgetful;

impl Store for Forgetful {
    fn save(&mut self, _ledger: &[u8]) -> Result<(), StoreError> {
        Ok(())
    }
}

/// Two areas of storage, numbered 0 and 1, that are erased apart. Each holds at least
/// [`Responder::ledger_bytes`](crate::Responder::ledger_bytes).
pub trait Slots {
    /// Fills `buffer` from the start of a slot.
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError>;
    /// Erases a slot and writes `bytes` at its start. A power cut may leave anything in that slot.
    fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError>;
}

/// Why [`Mirror::load`] has no ledger. None of these is a reason to start a new one unasked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// The storage failed.
    Storage(StoreError),
    /// Both slots are erased: no ledger was ever stored, or someone wiped them.
    Blank,
    /// Neither slot holds an intact ledger that fits the buffer.
    Damaged(FormatError),
}

impl From<StoreError> for LoadError {
    fn from(error: StoreError) -> Self {
        Self::Storage(error)
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Storage(error) => error.fmt(f),
            Self::Blank => f.write_str("no ledger is stored"),
            Self::Damaged(error) => write!(f, "not a usable ledger: {error}"),
        }
    }
}

impl core::error::Error for LoadError {}

/// A [`Store`] on two slots that survives a power cut at any byte, and the decay of either slot.
///
/// Writing to the slots by turns would not do: a newest copy that has decayed looks like one that was
/// cut short, and going back to the older copy would forget an answer. So each save writes both, and
/// any intact copy holds every answer that was given.
#[derive(Debug)]
pub struct Mirror<S> {
    slots: S,
    /// The slot to write first: one whose loss would not take the last intact copy.
    first: usize,
}

impl<S: Slots> Mirror<S> {
    /// Wraps the slots without touching them. Unless the ledger is new, [`load`](Self::load) comes next.
    pub const fn new(slots: S) -> Self {
        Mirror { slots, first: 0 }
    }

    /// The slots underneath.
    pub fn slots(&mut self) -> &mut S {
        &mut self.slots
    }

    /// Reads the ledger into `buffer`, and mends a slot that does not hold it.
    pub fn load<'b>(&mut self, buffer: &'b mut [u8]) -> Result<&'b [u8], LoadError> {
        let mut fault = LoadError::Blank;
        let second = self.inspect(1, buffer, &mut fault)?;
        let first = self.inspect(0, buffer, &mut fault)?;
        let found = if first.len == 0 {
            self.inspect(1, buffer, &mut fault)?
        } else {
            first
        };
        let ledger = buffer
            .get(..found.len)
            .filter(|it| !it.is_empty())
            .ok_or(fault)?;
        if first != second {
            self.write((first.len != 0).into(), ledger)?;
        }
        Ok(ledger)
    }

    /// Reads a slot, and notes in `fault` if it is damaged.
    #[inline(never)]
    fn inspect(
        &mut self,
        slot: usize,
        buffer: &mut [u8],
        fault: &mut LoadError,
    ) -> Result<Content, StoreError> {
        self.slots.read(slot, buffer)?;
        let intact = FORMAT.intact(buffer, Watch::default());
        if let (Err(error), false) = (intact, is_erased(buffer)) {
            *fault = LoadError::Damaged(error);
        }
        let words = intact.unwrap_or_default();
        Ok(Content {
            len: 4 * words.len(),
            checksum: envelope::checksum(words),
        })
    }

    fn write(&mut self, slot: usize, ledger: &[u8]) -> Result<(), StoreError> {
        self.slots
            .write(slot, ledger)
            .inspect_err(|_| self.first = slot)
    }
}

/// What a slot holds. Without an intact ledger, both are 0.
#[derive(Clone, Copy, PartialEq)]
struct Content {
    len: usize,
    checksum: u64,
}

/// Flash is erased to ones, and some storage to zeros.
fn is_erased(bytes: &[u8]) -> bool {
    matches!(bytes, [first @ (0 | 0xff), rest @ ..] if rest.iter().all(|byte| byte == first))
}

impl<S: Slots> Store for Mirror<S> {
    fn save(&mut self, ledger: &[u8]) -> Result<(), StoreError> {
        let first = self.first;
        self.write(first, ledger)?;
        self.write(1 - first, ledger)
    }
}
