//! What a [`Mirror`](super::Mirror) needs of the hardware.

use super::StoreError;

/// Two areas of storage, numbered 0 and 1, that are erased apart. Each holds at least
/// [`Responder::ledger_bytes`](crate::Responder::ledger_bytes), or whatever else is kept there.
pub trait Slots {
    /// Fills `buffer` from the start of a slot. On flash with ECC, report a read error as such.
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError>;
    /// Erases a slot and writes `bytes` at its start. A power cut may leave anything in that slot.
    fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError>;
}

/// [`Padded`] programs whole multiples of so many bytes, which suits write units of up to that size.
pub const WRITE_UNIT: usize = 32;

/// Two slots in flash that is programmed in whole units, each once after an erase. A slot's size is
/// what it must hold, rounded up to [`WRITE_UNIT`].
pub trait Flash {
    /// As [`Slots::read`].
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError>;
    /// Erases a slot.
    fn erase(&mut self, slot: usize) -> Result<(), StoreError>;
    /// Programs `unit` at `offset`, which is a multiple of its length.
    fn program(
        &mut self,
        slot: usize,
        offset: usize,
        unit: &[u8; WRITE_UNIT],
    ) -> Result<(), StoreError>;
}

/// [`Slots`] on a [`Flash`]: it fills up the last unit.
#[derive(Clone, Copy, Debug)]
pub struct Padded<F>(pub F);

impl<F: Flash> Slots for Padded<F> {
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
        self.0.read(slot, buffer)
    }

    fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError> {
        /// Drivers read their source by words.
        #[repr(align(8))]
        struct Unit([u8; WRITE_UNIT]);

        self.0.erase(slot)?;
        let (mut rest, mut offset) = (bytes.iter(), 0);
        while offset < bytes.len() {
            let mut unit = Unit([0xff; WRITE_UNIT]);
            (unit.0.iter_mut().zip(&mut rest)).for_each(|(to, from)| *to = *from);
            self.0.program(slot, offset, &unit.0)?;
            offset += WRITE_UNIT;
        }
        Ok(())
    }
}
