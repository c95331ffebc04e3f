//! A leg on the map: the way to drive it, and whether a robot has left it.

use nashveil::failure::{Failure, Result};
use nashveil::input::{Delivery, Layout, Place};
use nashveil::zones::Search;
use nashveil_core::{Node, State};
use serde_json::Value;

use crate::places::{Places, describe_place, level_of};

/// A leg that this vehicle is told to drive.
pub struct Leg {
    pub from: Node,
    pub via: Option<State>,
    pub landmark: u32,
    pub closed: Vec<u32>,
}

impl Places<'_> {
    /// Each place of a shortest way to drive `leg`, both ends included. With an `origin` it begins at the
    /// nearest place of the leg's zone on `level`, which is by default the level of the leg's start.
    pub fn way(
        &self,
        leg: &Leg,
        origin: Option<[f64; 2]>,
        level: Option<&str>,
    ) -> Result<Vec<Value>> {
        let (world, [start, stop]) = (self.mission.world, self.ends(leg));
        let Some(delivery) = world.delivery() else {
            let ends = [self.landmark_of(start), leg.landmark];
            return Ok(ends.map(|landmark| self.describe(landmark)).into());
        };
        let (layout, here) = (&delivery.layout, delivery.place_of(start));
        let level = self.known(level)?.or(level_of(layout, here));
        let places = match delivery.zones().zip(leg.via) {
            None => vec![here, delivery.place_of(stop)],
            Some((zones, State(zone))) => {
                let candidates = [here].into_iter().chain(zones.places_in(zone).flatten());
                let found = origin.and_then(|origin| nearest(layout, candidates, origin, level));
                let from = found.map_or(here, |(place, _)| place);
                let states = 0..self.gazetteer.sites.len() as u32;
                let closed = states.filter(|&it| leg.closed.contains(&self.landmark_of(it)));
                let mut search = Search::new(layout, zones, &world.game, closed.collect());
                let to = match stop == zone {
                    true => search.entry(zone, from).1,
                    false => delivery.place_of(stop),
                };
                [vec![from], search.way(zone, from, to)].concat()
            }
        };
        let describe = |place| describe_place(delivery, place);
        Ok(places.into_iter().map(describe).collect())
    }

    /// The landmark or zone that a robot is in, if that is no part of `leg`. On a graph the robot is at
    /// the nearest node, if that is `within` so many metres.
    pub fn stray(
        &self,
        leg: &Leg,
        position: [f64; 2],
        level: Option<&str>,
        within: f64,
    ) -> Result<Option<Value>> {
        let (world, ends) = (self.mission.world, self.ends(leg));
        let Some(delivery) = world.delivery() else {
            return Ok(None);
        };
        let (layout, holder) = (&delivery.layout, self.player.index());
        let level = (self.known(level)?).or(level_of(layout, delivery.place_of(ends[0])));
        let foreign = |place: Option<Place>| {
            let state = delivery.state_at(place?, holder)?;
            (!ends.contains(&state) && !self.is_in_zone(delivery, leg, place?)).then_some(state)
        };
        let state = match layout {
            Layout::Graph(_) => {
                let places = 0..layout.access().len() as Place;
                let own = places.filter(|&place| layout.allows(place, holder));
                let found = nearest(layout, own, position, level);
                foreign(found.filter(|it| it.1 <= within).map(|it| it.0))
            }
            // To brush the edge of a cell is not to enter it.
            Layout::Grid(grid) => grid.frame.and_then(|frame| {
                let cell = |[right, up]: [f64; 2]| {
                    let [x, y] = [position[0] + right, position[1] + up];
                    foreign(layout.find_place(&format!("{x},{y}")).ok())
                };
                let edge = frame.cell_size / 4.0;
                let around = [[-edge, -edge], [-edge, edge], [edge, -edge], [edge, edge]];
                cell([0.0; 2]).filter(|_| around.into_iter().all(|it| cell(it).is_some()))
            }),
        };
        Ok(state.map(|state| self.describe(self.landmark_of(state))))
    }

    /// The states at which a leg begins and ends.
    fn ends(&self, leg: &Leg) -> [u32; 2] {
        let stop = self.state_at(leg.landmark);
        let stop = stop.expect("a leg ends at a state of its holder");
        [self.mission.model.state(leg.from).0, stop]
    }

    /// Whether `place` is in the leg's zone, or is a landmark that the leg may pass.
    fn is_in_zone(&self, delivery: &Delivery, leg: &Leg, place: Place) -> bool {
        let Some((zones, State(zone))) = delivery.zones().zip(leg.via) else {
            return false;
        };
        let mut own = zones.passable(&self.mission.world.game, zone).chain([zone]);
        (zones.zone_at(place, self.player.index())).is_some_and(|at| own.any(|it| it == at))
    }

    /// Refuses a level on which this vehicle cannot be. On a map without levels, any is as good as none.
    fn known<'l>(&self, level: Option<&'l str>) -> Result<Option<&'l str>> {
        let levels = level.map(|_| self.levels()).unwrap_or_default();
        match level.filter(|_| !levels.is_empty()) {
            Some(level) if !levels.iter().any(|it| it == level) => {
                let cause = format!("the vehicle's map has no level `{level}`");
                Err(Failure::input(cause).with_hint(format!("it has {}", levels.join(", "))))
            }
            level => Ok(level),
        }
    }
}

/// The nearest of `places` on `level`, and how many metres it is from `point`.
fn nearest(
    layout: &Layout,
    places: impl Iterator<Item = Place>,
    point: [f64; 2],
    level: Option<&str>,
) -> Option<(Place, f64)> {
    let metres = |place| Some(layout.units().metres(point, layout.waypoint(place)?));
    let on_level = places.filter(|&place| level_of(layout, place) == level);
    let measured = on_level.filter_map(|place| Some((place, metres(place)?)));
    measured.min_by(|a, b| a.1.total_cmp(&b.1))
}
