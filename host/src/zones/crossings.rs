//! The moves between zones. Where two meet along a border, one place of it is kept as their crossing.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Zones;
use super::detours::{self, Detours};
use super::spans::Link;
use crate::maps::{Layout, Place};

/// Adds the crossings to `zones`, and gives every move of the game. The `links` join zones, not spans.
pub(super) fn connect(zones: &mut Zones, mut links: Vec<Link>, layout: &Layout) -> Vec<(u32, u32)> {
    links.sort_unstable_by_key(|link| (link.from, link.to, link.places.start));
    let mut by_road = None;
    if let Layout::Graph(graph) = layout
        && graph.levels.len() > 1
    {
        let detours = detours::measure(zones, &links, layout, graph);
        let mut other = zones.clone();
        let moves = cross(&mut other, &links, layout, Some(&detours));
        by_road = Some((other, moves));
    }
    let moves = cross(zones, &links, layout, None);
    // Two crossings at one place are one state, so moving a crossing can change the game. Stored models have
    // the game that coordinates give, so the choice by road is taken only if it gives the same game.
    if let Some((other, _)) = by_road.filter(|it| it.1 == moves) {
        *zones = other;
    }
    moves
}

/// Chooses each crossing by its `detours` if those are given, and otherwise by coordinates.
fn cross(
    zones: &mut Zones,
    links: &[Link],
    layout: &Layout,
    detours: Option<&Detours>,
) -> Vec<(u32, u32)> {
    let mut aims = vec![Aim::default(); zones.states.len()];
    for (from, to, _) in borders(links) {
        for (zone, neighbour) in [(from, to), (to, from)] {
            if !zones.is_inside(neighbour) {
                aims[zone as usize].add(position(layout, zones.place_of(neighbour)));
            }
        }
    }

    let (mut moves, mut served) = (Vec::new(), FxHashSet::default());
    for (from, to, border) in borders(links) {
        let holders = [from, to].map(|zone| zones.holder(zone));
        let is_handover = holders[0] != holders[1];
        let insides = usize::from(zones.is_inside(from)) + usize::from(zones.is_inside(to));
        // A step between two insides needs a crossing, and so does a handover with an inside on either side.
        if insides < 2 - usize::from(is_handover) {
            moves.push((from, to));
            continue;
        }
        if served.contains(&(from, to)) {
            continue;
        }
        let aim = aims[from as usize].with(aims[to as usize]);
        let places = border.iter().map(|link| link.places.clone());
        let by_road = detours.and_then(|detours| {
            let detour = |zone, place| detours.get(&(zone, place)).copied().unwrap_or_default();
            let both = |place| detour(from, place) + detour(to, place);
            (places.clone().flatten()).min_by_key(|&it| (is_taken(it, &holders, zones), both(it)))
        });
        let place = by_road.unwrap_or_else(|| aim.nearest(places, &holders, zones, layout));
        let mut stop = |zone: u32| {
            if !zones.is_inside(zone) {
                return zone;
            }
            let crossing = zones.add_crossing(place, zone);
            moves.extend([(zone, crossing), (crossing, zone)]);
            crossing
        };
        let (before, after) = (if is_handover { stop(from) } else { from }, stop(to));
        moves.push((before, after));
        let mut steps = layout.steps(place, holders[1]);
        if is_handover || steps.any(|next| zones.zone_at(next, holders[1]) == Some(from)) {
            moves.push((after, before));
            served.insert((to, from));
        }
    }

    for (zone, aim) in (0..).zip(aims) {
        if zones.is_inside(zone) {
            let place = aim.nearest(zones.places_in(zone), &[zones.holder(zone)], zones, layout);
            zones.states[zone as usize].place = place;
        }
    }
    moves
}

/// Each pair of zones with a move from the first to the second, and those of the sorted `links` that join it.
pub(super) fn borders(links: &[Link]) -> impl Iterator<Item = (u32, u32, &[Link])> {
    let borders = links.chunk_by(|one, next| (one.from, one.to) == (next.from, next.to));
    borders.map(|border| (border[0].from, border[0].to, border))
}

/// Whether one of the `holders` has a crossing there already.
fn is_taken(place: Place, holders: &[usize], zones: &Zones) -> bool {
    (holders.iter()).any(|&holder| zones.crossings.contains_key(&(place, holder)))
}

fn position(layout: &Layout, place: Place) -> [f64; 2] {
    match layout {
        Layout::Grid(grid) => <[u32; 2]>::from(grid.cell(place)).map(f64::from),
        Layout::Graph(graph) => graph.coordinates[place as usize].unwrap_or_default(),
    }
}

/// The middle of the landmarks at some zones, which is where routes are likely to pass.
#[derive(Clone, Copy, Default)]
struct Aim {
    sum: [f64; 2],
    count: f64,
}

impl Aim {
    fn add(&mut self, sum: [f64; 2]) {
        *self = self.with(Self { sum, count: 1.0 });
    }

    fn with(self, other: Self) -> Self {
        Self {
            sum: [0, 1].map(|axis| self.sum[axis] + other.sum[axis]),
            count: self.count + other.count,
        }
    }

    /// The place in `spans` that is nearest to the aim. No span runs over the end of a row. A place without
    /// a crossing is preferred, as two crossings at one place become one state.
    fn nearest(
        self,
        spans: impl Iterator<Item = Range<Place>>,
        holders: &[usize],
        zones: &Zones,
        layout: &Layout,
    ) -> Place {
        let [x, y] = self.sum.map(|sum| sum / self.count.max(1.0));
        let mut best = ((true, f64::INFINITY), None);
        for span in spans {
            let ahead = (x - position(layout, span.start)[0]).round() as Place;
            let closest = span.start.saturating_add(ahead).min(span.end - 1);
            for place in closest.saturating_sub(2).max(span.start)..span.end.min(closest + 3) {
                let [right, down] = position(layout, place);
                let distance = (right - x) * (right - x) + (down - y) * (down - y);
                if best.1.is_some() && (false, distance) >= best.0 {
                    continue;
                }
                let merit = (is_taken(place, holders, zones), distance);
                if best.1.is_none() || merit < best.0 {
                    best = (merit, Some(place));
                }
            }
        }
        best.1.expect("no zone or border is empty")
    }
}
