//! Handles: Rust values that live in opaque structs of the caller's, and the checks that guard them.
//!
//! A handle starts with a [`Header`]. Its *tag* mixes the handle's address with its kind, so that zeros,
//! a copy and a handle of another kind all fail one comparison. Its *anchor* remembers eight bytes of
//! the caller's memory that change when that memory is put to another use. Its *basis* is the model that
//! it was made from.
//!
//! # Safety
//! Each `unsafe fn` here asks the same of its handle, which is what the header asks of C: the pointer is
//! null, misaligned, or points at a struct of its type that began as zeros. If that struct is live, all
//! that it keeps is still in place. No other thread is in an exclusive call on it.

use crate::argument::check;
use crate::detail::{NASHVEIL_INPUT_MEMORY, nashveil_detail};
use crate::result::*;
use crate::room::Room;
use core::ops::{Deref, DerefMut};
use core::{mem::MaybeUninit, ptr};
use nashveil_core::Watchdog;
use zeroize::Zeroize;

/// The words at the front of a handle's `memory` that say which handle owns it.
/// Every size function and macro counts them in.
pub const NASHVEIL_STAMP_WORDS: usize = 2;

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Model,
    Responder,
    Mediator,
    Plan,
    Executor,
    Mirror,
    Seal,
    VehicleEnd,
    MediatorEnd,
    Decoder,
    Legs,
    Vehicle,
}

/// An opaque struct of the ABI.
pub(crate) trait Handle: Sized {
    /// What it holds. This is never dropped.
    type Value;
    /// No other struct has the same.
    const KIND: Kind;
}

#[repr(C)]
struct Slot<T> {
    header: Header,
    value: T,
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Header {
    tag: usize,
    anchor: Anchor,
    basis: Basis,
}

type Mark = [u32; NASHVEIL_STAMP_WORDS];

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
}

/// The model handle that a value refers to, and the mark of its anchor at that time.
#[derive(Clone, Copy)]
pub(crate) struct Basis {
    model: *const Header,
    mark: Mark,
}

impl Basis {
    /// For a handle that refers to no model.
    pub const NONE: Basis = Basis {
        model: ptr::null(),
        mark: [0; 2],
    };

    /// For a handle that is made from the live `handle`: that one if it is a model, and else its basis.
    pub unsafe fn of<H: Handle>(handle: *const H) -> Basis {
        let model: *const Header = handle.cast();
        // SAFETY: a live handle starts with its header.
        let header = unsafe { &*model };
        match H::KIND {
            Kind::Model => Basis {
                model,
                mark: header.anchor.mark,
            },
            _ => header.basis,
        }
    }

    /// The model's handle, or null.
    pub fn model<H: Handle>(self) -> *const H {
        self.model.cast()
    }

    /// Whether the model is `other`'s, or a mission of that one. Both are of live handles.
    pub unsafe fn rests_on(mut self, other: Basis) -> bool {
        while !self.model.is_null() && self.model != other.model {
            // SAFETY: a live handle keeps its model in place.
            self = unsafe { (*self.model).basis };
        }
        !self.model.is_null()
    }

    /// Whether the model is as it was, and so is the model that it is a mission of, if any.
    unsafe fn holds(mut self) -> bool {
        // SAFETY: a live handle keeps its model in place. A model is busy while it is started, so none can
        // come to rest on itself.
        unsafe {
            while !self.model.is_null() {
                if check_memory(self.model, Kind::Model).is_err()
                    || (*self.model).anchor.mark != self.mark
                {
                    return false;
                }
                self = (*self.model).basis;
            }
        }
        true
    }
}

/// The first words of a handle's working memory, which say whose it is. Without them, two responders
/// that were given the same memory by mistake would both answer from the second one's preference.
pub(crate) struct Tenancy(&'static mut Mark);

impl Tenancy {
    /// Takes `memory` from any handle that had it, and gives the `needed` words after the stamp, cleared.
    pub fn claim(
        memory: Room<u32>,
        needed: usize,
        watchdog: &dyn Watchdog,
        detail: &mut nashveil_detail,
    ) -> Checked<(Tenancy, &'static mut [u32])> {
        let needed = needed.saturating_add(NASHVEIL_STAMP_WORDS);
        let memory = memory.front(needed, NASHVEIL_INPUT_MEMORY, detail)?;
        let (stamp, rest) = (memory.zeroed(watchdog))
            .split_first_chunk_mut()
            .ok_or(NASHVEIL_ERROR_INTERNAL)?;
        Ok((Tenancy(stamp), rest))
    }

    /// Marks the memory as `owner`'s.
    pub fn sign<H: Handle>(self, owner: *const H) -> Anchor {
        self.sign_with(owner, 0, core::iter::empty())
    }

    /// As [`sign`](Self::sign), with a mark that also stands for what the owner was made from.
    pub fn sign_with<H: Handle>(
        self,
        owner: *const H,
        seed: u64,
        terms: impl Iterator<Item = u32>,
    ) -> Anchor {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mix = |mark: u64, term: u32| (mark ^ u64::from(term)).wrapping_mul(ODD).rotate_left(29);
        let mark = terms.fold(seed ^ tag_of(owner.cast(), H::KIND) as u64, mix);
        *self.0 = [mark as u32, (mark >> 32) as u32];
        Anchor {
            mark: *self.0,
            place: self.0,
        }
    }
}

/// Set in the tag during a call that can run a callback. Aligned addresses leave this bit free.
const BUSY: usize = 1;

/// The low bits keep the tag from ever being zero.
fn tag_of(header: *const Header, kind: Kind) -> usize {
    header.addr() ^ (0x4e56_0002 | (kind as usize) << 8)
}

#[inline(always)]
fn slot<H: Handle>(handle: *const H) -> *mut Slot<H::Value> {
    const {
        assert!(size_of::<Slot<H::Value>>() <= size_of::<H>());
        assert!(
            align_of::<Slot<H::Value>>() <= align_of::<H>() && align_of::<H>() == align_of::<u64>()
        );
    }
    handle.cast_mut().cast()
}

unsafe fn check_memory(header: *const Header, kind: Kind) -> Checked {
    check(header.cast::<u64>())?;
    // SAFETY: every handle has room for a header, and a tag that is initialised.
    match unsafe { (*header).tag } ^ tag_of(header, kind) {
        0 => {}
        BUSY => return Err(NASHVEIL_ERROR_BUSY),
        _ => return Err(NASHVEIL_ERROR_HANDLE),
    }
    // SAFETY: the tag shows a live handle, which keeps the memory that its anchor is in.
    let holds = unsafe { (*header).anchor.place.read_unaligned() == (*header).anchor.mark };
    require(holds, NASHVEIL_ERROR_STALE)
}

#[inline(never)]
unsafe fn check_all(header: *const Header, kind: Kind) -> Checked {
    // SAFETY: the basis is read only once the handle is known to be live.
    unsafe {
        check_memory(header, kind)?;
        require((*header).basis.holds(), NASHVEIL_ERROR_STALE)
    }
}

/// The value of a live handle, to read. Nothing is written, so threads can share the handle.
pub(crate) unsafe fn get<'a, H: Handle>(handle: *const H) -> Checked<&'a H::Value> {
    let slot = slot(handle);
    // SAFETY: a live handle of this kind holds such a value, and one that is not busy has no writer.
    unsafe {
        check_all(slot.cast(), H::KIND)?;
        Ok(&(*slot).value)
    }
}

/// The value of a live handle, to change. The handle is busy until the result is dropped.
pub(crate) unsafe fn enter<H: Handle>(handle: *mut H) -> Checked<Entered<H>> {
    let slot = slot(handle);
    // SAFETY: the call is exclusive, so the tag is ours to write.
    unsafe {
        check_all(slot.cast(), H::KIND)?;
        (*slot).header.tag |= BUSY;
    }
    Ok(Entered(slot))
}

/// As [`enter`], also if the model has changed or is gone; the flag says whether it can still be used.
pub(crate) unsafe fn enter_to_wipe<H: Handle>(handle: *mut H) -> Checked<(Entered<H>, bool)> {
    let slot = slot(handle);
    // SAFETY: as in `enter`.
    unsafe {
        check_memory(slot.cast(), H::KIND)?;
        (*slot).header.tag |= BUSY;
        Ok((Entered(slot), (*slot).header.basis.holds()))
    }
}

/// A handle in the middle of a call.
pub(crate) struct Entered<H: Handle>(*mut Slot<H::Value>);

impl<H: Handle> Entered<H> {
    /// Overwrites the handle with zeros.
    pub fn wipe(self) {
        let bytes = ptr::slice_from_raw_parts_mut(self.0.cast::<MaybeUninit<u8>>(), size_of::<H>());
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
        unsafe { (*self.0).header.tag &= !BUSY }
    }
}

/// Begins to start a handle, live or not. Unless [`Starting::finish`] is reached, it stays as it was.
pub(crate) unsafe fn start<H: Handle>(handle: *mut H) -> Checked<Starting<H>> {
    let slot = slot(handle);
    // SAFETY: a slot starts with its header.
    let tag = unsafe { make_busy(slot.cast(), H::KIND) }?;
    Ok(Starting { slot, tag })
}

/// Gives the tag from before.
#[inline(never)]
unsafe fn make_busy(header: *mut Header, kind: Kind) -> Checked<usize> {
    check(header.cast::<u64>())?;
    let busy = tag_of(header, kind) | BUSY;
    // SAFETY: the call is exclusive, and the tag began as zeros. The read is volatile so that the
    // compiler assumes nothing of a caller who forgot them.
    let tag = unsafe { (&raw const (*header).tag).read_volatile() };
    require(tag != busy, NASHVEIL_ERROR_BUSY)?;
    // SAFETY: as above.
    unsafe { (*header).tag = busy };
    Ok(tag)
}

/// A handle that is being started, and is busy meanwhile.
pub(crate) struct Starting<H: Handle> {
    slot: *mut Slot<H::Value>,
    /// The tag to put back if it fails.
    tag: usize,
}

impl<H: Handle> Starting<H> {
    /// Where the value goes, for one that points into itself.
    pub fn place(&self) -> *mut H::Value {
        // SAFETY: the slot lies within the caller's struct.
        unsafe { &raw mut (*self.slot).value }
    }

    /// Room at the far end of the handle, for what its value is to borrow: a reference to the value does not
    /// cover it. What was there is lost, so from now on a failure leaves the handle not started.
    pub fn annex<T>(&mut self) -> *mut T {
        const {
            assert!(size_of::<Slot<H::Value>>() + size_of::<T>() <= size_of::<H>());
            assert!(align_of::<T>() <= align_of::<H>());
        }
        self.tag = 0;
        (self.slot.cast::<H>().wrapping_add(1).cast::<T>()).wrapping_sub(1)
    }

    /// Makes the handle live.
    pub fn finish(self, value: H::Value, anchor: Anchor, basis: Basis) {
        // SAFETY: the handle is busy, so nothing else reads the value, which is then whole.
        unsafe {
            self.place().write(value);
            self.finish_in_place(anchor, basis);
        }
    }

    /// As [`finish`](Self::finish).
    ///
    /// # Safety
    /// The whole value has been written to its [`place`](Self::place).
    pub unsafe fn finish_in_place(self, anchor: Anchor, basis: Basis) {
        // SAFETY: the slot lies within the caller's struct, which is busy.
        unsafe {
            let header = self.slot.cast::<Header>();
            (*header).anchor = anchor;
            (*header).basis = basis;
            (*header).tag &= !BUSY;
        }
        core::mem::forget(self);
    }
}

impl<H: Handle> Drop for Starting<H> {
    fn drop(&mut self) {
        // SAFETY: the handle outlives the call.
        unsafe { (*self.slot).header.tag = self.tag }
    }
}
