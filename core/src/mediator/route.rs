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

/// A shortest path from the start to an outcome, through allowed components.
pub(super) struct Route<'w> {
    model: &'w Model<'w>,
    atlas: Atlas<'w>,
    allowed: Set<'w, Component>,
    /// For each node that was reached, the one before it.
    before: &'w mut [u32],
    /// Two words for each node. The search has its distance and a place in a ring of nodes to visit, and
    /// afterwards the path is written over both.
    cells: &'w mut [u32],
    /// The nodes in the ring, or on the path.
    listed: SetMut<'w, Node>,
    head: usize,
    queued: usize,
    end: Option<Node>,
}

impl<'w> Route<'w> {
    /// `scratch` has three words and a bit for each node.
    pub fn find(
        model: &'w Model<'w>,
        atlas: Atlas<'w>,
        outcome: Outcome,
        allowed: Set<'w, Component>,
        scratch: &'w mut [u32],
    ) -> Self {
        let (nodes, mut scratch) = (model.node_count(), Carver::checked_before(scratch));
        let mut route = Route {
            model,
            atlas,
            allowed,
            before: scratch.take(nodes),
            cells: scratch.take(2 * nodes),
            listed: SetMut::carve(&mut scratch, nodes),
            head: 0,
            queued: 0,
            end: None,
        };
        model.watch.fill(route.before, NONE);
        route.listed.clear_watched(model.watch);
        route.reach(model.start(), model.start().0, 0);
        while let Some(node) = route.pop() {
            if route.length().is_some_and(|it| it <= route.distance(node)) {
                continue;
            }
            if model.outcome(node) == outcome {
                route.end = Some(node);
            } else {
                route.expand(node);
            }
        }
        route
    }

    pub fn length(&self) -> Option<u32> {
        self.end.map(|end| self.distance(end))
    }

    /// The path's nodes. It may enter a zone twice, such as before and after a door. Without `repeats` it
    /// is cut short there, and so has no more nodes than the model.
    pub fn into_path(mut self, repeats: bool) -> impl ExactSizeIterator<Item = Node> + use<'w> {
        let (mut count, mut next) = (0, self.end);
        while let Some(node) = next {
            self.model.watch.tick(count);
            next = self.node_before(node);
            let inside = next.and_then(|from| self.inside_between(from, node));
            for node in [node].into_iter().chain(inside) {
                while !repeats && self.listed.contains(node) {
                    count -= 1;
                    self.listed.remove(Node(self.cells.at(count)));
                }
                self.listed.insert(node);
                self.cells.put(count, node.0);
                count += 1;
            }
        }
        let backward = self.cells.part(..count);
        backward.iter().rev().map(|&node| Node(node))
    }

    fn expand(&mut self, node: Node) {
        let (model, atlas, distance) = (self.model, self.atlas, self.distance(node));
        let before = self
            .node_before(node)
            .filter(|_| self.before.at(node.index()) & THROUGH == 0);
        for next in model.successors(node) {
            // Where two moves are listed as one way, that has their true length.
            let is_listed = |before| {
                model.state(before) != model.state(node)
                    && atlas.listed(model, [before, node, next]).is_some()
            };
            if !before.is_some_and(is_listed) {
                let length = atlas.length(model, node, next);
                self.reach(next, node.0, distance.saturating_add(length));
            }
        }
        for way in atlas.ways_from(model.state(node)) {
            if let Some([_, next]) = self.through(node, way) {
                self.reach(next, THROUGH | node.0, distance.saturating_add(way.length));
            }
        }
    }

    fn reach(&mut self, node: Node, before: u32, distance: u32) {
        if !self.allowed.contains(self.model.component(node))
            || (self.before.at(node.index()) != NONE && self.distance(node) <= distance)
        {
            return;
        }
        self.before.put(node.index(), before);
        self.cells.put(self.before.len() + node.index(), distance);
        if !self.listed.contains(node) {
            self.listed.insert(node);
            self.cells.put(self.wrap(self.head + self.queued), node.0);
            self.queued += 1;
        }
    }

    fn pop(&mut self) -> Option<Node> {
        self.queued = self.queued.checked_sub(1)?;
        self.model.watch.tick(self.head);
        let node = Node(self.cells.at(self.head));
        self.head = self.wrap(self.head + 1);
        self.listed.remove(node);
        Some(node)
    }

    fn wrap(&self, index: usize) -> usize {
        index.checked_sub(self.before.len()).unwrap_or(index)
    }

    fn distance(&self, node: Node) -> u32 {
        self.cells.at(self.before.len() + node.index())
    }

    fn node_before(&self, node: Node) -> Option<Node> {
        (node != self.model.start()).then(|| Node(self.before.at(node.index()) & !THROUGH))
    }

    /// The inside and the end of a way from `node`, if it passes through an inside that is allowed.
    fn through(&self, node: Node, way: &Way) -> Option<[Node; 2]> {
        let model = self.model;
        model.watch.feed();
        let is_open =
            |&inside: &Node| way.via != way.from && self.allowed.contains(model.component(inside));
        let inside = model.follow(node, way.via).filter(is_open)?;
        Some([inside, model.follow(inside, way.to)?])
    }

    /// The inside through which the search came from `from` to `to`, if it came through one.
    fn inside_between(&self, from: Node, to: Node) -> Option<Node> {
        (self.atlas.ways_from(self.model.state(from)))
            .take_while(|_| self.before.at(to.index()) & THROUGH != 0)
            .filter_map(|way| Some((way.length, self.through(from, way)?)))
            .filter(|&(_, [_, end])| end == to)
            .min_by_key(|&(length, _)| length)
            .map(|(_, [inside, _])| inside)
    }
}
