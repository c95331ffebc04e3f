//! From the keys that give the map to its places.

use super::vehicle::{MapKeys, MapKind};
use super::{graph, grid};
use crate::input::Context;
use crate::maps::Layout;
use crate::text::Result;

/// The map for vehicles without the parcel, unless that is the `loaded` map too. The two number their
/// places alike, except for the middles of lanes.
pub(super) fn unloaded(
    keys: &MapKeys,
    loaded: &Layout,
    context: &Context,
) -> Result<Option<Layout>> {
    let differs = keys.vehicles.iter().any(|it| it.loaded_keepout.is_some())
        || matches!(loaded, Layout::Graph(graph) if graph.has_load_rules);
    let keys = MapKeys {
        is_loaded: false,
        ..*keys
    };
    differs
        .then(|| read(&keys, &mut context.quiet()))
        .transpose()
}

pub(super) fn read(keys: &MapKeys, context: &mut Context) -> Result<Layout> {
    Ok(match keys.kind {
        MapKind::MovingAi => Layout::Grid(grid::from_terrain(keys, context)?),
        MapKind::Ros => Layout::Grid(grid::from_occupancy(keys, context)?),
        MapKind::Graph => Layout::Graph(graph::read(keys, context)?),
    })
}
