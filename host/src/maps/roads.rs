//! Places and roads, as one file gives them.

use indexmap::IndexMap;

use super::units::Units;
use crate::text::{Limit, Limits, Names, Result};

/// A one-way road between two numbered places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Road {
    pub from: u32,
    pub to: u32,
    /// What the file says that it costs: not negative, and infinite for a road to avoid.
    pub cost: Option<f64>,
    pub kind: RoadKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoadKind {
    Ground,
    /// From one level to another.
    Lift,
    /// A step of no length: from one map to another on the same level, as their coordinates need not have
    /// one origin, or into the middle of a lane that is a lift.
    Seam,
}

impl Road {
    pub fn new(from: u32, to: u32) -> Self {
        Self {
            from,
            to,
            cost: None,
            kind: RoadKind::Ground,
        }
    }

    #[must_use]
    pub fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            ..self
        }
    }
}

/// Named places and the roads between them.
#[derive(Clone, Debug, Default)]
pub struct RoadMap {
    pub places: Names,
    /// The position of each place, as far as the file has any.
    pub coordinates: Vec<Option<[f64; 2]>>,
    /// What the file says of its coordinates. GIS tools may claim degrees for numbers that are metres.
    pub units: Option<Units>,
    pub levels: Names,
    /// Each place's level; empty if the format has none.
    pub level_of: Vec<u32>,
    /// Whether the levels have the building's names, and not those of one vendor's maps.
    pub names_levels: bool,
    /// Further names, each for one place or several.
    pub stations: IndexMap<String, Vec<u32>>,
    /// Each player's roads. A two-way road is there twice.
    pub roads: [Vec<Road>; 2],
    pub costs_are_metres: bool,
    /// In LIF, who may use what.
    pub types: VehicleTypes,
    /// Whether the file has all the places of a fleet, whose vehicles can then be at no other.
    pub is_whole: bool,
    pub warnings: Vec<String>,
}

/// An empty list stands for a file that restricts nothing of that kind.
#[derive(Clone, Debug, Default)]
pub struct VehicleTypes {
    pub names: Names,
    pub places: Vec<Leave<u32>>,
    pub roads: Vec<Leave<Road>>,
}

/// A vehicle type's permission to use a place or a road, with a load and without.
#[derive(Clone, Copy, Debug)]
pub struct Leave<T> {
    pub kind: u32,
    pub to_use: T,
    pub loaded: bool,
    pub unloaded: bool,
}

/// What `leaves` open to a vehicle of this type. `None` means that nothing is restricted.
fn opened<T: Copy>(leaves: &[Leave<T>], kind: Option<u32>, is_loaded: bool) -> Option<Vec<T>> {
    let kind = kind.filter(|_| !leaves.is_empty())?;
    let fits = |it: &&Leave<T>| it.kind == kind && if is_loaded { it.loaded } else { it.unloaded };
    Some(leaves.iter().filter(fits).map(|it| it.to_use).collect())
}

impl RoadMap {
    /// An empty map for all the places of one fleet, in metres and on named levels.
    pub(super) fn of_fleet() -> Self {
        Self {
            is_whole: true,
            names_levels: true,
            units: Some(Units::Metres),
            ..Self::default()
        }
    }

    /// Adds a road for both players. One between two levels is a lift.
    pub(super) fn add_road(&mut self, mut road: Road) -> Road {
        if self.level_of.get(road.from as usize) != self.level_of.get(road.to as usize) {
            road.kind = RoadKind::Lift;
        }
        self.roads.iter_mut().for_each(|roads| roads.push(road));
        road
    }

    /// Adds a place that must be new.
    pub(super) fn declare(
        &mut self,
        kind: &str,
        name: &str,
        position: [f64; 2],
        limits: &Limits,
    ) -> Result<u32> {
        let place = self.places.declare(kind, name)?;
        limits.check(Limit::Nodes, self.places.len(), "places or more")?;
        self.coordinates.push(Some(position));
        Ok(place)
    }

    /// The places where a vehicle of this type may be.
    pub(crate) fn places_for(&self, kind: Option<u32>, is_loaded: bool) -> Vec<u32> {
        opened(&self.types.places, kind, is_loaded)
            .unwrap_or_else(|| (0..self.places.len() as u32).collect())
    }

    /// The roads that `player`, a vehicle of this type, may take.
    pub(crate) fn roads_for(&self, player: usize, kind: Option<u32>, is_loaded: bool) -> Vec<Road> {
        opened(&self.types.roads, kind, is_loaded).unwrap_or_else(|| self.roads[player].clone())
    }

    /// Whether a load makes a difference to where some vehicle may go.
    pub(crate) fn has_load_rules(&self) -> bool {
        self.types.places.iter().any(|it| it.loaded != it.unloaded)
            || self.types.roads.iter().any(|it| it.loaded != it.unloaded)
    }
}
