//! Turning what C passes into Rust values, with every check that can be made on the way.
//!
//! # Safety
//! Each `unsafe fn` here asks the same of its pointer, which is what the header asks of C: it is null,
//! misaligned, or valid for its type and count for as long as the result is used. What it points at is
//! initialised, unless it is an [`Out`].

use crate::result::*;
use core::{mem::MaybeUninit, slice};
use nashveil_core::{Model, Outcome, Player};

/// Checks that a pointer is neither null nor misaligned.
pub(crate) fn check<T>(pointer: *const T) -> Checked {
    check_address(pointer.addr(), align_of::<T>())
}

#[inline(never)]
fn check_address(address: usize, alignment: usize) -> Checked {
    require(address != 0, NASHVEIL_ERROR_NULL)?;
    require(address & (alignment - 1) == 0, NASHVEIL_ERROR_MISALIGNED)
}

/// Copies in a struct that cannot grow.
pub(crate) unsafe fn read<T: Copy>(pointer: *const T) -> Checked<T> {
    check(pointer)?;
    // SAFETY: the pointer is neither null nor misaligned, and so valid.
    Ok(unsafe { pointer.read() })
}

/// Checks a pointer to `count` elements. A count that no object can have is mostly a negative number.
pub(crate) fn check_array<T>(pointer: *const T, count: usize) -> Checked {
    check(pointer)?;
    let most = isize::MAX as usize / size_of::<T>();
    require(count <= most, NASHVEIL_ERROR_RANGE)
}

/// An array to read. An empty one may be null.
pub(crate) unsafe fn array<'a, T>(pointer: *const T, count: usize) -> Checked<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(pointer, count)?;
    // SAFETY: the pointer is neither null nor misaligned, and so valid for the count.
    Ok(unsafe { slice::from_raw_parts(pointer, count) })
}

/// A place for an output, checked before the work and written after it.
pub(crate) struct Out<T>(*mut T);

impl<T> Out<T> {
    pub unsafe fn new(pointer: *mut T) -> Checked<Self> {
        check(pointer).map(|()| Out(pointer))
    }

    pub fn set(self, value: T) {
        // SAFETY: whoever called `new` vouched for the pointer.
        unsafe { self.0.write(value) }
    }
}

/// Checks the place for an output and writes it, for a call that changes nothing else.
pub(crate) unsafe fn write<T>(pointer: *mut T, value: T) -> Checked {
    // SAFETY: passed on.
    unsafe { Out::new(pointer) }.map(|out| out.set(value))
}

/// Fills the front of `room`. `copy_from_slice` would link a panic path.
pub(crate) fn copy<'r, T: Copy>(items: &[T], room: &'r mut [T]) -> Checked<&'r [T]> {
    let room = room.get_mut(..items.len()).ok_or(NASHVEIL_ERROR_RANGE)?;
    for (to, from) in room.iter_mut().zip(items) {
        *to = *from;
    }
    Ok(room)
}

/// A struct that starts with its size as a `usize`, so that later releases can add fields at its end.
///
/// # Safety
/// All zeros must be a valid value. The struct must not end in padding, or a field added there would
/// be read from an older caller's garbage.
pub(crate) unsafe trait Growable: Copy {
    /// The size up to the end of the last field that has no default.
    const REQUIRED: usize = size_of::<Self>();
}

/// Copies in a struct of an older or newer caller. Fields that the caller lacks become zero, and
/// fields that this release lacks must be zero.
pub(crate) unsafe fn read_growable<T: Growable>(pointer: *const T) -> Checked<T> {
    check(pointer)?;
    let mut value = MaybeUninit::<T>::zeroed();
    let (from, to) = (pointer.cast(), value.as_mut_ptr().cast());
    // SAFETY: a `Growable` starts with its size, and zeros are a value for each field that is not copied.
    unsafe {
        copy_known(from, to, T::REQUIRED, size_of::<T>())?;
        Ok(value.assume_init())
    }
}

/// # Safety
/// `from` starts with a `usize` that is its size, and `to` has `known` bytes.
unsafe fn copy_known(from: *const u8, to: *mut u8, required: usize, known: usize) -> Checked {
    /// A size above this was never set, and reading so far could fault.
    const PLAUSIBLE: usize = 256;
    // SAFETY: the struct starts with it.
    let size = unsafe { from.cast::<usize>().read() };
    let fits = size.is_multiple_of(size_of::<usize>()) && (required..=PLAUSIBLE).contains(&size);
    require(fits, NASHVEIL_ERROR_STRUCT_SIZE)?;
    // SAFETY: the offsets are below the size that the caller stated.
    let rest_is_zero = (known..size).all(|offset| unsafe { from.add(offset).read() } == 0);
    require(rest_is_zero, NASHVEIL_ERROR_STRUCT_SIZE)?;
    // SAFETY: both have so many bytes.
    unsafe { to.copy_from_nonoverlapping(from, size.min(known)) };
    Ok(())
}

pub(crate) fn player(index: u32) -> Checked<Player> {
    Player::from_index(index as usize).ok_or(NASHVEIL_ERROR_RANGE)
}

pub(crate) fn outcome(model: &Model<'_>, index: u32) -> Checked<Outcome> {
    let exists = (index as usize) < model.outcome_count();
    require(exists, NASHVEIL_ERROR_RANGE).map(|()| Outcome(index as u16))
}

/// The index of the first of `outcomes` that the model lacks.
pub(crate) fn stray_outcome(model: &Model<'_>, outcomes: &[Outcome]) -> Option<usize> {
    (outcomes.iter()).position(|it| it.index() >= model.outcome_count())
}

/// A truth value, which is 0 or 1.
pub(crate) fn flag(value: u32) -> Checked<bool> {
    require(value <= 1, NASHVEIL_ERROR_RANGE).map(|()| value == 1)
}
