//! One model, many missions: another start, states that are closed for now, and the outcomes that count.

use super::layout::{self, FIRST_EDGE, Graph, RECORD, Record};
use super::tables::Sink;
use super::{Model, contract};
use crate::envelope::{as_words, as_words_mut, read, write};
use crate::memory::{Carver, Cells, ShortMemory, total};
use crate::set::{self, Set, SetMut};
use crate::{Node, Outcome, OutcomeSet, State};

/// Why there is no such mission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MissionError {
    /// The start is not a node of the model.
    #[error("the mission's start is not a node of the model")]
    Start,
    /// The memory is too short.
    #[error("for the mission, {0}")]
    Memory(ShortMemory),
    /// The named outcome with this index is not an outcome of the model.
    #[error("the model lacks the mission's named outcome {0}")]
    Outcome(usize),
}

/// A mission without its memory: the start, and the lengths of what was written there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Written {
    start: Node,
    /// The words of the named outcomes, which come first.
    named: u32,
    /// The lengths of the copy's edges, tables and closed states. If no state is closed there is no copy,
    /// and all three are 0.
    edges: u32,
    tables: u32,
    closed: u32,
}

impl Written {
    /// With nothing closed or named.
    pub fn at(start: Node) -> Written {
        Written {
            start,
            ..Written::default()
        }
    }
}

impl<'a> Model<'a> {
    /// The words that a [`mission`](Self::mission) with so many closed states needs: none without any,
    /// and else room for a copy of the model.
    pub fn mission_words(&self, closed: usize) -> usize {
        if closed == 0 {
            return 0;
        }
        total(&[total(&self.copy_words()), self.closed.len(), closed])
    }

    /// The same game from another start, and without the moves into `closed` states. A play may still
    /// start at a closed state, and leave it.
    ///
    /// The mission has the model's nodes, bytes and fingerprint. Give it to the mediator, the solvers and
    /// [`Plan::open`](crate::Plan::open), which refuses a plan for any other mission. Responders stay on
    /// the whole model, and so their ledgers hold from one mission to the next.
    ///
    /// ```
    /// use nashveil_core::model::{Automaton, Game, Product};
    /// use nashveil_core::{Node, State};
    ///
    /// // Three places in a row, of which the last is closed today.
    /// let game = Game::new(State(0), &[0, 0, 0], &[0, 0, 0], &[0, 1, 2, 2], &[1, 2]);
    /// let automaton = Automaton::new(0, 1, &[0], &[0], 1, 0);
    /// let (mut buffer, mut scratch) = ([0; Product::buffer_bytes(3, 2)], [0; 32]);
    /// let model = Product::build(&game, &automaton, &mut buffer, &mut scratch, None)?.prepare(&mut scratch)?;
    ///
    /// let mut memory = [0; 64];
    /// let mission = model.mission(Node(1), &[State(2)], &mut memory)?;
    /// assert_eq!(mission.successors(mission.start()).len(), 0);
    /// assert_eq!(mission.fingerprint(), model.fingerprint());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn mission(
        &self,
        start: Node,
        closed: &[State],
        memory: &'a mut [u32],
    ) -> Result<Model<'a>, MissionError> {
        self.mission_to(start, closed, &[], memory)
    }

    /// The further words that a mission needs if it [names outcomes](Self::mission_to): a bit for each.
    pub fn named_words(&self) -> usize {
        set::words_for(self.outcome_count())
    }

    /// As [`mission`](Self::mission), for a job in which only the `named` outcomes count as done. If none
    /// are named, the mission keeps those of `self`.
    ///
    /// Both players then rank every other outcome below the named ones, all alike, and no plan ends in
    /// one. The solvers and the checks of a plan see to that, so give them the ranking as it is. The
    /// places of other outcomes stay open, and a route may pass them.
    ///
    /// ```
    #[doc = include_str!("../parcel.txt")]
    /// let mut memory = [0; 1];
    /// let mission = model.mission_to(model.start(), &[], &[town], &mut memory)?;
    /// assert_eq!([depot, ridge, town].map(|it| mission.counts(it)), [false, false, true]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn mission_to(
        &self,
        start: Node,
        closed: &[State],
        named: &[Outcome],
        memory: &'a mut [u32],
    ) -> Result<Model<'a>, MissionError> {
        let written = self.write_mission(start, &mut closed.iter().copied(), named, memory)?;
        Ok(self.mission_written(written, memory))
    }

    /// The first half of [`mission_to`](Self::mission_to), for an owner of `memory` that cannot keep a view of it.
    pub(crate) fn write_mission(
        &self,
        start: Node,
        closed: &mut dyn ExactSizeIterator<Item = State>,
        named: &[Outcome],
        memory: &mut [u32],
    ) -> Result<Written, MissionError> {
        if start.index() >= self.node_count() {
            return Err(MissionError::Start);
        }
        if let Some(index) = (named.iter()).position(|it| it.index() >= self.outcome_count()) {
            return Err(MissionError::Outcome(index));
        }
        let named_words = match named {
            [] => 0,
            _ => self.named_words(),
        };
        let needed = total(&[named_words, self.mission_words(closed.len())]);
        let mut memory = Carver::new(memory, needed).map_err(MissionError::Memory)?;
        if !named.is_empty() {
            let mut set = SetMut::carve(&mut memory, self.outcome_count());
            set.clear();
            named.iter().for_each(|&outcome| set.insert(outcome));
        }
        let mut written = match closed.len() {
            0 => Written::at(start),
            _ => self.without(start, closed, memory)?,
        };
        written.named = named_words as u32;
        Ok(written)
    }

    /// The second half of [`mission_to`](Self::mission_to): views what was written, in constant time.
    pub(crate) fn mission_written(&self, written: Written, memory: &'a [u32]) -> Model<'a> {
        let (named, memory) = (memory.split_at_checked(written.named as usize)).unwrap_or_default();
        let mut mission = *self;
        if written.tables != 0 {
            let [records, edges, scratch, tables] = self.copy_words();
            let part = |first: usize, len: usize| memory.part(first..first + len);
            let graph = Graph {
                records: as_words(part(0, records)).as_chunks().0,
                edges: as_words(part(records, written.edges as usize)),
                outcomes: self.graph.outcomes,
            };
            let derived = as_words(part(records + edges + scratch, written.tables as usize));
            mission = Model::assemble(self.words, graph, derived, self.watch);
            mission.closed = part(records + edges + scratch + tables, written.closed as usize);
        }
        mission.start = written.start;
        mission.named = if named.is_empty() { self.named } else { named };
        mission
    }

    /// The same mission with these named outcomes, of which there is at least one.
    pub(crate) fn naming(self, named: Set<'a, Outcome>) -> Model<'a> {
        let named = named.words();
        Model { named, ..self }
    }

    /// The words of a copy's records and edges, of the scratch, and of its tables. The closed states follow.
    fn copy_words(&self) -> [usize; 4] {
        let (nodes, edges) = (self.node_count(), self.edge_count());
        [
            (nodes + 1) * RECORD,
            edges,
            contract::scratch_words(&self.graph),
            layout::derived_words(nodes, edges),
        ]
    }

    /// The closed states, in rising order. Those that no play reaches are left out.
    pub fn closed(&self) -> impl ExactSizeIterator<Item = State> + use<'a> {
        self.closed.iter().map(|&state| State(state))
    }

    /// The outcomes that this mission [names](Self::mission_to), if it names any.
    pub fn named(&self) -> Option<OutcomeSet<'a>> {
        (!self.named.is_empty()).then_some(OutcomeSet::from_words(self.named))
    }

    /// The words of [`named`](Self::named), or none.
    pub(crate) fn named_set(&self) -> &'a [u32] {
        self.named
    }

    /// Whether a plan may end in this outcome: it is named, or none is.
    #[inline]
    pub fn counts(&self, outcome: Outcome) -> bool {
        self.named().is_none_or(|named| named.contains(outcome))
    }

    /// Takes the outcomes that do not count out of a set.
    pub(crate) fn keep_named(&self, outcomes: &mut SetMut<'_, Outcome>) {
        if !self.named.is_empty() {
            outcomes.intersect(Set::view(self.named, self.outcome_count()));
        }
    }

    /// Whether ending in `outcome` pays in this mission, for a player who would rather have those in `better`.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn pays(&self, outcome: Outcome, better: Set<'_, Outcome>) -> bool {
        better.contains(outcome) && self.counts(outcome)
    }

    /// Whether this is the mission that the model's bytes describe: their start, and nothing closed or named.
    pub fn is_default_mission(&self) -> bool {
        self.keeps_regions() && self.start.0 == read(self.words, layout::START)
    }

    /// Whether its losing regions are those of the whole model, which another start does not change.
    pub(crate) fn keeps_regions(&self) -> bool {
        self.closed.is_empty() && self.named.is_empty()
    }

    /// Copies the graph without the moves into `closed` states, and finds its components anew.
    fn without(
        &self,
        start: Node,
        closed: &mut dyn Iterator<Item = State>,
        mut memory: Carver<'_>,
    ) -> Result<Written, MissionError> {
        let (nodes, watch) = (self.node_count(), self.watch);
        let [records, edges, scratch, tables] = self.copy_words().map(|len| memory.take(len));
        let records: &mut [Record] = as_words_mut(records).as_chunks_mut().0;
        let (edges, tables, list) = (as_words_mut(edges), as_words_mut(tables), memory.rest());

        let is_closed = &mut *scratch;
        watch.fill(is_closed, 0);
        for state in self.closed().chain(closed) {
            watch.feed();
            self.nodes_at(state)
                .for_each(|node| is_closed.put(node.index(), 1));
        }
        let (mut listed, mut kept, mut last_closed) = (0, 0, None);
        for (index, (copy, record)) in records.iter_mut().zip(self.graph.records).enumerate() {
            watch.tick(index);
            *copy = *record;
            write(copy, FIRST_EDGE, kept as u32);
            if index == nodes {
                break;
            }
            let (node, state) = (Node(index as u32), self.state(Node(index as u32)));
            if is_closed.at(index) != 0 && last_closed.replace(state) != Some(state) {
                list.put(listed, state.0);
                listed += 1;
            }
            let is_open = |next: &Node| is_closed.at(next.index()) == 0;
            for next in self.successors(node).filter(is_open) {
                write(edges, kept, next.0);
                kept += 1;
            }
        }

        let graph = Graph {
            records,
            edges: edges.part(..kept),
            outcomes: self.graph.outcomes,
        };
        let given = tables.len();
        let len =
            contract::derive(&graph, Sink::Write(tables), scratch, watch).map_err(|refused| {
                let needed = refused.0.saturating_add(1);
                MissionError::Memory(ShortMemory { needed, given })
            })?;
        Ok(Written {
            start,
            named: 0,
            edges: kept as u32,
            tables: len as u32,
            closed: listed as u32,
        })
    }
}
