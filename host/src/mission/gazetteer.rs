//! What a vehicle needs to know of the map, to turn legs into driving.

use nashveil_core::{Atlas, Site, State, Way, model};

use super::Mission;
use crate::failure::Result;
use crate::input::{Delivery, Place, World};

/// The tables for all missions in a model.
#[derive(Clone, Debug, Default)]
pub struct Gazetteer {
    pub sites: Vec<Site>,
    pub ways: Vec<Way>,
    /// By [`Site::landmark`]. Without zones each open place is one, and in a `[game]` each state.
    pub landmarks: Vec<Landmark>,
    /// Ascending by zone.
    pub keep_out: Vec<KeepOut>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Landmark {
    /// The name of the destination there, or of a label that is nowhere else, or else of the place. A zone
    /// has the name of its state.
    pub name: String,
    /// `None` in a `[game]`.
    pub place: Option<Place>,
    /// Where the map has levels.
    pub level: Option<String>,
    /// A digest of its names, position and level.
    survey: u64,
}

/// Open places by which a holder would leave a zone. On a leg through it, the holder enters them only
/// at the leg's own end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeepOut {
    pub zone: State,
    /// The labels there. If there are none, the name of the landmark or zone.
    pub name: String,
    /// The top left and bottom right cell of a rectangle, or one node of a graph twice.
    pub corners: [Place; 2],
}

impl Gazetteer {
    pub fn of(mission: &Mission) -> Result<Self> {
        let whole = Mission {
            model: mission.whole,
            ..*mission
        };
        let (world, (sites, firsts)) = (whole.world, whole.sites());
        let ways = world.delivery().map(|it| whole.ways(it, None));
        Ok(Self {
            sites,
            ways: ways.transpose()?.unwrap_or_default(),
            landmarks: firsts.into_iter().map(|it| landmark(world, it)).collect(),
            keep_out: (world.delivery()).map_or(Vec::new(), |it| keep_out(world, it)),
        })
    }

    pub fn atlas(&self) -> Atlas<'_> {
        Atlas::new(&self.sites, &self.ways).surveyed(self.survey())
    }

    /// A digest of where the landmarks are. It is odd, since 0 stands for none.
    pub fn survey(&self) -> u64 {
        let surveys = self.landmarks.iter().map(|it| it.survey);
        surveys.fold(0_u64, |all, one| {
            model::outcome_key([&*format!("{all:x} {one:x}")])
        }) | 1
    }
}

fn landmark(world: &World, state: u32) -> Landmark {
    let place = world.delivery().map(|it| it.place_of(state));
    let on_map = world.delivery().zip(place);
    let level = on_map.and_then(|(delivery, place)| delivery.layout.level(place));
    let (name, survey) = match on_map {
        // A zone's name and place only stand in for it, and move when an obstacle does.
        Some((delivery, _)) if delivery.is_inside(state) => (world.state_name(state), 0),
        Some((delivery @ Delivery { layout, .. }, place)) => {
            let place_name = layout.place_name(place);
            let name = delivery.name_at(place).unwrap_or(&place_name);
            // Adding 0 turns -0 into 0, whose bits differ.
            let [x, y] =
                (layout.waypoint(place).unwrap_or_default()).map(|it| (it + 0.0).to_bits());
            let (position, level) = (format!("{x:x} {y:x}"), level.unwrap_or_default());
            let survey = model::outcome_key([name, &place_name, &position, level]);
            (name.to_owned(), survey)
        }
        None => {
            let name = world.state_name(state);
            (name.clone(), model::outcome_key([name.as_str()]))
        }
    };
    Landmark {
        name,
        place,
        level: level.map(str::to_owned),
        survey,
    }
}

fn keep_out(world: &World, delivery: &Delivery) -> Vec<KeepOut> {
    let (game, Some(zones)) = (&world.game, delivery.zones()) else {
        return Vec::new();
    };
    let name = |state: u32| {
        let labels = world.alphabet.names(game.letters[state as usize]);
        match labels.is_empty() {
            true => delivery.site_name(state),
            false => labels.join("+"),
        }
    };
    let fences = zones.fences(&delivery.layout, game).into_iter();
    let named = fences.map(|fence| KeepOut {
        zone: State(fence.zone),
        name: name(fence.state),
        corners: fence.corners,
    });
    named.collect()
}
