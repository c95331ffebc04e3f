//! Deriving the component tables from the product graph.
//!
//! Building a model writes these tables. Opening one derives them again and compares, so a model that
//! opens is right in meaning, and not only in range.

use super::layout::{self, COUNTS, Graph, OUTCOME_AND_OWNER, RECORD};
use super::tables::{Refused, Sink, Table};
use super::tarjan::{self, Components, PLACED, UNSEEN};
use crate::envelope::{Word, read};
use crate::memory::{Carver, Cells, NONE, counts_to_starts, total};
use crate::watchdog::Watch;

pub(super) fn scratch_words(graph: &Graph<'_>) -> usize {
    total(&[graph.nodes().saturating_mul(3), graph.outcomes])
}

/// Emits every word of the tables once, and counts them.
pub(super) fn derive(
    graph: &Graph<'_>,
    sink: Sink<'_>,
    scratch: &mut [u32],
    watch: Watch<'_>,
) -> Result<usize, Refused> {
    let (nodes, mut rest) = (graph.nodes(), Table::new(sink));
    let (mut counts, mut component_of) = (rest.take(COUNTS)?, rest.take(nodes)?);
    let mut members = rest.take(nodes)?;
    let mut scratch = Carver::checked_before(scratch);
    let rank = scratch.take(nodes);
    let (stack, cursors) = (scratch.take(nodes), scratch.take(nodes));
    for (node, (rank, record)) in rank.iter_mut().zip(graph.records).enumerate() {
        watch.tick(node);
        *rank = UNSEEN.at(read(record, OUTCOME_AND_OWNER) as usize & 1);
    }
    let mut found = Components {
        members: &mut members,
        records: &mut rest,
        components: 0,
        placed: 0,
    };
    for &(unseen, count) in &[
        (UNSEEN[0], layout::FIRST_PLAYERS),
        (UNSEEN[1], layout::COMPONENTS),
    ] {
        tarjan::split(*graph, unseen, (rank, stack, cursors), &mut found, watch)?;
        counts.emit(count, found.components as u32)?;
    }
    let components = found.components;
    let mut records = rest.take((components + 1) * RECORD)?;
    records.emit(components * RECORD + layout::FIRST_MEMBER, nodes as u32)?;
    for (node, rank) in rank.iter().enumerate() {
        watch.tick(node);
        component_of.emit(node, rank & !PLACED)?;
    }

    let mut lists = Lists {
        records,
        pool: rest,
        len: 0,
        entries: cursors.part_mut(..components),
        watch,
    };
    let seen = (scratch.take(graph.outcomes), stack.part_mut(..components));
    lists.add_outcomes_and_exits(*graph, members.words(), component_of.words(), seen)?;
    lists.add_entries()
}

/// The pool of lists, and the components' records that point into it.
struct Lists<'w> {
    records: Table<'w>,
    pool: Table<'w>,
    len: usize,
    /// For each component, how many entries it has, and later where the next one goes.
    entries: &'w mut [u32],
    watch: Watch<'w>,
}

impl Lists<'_> {
    fn field(&self, component: usize, field: usize) -> usize {
        read(self.records.words(), component * RECORD + field) as usize
    }

    fn begin(&mut self, component: usize, field: usize) -> Result<(), Refused> {
        self.records
            .emit(component * RECORD + field, self.len as u32)
    }

    /// Lists each component's outcomes and the components that it leads to, without repeats. The last
    /// argument has a word for each outcome and each component, to note where it was last listed.
    #[inline(never)]
    fn add_outcomes_and_exits(
        &mut self,
        graph: Graph<'_>,
        members: &[Word],
        component_of: &[Word],
        (outcome_seen_in, exit_seen_in): (&mut [u32], &mut [u32]),
    ) -> Result<(), Refused> {
        let watch = self.watch;
        watch.fill(outcome_seen_in, NONE);
        watch.fill(exit_seen_in, NONE);
        watch.fill(self.entries, 0);
        for component in 0..self.entries.len() {
            watch.tick(component);
            let range = self.field(component, layout::FIRST_MEMBER)
                ..self.field(component + 1, layout::FIRST_MEMBER);
            let (members, mark) = (members.part(range), component as u32);
            let nodes = || members.iter().map(|&it| u32::from_le_bytes(it) as usize);
            self.begin(component, layout::FIRST_OUTCOME)?;
            let mut len = self.len;
            for (index, node) in nodes().enumerate() {
                watch.tick(index);
                let outcome = graph.field(node, OUTCOME_AND_OWNER) >> 1;
                if is_first(outcome_seen_in, outcome, mark) {
                    self.pool.emit(len, outcome)?;
                    len += 1;
                }
            }
            self.len = len;
            self.begin(component, layout::FIRST_EXIT)?;
            exit_seen_in.put(component, mark);
            for (index, node) in nodes().enumerate() {
                watch.tick(index);
                for (index, &target) in graph.successors(node).iter().enumerate() {
                    watch.tick(index);
                    let exit = read(component_of, u32::from_le_bytes(target) as usize);
                    if exit != mark && is_first(exit_seen_in, exit, mark) {
                        self.entries
                            .put(exit as usize, self.entries.at(exit as usize) + 1);
                        self.pool.emit(len, exit)?;
                        len += 1;
                    }
                }
            }
            self.len = len;
        }
        self.begin(self.entries.len(), layout::FIRST_OUTCOME)?;
        self.begin(self.entries.len(), layout::FIRST_EXIT)
    }

    /// Lists the components that lead to each component. Gives the length of all the tables.
    #[inline(never)]
    fn add_entries(mut self) -> Result<usize, Refused> {
        let (watch, components) = (self.watch, self.entries.len());
        let (exits, listed) = (self.pool.take(self.len)?, self.len as u32);
        let end = counts_to_starts(self.entries, listed, watch);
        for (component, &first) in self.entries.iter().chain([&end]).enumerate() {
            watch.tick(component);
            self.records
                .emit(component * RECORD + layout::FIRST_ENTRY, first)?;
        }
        for component in 0..components {
            watch.tick(component);
            let range = self.field(component, layout::FIRST_EXIT)
                ..self.field(component + 1, layout::FIRST_OUTCOME);
            for (index, &exit) in exits.words().part(range).iter().enumerate() {
                watch.tick(index);
                if let Some(place) = self.entries.get_mut(u32::from_le_bytes(exit) as usize) {
                    self.pool
                        .emit((*place - listed) as usize, component as u32)?;
                    *place += 1;
                }
            }
        }
        Ok(exits.start + end as usize)
    }
}

/// Notes that `item` is in the list `mark`, and says whether that is news.
#[inline]
fn is_first(seen_in: &mut [u32], item: u32, mark: u32) -> bool {
    seen_in
        .get_mut(item as usize)
        .is_some_and(|seen| core::mem::replace(seen, mark) != mark)
}
