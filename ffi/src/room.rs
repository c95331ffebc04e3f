//! Arrays that C gives to be written.
//!
//! C need not have initialised them, and a Rust slice of uninitialised numbers is undefined behaviour. So
//! the only way from a [`Room`] to a slice writes zeros first.

use crate::argument::check_array;
use crate::detail::nashveil_detail;
use crate::result::*;
use core::slice;
use nashveil_core::Watchdog;

/// The addresses that an array takes.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// The array is one that exists, so its end cannot wrap around.
    pub fn new<T>(pointer: *const T, count: usize) -> Span {
        Span {
            start: pointer.addr(),
            end: pointer.wrapping_add(count).addr(),
        }
    }

    #[inline(never)]
    pub fn apart_from(self, others: &[Span]) -> Checked {
        let overlaps = |other: &Span| self.start.max(other.start) < self.end.min(other.end);
        require(!others.iter().any(overlaps), NASHVEIL_ERROR_OVERLAP)
    }

    pub fn of<T>(array: &[T]) -> Span {
        Span::new(array.as_ptr(), array.len())
    }
}

/// A number, of which all zeros is a value.
pub(crate) trait Number: Copy {}
impl Number for u8 {}
impl Number for u32 {}

/// An array of the caller's that is checked, and not yet touched.
pub(crate) struct Room<T> {
    start: *mut T,
    len: usize,
}

impl<T: Number> Room<T> {
    /// Fails if the array overlaps one of `others`. An empty one may be null.
    ///
    /// # Safety
    /// The array is writable, and nothing else uses it for as long as the slice from
    /// [`zeroed`](Self::zeroed) is used.
    pub unsafe fn new(start: *mut T, len: usize, others: &[Span]) -> Checked<Self> {
        if len == 0 {
            let start = core::ptr::dangling_mut();
            return Ok(Room { start, len });
        }
        check_array(start, len)?;
        Span::new(start, len).apart_from(others)?;
        Ok(Room { start, len })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn span(&self) -> Span {
        Span::new(self.start, self.len)
    }

    /// The first `needed` elements, if there are so many.
    pub fn at_least(self, needed: usize) -> Checked<Self> {
        let (start, len) = (self.start, needed);
        require(self.len >= needed, NASHVEIL_ERROR_SHORT).map(|()| Room { start, len })
    }

    /// As [`at_least`](Self::at_least), for a call with a detail, in which `input` names the array.
    pub fn front(self, needed: usize, input: u32, detail: &mut nashveil_detail) -> Checked<Self> {
        let given = self.len;
        self.at_least(needed).map_err(|error| {
            detail.input = input;
            detail.mismatch(error, needed as u64, given as u64)
        })
    }

    /// The array, cleared. One as large as a model takes long enough to need the watchdog.
    pub fn zeroed<'a>(self, watchdog: &dyn Watchdog) -> &'a mut [T] {
        // SAFETY: whoever called `new` vouched for the array.
        unsafe { clear(self.start.cast(), self.len * size_of::<T>(), watchdog) };
        // SAFETY: the array is aligned, not null, ours alone, and now initialised.
        unsafe { slice::from_raw_parts_mut(self.start, self.len) }
    }
}

/// # Safety
/// `start` has so many writable `bytes`.
unsafe fn clear(start: *mut u8, bytes: usize, watchdog: &dyn Watchdog) {
    const BLOCK: usize = 1024;
    let mut done = 0;
    while done < bytes {
        let count = BLOCK.min(bytes - done);
        // SAFETY: the block lies within them.
        unsafe { start.add(done).write_bytes(0, count) };
        done += count;
        watchdog.feed();
    }
}
