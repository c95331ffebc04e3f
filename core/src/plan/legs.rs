//! A plan's path, read as legs from stop to stop.

use super::Plan;
use crate::{Atlas, Node, Player, State};

/// What the holder does at the end of a leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Then {
    /// It drives the next leg too.
    GoOn,
    /// It hands over to the other vehicle.
    HandOver,
    /// It ends the game.
    End,
}

/// A stretch of the path that one vehicle drives as it likes, inside one zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leg {
    /// Who has the parcel.
    pub holder: Player,
    /// Where it begins.
    pub from: State,
    /// The inside of the zone that it passes through; none for a single move.
    pub via: Option<State>,
    /// Where it ends. That is `from` again for a holder that hands over or ends where it stands.
    pub to: State,
    /// What comes next.
    pub then: Then,
}

impl<'a> Plan<'a> {
    /// The path as legs. A leg ends at each state that the atlas does not have as the inside of a zone.
    pub fn legs<'t>(&self, atlas: Atlas<'t>) -> impl Iterator<Item = Leg> + use<'a, 't> {
        let (plan, model) = (*self, self.model);
        let mut index = 0;
        core::iter::from_fn(move || {
            let from = plan.path_node(index)?;
            let holder = model.owner(from);
            let is_own = |node: &Node| model.owner(*node) == holder;
            let (mut via, mut to) = (None, from);
            while let Some(next) = plan.path_node(index + 1).filter(is_own) {
                via = (to != from).then(|| model.state(to));
                (to, index) = (next, index + 1);
                if !atlas.is_inside(model.state(to)) {
                    break;
                }
            }
            let then = match plan.path_node(index + 1) {
                None => Then::End,
                Some(next) if is_own(&next) => Then::GoOn,
                Some(_) => Then::HandOver,
            };
            index += usize::from(then != Then::GoOn);
            let [from, to] = [from, to].map(|node| model.state(node));
            Some(Leg {
                holder,
                from,
                via,
                to,
                then,
            })
        })
    }
}
