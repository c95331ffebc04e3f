//! Deriving the component tables from the product graph.
//!
//! Building a model writes these tables. Opening one derives them again and compares, so a model that
//! opens is right in meaning, and not only in range.

use super::layout::{self, COUNTS, FIRST_EDGE, Graph, OUTCOME_AND_OWNER, RECORD};
use crate::envelope::{Word, read};
use crate::memory::{Carver, Cells, NONE, counts_to_starts, total};
use crate::watchdog::Watch;

/// The index of a word that did not fit, or that differs from the one derived.
pub(super) struct Refused(pub usize);

/// Where the derived words go.
pub(super) trait Tables {
    fn emit(&mut self, index: usize, value: u32) -> Result<(), Refused>;
    fn emitted(&self, index: usize) -> u32;
}

impl Tables for &mut [Word] {
    #[inline]
    fn emit(&mut self, index: usize, value: u32) -> Result<(), Refused> {
        *self.get_mut(index).ok_or(Refused(index))? = value.to_le_bytes();
        Ok(())
    }

    #[inline]
    fn emitted(&self, index: usize) -> u32 {
        read(self, index)
    }
}

impl Tables for &[Word] {
    #[inline]
    fn emit(&mut self, index: usize, value: u32) -> Result<(), Refused> {
        if self.get(index) == Some(&value.to_le_bytes()) {
            Ok(())
        } else {
            Err(Refused(index))
        }
    }

    #[inline]
    fn emitted(&self, index: usize) -> u32 {
        read(self, index)
    }
}

pub(super) fn scratch_words(graph: &Graph<'_>) -> usize {
    total(&[graph.nodes().saturating_mul(3), graph.outcomes])
}

/// Emits every word of the tables once, and counts them.
pub(super) fn derive(
    graph: &Graph<'_>,
    tables: &mut impl Tables,
    scratch: &mut [u32],
    watch: Watch<'_>,
) -> Result<usize, Refused> {
    let nodes = graph.nodes();
    let mut scratch = Carver::checked_before(scratch);
    let mut work = Contraction {
        graph,
        tables,
        watch,
        rank: scratch.take(nodes),
        stack: scratch.take(nodes),
        cursors: scratch.take(nodes),
        components: 0,
        members: 0,
    };
    for (node, rank) in work.rank.iter_mut().enumerate() {
        watch.tick(node);
        *rank = if graph.field(node, OUTCOME_AND_OWNER) & 1 == 0 {
            UNSEEN
        } else {
            WAITING
        };
    }
    work.split()?;
    work.tables
        .emit(layout::FIRST_PLAYERS, work.components as u32)?;
    for (node, rank) in work.rank.iter_mut().enumerate() {
        watch.tick(node);
        if *rank == WAITING {
            *rank = UNSEEN;
        }
    }
    work.split()?;
    work.tables
        .emit(layout::COMPONENTS, work.components as u32)?;
    work.tables.emit(
        work.record(work.components) + layout::FIRST_MEMBER,
        nodes as u32,
    )?;
    for node in 0..nodes {
        watch.tick(node);
        work.tables
            .emit(COUNTS + node, work.rank.at(node) & !PLACED)?;
    }
    let len = work.list_outcomes_and_exits(scratch.take(graph.outcomes))?;
    work.list_entries(len)
}

// A node's rank is its visiting number, lowered to the least one it is known to reach, and at last
// `PLACED` with its component. The second player's nodes wait with a rank that looks placed, so the
// walk passes over edges that change owner without ever reading an owner.
const UNSEEN: u32 = 0;
const PLACED: u32 = 1 << 31;
const WAITING: u32 = u32::MAX;
/// Beside an edge cursor: the node reaches an earlier one, so it is not the root of its component.
const LOWERED: u32 = 1 << 31;

struct Contraction<'w, T> {
    graph: &'w Graph<'w>,
    tables: &'w mut T,
    watch: Watch<'w>,
    rank: &'w mut [u32],
    /// The walk's path grows from the front. Finished nodes that await their root grow from the back.
    stack: &'w mut [u32],
    cursors: &'w mut [u32],
    components: usize,
    members: usize,
}

impl<T: Tables> Contraction<'_, T> {
    fn member_list(&self) -> usize {
        COUNTS + self.graph.nodes()
    }

    fn record(&self, component: usize) -> usize {
        COUNTS + 2 * self.graph.nodes() + component * RECORD
    }

    /// Splits the unseen nodes into strongly connected components, successors first. This is
    /// Tarjan's algorithm in Pearce's one-array form, with an explicit stack.
    fn split(&mut self) -> Result<(), Refused> {
        let (graph, nodes) = (*self.graph, self.graph.nodes());
        let (mut visited, mut finished, mut waiting) = (0, 0, nodes);
        for root in 0..nodes {
            self.watch.tick(root);
            if self.rank.at(root) != UNSEEN {
                continue;
            }
            visited += 1;
            self.rank.put(root, visited);
            let (mut node, mut cursor, mut depth) = (root, graph.field(root, FIRST_EDGE), 0);
            'walk: loop {
                let end = graph.field(node + 1, FIRST_EDGE);
                let mut low = self.rank.at(node);
                while cursor & !LOWERED < end {
                    self.watch.tick(cursor as usize);
                    let target = read(graph.edges, (cursor & !LOWERED) as usize) as usize;
                    let reached = self.rank.at(target);
                    if reached == UNSEEN {
                        // The cursor stays, so the target's rank is read again on the way back.
                        self.rank.put(node, low);
                        self.stack.put(depth, node as u32);
                        self.cursors.put(depth, cursor);
                        depth += 1;
                        visited += 1;
                        self.watch.tick(visited as usize);
                        self.rank.put(target, visited);
                        (node, cursor) = (target, graph.field(target, FIRST_EDGE));
                        continue 'walk;
                    }
                    if reached < low {
                        low = reached;
                        cursor |= LOWERED;
                    }
                    cursor += 1;
                }
                self.watch.tick(finished);
                finished += 1;
                self.rank.put(node, low);
                waiting -= 1;
                self.stack.put(waiting, node as u32);
                if cursor & LOWERED == 0 {
                    waiting = self.place_component(waiting, low)?;
                }
                if depth == 0 {
                    break;
                }
                depth -= 1;
                (node, cursor) = (self.stack.at(depth) as usize, self.cursors.at(depth));
            }
        }
        Ok(())
    }

    /// Makes a component of the waiting nodes that reach nothing before their root.
    #[inline]
    fn place_component(&mut self, mut waiting: usize, root_rank: u32) -> Result<usize, Refused> {
        self.tables.emit(
            self.record(self.components) + layout::FIRST_MEMBER,
            self.members as u32,
        )?;
        while let Some(&member) = self.stack.get(waiting)
            && self.rank.at(member as usize) >= root_rank
        {
            self.watch.tick(self.members);
            self.rank
                .put(member as usize, PLACED | self.components as u32);
            self.tables
                .emit(self.member_list() + self.members, member)?;
            self.members += 1;
            waiting += 1;
        }
        self.components += 1;
        Ok(waiting)
    }

    /// Lists each component's outcomes and the components it leads to, without repeats. Gives the
    /// length of these lists, and leaves each component's number of entries in `cursors`.
    fn list_outcomes_and_exits(&mut self, outcome_seen_in: &mut [u32]) -> Result<usize, Refused> {
        let (pool, member_list) = (self.record(self.components + 1), self.member_list());
        self.watch.fill(outcome_seen_in, NONE);
        self.watch.fill(
            self.stack.get_mut(..self.components).unwrap_or_default(),
            NONE,
        );
        self.watch.fill(
            self.cursors.get_mut(..self.components).unwrap_or_default(),
            0,
        );
        let mut len = 0;
        for component in 0..self.components {
            let (record, mark) = (self.record(component), component as u32);
            let members = self.tables.emitted(record + layout::FIRST_MEMBER) as usize
                ..self.tables.emitted(record + RECORD + layout::FIRST_MEMBER) as usize;
            self.tables
                .emit(record + layout::FIRST_OUTCOME, len as u32)?;
            for member in members.clone() {
                self.watch.tick(member);
                let node = self.tables.emitted(member_list + member) as usize;
                let outcome = self.graph.field(node, OUTCOME_AND_OWNER) >> 1;
                if outcome_seen_in.at(outcome as usize) != mark {
                    outcome_seen_in.put(outcome as usize, mark);
                    self.tables.emit(pool + len, outcome)?;
                    len += 1;
                }
            }
            self.tables.emit(record + layout::FIRST_EXIT, len as u32)?;
            let exit_seen_in = &mut *self.stack;
            exit_seen_in.put(component, mark);
            for member in members {
                self.watch.tick(member);
                let node = self.tables.emitted(member_list + member) as usize;
                for (index, target) in self.graph.successors(node).iter().enumerate() {
                    self.watch.tick(index);
                    let exit =
                        (self.rank.at(u32::from_le_bytes(*target) as usize) & !PLACED) as usize;
                    if exit_seen_in.at(exit) != mark {
                        exit_seen_in.put(exit, mark);
                        self.cursors.put(exit, self.cursors.at(exit) + 1);
                        self.tables.emit(pool + len, exit as u32)?;
                        len += 1;
                    }
                }
            }
        }
        let last = self.record(self.components);
        self.tables.emit(last + layout::FIRST_OUTCOME, len as u32)?;
        self.tables.emit(last + layout::FIRST_EXIT, len as u32)?;
        Ok(len)
    }

    /// Lists the components that lead to each component, from `start` in the pool on. Gives the
    /// length of all the tables.
    fn list_entries(&mut self, start: usize) -> Result<usize, Refused> {
        let pool = self.record(self.components + 1);
        let end = counts_to_starts(
            self.cursors.get_mut(..self.components).unwrap_or_default(),
            start as u32,
            self.watch,
        );
        for component in 0..self.components {
            self.watch.tick(component);
            self.tables.emit(
                self.record(component) + layout::FIRST_ENTRY,
                self.cursors.at(component),
            )?;
        }
        self.tables
            .emit(self.record(self.components) + layout::FIRST_ENTRY, end)?;
        for component in 0..self.components {
            self.watch.tick(component);
            let record = self.record(component);
            for index in self.tables.emitted(record + layout::FIRST_EXIT)
                ..self.tables.emitted(record + RECORD + layout::FIRST_OUTCOME)
            {
                self.watch.tick(index as usize);
                let exit = self.tables.emitted(pool + index as usize) as usize;
                let place = self.cursors.at(exit);
                self.cursors.put(exit, place + 1);
                self.tables.emit(pool + place as usize, component as u32)?;
            }
        }
        Ok(pool + end as usize)
    }
}
