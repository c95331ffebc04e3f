//! Open-RMF nav graphs: for each level, vertices in metres and the one-way lanes between them.

use indexmap::IndexMap;

use super::coordinate;
use super::roads::{Road, RoadMap};
use super::units::Units;
use super::yaml::{Item, Yaml};
use crate::text::{Failure, Limits, MOST_WARNINGS, Result, Source};

/// Keys of a level that only the traffic editor's own file has.
const OF_A_BUILDING: [&str; 6] = [
    "drawing",
    "elevation",
    "floors",
    "measurements",
    "models",
    "walls",
];

/// How far RMF lets a lift's vertices lie apart, in metres.
const LIFT_TOLERANCE: f64 = 0.1;
/// At most this many vertices of one lift are compared, each with each.
const MOST_STOPS: usize = 256;

pub(super) fn read(source: &Source, limits: &Limits) -> Result<RoadMap> {
    let yaml = Yaml::parse(source, limits)?;
    let root = yaml.root();
    let levels = root.get("levels").unwrap_or(root);
    let mut graph = NavGraph {
        map: RoadMap::of_fleet(),
        cabins: IndexMap::new(),
        work: 0,
        limits,
    };
    for [name, level] in levels.entries() {
        graph.read_level(name, level)?;
    }
    let mut map = graph.map;
    for (lift, cabin) in graph.cabins {
        add_lift(&mut map, lift, &cabin);
    }
    if map.roads[0].is_empty() {
        return Err(levels.error("the nav graph has no lanes"));
    }
    Ok(map)
}

/// Joins each vertex of a lift to the next, as RMF does.
fn add_lift(map: &mut RoadMap, lift: &str, cabin: &[(u32, Item)]) {
    for floors in cabin.windows(2) {
        let ride = map.add_road(Road::new(floors[0].0, floors[1].0));
        map.add_road(ride.reversed());
    }
    let point = |place: u32| map.coordinates[place as usize].unwrap_or_default();
    let level = |place: u32| &map.levels[map.level_of[place as usize]];
    let stops = &cabin[..cabin.len().min(MOST_STOPS)];
    let pairs = (stops.iter().enumerate())
        .flat_map(|(index, to)| stops[..index].iter().map(move |from| (from.0, to)));
    let offsets =
        pairs.map(|(from, to)| (Units::Metres.metres(point(from), point(to.0)), from, to));
    if let Some((metres, first, &(place, vertex))) = offsets.max_by(|a, b| a.0.total_cmp(&b.0))
        && metres > LIFT_TOLERANCE
        && map.warnings.len() < MOST_WARNINGS
    {
        let (from, to) = (level(first), level(place));
        let cause =
            format!("the lift `{lift}` moves {metres:.2} m sideways between `{from}` and `{to}`");
        let hint = format!(
            "align the levels: RMF refuses a lift that is more than {LIFT_TOLERANCE} m askew"
        );
        (map.warnings).push(vertex.error(cause).with_hint(hint).to_string());
    }
}

struct NavGraph<'a> {
    map: RoadMap,
    /// Each lift's vertices, in the file's order.
    cabins: IndexMap<&'a str, Vec<(u32, Item<'a>)>>,
    /// The values read so far. Aliases can make them far more than the file holds.
    work: usize,
    limits: &'a Limits,
}

impl<'a> NavGraph<'a> {
    fn read_level(&mut self, name: Item<'a>, level: Item<'a>) -> Result<()> {
        self.charge(name, level)?;
        if OF_A_BUILDING.iter().any(|key| level.get(key).is_some()) {
            return Err(building(name));
        }
        let title = name.text().unwrap_or_default();
        let number = self.map.levels.intern(title);
        let first = self.map.places.len() as u32;
        for vertex in rows(level, "vertices")? {
            let (position, options) = self.row(vertex, "a vertex is [x, y, {options}]")?;
            let [Some(x), Some(y)] = position.map(|it| coordinate(it.text()?)) else {
                return Err(vertex.error("a vertex starts with two numbers, in metres"));
            };
            let place = match option(options, "name") {
                Some(name) => name.to_owned(),
                None => self.name_after(title, [x, y]),
            };
            let place = self.map.declare("waypoint", &place, [x, y], self.limits);
            let place = place.map_err(|error| vertex.locate(error))?;
            self.map.level_of.push(number);
            if let Some(lift) = option(options, "lift") {
                self.cabins.entry(lift).or_default().push((place, vertex));
            }
        }
        let count = self.map.places.len() as u32 - first;
        let mut two_way = None;
        for lane in rows(level, "lanes")? {
            let (ends, options) = self.row(lane, "a lane is [from, to, {options}]")?;
            let [from, to] = ends.map(|end| match end.text().map(str::parse::<u32>) {
                Some(Ok(index)) if index < count => Ok(first + index),
                _ => {
                    let cause =
                        format!("the lane's end is none of the {count} vertices of `{title}`");
                    let hint = "each level numbers its vertices from 0";
                    Err(end.error(cause).with_hint(hint))
                }
            });
            self.map.add_road(Road::new(from?, to?));
            let is_bidirectional = option(options, "is_bidirectional").unwrap_or_default();
            if is_bidirectional.eq_ignore_ascii_case("true") {
                two_way.get_or_insert(lane);
            }
        }
        if let Some(lane) = two_way.filter(|_| self.map.warnings.is_empty()) {
            let cause = "RMF's fleet adapter ignores `is_bidirectional`, so this lane is one-way";
            let warning = lane.error(cause).with_hint("add a lane for the way back");
            self.map.warnings.push(warning.to_string());
        }
        Ok(())
    }

    /// Counts a value, and the table that is about to be searched for it.
    fn charge(&mut self, value: Item, table: Item) -> Result<()> {
        let weight = |[_, value]: [Item; 2]| 1 + value.text().map_or(0, str::len) / 16;
        self.work += 1 + table.entries().map(weight).sum::<usize>();
        if self.work > self.limits.most_values() {
            return Err(value.locate(self.limits.too_many_values()));
        }
        Ok(())
    }

    /// The first two items of a vertex or lane, and its options.
    fn row(&mut self, row: Item<'a>, form: &str) -> Result<([Item<'a>; 2], Item<'a>)> {
        let items: Vec<Item> = row.list().into_iter().flatten().take(4).collect();
        let (pair, options) = match items[..] {
            [first, second] => ([first, second], first),
            [first, second, options] => ([first, second], options),
            // The editor's vertices are [x, y, z, name], in pixels.
            [.., name] if items.len() == 4 && name.text().is_some() => return Err(building(row)),
            _ => return Err(row.error(form)),
        };
        self.charge(row, options)?;
        Ok((pair, options))
    }

    /// A vertex without a name is called after where it is. Its index would not do: two fleets'
    /// graphs number the same vertex differently.
    fn name_after(&mut self, level: &str, position: [f64; 2]) -> String {
        let [x, y] = position.map(|metres| (metres * 100.0).round() / 100.0 + 0.0);
        let name = format!("{level}:{x},{y}");
        self.work += name.len() / 16;
        match self.map.places.get(&name) {
            None => name,
            Some(_) => format!("{name}#{}", self.map.places.len()),
        }
    }
}

fn rows<'a>(level: Item<'a>, key: &str) -> Result<impl Iterator<Item = Item<'a>> + use<'a>> {
    let is_given = |list: &Item| !matches!(list.text(), Some("" | "~" | "null"));
    let items =
        |list: Item<'a>| (list.list()).ok_or_else(|| list.error(format!("`{key}` must be a list")));
    let rows = level.get(key).filter(is_given).map(items);
    Ok(rows.transpose()?.into_iter().flatten())
}

fn option<'a>(options: Item<'a>, key: &str) -> Option<&'a str> {
    options.get(key)?.text().filter(|text| !text.is_empty())
}

fn building(at: Item) -> Failure {
    at.error("this is an Open-RMF building file, which is not read as a map").with_hint(
        "make its nav graphs: ros2 run rmf_building_map_tools building_map_generator nav FILE FOLDER",
    )
}
