//! Lanes that a mission can close. A mission closes states and not moves, so each such lane gets a place
//! in its middle, one for each vehicle.

use rustc_hash::FxHashMap;

use super::joining::add_own;
use crate::document::Value;
use crate::maps::{Graph, GroupKind, LANE_JOINT, Place, Road, RoadKind};
use crate::text::{Failure, Names, Result};

/// For a vehicle and the ends of one of its roads, the place that is put between them.
type Middles = FxHashMap<(usize, Place, Place), Place>;

/// Reads the key `lanes`. The graph's roads must be sorted, and are not so afterwards.
///
/// A named lane must be there for a loaded vehicle, but need not be for an empty one.
pub(super) fn add(graph: &mut Graph, key: Value, is_loaded: bool, players: &Names) -> Result<()> {
    let mut middles = Middles::default();
    if key.is_string() {
        key.choice("choice of lanes", &[("all", ())])?;
        key.at(name_all(graph, players, &mut middles))?;
    } else {
        for lane in key.entries()? {
            let before = middles.len();
            name_one(graph, lane, players, &mut middles)?;
            if middles.len() == before && is_loaded {
                let error = lane.error("no vehicle has a road between these two places");
                return Err(error.with_hint("a lane is one road, from a place to the next"));
            }
        }
    }
    for player in 0..2 {
        for road in std::mem::take(&mut graph.roads[player]) {
            let Some(&middle) = middles.get(&(player, road.from, road.to)) else {
                graph.roads[player].push(road);
                continue;
            };
            let level = |place: Place| graph.level_of[place as usize];
            let halves = [(road.from, middle), (middle, road.to)].map(|(from, to)| Road {
                from,
                to,
                cost: road.cost.map(|cost| cost / 2.0),
                kind: match road.kind {
                    RoadKind::Lift if level(from) == level(to) => RoadKind::Seam,
                    kind => kind,
                },
            });
            graph.roads[player].extend(halves);
        }
    }
    Ok(())
}

/// Reads `NAME = [FROM, TO]`.
fn name_one(graph: &mut Graph, lane: Value, players: &Names, middles: &mut Middles) -> Result<()> {
    let name = lane.key().trim();
    if name.is_empty() || graph.places.get(name).is_some() || graph.group(name).is_some() {
        let cause = "a lane needs a name that no place or station has";
        return Err(lane.locate_key(Failure::input(cause)));
    }
    let ends = lane.pair("the two places at the ends of a lane")?;
    for player in 0..2 {
        let [from, to] = ends.map(|end| end.at(graph.find(end.name()?, 1 << player)));
        let (from, to) = (from?, to?);
        let mut known = [(player, from, to), (player, to, from)].into_iter();
        if let Some(&middle) = known.find_map(|it| middles.get(&it)) {
            let cause = format!("this lane has the name `{}` already", graph.name(middle));
            return Err(lane.error(cause));
        }
        lane.at_key(split(graph, name, (player, players), [from, to], middles))?;
    }
    Ok(())
}

/// Names each road after its ends, as `hall--ward`, and also as `ward--hall`.
fn name_all(graph: &mut Graph, players: &Names, middles: &mut Middles) -> Result<()> {
    let stations = graph.groups.keys().map(String::as_str);
    if let Some(name) = (graph.places.iter().chain(stations)).find(|it| it.contains(LANE_JOINT)) {
        let error = Failure::input(format!("the place `{name}` could be taken for a lane"));
        return Err(error.with_hint("rename the place, or name the lanes one by one"));
    }
    for player in 0..2 {
        for Road { from, to, .. } in graph.roads[player].clone() {
            let is_known = middles.contains_key(&(player, from, to));
            if is_known || usable_road(graph, [from, to], player).is_none() {
                continue;
            }
            let mut ends = [from, to];
            ends.sort_by_key(|&end| graph.name(end));
            let [first, second] = ends.map(|end| graph.name(end));
            let [name, alias] = [[first, second], [second, first]].map(|it| it.join(LANE_JOINT));
            split(graph, &name, (player, players), ends, middles)?;
            let group = graph.groups[&name].clone();
            graph.groups.insert(alias, group);
        }
    }
    Ok(())
}

/// The player's road between two different places that are open to it, in either direction.
fn usable_road(graph: &Graph, [from, to]: [Place; 2], player: usize) -> Option<&Road> {
    let is_open = |place: Place| graph.access[place as usize] >> player & 1 == 1;
    (graph.road_between(from, to, player)).filter(|_| from != to && is_open(from) && is_open(to))
}

/// Adds the player's place between two `ends`. The place is blocked if the player has no road there.
fn split(
    graph: &mut Graph,
    name: &str,
    (player, players): (usize, &Names),
    [from, to]: [Place; 2],
    middles: &mut Middles,
) -> Result<()> {
    let owner = (player, &players[player as u32]);
    let middle = add_own(graph, name, owner, GroupKind::Lane)?;
    let kind = usable_road(graph, [from, to], player).map(|it| it.kind);
    let [first, second] = [from, to].map(|end| graph.coordinates[end as usize]);
    graph.level_of[middle as usize] = graph.level_of[from as usize];
    graph.coordinates[middle as usize] = match kind {
        // Coordinates on two levels, or in two maps, have no middle.
        Some(RoadKind::Lift | RoadKind::Seam) => first,
        _ => (first.zip(second)).map(|(a, b)| [0, 1].map(|it| a[it].midpoint(b[it]))),
    };
    match kind {
        Some(_) => middles.extend([(player, from, to), (player, to, from)].map(|it| (it, middle))),
        None => graph.access[middle as usize] = 0,
    }
    Ok(())
}
