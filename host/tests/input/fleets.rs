//! Open-RMF nav graphs and LIF layouts.

use nashveil::input::{Limit, Limits, Result, World};

use crate::limits::past;
use crate::support::*;

pub const NAV_GRAPH: &str = "building_name: clinic
lifts: { cab: { position: [4, 0, 0], dims: [2, 2] } }
levels:
  ground:
    lanes:
    - [0, 1, &plain {}]
    - [1, 0, *plain]
    - [1, 2, { door_name: main }]
    vertices:
    - [0.0, 0.0, { name: dock, is_charger: true }]
    - [2.004, 0.0, { name: '' }]
    - - 4.0
      - 0.0
      - { name: '', lift: cab }
  upper:
    lanes:
    - [1, 0, {}]
    vertices:
    - [4.0, 3.0, { name: café }]
    - [4.0, 0.0, { name: landing, lift: cab }]
  roof: { lanes: [], vertices: [] }
";
pub const ON_NAV_GRAPH: &str = "[delivery]
map = '0.yaml'
start = { at = 'dock', holder = 'drone' }
destinations = ['café']
";

fn on_nav_graph(graph: &str, extra: &str) -> Result<World> {
    load_with(
        &format!("{ON_NAV_GRAPH}{extra}"),
        &[("0.yaml", graph.as_bytes())],
    )
}

#[test]
fn lanes_are_one_way_and_lifts_join_levels() {
    for form in saved_forms(NAV_GRAPH) {
        let text = format!("{ON_NAV_GRAPH}handovers = 'dock'\nlabels.up = {{ level = 'upper' }}");
        let world = load_with(&text, &[("0.yaml", &form)]).unwrap();
        assert_eq!(
            moves(&world, "ground:2,0@drone"),
            ["dock@drone", "ground:4,0@drone"]
        );
        assert_eq!(moves(&world, "ground:4,0@drone"), ["landing@drone"]);
        assert_eq!(
            moves(&world, "landing@drone"),
            ["ground:4,0@drone", "café@drone"]
        );
        assert_eq!(moves(&world, "café@drone"), [""; 0]);
        assert_eq!(labels(&world, "landing@drone"), ["up"]);
        assert_eq!(labels(&world, "ground:4,0@drone"), [""; 0]);
        assert_eq!(length(&world, "landing", "café"), Some(3.0));
        assert_eq!(world.warnings, [""; 0]);
    }
}

#[test]
fn two_fleets_meet_only_where_both_graphs_have_a_vertex() {
    let other =
        "levels: { ground: { vertices: [[2.0, 5.0, {}], [2.0, 0.0, {}]], lanes: [[1, 0, {}]] } }";
    let files = [
        ("0.yaml", NAV_GRAPH.as_bytes()),
        ("1.yaml", other.as_bytes()),
    ];
    let world = load_with(
        &format!("{ON_NAV_GRAPH}vehicles.truck.map = '1.yaml'"),
        &files,
    )
    .unwrap();
    assert_eq!(moves(&world, "dock@drone"), ["ground:2,0@drone"]);
    assert_eq!(
        moves(&world, "ground:2,0@truck"),
        ["ground:2,0@drone", "ground:2,5@truck"]
    );
    refused(world.find_state("dock@truck"), 0, "another fleet");
}

#[test]
fn a_broken_nav_graph_points_at_its_line() {
    for (old, new, line, text) in [
        (
            "[1, 2, {",
            "[1, 3, {",
            8,
            "none of the 3 vertices of `ground`",
        ),
        ("name: landing", "name: dock", 20, "`dock` is listed twice"),
        ("[2.004,", "[.nan,", 11, "two numbers"),
        ("[1, 0, {}]", "7", 17, "a lane is [from, to"),
        (
            "[4.0, 3.0, { name: café }]",
            "[4.0, 3.0, 0, café]",
            19,
            "building_map_generator nav",
        ),
        (
            "  upper:\n",
            "  upper:\n    elevation: 4\n",
            15,
            "an Open-RMF building file",
        ),
    ] {
        refused(on_nav_graph(&NAV_GRAPH.replace(old, new), ""), line, text);
    }
    refused(
        on_nav_graph(NAV_GRAPH, "labels.a = { level = 'uper' }"),
        6,
        "did you mean `upper`",
    );
    let two_way = NAV_GRAPH.replace("[1, 0, {}]", "[1, 0, { is_bidirectional: true }]");
    let world = on_nav_graph(&two_way, "").unwrap();
    assert_eq!(moves(&world, "café@drone"), ["café@truck"]);
    warned(
        &world,
        &["0.yaml:17:1: RMF's fleet adapter ignores `is_bidirectional`"],
    );
}

pub const LIF: &str = r#"{ "metaInformation": { "lifVersion": "1.0.0" }, "layouts": [
{ "layoutId": "hall", "layoutLevelId": "0", "nodes": [
  { "nodeId": "A", "nodePosition": { "x": 0, "y": 0 }, "vehicleTypeNodeProperties": [{ "vehicleTypeId": "fork" }] },
  { "nodeId": "B", "nodePosition": { "x": 3, "y": "4" }, "vehicleTypeNodeProperties": [{ "vehicleTypeId": "fork" }, { "vehicleTypeId": "tug" }] }
], "edges": [
  { "startNodeId": "A", "endNodeId": "B", "vehicleTypeEdgeProperties": [{ "vehicleTypeId": "fork" }] },
  { "startNodeId": "B", "endNodeId": "A", "vehicleTypeEdgeProperties": [{ "vehicleTypeId": "fork", "loadRestriction": { "unloaded": true, "loaded": false } }] },
  { "startNodeId": "B", "endNodeId": "C", "vehicleTypeEdgeProperties": [{ "vehicleTypeId": "tug" }] }
], "stations": [{ "stationId": "rack", "interactionNodeIds": ["A", "B"] }] },
{ "layoutId": "loft", "layoutLevelId": "1", "nodes": [
  { "nodeId": "C", "nodePosition": { "x": 3, "y": 9 }, "vehicleTypeNodeProperties": [{ "vehicleTypeId": "fork" }, { "vehicleTypeId": "tug" }] }
], "edges": [], "stations": [{ "stationId": "press", "interactionNodeIds": ["C"] }] }
] }"#;
pub const ON_LIF: &str = "[delivery]
map = 'site.json'
start = { at = 'A', holder = 'drone' }
destinations = ['press']
labels = { rack = 'rack', loft = { level = 1 } }
vehicles.drone.vehicle_type = 'fork'
vehicles.truck.vehicle_type = 'tug'
";

fn on_lif(layout: &str, world: &str) -> Result<World> {
    load_with(world, &[("site.json", layout.as_bytes())])
}

#[test]
fn vehicle_types_say_who_may_carry_the_package_where() {
    for form in saved_forms(LIF) {
        let world = load_with(ON_LIF, &[("site.json", &form)]).unwrap();
        assert_eq!(moves(&world, "A@drone"), ["B@drone"]);
        assert_eq!(moves(&world, "B@drone"), ["B@truck"]);
        assert_eq!(moves(&world, "B@truck"), ["B@drone", "C@truck"]);
        assert_eq!(labels(&world, "press@truck"), ["press", "loft"]);
        assert_eq!(
            [labels(&world, "A@drone"), labels(&world, "B@drone")],
            [["rack"]; 2]
        );
        assert_eq!(length(&world, "A", "B"), Some(5.0));
        assert_eq!(world.warnings, [""; 0]);
    }
    let misspelt = LIF.replace(
        r#"[{ "vehicleTypeId": "tug" }]"#,
        r#"[{ "vehicleTypeId": "Tug" }]"#,
    );
    let warnings = on_lif(&misspelt, ON_LIF).unwrap().warnings;
    assert!(warnings[0].ends_with("`tug` and `Tug` are read as two vehicle types"));
    let forks = on_lif(LIF, &ON_LIF.replace("'tug'", "'fork'")).unwrap();
    warned(
        &forks,
        &[
            "destination `press`",
            "label `loft`",
            "closes the way to this `vehicle_type`",
        ],
    );
}

#[test]
fn a_vehicle_type_goes_without_saying_if_it_is_the_only_one_or_the_players_name() {
    let unsaid = ON_LIF.split("vehicles").next().unwrap();
    refused(on_lif(LIF, unsaid), 3, "one of: `fork`, `tug`");
    let named = on_lif(
        &LIF.replace("fork", "drone").replace("tug", "truck"),
        unsaid,
    );
    assert_eq!(named.unwrap().game, on_lif(LIF, ON_LIF).unwrap().game);
    let one = on_lif(&LIF.replace("tug", "fork"), unsaid).unwrap();
    assert_eq!(moves(&one, "B@drone"), ["B@truck", "C@drone"]);
}

#[test]
fn a_broken_layout_points_at_its_line() {
    for (old, new, line, text) in [
        (
            r#""endNodeId": "C""#,
            r#""endNodeId": "c""#,
            8,
            "did you mean `C`",
        ),
        (
            r#""nodeId": "C""#,
            r#""nodeId": "A""#,
            11,
            "`A` is listed twice",
        ),
        (r#""y": 9"#, r#""y": null"#, 11, "a number, in metres"),
        (
            r#""x": 3, "y": 9"#,
            r#""x": 3"#,
            11,
            "the key `y` is missing",
        ),
        (
            r#"{ "x": 3, "y": 9 }"#,
            "3.5",
            11,
            "expected an object, found `3.5`",
        ),
        ("false", "\"no\"", 7, "expected true or false, found \"no\""),
        (r#"["C"]"#, "{}", 12, "expected a list, found an object"),
        (
            r#""stationId": "press""#,
            r#""stationId": "rack""#,
            12,
            "listed twice",
        ),
    ] {
        refused(on_lif(&LIF.replace(old, new), ON_LIF), line, text);
    }
    for (old, new, line, text) in [
        ("['press']", "['rack']", 5, "name one of `A`, `B`"),
        ("'tug'", "'tugs'", 8, "did you mean `tug`"),
        (
            "holder = 'drone'",
            "holder = 'truck'",
            4,
            "another fleet or vehicle type",
        ),
    ] {
        refused(on_lif(LIF, &ON_LIF.replace(old, new)), line, text);
    }
}

#[test]
fn both_are_under_the_limits() {
    let limits = Limits {
        nodes: 2,
        ..Limits::default()
    };
    for (world, file) in [
        (ON_LIF, ("site.json", LIF.as_bytes())),
        (ON_NAV_GRAPH, ("0.yaml", NAV_GRAPH.as_bytes())),
    ] {
        let result = load_limited(world, &[file], &limits);
        assert!(
            result
                .as_ref()
                .unwrap_err()
                .file
                .as_ref()
                .unwrap()
                .ends_with(file.0)
        );
        past(result, Limit::Nodes);
    }
    // A small file whose aliases stand for gigabytes of text.
    let (long, lanes) = ("x".repeat(1 << 16), "*l, ".repeat(4000));
    let bomb = format!(
        "l: &l [0, 0, {{ a: {long} }}]\nlevels: {{ L: {{ vertices: [[0, 0]], lanes: [{lanes}] }} }}"
    );
    past(on_nav_graph(&bomb, ""), Limit::FileSize);
}

#[test]
fn a_kind_that_is_not_read_is_named_with_the_way_to_convert_it() {
    let lines = r#"{"features": [{"properties": {}, "geometry": {"type": "LineString"}}]}"#;
    for (file, content, what, way) in [
        ("a.graphml", "<graphml/>", "GraphML", "to_pandas_edgelist"),
        ("a.osm.pbf", "", "OpenStreetMap", "graph_to_gdfs"),
        ("a.SHP", "", "GIS layer", "ogr2ogr"),
        ("a.geojson", lines, "GIS layer", "ogr2ogr"),
        (
            "a.json",
            r#"{"multigraph": false, "links": []}"#,
            "NetworkX",
            "to_pandas_edgelist",
        ),
        (
            "a.json",
            r#"{"orderId": "7", "nodes": []}"#,
            "VDA 5050",
            "LIF",
        ),
        ("a.bmp", "BM", "an image alone", ".yaml"),
    ] {
        let world = ON_NAV_GRAPH.replace("0.yaml", file);
        let error = load_with(&world, &[(file, content.as_bytes())]).unwrap_err();
        assert!(
            error.cause.contains(what) && error.hint.as_ref().unwrap().contains(way),
            "{error}"
        );
    }
    refused(
        on_nav_graph("amcl: { alpha1: 0.2 }", ""),
        1,
        "neither a ROS map",
    );
}
