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
}

impl Road {
    pub fn new(from: u32, to: u32) -> Self {
        Self {
            from,
            to,
            cost: None,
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
    /// What the file says of its coordinates. GIS tools say degrees of any numbers.
    pub units: Option<Units>,
    pub levels: Names,
    /// Each place's level; empty if the format has none.
    pub level_of: Vec<u32>,
    /// Further names, each for one place or several.
    pub stations: IndexMap<String, Vec<u32>>,
    /// Each player's roads. A two-way road is there twice.
    pub roads: [Vec<Road>; 2],
    pub costs_are_metres: bool,
    /// In LIF, who may use what.
    pub types: Option<VehicleTypes>,
    /// Whether the file has all the places of a fleet, whose vehicles can then be at no other.
    pub is_whole: bool,
    pub warnings: Vec<String>,
}

/// An empty list stands for a file that restricts nothing of that kind.
#[derive(Clone, Debug, Default)]
pub struct VehicleTypes {
    pub names: Names,
    /// A type, and a place where it may be.
    pub places: Vec<(u32, u32)>,
    /// A type, a road that it may take, and whether it may do so with a load.
    pub roads: Vec<(u32, Road, bool)>,
}

impl RoadMap {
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
    pub(crate) fn places_for(&self, kind: Option<u32>) -> Vec<u32> {
        match self
            .types
            .as_ref()
            .filter(|it| !it.places.is_empty())
            .zip(kind)
        {
            Some((types, kind)) => (types.places.iter().filter(|it| it.0 == kind))
                .map(|it| it.1)
                .collect(),
            None => (0..self.places.len() as u32).collect(),
        }
    }

    /// The roads on which `player`, a vehicle of this type, may carry the parcel.
    pub(crate) fn roads_for(&self, player: usize, kind: Option<u32>) -> Vec<Road> {
        match self
            .types
            .as_ref()
            .filter(|it| !it.roads.is_empty())
            .zip(kind)
        {
            Some((types, kind)) => (types.roads.iter().filter(|it| it.0 == kind && it.2))
                .map(|it| it.1)
                .collect(),
            None => self.roads[player].clone(),
        }
    }
}
