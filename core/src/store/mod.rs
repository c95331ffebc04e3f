//! Stores, each of which keeps one *record* across reboots: a responder's ledger, or a `Vehicle`'s progress.
//!
//! A store must never go back to an older record. Answers from different negotiations add up, so a ledger
//! must not forget one, and a vehicle that forgot a boot would repeat its nonces. A ledger is as private as
//! the preference.
//!
//! On raw flash, a store is a [`Mirror`] on a [`Journal`] on your driver. [`Nor`] shows it.

mod chain;
mod flash;
mod journal;
mod mirror;
mod nor;

pub use flash::{Flash, Padded, Sectors, Slots, WRITE_UNIT};
pub use journal::Journal;
pub use mirror::Mirror;
pub use nor::Nor;

use crate::envelope::{Format, FormatError};
use thiserror::Error;

pub(crate) const FORMAT: Format = Format {
    magic: *b"NVLG",
    version: 1,
};

/// The storage failed. Its owner knows why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("the ledger's storage failed")]
pub struct StoreError;

/// Where a ledger, or another record, is kept.
pub trait Store {
    /// Replaces the stored record. It may succeed only once `record` would survive a power cut, and a
    /// cut before that must leave the old record or the new one. [`Mirror`] does this on raw flash.
    fn save(&mut self, record: &[u8]) -> Result<(), StoreError>;
}

/// A store that keeps nothing, for simulations. With it, the guarantee ends at the next restart.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forgetful;

impl Store for Forgetful {
    fn save(&mut self, _record: &[u8]) -> Result<(), StoreError> {
        Ok(())
    }
}

/// A [`Store`] that can give back what it keeps.
pub trait Load: Store {
    /// Reads what was last saved into the front of `buffer`, and gives its length. From then on, a power
    /// cut must not bring back anything older.
    fn load(&mut self, buffer: &mut [u8]) -> Result<usize, LoadError>;

    /// Erases ahead, if little room is left, so that the next saves need not. Call it while idle, as
    /// often as you like. The front of `saved` holds what was last saved or loaded: the store may save
    /// that again, and leaves `saved` as it was. A failure is that of a [`save`](Store::save).
    fn tidy(&mut self, saved: &mut [u8]) -> Result<(), StoreError> {
        let _ = saved;
        Ok(())
    }
}

/// Why [`Mirror::load`] has no record. None of these is a reason to start a new one unasked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The storage failed: neither slot can be read, or one cannot be written.
    #[error(transparent)]
    Storage(#[from] StoreError),
    /// Both slots are erased: no record was ever stored, or someone wiped them.
    #[error("no ledger is stored")]
    Blank,
    /// Neither slot holds an intact copy that fits the buffer.
    #[error("not a usable ledger: {0}")]
    Damaged(FormatError),
}
