//! A plan moves the parcel, and assumes that the taker gets to each meeting. This finds where it cannot.

use std::collections::VecDeque;

use super::states::Delivery;
use crate::document::Value;
use crate::game::Game;
use crate::input::Context;
use crate::maps::Place;

/// So many starts are checked, as long as their searches together have fewer than `MOST_STATES`. The route of
/// a mission from another start is checked all the same.
const MOST_STARTS: usize = 16;
const MOST_STATES: usize = 1 << 22;
/// So many refused handovers are tried as the example for a warning.
const MOST_EXAMPLES: usize = 16;
/// The parts of the map that one search tells apart. With "not yet at a meeting", each is a bit of a `u32`.
const MOST_RANGES: usize = 31;

/// A vehicle that hands over at one place, and cannot get from there to where it takes over again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stranded {
    pub player: usize,
    pub from: Place,
    pub to: Place,
}

impl Delivery {
    /// Whether `player` can drive from one place to another without the parcel.
    pub fn can_approach(&self, from: Place, to: Place, player: usize) -> bool {
        self.range(from, player, Some(to))[to as usize]
    }

    /// For each place, whether `player` can drive there without the parcel. The search ends at the `goal`.
    fn range(&self, from: Place, player: usize, goal: Option<Place>) -> Vec<bool> {
        let layout = self.unloaded.as_ref().unwrap_or(&self.layout);
        let (mut is_met, mut pending) =
            (vec![false; layout.access().len()], VecDeque::from([from]));
        is_met[from as usize] = true;
        while let Some(place) = pending.pop_front().filter(|&it| Some(it) != goal) {
            let open = layout
                .steps(place, player)
                .filter(|&it| layout.allows(it, player));
            pending.extend(open.filter(|&it| !std::mem::replace(&mut is_met[it as usize], true)));
        }
        is_met
    }

    pub fn describe_stranded(&self, stranded: Stranded, player_name: &str) -> String {
        let [from, to] = [stranded.from, stranded.to].map(|it| self.layout.place_name(it));
        format!(
            "`{player_name}` hands over at `{from}` and takes over at `{to}`, but its own map has no way between them"
        )
    }
}

/// Warns of the first of the `targets`, each a value with its name and places, that only such plays reach.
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
    let starts = [game.start].into_iter().chain(delivery.listed_starts());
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
        let refusals = walk
            .refusals
            .iter()
            .filter(|it| walk.met[it.0 as usize] == 0);
        for &(state, stranded) in refusals
            .take_while(|_| !left.is_empty())
            .take(MOST_EXAMPLES)
        {
            let beyond = game.reached([state].into_iter());
            if let Some((value, name, _)) = left.iter().find(|it| is_among(it.2, &|it| beyond[it]))
            {
                let from = delivery.layout.place_name(delivery.place_of(start));
                let cause = format!(
                    "every play from `{from}` to {name} has a meeting that the taker cannot get to"
                );
                let example =
                    delivery.describe_stranded(stranded, &context.players[stranded.player as u32]);
                let hint = format!("{example}; if it may pass while empty, use `loaded_keepout`");
                return context.warn(value.error(cause).with_hint(hint).to_string());
            }
        }
    }
}

/// The plays in which each vehicle can get from where it hands over to where it takes over.
struct Walk {
    /// For each state, bit 0 is set if a play gets there without a handover, and bit `n + 1` if one does that
    /// left the other vehicle in range `n`.
    met: Vec<u32>,
    /// The handovers that it did not follow, by the state that they lead to.
    refusals: Vec<(u32, Stranded)>,
}

impl Walk {
    /// With no ranges allowed, it follows each play up to its second handover. Otherwise it errs toward
    /// following a play: a vehicle is taken to have the whole of a range that it stands in, though one-way
    /// roads may leave it less.
    fn from(start: u32, game: &Game, delivery: &Delivery, most_ranges: usize) -> Self {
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
                let can_come = match ranges.get(bit.wrapping_sub(1)) {
                    Some((_, range)) => range[to as usize],
                    None => bit == 0 || most_ranges > 0,
                };
                if !can_come {
                    let (player, from) = (1 - holder, left_at);
                    if most_ranges > 0 || refusals.is_empty() {
                        refusals.push((next, Stranded { player, from, to }));
                    }
                    continue;
                }
                let known = ranges
                    .iter()
                    .position(|it| it.0 == holder && it.1[here as usize]);
                let index = known.unwrap_or(ranges.len());
                if known.is_none() && index + 1 < most_ranges {
                    ranges.push((holder, delivery.range(here, holder, None)));
                }
                pending.push_back((next, index + 1, here));
            }
        }
        Self { met, refusals }
    }
}
