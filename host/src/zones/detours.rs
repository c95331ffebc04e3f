//! How far each place of a zone is from the landmarks around it, by road. On a map with levels, coordinates
//! do not say that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::connected::Adjacency;
use super::partition::Zone;
use super::{Kind, Ruler, Zones};
use crate::maps::{Graph, Layout, Place};

/// For one zone, the map is searched from or to at most this many landmarks.
const MOST_SEARCHES: usize = 64;

/// For a zone, and a place in or next to that zone: the summed lengths of the ways from each of the zone's
/// landmarks to the place, and from the place to each.
pub(super) type Detours = FxHashMap<(u32, Place), u64>;

/// `borders` are the pairs of zones with a move from the first to the second.
pub(super) fn measure(
    zones: &Zones,
    found: &[Zone],
    borders: impl Iterator<Item = (u32, u32)>,
    (layout, graph): (&Layout, &Graph),
) -> Detours {
    let is_inside = |zone: u32| found[zone as usize].kind == Kind::Inside;
    let mut around: FxHashMap<u32, Vec<(Place, bool)>> = FxHashMap::default();
    for (from, to) in borders.filter(|&(from, to)| is_inside(from) != is_inside(to)) {
        let (zone, landmark) = if is_inside(to) {
            (to, from)
        } else {
            (from, to)
        };
        let entry = (found[landmark as usize].first, zone == to);
        around.entry(zone).or_default().push(entry);
    }
    let ruler = Ruler::of(layout);
    let backward = graph
        .roads
        .each_ref()
        .map(|roads| Adjacency::of(graph.places.len(), roads.iter().map(|it| (it.to, it.from))));

    let mut detours = Detours::default();
    for (zone, landmarks) in around {
        let holder = usize::from(found[zone as usize].holder);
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
                match is_entry {
                    true => heap.extend(layout.steps(place, holder).map(|it| way(place, it, it))),
                    false => {
                        heap.extend(backward[holder].from(place).map(|&it| way(it, place, it)))
                    }
                }
            }
        }
    }
    detours
}
