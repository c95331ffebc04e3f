//! Which moves of a punishment go into a plan.

use super::node;
use crate::envelope::Word;
use crate::memory::{Cells, NONE, Queue};
use crate::set::SetMut;
use crate::{Model, Node, Player};

/// The moves that a play can come to after `deviator` has left `path`, in rising order of their nodes.
///
/// `link` has the punisher's move for each node, or `NONE`. `marked` and `queue` are scratch.
pub(crate) fn needed<'l>(
    model: &'l Model<'l>,
    deviator: Player,
    path: &[Word],
    link: &'l mut [u32],
    marked: &mut SetMut<'_, Node>,
    queue: &mut [u32],
) -> impl Iterator<Item = (Node, Node)> + use<'l> {
    marked.clear_watched(model.watch);
    let mut queue = Queue::new(queue);
    let mut enter = |queue: &mut Queue<'_>, node: Node| {
        if !marked.contains(node) {
            marked.insert(node);
            queue.push(node.0);
        }
    };
    for (index, at) in path.iter().map(node).enumerate() {
        model.watch.tick(index);
        let agreed = path.get(index + 1).map(node);
        if model.owner(at) == deviator {
            (model.successors(at))
                .filter(|&next| Some(next) != agreed)
                .for_each(|next| enter(&mut queue, next));
        }
    }
    while let Some(at) = queue.pop().map(Node) {
        model.watch.tick(queue.served());
        if model.owner(at) == deviator {
            model
                .successors(at)
                .for_each(|next| enter(&mut queue, next));
        } else if link.at(at.index()) != NONE {
            enter(&mut queue, Node(link.at(at.index())));
        }
    }
    // The moves are then read from `link` alone, so that the caller may write them over the scratch.
    for (at, to) in link.iter_mut().enumerate() {
        model.watch.tick(at);
        if !marked.contains(Node(at as u32)) {
            *to = NONE;
        }
    }
    link.iter().enumerate().filter_map(|(at, &to)| {
        model.watch.tick(at);
        (to != NONE).then_some((Node(at as u32), Node(to)))
    })
}
