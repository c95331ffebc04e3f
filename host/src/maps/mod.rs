//! Readers of map files. Each takes decoded text or bytes, so a fuzzer can call it directly.

mod edge_list;
mod frame;
mod image;
mod layout;
mod movingai;
mod occupancy;
mod ros;
mod route_graph;
mod units;

pub use frame::Frame;
pub(crate) use frame::SLACK;
pub use image::Image;
pub(crate) use layout::parse_point;
pub use layout::{Graph, Grid, Layout, Place};
pub use movingai::TerrainMap;
pub use occupancy::Occupancy;
pub use ros::MapYaml;
pub use units::Units;

use crate::text::{InputError, Limit, Limits, Names, Result};

/// A one-way road between two numbered places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Road {
    pub from: u32,
    pub to: u32,
    /// What the file says that it costs: finite, and not negative.
    pub cost: Option<f64>,
}

impl Road {
    #[must_use]
    pub fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            ..self
        }
    }
}

/// Named places and the roads between them.
#[derive(Clone, Debug, Default)]
pub struct RoadMap {
    pub places: Names,
    /// Each place's position in metres; empty if the file has none.
    pub coordinates: Vec<[f64; 2]>,
    /// Each player's roads. A two-way road is there twice.
    pub roads: [Vec<Road>; 2],
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    MovingAi,
    Ros,
    RouteGraph,
    EdgeList,
}

impl Format {
    pub fn of(file: &str) -> Result<Self> {
        let extension = file.rsplit('.').next().unwrap_or_default();
        match extension.to_lowercase().as_str() {
            "map" => Ok(Self::MovingAi),
            "yaml" | "yml" => Ok(Self::Ros),
            "geojson" | "json" => Ok(Self::RouteGraph),
            "csv" | "tsv" => Ok(Self::EdgeList),
            "pgm" | "png" => Err(InputError::new("an image alone has no scale or thresholds")
                .with_hint("give the map's .yaml file, which names the image")),
            _ => Err(InputError::new(format!(
                "cannot tell the kind of map from the name `{file}`"
            ))
            .with_hint("a map ends in .map (MovingAI), .yaml (ROS), .geojson (Nav2) or .csv")),
        }
    }
}

/// Refuses a grid before anything is allocated for it. Blocked cells are not nodes, so a grid may
/// have several cells for each node allowed, and lowering the limit does not lower this bound.
pub(crate) fn check_cells(width: u64, height: u64, limits: &Limits) -> Result<()> {
    const CELLS_FOR_A_NODE: u64 = 2;

    let nodes = limits.get(Limit::Nodes).max(Limits::default().nodes) as u64;
    if width.saturating_mul(height) > nodes * CELLS_FOR_A_NODE {
        return Err(limits.exceeded(
            Limit::Nodes,
            &format!("the map has {width} x {height} cells"),
        ));
    }
    Ok(())
}
