//! From the keys that give the map to its places.

use super::section::Section;
use super::{graph, grid};
use crate::input::Context;
use crate::maps::{Format, Layout};
use crate::text::Result;

/// The map for vehicles without the parcel, unless that is the `loaded` map too. The two number their
/// places alike, except for the middles of lanes.
pub(super) fn unloaded(
    section: &Section,
    loaded: &Layout,
    context: &Context,
) -> Result<Option<Layout>> {
    let differs = section
        .vehicles
        .iter()
        .any(|it| it.loaded_keepout.is_some())
        || matches!(loaded, Layout::Graph(graph) if graph.has_load_rules);
    if !differs {
        return Ok(None);
    }
    let mut section = *section;
    section.is_loaded = false;
    read(&section, &mut context.quiet()).map(Some)
}

pub(super) fn read(section: &Section, context: &mut Context) -> Result<Layout> {
    Ok(match section.format {
        Format::MovingAi => Layout::Grid(grid::from_terrain(section, context)?),
        Format::Ros => Layout::Grid(grid::from_occupancy(section, context)?),
        Format::Roads => Layout::Graph(graph::read(section, context)?),
    })
}
