//! Laying out a plan's bytes.

use super::{CONCEDED_SHIFT, FINGERPRINT, FORMAT, HEADER, MOVE_COUNTS, PATH_LENGTH, PLAYERS};
use super::{check_moves, end_of, path_in, trailer_start};
use crate::envelope::{Format, Word, as_words, read, write, write_wide};
use crate::memory::Cells;
use crate::watchdog::Watch;
use crate::{Model, Moves, Node, Player, ShortMemory};

/// Writes a plan into words that hold at least its header. What does not fit is only counted.
pub(crate) struct PlanWriter<'a> {
    words: &'a mut [Word],
    len: usize,
}

impl<'a> PlanWriter<'a> {
    pub fn new(
        words: &'a mut [Word],
        path: impl ExactSizeIterator<Item = Node>,
        watch: Watch<'_>,
    ) -> Self {
        write(words, PATH_LENGTH, path.len() as u32);
        write_wide(words, MOVE_COUNTS, 0);
        let mut writer = PlanWriter { words, len: HEADER };
        for node in path {
            watch.tick(writer.len);
            writer.push(node.0);
        }
        writer
    }

    /// Goes on with what an earlier writer left unfinished in `words`.
    pub fn resume(words: &'a mut [Word]) -> Self {
        let len = trailer_start(words);
        PlanWriter { words, len }
    }

    pub fn path(&self) -> &[Word] {
        path_in(self.words)
    }

    /// The first player's moves go in before the second's, each in rising order of `at`.
    pub fn add_move(&mut self, punisher: Player, at: Node, to: Node) {
        let count = MOVE_COUNTS + punisher.index();
        write(self.words, count, read(self.words, count).wrapping_add(1));
        self.push(at.0);
        self.push(to.0);
    }

    /// Adds all of one player's moves, whether or not the other's are in. If one of them is not legal,
    /// it changes nothing and returns false.
    #[must_use]
    pub fn add_punishment(
        &mut self,
        model: &Model<'_>,
        punisher: Player,
        moves: Moves<'_>,
    ) -> bool {
        let (pairs, end) = (as_words(moves.words()).as_chunks().0, end_of(self.path()));
        // No punishment needs a move at the path's last node, and `Plan::max_bytes` has no room for one.
        if moves.iter().any(|(at, _)| at == end) || check_moves(model, punisher, pairs).is_err() {
            return false;
        }
        // The second player's moves make way for the first's.
        let later = 2 * punisher.of([read(self.words, MOVE_COUNTS + 1), 0]) as usize;
        self.len -= later;
        for from in (self.len..self.len + later).rev() {
            model.watch.tick(from);
            self.put(from + 2 * pairs.len(), read(self.words, from));
        }
        for (at, to) in moves.iter() {
            model.watch.tick(self.len / 2);
            self.add_move(punisher, at, to);
        }
        self.len += later;
        true
    }

    /// Adds the trailer and the envelope, in the oldest version that can say everything.
    pub fn finish(
        mut self,
        model: &Model<'_>,
        conceded: [bool; 2],
    ) -> Result<&'a [u8], ShortMemory> {
        let version = match model.named() {
            Some(_) => 3,
            None if conceded != [false; 2] || model.closed().len() != 0 => 2,
            None => 1,
        };
        if version > 1 {
            let [first, second] = conceded.map(u32::from);
            self.push(PLAYERS | (first | second << 1) << CONCEDED_SHIFT);
            self.push(model.closed().len() as u32);
            model.closed().for_each(|state| self.push(state.0));
            model.named_set().iter().for_each(|&word| self.push(word));
        }
        ShortMemory::check(4 * self.len, 4 * self.words.len())?;
        let words = self.words.part_mut(..self.len);
        write_wide(words, FINGERPRINT, model.fingerprint());
        Format { version, ..FORMAT }.finish(words, model.watch);
        Ok(words.as_flattened())
    }

    fn push(&mut self, value: u32) {
        self.put(self.len, value);
        self.len += 1;
    }

    fn put(&mut self, index: usize, value: u32) {
        if let Some(word) = self.words.get_mut(index) {
            *word = value.to_le_bytes();
        }
    }
}
