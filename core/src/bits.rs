//! Bitsets as plain words, for the hot loops. An index past the end reads as absent and is not
//! written, so nothing here can panic.

use crate::{ids::Pair, memory::Carver, watchdog::Watch};

#[cfg_attr(target_os = "none", inline(never))]
pub(crate) const fn words_for(bits: usize) -> usize {
    bits.div_ceil(32)
}

#[cfg_attr(target_os = "none", inline(never))]
pub(crate) fn has(set: &[u32], index: usize) -> bool {
    set.get(index / 32)
        .is_some_and(|word| word >> (index % 32) & 1 != 0)
}

#[cfg_attr(target_os = "none", inline(never))]
pub(crate) fn insert(set: &mut [u32], index: usize) {
    if let Some(word) = set.get_mut(index / 32) {
        *word |= 1 << (index % 32);
    }
}

#[cfg_attr(target_os = "none", inline(never))]
pub(crate) fn remove(set: &mut [u32], index: usize) {
    if let Some(word) = set.get_mut(index / 32) {
        *word &= !(1 << (index % 32));
    }
}

/// Replaces each word of `set` by `rule` of it and the matching word of `other`.
#[inline]
pub(crate) fn combine(set: &mut [u32], other: &[u32], rule: impl Fn(u32, u32) -> u32) {
    for (word, &other) in set.iter_mut().zip(other) {
        *word = rule(*word, other);
    }
}

#[inline]
pub(crate) fn assign(set: &mut [u32], other: &[u32]) {
    combine(set, other, |_, other| other);
}

#[inline]
pub(crate) fn unite(set: &mut [u32], other: &[u32]) {
    combine(set, other, |own, other| own | other);
}

/// Sets `set` to the members of `0..len` that `other` lacks.
pub(crate) fn assign_complement(set: &mut [u32], other: &[u32], len: usize) {
    combine(set, other, |_, other| !other);
    if let Some(last) = set.get_mut(len / 32) {
        *last &= (1 << (len % 32)) - 1;
    }
}

#[inline]
pub(crate) fn meet(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

/// The members of a set, in rising order.
#[inline]
pub(crate) fn ones(set: &[u32]) -> Ones<'_> {
    Ones {
        rest: set.iter(),
        word: 0,
        end: 0,
    }
}

#[derive(Clone)]
pub(crate) struct Ones<'a> {
    rest: core::slice::Iter<'a, u32>,
    word: u32,
    /// The first index past `word`.
    end: usize,
}

impl Iterator for Ones<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            self.word = *self.rest.next()?;
            self.end += 32;
        }
        let index = self.end - 32 + self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(index)
    }
}

pub(crate) struct Matrix<'m> {
    words: &'m mut [u32],
    stride: usize,
}

/// Row `index` of a table whose rows take `stride` words; empty past the end.
#[inline(never)]
pub(crate) fn row(words: &[u32], stride: usize, index: usize) -> &[u32] {
    let start = index.wrapping_mul(stride);
    words
        .get(start..start.wrapping_add(stride))
        .unwrap_or_default()
}

impl<'m> Matrix<'m> {
    #[cfg_attr(target_os = "none", inline(never))]
    pub const fn words_for(rows: usize, columns: usize) -> usize {
        rows.saturating_mul(words_for(columns))
    }

    pub const fn square_words(size: usize) -> usize {
        Self::words_for(size, size)
    }

    pub fn carve(memory: &mut Carver<'m>, rows: usize, columns: usize) -> Self {
        Matrix {
            words: memory.take(Self::words_for(rows, columns)),
            stride: words_for(columns),
        }
    }

    pub fn square(memory: &mut Carver<'m>, size: usize) -> Self {
        Self::carve(memory, size, size)
    }

    pub fn words(&self) -> &[u32] {
        self.words
    }

    pub fn words_mut(&mut self) -> &mut [u32] {
        self.words
    }

    pub fn into_words(self) -> &'m mut [u32] {
        self.words
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u32] {
        row(self.words, self.stride, index)
    }

    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [u32] {
        let start = index.wrapping_mul(self.stride);
        self.words
            .get_mut(start..start.wrapping_add(self.stride))
            .unwrap_or_default()
    }

    #[inline]
    pub fn has(&self, better: usize, worse: usize) -> bool {
        let word = self
            .words
            .get(worse.wrapping_mul(self.stride).wrapping_add(better / 32));
        word.is_some_and(|word| word >> (better % 32) & 1 != 0)
    }

    #[inline]
    pub fn insert(&mut self, pair: Pair) {
        if let Some(word) = self
            .words
            .get_mut(pair.worse * self.stride + pair.better / 32)
        {
            *word |= 1 << (pair.better % 32);
        }
    }

    pub fn insert_diagonal(&mut self, size: usize) {
        for index in 0..size {
            self.insert(Pair {
                better: index,
                worse: index,
            });
        }
    }

    /// Puts everything that stands above `upper` above `lower` as well.
    #[inline]
    fn inherit(&mut self, lower: usize, upper: usize) {
        for column in 0..self.stride {
            let word = self
                .words
                .get(upper * self.stride + column)
                .copied()
                .unwrap_or(0);
            if let Some(target) = self.words.get_mut(lower * self.stride + column) {
                *target |= word;
            }
        }
    }

    /// Warshall's transitive closure.
    pub fn close(&mut self, size: usize, watch: Watch<'_>) {
        for middle in 0..size {
            watch.feed();
            for lower in 0..size {
                if self.has(middle, lower) {
                    self.inherit(lower, middle);
                }
            }
        }
    }

    /// Adds a pair to a transitive relation, and keeps it transitive.
    #[inline(never)]
    pub fn extend(&mut self, size: usize, pair: Pair) {
        for lower in 0..size {
            if lower == pair.worse || self.has(pair.worse, lower) {
                self.inherit(lower, pair.better);
                self.insert(Pair {
                    better: pair.better,
                    worse: lower,
                });
            }
        }
    }
}
