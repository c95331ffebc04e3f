//! From regions to a plan. This is the only part of a negotiation that works on single nodes.

use crate::envelope::Word;
use crate::memory::{Carver, Cells, NONE, Queue, total};
use crate::plan::Writer;
use crate::solver::reverse::Reverse;
use crate::{Model, Node, Outcome, Player, bits};

pub(super) fn scratch_words(model: &Model<'_>) -> usize {
    let nodes = model.node_count();
    total(&[
        Reverse::words(nodes, model.edge_count()),
        nodes.saturating_mul(2),
        bits::words_for(nodes),
        model.component_count(),
    ])
}

/// Writes a plan with a shortest path to `outcome` through `allowed` components. There must be such
/// a path, and each player must lose in those components when its `good` outcomes are these.
pub(super) fn write_plan(
    model: &Model<'_>,
    outcome: Outcome,
    allowed: &[u32],
    good: [&[u32]; 2],
    words: &mut [Word],
    scratch: &mut [u32],
) {
    let nodes = model.node_count();
    let mut scratch = Carver::checked_before(scratch);
    let mut planner = Planner {
        model,
        link: scratch.take(nodes),
        queue: scratch.take(nodes),
        marked: scratch.take(bits::words_for(nodes)),
        needs: scratch.take(model.component_count()),
    };
    let (end, length) = planner.search_path(outcome, allowed);
    let mut writer = Writer::new(words, length);
    let mut node = end;
    for index in (0..length).rev() {
        model.watch.tick(index);
        writer.set_path_node(index, node);
        node = Node(planner.link.at(node.index()));
    }

    let successors = |node: usize| model.successors(Node(node as u32)).map(Node::index);
    let reverse = Reverse::build(
        nodes,
        model.edge_count(),
        successors,
        &mut scratch,
        model.watch,
    );
    for punisher in Player::BOTH {
        let deviator = punisher.other();
        planner.choose_moves(deviator, deviator.of(good), &reverse);
        planner
            .mark_reached_by_deviations(deviator, (0..length).map(|index| writer.path_node(index)));
        for (count, node) in bits::ones(planner.marked).enumerate() {
            model.watch.tick(count);
            if planner.link.at(node) != NONE {
                writer.add_move(punisher, Node(node as u32), Node(planner.link.at(node)));
            }
        }
    }
    writer.finish(model);
}

struct Planner<'w> {
    model: &'w Model<'w>,
    /// For each node, first the one before it on a shortest path, then the punisher's move.
    link: &'w mut [u32],
    queue: &'w mut [u32],
    marked: &'w mut [u32],
    needs: &'w mut [u32],
}

impl Planner<'_> {
    /// Finds the nearest node with `outcome`, and how many nodes the path to it has.
    fn search_path(&mut self, outcome: Outcome, allowed: &[u32]) -> (Node, usize) {
        let (model, start) = (self.model, self.model.start());
        model.watch.fill(self.link, NONE);
        self.link.put(start.index(), start.0);
        let mut queue = Queue::new(self.queue);
        let mut end = start;
        while model.outcome(end) != outcome {
            for next in model.successors(end) {
                if self.link.at(next.index()) == NONE
                    && bits::has(allowed, model.component(next).index())
                {
                    self.link.put(next.index(), end.0);
                    queue.push(next.0);
                }
            }
            let Some(next) = queue.pop() else { break };
            model.watch.tick(queue.served());
            end = Node(next);
        }
        let (mut node, mut length) = (end, 1);
        while node != start {
            model.watch.tick(length);
            node = Node(self.link.at(node.index()));
            length += 1;
        }
        (end, length)
    }

    /// The one-pass solver again, with the punisher's components taken apart into nodes. Each move
    /// leads to a node that lost earlier, so no play comes back to a punisher's node: that makes the
    /// punishment proper. Where the outcome is not good, the punisher ends the game (the paper's M).
    fn choose_moves(&mut self, deviator: Player, good: &[u32], reverse: &Reverse<'_>) {
        let model = self.model;
        let (lost, mut queue) = (&mut *self.marked, Queue::new(self.queue));
        model.watch.fill(lost, 0);
        model.watch.fill(self.link, NONE);
        let lose = |lost: &mut [u32], queue: &mut Queue<'_>, node: Node| {
            bits::insert(lost, node.index());
            queue.push(node.0);
        };
        for component in 0..model.component_count() {
            model.watch.tick(component);
            let members = || model.members(component);
            if model.component_owner(component) != deviator {
                members()
                    .filter(|&node| !bits::has(good, model.outcome(node).index()))
                    .for_each(|node| lose(lost, &mut queue, node));
            } else if model
                .outcomes_in(component)
                .any(|outcome| bits::has(good, outcome))
            {
                self.needs.put(component, u32::MAX);
            } else {
                let leaving = members()
                    .flat_map(|node| model.successors(node))
                    .filter(|&next| model.component(next).index() != component)
                    .count();
                self.needs.put(component, leaving as u32);
                if leaving == 0 {
                    members().for_each(|node| lose(lost, &mut queue, node));
                }
            }
        }
        while let Some(target) = queue.pop() {
            model.watch.tick(queue.served());
            for (index, source) in reverse
                .sources(target as usize)
                .iter()
                .map(|&source| Node(source))
                .enumerate()
            {
                model.watch.tick(index);
                if bits::has(lost, source.index()) {
                    continue;
                }
                if model.owner(source) != deviator {
                    self.link.put(source.index(), target);
                    lose(lost, &mut queue, source);
                    continue;
                }
                let component = model.component(source).index();
                self.needs.put(component, self.needs.at(component) - 1);
                if self.needs.at(component) == 0 {
                    model
                        .members(component)
                        .for_each(|node| lose(lost, &mut queue, node));
                }
            }
        }
    }

    /// Marks the nodes that a play can visit after a deviation. Only their moves go into the plan.
    fn mark_reached_by_deviations(&mut self, deviator: Player, path: impl Iterator<Item = Node>) {
        let model = self.model;
        model.watch.fill(self.marked, 0);
        let mut queue = Queue::new(self.queue);
        let mut enter = |queue: &mut Queue<'_>, node: Node| {
            if !bits::has(self.marked, node.index()) {
                bits::insert(self.marked, node.index());
                queue.push(node.0);
            }
        };
        let mut path = path.enumerate().peekable();
        while let Some((index, node)) = path.next() {
            model.watch.tick(index);
            let agreed = path.peek().map(|&(_, next)| next);
            if model.owner(node) == deviator {
                model
                    .successors(node)
                    .filter(|&next| Some(next) != agreed)
                    .for_each(|next| enter(&mut queue, next));
            }
        }
        while let Some(node) = queue.pop().map(Node) {
            model.watch.tick(queue.served());
            if model.owner(node) == deviator {
                model
                    .successors(node)
                    .for_each(|next| enter(&mut queue, next));
            } else if self.link.at(node.index()) != NONE {
                enter(&mut queue, Node(self.link.at(node.index())));
            }
        }
    }
}
