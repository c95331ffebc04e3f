//! A delivery's grid, from MovingAI maps or from ROS occupancy maps.

use super::clearance::keep_clear;
use super::mask;
use super::section::{Section, Vehicle, load_maps, metres};
use crate::document::Value;
use crate::input::Context;
use crate::maps::{Frame, Grid, Occupancy, SLACK, check_cells};
use crate::text::{Result, Source};

const DEFAULT_TERRAIN: &str = ".G";
const STANDARD_TERRAIN: &str = ".G@OTSW";
const PASSABLE_TERRAIN: &str = ".GTSW";
const COMPASS: &str = "NSEW";

fn directions(vehicle: &Vehicle) -> Result<[bool; 4]> {
    let Some(value) = vehicle.directions else {
        return Ok([true; 4]);
    };
    let mut allowed = [false; 4];
    for (offset, letter) in value.string()?.char_indices() {
        match COMPASS.find(letter.to_ascii_uppercase()) {
            Some(direction) => allowed[direction] = true,
            None if letter == ' ' || letter == ',' => {}
            None => {
                let error = (value.origin(offset)).error(format!("`{letter}` is not a direction"));
                return Err(error.with_hint("use the letters N, S, E and W, as in \"EW\""));
            }
        }
    }
    Ok(allowed)
}

pub(super) fn from_terrain(section: &Section, context: &mut Context) -> Result<Grid> {
    let (vehicles, limits) = (&section.vehicles, context.limits);
    let maps = load_maps(vehicles, |path| {
        Grid::parse(&Source::load(path, limits)?, limits)
    })?;
    let [(_, first), (second_key, second)] = maps.map(|map| map.expect("both vehicles have a map"));
    if (first.width, first.height) != (second.width, second.height) {
        return Err(second_key.error(format!(
            "this map has {} x {} cells, but the other vehicle's has {} x {}",
            second.width, second.height, first.width, first.height
        )));
    }
    let mut access = vec![0; first.terrain.len()];
    for (player, map) in [&first, &second].into_iter().enumerate() {
        let terrain = (vehicles[player].terrain).map_or(Ok(DEFAULT_TERRAIN), Value::string)?;
        let passable = PASSABLE_TERRAIN.bytes().filter(|_| section.is_lenient);
        let mut bits = [0; 256];
        for character in terrain.bytes().chain(passable) {
            bits[usize::from(character)] = 1 << player;
        }
        for (access, &cell) in access.iter_mut().zip(&map.terrain) {
            *access |= bits[usize::from(cell)];
        }
        let is_stray = |&byte: &u8| {
            let is_standard = STANDARD_TERRAIN.as_bytes().contains(&byte);
            bits[usize::from(byte)] != 0 && !is_standard && !map.terrain.contains(&byte)
        };
        for stray in (b'!'..=b'~').filter(is_stray) {
            let (name, stray) = (&context.players[player as u32], char::from(stray));
            context.warn(format!(
                "the terrain of `{name}` has `{stray}`, which is nowhere on its map"
            ));
        }
    }
    Ok(Grid {
        access,
        directions: [directions(&vehicles[0])?, directions(&vehicles[1])?],
        ..Grid::clone(&first)
    })
}

pub(super) fn from_occupancy(section: &Section, context: &mut Context) -> Result<Grid> {
    let (vehicles, cell_size) = (&section.vehicles, section.keys.cell_size);
    let maps = load_maps(vehicles, |path| Occupancy::load(path, context.limits))?;
    let [(key, first), (_, second)] = maps.map(|map| map.expect("both vehicles have a map"));
    let maps = [&*first, &*second];
    let (frame, [width, height]) = covering_frame(maps, cell_size)?;
    let blame = cell_size.unwrap_or(key);
    if !(width >= 1.0 && height >= 1.0) {
        return Err(blame.error("a cell is larger than the whole map"));
    }
    check_cells(width as u64, height as u64, context.limits).map_err(|error| {
        blame.locate(error.with_hint("set a larger `cell_size`, or raise --max-nodes"))
    })?;

    let (width, height) = (width as u32, height as u32);
    let cells = width as usize * height as usize;
    let (mut terrain, mut access) = (vec![b'@'; cells], vec![0; cells]);
    for (player, (vehicle, map)) in vehicles.iter().zip(maps).enumerate() {
        let choices = [("blocked", false), ("free", true)];
        let is_free = (vehicle.unknown).map_or(Ok(false), |it| it.choice("choice", &choices))?;
        let enters_unknown = is_free || section.is_lenient;
        (map.warnings_as_map(enters_unknown)).for_each(|warning| context.warn(warning));
        let mut free = map.free_cells(&frame, [width, height], enters_unknown);
        for (terrain, &free) in terrain.iter_mut().zip(&free) {
            *terrain = if free { b'.' } else { *terrain };
        }
        if let Some(radius) = vehicle.radius.map(metres).transpose()? {
            keep_clear(&mut free, width as usize, radius / frame.cell_size);
        }
        for key in vehicle.masks(section.is_loaded) {
            mask::close_cells(&mut free, &frame, width, key, context)?;
        }
        for (access, free) in access.iter_mut().zip(free) {
            *access |= u8::from(free) << player;
        }
    }
    Ok(Grid {
        width,
        height,
        terrain,
        access,
        directions: [directions(&vehicles[0])?, directions(&vehicles[1])?],
        frame: Some(frame),
    })
}

/// A frame in line with the first map, and how many whole cells across and up cover both maps.
fn covering_frame(maps: [&Occupancy; 2], cell_size: Option<Value>) -> Result<(Frame, [f64; 2])> {
    let [first, second] = maps.map(|map| map.frame.cell_size);
    let mut frame = Frame {
        cell_size: cell_size.map_or(Ok(first.max(second)), Value::number)?,
        ..maps[0].frame
    };
    let finest = first.min(second);
    if let Some(value) = cell_size.filter(|_| frame.cell_size < finest * (1.0 - SLACK)) {
        return Err(value.error(format!(
            "a cell cannot be smaller than the map's pixels of {finest} m"
        )));
    }
    let corners = maps.map(Occupancy::corners).concat();
    let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
        let cells = corners.iter().map(|&corner| frame.to_cells(corner)[axis]);
        cells.fold(0.0, pick)
    };
    let low = [0, 1].map(|axis| (extreme(axis, f64::min) - SLACK).ceil());
    let high = [0, 1].map(|axis| (extreme(axis, f64::max) + SLACK).floor());
    frame.origin = frame.to_metres(low);
    Ok((frame, [high[0] - low[0], high[1] - low[1]]))
}
