//! Telling a map's format from its name and content, and naming the kinds that are not read.

use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::json::Reader;
use super::roads::RoadMap;
use super::yaml::Yaml;
use super::{edge_list, lif, nav_graph, route_graph};
use crate::text::{Failure, Limits, Names, Result, Source};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    MovingAi,
    Ros,
    /// Whatever [`RoadMap::load`] reads.
    Roads,
}

const BY_OSMNX: &str = "write its edges as CSV, in Python: \
    osmnx.graph_to_gdfs(graph, nodes=False).to_csv(\"roads.csv\")";
const BY_NETWORKX: &str = "write its edges as CSV, in Python: \
    networkx.to_pandas_edgelist(graph).to_csv(\"roads.csv\")";
const BY_GDAL: &str =
    "convert its lines with GDAL: ogr2ogr -f CSV -lco GEOMETRY=AS_WKT roads.csv FILE";
const BY_SAVER: &str =
    "save an occupancy map from it: ros2 run nav2_map_server map_saver_cli -f map";
const BY_SITE_EDITOR: &str = "export its nav graphs from the site editor";
const BY_VENDOR: &str = "ask the vehicle's vendor for the layout, in LIF";

/// What a file with this extension is, and the way from it to a map that is read.
fn foreign_kind(extension: &str) -> Option<(&str, &str)> {
    Some(match extension {
        "graphml" => ("a GraphML graph", BY_NETWORKX),
        "gml" | "gexf" | "dot" | "gv" => ("a graph in GML, GEXF or DOT", BY_NETWORKX),
        "osm" | "pbf" => ("OpenStreetMap data", BY_OSMNX),
        "shp" | "gpkg" | "kml" => ("a GIS layer", BY_GDAL),
        "xlsx" | "xls" | "ods" => ("a spreadsheet", "save the sheet of roads as CSV"),
        "posegraph" | "pbstream" => ("a SLAM pose graph", BY_SAVER),
        "pcd" | "bt" | "ot" => ("a 3D map", BY_SAVER),
        "scen" => ("a MovingAI scenario", "give the .map file that it names"),
        "ron" => ("an Open-RMF site", BY_SITE_EDITOR),
        "zip" | "gz" | "bz2" => ("an archive", "unpack it, and give the map inside"),
        "xml" => (
            "an XML file, such as GraphML or an openTCS plant model",
            "write its roads as CSV, with the columns `from,to`",
        ),
        _ => return None,
    })
}

fn foreign(what: &str, way: &str) -> Failure {
    Failure::input(format!("this is {what}, which is not read as a map")).with_hint(way)
}

fn extension(path: &Path) -> String {
    let name = path.to_string_lossy();
    name.rsplit('.').next().unwrap_or_default().to_lowercase()
}

impl Format {
    pub fn of(path: &Path, limits: &Limits) -> Result<Self> {
        match extension(path).as_str() {
            "map" => Ok(Self::MovingAi),
            "geojson" | "json" | "lif" | "csv" | "tsv" => Ok(Self::Roads),
            "yaml" | "yml" => {
                let source = Source::load_lossy(path, limits)?;
                let yaml = Yaml::parse(&source, limits)?;
                let has = |key| yaml.root().get(key).is_some();
                let is_nav_graph = has("levels") && !has("image");
                Ok(if is_nav_graph { Self::Roads } else { Self::Ros })
            }
            "pgm" | "ppm" | "pbm" | "png" | "bmp" | "jpg" | "jpeg" => {
                Err(Failure::input("an image alone has no scale or thresholds")
                    .with_hint("give the map's .yaml file, which names the image"))
            }
            other => {
                if let Some((what, way)) = foreign_kind(other) {
                    return Err(foreign(what, way));
                }
                let name = path.file_name().unwrap_or_default().display();
                let cause = format!("cannot tell the kind of map from the name `{name}`");
                let hint = "a map ends in .map (MovingAI), .yaml (ROS, Open-RMF), .geojson (Nav2), \
                    .json (LIF) or .csv";
                Err(Failure::input(cause).with_hint(hint))
            }
        }
    }
}

/// The keys by which one kind of JSON file is told from another.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Marks {
    features: Option<IgnoredAny>,
    layouts: Option<IgnoredAny>,
    origins: Option<IgnoredAny>,
    levels: Option<IgnoredAny>,
    multigraph: Option<IgnoredAny>,
    elements: Option<IgnoredAny>,
    #[serde(rename = "orderId")]
    order: Option<IgnoredAny>,
}

impl RoadMap {
    /// Reads an edge list, a route graph, a nav graph or a LIF layout.
    pub fn load(path: &Path, players: &Names, limits: &Limits) -> Result<Self> {
        let source = &Source::load(path, limits)?;
        match extension(path).as_str() {
            "csv" | "tsv" => edge_list::read(source, players, limits),
            "yaml" | "yml" => nav_graph::read(source, limits),
            _ => read_json(source, limits),
        }
    }
}

fn read_json(source: &Source, limits: &Limits) -> Result<RoadMap> {
    let what = "a route graph or a LIF layout";
    let Ok(marks) = (Reader { source, what }).whole::<Marks>() else {
        // The reader of the likely format knows best what is wrong.
        return match source.text().contains("\"layouts\"") {
            true => lif::read(source, limits),
            false => route_graph::read(source, limits),
        };
    };
    if marks.features.is_some() {
        return route_graph::read(source, limits);
    } else if marks.layouts.is_some() {
        return lif::read(source, limits);
    } else if marks.origins.is_some() {
        return Err(lif::refuse_version_2(source));
    }
    let kinds = [
        (marks.levels, "an Open-RMF site", BY_SITE_EDITOR),
        (marks.multigraph, "a NetworkX graph", BY_NETWORKX),
        (marks.elements, "OpenStreetMap data", BY_OSMNX),
        (marks.order, "a VDA 5050 message", BY_VENDOR),
    ];
    let neither = format!("not {what}: it has neither `features` nor `layouts`");
    let kind = kinds.into_iter().find(|kind| kind.0.is_some());
    let error = kind.map_or(Failure::input(neither), |kind| foreign(kind.1, kind.2));
    Err(error.in_file(source.path()))
}
