//! Bitsets as plain words, for the hot loops. An index past the end reads as absent and is not
//! written, so nothing here can panic.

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

pub(crate) fn is_empty(set: &[u32]) -> bool {
    set.iter().all(|&word| word == 0)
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
