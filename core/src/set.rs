//! Sets of outcomes and of components, as they appear in replies.

use crate::{Component, Outcome, bits};
use bitvec::{order::Lsb0, slice::BitSlice};

macro_rules! set {
    ($(#[$doc:meta])* $name:ident of $member:ident($width:ty)) => {
        $(#[$doc])*
        ///
        /// Member `k` is bit `k % 32` of word `k / 32`.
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
                BitSlice::try_from_slice(self.words).unwrap_or(BitSlice::empty())
            }

            /// Whether `member` is in the set.
            pub fn contains(self, member: $member) -> bool {
                bits::has(self.words, member.index())
            }

            /// The members, in rising order.
            pub fn iter(self) -> impl Iterator<Item = $member> + 'a {
                bits::ones(self.words).map(|index| $member(index as $width))
            }

            /// Whether the set has just the words for `len` members, and no member past them.
            pub(crate) fn fits(self, len: usize) -> bool {
                self.words.len() == bits::words_for(len)
                    && self.words.get(len / 32).is_none_or(|last| last >> (len % 32) == 0)
            }
        }
    };
}

set! {
    /// A set of outcomes, such as those that a player strictly prefers to a given one.
    OutcomeSet of Outcome(u16)
}
set! {
    /// A player's losing region (Uᵢ(q)): the components from which it cannot force the game to end
    /// in an outcome that it strictly prefers to the one asked about.
    Region of Component(u32)
}
