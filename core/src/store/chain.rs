//! The stored form of a [`Journal`](super::Journal)'s slot, as `docs/flash.md` has it: a header, and
//! then a chain of units that say which bytes each save changed.

use super::flash::Aligned;
use super::{Sectors, StoreError, WRITE_UNIT};
use crate::envelope::digest;
use crate::memory::Cells;
use crate::watchdog::Watch;

/// The magic, and version 1.
const HEADER: [u8; 8] = *b"NVJL\x01\0\0\0";
/// Where the header has the value of an erased byte.
const BLANK: usize = WRITE_UNIT - 1;
/// The offset of the unit that stays blank until the slot is about to be erased.
const VOID: usize = WRITE_UNIT;
/// The offset of the chain's first unit.
const FIRST: usize = 2 * WRITE_UNIT;

/// Where a unit has its changes. Its tag comes before them, and its check after them.
const CHANGES: core::ops::Range<usize> = 2..WRITE_UNIT - 4;
/// In a tag: a save starts with this unit. The other bits are the save's serial number.
const STARTS: u16 = 1;
/// From one serial number to the next.
pub(super) const STEP: u16 = 2;

/// A control byte has two halves: how many bytes to skip, and the length of the run of changed bytes
/// that follows. This is the most that either half counts.
const MOST: usize = 15;
/// A control byte whose run is 0 skips this many bytes for each one that it counts.
const STRIDE: usize = 16;

/// How many bytes of a record one pass over a slot compares. Each takes one bit of stack.
const WINDOW: usize = 1024;

/// A bound on the room that `len` bytes take in an erased slot.
pub(super) const fn room_for(len: usize) -> usize {
    len + len / 3 + FIRST + 2 * WRITE_UNIT
}

/// The serial numbers for the units of one save.
#[derive(Clone, Copy)]
pub(super) struct Serials {
    pub before_last: u16,
    pub last: u16,
}

/// What a pass over a slot found.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    /// The offset after the last good unit, or 0 if the slot has no header or is void.
    end: usize,
    /// The check of that unit.
    check: u32,
    /// The serial number of that unit.
    pub serial: u16,
    /// Something that is not blank follows that unit, so a save may be missing.
    pub is_torn: bool,
    /// There is a bad unit, even if a repeat makes up for it.
    pub is_flawed: bool,
}

impl Chain {
    pub fn is_empty(&self) -> bool {
        self.end <= FIRST
    }
}

/// One slot of the flash.
pub(super) struct Slot<'f, F> {
    pub flash: &'f mut F,
    pub index: usize,
}

impl<F: Sectors> Slot<'_, F> {
    /// The bytes in use. Serial numbers can be compared only while a slot has under 2¹⁴ saves.
    pub fn size(&self) -> usize {
        self.flash.slot_bytes().min(256 << 10) / WRITE_UNIT * WRITE_UNIT
    }

    pub fn read(&mut self, offset: usize, unit: &mut Aligned) -> Result<(), StoreError> {
        self.check_bounds(offset)?;
        self.flash.read(self.index, offset, &mut unit.0)
    }

    pub fn program(&mut self, offset: usize, unit: &Aligned) -> Result<(), StoreError> {
        self.check_bounds(offset)?;
        self.flash.program(self.index, offset, &unit.0)
    }

    fn check_bounds(&self, offset: usize) -> Result<(), StoreError> {
        (offset < self.size()).then_some(()).ok_or(StoreError)
    }

    /// Voids the chain first. Otherwise an erase that is cut could leave the first saves, which would
    /// pass for an older record.
    pub fn erase(&mut self) -> Result<(), StoreError> {
        if !self.replay(&mut |_, _| {}).is_empty() {
            // If this fails, the erase is all the more needed.
            let _ = self.program(VOID, &Aligned([0x55; WRITE_UNIT]));
        }
        self.flash.erase(self.index)
    }

    /// Programs the header into an erased slot.
    pub fn begin(&mut self) -> Result<(), StoreError> {
        let (mut erased, mut header) = (Aligned::default(), Aligned::default());
        self.read(0, &mut erased)?;
        (header.0.iter_mut().zip(HEADER)).for_each(|(to, from)| *to = from);
        header.0.put(BLANK, erased.0.at(BLANK));
        self.program(0, &header)
    }

    /// Shows `change` the index and value of each byte that a save changed, the oldest first.
    #[inline(never)]
    pub fn replay(&mut self, change: &mut dyn FnMut(usize, u8)) -> Chain {
        let (mut chain, mut unit) = (Chain::default(), Aligned::default());
        if self.read(0, &mut unit).is_err() || !unit.0.starts_with(&HEADER) {
            return chain;
        }
        chain.end = FIRST;
        let (blank, mut seed, mut cursor) = (unit.0.at(BLANK), 0, Cursor::default());
        for offset in (1..self.size() / WRITE_UNIT).map(|it| it * WRITE_UNIT) {
            let is_read = self.read(offset, &mut unit).is_ok();
            if is_read && unit.0.iter().all(|&byte| byte == blank) {
                continue;
            }
            if offset == VOID {
                return Chain::default();
            }
            let [low, high, changes @ .., a, b, c, d] = &unit.0;
            let tag = u16::from_le_bytes([*low, *high]);
            let check = u32::from_le_bytes([*a, *b, *c, *d]);
            let is_repeat = check == chain.check;
            let follows = if is_repeat { seed } else { chain.check };
            chain.is_torn = !is_read || check != check_of(&unit, follows);
            if chain.is_torn {
                chain.is_flawed = true;
                continue;
            }
            (seed, chain.check) = (follows, check);
            (chain.end, chain.serial) = (offset + WRITE_UNIT, tag & !STARTS);
            if is_repeat {
                continue;
            }
            if tag & STARTS != 0 {
                cursor = Cursor::default();
            }
            changes.iter().for_each(|&byte| cursor.take(byte, change));
        }
        chain
    }

    /// Finds which bytes of `window` the slot does not hold. `start` is the index of its first byte.
    #[inline(never)]
    fn compare(&mut self, start: usize, window: &[u8], differences: &mut Bits) -> Chain {
        let mut note = |index: usize, stored: u8| {
            let index = index.wrapping_sub(start);
            if let Some(&wanted) = window.get(index) {
                differences.set(index, wanted != stored);
            }
        };
        (start..start + window.len()).for_each(|index| note(index, 0));
        self.replay(&mut note)
    }

    /// The slot's chain, and whether replaying it gives `bytes`.
    #[inline(never)]
    pub fn holds(&mut self, bytes: &[u8]) -> (Chain, bool) {
        let mut chain = Chain::default();
        let is_same = bytes.chunks(WINDOW).enumerate().all(|(number, window)| {
            let mut differences = Bits::default();
            chain = self.compare(number * WINDOW, window, &mut differences);
            differences.0.iter().all(|&word| word == 0)
        });
        (chain, is_same)
    }

    /// Programs the last unit of `chain` once more, after itself.
    pub fn repeat(&mut self, chain: &Chain) -> Result<(), StoreError> {
        let mut unit = Aligned::default();
        self.read(chain.end.wrapping_sub(WRITE_UNIT), &mut unit)?;
        self.program(chain.end, &unit)
    }

    /// Appends the bytes that differ, if any do. It fails when the slot is full or flawed.
    #[inline(never)]
    pub fn append(&mut self, bytes: &[u8], serials: Serials) -> Result<(), StoreError> {
        let (mut pending, mut skip) = (Pending::default(), 0);
        pending.tag = serials.before_last | STARTS;
        for (number, window) in bytes.chunks(WINDOW).enumerate() {
            let mut differences = Bits::default();
            pending.after = self.compare(number * WINDOW, window, &mut differences);
            if pending.after.is_flawed || pending.after.end == 0 {
                return Err(StoreError);
            }
            let mut run = 0;
            for (index, &byte) in window.iter().enumerate() {
                if !differences.has(index) {
                    skip += 1;
                    continue;
                }
                while skip > MOST {
                    let strides = MOST.min(skip / STRIDE);
                    self.push(&mut pending, control(strides, 0))?;
                    skip -= strides * STRIDE;
                }
                if run == 0 {
                    while run < MOST && differences.has(index + run) {
                        run += 1;
                    }
                    self.push(&mut pending, control(core::mem::take(&mut skip), run))?;
                }
                self.push(&mut pending, byte)?;
                run -= 1;
            }
        }
        if serials.last != serials.before_last {
            pending.tag = pending.tag & STARTS | serials.last;
            self.push(&mut pending, control(0, 0))?;
        }
        while pending.filled != 0 {
            self.push(&mut pending, control(0, 0))?;
        }
        Ok(())
    }

    /// Adds a byte to the pending unit, and programs that when it is full.
    #[inline(never)]
    fn push(&mut self, pending: &mut Pending, byte: u8) -> Result<(), StoreError> {
        pending.unit.0.put(CHANGES.start + pending.filled, byte);
        pending.filled += 1;
        if pending.filled < CHANGES.len() {
            return Ok(());
        }
        let [low, high, ..] = &mut pending.unit.0;
        [*low, *high] = pending.tag.to_le_bytes();
        pending.after.check = check_of(&pending.unit, pending.after.check);
        let [.., a, b, c, d] = &mut pending.unit.0;
        [*a, *b, *c, *d] = pending.after.check.to_le_bytes();
        self.program(pending.after.end, &pending.unit)?;
        pending.after.end += WRITE_UNIT;
        (pending.tag, pending.filled) = (pending.tag & !STARTS, 0);
        Ok(())
    }
}

/// A unit's check. It depends on the check that it `follows`, so that no unit counts after a lost one.
fn check_of(unit: &Aligned, follows: u32) -> u32 {
    let covered = unit.0.part(..CHANGES.end);
    digest(covered, follows.into(), Watch::default()) as u32
}

fn control(skip: usize, run: usize) -> u8 {
    (skip << 4 | run) as u8
}

/// The unit that is being filled.
#[derive(Default)]
struct Pending {
    unit: Aligned,
    /// The chain that it is to follow.
    after: Chain,
    tag: u16,
    filled: usize,
}

/// Reads the changes of one save, a byte at a time.
#[derive(Default)]
struct Cursor {
    index: usize,
    /// The changed bytes that come before the next control byte.
    run: u8,
}

impl Cursor {
    fn take(&mut self, byte: u8, change: &mut dyn FnMut(usize, u8)) {
        if self.run == 0 {
            self.run = byte & MOST as u8;
            self.index += usize::from(byte >> 4) * if self.run == 0 { STRIDE } else { 1 };
        } else {
            change(self.index, byte);
            (self.index, self.run) = (self.index + 1, self.run - 1);
        }
    }
}

/// A bit for each byte of a window.
#[derive(Default)]
struct Bits([u32; WINDOW / 32]);

impl Bits {
    fn has(&self, index: usize) -> bool {
        (self.0.get(index / 32)).is_some_and(|word| word >> (index % 32) & 1 != 0)
    }

    fn set(&mut self, index: usize, value: bool) {
        if let Some(word) = self.0.get_mut(index / 32) {
            *word = *word & !(1 << (index % 32)) | u32::from(value) << (index % 32);
        }
    }
}
