//! From the core's numbers to the names and positions of a map, and back.

use nashveil::failure::{Failure, Result};
use nashveil::input::{Delivery, Layout, Place};
use nashveil::mission::{Gazetteer, Mission, Terms};
use nashveil_core::{Node, Player};
use serde_json::{Value, json};

/// The map as one vehicle sees it: at a meeting, each vehicle has a place of its own.
pub struct Places<'a> {
    pub mission: &'a Mission<'a>,
    pub gazetteer: &'a Gazetteer,
    pub player: Player,
}

impl Places<'_> {
    /// A mission's start and its closed landmarks, from the values of `--start` and `--closed`.
    pub fn terms(&self, start: Option<&str>, closed: &[String]) -> Result<(Node, Vec<u32>)> {
        let mut memory = Vec::new();
        let terms = Terms::read(self.mission.world, start, closed)?;
        let model = self.mission.with(&terms, &mut memory)?.model;
        let mut closed: Vec<u32> = model.closed().map(|it| self.landmark_of(it.0)).collect();
        closed.sort_unstable();
        closed.dedup();
        Ok((model.start(), closed))
    }

    pub fn landmark_of(&self, state: u32) -> u32 {
        self.gazetteer.sites[state as usize].landmark
    }

    /// This vehicle's state at a landmark, or else the partner's.
    pub fn state_at(&self, landmark: u32) -> Option<u32> {
        let states = self.gazetteer.atlas().states_at(landmark);
        self.preferably_own(states.map(|state| state.0))
    }

    fn preferably_own(&self, states: impl Iterator<Item = u32>) -> Option<u32> {
        let owners = &self.mission.world.game.owners;
        states.max_by_key(|&state| usize::from(owners[state as usize]) == self.player.index())
    }

    /// The one landmark with this name, or at the place or label that it names.
    pub fn find(&self, name: &str) -> Result<u32> {
        let states = 0..self.gazetteer.sites.len() as u32;
        let landmark = |state| &self.gazetteer.landmarks[self.landmark_of(state) as usize];
        // Two vehicles' zones may have the same name.
        if let Some(state) = self.preferably_own(states.filter(|&it| landmark(it).name == name)) {
            return Ok(self.landmark_of(state));
        }
        match self.terms(None, &[name.to_owned()])?.1[..] {
            [landmark] => Ok(landmark),
            ref all => Err(Failure::input(format!(
                "`{name}` stands for {} landmarks, and one is needed",
                all.len()
            ))),
        }
    }

    /// The fields of the package's `Place`, for a landmark.
    pub fn describe(&self, landmark: u32) -> Value {
        // A partner's mission may close a landmark that this vehicle does not know.
        let Some(state) = self.state_at(landmark) else {
            return json!({ "name": format!("unknown landmark {landmark}") });
        };
        let name = &self.gazetteer.landmarks[landmark as usize].name;
        let Some(delivery) = self.mission.world.delivery() else {
            return json!({ "name": name });
        };
        let mut fields = describe_place(delivery, delivery.place_of(state));
        if let Some(zones) = delivery.zones().filter(|_| delivery.is_inside(state)) {
            let spans = zones.places_in(state);
            let mut levels = spans.map(|span| level_of(&delivery.layout, span.start));
            if levels.any(|level| level != fields["level"].as_str()) {
                fields["level"] = Value::Null;
            }
            (fields["name"], fields["node"]) = (name.as_str().into(), Value::Null);
        }
        fields
    }

    /// The levels on which this vehicle can be. There are none unless the map has several.
    pub fn levels(&self) -> Vec<String> {
        let Some(Delivery { layout, .. }) = self.mission.world.delivery() else {
            return Vec::new();
        };
        let places = 0..layout.access().len() as Place;
        let own = places.filter(|&place| layout.allows(place, self.player.index()));
        let mut levels: Vec<&str> = own.map_while(|place| level_of(layout, place)).collect();
        levels.sort_unstable();
        levels.dedup();
        levels.into_iter().map(str::to_owned).collect()
    }
}

/// The fields of the package's `Place`, for any place of the map.
pub fn describe_place(delivery: &Delivery, place: Place) -> Value {
    let (layout, node) = (&delivery.layout, delivery.layout.place_name(place));
    json!({
        "name": delivery.name_at(place).unwrap_or(&node),
        "position": layout.waypoint(place),
        "level": level_of(layout, place),
        "node": node,
    })
}

/// The name of a place's level, if the map has several.
pub fn level_of(layout: &Layout, place: Place) -> Option<&str> {
    let has_several = matches!(layout, Layout::Graph(graph) if graph.levels.len() > 1);
    layout.level(place).filter(|_| has_several)
}
