//! Checking a model's bytes, once.

use super::layout::{self, FORMAT, Graph, HEADER, RECORD, TWO_PLAYERS};
use super::tables::{Refused, Sink};
use super::{Model, contract};
use crate::envelope::{FormatError, Word, read, version};
use crate::memory::{Carver, Cells, Queue, ShortMemory};
use crate::watchdog::{Watch, Watchdog};

/// Why bytes did not open as a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// The bytes are not an intact model.
    #[error("not a usable model: {0}")]
    Format(FormatError),
    /// The scratch memory is too short.
    #[error("for scratch, {0}")]
    Scratch(ShortMemory),
}

impl From<FormatError> for OpenError {
    fn from(error: FormatError) -> Self {
        OpenError::Format(error)
    }
}

impl<'a> Model<'a> {
    /// The scratch words that [`open`](Self::open) needs: three for each node, one for each outcome.
    pub fn scratch_words(bytes: &[u8]) -> Result<usize, FormatError> {
        let (graph, _) = Graph::locate(FORMAT.front(bytes)?).map_err(content)?;
        Ok(contract::scratch_words(&graph))
    }

    /// Checks `bytes`, which may have any alignment, and reads them in place from then on.
    ///
    /// The check covers meaning too: the component tables must be the ones that the edges imply.
    /// It takes time linear in the size. `scratch` is free again afterwards.
    pub fn open(
        bytes: &'a [u8],
        scratch: &mut [u32],
        watchdog: Option<&'a dyn Watchdog>,
    ) -> Result<Model<'a>, OpenError> {
        let watch = Watch(watchdog);
        let words = FORMAT.open(bytes, watch)?;
        let (graph, tables) = Graph::locate(words).map_err(content)?;
        ShortMemory::check(contract::scratch_words(&graph), scratch.len())
            .map_err(OpenError::Scratch)?;
        check(words, &graph, tables, scratch, watch).map_err(content)?;
        Ok(Model::assemble(words, graph, tables, watch))
    }
}

fn check(
    words: &[Word],
    graph: &Graph<'_>,
    tables: &[Word],
    scratch: &mut [u32],
    watch: Watch<'_>,
) -> Result<(), Refused> {
    let has_one_start = version(words) == 1;
    let players = if has_one_start { 0 } else { TWO_PLAYERS };
    if read(words, layout::OUTCOMES) != players | graph.outcomes as u32 {
        return Err(Refused(layout::OUTCOMES));
    }
    let start = read(words, layout::START);
    check_records(graph, watch)?;
    check_edges(graph, start, watch)?;
    if has_one_start {
        check_reach(graph, start, scratch, watch)?;
    }
    match contract::derive(graph, Sink::Compare(tables), scratch, watch) {
        Ok(len) if len == tables.len() => Ok(()),
        Ok(index) | Err(Refused(index)) => Err(Refused(words.len() - tables.len() + index)),
    }
}

fn content(Refused(word): Refused) -> FormatError {
    FormatError::at_word(word)
}

fn check_records(graph: &Graph<'_>, watch: Watch<'_>) -> Result<(), Refused> {
    let (mut last_key, mut last_edge) = (0, 0);
    for (node, record) in graph.records.iter().enumerate() {
        watch.tick(node);
        let first_edge = read(record, layout::FIRST_EDGE);
        let key = u64::from(read(record, layout::STATE)) << 32
            | u64::from(read(record, layout::AUTOMATON_STATE));
        let is_in_order = match node {
            0 => first_edge == 0,
            _ if node == graph.nodes() => first_edge as usize == graph.edges.len(),
            _ => last_key < key,
        };
        if !is_in_order
            || first_edge < last_edge
            || (read(record, layout::OUTCOME_AND_OWNER) >> 1) as usize >= graph.outcomes
        {
            return Err(Refused(HEADER + node * RECORD));
        }
        (last_key, last_edge) = (key, first_edge);
    }
    Ok(())
}

/// The start and every edge must lead to a node.
fn check_edges(graph: &Graph<'_>, start: u32, watch: Watch<'_>) -> Result<(), Refused> {
    let nodes = graph.nodes();
    if start as usize >= nodes {
        return Err(Refused(layout::START));
    }
    for (edge, &target) in graph.edges.iter().enumerate() {
        watch.tick(edge);
        if u32::from_le_bytes(target) as usize >= nodes {
            return Err(Refused(layout::product_words(nodes, edge)));
        }
    }
    Ok(())
}

/// A walk from the start must meet every node.
fn check_reach(
    graph: &Graph<'_>,
    start: u32,
    scratch: &mut [u32],
    watch: Watch<'_>,
) -> Result<(), Refused> {
    let nodes = graph.nodes();
    let mut scratch = Carver::checked_before(scratch);
    let (is_met, mut queue) = (scratch.take(nodes), Queue::new(scratch.take(nodes)));
    watch.fill(is_met, 0);
    is_met.put(start as usize, 1);
    queue.push(start);
    while let Some(node) = queue.pop() {
        watch.tick(queue.served());
        for (index, &target) in graph.successors(node as usize).iter().enumerate() {
            watch.tick(index);
            let target = u32::from_le_bytes(target);
            if is_met.at(target as usize) == 0 {
                is_met.put(target as usize, 1);
                queue.push(target);
            }
        }
    }
    if queue.served() == nodes {
        Ok(())
    } else {
        Err(Refused(layout::NODES))
    }
}
