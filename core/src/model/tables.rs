//! Where derived words go: into a model that is being built, or against one that is being opened.

use crate::envelope::Word;

/// The index of a word that makes no sense, did not fit, or differs from the one derived.
pub(super) struct Refused(pub usize);

/// Words to write, or to compare with. It is an enum and not a trait, so that firmware which both opens a model and
/// closes states in it links the derivation once.
pub(super) enum Sink<'w> {
    Write(&'w mut [Word]),
    Compare(&'w [Word]),
}

impl Sink<'_> {
    fn split(self, middle: usize) -> Option<(Self, Self)> {
        match self {
            Sink::Write(words) => (words.split_at_mut_checked(middle))
                .map(|(front, rest)| (Sink::Write(front), Sink::Write(rest))),
            Sink::Compare(words) => (words.split_at_checked(middle))
                .map(|(front, rest)| (Sink::Compare(front), Sink::Compare(rest))),
        }
    }
}

/// A run of the derived words.
pub(super) struct Table<'w> {
    sink: Sink<'w>,
    /// Where it starts among them.
    pub start: usize,
}

impl<'w> Table<'w> {
    pub fn new(sink: Sink<'w>) -> Self {
        Table { sink, start: 0 }
    }

    /// Takes the first `len` words off the front.
    pub fn take(&mut self, len: usize) -> Result<Self, Refused> {
        let (start, end) = (self.start, self.start + self.words().len());
        let (sink, rest) = core::mem::replace(&mut self.sink, Sink::Compare(&[]))
            .split(len)
            .ok_or(Refused(end))?;
        (self.sink, self.start) = (rest, start + len);
        Ok(Table { sink, start })
    }

    #[inline]
    pub fn emit(&mut self, index: usize, value: u32) -> Result<(), Refused> {
        let value = value.to_le_bytes();
        let is_there = match &mut self.sink {
            Sink::Write(words) => words.get_mut(index).map(|word| *word = value).is_some(),
            Sink::Compare(words) => words.get(index) == Some(&value),
        };
        match is_there {
            true => Ok(()),
            false => Err(Refused(self.start + index)),
        }
    }

    #[inline]
    pub fn words(&self) -> &[Word] {
        match &self.sink {
            Sink::Write(words) => words,
            Sink::Compare(words) => words,
        }
    }
}
