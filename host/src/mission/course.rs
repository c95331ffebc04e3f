//! A path of the model on the map: its legs, and a shortest way to drive each.

use nashveil_core::plan::Then;
use nashveil_core::{Node, Player};
use serde::Serialize;

use super::Mission;
use crate::input::{Delivery, Layout, Place};
use crate::maps::{RoadKind, Units, rounded};
use crate::zones::Search;

#[derive(Clone, Debug)]
pub struct Course {
    /// At least one. Each begins where the one before ends, or across a meeting from there.
    pub legs: Vec<Leg>,
    /// Where the map says how far apart its places are, and the place of the start is known.
    pub length_m: Option<f64>,
    /// Where a graph's file gives its roads costs.
    pub cost: Option<f64>,
    pub lift_rides: usize,
}

/// What one holder drives from landmark to landmark. Without zones it runs up to a handover, or the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leg {
    pub holder: Player,
    pub from: Place,
    pub to: Place,
    pub then: Then,
    /// Every cell or node, from `from` to `to`.
    pub places: Vec<Place>,
}

impl Leg {
    fn at(holder: Player, place: Place) -> Self {
        Self {
            holder,
            from: place,
            to: place,
            then: Then::End,
            places: vec![place],
        }
    }
}

impl Course {
    /// `path` is a play of the mission. There is no course without `[delivery]`.
    pub fn of(mission: &Mission, path: &[Node]) -> Option<Self> {
        let (model, game) = (&mission.model, &mission.world.game);
        let delivery = mission.world.delivery()?;
        let closed = model.closed().map(|state| state.0).collect();
        let mut search =
            (delivery.zones()).map(|it| Search::new(&delivery.layout, it, game, closed));
        let mut leg = Leg::at(model.owner(*path.first()?), mission.start_place()?);
        let (mut legs, mut has_arrived) = (Vec::new(), false);
        for (index, step) in (1..).zip(path.windows(2)) {
            let [from, to] = [step[0], step[1]].map(|node| model.state(node).0);
            let (holder, place) = (model.owner(step[1]), delivery.place_of(to));
            let places = match &mut search {
                _ if holder != leg.holder => Vec::new(),
                Some(search) if delivery.is_inside(from) => search.way(from, leg.to, place),
                Some(search) if delivery.is_inside(to) => {
                    let (_, entry) = search.entry(to, leg.to);
                    Vec::from_iter((index + 1 == path.len() && entry != leg.to).then_some(entry))
                }
                _ => vec![place],
            };
            if holder != leg.holder || (has_arrived && !places.is_empty()) {
                let (then, from) = match holder == leg.holder {
                    true => (Then::GoOn, leg.to),
                    false => (Then::HandOver, place),
                };
                legs.push(Leg { then, ..leg });
                leg = Leg::at(holder, from);
                has_arrived = false;
            }
            if let Some(&last) = places.last() {
                has_arrived = search.is_some();
                leg.to = last;
                leg.places.extend(places);
            }
        }
        legs.push(leg);
        let mut course = Self::measured(legs, delivery);
        if mission.starts_somewhere() {
            (course.length_m, course.cost) = (None, None);
        }
        Some(course)
    }

    fn measured(legs: Vec<Leg>, delivery: &Delivery) -> Self {
        let steps = || {
            legs.iter().flat_map(|leg| {
                let steps = leg.places.windows(2);
                steps.map(|step| (step[0], step[1], leg.holder.index()))
            })
        };
        let mut lift_rides = 0;
        let (metres, cost) = match &delivery.layout {
            Layout::Grid(grid) => (
                grid.frame.map(|it| it.cell_size * steps().count() as f64),
                None,
            ),
            Layout::Graph(graph) => {
                // A ride past several levels is several steps of one holder.
                let kind = |(from, to, holder)| Some((graph.road(from, to, holder)?.kind, holder));
                let mut kinds: Vec<(RoadKind, usize)> = steps().filter_map(kind).collect();
                kinds.retain(|it| it.0 != RoadKind::Seam);
                kinds.dedup();
                lift_rides = kinds.iter().filter(|it| it.0 == RoadKind::Lift).count();
                // A route without a step has a length, 0, only if its place has coordinates.
                let standing = match steps().next() {
                    Some(_) => Some(0.0),
                    None => graph.metres(legs[0].from, legs[0].from),
                };
                let metres = steps().map(|(from, to, holder)| graph.driven(from, to, holder));
                let has_costs = graph.roads.iter().flatten().any(|road| road.cost.is_some());
                let costs = steps().map(|(from, to, holder)| graph.length(from, to, holder));
                let cost: Option<f64> = costs.sum();
                (metres.chain([standing]).sum(), cost.filter(|_| has_costs))
            }
        };
        let gaps = legs
            .windows(2)
            .filter_map(|it| delivery.layout.gap(it[0].to, it[1].from));
        let metres = metres.map(|metres| metres + gaps.sum::<f64>());
        Self {
            length_m: metres.map(rounded),
            cost: cost.map(rounded),
            lift_rides,
            legs,
        }
    }

    /// What to say if real vehicles could not drive this course, or would be sent far out of their way.
    pub fn warning(&self, mission: &Mission) -> Option<String> {
        let delivery = mission.world.delivery()?;
        (self.start_off_road(mission, delivery))
            .or_else(|| self.stranding(mission, delivery))
            .or_else(|| self.needless_rides(delivery))
    }

    /// A mission's own start may give the parcel to a vehicle at a place of the other's roads.
    fn start_off_road(&self, mission: &Mission, delivery: &Delivery) -> Option<String> {
        let Leg { holder, from, .. } = self.legs[0];
        let is_chosen =
            mission.model.start() != mission.whole.start() && !mission.starts_somewhere();
        let is_off =
            is_chosen && delivery.layout.served()[from as usize] >> holder.index() & 1 == 0;
        let name = mission.player_name(holder);
        let place = is_off.then(|| delivery.layout.place_name(from))?;
        Some(format!(
            "`{name}` starts with the parcel at `{place}`, where it has no road"
        ))
    }

    /// Two zones have one crossing, also where their border runs through several levels.
    fn needless_rides(&self, delivery: &Delivery) -> Option<String> {
        let (zones, layout) = (delivery.zones()?, &delivery.layout);
        self.handovers().find_map(|legs| {
            let at = legs[0].to;
            let ends = [legs[0].from, legs[1].to].map(|it| layout.level(it));
            let level = layout.level(at).filter(|&it| !ends.contains(&Some(it)))?;
            let both = |place: Place| [0, 1].map(|holder| zones.zone_at(place, holder));
            let other = zones.places_in(both(at)[0]?).flatten().find(|&it| {
                let is_meeting = both(it) == both(at) && delivery.handovers.is_spot(it);
                is_meeting && ends.contains(&layout.level(it))
            })?;
            let other_level = layout.level(other)?;
            let [at, name] = [at, other].map(|it| layout.place_name(it));
            Some(format!(
                "with zones the vehicles hand over at `{at}` on `{level}`, though they also meet \
                at `{name}` on `{other_level}`; list the meetings under `handovers`"
            ))
        })
    }

    /// A vehicle may have no way from where it hands over to where it takes over again.
    fn stranding(&self, mission: &Mission, delivery: &Delivery) -> Option<String> {
        let closed: Vec<u32> = mission.model.closed().map(|state| state.0).collect();
        let mut returns = self.handovers().zip(self.handovers().skip(1));
        returns.find_map(|(gives, takes)| {
            let player = gives[0].holder.index();
            let (from, to) = (gives[0].to, takes[1].from);
            delivery.stranding([from, to], player, &closed, &mission.world.players[player])
        })
    }

    /// The legs before and after each handover.
    pub(super) fn handovers(&self) -> impl Iterator<Item = &[Leg]> {
        (self.legs.windows(2)).filter(|legs| legs[0].then == Then::HandOver)
    }

    /// Each place on the way with its holder, so at a handover the giver's and the taker's.
    pub fn route(&self) -> impl Iterator<Item = (Place, Player)> {
        let before = [Then::HandOver].into_iter();
        let before = before.chain(self.legs.iter().map(|leg| leg.then));
        self.legs.iter().zip(before).flat_map(|(leg, before)| {
            let places = leg.places.iter().skip((before == Then::GoOn).into());
            places.map(|&place| (place, leg.holder))
        })
    }

    /// The fields for the JSON of a negotiation. `self` must be of this mission.
    pub fn to_json<'a>(&self, mission: &Mission<'a>) -> CourseJson<'a> {
        let delivery = mission.world.delivery().expect("a course is on a map");
        let (layout, name) = (&delivery.layout, |holder| mission.player_name(holder));
        let legs = self.legs.iter().map(|leg| LegJson {
            holder: name(leg.holder),
            from: layout.place_name(leg.from),
            to: layout.place_name(leg.to),
            then: match leg.then {
                Then::GoOn => "go-on",
                Then::HandOver => "hand-over",
                _ => "end",
            },
        });
        let state = |(place, holder)| format!("{}@{}", layout.place_name(place), name(holder));
        let waypoints: Vec<_> = self.route().map(|it| layout.waypoint(it.0)).collect();
        let is_metric = waypoints.iter().any(Option::is_some);
        let levels: Option<Vec<_>> = self.route().map(|it| layout.level(it.0)).collect();
        CourseJson {
            legs: legs.collect(),
            route: self.route().map(state).collect(),
            waypoints: is_metric.then_some(waypoints),
            units: (is_metric && layout.units() == Units::Degrees).then_some("degrees"),
            length_m: self.length_m,
            cost: self.cost,
            lift_rides: levels.is_some().then_some(self.lift_rides),
            levels,
            route_warning: self.warning(mission),
        }
    }
}

/// A struct, since a long route takes several times the memory as a `serde_json::Value`.
#[derive(Serialize)]
pub struct CourseJson<'a> {
    legs: Vec<LegJson<'a>>,
    route: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    waypoints: Option<Vec<Option<[f64; 2]>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    length_m: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    levels: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lift_rides: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    route_warning: Option<String>,
}

#[derive(Serialize)]
struct LegJson<'a> {
    holder: &'a str,
    from: String,
    to: String,
    then: &'static str,
}
