//! Keep-out masks, on cells and on roads.

use crate::document::Value;
use crate::input::Context;
use crate::maps::{Format, Frame, Graph, Occupancy};
use crate::text::{Failure, Result};

fn load(key: Value, context: &mut Context) -> Result<Occupancy> {
    let path = key.path()?;
    if key.at(Format::of(&path, context.limits))? != Format::Ros {
        return Err(key.error("a keep-out mask is a ROS map: give its .yaml file"));
    }
    let mask = Occupancy::load(&path, context.limits)?;
    (mask.warnings.iter()).for_each(|warning| context.warn(warning));
    Ok(mask)
}

/// Closes the `free` cells of a grid that lie under the mask that `key` names.
pub(super) fn close_cells(
    free: &mut [bool],
    frame: &Frame,
    width: u32,
    key: Value,
    context: &mut Context,
) -> Result<()> {
    let mask = load(key, context)?;
    let count = |free: &[bool]| free.iter().map(|&it| u32::from(it)).sum::<u32>();
    let before = count(free);
    mask.close_occupied(frame, free, width);
    if count(free) == before {
        let (across, up) = (f64::from(width), (free.len() / width as usize) as f64);
        let site = frame.corners([0.0; 2], [across, up]);
        let otherwise = "covers only cells that are blocked already";
        context.warn(closes_nothing(key, &mask, &site, otherwise));
    }
    Ok(())
}

/// Closes the places under the mask that `key` names, and the roads whose straight line crosses it.
pub(super) fn close_roads(
    graph: &mut Graph,
    player: usize,
    key: Value,
    context: &mut Context,
) -> Result<()> {
    let mask = load(key, context)?;
    let (mut points, mut closes_a_place) = (Vec::new(), false);
    for (place, point) in graph.coordinates.iter().enumerate() {
        let Some(point) = *point else {
            let name = &graph.places[place as u32];
            let cause = format!("a keep-out mask needs coordinates, and `{name}` has none");
            return Err(key.error(cause));
        };
        if graph.access[place] >> player & 1 == 1 && mask.blocks_line(point, point) {
            graph.masked[place] |= 1 << player;
            graph.access[place] &= !(1 << player);
            closes_a_place = true;
        }
        points.push(point);
    }
    let roads = &mut graph.roads[player];
    let before = roads.len();
    roads.retain(|road| !mask.blocks_line(points[road.from as usize], points[road.to as usize]));
    if roads.len() == before && !closes_a_place {
        let otherwise = "covers no place or road of this vehicle";
        context.warn(closes_nothing(key, &mask, &points, otherwise));
    } else if graph.levels.len() > 1 {
        context.warn(key.error("the mask has no level, so it lies over all levels alike"));
    }
    Ok(())
}

/// The warning for a mask that has no effect on the map around the points of `site`.
fn closes_nothing(key: Value, mask: &Occupancy, site: &[[f64; 2]], otherwise: &str) -> Failure {
    let bounds = |points: &[[f64; 2]]| {
        [f64::min, f64::max].map(|pick| {
            [0, 1].map(|axis| points.iter().map(|it| it[axis]).reduce(pick).unwrap_or(0.0))
        })
    };
    let spell = |corners: [[f64; 2]; 2]| corners.map(|it| mask.frame.spell(it)).join(" to ");
    let hint = match (mask.occupied_corners().map(|it| bounds(&it)), bounds(site)) {
        (None, _) => "none of its pixels is occupied: only those past `occupied_thresh` close a place, and `negate` swaps black and white".to_owned(),
        (Some(zone @ [low, high]), map @ [least, most]) if (0..2).any(|axis| low[axis] >= most[axis] || high[axis] <= least[axis]) => {
            format!("its zone runs from {}, but the map from {}: check its `origin` and `resolution`", spell(zone), spell(map))
        }
        (Some(zone), _) => format!("its zone, from {}, {otherwise}", spell(zone)),
    };
    key.error("the keep-out mask closes nothing")
        .with_hint(hint)
}
