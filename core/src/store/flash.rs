//! What a [`Mirror`](super::Mirror) needs of the hardware.

use super::StoreError;

/// Two areas of storage, numbered 0 and 1, that are erased apart. Each holds at least
/// [`Responder::ledger_bytes`](crate::Responder::ledger_bytes), or whatever else is kept there.
pub trait Slots {
    /// Fills `buffer` from the start of a slot. On flash with ECC, report a read error as such.
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError>;
    /// Erases a slot and writes `bytes` at its start. A power cut may leave anything in that slot.
    fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError>;

    /// Whether a slot is so nearly full that its record, of `len` bytes, should be written anew while
    /// there is time. If so, the next write to that slot erases it. Slots that do not append never are.
    fn retire_if_full(&mut self, len: usize) -> bool {
        let _ = len;
        false
    }
}

/// Flash is programmed in whole multiples of so many bytes, which suits write units of up to that size.
pub const WRITE_UNIT: usize = 32;

/// The bytes that are read or programmed at once.
pub(super) type Unit = [u8; WRITE_UNIT];

/// A unit as it is given to drivers, which move their data by words.
#[derive(Default)]
#[repr(align(8))]
pub(super) struct Aligned(pub Unit);

/// Two slots in flash that is programmed in whole units, each once after an erase, and that can be read
/// anywhere. A [`Journal`](super::Journal) appends to them. [`Nor`](super::Nor) is one.
pub trait Sectors {
    /// The size of each slot.
    fn slot_bytes(&self) -> usize;
    /// Reads the unit at `offset`, which is a multiple of its length. On flash with ECC, report a read
    /// error as such. Erased units must read well, as all zeros or all ones.
    fn read(&mut self, slot: usize, offset: usize, unit: &mut Unit) -> Result<(), StoreError>;
    /// Erases a slot. If that has several pages, start with the first.
    fn erase(&mut self, slot: usize) -> Result<(), StoreError>;
    /// Programs `unit` at `offset`, which is a multiple of its length.
    fn program(&mut self, slot: usize, offset: usize, unit: &Unit) -> Result<(), StoreError>;
}

/// The older form of [`Sectors`], for flash that is read only from a slot's start, and so is erased at
/// each save. A slot's size is what it must hold, rounded up to [`WRITE_UNIT`].
pub trait Flash {
    /// As [`Slots::read`].
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError>;
    /// Erases a slot.
    fn erase(&mut self, slot: usize) -> Result<(), StoreError>;
    /// Programs `unit` at `offset`, which is a multiple of its length.
    fn program(&mut self, slot: usize, offset: usize, unit: &Unit) -> Result<(), StoreError>;
}

/// [`Slots`] on a [`Flash`], with the last unit filled up. This is the older way, which erases both
/// slots at each save. A [`Journal`](super::Journal) wears the flash far less.
#[derive(Clone, Copy, Debug)]
pub struct Padded<F>(pub F);

impl<F: Flash> Slots for Padded<F> {
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
        self.0.read(slot, buffer)
    }

    fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError> {
        self.0.erase(slot)?;
        pad(bytes, &mut |offset, unit| {
            self.0.program(slot, offset, &unit.0)
        })
    }
}

/// Gives `program` the units of `bytes` with their offsets, and fills up the last one.
pub(super) fn pad(
    bytes: &[u8],
    program: &mut dyn FnMut(usize, &Aligned) -> Result<(), StoreError>,
) -> Result<(), StoreError> {
    let (mut rest, mut offset) = (bytes.iter(), 0);
    while offset < bytes.len() {
        let mut unit = Aligned([0xff; WRITE_UNIT]);
        (unit.0.iter_mut().zip(&mut rest)).for_each(|(to, from)| *to = *from);
        program(offset, &unit)?;
        offset += WRITE_UNIT;
    }
    Ok(())
}

/// Flash is erased to ones, and some storage to zeros.
pub(super) fn is_erased(bytes: &[u8]) -> bool {
    matches!(bytes, [first @ (0 | 0xff), rest @ ..] if rest.iter().all(|byte| byte == first))
}
