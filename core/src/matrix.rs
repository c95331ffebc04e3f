//! Tables of sets. As a relation on outcomes, row `q` holds the outcomes that stand above `q`.

use crate::ids::{self, Id};
use crate::memory::{self, Carver, Cells};
use crate::set::{self, Set, SetMut};
use crate::{Outcome, watchdog::Watch};
use core::{marker::PhantomData, ops::Range};

/// A set of `C` for each `R`, row after row. Indexes are checked as a [`Set`]'s are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Matrix<'a, R = Outcome, C = Outcome> {
    words: &'a [u32],
    columns: usize,
    kinds: PhantomData<(R, C)>,
}

/// A [`Matrix`] that can be changed.
pub(crate) struct MatrixMut<'a, R = Outcome, C = Outcome> {
    words: &'a mut [u32],
    columns: usize,
    kinds: PhantomData<(R, C)>,
}

/// The words that a matrix takes.
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) const fn words_for(rows: usize, columns: usize) -> usize {
    rows.saturating_mul(columns.div_ceil(32))
}

/// The words that a relation on so many outcomes takes.
pub(crate) const fn square_words(outcomes: usize) -> usize {
    words_for(outcomes, outcomes)
}

#[inline(always)]
fn span(columns: usize, row: usize) -> Range<usize> {
    let stride = set::words_for(columns);
    let start = row.wrapping_mul(stride);
    start..start.wrapping_add(stride)
}

#[cfg_attr(target_os = "none", inline(never))]
fn row_words(words: &[u32], columns: usize, row: usize) -> &[u32] {
    words.part(span(columns, row))
}

/// The word that holds an entry, and its bit there.
#[inline(always)]
fn place(columns: usize, column: usize, row: usize) -> (usize, u32) {
    debug_assert!(column < columns);
    (span(columns, row).start + column / 32, 1 << (column % 32))
}

impl<'a, R: Id, C: Id> Matrix<'a, R, C> {
    /// Views whole rows of so many columns.
    #[inline(always)]
    pub fn view(words: &'a [u32], columns: usize) -> Self {
        Matrix {
            words,
            columns,
            kinds: PhantomData,
        }
    }

    pub fn words(self) -> &'a [u32] {
        self.words
    }

    pub fn columns(self) -> usize {
        self.columns
    }

    #[inline(always)]
    pub fn row(self, row: R) -> Set<'a, C> {
        let words = row_words(self.words, self.columns, row.index());
        Set::view(words, self.columns)
    }

    /// Whether `row` holds `member`: in a relation, whether `member` stands above `row`.
    #[inline(always)]
    pub fn has(self, member: C, row: R) -> bool {
        let (word, bit) = place(self.columns, member.index(), row.index());
        self.words.at(word) & bit != 0
    }

    /// Whether the two have an entry in common.
    pub fn meets(self, other: Matrix<'_, R, C>) -> bool {
        debug_assert_eq!(self.words.len(), other.words.len());
        debug_assert_eq!(self.columns, other.columns);
        set::meet(self.words, other.words)
    }
}

impl<'a, R: Id, C: Id> MatrixMut<'a, R, C> {
    /// Views the next words of `memory`, and leaves them as they are.
    pub fn carve(memory: &mut Carver<'a>, rows: usize, columns: usize) -> Self {
        MatrixMut {
            words: memory.take(words_for(rows, columns)),
            columns,
            kinds: PhantomData,
        }
    }

    #[inline(always)]
    pub fn as_matrix(&self) -> Matrix<'_, R, C> {
        Matrix::view(self.words, self.columns)
    }

    #[inline(always)]
    pub fn into_matrix(self) -> Matrix<'a, R, C> {
        Matrix::view(self.words, self.columns)
    }

    #[inline(always)]
    pub fn row(&self, row: R) -> Set<'_, C> {
        self.as_matrix().row(row)
    }

    #[inline]
    pub fn row_mut(&mut self, row: R) -> SetMut<'_, C> {
        let words = self.words.part_mut(span(self.columns, row.index()));
        SetMut::view(words, self.columns)
    }

    /// As [`Matrix::has`].
    #[inline]
    pub fn has(&self, member: C, row: R) -> bool {
        self.as_matrix().has(member, row)
    }

    #[inline]
    pub fn insert(&mut self, member: C, row: R) {
        let (word, bit) = place(self.columns, member.index(), row.index());
        self.words.put(word, self.words.at(word) | bit);
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    pub fn assign(&mut self, other: Matrix<'_, R, C>) {
        debug_assert_eq!(self.words.len(), other.words.len());
        debug_assert_eq!(self.columns, other.columns);
        memory::copy(self.words, other.words);
    }
}

impl<'a> MatrixMut<'a> {
    pub fn square(memory: &mut Carver<'a>, outcomes: usize) -> Self {
        Self::carve(memory, outcomes, outcomes)
    }

    pub fn insert_diagonal(&mut self) {
        for outcome in ids::first(self.columns) {
            self.insert(outcome, outcome);
        }
    }

    /// Puts everything that stands above `upper` above `lower` as well.
    #[inline]
    fn inherit(&mut self, lower: Outcome, upper: Outcome) {
        let to = span(self.columns, lower.index());
        let from = span(self.columns, upper.index());
        for column in ids::first::<usize>(to.len()) {
            let (to, from) = (to.start + column, from.start + column);
            self.words.put(to, self.words.at(to) | self.words.at(from));
        }
    }

    /// Warshall's transitive closure.
    pub fn close(&mut self, watch: Watch<'_>) {
        for middle in ids::first(self.columns) {
            watch.feed();
            for lower in ids::first(self.columns) {
                if self.has(middle, lower) {
                    self.inherit(lower, middle);
                }
            }
        }
    }

    /// Puts `better` above `worse` in a transitive relation, and keeps it transitive.
    pub fn extend(&mut self, better: Outcome, worse: Outcome) {
        for lower in ids::first(self.columns) {
            if lower == worse || self.has(worse, lower) {
                self.inherit(lower, better);
                self.insert(better, lower);
            }
        }
    }
}
