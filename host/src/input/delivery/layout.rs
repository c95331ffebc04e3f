//! From the keys that give the map to its places.

use super::vehicle::{MapKeys, MapKind};
use super::{graph, grid};
use crate::input::Context;
use crate::maps::Layout;
use crate::text::Result;

pub(super) fn read(keys: &MapKeys, context: &mut Context) -> Result<Layout> {
    Ok(match keys.kind {
        MapKind::MovingAi => Layout::Grid(grid::from_terrain(keys, context)?),
        MapKind::Ros => Layout::Grid(grid::from_occupancy(keys, context)?),
        MapKind::Graph => Layout::Graph(graph::read(keys, context)?),
    })
}
