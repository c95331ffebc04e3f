//! From regions to a plan. This is the only part of a negotiation that works on single nodes.

use crate::envelope::Word;
use crate::memory::{Carver, Cells, NONE, Queue, total};
use crate::plan::Writer;
use crate::set::{self, Set, SetMut};
use crate::solver::{Loses, reverse::Reverse, rule};
use crate::{Component, Model, Node, Outcome, Player};

pub(super) fn scratch_words(model: &Model<'_>) -> usize {
    let nodes = model.node_count();
    total(&[
        Reverse::words(nodes, model.edge_count()),
        nodes.saturating_mul(2),
        set::words_for(nodes),
        model.component_count(),
    ])
}

/// Writes a plan with a shortest path to `outcome` through `allowed` components. There must be such
/// a path, and each player must lose in those components when its `good` outcomes are these.
pub(super) fn write_plan(
    model: &Model<'_>,
    outcome: Outcome,
    allowed: Set<'_, Component>,
    good: [Set<'_, Outcome>; 2],
    words: &mut [Word],
    scratch: &mut [u32],
) {
    let nodes = model.node_count();
    let mut scratch = Carver::checked_before(scratch);
    let mut planner = Planner {
        model,
        link: scratch.take(nodes),
        queue: scratch.take(nodes),
        marked: SetMut::carve(&mut scratch, nodes),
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
        for (count, node) in planner.marked.as_set().iter().enumerate() {
            model.watch.tick(count);
            if planner.link.at(node.index()) != NONE {
                writer.add_move(punisher, node, Node(planner.link.at(node.index())));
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
    marked: SetMut<'w, Node>,
    needs: &'w mut [u32],
}

impl Planner<'_> {
    /// Finds the nearest node with `outcome`, and how many nodes the path to it has.
    fn search_path(&mut self, outcome: Outcome, allowed: Set<'_, Component>) -> (Node, usize) {
        let (model, start) = (self.model, self.model.start());
        model.watch.fill(self.link, NONE);
        self.link.put(start.index(), start.0);
        let mut queue = Queue::new(self.queue);
        let mut end = start;
        while model.outcome(end) != outcome {
            for next in model.successors(end) {
                if self.link.at(next.index()) == NONE && allowed.contains(model.component(next)) {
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
    fn choose_moves(&mut self, deviator: Player, good: Set<'_, Outcome>, reverse: &Reverse<'_>) {
        let model = self.model;
        let (lost, mut queue) = (&mut self.marked, Queue::new(self.queue));
        lost.clear_watched(model.watch);
        model.watch.fill(self.link, NONE);
        let lose = |lost: &mut SetMut<'_, Node>, queue: &mut Queue<'_>, node: Node| {
            lost.insert(node);
            queue.push(node.0);
        };
        for component in model.components() {
            let members = || model.members(component);
            match rule(model, deviator, good, component) {
                Loses::Always => members()
                    .filter(|&node| !good.contains(model.outcome(node)))
                    .for_each(|node| lose(lost, &mut queue, node)),
                Loses::IfAnyExitDoes => {}
                Loses::Never => self.needs.put(component.index(), u32::MAX),
                Loses::IfAllExitsDo => {
                    let leaving = members()
                        .flat_map(|node| model.successors(node))
                        .filter(|&next| model.component(next) != component)
                        .count();
                    self.needs.put(component.index(), leaving as u32);
                    if leaving == 0 {
                        members().for_each(|node| lose(lost, &mut queue, node));
                    }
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
                if lost.contains(source) {
                    continue;
                }
                if model.owner(source) != deviator {
                    self.link.put(source.index(), target);
                    lose(lost, &mut queue, source);
                    continue;
                }
                let component = model.component(source);
                let need = self.needs.at(component.index()) - 1;
                self.needs.put(component.index(), need);
                if need == 0 {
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
        self.marked.clear_watched(model.watch);
        let mut queue = Queue::new(self.queue);
        let mut enter = |queue: &mut Queue<'_>, node: Node| {
            if !self.marked.contains(node) {
                self.marked.insert(node);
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
