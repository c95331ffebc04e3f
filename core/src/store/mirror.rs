//! Two copies, written so that one is always sound.
//!
//! A write that was cut at its very end can read well at the next boot and badly later. So reading a
//! copy does not show that it is sound, and the slot that was written last must be the first to be
//! written again. A save writes slot 0 and then slot 1, which tells them apart: equal copies mean that
//! slot 1 was last, and different ones that slot 0 was.

use super::flash::is_erased;
use super::{FORMAT, Load, LoadError, Slots, Store, StoreError};
use crate::envelope::{self, Format, FormatError, Word};
use crate::memory::Cells;
use crate::watchdog::Watch;

/// A bit of the record's first byte, which is otherwise 0. Before slot 0 is written with the record that
/// slot 1 already holds, both get a marked copy. So the copies differ whenever slot 0 was written last.
const MARK: u8 = 0x80;

/// A [`Store`] for a ledger or a vehicle's progress, on two slots. It survives a power cut at any byte, and
/// the decay of either slot.
///
/// Writing to the slots by turns would not do: a newest copy that has decayed looks like one that was
/// cut short, and going back to the older copy would forget an answer. So each save writes both, and
/// any intact copy holds every answer that was given. On raw flash, put it on a [`Journal`](super::Journal).
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::store::{Mirror, Slots, StoreError};
/// use nashveil_core::{Player, Responder, responder::Config};
///
/// struct Sectors([[u8; 256]; 2]);
///
/// impl Slots for Sectors {
///     fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
///         Ok(buffer.copy_from_slice(&self.0[slot][..buffer.len()]))
///     }
///
///     fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError> {
///         Ok(self.0[slot][..bytes.len()].copy_from_slice(bytes))
///     }
/// }
///
/// let (config, mut memory) = (Config::new(Player::First, &[]), [0; 256]);
/// let mut mirror = Mirror::new(Sectors([[0xff; 256]; 2]));
/// Responder::new(&model, &config, &mut memory)?.save(&mut mirror)?; // Once, when it is provisioned.
///
/// mirror.slots().0[0][20] ^= 1; // One copy decays.
/// Responder::restore(&model, &config, mirror.load(&mut [0; 256])?, &mut memory)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Mirror<S> {
    slots: S,
    /// The slot to write first: one whose loss would not take the last intact copy.
    first: usize,
}

/// An intact copy.
#[derive(Clone, Copy, PartialEq)]
struct Content {
    len: usize,
    checksum: u64,
    is_marked: bool,
}

impl<S: Slots> Mirror<S> {
    /// Wraps the slots without touching them. Unless the record is new, [`load`](Self::load) comes next.
    pub const fn new(slots: S) -> Self {
        Mirror { slots, first: 0 }
    }

    /// The slots underneath.
    pub fn slots(&mut self) -> &mut S {
        &mut self.slots
    }

    /// Reads the record into `buffer`, and writes each slot again that may not hold it soundly. That is
    /// one write if all is well, and at most four. A slot that cannot be read counts as damaged.
    pub fn load<'b>(&mut self, buffer: &'b mut [u8]) -> Result<&'b [u8], LoadError> {
        let second = self.inspect(1, buffer);
        let first = self.inspect(0, buffer);
        let found = match first {
            Ok(first) => first,
            Err(first) => (self.inspect(1, buffer)).map_err(|second| neither(first, second))?,
        };
        let record = buffer.part_mut(..found.len);
        self.first = 0;
        if first.is_ok() && (first == second || second.is_err()) {
            set_mark(record, found.is_marked);
            self.write(1, record)?;
        } else if first.is_ok() || !found.is_marked {
            // Slot 0 goes first and must then differ from slot 1, so a record from slot 1 is marked.
            set_mark(record, found.is_marked || first.is_err());
            self.save(record)?;
        }
        set_mark(record, false);
        if found.is_marked || first.is_err() {
            self.save(record)?;
        }
        Ok(record)
    }

    /// Reads a slot into `buffer`, and leaves it there without a mark.
    fn inspect(&mut self, slot: usize, buffer: &mut [u8]) -> Result<Content, LoadError> {
        self.slots.read(slot, buffer)?;
        if is_erased(buffer) {
            return Err(LoadError::Blank);
        }
        let is_marked = buffer.first().is_some_and(|byte| byte & MARK != 0);
        set_mark(buffer, false);
        let words = intact(buffer).map_err(LoadError::Damaged)?;
        Ok(Content {
            len: 4 * words.len(),
            checksum: envelope::checksum(words),
            is_marked,
        })
    }

    fn write(&mut self, slot: usize, record: &[u8]) -> Result<(), StoreError> {
        self.slots
            .write(slot, record)
            .inspect_err(|_| self.first = slot)
    }
}

/// The data at the front of `buffer`. Whoever opens the data checks what kind it is.
#[inline(never)]
fn intact(buffer: &[u8]) -> Result<&[Word], FormatError> {
    let magic = match buffer.first_chunk::<4>() {
        Some(&magic @ [b'N', b'V', ..]) => magic,
        _ => FORMAT.magic,
    };
    Format { magic, ..FORMAT }.intact(buffer, Watch::default())
}

/// Why there is no record, from why each slot has none.
fn neither(first: LoadError, second: LoadError) -> LoadError {
    match (first, second) {
        (damaged @ LoadError::Damaged(_), _) | (_, damaged @ LoadError::Damaged(_)) => damaged,
        _ if first == second => first,
        _ => LoadError::Damaged(FormatError::Checksum),
    }
}

fn set_mark(bytes: &mut [u8], is_marked: bool) {
    if let Some(byte) = bytes.first_mut() {
        *byte = *byte & !MARK | if is_marked { MARK } else { 0 };
    }
}

impl<S: Slots> Store for Mirror<S> {
    fn save(&mut self, record: &[u8]) -> Result<(), StoreError> {
        let first = core::mem::take(&mut self.first);
        self.write(first, record)?;
        self.write(1 - first, record)
    }
}

impl<S: Slots> Load for Mirror<S> {
    fn load(&mut self, buffer: &mut [u8]) -> Result<usize, LoadError> {
        Mirror::load(self, buffer).map(<[u8]>::len)
    }

    fn tidy(&mut self, saved: &mut [u8]) -> Result<(), StoreError> {
        let len = 4 * intact(saved).map_err(|_| StoreError)?.len();
        if !self.slots.retire_if_full(len) {
            return Ok(());
        }
        let saved = saved.part_mut(..len);
        set_mark(saved, true);
        let renewed = self.save(saved);
        set_mark(saved, false);
        renewed.and_then(|()| self.save(saved))
    }
}
