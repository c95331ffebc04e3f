//! The one-pass solver, on components.
//!
//! The other player ends the game wherever the outcome is not good. So a play that visits its nodes
//! for ever is won by the player who is asked, and the only other endless plays stay inside one of
//! that player's components. The losing region is therefore the least set closed under two rules:
//!
//! - an own component loses if it has no good outcome and all its exits lose;
//! - the other player's component loses if it has an outcome that is not good, or an exit that loses.

use crate::memory::{Carver, Cells, NONE, Queue, ShortMemory};
use crate::{Model, OutcomeSet, Player, Region, bits};

/// The words that [`losing_region`] needs.
pub fn losing_region_words(model: &Model<'_>) -> usize {
    model.component_count() + bits::words_for(model.component_count())
}

/// The components from which `player` cannot force the game to end in a `good` outcome. It takes time
/// linear in the components and the edges between them.
pub fn losing_region<'m>(
    model: &Model<'_>,
    player: Player,
    good: OutcomeSet<'_>,
    memory: &'m mut [u32],
) -> Result<Region<'m>, ShortMemory> {
    let mut memory = Carver::new(memory, losing_region_words(model))?;
    let region = memory.take(bits::words_for(model.component_count()));
    solve(model, player, good.words(), region, memory.rest());
    Ok(Region::from_words(region))
}

/// Writes the losing region. `needs` has a word for each component.
pub(crate) fn solve(
    model: &Model<'_>,
    player: Player,
    good: &[u32],
    region: &mut [u32],
    needs: &mut [u32],
) {
    // `needs` counts the exits that must still lose before a component does. Once it has lost, the
    // same cell links it into the stack of components whose entries are yet to be told.
    let mut top = NONE;
    model.watch.fill(region, 0);
    for component in 0..model.component_count() {
        model.watch.tick(component);
        let mut outcomes = model.outcomes_in(component);
        let need = if model.component_owner(component) != player {
            u32::from(outcomes.all(|outcome| bits::has(good, outcome)))
        } else if outcomes.any(|outcome| bits::has(good, outcome)) {
            u32::MAX
        } else {
            model.exits(component).len() as u32
        };
        if need == 0 {
            bits::insert(region, component);
            needs.put(component, core::mem::replace(&mut top, component as u32));
        } else {
            needs.put(component, need);
        }
    }
    let mut told = 0;
    while top != NONE {
        model.watch.tick(told);
        told += 1;
        let lost = top as usize;
        top = needs.at(lost);
        for entry in model.entries(lost) {
            if bits::has(region, entry) {
                continue;
            }
            match needs.at(entry) {
                1 => {
                    bits::insert(region, entry);
                    needs.put(entry, core::mem::replace(&mut top, entry as u32));
                }
                need => needs.put(entry, need - 1),
            }
        }
    }
}

/// Whether a play can get from the start to `outcome` within `allowed`, which is used up. `queue`
/// has a word for each component.
pub(crate) fn has_path(
    model: &Model<'_>,
    outcome: usize,
    allowed: &mut [u32],
    queue: &mut [u32],
) -> bool {
    let mut queue = Queue::new(queue);
    let mut enter = |queue: &mut Queue<'_>, component: usize| {
        if bits::has(allowed, component) {
            bits::remove(allowed, component);
            queue.push(component as u32);
        }
    };
    enter(&mut queue, model.component(model.start()).index());
    while let Some(component) = queue.pop() {
        model.watch.tick(queue.served());
        if model
            .outcomes_in(component as usize)
            .any(|found| found == outcome)
        {
            return true;
        }
        model
            .exits(component as usize)
            .for_each(|exit| enter(&mut queue, exit));
    }
    false
}
