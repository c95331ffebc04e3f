//! Laying out a plan's bytes.

use super::{FINGERPRINT, FORMAT, HEADER, MOVE_COUNTS, PATH_LENGTH, Plan};
use crate::envelope::{Word, read, write, write_wide};
use crate::{Model, Node, Player};

/// Writes a plan into words that are known to be enough.
pub(crate) struct Writer<'a> {
    words: &'a mut [Word],
    len: usize,
}

impl<'a> Writer<'a> {
    pub fn new(words: &'a mut [Word], path_length: usize) -> Self {
        write(words, PATH_LENGTH, path_length as u32);
        write_wide(words, MOVE_COUNTS, 0);
        Writer {
            words,
            len: HEADER + path_length,
        }
    }

    pub fn set_path_node(&mut self, index: usize, node: Node) {
        write(self.words, HEADER + index, node.0);
    }

    pub fn path_node(&self, index: usize) -> Node {
        Node(read(self.words, HEADER + index))
    }

    /// The first player's moves go in before the second's, each in rising order of `at`.
    pub fn add_move(&mut self, punisher: Player, at: Node, to: Node) {
        let count = MOVE_COUNTS + punisher.index();
        write(self.words, count, read(self.words, count).wrapping_add(1));
        write(self.words, self.len, at.0);
        write(self.words, self.len + 1, to.0);
        self.len += 2;
    }

    pub fn finish(self, model: &'a Model<'a>) -> Plan<'a> {
        let words = self.words.get_mut(..self.len).unwrap_or_default();
        write_wide(words, FINGERPRINT, model.fingerprint());
        FORMAT.seal(words, model.watch);
        Plan { model, words }
    }
}
