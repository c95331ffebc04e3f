//! A delivery's graph, from its map files and the world file's own roads.

use super::places::point;
use super::section::{Loaded, Section, Vehicle, load_maps, metres};
use super::{joining, lanes, mask, positions};
use crate::document::{Value, entries, items};
use crate::input::Context;
use crate::maps::{EITHER, Graph, LevelNames, Place, Road, RoadKind, RoadMap, Units};
use crate::text::{Result, listing};

/// In metres: what a robot drives in the minute that it takes to call a lift, ride and leave it.
const LIFT_COST: f64 = 30.0;

/// More warnings about names that look alike would only hide the other warnings.
const MOST_LOOKALIKES: usize = 4;

pub(super) fn read(section: &Section, context: &mut Context) -> Result<Graph> {
    let maps = load_maps(&section.vehicles, |path| {
        RoadMap::load(path, context.players, context.limits)
    })?;
    let mut graph = assemble(&maps, Units::Metres, section, context)?;
    let stated = maps.iter().flatten().find_map(|(_, map)| map.units);
    graph.units = positions::units(&graph, stated, section, context)?;
    // Whether two maps mean one place by a name depends on the units, which only a graph shows.
    if graph.units == Units::Degrees && joining::are_two(&maps).is_some() {
        graph = assemble(&maps, Units::Degrees, section, context)?;
    }

    graph.lift_cost = section.keys.lift_cost.map_or(Ok(LIFT_COST), metres)?;
    let has_lifts = (graph.roads.iter().flatten()).any(|it| it.kind == RoadKind::Lift);
    if let Some(key) = section.keys.lift_cost.filter(|_| !has_lifts) {
        context.warn(key.error("`lift_cost` has no effect, as no road leads to another level"));
    }
    keep_shortest(&mut graph);
    warn_of_doubts(&graph, section.blame(), context);
    if let Some(key) = section.keys.lanes {
        lanes::add(&mut graph, key, section.is_loaded, context.players)?;
        keep_shortest(&mut graph);
    }
    graph.masked = vec![0; graph.places.len()];
    for (player, vehicle) in section.vehicles.iter().enumerate() {
        for key in vehicle.masks(section.is_loaded) {
            mask::close_roads(&mut graph, player, key, context)?;
        }
    }
    Ok(graph)
}

/// The places of both maps and the world file, who can be at each, and the roads in no order.
fn assemble(
    maps: &[Option<Loaded<RoadMap>>; 2],
    units: Units,
    section: &Section,
    context: &mut Context,
) -> Result<Graph> {
    let (mut graph, numbers) = joining::places(maps, units, context)?;
    // For each vehicle, the only places where it may be, if its map says so.
    let mut confined = [None, None];
    for (player, (vehicle, map)) in section.vehicles.iter().zip(maps).enumerate() {
        let name = &context.players[player as u32];
        let kind = vehicle_type(vehicle, name, map.as_ref())?;
        let Some((_, map)) = map else { continue };
        let kind = kind.filter(|_| !section.is_lenient);
        let place = |own: u32| numbers[player][own as usize];
        let mut roads = map.roads_for(player, kind, section.is_loaded);
        for road in &mut roads {
            (road.from, road.to) = (place(road.from), place(road.to));
        }
        graph.roads[player] = roads;
        graph.costs_are_metres[player] = map.costs_are_metres;
        graph.has_load_rules |= map.has_load_rules();
        if map.is_whole {
            let places = map.places_for(kind, section.is_loaded).into_iter();
            confined[player] = Some(Vec::from_iter(places.map(place)));
        }
        map.warnings.iter().for_each(|it| context.warn(it));
    }
    // A place that no map has is on no known level.
    let mapped = graph.places.len() as Place;
    for (player, vehicle) in section.vehicles.iter().enumerate() {
        let mut roads = written_roads(&mut graph, vehicle, player)?;
        for road in roads.iter_mut().filter(|it| it.from.max(it.to) < mapped) {
            if !graph.on_one_level(road.from, road.to) {
                road.kind = RoadKind::Lift;
            }
        }
        if let Some(places) = &mut confined[player] {
            places.extend(roads.iter().flat_map(|road| [road.from, road.to]));
        }
        graph.roads[player].extend(roads);
    }
    for entry in entries(section.keys.coordinates)? {
        let place = entry.at_key(graph.find(entry.key(), EITHER))?;
        graph.coordinates[place as usize] = Some(point(entry)?);
    }
    if let Some(table) = section.keys.levels {
        written_levels(&mut graph, table)?;
    }
    for (player, places) in confined.iter().enumerate() {
        let Some(places) = places else { continue };
        (graph.access.iter_mut()).for_each(|access| *access &= !(1 << player));
        (places.iter()).for_each(|&place| graph.access[place as usize] |= 1 << player);
    }
    Ok(graph)
}

/// The vehicle's type in a LIF layout that has types.
fn vehicle_type(
    vehicle: &Vehicle,
    name: &str,
    map: Option<&Loaded<RoadMap>>,
) -> Result<Option<u32>> {
    let types = map.map(|(key, map)| (key, &map.types.names));
    match (vehicle.vehicle_type, types.filter(|it| !it.1.is_empty())) {
        (None, None) => Ok(None),
        (Some(value), None) => {
            Err(value.error("`vehicle_type` goes with a LIF layout that has vehicle types"))
        }
        (Some(value), Some((_, types))) => value.one_of("vehicle type", types).map(Some),
        (None, Some((_, types))) if types.len() == 1 => Ok(Some(0)),
        (None, Some((key, types))) => types.get(name).map(Some).ok_or_else(|| {
            let types = listing(types.iter(), 16);
            let cause =
                format!("the layout has several vehicle types, and that of `{name}` is not given");
            let hint =
                format!("set `vehicle_type` under [delivery.vehicles.{name}] to one of: {types}");
            key.error(cause).with_hint(hint)
        }),
    }
}

fn written_roads(graph: &mut Graph, vehicle: &Vehicle, player: usize) -> Result<Vec<Road>> {
    let mut roads = Vec::new();
    for (list, both_ways) in [(vehicle.roads, true), (vehicle.one_way, false)] {
        for road in items(list)? {
            // Beside a map, a new name is far more likely a slip than a new place.
            let [from, to] = road
                .pair("a pair of places [\"from\", \"to\"]")?
                .map(|end| match vehicle.map {
                    Some(_) => end.at(graph.find(end.name()?, 1 << player)),
                    None => Ok(joining::intern(graph, end.name()?, EITHER)),
                });
            let road = Road::new(from?, to?);
            roads.push(road);
            roads.extend(both_ways.then(|| road.reversed()));
        }
    }
    Ok(roads)
}

/// Puts each place on the level that lists it, and makes lifts of the roads between levels.
fn written_levels(graph: &mut Graph, table: Value) -> Result<()> {
    if !graph.levels.is_empty() {
        return Err(table.error("`levels` goes with a map that has none of its own"));
    }
    let mut level_of = vec![None; graph.places.len()];
    for list in table.entries()? {
        let level = list.at_key(graph.levels.declare("level", list.key()))?;
        for item in list.list()? {
            for place in item.at(graph.find_all(item.name()?))? {
                if level_of[place as usize].replace(level).is_some() {
                    return Err(item.error(format!("`{}` is listed twice", graph.name(place))));
                }
            }
        }
    }
    for (place, level) in level_of.into_iter().enumerate() {
        let missing = || table.error(format!("`{}` is on no level", &graph.places[place as u32]));
        graph.level_of[place] = level.ok_or_else(missing)?;
    }
    graph.level_names = LevelNames::Shared;
    for road in graph.roads.iter_mut().flatten() {
        if graph.level_of[road.from as usize] != graph.level_of[road.to as usize] {
            road.kind = RoadKind::Lift;
        }
    }
    Ok(())
}

/// Sorts the roads, and keeps the shortest of those with the same ends.
fn keep_shortest(graph: &mut Graph) {
    for player in 0..2 {
        let mut roads = std::mem::take(&mut graph.roads[player]);
        let ends = |road: &Road| (road.from, road.to);
        let length = |road: &Road| graph.length_of(road).unwrap_or(f64::INFINITY);
        roads.sort_by(|a, b| (ends(a).cmp(&ends(b))).then_with(|| length(a).total_cmp(&length(b))));
        roads.dedup_by_key(|road| ends(road));
        graph.roads[player] = roads;
    }
}

fn warn_of_doubts(graph: &Graph, blame: Value, context: &mut Context) {
    let name = |place: Place| &graph.places[place];
    // Spreadsheets capitalise words and respell numbers unasked, which cuts a network in two.
    for pair in graph.places.lookalikes().take(MOST_LOOKALIKES) {
        let [first, second] = pair.map(name);
        context.warn(blame.error(format!("`{first}` and `{second}` are read as two places")));
    }
    let roads = || graph.roads.iter().flatten();
    if let Some(road) = roads().find(|road| graph.length_of(road).is_none())
        && roads().any(|road| graph.length_of(road).is_some())
    {
        let [from, to] = [road.from, road.to].map(name);
        let cause = format!(
            "some roads have a length, but the one from `{from}` to `{to}` has none and counts as 1"
        );
        let hint = "give each road a cost, or each place its coordinates";
        context.warn(blame.error(cause).with_hint(hint));
    }
}
