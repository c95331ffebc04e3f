//! The lanes that a world names. Each gets a place in its middle, which a mission can close like any other.

use super::joining::add_own;
use super::vehicle::MapKeys;
use crate::document::{Value, entries};
use crate::maps::{Graph, GroupKind, Place, Road, RoadKind};
use crate::text::{InputError, Names, Result};

/// The graph's roads must be sorted, and are not so afterwards.
pub(super) fn add(graph: &mut Graph, keys: &MapKeys, players: &Names) -> Result<()> {
    let mut splits: Vec<(Value, usize, Road, Place)> = Vec::new();
    for lane in entries(keys.lanes)? {
        let name = lane.key().trim();
        if name.is_empty() || graph.places.get(name).is_some() || graph.group(name).is_some() {
            let cause = "a lane needs a name that no place or station has";
            return Err(lane.locate_key(InputError::new(cause)));
        }
        let ends = lane.pair("the two places at the ends of a lane")?;
        let before = splits.len();
        for player in 0..2 {
            let [from, to] =
                ends.map(|end| (graph.find(end.name()?, 1 << player)).map_err(|it| end.locate(it)));
            let (from, to) = (from?, to?);
            let owner = (player, &players[player as u32]);
            let middle = add_own(graph, name, owner, GroupKind::Lane);
            let middle = middle.map_err(|error| lane.locate_key(error))?;
            let roads = [(from, to), (to, from)].map(|it| graph.road(it.0, it.1, player).copied());
            let is_open = |place: Place| graph.access[place as usize] >> player & 1 == 1;
            let is_usable = from != to && is_open(from) && is_open(to);
            let roads: Vec<Road> = roads.into_iter().flatten().filter(|_| is_usable).collect();
            put_between(graph, middle, [from, to], roads.first());
            splits.extend(roads.into_iter().map(|road| (lane, player, road, middle)));
        }
        if splits.len() == before && keys.is_loaded {
            let error = lane.error("no vehicle has a road between these two places");
            return Err(error.with_hint("a lane is one road, from a place to the next"));
        }
    }

    splits.sort_by_key(|&(_, player, road, _)| (player, road.from, road.to));
    if let Some(twice) = (splits.windows(2)).find(|it| (it[0].1, it[0].2) == (it[1].1, it[1].2)) {
        let cause = format!("this lane has the name `{}` already", twice[0].0.key());
        return Err(twice[1].0.error(cause));
    }
    for (player, roads) in graph.roads.iter_mut().enumerate() {
        let key = |it: &(Value, usize, Road, Place)| (it.1, it.2.from, it.2.to);
        roads.retain(|it| (splits.binary_search_by_key(&(player, it.from, it.to), key)).is_err());
    }
    for (_, player, road, middle) in splits {
        let level = |place: Place| graph.level_of[place as usize];
        let halves = [(road.from, middle), (middle, road.to)].map(|(from, to)| Road {
            from,
            to,
            cost: road.cost.map(|cost| cost / 2.0),
            kind: match road.kind {
                RoadKind::Lift if level(from) == level(to) => RoadKind::Ground,
                kind => kind,
            },
        });
        graph.roads[player].extend(halves);
    }
    Ok(())
}

/// Coordinates on two levels or maps have no middle, so there the place lies at the first end.
fn put_between(graph: &mut Graph, middle: Place, ends: [Place; 2], road: Option<&Road>) {
    let [from, to] = ends.map(|end| graph.coordinates[end as usize]);
    let halfway = from
        .zip(to)
        .map(|(a, b)| [0, 1].map(|it| a[it].midpoint(b[it])));
    let is_on_the_ground = road.is_none_or(|it| it.kind == RoadKind::Ground);
    graph.coordinates[middle as usize] = if is_on_the_ground { halfway } else { from };
    graph.level_of[middle as usize] = graph.level_of[ends[0] as usize];
    if road.is_none() {
        graph.access[middle as usize] = 0;
    }
}
