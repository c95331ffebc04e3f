//! When a slot is appended to, and when it is erased.

use super::chain::{Chain, STEP, Serials, Slot, room_for};
use super::flash::{Aligned, is_erased, pad};
use super::{Sectors, Slots, StoreError, WRITE_UNIT};

/// The room that the saves of one job seldom exceed.
const JOB_BYTES: usize = 24 * WRITE_UNIT;

/// [`Slots`] that append the bytes which a write changes, and erase only when they are full or damaged.
/// They also read what [`Padded`](super::Padded) has written.
///
/// Use them under a [`Mirror`](super::Mirror), which chooses between the slots and mends them.
#[derive(Debug)]
pub struct Journal<F> {
    flash: F,
    /// For each slot: it was sound when it was last read or written, and need not be erased.
    is_open: [bool; 2],
    /// Whether no unit can be *weak*: cut so late that it reads well now, and may not later. Only the
    /// unit that was programmed last can be. After a load or a failure the mirror writes that unit's slot
    /// first, so one good write settles both slots.
    is_settled: bool,
}

impl<F: Sectors> Journal<F> {
    /// Wraps the flash without touching it.
    pub const fn new(flash: F) -> Self {
        Journal {
            flash,
            is_open: [false; 2],
            is_settled: false,
        }
    }

    fn slot(&mut self, index: usize) -> Slot<'_, F> {
        Slot {
            flash: &mut self.flash,
            index,
        }
    }

    fn set_open(&mut self, index: usize, is_open: bool) -> bool {
        (self.is_open.get_mut(index)).is_some_and(|it| core::mem::replace(it, is_open))
    }
}

impl<F: Sectors> Slots for Journal<F> {
    #[inline(never)]
    fn read(&mut self, index: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
        self.is_settled = false;
        let other = self.slot(index ^ 1).replay(&mut |_, _| {});
        buffer.fill(0);
        let own = self.slot(index).replay(&mut |at, byte| {
            if let Some(cell) = buffer.get_mut(at) {
                *cell = byte;
            }
        });
        // A slot that has lost its newest units looks sound, but its serial number lags. Only slot 1 may
        // lag, and only by one save, which was cut between the two slots.
        let lag = other.serial.wrapping_sub(own.serial) as i16;
        let allowed = if index == 0 { 0 } else { STEP as i16 };
        let is_stale = !other.is_empty() && lag > allowed;
        let is_sound = !(own.is_empty() || own.is_torn || is_stale);
        self.set_open(index, is_sound);
        if is_sound {
            return Ok(());
        }
        // Without a sound chain, give the raw bytes. The mirror tells a plain copy of the record from a
        // blank slot and from a damaged one.
        let mut unit = Aligned::default();
        for (number, piece) in buffer.chunks_mut(WRITE_UNIT).enumerate() {
            self.slot(index).read(number * WRITE_UNIT, &mut unit)?;
            (piece.iter_mut().zip(&unit.0)).for_each(|(to, from)| *to = *from);
        }
        Ok(())
    }

    #[inline(never)]
    fn write(&mut self, index: usize, bytes: &[u8]) -> Result<(), StoreError> {
        let is_open = self.set_open(index, false);
        let is_settled = core::mem::take(&mut self.is_settled);
        let (other, is_same) = self.slot(index ^ 1).holds(bytes);
        let last = other.serial.wrapping_add(if is_same { 0 } else { STEP });
        // After a failure, the mirror may write slot 1 first. A higher number there rules out slot 0,
        // so slot 1 must not show that number before it has the whole record.
        let before_last = if index == 0 { last } else { other.serial };
        let serials = Serials { before_last, last };

        let mut slot = self.slot(index);
        let extended = match (is_open, is_settled) {
            (true, true) => slot.append(bytes, serials),
            // The slot should hold `bytes` already. A repeat of its last unit counts even if that one is weak.
            (true, false) => verify(&mut slot, bytes).and_then(|chain| slot.repeat(&chain)),
            (false, _) => Err(StoreError),
        };
        if extended.and_then(|()| verify(&mut slot, bytes)).is_err() {
            rewrite(&mut slot, bytes, serials)?;
        }
        self.set_open(index, true);
        self.is_settled = true;
        Ok(())
    }

    fn retire_if_full(&mut self, len: usize) -> bool {
        let (size, mut unit, mut is_any_full) = (self.slot(0).size(), Aligned::default(), false);
        // If the record alone reached into the reserve, the slots would be erased at every call.
        if room_for(len) > size / 2 {
            return false;
        }
        let reserve = (size / 8).max(JOB_BYTES).min(size / 2);
        let offset = (size - reserve) / WRITE_UNIT * WRITE_UNIT;
        for index in 0..2 {
            if self.slot(index).read(offset, &mut unit).is_err() || !is_erased(&unit.0) {
                self.set_open(index, false);
                is_any_full = true;
            }
        }
        is_any_full
    }
}

fn verify(slot: &mut Slot<'_, impl Sectors>, bytes: &[u8]) -> Result<Chain, StoreError> {
    let (chain, is_same) = slot.holds(bytes);
    (is_same && !chain.is_flawed)
        .then_some(chain)
        .ok_or(StoreError)
}

/// Erases the slot and starts a chain. If that might not fit, the bytes go in as they are.
fn rewrite(
    slot: &mut Slot<'_, impl Sectors>,
    bytes: &[u8],
    serials: Serials,
) -> Result<(), StoreError> {
    if bytes.len() > slot.size() {
        return Err(StoreError);
    }
    slot.erase()?;
    if room_for(bytes.len()) > slot.size() {
        return pad(bytes, &mut |offset, unit| slot.program(offset, unit));
    }
    slot.begin()?;
    slot.append(bytes, serials)?;
    verify(slot, bytes).map(drop)
}
