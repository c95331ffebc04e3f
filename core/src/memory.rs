//! Dividing the caller's words among arrays, and using those arrays without a panic path.

use crate::watchdog::Watch;
use core::{ops::Range, slice::SliceIndex};

/// The memory that the caller gave is too small, or a set has the wrong number of words. Nothing was
/// changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[error(
    "a buffer of length {given} is too {}: {needed} is needed",
    if given < needed { "short" } else { "long" }
)]
pub struct ShortMemory {
    /// The length needed, in the slice's own elements.
    pub needed: usize,
    /// The length given.
    pub given: usize,
}

impl ShortMemory {
    pub(crate) fn check(needed: usize, given: usize) -> Result<(), ShortMemory> {
        if given < needed {
            Err(ShortMemory { needed, given })
        } else {
            Ok(())
        }
    }
}

/// A sum of sizes. It saturates, so that a size too large for the machine fits no buffer.
pub(crate) const fn total(mut sizes: &[usize]) -> usize {
    let mut sum: usize = 0;
    while let [first, rest @ ..] = sizes {
        sum = sum.saturating_add(*first);
        sizes = rest;
    }
    sum
}

/// Hands out consecutive pieces of a slice.
pub(crate) struct Carver<'m, T = u32>(&'m mut [T]);

impl<'m, T> Carver<'m, T> {
    /// Fails unless `memory` holds `needed`, which is the sum of the pieces to come.
    pub fn new(memory: &'m mut [T], needed: usize) -> Result<Self, ShortMemory> {
        ShortMemory::check(needed, memory.len())?;
        Ok(Carver(memory.get_mut(..needed).unwrap_or_default()))
    }

    /// For memory whose size was checked before.
    pub fn checked_before(memory: &'m mut [T]) -> Self {
        Carver(memory)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn take(&mut self, len: usize) -> &'m mut [T] {
        debug_assert!(
            len <= self.0.len(),
            "a size function disagrees with its carving"
        );
        let (piece, rest) = core::mem::take(&mut self.0)
            .split_at_mut_checked(len)
            .unwrap_or_default();
        self.0 = rest;
        piece
    }

    pub fn rest(self) -> &'m mut [T] {
        self.0
    }
}

/// Copies the front of `from` over the front of `to`. `copy_from_slice` would link a panic path.
pub(crate) fn copy(to: &mut [u32], from: &[u32]) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = from;
    }
}

/// Marks an empty cell of an array of numbers.
pub(crate) const NONE: u32 = u32::MAX;

/// Array access for indexes that a checked model keeps in range. Firmware must link no panic path,
/// so a stray index reads zero and writes nothing; test builds report it.
pub(crate) trait Cells<T> {
    fn at(&self, index: usize) -> T;
    fn put(&mut self, index: usize, value: T);

    /// The cells in a range, or none if the range does not fit. Test builds do not report that, since
    /// unchecked bytes are read this way too.
    fn part(&self, range: impl SliceIndex<[T], Output = [T]>) -> &[T];
    fn part_mut(&mut self, range: impl SliceIndex<[T], Output = [T]>) -> &mut [T];
}

impl<T: Copy + Default> Cells<T> for [T] {
    #[inline(always)]
    fn at(&self, index: usize) -> T {
        debug_assert!(index < self.len());
        self.get(index).copied().unwrap_or_default()
    }

    #[inline]
    fn put(&mut self, index: usize, value: T) {
        debug_assert!(index < self.len());
        if let Some(cell) = self.get_mut(index) {
            *cell = value;
        }
    }

    #[inline(always)]
    fn part(&self, range: impl SliceIndex<[T], Output = [T]>) -> &[T] {
        self.get(range).unwrap_or_default()
    }

    #[inline(always)]
    fn part_mut(&mut self, range: impl SliceIndex<[T], Output = [T]>) -> &mut [T] {
        self.get_mut(range).unwrap_or_default()
    }
}

/// A first-in, first-out queue for walks that enter each item at most once.
pub(crate) struct Queue<'m> {
    cells: &'m mut [u32],
    head: usize,
    tail: usize,
}

impl<'m> Queue<'m> {
    pub fn new(cells: &'m mut [u32]) -> Self {
        Queue {
            cells,
            head: 0,
            tail: 0,
        }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub fn push(&mut self, item: u32) {
        self.cells.put(self.tail, item);
        self.tail += 1;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        (self.head < self.tail).then(|| {
            self.head += 1;
            self.cells.at(self.head - 1)
        })
    }

    /// How many items have been taken out.
    pub fn served(&self) -> usize {
        self.head
    }
}

/// One of the consecutive lists in `items`. `starts` has where each of them starts, and then where the last ends.
#[inline]
pub(crate) fn nth_list<'a>(items: &'a [u32], starts: &[u32], index: usize) -> &'a [u32] {
    match *starts.part(index..) {
        [start, end, ..] => items.part(start as usize..end as usize),
        _ => &[],
    }
}

/// Turns the lengths of consecutive lists into where they start, and gives where the last one ends.
pub(crate) fn counts_to_starts(counts: &mut [u32], mut start: u32, watch: Watch<'_>) -> u32 {
    for (index, cell) in counts.iter_mut().enumerate() {
        watch.tick(index);
        start += core::mem::replace(cell, start);
    }
    start
}

/// The first index in `range` at which `is_before` fails, given that it holds up to there only.
#[inline]
pub(crate) fn bisect(mut range: Range<usize>, is_before: impl Fn(usize) -> bool) -> usize {
    while range.start < range.end {
        let middle = range.start + (range.end - range.start) / 2;
        if is_before(middle) {
            range.start = middle + 1;
        } else {
            range.end = middle;
        }
    }
    range.start
}
