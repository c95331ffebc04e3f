//! Handles: Rust values that live in opaque structs of the caller's, and the checks that guard them.
//!
//! A handle starts with a [`Header`]. Its *seal* mixes the handle's address with its kind, so that zeros,
//! a copy and a handle of another kind all fail one comparison. Its *anchor* remembers eight bytes of
//! the caller's memory that change when that memory is put to another use.

use crate::argument::check;
use crate::detail::{NASHVEIL_INPUT_MEMORY, nashveil_detail};
use crate::model::nashveil_model;
use crate::result::*;
use core::ops::{Deref, DerefMut};
use core::ptr;
use zeroize::Zeroize;

/// An opaque struct of the ABI.
pub(crate) trait Handle: Sized {
    /// What it holds. This is never dropped.
    type Value;
    /// A letter that no other kind of handle has.
    const KIND: u8;
}

#[repr(C)]
struct Slot<T> {
    header: Header,
    value: T,
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Header {
    seal: usize,
    anchor: Anchor,
    /// The model that the value refers to, or null.
    model: *const nashveil_model,
    /// The mark of that model's anchor, which is its fingerprint.
    model_mark: Mark,
}

type Mark = [u32; 2];

/// Eight bytes outside the handle, and what they must hold.
#[derive(Clone, Copy)]
pub(crate) struct Anchor {
    place: *const Mark,
    mark: Mark,
}

impl Anchor {
    /// For a handle that rests on no memory.
    pub const NONE: Anchor = Anchor {
        place: &[0; 2],
        mark: [0; 2],
    };

    /// The checksum of a model or plan.
    #[inline(never)]
    pub fn checksum_of(bytes: &[u8]) -> Anchor {
        match bytes.as_chunks::<8>().0 {
            [_magic_and_version, checksum, ..] => {
                let place: *const Mark = checksum.as_ptr().cast();
                // SAFETY: the chunk has just the size of a mark.
                let mark = unsafe { place.read_unaligned() };
                Anchor { place, mark }
            }
            _ => Anchor::NONE,
        }
    }

    pub unsafe fn holds(&self) -> bool {
        unsafe { self.place.read_unaligned() == self.mark }
    }
}

/// The first words of a handle's working memory, which say whose it is. Without them, two responders
/// that were given the same memory by mistake would both answer from the second one's preference.
#[derive(Clone, Copy)]
pub(crate) struct Stamp(*mut Mark);

impl Stamp {
    pub const WORDS: usize = crate::model::NASHVEIL_STAMP_WORDS;

    /// Takes `memory` from any handle that had it, and gives the `needed` words after the stamp.
    pub fn claim<'m>(
        memory: &'m mut [u32],
        needed: usize,
        detail: &mut nashveil_detail,
    ) -> Checked<(Stamp, &'m mut [u32])> {
        let memory = detail.front(
            NASHVEIL_INPUT_MEMORY,
            memory,
            needed.saturating_add(Self::WORDS),
        )?;
        let (stamp, rest) = memory
            .split_first_chunk_mut::<{ Self::WORDS }>()
            .ok_or(NASHVEIL_ERROR_INTERNAL)?;
        *stamp = [0; Self::WORDS];
        Ok((Stamp(stamp), rest))
    }

    /// Marks the memory as `owner`'s.
    pub unsafe fn sign<H: Handle>(self, owner: *const H) -> Anchor {
        let mark = seal_of(owner.cast(), H::KIND) as u64;
        let mark = [mark as u32, (mark >> 32) as u32];
        unsafe { self.0.write(mark) };
        Anchor {
            place: self.0,
            mark,
        }
    }
}

/// Set in the seal during a call that can run a callback. Aligned addresses leave this bit free.
const BUSY: usize = 1;

/// The low bits keep the seal from ever being zero.
fn seal_of(header: *const Header, kind: u8) -> usize {
    header.addr() ^ (0x4e56_0002 | usize::from(kind) << 8)
}

#[inline(always)]
fn slot<H: Handle>(handle: *const H) -> Checked<*mut Slot<H::Value>> {
    const {
        assert!(size_of::<Slot<H::Value>>() <= size_of::<H>());
        assert!(align_of::<Slot<H::Value>>() <= align_of::<H>());
    }
    check(handle).map(|()| handle.cast_mut().cast())
}

unsafe fn check_seal(header: *const Header, kind: u8) -> Checked {
    match unsafe { (*header).seal } ^ seal_of(header, kind) {
        0 => Ok(()),
        BUSY => Err(NASHVEIL_ERROR_BUSY),
        _ => Err(NASHVEIL_ERROR_HANDLE),
    }
}

unsafe fn check_memory(header: *const Header, kind: u8) -> Checked {
    unsafe {
        check_seal(header, kind)?;
        require((*header).anchor.holds(), NASHVEIL_ERROR_STALE)
    }
}

unsafe fn model_is_unchanged(header: *const Header) -> bool {
    unsafe {
        let model: *const Header = (*header).model.cast();
        model.is_null()
            || check_memory(model, nashveil_model::KIND).is_ok()
                && (*model).anchor.mark == (*header).model_mark
    }
}

#[inline(never)]
unsafe fn check_all(header: *const Header, kind: u8) -> Checked {
    unsafe {
        check_memory(header, kind)?;
        require(model_is_unchanged(header), NASHVEIL_ERROR_STALE)
    }
}

/// The value of a live handle, to read. Nothing is written, so threads can share the handle.
pub(crate) unsafe fn get<'a, H: Handle>(handle: *const H) -> Checked<&'a H::Value> {
    let slot = slot(handle)?;
    unsafe {
        check_all(slot.cast(), H::KIND)?;
        Ok(&(*slot).value)
    }
}

/// The model that a live handle was made from.
pub(crate) unsafe fn model_of<H: Handle>(handle: *const H) -> *const nashveil_model {
    unsafe { (*handle.cast::<Header>()).model }
}

/// The value of a live handle, to change. The handle is busy until the result is dropped.
pub(crate) unsafe fn enter<H: Handle>(handle: *mut H) -> Checked<Entered<H>> {
    let slot = slot(handle)?;
    unsafe {
        check_all(slot.cast(), H::KIND)?;
        (*slot).header.seal |= BUSY;
    }
    Ok(Entered(slot))
}

/// As [`enter`], also if the model has changed or is gone; the flag says whether it can still be used.
pub(crate) unsafe fn enter_to_wipe<H: Handle>(handle: *mut H) -> Checked<(Entered<H>, bool)> {
    let slot = slot(handle)?;
    unsafe {
        check_memory(slot.cast(), H::KIND)?;
        (*slot).header.seal |= BUSY;
        Ok((Entered(slot), model_is_unchanged(slot.cast())))
    }
}

/// A handle in the middle of a call.
pub(crate) struct Entered<H: Handle>(*mut Slot<H::Value>);

impl<H: Handle> Entered<H> {
    /// Overwrites the handle with zeros.
    pub fn wipe(self) {
        let bytes = ptr::slice_from_raw_parts_mut(self.0.cast::<u8>(), size_of::<H>());
        drop(self);
        // SAFETY: the slot is the start of an `H`, and nothing borrows from it any more.
        unsafe { (*bytes).zeroize() }
    }
}

impl<H: Handle> Deref for Entered<H> {
    type Target = H::Value;

    fn deref(&self) -> &H::Value {
        // SAFETY: the handle is live, and its busy bit keeps other calls away from the value.
        unsafe { &(*self.0).value }
    }
}

impl<H: Handle> DerefMut for Entered<H> {
    fn deref_mut(&mut self) -> &mut H::Value {
        // SAFETY: as for `deref`.
        unsafe { &mut (*self.0).value }
    }
}

impl<H: Handle> Drop for Entered<H> {
    fn drop(&mut self) {
        // SAFETY: the handle outlives the call.
        unsafe { (*self.0).header.seal &= !BUSY }
    }
}

/// Begins to start a handle, live or not. Unless [`Starting::finish`] is reached, it stays as it was.
pub(crate) unsafe fn start<H: Handle>(handle: *mut H) -> Checked<Starting<H>> {
    let slot = slot(handle)?;
    let seal = unsafe { make_busy(slot.cast(), H::KIND) }?;
    Ok(Starting { slot, seal })
}

/// Gives the seal from before.
#[inline(never)]
unsafe fn make_busy(header: *mut Header, kind: u8) -> Checked<usize> {
    let busy = seal_of(header, kind) | BUSY;
    // Volatile, because C may never have written it.
    let seal = unsafe { (&raw const (*header).seal).read_volatile() };
    require(seal != busy, NASHVEIL_ERROR_BUSY)?;
    unsafe { (*header).seal = busy };
    Ok(seal)
}

#[inline(never)]
unsafe fn make_live(header: *mut Header, kind: u8, anchor: &Anchor, model: *const nashveil_model) {
    unsafe {
        let model_mark = model
            .cast::<Header>()
            .as_ref()
            .map_or([0; 2], |model| model.anchor.mark);
        *header = Header {
            seal: seal_of(header, kind),
            anchor: *anchor,
            model,
            model_mark,
        };
    }
}

/// A handle that is being started, and is busy meanwhile.
pub(crate) struct Starting<H: Handle> {
    slot: *mut Slot<H::Value>,
    /// The seal to put back if it fails.
    seal: usize,
}

impl<H: Handle> Starting<H> {
    /// Where the value goes, for one that is too large for the stack or that points into itself.
    pub fn place(&self) -> *mut H::Value {
        // SAFETY: the slot lies within the caller's struct.
        unsafe { &raw mut (*self.slot).value }
    }

    /// Makes the handle live. `model` is the live model that `value` refers to, or null.
    pub unsafe fn finish(self, value: H::Value, anchor: Anchor, model: *const nashveil_model) {
        unsafe {
            self.place().write(value);
            self.finish_in_place(anchor, model);
        }
    }

    /// As [`finish`](Self::finish), once the value has been written to its [`place`](Self::place).
    pub unsafe fn finish_in_place(self, anchor: Anchor, model: *const nashveil_model) {
        unsafe { make_live(self.slot.cast(), H::KIND, &anchor, model) };
        core::mem::forget(self);
    }
}

impl<H: Handle> Drop for Starting<H> {
    fn drop(&mut self) {
        // SAFETY: the handle outlives the call.
        unsafe { (*self.slot).header.seal = self.seal }
    }
}
