//! A delivery's graph, from its map files and the world file's own roads.

use super::mask;
use super::places::{EITHER, point};
use super::positions;
use super::vehicle::{MapKeys, Vehicle, load_maps};
use crate::document::{Value, entries, items};
use crate::input::Context;
use crate::maps::{Graph, Place, Road, RoadMap, Units};
use crate::text::{Result, listing};

/// Two files may round the same node's position differently, by this much.
const SAME_POSITION: f64 = 0.01;

/// Of one kind of doubt, more would only hide the other warnings.
const MOST_LOOKALIKES: usize = 4;

pub(super) fn read(keys: &MapKeys, context: &mut Context) -> Result<Graph> {
    let maps = load_maps(&keys.vehicles, |path| {
        RoadMap::load(path, context.players, context.limits)
    })?;
    let mut graph = Graph::default();
    // For a vehicle whose map has all its places, those places.
    let mut confined = [None, None];
    for (player, (vehicle, map)) in keys.vehicles.iter().zip(&maps).enumerate() {
        let name = &context.players[player as u32];
        let kind = vehicle_type(vehicle, name, map.as_ref().map(|(key, map)| (*key, &**map)))?;
        let Some((key, map)) = map else { continue };
        let kind = kind.filter(|_| !keys.is_lenient);
        let places = add_places(&mut graph, map, *key)?;
        let place = |own: u32| places[own as usize];
        let roads = map.roads_for(player, kind).into_iter();
        graph.roads[player] = roads
            .map(|road| Road {
                from: place(road.from),
                to: place(road.to),
                ..road
            })
            .collect();
        graph.costs_are_metres[player] = map.costs_are_metres;
        confined[player] =
            (map.is_whole).then(|| Vec::from_iter(map.places_for(kind).into_iter().map(place)));
        map.warnings
            .iter()
            .for_each(|warning| context.warn(warning.clone()));
    }
    for (player, vehicle) in keys.vehicles.iter().enumerate() {
        let roads = written_roads(&mut graph, vehicle)?;
        if let Some(places) = &mut confined[player] {
            places.extend(roads.iter().flat_map(|road| [road.from, road.to]));
        }
        graph.roads[player].extend(roads);
    }
    let count = graph.places.len();
    graph.coordinates.resize(count, None);
    graph.level_of.resize(count, 0);
    for entry in entries(keys.coordinates)? {
        let place = graph
            .find(entry.key())
            .map_err(|error| entry.locate_key(error))?;
        graph.coordinates[place as usize] = Some(point(entry)?);
    }
    let stated = maps.iter().flatten().find_map(|(_, map)| map.units);
    graph.units = positions::units(&graph, stated, keys, context)?;

    if let [Some((_, first)), Some((key, second))] = &maps
        && let Some((name, metres)) = disputed_place([first, second], graph.units)
    {
        let cause = format!(
            "node {name} is {metres:.0} m from where the other vehicle's map has it, and that position counts"
        );
        context.warn(key.error(cause).to_string());
    }

    graph.access = vec![EITHER; count];
    graph.masked = vec![0; count];
    for (player, vehicle) in keys.vehicles.iter().enumerate() {
        if let Some(places) = &confined[player] {
            graph
                .access
                .iter_mut()
                .for_each(|access| *access &= !(1 << player));
            places
                .iter()
                .for_each(|&place| graph.access[place as usize] |= 1 << player);
        }
        keep_shortest(&mut graph, player);
        mask::close_roads(&mut graph, player, vehicle, context)?;
    }
    warn_of_doubts(&graph, keys.blame(), context);
    Ok(graph)
}

/// The vehicle's type in a LIF layout that has types.
fn vehicle_type(
    vehicle: &Vehicle,
    name: &str,
    map: Option<(Value, &RoadMap)>,
) -> Result<Option<u32>> {
    let types = map.and_then(|(key, map)| Some((key, &map.types.as_ref()?.names)));
    match (
        vehicle.vehicle_type,
        types.filter(|(_, types)| !types.is_empty()),
    ) {
        (None, None) => Ok(None),
        (Some(value), None) => {
            Err(value.error("`vehicle_type` goes with a LIF layout that has vehicle types"))
        }
        (Some(value), Some((_, types))) => value.one_of("vehicle type", types).map(Some),
        (None, Some((_, types))) if types.len() == 1 => Ok(Some(0)),
        (None, Some((key, types))) => types.get(name).map(Some).ok_or_else(|| {
            key.error(format!(
                "the layout has several vehicle types, and that of `{name}` is not given"
            ))
            .with_hint(format!(
                "set `vehicle_type` under [delivery.vehicles.{name}] to one of: {}",
                listing(types.iter(), 16)
            ))
        }),
    }
}

/// Adds the places and stations of a map, and gives the graph's number for each of its places.
fn add_places(graph: &mut Graph, map: &RoadMap, key: Value) -> Result<Vec<Place>> {
    let places: Vec<Place> = (map.places.iter())
        .map(|name| graph.places.intern(name))
        .collect();
    graph.coordinates.resize(graph.places.len(), None);
    for (&place, point) in places.iter().zip(&map.coordinates) {
        let Some([x, y]) = *point else { continue };
        let [known_x, known_y] = *graph.coordinates[place as usize].get_or_insert([x, y]);
        if libm::hypot(x - known_x, y - known_y) > SAME_POSITION {
            let name = &graph.places[place];
            let cause = format!(
                "node {name} is at {x},{y} in this map, but at {known_x},{known_y} in the other vehicle's"
            );
            return Err(key
                .error(cause)
                .with_hint("an id stands for the same place in both maps"));
        }
    }
    let known = graph.level_of.len();
    graph.level_of.resize(graph.places.len(), 0);
    for (&place, &level) in places
        .iter()
        .zip(&map.level_of)
        .filter(|it| *it.0 as usize >= known)
    {
        graph.level_of[place as usize] = graph.levels.intern(&map.levels[level]);
    }
    for (name, nodes) in &map.stations {
        let station = graph.stations.entry(name.clone()).or_default();
        station.extend(nodes.iter().map(|&node| places[node as usize]));
        station.sort_unstable();
        station.dedup();
    }
    Ok(places)
}

/// A place that two maps put more than a metre apart, as they can in degrees within [`SAME_POSITION`].
fn disputed_place([first, second]: [&RoadMap; 2], units: Units) -> Option<(&str, f64)> {
    first
        .places
        .iter()
        .zip(&first.coordinates)
        .find_map(|(name, &point)| {
            let other = second.coordinates.get(second.places.get(name)? as usize)?;
            Some((name, units.metres(point?, (*other)?))).filter(|it| it.1 > 1.0)
        })
}

fn written_roads(graph: &mut Graph, vehicle: &Vehicle) -> Result<Vec<Road>> {
    let mut roads = Vec::new();
    for (list, both_ways) in [(vehicle.roads, true), (vehicle.one_way, false)] {
        for road in items(list)? {
            // Beside a map, a new name is far more likely a slip than a new place.
            let [from, to] = road
                .pair("a pair of places [\"from\", \"to\"]")?
                .map(|end| match vehicle.map {
                    Some(_) => graph.find(end.name()?).map_err(|error| end.locate(error)),
                    None => end.name().map(|name| graph.places.intern(name)),
                });
            let road = Road::new(from?, to?);
            roads.push(road);
            roads.extend(both_ways.then(|| road.reversed()));
        }
    }
    Ok(roads)
}

/// Sorts the roads, and keeps the shortest of those with the same ends.
fn keep_shortest(graph: &mut Graph, player: usize) {
    let mut roads = std::mem::take(&mut graph.roads[player]);
    let ends = |road: &Road| (road.from, road.to);
    let length = |road: &Road| graph.length_of(road).unwrap_or(f64::INFINITY);
    roads.sort_by(|a, b| (ends(a).cmp(&ends(b))).then_with(|| length(a).total_cmp(&length(b))));
    roads.dedup_by_key(|road| ends(road));
    graph.roads[player] = roads;
}

fn warn_of_doubts(graph: &Graph, blame: Value, context: &mut Context) {
    let name = |place: Place| &graph.places[place];
    // Spreadsheets capitalise words and respell numbers unasked, which cuts a network in two.
    for pair in graph.places.lookalikes().take(MOST_LOOKALIKES) {
        let [first, second] = pair.map(name);
        context.warn(
            blame
                .error(format!("`{first}` and `{second}` are read as two places"))
                .to_string(),
        );
    }
    let roads = || graph.roads.iter().flatten();
    if let Some(road) = roads().find(|road| graph.length_of(road).is_none())
        && roads().any(|road| graph.length_of(road).is_some())
    {
        let [from, to] = [road.from, road.to].map(name);
        let cause = format!(
            "some roads have a length, but the one from `{from}` to `{to}` has none and counts as 1"
        );
        let warning = blame
            .error(cause)
            .with_hint("give each road a cost, or each place its coordinates");
        context.warn(warning.to_string());
    }
}
