//! From the core's numbers to the names and positions of a map, and back.

use nashveil::failure::{Failure, Result};
use nashveil::input::{Delivery, Place};
use nashveil::mission::{Gazetteer, Mission, Terms};
use nashveil::zones::Search;
use nashveil_core::{Node, Player, State};
use serde_json::{Value, json};

pub struct Places<'a> {
    pub mission: &'a Mission<'a>,
    pub gazetteer: &'a Gazetteer,
}

/// A leg that the holder is told to drive.
pub struct Leg {
    pub holder: Player,
    pub from: Node,
    pub via: Option<State>,
    pub landmark: u32,
}

impl Places<'_> {
    /// A mission's start and its closed landmarks, from the values of `--start` and `--closed`.
    pub fn terms(&self, start: Option<&str>, closed: &[String]) -> Result<(Node, Vec<u32>)> {
        let mut memory = Vec::new();
        let terms = Terms::read(self.mission.world, start, closed)?;
        let model = self.mission.with(&terms, &mut memory)?.model;
        let sites = model.closed().map(|it| self.gazetteer.sites[it.index()]);
        let mut closed: Vec<u32> = sites.map(|site| site.landmark).collect();
        closed.sort_unstable();
        closed.dedup();
        Ok((model.start(), closed))
    }

    /// The one landmark with this name, or at the place or label that it names.
    pub fn find(&self, name: &str, player: Player) -> Result<u32> {
        let sites = (self.gazetteer.sites.iter()).zip(&self.mission.world.game.owners);
        let named =
            sites.filter(|(site, _)| self.gazetteer.landmarks[site.landmark as usize].name == name);
        // Two vehicles' zones may have the same name.
        if let Some((site, _)) = named.max_by_key(|&(_, &it)| usize::from(it) == player.index()) {
            return Ok(site.landmark);
        }
        match self.terms(None, &[name.to_owned()])?.1[..] {
            [landmark] => Ok(landmark),
            ref all => Err(Failure::input(format!(
                "`{name}` stands for {} landmarks, and one is needed",
                all.len()
            ))),
        }
    }

    /// A partner's mission may close a landmark that this vehicle does not know.
    pub fn describe(&self, landmark: u32) -> Value {
        let Some(landmark) = self.gazetteer.landmarks.get(landmark as usize) else {
            return json!({ "name": format!("unknown landmark {landmark}"), "position": null });
        };
        let on_map = self.mission.world.delivery().zip(landmark.place);
        let position = on_map.and_then(|(delivery, place)| delivery.layout.waypoint(place));
        json!({ "name": landmark.name, "position": position })
    }

    /// Each place of a shortest way to drive `leg`, both ends included. With an `origin` it begins at the
    /// nearest place of the leg's zone.
    pub fn way(&self, leg: &Leg, closed: &[u32], origin: Option<[f64; 2]>) -> Vec<Value> {
        let (world, from) = (self.mission.world, self.mission.model.state(leg.from));
        let Some(delivery) = world.delivery() else {
            let ends = [self.gazetteer.sites[from.index()].landmark, leg.landmark];
            return ends.map(|landmark| self.describe(landmark)).into();
        };
        let describe = |place| {
            let name = delivery.name_at(place).map(str::to_owned);
            let name = name.unwrap_or_else(|| delivery.layout.place_name(place));
            json!({ "name": name, "position": delivery.layout.waypoint(place) })
        };
        let places = self.drive(delivery, leg, closed, origin);
        places.into_iter().map(describe).collect()
    }

    fn drive(
        &self,
        delivery: &Delivery,
        leg: &Leg,
        closed: &[u32],
        origin: Option<[f64; 2]>,
    ) -> Vec<Place> {
        let (game, layout) = (&self.mission.world.game, &delivery.layout);
        let sites = || (0..).zip(&self.gazetteer.sites);
        let holds = |state: u32| usize::from(game.owners[state as usize]) == leg.holder.index();
        let stop = sites().find(|(state, site)| site.landmark == leg.landmark && holds(*state));
        let stop = stop.expect("a leg ends at a state of its holder").0;
        let here = delivery.place_of(self.mission.model.state(leg.from).0);
        let Some((zones, zone)) = delivery.zones().zip(leg.via) else {
            return vec![here, delivery.place_of(stop)];
        };
        let closed = sites().filter(|(_, site)| closed.contains(&site.landmark));
        let mut search = Search::new(layout, zones, game, closed.map(|it| it.0).collect());
        let distance = |place: Place| {
            Some((
                layout.units().metres(origin?, layout.waypoint(place)?),
                place,
            ))
        };
        let candidates = [here].into_iter().chain(zones.places_in(zone.0).flatten());
        let nearest = (candidates.filter_map(distance)).min_by(|a, b| a.0.total_cmp(&b.0));
        let from = nearest.map_or(here, |(_, place)| place);
        let to = match stop == zone.0 {
            true => search.entry(zone.0, from).1,
            false => delivery.place_of(stop),
        };
        [vec![from], search.way(zone.0, from, to)].concat()
    }
}
