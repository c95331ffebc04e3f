//! A plan moves the parcel, and assumes that the taker gets to each meeting. This module finds
//! the meetings that the taker cannot get to.

use std::collections::VecDeque;

use super::states::Delivery;
use crate::document::Value;
use crate::game::Game;
use crate::input::Context;
use crate::maps::{Layout, Place};

/// At most this many starts are checked, and fewer if their searches together would pass `MOST_STATES`.
/// The route of a mission is always checked, wherever it starts.
const MOST_STARTS: usize = 16;
const MOST_STATES: usize = 1 << 22;
/// At most this many refused handovers are tried as the example for a warning.
const MOST_EXAMPLES: usize = 16;
/// A *range* is the part of the map that an empty vehicle can drive to from where it handed over. One search
/// tells this many apart, as each takes a bit of [`Walk::met`].
const MOST_RANGES: usize = 31;

impl Delivery {
    /// What to say if `player` hands over at `from`, and cannot drive empty to `to`, where it takes over
    /// again. It may not pass the ascending states `closed`.
    pub fn stranding(
        &self,
        [from, to]: [Place; 2],
        player: usize,
        closed: &[u32],
        player_name: &str,
    ) -> Option<String> {
        let gets_there = |closed| self.range(from, player, Some(to), closed)[to as usize];
        if gets_there(closed) {
            return None;
        }
        let cause = match gets_there(&[]) {
            true => "this mission closes every way between them",
            false => "its own map has no way between them",
        };
        let [from, to] = [from, to].map(|it| self.layout.place_name(it));
        Some(format!(
            "`{player_name}` hands over at `{from}` and takes over at `{to}`, but {cause}"
        ))
    }

    /// For each place, whether `player` can drive there without the parcel. The search ends at the `goal`.
    fn range(&self, from: Place, player: usize, goal: Option<Place>, closed: &[u32]) -> Vec<bool> {
        let layout = self.unloaded.as_ref().unwrap_or(&self.layout);
        let count = layout.access().len();
        if self.roams[player] {
            return vec![true; count];
        }
        let is_closed = |place: Place| {
            let state = || self.state_at(layout.place_in(&self.layout, place)?, player);
            !closed.is_empty() && state().is_some_and(|it| closed.binary_search(&it).is_ok())
        };
        let (mut is_met, mut pending) = (vec![false; count], VecDeque::from([from]));
        is_met[from as usize] = true;
        while let Some(place) = pending.pop_front().filter(|&it| Some(it) != goal) {
            let steps = layout.steps(place, player);
            let open = steps.filter(|&it| layout.allows(it, player) && !is_closed(it));
            pending.extend(open.filter(|&it| !std::mem::replace(&mut is_met[it as usize], true)));
        }
        is_met
    }
}

/// Warns of the first of the `targets` that plays reach only through a meeting that the taker cannot get to.
/// A target is a value of the world file, what to call it, and its places.
pub(super) fn check(
    targets: &[(Value, String, &[Place])],
    game: &Game,
    delivery: &Delivery,
    context: &mut Context,
) {
    // Without positions a map is a sketch, which leaves out the ways of empty vehicles.
    if delivery.layout.waypoint(delivery.start).is_none() {
        return;
    }
    let is_among = |places: &[Place], is_met: &dyn Fn(usize) -> bool| {
        let mut states = places.iter().flat_map(|&place| delivery.states_at(place));
        states.any(|state| is_met(state as usize))
    };
    // With written roads either vehicle may hold the parcel anywhere, but is not expected to off its roads.
    let served = delivery.layout.served();
    let is_served = |place: Place, player: usize| served[place as usize] >> player & 1 == 1;
    let listed = delivery.starts.iter().flat_map(|&it| [(it, 0), (it, 1)]);
    let listed = listed.filter(|&(place, holder)| is_served(place, holder));
    let listed = listed.filter_map(|(place, holder)| delivery.state_at(place, holder));
    let starts = [game.start].into_iter().chain(listed);
    for start in starts.take((MOST_STATES / game.state_count()).clamp(1, MOST_STARTS)) {
        let mut left: Vec<_> = targets.iter().collect();
        // Most targets need no vehicle twice, and to find that takes no search of the map.
        let direct = Walk::from(start, game, delivery, 0);
        left.retain(|it| !is_among(it.2, &|state| direct.met[state] != 0));
        if left.is_empty() || direct.refusals.is_empty() {
            continue;
        }
        let walk = Walk::from(start, game, delivery, MOST_RANGES);
        left.retain(|it| !is_among(it.2, &|state| walk.met[state] != 0));
        let refusals = walk.refusals.iter().filter(|it| {
            let taker = game.owners[it.state as usize].into();
            walk.met[it.state as usize] == 0 && is_served(delivery.place_of(it.state), taker)
        });
        let examples = if left.is_empty() { 0 } else { MOST_EXAMPLES };
        for refusal in refusals.take(examples) {
            let beyond = game.reached([refusal.state].into_iter());
            let player = usize::from(game.owners[refusal.state as usize]);
            let places = [refusal.left_at, delivery.place_of(refusal.state)];
            if let Some((value, name, _)) = left.iter().find(|it| is_among(it.2, &|it| beyond[it]))
                && let Some(example) =
                    delivery.stranding(places, player, &[], &context.players[player as u32])
            {
                let from = delivery.layout.place_name(delivery.place_of(start));
                let cause = format!(
                    "every play from `{from}` to {name} has a meeting that the taker cannot get to"
                );
                let remedy = match delivery.layout {
                    Layout::Grid(_) => "use `loaded_keepout`",
                    Layout::Graph(_) => "set unloaded = \"anywhere\"",
                };
                let hint = format!("{example}; if it has other ways while empty, {remedy}");
                return context.warn(value.error(cause).with_hint(hint));
            }
        }
    }
}

/// A handover that the taker cannot get to.
struct Refusal {
    /// The state that the handover leads to.
    state: u32,
    /// Where the taker last handed over.
    left_at: Place,
}

/// The plays in which each vehicle can get from where it hands over to where it takes over.
struct Walk {
    /// For each state, bit 0 is set if a play gets there without a handover, and bit `n + 1` if one does that
    /// left the other vehicle in range `n`.
    met: Vec<u32>,
    refusals: Vec<Refusal>,
}

impl Walk {
    /// With `most_ranges` of 0, each play is followed up to its second handover. Otherwise a play is followed
    /// when in doubt: a vehicle that stands in a known range is taken to reach all of that range, though
    /// one-way roads may leave it less.
    fn from(start: u32, game: &Game, delivery: &Delivery, most_ranges: usize) -> Self {
        // Each range's vehicle, and for each place whether it is in the range.
        let mut ranges: Vec<(usize, Vec<bool>)> = Vec::new();
        let (mut met, mut refusals) = (vec![0; game.state_count()], Vec::new());
        let mut pending = VecDeque::from([(start, 0_usize, delivery.start)]);
        while let Some((state, bit, left_at)) = pending.pop_front() {
            if met[state as usize] >> bit & 1 == 1 {
                continue;
            }
            met[state as usize] |= 1 << bit;
            let holder = usize::from(game.owners[state as usize]);
            for &next in game.moves_from(state) {
                if usize::from(game.owners[next as usize]) == holder {
                    pending.push_back((next, bit, left_at));
                    continue;
                }
                let [here, to] = [state, next].map(|it| delivery.place_of(it));
                let can_come = match bit.checked_sub(1).map(|range| ranges.get(range)) {
                    // The taker has not held the parcel yet, so it may be anywhere.
                    None => true,
                    Some(Some((_, range))) => range[to as usize],
                    // Its range was not searched.
                    Some(None) => most_ranges > 0,
                };
                if !can_come {
                    if most_ranges > 0 || refusals.is_empty() {
                        let state = next;
                        refusals.push(Refusal { state, left_at });
                    }
                    continue;
                }
                let known = (ranges.iter()).position(|it| it.0 == holder && it.1[here as usize]);
                let index = known.unwrap_or(ranges.len());
                if known.is_none() && index + 1 < most_ranges {
                    ranges.push((holder, delivery.range(here, holder, None, &[])));
                }
                pending.push_back((next, index + 1, here));
            }
        }
        Self { met, refusals }
    }
}
