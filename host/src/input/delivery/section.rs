//! The keys of `[delivery]` and of its vehicles, and which of them go with which kind of map.

use std::path::Path;
use std::rc::Rc;

use crate::document::{Value, entries, keys};
use crate::input::Context;
use crate::maps::Format;
use crate::text::{Failure, Result};

keys! {
    struct Keys {
        start, destinations, handovers, labels, vehicles, map, cell_size, coordinates, units, zones,
        starts, handover_distance, lift_cost, lanes, levels
    }
}

keys! {
    /// `[delivery.vehicles.NAME]`. Its `map` is its own, or else the shared one.
    struct Vehicle {
        map, roads, one_way, terrain, directions, keepout, loaded_keepout, unloaded, unknown, radius,
        vehicle_type
    }
}

impl<'a> Vehicle<'a> {
    /// The keep-out masks that hold with the parcel, or without.
    pub fn masks(&self, is_loaded: bool) -> impl Iterator<Item = Value<'a>> + use<'a> {
        (self.keepout.into_iter()).chain(self.loaded_keepout.filter(|_| is_loaded))
    }
}

/// `[delivery]`, and how to read its map.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    table: Value<'a>,
    pub keys: Keys<'a>,
    pub start: Value<'a>,
    pub vehicles: [Vehicle<'a>; 2],
    /// For each vehicle, whether `unloaded` is `"anywhere"`.
    pub roams: [bool; 2],
    /// The kind of map that both vehicles have.
    pub format: Format,
    /// `false` gives the map of vehicles without the parcel.
    pub is_loaded: bool,
    /// Lets both vehicles onto all terrain, unknown space and edges of any vehicle type. It is only
    /// for finding out why a place is out of reach.
    pub is_lenient: bool,
}

impl<'a> Section<'a> {
    pub fn read(table: Value<'a>, context: &mut Context) -> Result<Self> {
        let keys = Keys::read(table)?;
        let start = table.require("start", keys.start)?;
        let own_maps = entries(keys.vehicles)?.filter(|it| it.has_key(|key| key == "map"));
        let mut shared = Vehicle::default();
        match keys.map {
            Some(unused) if own_maps.count() == 2 => {
                context.warn(unused.error("this map is not read, as each vehicle has its own"));
            }
            map => shared.map = map,
        }
        let format_of = |map: Value| map.at(Format::of(&map.path()?, context.limits));
        let shared_format = shared.map.map_or(Ok(Format::Roads), format_of)?;
        let (mut vehicles, mut formats, mut roams) = ([shared; 2], [shared_format; 2], [false; 2]);
        for entry in entries(keys.vehicles)? {
            let player = entry.at_key(context.players.find("player", entry.key()))? as usize;
            let own = Vehicle::read(entry)?;
            formats[player] = own.map.map_or(Ok(shared_format), format_of)?;
            let choices = [("map", false), ("anywhere", true)];
            roams[player] = (own.unloaded).map_or(Ok(false), |it| it.choice("choice", &choices))?;
            let map = own.map.or(shared.map);
            vehicles[player] = Vehicle { map, ..own };
        }
        if formats[0] != formats[1] {
            let map = vehicles[1].map.or(vehicles[0].map).unwrap_or(table);
            let [one, other] = formats.map(describe);
            let error = map.error(format!("one vehicle has {one} and the other {other}"));
            let hint = "they must share their places: give both the same kind of map";
            return Err(error.with_hint(hint));
        }
        refuse_idle_keys(&keys, &vehicles, formats[0])?;
        Ok(Self {
            table,
            keys,
            start,
            vehicles,
            roams,
            format: formats[0],
            is_loaded: true,
            is_lenient: false,
        })
    }

    /// What to point at for a doubt about the map as a whole.
    pub fn blame(&self) -> Value<'a> {
        let keys = self.vehicles.map(|it| it.map.or(it.roads).or(it.one_way));
        keys[0].or(keys[1]).unwrap_or(self.table)
    }
}

fn describe(format: Format) -> &'static str {
    match format {
        Format::MovingAi => "a MovingAI map",
        Format::Ros => "a ROS map",
        Format::Roads => "roads",
    }
}

/// A key that would have no effect on this kind of map is an error.
fn refuse_idle_keys(keys: &Keys, vehicles: &[Vehicle; 2], format: Format) -> Result<()> {
    use Format::{MovingAi, Roads, Ros};

    let needs = |key: Option<Value>, formats: &[Format]| match key {
        Some(key) if !formats.contains(&format) => {
            let (name, needed, used) = (key.key(), describe(formats[0]), describe(format));
            let cause = format!("`{name}` goes with {needed}, but this world has {used}");
            Err(key.locate_key(Failure::input(cause)))
        }
        _ => Ok(()),
    };
    for vehicle in vehicles {
        needs(vehicle.roads.or(vehicle.one_way), &[Roads])?;
        needs(vehicle.vehicle_type, &[Roads])?;
        needs(vehicle.terrain, &[MovingAi])?;
        needs(vehicle.directions, &[MovingAi, Ros])?;
        needs(vehicle.keepout.or(vehicle.loaded_keepout), &[Ros, Roads])?;
        needs(vehicle.unknown.or(vehicle.radius), &[Ros])?;
    }
    needs(keys.cell_size, &[Ros])?;
    needs(keys.coordinates.or(keys.units), &[Roads])?;
    needs(keys.lift_cost.or(keys.lanes).or(keys.levels), &[Roads])?;
    needs(keys.handover_distance, &[Roads, Ros])
}

/// A key that is a distance.
pub(super) fn metres(value: Value) -> Result<f64> {
    let (key, metres) = (value.key(), value.number()?);
    if metres < 0.0 {
        let cause = format!("`{key}` is a distance in metres, and cannot be negative");
        return Err(value.error(cause));
    }
    Ok(metres)
}

/// A map, after the key that names its file.
pub(super) type Loaded<'a, T> = (Value<'a>, Rc<T>);

/// Reads each vehicle's map, and a map that they share only once.
pub(super) fn load_maps<'a, T>(
    vehicles: &[Vehicle<'a>; 2],
    mut load: impl FnMut(&Path) -> Result<T>,
) -> Result<[Option<Loaded<'a, T>>; 2]> {
    let mut read = |key: Value<'a>| Ok((key, Rc::new(load(&key.path()?)?)));
    let first = vehicles[0].map.map(&mut read).transpose()?;
    let second = match (vehicles[1].map, &first) {
        (Some(key), Some((other, map))) if key.path()? == other.path()? => Some((key, map.clone())),
        (key, _) => key.map(read).transpose()?,
    };
    Ok([first, second])
}
