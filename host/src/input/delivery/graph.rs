//! A delivery's graph, from the world file's roads, edge lists and route graphs.

use super::places::{EITHER, point};
use super::vehicle::{Vehicle, load_maps};
use crate::document::{Value, entries, items};
use crate::input::Context;
use crate::maps::{Format, Graph, Occupancy, Place, Road, RoadMap};
use crate::text::{Result, Source};

/// Two files may round the same node's position differently, by this many metres.
const SAME_POSITION: f64 = 0.01;

pub(super) fn read(
    vehicles: &[Vehicle; 2],
    coordinates: Option<Value>,
    context: &mut Context,
) -> Result<Graph> {
    let maps = load_maps(vehicles, |path, format| {
        let source = Source::load(path, context.limits)?;
        match format {
            Format::RouteGraph => RoadMap::parse_route_graph(&source, context.limits),
            _ => RoadMap::parse_edge_list(&source, context.players, context.limits),
        }
    })?;
    let mut graph = Graph::default();
    for (player, map) in maps.iter().enumerate() {
        if let Some((key, map)) = map {
            add_map(&mut graph, player, map, *key)?;
            map.warnings
                .iter()
                .for_each(|warning| context.warn(warning.clone()));
        }
    }
    for (player, vehicle) in vehicles.iter().enumerate() {
        add_roads(&mut graph, player, vehicle)?;
    }
    graph.coordinates.resize(graph.places.len(), None);
    for entry in entries(coordinates)? {
        let place = graph.places.find("place", entry.key());
        let place = place.map_err(|error| entry.locate_key(error))?;
        graph.coordinates[place as usize] = Some(point(entry)?);
    }
    graph.access = vec![EITHER; graph.places.len()];
    for (player, vehicle) in vehicles.iter().enumerate() {
        keep_shortest(&mut graph, player);
        if let Some((key, mask)) = vehicle.keepout.zip(vehicle.mask(context)?) {
            keep_out(&mut graph, player, &mask, key)?;
        }
    }
    Ok(graph)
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

fn add_map(graph: &mut Graph, player: usize, map: &RoadMap, key: Value) -> Result<()> {
    let places: Vec<Place> = map
        .places
        .iter()
        .map(|name| graph.places.intern(name))
        .collect();
    graph.coordinates.resize(graph.places.len(), None);
    for (&place, &[x, y]) in places.iter().zip(&map.coordinates) {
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
    let roads = map.roads[player].iter();
    graph.roads[player].extend(roads.map(|road| Road {
        from: places[road.from as usize],
        to: places[road.to as usize],
        ..*road
    }));
    Ok(())
}

fn add_roads(graph: &mut Graph, player: usize, vehicle: &Vehicle) -> Result<()> {
    for (list, both_ways) in [(vehicle.roads, true), (vehicle.one_way, false)] {
        for road in items(list)? {
            // Beside a map, a new name is far more likely a slip than a new place.
            let [from, to] = road
                .pair("a pair of places [\"from\", \"to\"]")?
                .map(|end| match vehicle.map {
                    Some(_) => end.one_of("place", &graph.places),
                    None => end.name().map(|name| graph.places.intern(name)),
                });
            let road = Road {
                from: from?,
                to: to?,
                cost: None,
            };
            graph.roads[player].push(road);
            if both_ways {
                graph.roads[player].push(road.reversed());
            }
        }
    }
    Ok(())
}

/// Closes the places under the mask to `player`, and the roads whose straight line crosses it.
fn keep_out(graph: &mut Graph, player: usize, mask: &Occupancy, key: Value) -> Result<()> {
    let mut points = Vec::new();
    for (place, point) in (0..).zip(&graph.coordinates) {
        let Some(point) = *point else {
            let name = &graph.places[place];
            return Err(key.error(format!(
                "a keep-out mask needs coordinates, and `{name}` has none"
            )));
        };
        if mask.blocks_line(point, point) {
            graph.access[place as usize] &= !(1 << player);
        }
        points.push(point);
    }
    graph.roads[player]
        .retain(|road| !mask.blocks_line(points[road.from as usize], points[road.to as usize]));
    Ok(())
}
