//! The keys under `[delivery.vehicles.NAME]`, and which of them go with which kind of map.

use std::path::Path;
use std::rc::Rc;

use crate::document::{Value, entries};
use crate::input::Context;
use crate::maps::{Format, Occupancy};
use crate::text::{InputError, Result};

#[derive(Clone, Copy, Default)]
pub(super) struct Vehicle<'a> {
    /// Its own map, or else the shared one.
    pub map: Option<(Value<'a>, Format)>,
    pub roads: Option<Value<'a>>,
    pub one_way: Option<Value<'a>>,
    pub terrain: Option<Value<'a>>,
    pub directions: Option<Value<'a>>,
    pub keepout: Option<Value<'a>>,
    pub unknown: Option<Value<'a>>,
    radius: Option<Value<'a>>,
}

impl<'a> Vehicle<'a> {
    pub fn read_both(
        table: Option<Value<'a>>,
        shared_map: Option<Value<'a>>,
        context: &Context,
    ) -> Result<[Self; 2]> {
        let shared_map = shared_map.map(with_format).transpose()?;
        let mut vehicles = [Self {
            map: shared_map,
            ..Self::default()
        }; 2];
        for entry in entries(table)? {
            let player = context.players.find("player", entry.key());
            let player = player.map_err(|error| entry.locate_key(error))?;
            let [
                map,
                roads,
                one_way,
                terrain,
                directions,
                keepout,
                unknown,
                radius,
            ] = entry.fields([
                "map",
                "roads",
                "one_way",
                "terrain",
                "directions",
                "keepout",
                "unknown",
                "radius",
            ])?;
            vehicles[player as usize] = Self {
                map: map.map(with_format).transpose()?.or(shared_map),
                roads,
                one_way,
                terrain,
                directions,
                keepout,
                unknown,
                radius,
            };
        }
        Ok(vehicles)
    }

    /// In metres.
    pub fn radius(&self) -> Result<Option<f64>> {
        let read = |value: Value| match value.number()? {
            radius if radius >= 0.0 => Ok(radius),
            _ => Err(value.error("`radius` is a distance in metres, and cannot be negative")),
        };
        self.radius.map(read).transpose()
    }

    pub fn mask(&self, context: &Context) -> Result<Option<Occupancy>> {
        let Some(keepout) = self.keepout else {
            return Ok(None);
        };
        if with_format(keepout)?.1 != Format::Ros {
            return Err(keepout.error("a keep-out mask is a ROS map: give its .yaml file"));
        }
        Occupancy::load(&keepout.path()?, context.limits).map(Some)
    }
}

fn with_format(value: Value) -> Result<(Value, Format)> {
    let format = Format::of(value.string()?.trim()).map_err(|error| value.locate(error))?;
    Ok((value, format))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MapKind {
    MovingAi,
    Ros,
    /// Roads, from the world file, an edge list or a route graph.
    Graph,
}

impl MapKind {
    fn of(vehicle: &Vehicle) -> Self {
        match vehicle.map {
            Some((_, Format::MovingAi)) => Self::MovingAi,
            Some((_, Format::Ros)) => Self::Ros,
            Some((_, Format::EdgeList | Format::RouteGraph)) | None => Self::Graph,
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Self::MovingAi => "a MovingAI map",
            Self::Ros => "a ROS map",
            Self::Graph => "roads",
        }
    }

    /// The kind that both vehicles use, whose keys are the only ones they may have.
    pub fn shared_by(vehicles: &[Vehicle; 2], section: Value) -> Result<Self> {
        let [kind, other] = vehicles.each_ref().map(Self::of);
        if kind != other {
            let map = vehicles[1]
                .map
                .or(vehicles[0].map)
                .map_or(section, |(map, _)| map);
            let cause = format!(
                "one vehicle has {} and the other {}",
                kind.describe(),
                other.describe()
            );
            return Err(map
                .error(cause)
                .with_hint("they must share their places: give both the same kind of map"));
        }
        for vehicle in vehicles {
            kind.refuse_unless(&[Self::Graph], vehicle.roads.or(vehicle.one_way))?;
            kind.refuse_unless(&[Self::MovingAi], vehicle.terrain)?;
            kind.refuse_unless(&[Self::MovingAi, Self::Ros], vehicle.directions)?;
            kind.refuse_unless(&[Self::Ros, Self::Graph], vehicle.keepout)?;
            kind.refuse_unless(&[Self::Ros], vehicle.unknown.or(vehicle.radius))?;
        }
        Ok(kind)
    }

    /// A key that would have no effect is an error.
    pub fn refuse_unless(self, kinds: &[Self], key: Option<Value>) -> Result<()> {
        match key {
            Some(key) if !kinds.contains(&self) => {
                let (name, needed, used) = (key.key(), kinds[0].describe(), self.describe());
                let cause = format!("`{name}` goes with {needed}, but this world has {used}");
                Err(key.locate_key(InputError::new(cause)))
            }
            _ => Ok(()),
        }
    }
}

/// A map, after the key that names its file.
pub(super) type Loaded<'a, T> = (Value<'a>, Rc<T>);

/// Reads each vehicle's map, and a map that they share only once.
pub(super) fn load_maps<'a, T>(
    vehicles: &[Vehicle<'a>; 2],
    mut load: impl FnMut(&Path, Format) -> Result<T>,
) -> Result<[Option<Loaded<'a, T>>; 2]> {
    let mut maps = [None, None];
    let mut last = None;
    for (slot, vehicle) in maps.iter_mut().zip(vehicles) {
        let Some((value, format)) = vehicle.map else {
            continue;
        };
        let path = value.path()?;
        let map = match last.take() {
            Some((last_path, map)) if last_path == path => map,
            _ => Rc::new(load(&path, format)?),
        };
        *slot = Some((value, Rc::clone(&map)));
        last = Some((path, map));
    }
    Ok(maps)
}
