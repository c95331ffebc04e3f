//! Finding the reachable pairs of a state and an automaton state.

use super::layout::{self, MAX_NODES, Record};
use super::source::{Automaton, BuildError, Game};
use crate::envelope::{read, write};
use crate::memory::{Cells, NONE, ShortMemory};
use crate::watchdog::Watch;

/// A state and an automaton state.
pub(super) type NodeKey = [u32; 2];

/// The key in the front (`half` 0) or back (`half` 1) of a record.
#[inline]
pub(super) fn key_at(records: &[Record], index: usize, half: usize) -> NodeKey {
    records.get(index).map_or([0; 2], |record| {
        [read(record, 2 * half), read(record, 2 * half + 1)]
    })
}

#[inline]
fn put_key(records: &mut [Record], index: usize, half: usize, [state, automaton_state]: NodeKey) {
    if let Some(record) = records.get_mut(index) {
        write(record, 2 * half, state);
        write(record, 2 * half + 1, automaton_state);
    }
}

/// The key that a move to `state` leads to (Δ).
#[inline]
pub(super) fn advance(
    game: &Game<'_>,
    automaton: &Automaton<'_>,
    from: u32,
    state: u32,
) -> NodeKey {
    let letter = game.letters.at(state as usize) as usize;
    let transition = from as usize * automaton.letters + letter;
    [state, automaton.next.at(transition)]
}

/// The keys found so far, which are also the queue of a breadth-first walk.
///
/// On maps most states meet one automaton state only, so that one is kept in a plain array. The rest
/// go to a hash table, which takes scratch memory only as it grows.
struct Found<'m> {
    records: &'m mut [Record],
    count: usize,
    first_met: &'m mut [u32],
    table: &'m mut [u32],
    /// The part of `table` in use: zero or a power of two.
    slots: usize,
    hashed: usize,
    watch: Watch<'m>,
}

impl Found<'_> {
    /// The slot that holds `key`, or the free slot where it belongs. Half the slots are free.
    fn slot_for(&self, key: NodeKey) -> usize {
        let mixed =
            (key[0].wrapping_mul(0x9e37_79b1).rotate_left(15) ^ key[1]).wrapping_mul(0x85eb_ca6b);
        let mut slot = (mixed ^ mixed >> 16) as usize;
        loop {
            slot &= self.slots - 1;
            let index = self.table.at(slot);
            if index == NONE || key_at(self.records, index as usize, 0) == key {
                return slot;
            }
            slot += 1;
        }
    }

    fn grow(&mut self) -> Result<(), BuildError> {
        self.slots = (2 * self.slots).max(2);
        let states = self.first_met.len();
        let short = ShortMemory {
            needed: states + self.slots,
            given: states + self.table.len(),
        };
        let table = self.table.get_mut(..self.slots);
        self.watch
            .fill(table.ok_or(BuildError::Scratch(short))?, NONE);
        for index in 0..self.count {
            self.watch.tick(index);
            let key = key_at(self.records, index, 0);
            if self.first_met.at(key[0] as usize) != key[1] {
                self.table.put(self.slot_for(key), index as u32);
            }
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, key: NodeKey) -> Result<(), BuildError> {
        match self.first_met.at(key[0] as usize) {
            first if first == key[1] => return Ok(()),
            NONE => self.first_met.put(key[0] as usize, key[1]),
            _ => {
                if 2 * self.hashed >= self.slots {
                    self.grow()?;
                }
                let slot = self.slot_for(key);
                if self.table.at(slot) != NONE {
                    return Ok(());
                }
                self.table.put(slot, self.count as u32);
                self.hashed += 1;
            }
        }
        if self.count == MAX_NODES {
            return Err(BuildError::TooLarge);
        }
        if self.count == self.records.len() {
            let bytes = |nodes: usize| (layout::HEADER + nodes * layout::RECORD).saturating_mul(4);
            return Err(BuildError::Buffer(ShortMemory {
                needed: bytes(self.count + 1),
                given: bytes(self.count),
            }));
        }
        put_key(self.records, self.count, 0, key);
        self.count += 1;
        Ok(())
    }
}

/// Writes every reachable key to the front half of a record, counts them, and says if some are
/// reached from further starts only. `scratch` has at least a word for each state.
pub(super) fn reachable(
    game: &Game<'_>,
    automaton: &Automaton<'_>,
    records: &mut [Record],
    scratch: &mut [u32],
    watch: Watch<'_>,
) -> Result<(usize, bool), BuildError> {
    let (first_met, table) = scratch
        .split_at_mut_checked(game.owners.len())
        .unwrap_or_default();
    watch.fill(first_met, NONE);
    let mut found = Found {
        records,
        count: 0,
        first_met,
        table,
        slots: 0,
        hashed: 0,
        watch,
    };
    let (mut next, mut from_start) = (0, None);
    for (index, start) in [&game.start].into_iter().chain(game.starts).enumerate() {
        watch.tick(index);
        found.add(advance(game, automaton, automaton.start, start.0))?;
        while next < found.count {
            watch.tick(next);
            let [state, automaton_state] = key_at(found.records, next, 0);
            for (index, &target) in game.moves_from(state).iter().enumerate() {
                watch.tick(index);
                found.add(advance(game, automaton, automaton_state, target))?;
            }
            next += 1;
        }
        from_start.get_or_insert(found.count);
    }
    Ok((found.count, from_start != Some(found.count)))
}

/// A stable counting sort on one `part` of the keys, from one half of the records to the other.
/// Afterwards `ends[value]` is where the keys with that value end.
pub(super) fn sort_by(
    part: usize,
    from_half: usize,
    records: &mut [Record],
    ends: &mut [u32],
    watch: Watch<'_>,
) {
    watch.fill(ends, 0);
    for index in 0..records.len() {
        watch.tick(index);
        let value = key_at(records, index, from_half).at(part) as usize;
        ends.put(value, ends.at(value) + 1);
    }
    crate::memory::counts_to_starts(ends, 0, watch);
    for index in 0..records.len() {
        watch.tick(index);
        let key = key_at(records, index, from_half);
        let value = key.at(part) as usize;
        let place = ends.at(value);
        ends.put(value, place + 1);
        put_key(records, place as usize, 1 - from_half, key);
    }
}
