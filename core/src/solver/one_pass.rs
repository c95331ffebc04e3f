//! The one-pass solver, on components.
//!
//! The other player ends the game wherever the outcome is not good. So a play that visits its nodes
//! for ever is won by the player who is asked, and the only other endless plays stay inside one of
//! that player's components. The losing region is therefore the least set closed under two rules:
//!
//! - an own component loses if it has no good outcome and all its exits lose;
//! - the other player's component loses if it has an outcome that is not good, or an exit that loses.

use crate::memory::{Carver, Cells, NONE, Queue, ShortMemory};
use crate::set::{self, Set, SetMut};
use crate::{Component, Model, Outcome, OutcomeSet, Player, Region};

/// When a component loses, as far as its owner and its own outcomes say.
#[derive(Clone, Copy)]
pub(crate) enum Loses {
    Always,
    Never,
    IfAnyExitDoes,
    IfAllExitsDo,
}

/// The two rules, for `player` with these `good` outcomes.
#[inline(always)]
pub(crate) fn rule(
    model: &Model<'_>,
    player: Player,
    good: Set<'_, Outcome>,
    component: Component,
) -> Loses {
    let mut outcomes = model.outcomes_in(component);
    if model.component_owner(component) == player {
        if outcomes.any(|outcome| model.pays(outcome, good)) {
            Loses::Never
        } else {
            Loses::IfAllExitsDo
        }
    } else if outcomes.all(|outcome| model.pays(outcome, good)) {
        Loses::IfAnyExitDoes
    } else {
        Loses::Always
    }
}

/// The words that [`losing_region`] needs.
pub fn losing_region_words(model: &Model<'_>) -> usize {
    model.component_count() + set::words_for(model.component_count())
}

/// The components from which `player` cannot force the game to end in a `good` outcome. It takes time
/// linear in the components and the edges between them.
///
/// It fails if `memory` is too short, or if `good` has the [wrong size](OutcomeSet).
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::{Node, OutcomeSet, Player, solver};
///
/// // The drone wants the town. It cannot force that from anywhere but the town itself.
/// let good = [1 << town.index()];
/// let losing = solver::losing_region(&model, Player::First, OutcomeSet::from_words(&good), &mut scratch)?;
/// assert_eq!([0, 1, 2].map(|node| losing.contains(model.component(Node(node)))), [true, true, false]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn losing_region<'m>(
    model: &Model<'_>,
    player: Player,
    good: OutcomeSet<'_>,
    memory: &'m mut [u32],
) -> Result<Region<'m>, ShortMemory> {
    let mut memory = Carver::new(memory, losing_region_words(model))?;
    let good = good.for_lookup(model.outcome_count())?;
    let mut losing = SetMut::carve(&mut memory, model.component_count());
    write_losing(model, player, good, &mut losing, memory.rest());
    Ok(losing.into_set().into())
}

/// Writes the losing region. `needs` is scratch, with a word for each component.
pub(crate) fn write_losing(
    model: &Model<'_>,
    player: Player,
    good: Set<'_, Outcome>,
    losing: &mut SetMut<'_, Component>,
    needs: &mut [u32],
) {
    // `needs` counts the exits that must still lose before a component does. Once it has lost, the
    // same cell links it into the stack of components whose entries are yet to be told. A link has the
    // bit `LOST`, which no count or component of a model reaches.
    const LOST: u32 = 1 << 31;
    let mut top = NONE;
    for component in model.components() {
        let mut need = match rule(model, player, good, component) {
            Loses::Always => 0,
            Loses::Never => LOST - 1,
            Loses::IfAnyExitDoes => 1,
            Loses::IfAllExitsDo => model.exits(component).len() as u32,
        };
        if need == 0 {
            need = core::mem::replace(&mut top, LOST | component.0);
        }
        needs.put(component.index(), need);
    }
    let mut told = 0;
    while top != NONE {
        model.watch.tick(told);
        told += 1;
        let lost = Component(top - LOST);
        top = needs.at(lost.index());
        for entry in model.entries(lost) {
            match needs.at(entry.index()) {
                1 => needs.put(entry.index(), core::mem::replace(&mut top, LOST | entry.0)),
                LOST.. => {}
                need => needs.put(entry.index(), need - 1),
            }
        }
    }
    losing.assign_where(needs, |need| need >= LOST, model.watch);
}

/// Whether a play can get from the start to `outcome` within `allowed`, which is used up. `queue`
/// has a word for each component.
pub(crate) fn has_path(
    model: &Model<'_>,
    outcome: Outcome,
    allowed: &mut SetMut<'_, Component>,
    queue: &mut [u32],
) -> bool {
    let mut queue = Queue::new(queue);
    let mut enter = |queue: &mut Queue<'_>, component: Component| {
        if allowed.contains(component) {
            allowed.remove(component);
            queue.push(component.0);
        }
    };
    enter(&mut queue, model.component(model.start()));
    while let Some(component) = queue.pop().map(Component) {
        model.watch.tick(queue.served());
        if model.outcomes_in(component).any(|found| found == outcome) {
            return true;
        }
        model
            .exits(component)
            .for_each(|exit| enter(&mut queue, exit));
    }
    false
}
