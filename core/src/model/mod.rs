//! The public description of a job: the product game and its components, as read-only bytes.

mod contract;
mod explore;
mod layout;
mod mission;
mod open;
mod product;
mod source;
mod tables;
mod tarjan;

pub use mission::MissionError;
pub(crate) use mission::Written;
pub use open::OpenError;
pub use product::Product;
pub use source::{Automaton, BuildError, Game, Input, outcome_key};

use crate::envelope::{self, Word, read, read_wide};
use crate::memory::{Cells, bisect};
use crate::watchdog::Watch;
use crate::{Component, Node, Outcome, Player, State};
use core::fmt;
use layout::{
    FIRST_ENTRY, FIRST_EXIT, FIRST_MEMBER, FIRST_OUTCOME, Graph, RECORD, Record, field_of,
};

/// The product game, read in place from checked bytes. It holds nothing private.
///
/// Get one from [`Model::open`] or [`Product::prepare`], and one for another start from
/// [`Model::mission`]. Asking about a node that the model does not have gives a meaningless answer, and
/// never a panic.
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::{Model, Player};
///
/// let stored = model.bytes();
/// let opened = Model::open(stored, &mut scratch, None)?;
/// assert_eq!((opened.owner(opened.start()), opened.outcome(opened.start())), (Player::First, depot));
/// assert!(Model::open(&stored[..stored.len() - 4], &mut scratch, None).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Model<'a> {
    words: &'a [Word],
    graph: Graph<'a>,
    component_of: &'a [Word],
    members: &'a [Word],
    components: &'a [Record],
    pool: &'a [Word],
    first_players: u32,
    start: Node,
    /// The states that this mission keeps out of, in rising order.
    closed: &'a [u32],
    /// The set of the outcomes that count as done in this mission. It has no words if all do.
    named: &'a [u32],
    pub(crate) watch: Watch<'a>,
}

impl<'a> Model<'a> {
    /// Views a graph and the tables that are known to be derived from it.
    #[inline(never)]
    fn assemble(
        words: &'a [Word],
        graph: Graph<'a>,
        tables: &'a [Word],
        watch: Watch<'a>,
    ) -> Model<'a> {
        let split = |words: &'a [Word], len: usize| words.split_at_checked(len).unwrap_or_default();
        let (front, rest) = split(tables, layout::COUNTS + 2 * graph.nodes());
        let (component_of, members) = split(split(front, layout::COUNTS).1, graph.nodes());
        let records = read(front, layout::COMPONENTS) as usize + 1;
        let (components, pool) = split(rest, records * RECORD);
        Model {
            words,
            graph,
            component_of,
            members,
            components: components.as_chunks().0,
            pool,
            first_players: read(front, layout::FIRST_PLAYERS),
            start: Node(read(words, layout::START)),
            closed: &[],
            named: &[],
            watch,
        }
    }

    /// The bytes to store or send; [`Model::open`] reads them back.
    pub fn bytes(&self) -> &'a [u8] {
        self.words.as_flattened()
    }

    /// A digest of the bytes, the same on every machine. It tells models apart, but is no signature.
    pub fn fingerprint(&self) -> u64 {
        envelope::checksum(self.words)
    }

    /// The number that stands for what the outcomes mean; see [`Automaton::new`].
    pub fn outcome_key(&self) -> u64 {
        read_wide(self.words, layout::OUTCOME_KEY)
    }

    /// How many nodes a play can reach. They are numbered from 0.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.graph.nodes()
    }

    /// How many moves there are between nodes.
    pub fn edge_count(&self) -> usize {
        self.graph.edges.len()
    }

    /// How many components there are, and so how many bits a [`Region`](crate::Region) has.
    #[inline]
    pub fn component_count(&self) -> usize {
        self.components.len().saturating_sub(1)
    }

    /// How many outcomes there are, also counting those that no play reaches.
    #[inline]
    pub fn outcome_count(&self) -> usize {
        self.graph.outcomes
    }

    /// Where every play starts (v₀).
    pub fn start(&self) -> Node {
        self.start
    }

    /// The node's state of the game.
    pub fn state(&self, node: Node) -> State {
        State(self.graph.field(node.index(), layout::STATE))
    }

    /// The node's state of the automaton.
    pub fn automaton_state(&self, node: Node) -> u32 {
        self.graph.field(node.index(), layout::AUTOMATON_STATE)
    }

    /// The outcome of a play that ends at the node.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn outcome(&self, node: Node) -> Outcome {
        Outcome((self.graph.field(node.index(), layout::OUTCOME_AND_OWNER) >> 1) as u16)
    }

    /// Who moves on from the node, or ends the game there.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn owner(&self, node: Node) -> Player {
        if self.graph.field(node.index(), layout::OUTCOME_AND_OWNER) & 1 == 0 {
            Player::First
        } else {
            Player::Second
        }
    }

    /// The nodes that the owner can move to.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn successors(&self, node: Node) -> impl ExactSizeIterator<Item = Node> + use<'a> {
        self.list(self.graph.successors(node.index())).map(Node)
    }

    /// The component that the node belongs to.
    #[inline]
    pub fn component(&self, node: Node) -> Component {
        Component(read(self.component_of, node.index()))
    }

    /// The node with this state and automaton state, if a play can reach it.
    pub fn find(&self, state: State, automaton_state: u32) -> Option<Node> {
        let key = |node: usize| explore::key_at(self.graph.records, node, 0);
        let wanted = [state.0, automaton_state];
        let node = bisect(0..self.node_count(), |node| key(node) < wanted);
        (node < self.node_count() && key(node) == wanted).then_some(Node(node as u32))
    }

    /// The nodes with this state. They are neighbours, as nodes are sorted by state.
    pub(crate) fn nodes_at(&self, state: State) -> impl Iterator<Item = Node> {
        let first = bisect(0..self.node_count(), |node| {
            self.state(Node(node as u32)) < state
        });
        (first as u32..self.node_count() as u32)
            .map(Node)
            .take_while(move |&node| self.state(node) == state)
    }

    /// Where a move from `node` to `state` leads, if there is such a move.
    pub fn follow(&self, node: Node, state: State) -> Option<Node> {
        self.successors(node)
            .find(|&next| self.state(next) == state)
    }

    /// All components, in rising order. Walking them feeds the watchdog.
    #[inline]
    pub(crate) fn components(&self) -> impl Iterator<Item = Component> + use<'a> {
        let watch = self.watch;
        (0..self.component_count()).map(move |index| {
            watch.tick(index);
            Component(index as u32)
        })
    }

    #[inline]
    pub(crate) fn component_owner(&self, component: Component) -> Player {
        if component.index() < self.first_players as usize {
            Player::First
        } else {
            Player::Second
        }
    }

    pub(crate) fn members(&self, component: Component) -> impl Iterator<Item = Node> + use<'a> {
        let first = |index: usize| field_of(self.components, index, FIRST_MEMBER) as usize;
        let span = first(component.index())..first(component.index() + 1);
        self.list(self.members.part(span)).map(Node)
    }

    /// The outcomes at a component's nodes, each once.
    #[inline]
    pub(crate) fn outcomes_in(
        &self,
        component: Component,
    ) -> impl ExactSizeIterator<Item = Outcome> + use<'a> {
        self.list(self.pool_span(component, FIRST_OUTCOME, FIRST_EXIT))
            .map(|outcome| Outcome(outcome as u16))
    }

    /// The other components that a component has an edge to, each once. Those with the same owner
    /// have lower numbers.
    #[inline]
    pub(crate) fn exits(
        &self,
        component: Component,
    ) -> impl ExactSizeIterator<Item = Component> + use<'a> {
        self.list(self.pool_span(component, FIRST_EXIT, RECORD + FIRST_OUTCOME))
            .map(Component)
    }

    /// The other components that have an edge to a component, each once.
    #[inline]
    pub(crate) fn entries(
        &self,
        component: Component,
    ) -> impl ExactSizeIterator<Item = Component> + use<'a> {
        self.list(self.pool_span(component, FIRST_ENTRY, RECORD + FIRST_ENTRY))
            .map(Component)
    }

    /// What one look at every component and list costs, in steps.
    pub(crate) fn pass_steps(&self) -> usize {
        self.component_count() + self.pool.len()
    }

    /// The pool from one field of a component's record up to another, which may be in the next record.
    #[cfg_attr(target_os = "none", inline(never))]
    fn pool_span(&self, component: Component, from: usize, to: usize) -> &'a [Word] {
        let fields = self.components.as_flattened();
        let at = |field: usize| read(fields, component.index() * RECORD + field) as usize;
        self.pool.part(at(from)..at(to))
    }

    #[inline]
    fn list(&self, words: &'a [Word]) -> List<'a> {
        List {
            words: words.iter(),
            watch: self.watch,
        }
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("fingerprint", &self.fingerprint())
            .field("nodes", &self.node_count())
            .finish_non_exhaustive()
    }
}

/// A list in the model. Walking a long one feeds the watchdog.
struct List<'a> {
    words: core::slice::Iter<'a, Word>,
    watch: Watch<'a>,
}

impl Iterator for List<'_> {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let word = self.words.next()?;
        self.watch.tick(self.words.len());
        Some(u32::from_le_bytes(*word))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.words.size_hint()
    }
}

impl ExactSizeIterator for List<'_> {}
