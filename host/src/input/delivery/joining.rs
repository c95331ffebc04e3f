//! One list of places from two maps. A name belongs to its vehicle's map, so the same name in both is one
//! place only if both put it at one position.

use std::rc::Rc;

use super::section::Loaded;
use crate::input::Context;
use crate::maps::{EITHER, Graph, Group, GroupKind, LevelNames, Place, RoadMap, Units};
use crate::text::{Failure, Result, listing};

/// The two vehicles' maps, if they are two files.
pub(super) fn are_two<'m>(maps: &'m [Option<Loaded<RoadMap>>; 2]) -> Option<[&'m RoadMap; 2]> {
    let [(_, first), (_, second)] = [maps[0].as_ref()?, maps[1].as_ref()?];
    (!Rc::ptr_eq(first, second)).then_some([first, second])
}

/// A graph without roads, and for each vehicle the graph's number for each place of its map.
pub(super) fn places(
    maps: &[Option<Loaded<RoadMap>>; 2],
    units: Units,
    context: &mut Context,
) -> Result<(Graph, [Vec<Place>; 2])> {
    let both = are_two(maps);
    let mut graph = Graph {
        units,
        level_names: both.map_or(LevelNames::Shared, level_names),
        ..Graph::default()
    };
    let mut numbers = [Vec::new(), Vec::new()];
    for (player, loaded) in maps.iter().enumerate() {
        let Some((key, map)) = loaded else { continue };
        for (own, name) in map.places.iter().enumerate() {
            let known = graph.places.len() as Place;
            let place = match both.is_some_and(|both| are_apart(both, name, &graph)) {
                true => {
                    let owner = (player, &context.players[player as u32]);
                    key.at(add_own(&mut graph, name, owner, GroupKind::Namesakes))?
                }
                false => intern(&mut graph, name, EITHER),
            };
            let point = &mut graph.coordinates[place as usize];
            *point = point.or(map.coordinates.get(own).copied().flatten());
            if let Some(&level) = map.level_of.get(own).filter(|_| place == known) {
                graph.level_of[place as usize] = graph.levels.intern(&map.levels[level]);
            }
            numbers[player].push(place);
        }
        for (name, nodes) in &map.stations {
            let places = nodes.iter().map(|&node| numbers[player][node as usize]);
            add_to_group(&mut graph, name, GroupKind::Station, places);
        }
    }
    if let Some((both, (key, _))) = both.zip(maps[1].as_ref())
        && graph.level_names != LevelNames::Shared
    {
        let [first, second] = both.map(|map| listing(map.levels.iter(), 4));
        let cause = format!(
            "this map's levels ({second}) cannot be compared with the other's ({first}), so places meet whatever their levels"
        );
        if both.iter().all(|map| !map.levels.is_empty()) {
            let hint = "give each LIF layout the `layoutLevelId` of its floor";
            context.warn(key.error(cause).with_hint(hint));
        } else if graph.level_names == LevelNames::Unmatched {
            let level = &graph.levels[0];
            let hint = format!("the map without levels is taken to be on `{level}`");
            context.warn(key.error(cause).with_hint(hint));
        }
    }
    Ok((graph, numbers))
}

/// Two vendors may each have their own name for one floor.
fn level_names([first, second]: [&RoadMap; 2]) -> LevelNames {
    let share_one = (first.levels.iter()).any(|level| second.levels.get(level).is_some());
    if share_one || (first.names_levels && second.names_levels) {
        LevelNames::Shared
    } else if first.levels.len().max(second.levels.len()) > 1 {
        LevelNames::Unmatched
    } else {
        LevelNames::OneFloor
    }
}

/// Whether both maps have the name, and put it on two levels or further apart than rounding explains.
fn are_apart(maps: [&RoadMap; 2], name: &str, graph: &Graph) -> bool {
    let rounding = match graph.units {
        Units::Metres => 0.01,
        Units::Degrees => 1.0,
    };
    let found = maps.map(|map| {
        let place = map.places.get(name)? as usize;
        let level = map.level_of.get(place).map(|&level| &map.levels[level]);
        Some((map.coordinates.get(place).copied().flatten(), level))
    });
    let [Some((point, level)), Some((other_point, other_level))] = found else {
        return false;
    };
    (level != other_level && graph.level_names == LevelNames::Shared)
        || (point.zip(other_point)).is_some_and(|(a, b)| graph.units.metres(a, b) > rounding)
}

/// The place of this name. If it is new, the vehicles in the bit set `access` can be there.
pub(super) fn intern(graph: &mut Graph, name: &str, access: u8) -> Place {
    let place = graph.places.intern(name);
    if place as usize == graph.access.len() {
        graph.coordinates.push(None);
        graph.level_of.push(0);
        graph.access.push(access);
    }
    place
}

/// Adds the place `NAME@PLAYER`, where only that player can be, to the group `name`.
pub(super) fn add_own(
    graph: &mut Graph,
    name: &str,
    (player, player_name): (usize, &str),
    kind: GroupKind,
) -> Result<Place> {
    let full = format!("{name}@{player_name}");
    if graph.places.get(&full).is_some() {
        let cause =
            format!("a place is named `{full}`, which is needed for that vehicle's own `{name}`");
        return Err(Failure::input(cause).with_hint("rename the place"));
    }
    let place = intern(graph, &full, 1 << player);
    graph.plain_names.insert(place, name.to_owned());
    add_to_group(graph, name, kind, [place].into_iter());
    Ok(place)
}

fn add_to_group(graph: &mut Graph, name: &str, kind: GroupKind, new: impl Iterator<Item = Place>) {
    let places = Vec::new();
    let group = (graph.groups.entry(name.to_owned())).or_insert(Group { kind, places });
    if kind == GroupKind::Station {
        group.kind = kind;
    }
    group.places.extend(new);
    group.places.sort_unstable();
    group.places.dedup();
}
