//! Where the parcel may change hands: at a place where both vehicles can be, or across a meeting of two.

use super::places::{self, AREA_KEYS};
use super::section::{Keys, metres};
use super::states::Delivery;
use crate::document::Value;
use crate::input::Context;
use crate::maps::{EITHER, Graph, Group, GroupKind, Handovers, Layout, LevelNames, Pair, Place};
use crate::text::{Failure, MOST_WARNINGS, Names, Result};

/// How many metres apart two places of one name may be, and two nodes of a station, to be a meeting.
const NAMESAKE_REACH: f64 = 1.0;
const STATION_REACH: f64 = 10.0;
/// Each node of a station is compared with each other, so only this many count for a vehicle.
const MOST_NODES: usize = 64;

/// From the keys `handovers` and `handover_distance`. The places that `handovers` lists one by one are added
/// to the `landmarks`, in the file's order.
pub(super) fn read(
    keys: &Keys,
    layout: &Layout,
    landmarks: &mut Vec<Place>,
    context: &mut Context,
) -> Result<Handovers> {
    let list = keys.handovers;
    let parts = places::parts(list, layout)?;
    let (paired, parts): (Vec<Value>, Vec<Value>) =
        (parts.into_iter()).partition(|&it| is_pair(it, context.players));
    let mut places = places::set(&parts, layout)?;
    landmarks.extend(places::singles(&parts, layout)?);
    let is_listed = |pair: &Pair| pair.iter().any(|it| places.binary_search(it).is_ok());

    let mut pairs = Vec::new();
    if let Layout::Graph(graph) = layout {
        let groups = (graph.groups.keys()).filter_map(|name| graph.group(name));
        let by_name = groups.flat_map(|group| joined(group, graph));
        pairs.extend(by_name.filter(|pair| list.is_none() || is_listed(pair)));
    }
    if let Some(key) = keys.handover_distance {
        let mut near = within(key, layout)?;
        let all_count = list.is_none() || (parts.is_empty() && !paired.is_empty());
        near.retain(|pair| all_count || is_listed(pair));
        if near.is_empty() {
            let hint = match (all_count, layout) {
                (true, Layout::Graph(_)) => nearest_pairs(layout, context.players),
                (true, Layout::Grid(_)) => Some(
                    "each of two cells must be open to one vehicle alone, with no wall between them".to_owned(),
                ),
                (false, _) => Some("one place of a meeting must be among `handovers`".to_owned()),
            };
            let warning = key.error("`handover_distance` adds no meeting");
            context.warn(Failure { hint, ..warning });
        }
        pairs.extend(near);
    }
    for entry in paired {
        let pair @ [first, second] = pair(entry, layout, context.players)?;
        match layout {
            Layout::Graph(graph) if !graph.on_one_level(first, second) => {
                let cause = format!("this meeting's two places are {}", apart(pair, layout));
                context.warn(entry.error(cause));
            }
            Layout::Grid(grid) if grid.frame.is_some() && grid.is_walled(first, second, &mut 0) => {
                let cause = "a wall or unknown space lies between this meeting's two places";
                context.warn(entry.error(cause));
            }
            _ => {}
        }
        if first == second {
            places.push(first);
            landmarks.push(first);
        } else {
            pairs.push(pair);
        }
    }
    Ok(Handovers::new(list.map(|_| places), pairs))
}

/// Whether an entry of `handovers` is `{ PLAYER = PLACE, PLAYER = PLACE }`, and not an area.
pub(super) fn is_pair(entry: Value, players: &Names) -> bool {
    let is_player = |key: &str| players.get(key.trim()).is_some() && !AREA_KEYS.contains(&key);
    entry.has_key(is_player)
}

pub(super) fn pair(entry: Value, layout: &Layout, players: &Names) -> Result<Pair> {
    let values = entry.fields([&players[0], &players[1]])?;
    let [first, second] = [0, 1].map(|player: u32| {
        let value = entry.require(&players[player], values[player as usize])?;
        places::own_place(value, layout, player, players)
    });
    Ok([first?, second?])
}

fn within(key: Value, layout: &Layout) -> Result<Vec<Pair>> {
    if let Layout::Graph(graph) = layout {
        if graph.coordinates.iter().all(Option::is_none) {
            let cause = "`handover_distance` goes with coordinates, and no place has any";
            return Err(key.error(cause));
        }
        if graph.level_names == LevelNames::Unmatched {
            let cause =
                "the two maps have no level in common, so it is not known which places are on one";
            let hint = "name the levels alike, or list the pairs under `handovers`";
            return Err(key.error(cause).with_hint(hint));
        }
    }
    layout.pairs_within(metres(key)?).ok_or_else(|| {
        (key.error("too many pairs of places lie within this distance"))
            .with_hint("give a shorter one, or list the pairs under `handovers`")
    })
}

/// The places of a group that are for the first vehicle alone, and those for the second. Both lists are
/// empty for a lane, and for a group with a place where both vehicles can be.
fn sides(group: &Group, graph: &Graph) -> [Vec<Place>; 2] {
    let access = |place: Place| graph.access[place as usize];
    let is_split =
        group.kind != GroupKind::Lane && group.places.iter().all(|&it| access(it) != EITHER);
    let places = || group.places.iter().copied().filter(|_| is_split);
    let own = |player: u8| places().filter(move |&it| access(it) == 1 << player);
    [0, 1].map(|player| own(player).take(MOST_NODES).collect())
}

/// The meetings that a group makes by its name alone.
fn joined(group: &Group, graph: &Graph) -> Vec<Pair> {
    let reach = match group.kind {
        GroupKind::Station => STATION_REACH,
        _ => NAMESAKE_REACH,
    };
    let [firsts, seconds] = sides(group, graph);
    let pairs = firsts
        .iter()
        .flat_map(|&first| seconds.iter().map(move |&second| [first, second]));
    let is_near = |&[a, b]: &Pair| {
        graph.on_one_level(a, b) && graph.metres(a, b).is_some_and(|it| it <= reach)
    };
    pairs.filter(is_near).collect()
}

/// One place of the group for each vehicle, if the group has such places but makes no meeting.
fn strangers(group: &Group, graph: &Graph) -> Option<Pair> {
    let [firsts, seconds] = sides(group, graph);
    Some([*firsts.first()?, *seconds.first()?]).filter(|_| joined(group, graph).is_empty())
}

/// How two places differ, as in "4.00 m apart".
fn apart([first, second]: Pair, layout: &Layout) -> String {
    let levels = [first, second].map(|it| layout.level(it));
    match (layout.gap(first, second), levels) {
        (Some(metres), _) => format!("{metres:.2} m apart"),
        (None, [Some(first), Some(second)]) => format!("on the levels `{first}` and `{second}`"),
        _ => "apart".to_owned(),
    }
}

fn two_places(name: &str, pair: Pair, layout: &Layout, players: &Names) -> String {
    let (first, second, apart) = (&players[0], &players[1], apart(pair, layout));
    format!("`{name}` is two places: those of `{first}` and `{second}` are {apart}")
}

/// Warns of each of the `values` that names two places which are no meeting.
pub(super) fn warn_of_strangers(values: &[Value], delivery: &Delivery, context: &mut Context) {
    let (layout, handovers) = (&delivery.layout, &delivery.handovers);
    let Layout::Graph(graph) = layout else { return };
    let names = values.iter().filter(|it| !it.is_table());
    let strangers = names.filter_map(|value| {
        let name = value.name().ok()?;
        let pair = strangers(graph.group(name)?, graph)?;
        (handovers.meetings().binary_search(&pair).is_err()).then_some((value, name, pair))
    });
    for (value, name, pair) in strangers.take(MOST_WARNINGS) {
        let [first, second] = pair.map(|it| &graph.places[it]);
        let warning = value.error(two_places(name, pair, layout, context.players));
        let hint = format!("the name stands for both; write `{first}` or `{second}` for one");
        context.warn(warning.with_hint(hint));
    }
}

/// For two vehicles without a meeting: what looks like one, and how to make one.
pub(super) fn nearest_pairs(layout: &Layout, players: &Names) -> Option<String> {
    const MOST_PAIRS: usize = 3;

    let Layout::Graph(graph) = layout else {
        return None;
    };
    let mut groups = graph.groups.iter();
    let misnamed = groups.find_map(|(name, group)| Some((name, strangers(group, graph)?)));
    let misnamed = misnamed.map(|(name, pair)| two_places(name, pair, layout, players));

    let mut searches = (0..10).map_while(|power| layout.pairs_within(0.125 * 4_f64.powi(power)));
    let Some(mut pairs) = searches.find(|pairs| !pairs.is_empty()) else {
        return misnamed;
    };
    let gap = |&[first, second]: &Pair| layout.gap(first, second).unwrap_or_default();
    pairs.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
    let spell = |pair: &Pair| {
        let [first, second] = [0, 1].map(|player| {
            let key = toml_writer::ToTomlKey::to_toml_key(&players[player as u32]);
            let name = toml_writer::ToTomlValue::to_toml_value(graph.name(pair[player]));
            format!("{key} = {name}")
        });
        format!("{{ {first}, {second} }} at {:.2} m", gap(pair))
    };
    let nearest: Vec<String> = pairs.iter().take(MOST_PAIRS).map(spell).collect();
    let enough = (gap(&pairs[0]) * 10.0).floor() / 10.0 + 0.1;
    let advice = format!(
        "their nearest places are {}: list a pair under `handovers`, or set `handover_distance = {enough:.1}`",
        nearest.join(", ")
    );
    Some(misnamed.map_or(String::new(), |it| it + "; ") + &advice)
}
