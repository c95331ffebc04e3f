//! Where derived words go: into a model that is being built, or against one that is being opened.

use crate::envelope::Word;

/// The index of a word that makes no sense, did not fit, or differs from the one derived.
pub(super) struct Refused(pub usize);

/// Words to write, or to compare with.
pub(super) trait Sink: Default {
    /// Whether the word at `index` is now `value`.
    fn set(&mut self, index: usize, value: Word) -> bool;
    fn words(&self) -> &[Word];
    fn split(self, middle: usize) -> Option<(Self, Self)>;
}

impl Sink for &mut [Word] {
    #[inline]
    fn set(&mut self, index: usize, value: Word) -> bool {
        self.get_mut(index).map(|word| *word = value).is_some()
    }

    #[inline]
    fn words(&self) -> &[Word] {
        self
    }

    fn split(self, middle: usize) -> Option<(Self, Self)> {
        self.split_at_mut_checked(middle)
    }
}

impl Sink for &[Word] {
    #[inline]
    fn set(&mut self, index: usize, value: Word) -> bool {
        self.get(index) == Some(&value)
    }

    #[inline]
    fn words(&self) -> &[Word] {
        self
    }

    fn split(self, middle: usize) -> Option<(Self, Self)> {
        self.split_at_checked(middle)
    }
}

/// A run of the derived words.
pub(super) struct Table<S> {
    sink: S,
    /// Where it starts among them.
    pub start: usize,
}

impl<S: Sink> Table<S> {
    pub fn new(sink: S) -> Self {
        Table { sink, start: 0 }
    }

    /// Takes the first `len` words off the front.
    pub fn take(&mut self, len: usize) -> Result<Self, Refused> {
        let (start, end) = (self.start, self.start + self.words().len());
        let (sink, rest) = core::mem::take(&mut self.sink)
            .split(len)
            .ok_or(Refused(end))?;
        (self.sink, self.start) = (rest, start + len);
        Ok(Table { sink, start })
    }

    #[inline]
    pub fn emit(&mut self, index: usize, value: u32) -> Result<(), Refused> {
        match self.sink.set(index, value.to_le_bytes()) {
            true => Ok(()),
            false => Err(Refused(self.start + index)),
        }
    }

    #[inline]
    pub fn words(&self) -> &[Word] {
        self.sink.words()
    }
}
