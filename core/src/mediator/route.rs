//! The shortest path to an outcome.
//!
//! A node is queued again whenever a shorter way to it is found (Bellman, Ford and Moore). That needs no
//! heap, prefers few moves among paths of one length, and is a breadth-first search when all lengths are
//! equal. With lengths that differ it takes nodes × edges steps at worst, and far fewer on maps.

use crate::memory::{Carver, Cells, NONE};
use crate::set::{Set, SetMut};
use crate::{Atlas, Component, Model, Node, Outcome, Way};

/// In `before`: the inside of a zone lies between the two nodes.
const THROUGH: u32 = 1 << 31;

/// A shortest path from the start to `outcome` through `allowed` components, if there is one. `scratch`
/// has three words and a bit for each node.
pub(super) fn shortest<'m>(
    model: &Model<'_>,
    atlas: Atlas<'_>,
    outcome: Outcome,
    allowed: Set<'_, Component>,
    scratch: &'m mut [u32],
) -> impl ExactSizeIterator<Item = Node> + use<'m> {
    let (nodes, mut scratch) = (model.node_count(), Carver::checked_before(scratch));
    let cells = scratch.take(nodes);
    let mut search = Search {
        model,
        atlas,
        allowed,
        before: scratch.take(nodes),
        distance: scratch.take(nodes),
        listed: SetMut::carve(&mut scratch, nodes),
        cells: &mut *cells,
        head: 0,
        len: 0,
    };
    let len = search.nearest(outcome).map_or(0, |end| search.retrace(end));
    cells
        .get(..len)
        .unwrap_or_default()
        .iter()
        .rev()
        .map(|&node| Node(node))
}

struct Search<'w> {
    model: &'w Model<'w>,
    atlas: Atlas<'w>,
    allowed: Set<'w, Component>,
    /// For each node that was reached, the one before it.
    before: &'w mut [u32],
    distance: &'w mut [u32],
    /// A ring of nodes to visit, and afterwards the path, from its end.
    cells: &'w mut [u32],
    head: usize,
    len: usize,
    /// The nodes in `cells`.
    listed: SetMut<'w, Node>,
}

impl Search<'_> {
    fn nearest(&mut self, outcome: Outcome) -> Option<Node> {
        let (model, atlas) = (self.model, self.atlas);
        model.watch.fill(self.before, NONE);
        self.listed.clear_watched(model.watch);
        self.reach(model.start(), model.start().0, 0);
        let mut nearest: Option<Node> = None;
        while let Some(node) = self.pop() {
            let distance = self.distance.at(node.index());
            if nearest.is_some_and(|end| self.distance.at(end.index()) <= distance) {
                continue;
            }
            if model.outcome(node) == outcome {
                nearest = Some(node);
                continue;
            }
            for next in model.successors(node) {
                self.reach(
                    next,
                    node.0,
                    distance.saturating_add(atlas.length(model, node, next)),
                );
            }
            for way in atlas.ways_from(model.state(node)) {
                if let Some([_, next]) = self.through(node, way) {
                    self.reach(next, THROUGH | node.0, distance.saturating_add(way.length));
                }
            }
        }
        nearest
    }

    fn reach(&mut self, node: Node, before: u32, distance: u32) {
        let index = node.index();
        if !self.allowed.contains(self.model.component(node))
            || (self.before.at(index) != NONE && self.distance.at(index) <= distance)
        {
            return;
        }
        self.before.put(index, before);
        self.distance.put(index, distance);
        if !self.listed.contains(node) {
            self.push(node);
        }
    }

    /// The inside and the end of a way from `node`, if it passes through an inside that is allowed.
    fn through(&self, node: Node, way: &Way) -> Option<[Node; 2]> {
        let model = self.model;
        model.watch.feed();
        let inside = model.follow(node, way.via).filter(|&inside| {
            way.via != way.from && self.allowed.contains(model.component(inside))
        })?;
        Some([inside, model.follow(inside, way.to)?])
    }

    /// Leaves the path to `end` at the front of `cells`, backward, and gives its length.
    fn retrace(&mut self, end: Node) -> usize {
        self.head = 0;
        let mut node = end;
        loop {
            self.prepend(node);
            let before = self.before.at(node.index());
            if node == self.model.start() {
                return self.len;
            }
            let from = Node(before & !THROUGH);
            let inside = (self.atlas.ways_from(self.model.state(from)))
                .take_while(|_| before & THROUGH != 0)
                .filter_map(|way| Some((way.length, self.through(from, way)?)))
                .filter(|&(_, [_, to])| to == node)
                .min_by_key(|&(length, _)| length);
            if let Some((_, [inside, _])) = inside {
                self.prepend(inside);
            }
            node = from;
        }
    }

    /// A path that would enter one inside twice is cut short there, so that no node is on it twice.
    fn prepend(&mut self, node: Node) {
        self.model.watch.tick(self.len);
        while self.listed.contains(node) {
            self.len -= 1;
            self.listed.remove(Node(self.cells.at(self.len)));
        }
        self.push(node);
    }

    fn push(&mut self, node: Node) {
        self.listed.insert(node);
        self.cells.put(self.wrap(self.head + self.len), node.0);
        self.len += 1;
    }

    fn pop(&mut self) -> Option<Node> {
        self.len = self.len.checked_sub(1)?;
        self.model.watch.tick(self.head);
        let node = Node(self.cells.at(self.head));
        self.head = self.wrap(self.head + 1);
        self.listed.remove(node);
        Some(node)
    }

    fn wrap(&self, index: usize) -> usize {
        index.checked_sub(self.cells.len()).unwrap_or(index)
    }
}
