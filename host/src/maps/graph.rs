//! The named places of both vehicles' maps, and each vehicle's roads between them.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{EITHER, Place, Road, RoadKind, Units};
use crate::text::{Failure, Names, Result, composed, listing, unknown};

/// Under `lanes = "all"`, a lane has the names of its two ends with this between them.
pub(crate) const LANE_JOINT: &str = "--";

#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// Where each vehicle has its own place of one name, the two are `NAME@PLAYER` here.
    pub places: Names,
    /// The plain `NAME` of each place that is `NAME@PLAYER`.
    pub(crate) plain_names: FxHashMap<Place, String>,
    /// The names that stand for several places, or for one that has another name too.
    pub(crate) groups: IndexMap<String, Group>,
    /// Each place's position, with y up, where it is given.
    pub coordinates: Vec<Option<[f64; 2]>>,
    pub units: Units,
    /// The floors of a building; empty if the map knows of none.
    pub levels: Names,
    pub level_of: Vec<u32>,
    pub(crate) level_names: LevelNames,
    /// The length that a lift ride from one level to the next counts as.
    pub lift_cost: f64,
    /// For each place, bit `player` is set if only that vehicle's keep-out mask closes it.
    pub masked: Vec<u8>,
    /// For each place, bit `player` is set if that vehicle can be there.
    pub access: Vec<u8>,
    /// Each vehicle's roads, ascending by their ends and distinct. A two-way road is there twice.
    pub roads: [Vec<Road>; 2],
    pub costs_are_metres: [bool; 2],
    /// Whether a map opens a place or road only to loaded vehicles, or only to empty ones.
    pub(crate) has_load_rules: bool,
}

/// Whether the names of two maps' levels say which places are on one floor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LevelNames {
    #[default]
    Shared,
    /// The names differ, but neither map has a second level.
    OneFloor,
    /// The names differ, and a map has several levels.
    Unmatched,
}

/// The places that one name stands for.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub kind: GroupKind,
    /// Ascending.
    pub places: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GroupKind {
    /// The nodes of a LIF station.
    Station,
    /// A place of each vehicle's map, with one name but not one position.
    Namesakes,
    /// Each vehicle's place in the middle of a lane that a mission can close.
    Lane,
}

impl Graph {
    /// The name that the place has in its vehicle's map.
    pub fn name(&self, place: Place) -> &str {
        (self.plain_names.get(&place)).map_or(&self.places[place], String::as_str)
    }

    /// The group of this name, unless a place has that name.
    pub(crate) fn group(&self, name: &str) -> Option<&Group> {
        let name = composed(name.trim());
        (self.groups.get(&*name)).filter(|_| self.places.get(&name).is_none())
    }

    /// The place of this name. A group gives its only place that is open to the vehicles in the bit set
    /// `wanted`, nothing if several are open, and its first place if none is.
    pub(super) fn named(&self, name: &str, wanted: u8) -> Option<Place> {
        let Some(group) = self.group(name) else {
            return self.places.get(name.trim());
        };
        let is_open = |place: &&Place| self.access[**place as usize] & wanted != 0;
        let mut open = group.places.iter().filter(is_open);
        let first = open.next().or(group.places.first());
        first.copied().filter(|_| open.next().is_none())
    }

    /// As [`named`](Self::named), with the reason if there is no such place.
    pub(crate) fn find(&self, name: &str, wanted: u8) -> Result<Place> {
        let name = composed(name.trim());
        self.named(&name, wanted).ok_or_else(|| {
            let Some(group) = self.group(&name) else {
                let groups = self.groups.keys().map(String::as_str);
                return unknown("place", &name, self.places.iter().chain(groups));
            };
            let places = listing(group.places.iter().map(|&it| &self.places[it]), 16);
            match group.kind {
                GroupKind::Station => Failure::input(format!(
                    "the station `{name}` has several nodes, and one place is needed here"
                ))
                .with_hint(format!("name one of {places}, or make the station a label")),
                _ => Failure::input(format!(
                    "each vehicle has its own `{name}`, and one place is needed here"
                ))
                .with_hint(format!("name one of {places}")),
            }
        })
    }

    /// The place of this name, or all places of a group.
    pub(crate) fn find_all(&self, name: &str) -> Result<Vec<Place>> {
        match self.group(name) {
            Some(group) => Ok(group.places.clone()),
            None => Ok(vec![self.find(name, EITHER)?]),
        }
    }

    /// The places in the middle of lanes. One may come twice.
    pub(crate) fn lane_middles(&self) -> impl Iterator<Item = Place> {
        let lanes = self.groups.values().filter(|it| it.kind == GroupKind::Lane);
        lanes.flat_map(|it| it.places.iter().copied())
    }

    /// Whether `text` names two places with a road between them, as `hall--ward` or `hall,ward` may.
    pub(crate) fn is_road(&self, text: &str) -> bool {
        let joints = [LANE_JOINT, "->", "-", ","].map(|joint| text.match_indices(joint));
        joints.into_iter().flatten().any(|(at, joint)| {
            (0..2).any(|player| {
                let ends = [&text[..at], &text[at + joint.len()..]];
                let [Some(one), Some(other)] = ends.map(|it| self.named(it, 1 << player)) else {
                    return false;
                };
                self.road_between(one, other, player).is_some()
            })
        })
    }

    /// Where the levels cannot be compared, all places count as on one.
    pub(crate) fn on_one_level(&self, one: Place, other: Place) -> bool {
        self.level_names != LevelNames::Shared
            || self.level_of[one as usize] == self.level_of[other as usize]
    }

    /// For each place, bit `player` is set if that vehicle can be there and has a road to it or from it.
    pub(crate) fn served(&self) -> Vec<u8> {
        let mut served = vec![0; self.access.len()];
        for (player, roads) in self.roads.iter().enumerate() {
            for place in roads.iter().flat_map(|road| [road.from, road.to]) {
                served[place as usize] |= self.access[place as usize] & 1 << player;
            }
        }
        served
    }

    pub fn road(&self, from: Place, to: Place, player: usize) -> Option<&Road> {
        let roads = &self.roads[player];
        let found = roads.binary_search_by_key(&(from, to), |road| (road.from, road.to));
        Some(&roads[found.ok()?])
    }

    /// The road from `one` to `other`, or else the road back.
    pub(crate) fn road_between(&self, one: Place, other: Place, player: usize) -> Option<&Road> {
        (self.road(one, other, player)).or(self.road(other, one, player))
    }

    /// What one road counts as when routes are compared, if `player` has it and it has a length.
    pub fn length(&self, from: Place, to: Place, player: usize) -> Option<f64> {
        self.length_of(self.road(from, to, player)?)
    }

    /// How many metres `player` drives on one road: as its file says, or else in a straight line.
    pub fn driven(&self, from: Place, to: Place, player: usize) -> Option<f64> {
        let Some(road) = self.road(from, to, player) else {
            return self.metres(from, to);
        };
        let stated = (road.cost).filter(|it| self.costs_are_metres[player] && it.is_finite());
        stated.or_else(|| match road.kind {
            RoadKind::Ground => self.metres(from, to),
            RoadKind::Lift | RoadKind::Seam => Some(0.0),
        })
    }

    /// The straight distance between the coordinates of two places, whatever their levels.
    pub fn metres(&self, from: Place, to: Place) -> Option<f64> {
        let [from, to] = [from, to].map(|place| self.coordinates[place as usize]);
        Some(self.units.metres(from?, to?))
    }

    pub(crate) fn length_of(&self, road: &Road) -> Option<f64> {
        road.cost.or_else(|| match road.kind {
            RoadKind::Ground => self.metres(road.from, road.to),
            RoadKind::Lift => Some(self.lift_cost),
            RoadKind::Seam => Some(0.0),
        })
    }

    pub(super) fn roads_from(&self, from: Place, player: usize) -> impl Iterator<Item = &Road> {
        let roads = &self.roads[player];
        let onward = &roads[roads.partition_point(|road| road.from < from)..];
        onward.iter().take_while(move |road| road.from == from)
    }
}
