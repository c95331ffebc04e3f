//! The ways a world file gives one place, or a set of them.

use crate::document::Value;
use crate::maps::{EITHER, Grid, Layout, Place, SLACK, parse_point};
use crate::text::{Names, Result};

pub(super) const AREA_KEYS: [&str; 4] = ["from", "to", "terrain", "level"];

/// `"X,Y"` or `[X, Y]`.
pub(super) fn point(value: Value) -> Result<[f64; 2]> {
    if value.is_string() {
        return parse_point(value.string()?).ok_or_else(|| value.error("expected a point \"X,Y\""));
    }
    let [x, y] = value.pair("a point [X, Y]")?;
    Ok([x.number()?, y.number()?])
}

/// A place where one of the vehicles in the bit set `wanted` can be. `who` names them.
fn open_place(value: Value, layout: &Layout, wanted: u8, who: &str) -> Result<Place> {
    let place = match layout {
        Layout::Grid(grid) if value.is_list() => grid.place_at(point(value)?),
        _ => layout.find_place_for(value.name()?, wanted),
    };
    let place = value.at(place)?;
    if layout.access()[place as usize] & wanted == 0 {
        return Err(value.locate(layout.blocked(place, wanted, who)));
    }
    Ok(place)
}

/// A place where this vehicle can be.
pub(super) fn own_place(
    value: Value,
    layout: &Layout,
    player: u32,
    players: &Names,
) -> Result<Place> {
    let who = format!("`{}`", &players[player]);
    open_place(value, layout, 1 << player, &who)
}

/// A place where at least one vehicle can be.
fn place(value: Value, layout: &Layout) -> Result<Place> {
    open_place(value, layout, EITHER, "both vehicles")
}

/// The open places that a name or a point stands for, ascending.
fn named(value: Value, layout: &Layout) -> Result<Vec<Place>> {
    let mut places = match layout {
        Layout::Graph(graph) => value.at(graph.find_all(value.name()?))?,
        Layout::Grid(_) => Vec::new(),
    };
    places.retain(|&place| layout.access()[place as usize] != 0);
    if places.is_empty() {
        places.push(place(value, layout)?);
    }
    Ok(places)
}

/// The place of a destination, or each vehicle's own.
pub(super) fn destination(value: Value, layout: &Layout) -> Result<Vec<Place>> {
    let places = named(value, layout)?;
    match places[..] {
        [one, other] if layout.access()[one as usize] & layout.access()[other as usize] == 0 => {
            Ok(places)
        }
        _ => Ok(vec![place(value, layout)?]),
    }
}

/// The places and areas of a set that may be absent.
pub(super) fn parts<'a>(set: Option<Value<'a>>, layout: &Layout) -> Result<Vec<Value<'a>>> {
    let is_grid = matches!(layout, Layout::Grid(_));
    let is_point = |list: Value| is_grid && list.pair("").is_ok_and(|[x, _]| x.is_number());
    Ok(match set {
        Some(list) if list.is_list() && !is_point(list) => list.list()?.collect(),
        _ => Vec::from_iter(set),
    })
}

/// The places that the parts of a set list one by one, in the file's order.
pub(super) fn singles(parts: &[Value], layout: &Layout) -> Result<Vec<Place>> {
    let singles = parts.iter().filter(|it| !it.is_table());
    let places = singles.map(|&part| named(part, layout));
    Ok(places.collect::<Result<Vec<_>>>()?.concat())
}

/// The open places, ascending, of the parts of a set.
pub(super) fn set(parts: &[Value], layout: &Layout) -> Result<Vec<Place>> {
    let mut places = Vec::new();
    for &part in parts {
        places.extend(match part.is_table() {
            true => area(part, layout)?,
            false => named(part, layout)?,
        });
        // Overlapping areas must not pile up.
        if places.len() > 2 * layout.access().len() {
            places.sort_unstable();
            places.dedup();
        }
    }
    places.sort_unstable();
    places.dedup();
    Ok(places)
}

/// `{ from, to }` is a rectangle, `{ terrain }` the cells of some terrain, and `{ level }` a floor.
/// Each narrows the others.
fn area(table: Value, layout: &Layout) -> Result<Vec<Place>> {
    let [from, to, terrain, level] = table.fields(AREA_KEYS)?;
    let mut places: Vec<Place> = if from.or(to).is_none() && terrain.or(level).is_some() {
        (0..layout.access().len() as Place).collect()
    } else {
        let from = point(table.require("from", from)?)?;
        rectangle(layout, from, point(table.require("to", to)?)?)
    };
    match (terrain, layout) {
        (None, _) => {}
        (Some(terrain), Layout::Grid(grid)) if grid.frame.is_none() => {
            let characters = terrain.string()?.as_bytes();
            places.retain(|&place| characters.contains(&grid.terrain[place as usize]));
        }
        (Some(terrain), _) => return Err(terrain.error("only a MovingAI map has terrain")),
    }
    match (level, layout) {
        (None, _) => {}
        (Some(level), Layout::Graph(graph)) if !graph.levels.is_empty() => {
            let level = level.one_of("level", &graph.levels)?;
            places.retain(|&place| graph.level_of[place as usize] == level);
        }
        (Some(level), _) => return Err(level.error("this map has no levels")),
    }
    places.retain(|&place| layout.access()[place as usize] != 0);
    if places.is_empty() {
        return Err(table.error("the area holds no place where a vehicle can be"));
    }
    Ok(places)
}

fn rectangle(layout: &Layout, from: [f64; 2], to: [f64; 2]) -> Vec<Place> {
    let inside = |point: [f64; 2]| {
        (0..2).all(|axis| {
            let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
            (low - SLACK..=high + SLACK).contains(&point[axis])
        })
    };
    match layout {
        Layout::Grid(grid) => cells_around(grid, from, to)
            .filter(|&cell| inside(grid.point(cell)))
            .collect(),
        Layout::Graph(graph) => (0..graph.coordinates.len() as Place)
            .filter(|&node| graph.coordinates[node as usize].is_some_and(inside))
            .collect(),
    }
}

/// The block of cells that covers a rectangle, against which the grid may be turned.
fn cells_around(grid: &Grid, from: [f64; 2], to: [f64; 2]) -> impl Iterator<Item = Place> {
    let corners = [from, to, [from[0], to[1]], [to[0], from[1]]].map(|corner| grid.cell_at(corner));
    let span = |axis: usize, size: u32| {
        let ends = corners.map(|corner| (corner[axis] as u32).min(size - 1));
        ends.into_iter().fold(size, u32::min)..=ends.into_iter().fold(0, u32::max)
    };
    let columns = span(0, grid.width);
    span(1, grid.height)
        .flat_map(move |row| columns.clone().map(move |column| row * grid.width + column))
}

/// The values of `destinations`, which is a list or a table.
pub(super) fn destinations(value: Option<Value>) -> Result<Vec<Value>> {
    match value {
        None => Ok(Vec::new()),
        Some(table) if table.is_table() => Ok(table.entries()?.collect()),
        Some(list) if list.is_list() => Ok(list.list()?.collect()),
        Some(other) => Err(other.expected("a list of places, or a table from name to place")),
    }
}
