//! All equilibrium outcomes, when both preferences are in the open.
//!
//! Each bit of a 64-bit word is a *lane* that carries one outcome's query through the same pass.

use crate::memory::{Carver, Cells, ShortMemory, total};
use crate::set::{self, SetMut};
use crate::{Component, Model, Outcome, OutcomeSet, Player, Preorder};
use core::ops::Range;

/// Why [`equilibria`] could not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The memory is too short.
    #[error(transparent)]
    Memory(ShortMemory),
    /// This player's preference ranks another number of outcomes than the model has.
    #[error("player {}'s preference is for other outcomes", .0.index() + 1)]
    Outcomes(Player),
}

/// The 64-bit words that [`equilibria`] needs.
pub fn equilibria_words(model: &Model<'_>) -> usize {
    let (outcomes, components) = (model.outcome_count(), model.component_count());
    total(&[
        2 * outcomes.div_ceil(64),
        outcomes,
        components.saturating_mul(3),
        Worklist::words(components).div_ceil(2),
    ])
}

/// Every outcome in which some Nash equilibrium ends.
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::{Preorder, Statement, solver};
///
/// let ([mut a, mut b], mut memory) = ([[0; 3]; 2], [0; 32]);
/// let drone = Preorder::new(3, &[Statement::better(town, depot), Statement::better(depot, ridge)], &mut a)?;
/// let truck = Preorder::new(3, &[Statement::better(ridge, town)], &mut b)?;
///
/// // The truck would stop at the ridge, so the drone keeps the parcel.
/// assert!(solver::equilibria(&model, [&drone, &truck], &mut memory)?.iter().eq([depot]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn equilibria<'m>(
    model: &Model<'_>,
    preferences: [&Preorder<'_>; 2],
    memory: &'m mut [u64],
) -> Result<OutcomeSet<'m>, SolveError> {
    let (outcomes, components) = (model.outcome_count(), model.component_count());
    let is_unfit = |player: &Player| player.of(preferences).outcome_count() != outcomes;
    if let Some(player) = Player::BOTH.into_iter().find(is_unfit) {
        return Err(SolveError::Outcomes(player));
    }
    let mut memory = Carver::new(memory, equilibria_words(model)).map_err(SolveError::Memory)?;
    let [found, good] = [(); 2].map(|()| memory.take(outcomes.div_ceil(64)));
    let not_good = memory.take(outcomes);
    let [first, second, spare] = [(); 3].map(|()| memory.take(components));
    let mut lanes = Lanes {
        model,
        not_good,
        spare,
        good: SetMut::carve(&mut Carver::checked_before(halves(good)), outcomes),
        cells: halves(memory.rest()),
    };
    for (batch, found) in found.iter_mut().enumerate() {
        let asked = 64 * batch..outcomes.min(64 * batch + 64);
        for (player, losing) in [(Player::First, &mut *first), (Player::Second, &mut *second)] {
            lanes.write_losing(player, player.of(preferences), asked.clone(), losing);
        }
        *found = lanes.reachable(first, second, asked);
    }
    let mut found = SetMut::carve(&mut Carver::checked_before(halves(found)), outcomes);
    model.keep_named(&mut found);
    Ok(found.into_set().into())
}

/// Whether no outcome `among` these is at least as good as `outcome` for both, and better for one.
///
/// It is false if the outcome, the set and the two preferences are not all for the same outcomes.
pub fn is_pareto(outcome: Outcome, among: OutcomeSet<'_>, preferences: [&Preorder<'_>; 2]) -> bool {
    let [first, second] = preferences;
    let outcomes = first.outcome_count();
    let fits = outcome.index() < outcomes
        && second.outcome_count() == outcomes
        && among.for_lookup(outcomes).is_ok();
    fits && !among.iter().any(|rival| {
        first.is_at_least(rival, outcome)
            && second.is_at_least(rival, outcome)
            && (first.is_better(rival, outcome) || second.is_better(rival, outcome))
    })
}

fn halves(words: &mut [u64]) -> &mut [u32] {
    bytemuck::try_cast_slice_mut(words).unwrap_or_default()
}

struct Lanes<'w> {
    model: &'w Model<'w>,
    /// For each outcome, the lanes in which it is not good.
    not_good: &'w mut [u64],
    /// A word for each component.
    spare: &'w mut [u64],
    good: SetMut<'w, Outcome>,
    cells: &'w mut [u32],
}

impl Lanes<'_> {
    /// Writes, for each component, the lanes in which `player` loses there.
    fn write_losing(
        &mut self,
        player: Player,
        preference: &Preorder<'_>,
        asked: Range<usize>,
        losing: &mut [u64],
    ) {
        let model = self.model;
        self.not_good.fill(u64::MAX >> (64 - asked.len()));
        for (lane, outcome) in asked.clone().enumerate() {
            model.watch.feed();
            preference.write_better_than(Outcome(outcome as u16), &mut self.good);
            for better in self.good.as_set().iter().filter(|&it| model.counts(it)) {
                let lanes = self.not_good.at(better.index());
                self.not_good.put(better.index(), lanes & !(1 << lane));
            }
        }
        if self.spread(player, losing) {
            return;
        }
        let mut cells = Carver::checked_before(self.cells);
        let mut region = SetMut::carve(&mut cells, losing.len());
        let needs = cells.rest();
        for (lane, outcome) in asked.enumerate() {
            preference.write_better_than(Outcome(outcome as u16), &mut self.good);
            super::write_losing(model, player, self.good.as_set(), &mut region, needs);
            for component in region.as_set().iter().map(Component::index) {
                losing.put(component, losing.at(component) | 1 << lane);
            }
        }
    }

    /// Applies the one-pass rules to all lanes at once. Lanes cannot share a count of exits, so an own
    /// component looks at its exits again when one changes. On a contrived graph that is quadratic: then
    /// this gives up, having cost no more than the 64 single passes that finish the job.
    fn spread(&mut self, player: Player, losing: &mut [u64]) -> bool {
        let model = self.model;
        let mut work = Worklist::new(self.cells, model);
        let mut allowance = model.pass_steps().saturating_mul(64);
        let hopeless = &mut *self.spare;
        for component in model.components() {
            let outcomes = model.outcomes_in(component);
            let lanes = outcomes.map(|outcome| self.not_good.at(outcome.index()));
            let (may_lose, loses) = match model.component_owner(component) == player {
                true => (lanes.fold(u64::MAX, |all, lanes| all & lanes), 0),
                false => (u64::MAX, lanes.fold(0, |any, lanes| any | lanes)),
            };
            hopeless.put(component.index(), may_lose);
            losing.put(component.index(), loses);
        }
        // The other player's components go first, as their outcomes alone settle most lanes.
        for owner in [player.other(), player] {
            for component in model.components() {
                if model.component_owner(component) == owner {
                    work.push(component);
                }
            }
        }
        while let Some(component) = work.pop() {
            let before = losing.at(component.index());
            let in_doubt = hopeless.at(component.index()) & !before;
            if in_doubt == 0 {
                continue;
            }
            let mut exits = model.exits(component);
            let listed = exits.len();
            let mut lanes = exits.by_ref().map(|exit| losing.at(exit.index()));
            let gained = if model.component_owner(component) == player {
                let narrow = |all: u64, lanes: u64| Some(all & lanes).filter(|&all| all != 0);
                lanes.try_fold(in_doubt, narrow).unwrap_or(0)
            } else {
                in_doubt & lanes.fold(0, |any, lanes| any | lanes)
            };
            let Some(left) = allowance.checked_sub(listed - exits.len()) else {
                return false;
            };
            allowance = left;
            if gained != 0 {
                losing.put(component.index(), before | gained);
                for entry in model.entries(component) {
                    if gained & hopeless.at(entry.index()) & !losing.at(entry.index()) != 0 {
                        work.push(entry);
                    }
                }
            }
        }
        true
    }

    /// The lanes whose outcome a play can reach from the start while both players lose.
    fn reachable(&mut self, first: &mut [u64], second: &[u64], asked: Range<usize>) -> u64 {
        let model = self.model;
        let (unvisited, arrived) = (first, &mut *self.spare);
        for (component, (lanes, second)) in unvisited.iter_mut().zip(second).enumerate() {
            model.watch.tick(component);
            *lanes &= second;
        }
        model.watch.fill(arrived, 0);
        let mut work = Worklist::new(self.cells, model);
        let start = model.component(model.start());
        arrived.put(start.index(), unvisited.at(start.index()));
        unvisited.put(start.index(), 0);
        work.push(start);
        let mut found = 0;
        while let Some(component) = work.pop() {
            let here = arrived.at(component.index());
            arrived.put(component.index(), 0);
            let outcomes = model.outcomes_in(component).map(Outcome::index);
            for outcome in outcomes.filter(|outcome| asked.contains(outcome)) {
                found |= here & 1 << (outcome - asked.start);
            }
            // A lane that has found its outcome need go no further.
            let onward = here & !found;
            if onward == 0 {
                continue;
            }
            for exit in model.exits(component) {
                let lanes = onward & unvisited.at(exit.index());
                if lanes != 0 {
                    unvisited.put(exit.index(), unvisited.at(exit.index()) & !lanes);
                    arrived.put(exit.index(), arrived.at(exit.index()) | lanes);
                    work.push(exit);
                }
            }
        }
        found
    }
}

/// A ring of components that wait for another look, each at most once.
struct Worklist<'m> {
    model: &'m Model<'m>,
    ring: &'m mut [u32],
    waiting: SetMut<'m, Component>,
    head: usize,
    len: usize,
}

impl<'m> Worklist<'m> {
    fn words(components: usize) -> usize {
        components + set::words_for(components)
    }

    fn new(cells: &'m mut [u32], model: &'m Model<'m>) -> Self {
        let mut cells = Carver::checked_before(cells);
        let ring = cells.take(model.component_count());
        let mut waiting = SetMut::carve(&mut cells, model.component_count());
        waiting.clear_watched(model.watch);
        Worklist {
            model,
            ring,
            waiting,
            head: 0,
            len: 0,
        }
    }

    #[inline]
    fn wrap(&self, place: usize) -> usize {
        place.checked_sub(self.ring.len()).unwrap_or(place)
    }

    #[inline]
    fn push(&mut self, component: Component) {
        if !self.waiting.contains(component) {
            self.waiting.insert(component);
            self.ring.put(self.wrap(self.head + self.len), component.0);
            self.len += 1;
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<Component> {
        self.len = self.len.checked_sub(1)?;
        self.model.watch.tick(self.head);
        let component = Component(self.ring.at(self.head));
        self.head = self.wrap(self.head + 1);
        self.waiting.remove(component);
        Some(component)
    }
}
