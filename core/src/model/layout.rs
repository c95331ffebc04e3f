//! Where things stand in a model's bytes. `docs/formats.md` describes the same.

use super::tables::Refused;
use crate::MAX_OUTCOMES;
use crate::envelope::{BODY, Format, Word, read};
use crate::memory::{Cells, total};

/// Version 2 may have nodes that only a further start reaches.
pub(super) const FORMAT: Format = Format {
    magic: *b"NVMD",
    version: 2,
};

// The header.
pub(super) const NODES: usize = BODY;
pub(super) const EDGES: usize = BODY + 1;
pub(super) const OUTCOMES: usize = BODY + 2;
pub(super) const START: usize = BODY + 3;
pub(super) const OUTCOME_KEY: usize = BODY + 4;
pub(super) const HEADER: usize = BODY + 6;

/// Version 2 has the number of players in the upper half of the outcomes' word.
pub(super) const TWO_PLAYERS: u32 = 2 << 16;

/// Nodes and components have records of four words. One more record ends each table, so that every
/// list runs up to where the next record's starts.
pub(super) const RECORD: usize = 4;
pub(super) type Record = [Word; RECORD];

// A node's record.
pub(super) const STATE: usize = 0;
pub(super) const AUTOMATON_STATE: usize = 1;
/// The outcome times two, plus the owner.
pub(super) const OUTCOME_AND_OWNER: usize = 2;
pub(super) const FIRST_EDGE: usize = 3;

// The derived tables open with two counts.
pub(super) const COMPONENTS: usize = 0;
/// The first player's components come first; this is how many there are.
pub(super) const FIRST_PLAYERS: usize = 1;
pub(super) const COUNTS: usize = 2;

// A component's record. The last three fields index one pool of lists.
pub(super) const FIRST_MEMBER: usize = 0;
pub(super) const FIRST_OUTCOME: usize = 1;
pub(super) const FIRST_EXIT: usize = 2;
pub(super) const FIRST_ENTRY: usize = 3;

/// These keep every index of the format, with a flag beside it, within a word.
pub(super) const MAX_NODES: usize = 1 << 27;
pub(super) const MAX_EDGES: usize = 1 << 29;

/// The words of the header, the nodes and the edges.
pub(super) const fn product_words(nodes: usize, edges: usize) -> usize {
    total(&[HEADER, nodes.saturating_mul(RECORD), RECORD, edges])
}

/// The most words that the derived tables take: each node is a component of its own.
pub(super) const fn derived_words(nodes: usize, edges: usize) -> usize {
    total(&[
        COUNTS,
        nodes.saturating_mul(3 + RECORD),
        RECORD,
        edges.saturating_mul(2),
    ])
}

/// The product graph, from which the rest of a model is derived.
#[derive(Clone, Copy)]
pub(super) struct Graph<'a> {
    pub records: &'a [Record],
    pub edges: &'a [Word],
    pub outcomes: usize,
}

impl<'a> Graph<'a> {
    /// Finds the graph in a model's words, and gives the words after it too.
    pub fn locate(words: &'a [Word]) -> Result<(Graph<'a>, &'a [Word]), Refused> {
        let (nodes, edges) = (read(words, NODES) as usize, read(words, EDGES) as usize);
        let outcomes = usize::from(read(words, OUTCOMES) as u16);
        if !matches!(outcomes, 1..=MAX_OUTCOMES) {
            return Err(Refused(OUTCOMES));
        }
        let (records, rest) = (words.get(HEADER..))
            .filter(|_| matches!(nodes, 1..=MAX_NODES))
            .and_then(|rest| rest.split_at_checked((nodes + 1) * RECORD))
            .ok_or(Refused(NODES))?;
        let (edges, rest) = (rest.split_at_checked(edges))
            .filter(|_| edges <= MAX_EDGES)
            .ok_or(Refused(EDGES))?;
        let graph = Graph {
            records: records.as_chunks().0,
            edges,
            outcomes,
        };
        Ok((graph, rest))
    }

    #[inline]
    pub fn nodes(&self) -> usize {
        self.records.len().saturating_sub(1)
    }

    #[inline]
    pub fn field(&self, node: usize, field: usize) -> u32 {
        field_of(self.records, node, field)
    }

    #[inline]
    pub fn successors(&self, node: usize) -> &'a [Word] {
        let start = self.field(node, FIRST_EDGE);
        let end = self.field(node.wrapping_add(1), FIRST_EDGE);
        self.edges.part(start as usize..end as usize)
    }
}

#[cfg_attr(target_os = "none", inline(never))]
pub(super) fn field_of(records: &[Record], index: usize, field: usize) -> u32 {
    records.get(index).map_or(0, |record| read(record, field))
}
