//! Laying out a plan's bytes.

use super::{CONCEDED_SHIFT, FINGERPRINT, FORMAT, HEADER, MOVE_COUNTS, PATH_LENGTH, PLAYERS};
use crate::envelope::{Word, read, write, write_wide};
use crate::watchdog::Watch;
use crate::{Model, Node, Player, ShortMemory};

/// Writes a plan into words that hold at least its header. What does not fit is only counted.
pub(crate) struct Writer<'a> {
    words: &'a mut [Word],
    len: usize,
}

impl<'a> Writer<'a> {
    pub fn new(
        words: &'a mut [Word],
        path: impl ExactSizeIterator<Item = Node>,
        watch: Watch<'_>,
    ) -> Self {
        write(words, PATH_LENGTH, path.len() as u32);
        write_wide(words, MOVE_COUNTS, 0);
        let mut writer = Writer { words, len: HEADER };
        for node in path {
            watch.tick(writer.len);
            writer.push(node.0);
        }
        writer
    }

    pub fn path(&self) -> impl Iterator<Item = Node> {
        (0..read(self.words, PATH_LENGTH) as usize)
            .map(|index| Node(read(self.words, HEADER + index)))
    }

    /// The first player's moves go in before the second's, each in rising order of `at`.
    pub fn add_move(&mut self, punisher: Player, at: Node, to: Node) {
        let count = MOVE_COUNTS + punisher.index();
        write(self.words, count, read(self.words, count).wrapping_add(1));
        self.push(at.0);
        self.push(to.0);
    }

    /// It takes version 2, with its trailer, only for concessions or closed states.
    pub fn finish(
        mut self,
        model: &Model<'_>,
        conceded: [bool; 2],
    ) -> Result<&'a [u8], ShortMemory> {
        let mut format = FORMAT.first();
        if conceded != [false; 2] || model.closed().len() != 0 {
            format = FORMAT;
            let [first, second] = conceded.map(u32::from);
            self.push(PLAYERS | (first | second << 1) << CONCEDED_SHIFT);
            self.push(model.closed().len() as u32);
            model.closed().for_each(|state| self.push(state.0));
        }
        ShortMemory::check(4 * self.len, 4 * self.words.len())?;
        let words = self.words.get_mut(..self.len).unwrap_or_default();
        write_wide(words, FINGERPRINT, model.fingerprint());
        format.finish(words, model.watch);
        Ok(words.as_flattened())
    }

    fn push(&mut self, value: u32) {
        if let Some(word) = self.words.get_mut(self.len) {
            *word = value.to_le_bytes();
        }
        self.len += 1;
    }
}
