//! The keys under `[delivery.vehicles.NAME]`, and which of them go with which kind of map.

use std::path::Path;
use std::rc::Rc;

use crate::document::{Value, entries, fields};
use crate::input::Context;
use crate::maps::Format;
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
    pub loaded_keepout: Option<Value<'a>>,
    pub unknown: Option<Value<'a>>,
    pub radius: Option<Value<'a>>,
    pub vehicle_type: Option<Value<'a>>,
    /// Whether `unloaded` is `"anywhere"`.
    pub roams: bool,
}

/// All keys that decide which places there are, and who can go where.
#[derive(Clone, Copy)]
pub(super) struct MapKeys<'a> {
    pub section: Value<'a>,
    pub kind: MapKind,
    pub vehicles: [Vehicle<'a>; 2],
    pub cell_size: Option<Value<'a>>,
    pub coordinates: Option<Value<'a>>,
    pub units: Option<Value<'a>>,
    pub levels: Option<Value<'a>>,
    pub lift_cost: Option<Value<'a>>,
    pub lanes: Option<Value<'a>>,
    /// `false` gives the map of vehicles without the parcel.
    pub is_loaded: bool,
    /// Lets both vehicles onto all terrain, unknown space and edges of any vehicle type. It is only
    /// for finding out why a place is out of reach.
    pub is_lenient: bool,
}

impl<'a> MapKeys<'a> {
    /// What to point at for a doubt about the map as a whole.
    pub fn blame(&self) -> Value<'a> {
        let keys = self
            .vehicles
            .iter()
            .map(|it| it.map.map(|map| map.0).or(it.roads).or(it.one_way));
        keys.flatten().next().unwrap_or(self.section)
    }
}

impl<'a> Vehicle<'a> {
    pub fn read_both(
        table: Option<Value<'a>>,
        shared_map: Option<Value<'a>>,
        context: &mut Context,
    ) -> Result<[Self; 2]> {
        let limits = context.limits;
        let with_format =
            |value: Value<'a>| Ok((value, value.at(Format::of(&value.path()?, limits))?));
        let own_maps = entries(table)?.filter(|it| it.has_key(|key| key == "map"));
        let shared_map = match shared_map {
            Some(unused) if own_maps.count() == 2 => {
                context.warn(unused.error("this map is not read, as each vehicle has its own"));
                None
            }
            shared => shared.map(with_format).transpose()?,
        };
        let mut vehicles = [Self {
            map: shared_map,
            ..Self::default()
        }; 2];
        for entry in entries(table)? {
            let player = entry.at_key(context.players.find("player", entry.key()))?;
            fields! { entry =>
                map, roads, one_way, terrain, directions, keepout, loaded_keepout, unloaded,
                unknown, radius, vehicle_type
            }
            let choices = [("map", false), ("anywhere", true)];
            vehicles[player as usize] = Self {
                map: map.map(with_format).transpose()?.or(shared_map),
                roads,
                one_way,
                terrain,
                directions,
                keepout,
                loaded_keepout,
                unknown,
                radius,
                vehicle_type,
                roams: unloaded.map_or(Ok(false), |it| it.choice("choice", &choices))?,
            };
        }
        Ok(vehicles)
    }

    /// The keep-out masks that hold with the parcel, or without.
    pub fn masks(&self, is_loaded: bool) -> impl Iterator<Item = Value<'a>> + use<'a> {
        (self.keepout.into_iter()).chain(self.loaded_keepout.filter(|_| is_loaded))
    }
}

/// A key that is a distance.
pub(super) fn metres(value: Value) -> Result<f64> {
    match value.number()? {
        metres if metres >= 0.0 => Ok(metres),
        _ => Err(value.error(format!(
            "`{}` is a distance in metres, and cannot be negative",
            value.key()
        ))),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MapKind {
    MovingAi,
    Ros,
    /// Roads, from the world file or a map.
    Graph,
}

impl MapKind {
    fn of(vehicle: &Vehicle) -> Self {
        match vehicle.map {
            Some((_, Format::MovingAi)) => Self::MovingAi,
            Some((_, Format::Ros)) => Self::Ros,
            Some((_, Format::Roads)) | None => Self::Graph,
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
            let of_roads = vehicle.roads.or(vehicle.one_way).or(vehicle.vehicle_type);
            kind.refuse_unless(&[Self::Graph], of_roads)?;
            kind.refuse_unless(&[Self::MovingAi], vehicle.terrain)?;
            kind.refuse_unless(&[Self::MovingAi, Self::Ros], vehicle.directions)?;
            kind.refuse_unless(&[Self::Ros, Self::Graph], vehicle.masks(true).next())?;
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
    mut load: impl FnMut(&Path) -> Result<T>,
) -> Result<[Option<Loaded<'a, T>>; 2]> {
    let mut maps = [None, None];
    let mut last = None;
    for (slot, vehicle) in maps.iter_mut().zip(vehicles) {
        let Some((value, _)) = vehicle.map else {
            continue;
        };
        let path = value.path()?;
        let map = match last.take() {
            Some((last_path, map)) if last_path == path => map,
            _ => Rc::new(load(&path)?),
        };
        *slot = Some((value, Rc::clone(&map)));
        last = Some((path, map));
    }
    Ok(maps)
}
