//! Building a model: first the product game, then its components.

use super::explore::{self, NodeKey, advance, key_at};
use super::layout::{self, FORMAT, Graph, HEADER, RECORD, Record, TWO_PLAYERS};
use super::source::{self, Automaton, BuildError, Game};
use super::tables::Sink;
use super::{Model, contract};
use crate::envelope::{Format, Word, read, write, write_wide};
use crate::memory::{Cells, ShortMemory, bisect, total};
use crate::watchdog::{Watch, Watchdog};

/// The reachable part of the product of a game and an automaton (H), on its way to being a [`Model`].
///
/// Nodes are numbered by state and then by automaton state. So the bytes do not depend on the order
/// of exploration, and neighbours on a map are neighbours in memory.
///
/// ```
/// use nashveil_core::State;
/// use nashveil_core::model::{Automaton, Game, Product};
///
/// // Two states, one for each player, lead to each other. The automaton remembers if state 1 was visited.
/// let game = Game::new(State(0), &[0, 1], &[0, 1], &[0, 1, 2], &[1, 0]);
/// let automaton = Automaton::new(0, 2, &[0, 1, 1, 1], &[0, 1], 2, 0);
/// let mut buffer = [0; Product::buffer_bytes(4, 4)];
/// let mut scratch = [0; Product::scratch_words(2, 2, 4, 2)];
/// let model = Product::build(&game, &automaton, &mut buffer, &mut scratch, None)?.prepare(&mut scratch)?;
/// assert_eq!(model.node_count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Product<'a> {
    words: &'a mut [Word],
    watch: Watch<'a>,
}

impl<'a> Product<'a> {
    /// The most bytes that a model with so many reachable nodes and edges takes.
    ///
    /// There are at most `states × automaton states` nodes and `moves × automaton states` edges, and
    /// just `states` and `moves` when the automaton only remembers where the play is.
    pub const fn buffer_bytes(nodes: usize, edges: usize) -> usize {
        total(&[
            layout::product_words(nodes, edges),
            layout::derived_words(nodes, edges),
        ])
        .saturating_mul(4)
    }

    /// The scratch words that are enough for [`build`](Self::build) and [`prepare`](Self::prepare).
    pub const fn scratch_words(
        states: usize,
        automaton_states: usize,
        nodes: usize,
        outcomes: usize,
    ) -> usize {
        total(&[states, automaton_states, nodes.saturating_mul(4), outcomes])
    }

    /// Explores the product and writes it to the front of `buffer`, which may have any alignment.
    /// Memory beyond what the product needs is not touched.
    pub fn build(
        game: &Game<'_>,
        automaton: &Automaton<'_>,
        buffer: &'a mut [u8],
        scratch: &mut [u32],
        watchdog: Option<&'a dyn Watchdog>,
    ) -> Result<Product<'a>, BuildError> {
        let watch = Watch(watchdog);
        source::check(game, automaton, watch)?;
        let (states, automaton_states) = (game.owners.len(), automaton.outcomes.len());
        ShortMemory::check(states.max(automaton_states), scratch.len())
            .map_err(BuildError::Scratch)?;
        let given = buffer.len();
        let words: &mut [Word] = buffer.as_chunks_mut().0;

        let room: &mut [Record] = words.part_mut(HEADER..).as_chunks_mut().0;
        let (nodes, has_further_starts) =
            explore::reachable(game, automaton, room, scratch, watch)?;
        let records = room.part_mut(..nodes);
        explore::sort_by(1, 0, records, scratch.part_mut(..automaton_states), watch);
        let state_ends = scratch.part_mut(..states);
        explore::sort_by(0, 1, records, state_ends, watch);
        let edges = describe_nodes(game, automaton, records, watch)?;

        let needed = layout::product_words(nodes, edges).saturating_mul(4);
        ShortMemory::check(needed, given).map_err(BuildError::Buffer)?;
        let (front, edge_words) = words
            .split_at_mut_checked(HEADER + (nodes + 1) * RECORD)
            .unwrap_or_default();
        let (header, records) = front.split_at_mut_checked(HEADER).unwrap_or_default();
        let records: &mut [Record] = records.as_chunks_mut().0;
        records.put(nodes, [0, 0, 0, edges as u32].map(u32::to_le_bytes));

        let node_of = |key: NodeKey| {
            let state = key[0] as usize;
            let start = state.checked_sub(1).map_or(0, |it| state_ends.at(it));
            // The key is there, so the last candidate needs no look; mostly it is the only one.
            let candidates = start as usize..state_ends.at(state) as usize - 1;
            bisect(candidates, |node| key_at(records, node, 0) < key) as u32
        };
        let mut edge = 0;
        for node in 0..nodes {
            watch.tick(node);
            let [state, automaton_state] = key_at(records, node, 0);
            for &target in game.moves_from(state) {
                watch.tick(edge);
                let next = advance(game, automaton, automaton_state, target);
                write(edge_words, edge, node_of(next));
                edge += 1;
            }
        }
        let players = if has_further_starts { TWO_PLAYERS } else { 0 };
        let outcomes = automaton.outcome_count as u32;
        let start = advance(game, automaton, automaton.start, game.start.0);
        write(header, layout::NODES, nodes as u32);
        write(header, layout::EDGES, edges as u32);
        write(header, layout::OUTCOMES, players | outcomes);
        write(header, layout::START, node_of(start));
        write_wide(header, layout::OUTCOME_KEY, automaton.outcome_key);
        Ok(Product { words, watch })
    }

    /// How many nodes a play can reach.
    pub fn node_count(&self) -> usize {
        read(self.words, layout::NODES) as usize
    }

    /// How many moves there are between them.
    pub fn edge_count(&self) -> usize {
        read(self.words, layout::EDGES) as usize
    }

    /// Contracts the components and finishes the bytes. It takes time linear in the edges, and depends
    /// on no preference.
    pub fn prepare(self, scratch: &mut [u32]) -> Result<Model<'a>, BuildError> {
        let (nodes, edges) = (self.node_count(), self.edge_count());
        let Product { words, watch } = self;
        let short = BuildError::Buffer(ShortMemory {
            needed: Self::buffer_bytes(nodes, edges),
            given: words.len() * 4,
        });
        let (front, tables) = words
            .split_at_mut_checked(layout::product_words(nodes, edges))
            .ok_or(short)?;
        let (graph, _) = Graph::locate(front).map_err(|_| short)?;
        ShortMemory::check(contract::scratch_words(&graph), scratch.len())
            .map_err(BuildError::Scratch)?;
        let len = front.len()
            + contract::derive(&graph, Sink::Write(tables), scratch, watch).map_err(|_| short)?;
        let words = words.get_mut(..len).ok_or(short)?;
        let has_further_starts = read(words, layout::OUTCOMES) & TWO_PLAYERS != 0;
        let version = if has_further_starts { 2 } else { 1 };
        Format { version, ..FORMAT }.finish(words, watch);
        let (graph, tables) = Graph::locate(words).map_err(|_| short)?;
        Ok(Model::assemble(words, graph, tables, watch))
    }
}

/// Completes the sorted records, and counts the edges.
fn describe_nodes(
    game: &Game<'_>,
    automaton: &Automaton<'_>,
    records: &mut [Record],
    watch: Watch<'_>,
) -> Result<usize, BuildError> {
    let mut edges: usize = 0;
    for (node, record) in records.iter_mut().enumerate() {
        watch.tick(node);
        let state = read(record, layout::STATE);
        let automaton_state = read(record, layout::AUTOMATON_STATE);
        let outcome = u32::from(automaton.outcomes.at(automaton_state as usize));
        let owner = u32::from(game.owners.at(state as usize));
        write(record, layout::OUTCOME_AND_OWNER, outcome << 1 | owner);
        write(record, layout::FIRST_EDGE, edges as u32);
        edges = edges.saturating_add(game.moves_from(state).len());
        if edges > layout::MAX_EDGES {
            return Err(BuildError::TooLarge);
        }
    }
    Ok(edges)
}
