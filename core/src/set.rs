//! Sets that know what they hold, and how many members there could be.
//!
//! Member `k` is bit `k % 32` of word `k / 32`, and the bits that pad the last word are zero. A single
//! member is reached through `bitvec`. Unions, comparisons and walks take whole words: `bitvec`'s own
//! allow for any alignment, and a few of them would cost firmware over a kilobyte.
//!
//! Debug builds assert every index and length. Release builds must link no panic path, so there a stray
//! index reads as absent. A set from outside therefore gets in only by `exactly` or `for_lookup`, which
//! refuse a wrong size.

use crate::ids::Id;
use crate::memory::{self, Carver, Cells, ShortMemory};
use crate::watchdog::Watch;
use crate::{Component, Outcome};
use bitvec::{order::Lsb0, slice::BitSlice};
use core::marker::PhantomData;
use core::ops::{BitAnd, BitOr};

/// The words that a set takes, if it can have `len` members.
#[inline(always)]
pub(crate) const fn words_for(len: usize) -> usize {
    // Shorter than `div_ceil`, and `len` counts things that are in memory.
    len.wrapping_add(31) / 32
}

/// A subset of the first `len` of a kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Set<'a, T> {
    words: &'a [u32],
    len: usize,
    member: PhantomData<T>,
}

/// A [`Set`] that can be changed.
pub(crate) struct SetMut<'a, T> {
    words: &'a mut [u32],
    len: usize,
    member: PhantomData<T>,
}

impl<'a, T: Id> Set<'a, T> {
    /// Views the `words_for(len)` words of a set.
    #[inline(always)]
    pub fn view(words: &'a [u32], len: usize) -> Self {
        debug_assert_eq!(words.len(), words_for(len));
        Set {
            words,
            len,
            member: PhantomData,
        }
    }

    /// How many members there could be.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    #[inline]
    pub fn words(self) -> &'a [u32] {
        self.words
    }

    #[inline(always)]
    pub fn contains(self, member: T) -> bool {
        debug_assert!(member.index() < self.len);
        has(self.words, member.index())
    }

    /// The members, in rising order.
    #[inline]
    pub fn iter(self) -> Members<'a, T> {
        Members::of(self.words)
    }

    pub fn is_empty(self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Whether the two have a member in common.
    #[inline(always)]
    pub fn meets(self, other: Set<'_, T>) -> bool {
        debug_assert_eq!(self.len, other.len);
        meet(self.words, other.words)
    }

    pub fn is_subset(self, of: Set<'_, T>) -> bool {
        debug_assert_eq!(self.len, of.len);
        self.words.iter().zip(of.words).all(|(a, b)| a & !b == 0)
    }
}

impl<T> PartialEq for Set<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        debug_assert_eq!(self.len, other.len);
        self.words.len() == other.words.len()
            && self.words.iter().zip(other.words).all(|(a, b)| a == b)
    }
}

impl<'a, T: Id> SetMut<'a, T> {
    /// As [`Set::view`]. The words stay as they are, so a new set must first be cleared or assigned.
    #[inline(always)]
    pub fn view(words: &'a mut [u32], len: usize) -> Self {
        debug_assert_eq!(words.len(), words_for(len));
        SetMut {
            words,
            len,
            member: PhantomData,
        }
    }

    /// Views the next `words_for(len)` words of `memory`.
    #[inline]
    pub fn carve(memory: &mut Carver<'a>, len: usize) -> Self {
        Self::view(memory.take(words_for(len)), len)
    }

    #[inline(always)]
    pub fn as_set(&self) -> Set<'_, T> {
        Set {
            words: self.words,
            len: self.len,
            member: PhantomData,
        }
    }

    #[inline(always)]
    pub fn into_set(self) -> Set<'a, T> {
        Set::view(self.words, self.len)
    }

    #[inline(always)]
    pub fn contains(&self, member: T) -> bool {
        self.as_set().contains(member)
    }

    #[inline(always)]
    pub fn insert(&mut self, member: T) {
        debug_assert!(member.index() < self.len);
        put(self.words, member.index(), true);
    }

    #[inline(always)]
    pub fn remove(&mut self, member: T) {
        debug_assert!(member.index() < self.len);
        put(self.words, member.index(), false);
    }

    /// Empties a set of outcomes, which is never long.
    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    /// Empties a set that may be as large as the model.
    pub fn clear_watched(&mut self, watch: Watch<'_>) {
        watch.fill(self.words, 0);
    }

    /// Makes the members those whose cell passes `test`. There is a cell for each that could be one.
    #[inline]
    pub fn assign_where(&mut self, cells: &[u32], test: impl Fn(u32) -> bool, watch: Watch<'_>) {
        debug_assert!(self.len <= cells.len());
        let push = |word: u32, &cell: &u32| word << 1 | u32::from(test(cell));
        let mut cells = cells.part(..self.len);
        for word in self.words.iter_mut() {
            watch.feed();
            let (own, rest) = cells.split_at_checked(32).unwrap_or((cells, &[]));
            *word = own.iter().rfold(0, push);
            cells = rest;
        }
    }

    /// Replaces the set by what it lacks.
    pub fn complement(&mut self) {
        complement(self.words, self.len);
    }

    #[inline(always)]
    pub fn assign(&mut self, other: Set<'_, T>) {
        debug_assert_eq!(self.len, other.len);
        memory::copy(self.words, other.words);
    }

    #[inline(always)]
    pub fn unite(&mut self, other: Set<'_, T>) {
        debug_assert_eq!(self.len, other.len);
        combine(self.words, other.words, BitOr::bitor);
    }

    #[inline(always)]
    pub fn intersect(&mut self, other: Set<'_, T>) {
        debug_assert_eq!(self.len, other.len);
        combine(self.words, other.words, BitAnd::bitand);
    }
}

// These take plain words, so that firmware has one copy of each for all kinds of member.

#[inline(always)]
fn bits(words: &[u32]) -> &BitSlice<u32, Lsb0> {
    BitSlice::try_from_slice(words).unwrap_or_default()
}

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline)]
fn has(words: &[u32], index: usize) -> bool {
    bits(words).get(index).is_some_and(|bit| *bit)
}

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline)]
fn put(words: &mut [u32], index: usize, is_member: bool) {
    let bits = BitSlice::<u32, Lsb0>::try_from_slice_mut(words).unwrap_or_default();
    if let Some(bit) = bits.get_mut(index) {
        bit.commit(is_member);
    }
}

pub(crate) fn meet(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

fn combine(words: &mut [u32], other: &[u32], rule: impl Fn(u32, u32) -> u32) {
    for (word, &other) in words.iter_mut().zip(other) {
        *word = rule(*word, other);
    }
}

fn complement(words: &mut [u32], len: usize) {
    words.iter_mut().for_each(|word| *word = !*word);
    if let Some(last) = words.get_mut(len / 32) {
        *last &= (1 << (len % 32)) - 1;
    }
}

/// The members of a set, found a word at a time.
#[derive(Clone)]
pub(crate) struct Members<'a, T> {
    rest: core::slice::Iter<'a, u32>,
    word: u32,
    /// The first index past `word`.
    end: usize,
    member: PhantomData<T>,
}

impl<'a, T> Members<'a, T> {
    #[inline]
    fn of(words: &'a [u32]) -> Self {
        Members {
            rest: words.iter(),
            word: 0,
            end: 0,
            member: PhantomData,
        }
    }

    /// The members in `word`, which is word number `column` of a set. It borrows nothing, so the set
    /// can change on the way.
    #[inline]
    pub fn in_word(column: usize, word: u32) -> Self {
        Members {
            word,
            end: 32 * column + 32,
            ..Self::of(&[])
        }
    }
}

impl<T: Id> Iterator for Members<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        while self.word == 0 {
            self.word = *self.rest.next()?;
            self.end += 32;
        }
        let index = self.end - 32 + self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(T::nth(index))
    }
}

macro_rules! public_set {
    ($(#[$doc:meta])* $name:ident of $member:ident) => {
        $(#[$doc])*
        ///
        /// Member `k` is bit `k % 32` of word `k / 32`. A call that takes a set refuses one with fewer
        /// words than its model needs, or with members in further words.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $name<'a> {
            words: &'a [u32],
        }

        impl<'a> $name<'a> {
            /// Views words as a set.
            pub const fn from_words(words: &'a [u32]) -> Self {
                Self { words }
            }

            /// The words that hold the set.
            pub const fn words(self) -> &'a [u32] {
                self.words
            }

            /// The set as bits, padded with zeros to a whole word.
            pub fn bits(self) -> &'a BitSlice<u32, Lsb0> {
                bits(self.words)
            }

            /// Whether `member` is in the set.
            pub fn contains(self, member: $member) -> bool {
                has(self.words, member.index())
            }

            /// The members, in rising order.
            pub fn iter(self) -> impl Iterator<Item = $member> + 'a {
                Members::of(self.words)
            }

            /// The set, if it has just the words for `len` members, and no member past them.
            pub(crate) fn exactly(self, len: usize) -> Option<Set<'a, $member>> {
                let fits = self.words.len() == words_for(len)
                    && self.words.get(len / 32).is_none_or(|last| last >> (len % 32) == 0);
                fits.then(|| Set::view(self.words, len))
            }
        }

        impl<'a> From<Set<'a, $member>> for $name<'a> {
            fn from(set: Set<'a, $member>) -> Self {
                Self { words: set.words }
            }
        }
    };
}

public_set! {
    /// A set of outcomes, such as those that a player strictly prefers to a given one.
    OutcomeSet of Outcome
}
public_set! {
    /// A player's losing region (Uᵢ(q)): the components from which it cannot force the game to end
    /// in an outcome that it strictly prefers to the one asked about.
    Region of Component
}

impl<'a> OutcomeSet<'a> {
    /// The set, if it has the words for `len` outcomes, and only zeros after them. A caller may pass all
    /// ones for "all outcomes", so the last word's padding is let through: use this only to look members up.
    pub(crate) fn for_lookup(self, len: usize) -> Result<Set<'a, Outcome>, ShortMemory> {
        let (needed, given) = (words_for(len), self.words.len());
        match self.words.split_at_checked(needed) {
            Some((words, spare)) if spare.iter().all(|&word| word == 0) => {
                Ok(Set::view(words, len))
            }
            _ => Err(ShortMemory { needed, given }),
        }
    }
}
