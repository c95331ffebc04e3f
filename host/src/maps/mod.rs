//! Readers of map files, and the places that a map gives.

mod edge_list;
mod format;
mod frame;
mod graph;
mod grey;
mod image;
mod json;
mod layout;
mod lif;
mod meetings;
mod movingai;
mod nav_graph;
mod netpbm;
mod occupancy;
mod roads;
mod ros;
mod ros_keys;
mod route_graph;
mod units;
mod yaml;

pub(crate) use format::Format;
pub use frame::Frame;
pub(crate) use frame::{SLACK, rounded};
pub use graph::Graph;
pub(crate) use graph::{Group, GroupKind, LANE_JOINT, LevelNames};
pub use grey::Image;
pub(crate) use layout::{EITHER, parse_point};
pub use layout::{Grid, Layout, Place};
pub use meetings::{Handovers, Pair};
pub use occupancy::Occupancy;
pub use roads::{Road, RoadKind, RoadMap};
pub use ros::MapYaml;
pub use units::Units;

use crate::text::{Limit, Limits, Result};

/// A number that is small enough to be a position. Sums and squares of such numbers stay finite.
fn coordinate(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.abs() < 1e12)
}

/// Refuses a grid before anything is allocated for it. Blocked cells are not nodes, so a grid may
/// have several cells for each node allowed.
pub(crate) fn check_cells(width: u64, height: u64, limits: &Limits) -> Result<()> {
    const CELLS_FOR_A_NODE: u64 = 2;

    let nodes = limits.raised(Limit::Nodes) as u64;
    if width.saturating_mul(height) > nodes * CELLS_FOR_A_NODE {
        let finding = format!("the map has {width} x {height} cells");
        return Err(limits.exceeded(Limit::Nodes, &finding));
    }
    Ok(())
}
