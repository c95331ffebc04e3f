//! The punishments of a plan, node by node.

use crate::memory::{Carver, Cells, NONE, Queue, total};
use crate::plan::{PlanWriter, punishment};
use crate::set::{self, Set, SetMut};
use crate::solver::{Loses, reverse::Reverse, rule};
use crate::{Model, Node, Outcome, Player};

/// The scratch for [`write_punishments`], which is also enough to search for a route.
pub(super) fn scratch_words(model: &Model<'_>) -> usize {
    let nodes = model.node_count();
    total(&[
        Reverse::words(nodes, model.edge_count()),
        nodes.saturating_mul(2),
        set::words_for(nodes),
        model.component_count(),
    ])
}

/// Adds a punishment for each player whose `good` outcomes are given. With those, it must lose all along the path.
pub(super) fn write_punishments(
    model: &Model<'_>,
    good: [Option<Set<'_, Outcome>>; 2],
    writer: &mut PlanWriter<'_>,
    scratch: &mut [u32],
) {
    let (nodes, edges) = (model.node_count(), model.edge_count());
    let mut scratch = Carver::checked_before(scratch);
    let mut planner = Planner {
        model,
        link: scratch.take(nodes),
        queue: scratch.take(nodes),
        marked: SetMut::carve(&mut scratch, nodes),
        needs: scratch.take(model.component_count()),
    };
    let successors = |node: usize| model.successors(Node(node as u32)).map(Node::index);
    let reverse = Reverse::build(nodes, edges, successors, &mut scratch, model.watch);
    for punisher in Player::BOTH {
        let deviator = punisher.other();
        let Some(good) = deviator.of(good) else {
            continue;
        };
        planner.choose_moves(deviator, good, &reverse);
        let (link, marked, queue) = (&mut *planner.link, &mut planner.marked, &mut *planner.queue);
        punishment::needed(model, deviator, writer.path(), link, marked, queue)
            .for_each(|(at, to)| writer.add_move(punisher, at, to));
    }
}

struct Planner<'w> {
    model: &'w Model<'w>,
    /// For each node, the punisher's move.
    link: &'w mut [u32],
    queue: &'w mut [u32],
    marked: SetMut<'w, Node>,
    needs: &'w mut [u32],
}

impl Planner<'_> {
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
                    .filter(|&node| !model.pays(model.outcome(node), good))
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
            for (index, source) in reverse.sources(target as usize).enumerate() {
                model.watch.tick(index);
                let source = Node(source as u32);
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
}
