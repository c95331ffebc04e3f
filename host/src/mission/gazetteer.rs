//! What a vehicle needs to know of the map, to turn legs into driving.

use nashveil_core::{Atlas, Site, Way, model};

use super::Mission;
use crate::failure::Result;
use crate::input::{Place, World};
use crate::zones::KeepOut;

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
    /// A digest of its names, position and level.
    survey: u64,
}

impl Gazetteer {
    pub fn of(mission: &Mission) -> Result<Self> {
        let whole = Mission {
            model: mission.whole,
            ..*mission
        };
        let (world, (sites, firsts)) = (whole.world, whole.sites());
        let ways = world.delivery().map(|it| whole.ways(it, None));
        let fences = world
            .delivery()
            .and_then(|it| Some(it.zones()?.fences(&it.layout, &world.game)));
        Ok(Self {
            sites,
            ways: ways.transpose()?.unwrap_or_default(),
            landmarks: firsts.into_iter().map(|it| landmark(world, it)).collect(),
            keep_out: fences.unwrap_or_default(),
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
    let (name, survey) = match world.delivery().zip(place) {
        // A zone's name and place only stand in for it, and move when an obstacle does.
        Some((delivery, _)) if delivery.is_inside(state) => (world.state_name(state), 0),
        Some((delivery, place)) => {
            let layout = &delivery.layout;
            let place_name = layout.place_name(place);
            let name = delivery.name_at(place).unwrap_or(&place_name);
            let position = layout.waypoint(place).unwrap_or_default();
            // Adding 0 turns -0 into 0, whose bits differ.
            let [x, y] = position.map(|it| (it + 0.0).to_bits());
            let level = layout.level(place).unwrap_or_default();
            let survey = model::outcome_key([name, &place_name, &format!("{x:x} {y:x}"), level]);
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
        survey,
    }
}
