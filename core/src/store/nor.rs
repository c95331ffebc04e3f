//! Two slots on a driver for `embedded-storage`.

use super::flash::Unit;
use super::{Sectors, StoreError, WRITE_UNIT};
use core::ops::Range;
use embedded_storage::nor_flash::NorFlash;

/// [`Sectors`] on a [`NorFlash`], whose read and write sizes must divide [`WRITE_UNIT`].
///
/// ```
/// use embedded_storage::nor_flash::NorFlash;
/// use nashveil_core::store::{Journal, Load, Mirror, Nor};
///
/// /// Two slots of 4 KiB at the end of 256 KiB, for `Vehicle::provision` and `Vehicle::boot`.
/// fn progress(flash: impl NorFlash) -> Option<impl Load> {
///     Some(Mirror::new(Journal::new(Nor::new(flash, 0x3e000..0x40000)?)))
/// }
/// ```
#[derive(Debug)]
pub struct Nor<N> {
    flash: N,
    start: u32,
    slot_bytes: u32,
}

impl<N: NorFlash> Nor<N> {
    /// Makes a slot of each half of `range`. Gives `None` unless both halves are whole erase pages within
    /// the flash.
    pub fn new(flash: N, range: Range<u32>) -> Option<Self> {
        const {
            assert!(
                WRITE_UNIT.is_multiple_of(N::READ_SIZE) && WRITE_UNIT.is_multiple_of(N::WRITE_SIZE),
                "the flash's read and write sizes must divide 32"
            );
        }
        let page = N::ERASE_SIZE.max(WRITE_UNIT);
        let fits = !range.is_empty()
            && range.end as usize <= flash.capacity()
            && (range.start as usize).is_multiple_of(page)
            && range.len().is_multiple_of(2 * page);
        fits.then(|| Nor {
            flash,
            start: range.start,
            slot_bytes: (range.end - range.start) / 2,
        })
    }

    fn address(&self, slot: usize, offset: usize) -> Result<u32, StoreError> {
        (slot < 2 && offset < self.slot_bytes as usize)
            .then(|| self.start + slot as u32 * self.slot_bytes + offset as u32)
            .ok_or(StoreError)
    }
}

impl<N: NorFlash> Sectors for Nor<N> {
    fn slot_bytes(&self) -> usize {
        self.slot_bytes as usize
    }

    fn read(&mut self, slot: usize, offset: usize, unit: &mut Unit) -> Result<(), StoreError> {
        let address = self.address(slot, offset)?;
        self.flash.read(address, unit).map_err(|_| StoreError)
    }

    fn erase(&mut self, slot: usize) -> Result<(), StoreError> {
        let start = self.address(slot, 0)?;
        (self.flash.erase(start, start + self.slot_bytes)).map_err(|_| StoreError)
    }

    fn program(&mut self, slot: usize, offset: usize, unit: &Unit) -> Result<(), StoreError> {
        let address = self.address(slot, offset)?;
        self.flash.write(address, unit).map_err(|_| StoreError)
    }
}
