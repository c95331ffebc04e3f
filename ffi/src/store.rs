//! Keeping a ledger, or a vehicle's progress, across reboots.

use crate::prelude::*;
use core::{ffi::c_void, mem::offset_of};
use nashveil_core::store::{
    self, Journal, LoadError, Mirror, Padded, Sectors, Slots, Store, StoreError,
};

/// Where a responder keeps its ledger: the record of all that it has answered. Answers from different
/// negotiations add up, so no reply is given before the ledger is stored. A ledger is as private as the
/// preference.
///
/// On raw flash use `{ nashveil_mirror_save, &mirror }`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct nashveil_store {
    /// Replaces the stored ledger. It may return 0 only once `ledger` would survive a power cut, and a cut
    /// before that must leave the old ledger or the new one. `ledger` is valid during the call only.
    pub save:
        Option<unsafe extern "C" fn(context: *mut c_void, ledger: *const u8, length: usize) -> i32>,
    /// Passed to `save`.
    pub context: *mut c_void,
}

impl Store for nashveil_store {
    fn save(&mut self, ledger: &[u8]) -> Result<(), StoreError> {
        let save = self.save.ok_or(StoreError)?;
        // SAFETY: the caller vouched for the pair.
        succeeded(unsafe { save(self.context, ledger.as_ptr(), ledger.len()) })
    }
}

fn succeeded(status: i32) -> Result<(), StoreError> {
    if status == 0 { Ok(()) } else { Err(StoreError) }
}

/// A `save` that keeps nothing, for simulations. With it, the guarantee ends at the next restart.
#[unsafe(no_mangle)]
pub extern "C" fn nashveil_forgetful_save(
    context: *mut c_void,
    ledger: *const u8,
    length: usize,
) -> nashveil_result {
    let _ = (context, ledger, length);
    NASHVEIL_OK
}

/// The bytes that are programmed at once. It suits flash whose own write unit divides it.
pub const NASHVEIL_WRITE_UNIT: usize = 32;
const _: () = assert!(NASHVEIL_WRITE_UNIT == store::WRITE_UNIT);

type Unit = [u8; store::WRITE_UNIT];

/// Two areas of storage, numbered 0 and 1, that are erased apart. Start from `NASHVEIL_SLOTS_INIT`.
///
/// For raw flash give `erase`, `program`, `slot_bytes` and `read_at`: saves are then appended, and a slot is
/// erased only when it is full. Otherwise give `read`, and either `write` or `erase` and `program`: each save
/// then rewrites both slots. Appending opens what rewriting has stored, but not the other way round.
///
/// The callbacks return 0 on success, and a power cut in one may leave anything in the bytes that it was
/// changing. `NASHVEIL_SLOT_BYTES` gives a slot's least size. See `docs/flash.md`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_slots {
    /// `sizeof(nashveil_slots)`. The fields from `erase` on may be cut off.
    pub size: usize,
    /// The older way to read: fills `buffer` from the start of a slot. It fails for a slot that cannot be read, as
    /// after a cut write to flash with error correction. That slot then counts as damaged, and never as blank.
    pub read: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            slot: u32,
            buffer: *mut u8,
            length: usize,
        ) -> i32,
    >,
    /// The older way to save: erases a slot and writes `bytes` at its start. `length` is a multiple of 4.
    pub write: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            slot: u32,
            bytes: *const u8,
            length: usize,
        ) -> i32,
    >,
    /// Passed to each callback.
    pub context: *mut c_void,
    /// Erases a slot. If that has several pages, start with the first.
    pub erase: Option<unsafe extern "C" fn(context: *mut c_void, slot: u32) -> i32>,
    /// Programs `NASHVEIL_WRITE_UNIT` bytes, which are aligned to 8, at a multiple of that, where they are erased.
    pub program: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            slot: u32,
            offset: usize,
            unit: *const u8,
        ) -> i32,
    >,
    /// The size of each slot: all that `erase` erases.
    pub slot_bytes: usize,
    /// Fills `buffer` from `offset` in a slot. Both `offset` and `length` are multiples of
    /// `NASHVEIL_WRITE_UNIT`. It fails for bytes that cannot be read, and never for erased ones.
    pub read_at: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            slot: u32,
            offset: usize,
            buffer: *mut u8,
            length: usize,
        ) -> i32,
    >,
}

// SAFETY: numbers, and pointers that may be null.
unsafe impl Growable for nashveil_slots {
    const REQUIRED: usize = offset_of!(Self, erase);
}

impl nashveil_slots {
    /// Copies them in, if they have the callbacks for one of the two ways.
    pub(crate) unsafe fn checked(slots: *const Self) -> Checked<Callbacks> {
        // SAFETY: passed on.
        let slots = unsafe { argument::read_growable(slots) }?;
        let can_program = slots.erase.is_some() && slots.program.is_some();
        if can_program && slots.read_at.is_some() && slots.slot_bytes != 0 {
            return Ok(Callbacks::Appending(Journal::new(slots)));
        }
        let can_rewrite = slots.read.is_some() && (can_program || slots.write.is_some());
        require(can_rewrite, NASHVEIL_ERROR_NULL).map(|()| Callbacks::Rewriting(slots))
    }
}

/// The caller's slots, used in the best way that their callbacks allow.
pub(crate) enum Callbacks {
    Appending(Journal<nashveil_slots>),
    Rewriting(nashveil_slots),
}

impl Slots for Callbacks {
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
        match self {
            Self::Appending(journal) => journal.read(slot, buffer),
            Self::Rewriting(slots) => store::Flash::read(slots, slot, buffer),
        }
    }

    fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError> {
        match self {
            Self::Appending(journal) => journal.write(slot, bytes),
            Self::Rewriting(slots) => match slots.write {
                // SAFETY: the caller vouched for the callback and its context.
                Some(write) => succeeded(unsafe {
                    write(slots.context, slot as u32, bytes.as_ptr(), bytes.len())
                }),
                None => Padded(*slots).write(slot, bytes),
            },
        }
    }

    fn retire_if_full(&mut self, len: usize) -> bool {
        match self {
            Self::Appending(journal) => journal.retire_if_full(len),
            Self::Rewriting(_) => false,
        }
    }
}

impl store::Flash for nashveil_slots {
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
        let read = self.read.ok_or(StoreError)?;
        // SAFETY: the caller vouched for the callback and its context.
        succeeded(unsafe { read(self.context, slot as u32, buffer.as_mut_ptr(), buffer.len()) })
    }

    fn erase(&mut self, slot: usize) -> Result<(), StoreError> {
        let erase = self.erase.ok_or(StoreError)?;
        // SAFETY: as for `read`.
        succeeded(unsafe { erase(self.context, slot as u32) })
    }

    fn program(&mut self, slot: usize, offset: usize, unit: &Unit) -> Result<(), StoreError> {
        let program = self.program.ok_or(StoreError)?;
        // SAFETY: as for `read`.
        succeeded(unsafe { program(self.context, slot as u32, offset, unit.as_ptr()) })
    }
}

impl Sectors for nashveil_slots {
    fn slot_bytes(&self) -> usize {
        self.slot_bytes
    }

    fn read(&mut self, slot: usize, offset: usize, unit: &mut Unit) -> Result<(), StoreError> {
        let (read_at, slot) = (self.read_at.ok_or(StoreError)?, slot as u32);
        // SAFETY: the caller vouched for the callback and its context.
        succeeded(unsafe { read_at(self.context, slot, offset, unit.as_mut_ptr(), unit.len()) })
    }

    fn erase(&mut self, slot: usize) -> Result<(), StoreError> {
        store::Flash::erase(self, slot)
    }

    fn program(&mut self, slot: usize, offset: usize, unit: &Unit) -> Result<(), StoreError> {
        store::Flash::program(self, slot, offset, unit)
    }
}

/// A handle: a store on two slots that survives a power cut at any byte, and the decay of either slot.
#[repr(C)]
pub struct nashveil_mirror {
    private_alignment: u64,
    private_words: [usize; 16],
}

impl Handle for nashveil_mirror {
    type Value = Mirror<Callbacks>;
    const KIND: Kind = Kind::Mirror;
}

pub(crate) fn load_error(error: LoadError, detail: &mut nashveil_detail) -> nashveil_result {
    match error {
        LoadError::Storage(_) => NASHVEIL_ERROR_STORE,
        LoadError::Blank => NASHVEIL_ERROR_LEDGER_BLANK,
        LoadError::Damaged(error) => detail.format(error),
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// Starts a mirror, without touching the slots. Call `nashveil_mirror_load` next.
///
/// Ownership: copies `*slots`. Errors: STRUCT_SIZE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mirror_new(
    mirror: *mut nashveil_mirror,
    slots: *const nashveil_slots,
) -> nashveil_result {
    call!(|| {
        let (starting, slots) = (handle::start(mirror)?, nashveil_slots::checked(slots)?);
        starting.finish(Mirror::new(slots), Anchor::NONE, Basis::NONE);
        Ok(())
    })
}

/// Reads the ledger into `buffer` for `nashveil_responder_restore`, and writes a slot again that may not
/// hold it soundly: a cut write can read well once, and badly later.
/// `buffer_bytes` is the responder's `ledger_bytes`, or more if the slots are as large.
///
/// No error is a reason for `nashveil_responder_new`, not even LEDGER_BLANK: a fresh start would forget
/// answers that were given. Start a ledger only when the vehicle is provisioned.
///
/// Ownership: `buffer` is overwritten also on failure, and is private afterwards.
/// Errors: STORE, LEDGER_BLANK; MAGIC, LENGTH or CHECKSUM if neither slot holds an intact ledger that fits
/// `buffer`.
/// Cost: a few reads of each slot; one write if all is well, and at most four. Where saves are appended, that
/// one write is a single unit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mirror_load(
    mirror: *mut nashveil_mirror,
    buffer: *mut u8,
    buffer_bytes: usize,
    length: *mut usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (mut mirror, length) = (handle::enter(mirror)?, Out::new(length)?);
        let buffer = Room::new(buffer, buffer_bytes, &[])?.zeroed(&nashveil_watchdog::NONE);
        let ledger = mirror.load(buffer);
        length.set(ledger.map_err(|error| load_error(error, detail))?.len());
        Ok(())
    })
}

/// The `save` of a `nashveil_store` whose context is a `nashveil_mirror`.
///
/// Threads: exclusive. Errors: STORE; RANGE if `length` is 0. Cost: one write to each slot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mirror_save(
    mirror: *mut c_void,
    ledger: *const u8,
    length: usize,
) -> nashveil_result {
    call!(|| {
        let mut mirror = handle::enter(mirror.cast::<nashveil_mirror>())?;
        // Saving nothing would erase both copies.
        require(length != 0, NASHVEIL_ERROR_RANGE)?;
        mirror
            .save(argument::array(ledger, length)?)
            .map_err(|_| NASHVEIL_ERROR_STORE)
    })
}
