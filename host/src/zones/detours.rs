//! How far each place of a zone is from the landmarks around it, by road. On a map with levels, coordinates
//! do not say that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::connected::Adjacency;
use super::crossings::borders;
use super::spans::Link;
use super::{Ruler, Zones};
use crate::maps::{Graph, Layout, Place};

/// For one zone, the map is searched from or to at most this many landmarks.
const MOST_SEARCHES: usize = 64;

/// For a zone, and a place in or next to that zone: the summed lengths of the ways from each of the zone's
/// landmarks to the place, and from the place to each.
pub(super) type Detours = FxHashMap<(u32, Place), u64>;

/// The `links` join zones, and are sorted.
pub(super) fn measure(zones: &Zones, links: &[Link], layout: &Layout, graph: &Graph) -> Detours {
    // Each zone's landmarks, and whether the move leads from the landmark into the zone.
    let mut around: FxHashMap<u32, Vec<(Place, bool)>> = FxHashMap::default();
    for (from, to, _) in borders(links) {
        let (zone, entry) = match [from, to].map(|zone| zones.is_inside(zone)) {
            [false, true] => (to, (zones.place_of(from), true)),
            [true, false] => (from, (zones.place_of(to), false)),
            _ => continue,
        };
        around.entry(zone).or_default().push(entry);
    }
    let ruler = Ruler::of(layout);
    let backward = graph
        .roads
        .each_ref()
        .map(|roads| Adjacency::of(graph.places.len(), roads.iter().map(|it| (it.to, it.from))));

    let mut detours = Detours::default();
    for (zone, landmarks) in around {
        let holder = zones.holder(zone);
        let passable: FxHashSet<Place> = landmarks.iter().map(|it| it.0).collect();
        for &(landmark, is_entry) in landmarks.iter().take(MOST_SEARCHES) {
            let mut settled = FxHashSet::default();
            let mut heap = BinaryHeap::from([Reverse((0_u64, landmark))]);
            while let Some(Reverse((length, place))) = heap.pop() {
                if !settled.insert(place) {
                    continue;
                }
                *detours.entry((zone, place)).or_default() += length;
                if zones.zone_at(place, holder) != Some(zone) && !passable.contains(&place) {
                    continue;
                }
                let way = |from, to, next| {
                    Reverse((length + u64::from(ruler.length(from, to, holder)), next))
                };
                if is_entry {
                    heap.extend(layout.steps(place, holder).map(|it| way(place, it, it)));
                } else {
                    heap.extend(backward[holder].from(place).map(|&it| way(it, place, it)));
                }
            }
        }
    }
    detours
}
