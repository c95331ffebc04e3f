//! Deliveries on roads: written out, from an edge list, and from a route graph.

use nashveil::input::{Result, World};

use crate::support::*;

pub const HEAD: &str = "[delivery]
start = { at = 'depot', holder = 'drone' }
destinations = ['café']
";
const ROADS: &str = "vehicles.drone.roads = [['depot', 'ridge']]
vehicles.truck.one_way = [['ridge', 'café']]
";
pub const LIST: &str = "from,to,vehicle,one_way\ndepot,ridge,drone,\nridge,café,truck,yes\n";

fn with_list(list: &[u8]) -> Result<World> {
    load_with(&format!("{HEAD}map = 'roads.csv'"), &[("roads.csv", list)])
}

#[test]
fn the_holder_moves_or_hands_over() {
    let world = load(&format!("{HEAD}{ROADS}")).unwrap();
    assert_eq!(moves(&world, "ridge@drone"), ["depot@drone", "ridge@truck"]);
    assert_eq!(moves(&world, "café@truck"), ["café@drone"]);
    assert_eq!(outcome(&world, "depot@drone,ridge@drone"), "elsewhere");
    assert_eq!(
        outcome(&world, "depot@drone,ridge@drone,ridge@truck,café@truck"),
        "café"
    );
    refused(
        world.split_states("depot@drone,rigde@drone"),
        0,
        "did you mean `ridge`",
    );
    refused(world.find_state("depot@drones"), 0, "did you mean `drone`");
    refused(world.find_state("depot"), 0, "PLACE@HOLDER");
}

#[test]
fn handovers_and_labels_take_sets_of_places() {
    let extra = "handovers = ['ridge']\nlabels = { high = ['ridge', 'café'], home = 'depot' }";
    let world = load(&format!("{HEAD}{ROADS}{extra}")).unwrap();
    assert_eq!(moves(&world, "depot@drone"), ["ridge@drone"]);
    assert_eq!(moves(&world, "ridge@truck"), ["ridge@drone", "café@truck"]);
    assert_eq!(labels(&world, "café@drone"), ["café", "high"]);
    assert_eq!(outcome(&world, "depot@drone,ridge@drone"), "elsewhere");
}

#[test]
fn elsewhere_is_left_out_when_every_place_is_a_destination() {
    let head = HEAD.replace("['café']", "{ z = 'café', y = 'ridge', x = 'depot' }");
    let world = load(&format!("{head}{ROADS}")).unwrap();
    assert_eq!(world.outcomes, ["z", "y", "x"]);
    assert_eq!(outcome(&world, "depot@drone"), "x");
}

#[test]
fn mistakes_point_at_their_line() {
    for (old, new, line, text) in [
        ("at = 'depot'", "at = 'depto'", 3, "did you mean `depot`"),
        ("['café']\n", "['cafe']\n", 4, "did you mean `café`"),
        (
            "['café']\n",
            "{ a = 'café', b = 'café' }\n",
            4,
            "the same place",
        ),
        (
            "['café']\n",
            "{ elsewhere = 'café' }\n",
            4,
            "none can have that name",
        ),
        ("['café']\n", "[]\n", 4, "needs `destinations`"),
        (
            "['depot', 'ridge']",
            "['depot', 'ridge', 'x']",
            5,
            "a pair of places",
        ),
        (
            "truck.one_way",
            "truck.terrain",
            6,
            "goes with a MovingAI map",
        ),
        ("truck.one_way", "lorry.one_way", 6, "`drone`, `truck`"),
    ] {
        refused(
            load(&format!("{HEAD}{ROADS}").replace(old, new)),
            line,
            text,
        );
    }
}

#[test]
fn an_edge_list_reads_the_same_however_it_is_saved() {
    let written = load(&format!("{HEAD}{ROADS}")).unwrap();
    let mut forms = saved_forms(LIST);
    forms.extend(
        [
            LIST.replace(',', ";"),
            LIST.replace(',', "\t"),
            LIST.replace(',', " , ").replace("ridge", "\"ridge\""),
            format!("sep=;\n{}", LIST.replace(',', ";")),
            format!("Roads, as of May\n,,,\n{LIST},,,\n# checked\n{LIST}"),
            LIST.replace("from,to,vehicle,one_way", "FROM,To,Vehicle,One Way"),
            "player,target,directed,source\ndrone,ridge,0,depot\ntruck,café,TRUE,ridge".to_owned(),
        ]
        .map(String::into_bytes),
    );
    for form in forms {
        let world = with_list(&form).unwrap();
        assert_eq!(
            world.game,
            written.game,
            "{}",
            String::from_utf8_lossy(&form)
        );
        assert_eq!(world.warnings, [""; 0]);
    }
}

#[test]
fn an_edge_list_needs_no_header_if_its_first_row_is_a_road() {
    let world = with_list("depot;ridge\nridge;café".as_bytes()).unwrap();
    assert_eq!(moves(&world, "depot@truck"), ["depot@drone", "ridge@truck"]);
    refused(
        with_list("von,nach\ndepot,ridge\nridge,café".as_bytes()),
        1,
        "`from,to`",
    );
}

#[test]
fn a_doubtful_edge_list_is_refused_or_warned_of() {
    for (row, text) in [
        ("depot,", "both `from` and `to`"),
        ("depot,x,drone,no,y", "5 cells"),
        ("depot,x,dron", "did you mean `drone`"),
        ("depot,x,,perhaps", "yes or no"),
        ("depot,\"x\nx,y", "quote left open"),
    ] {
        let error = refused(with_list(format!("{LIST}\n{row}").as_bytes()), 5, text);
        assert!(error.file.unwrap().ends_with("roads.csv"));
    }
    let world = with_list(format!("{}Ridge,depot", LIST.replace("vehicle", "vehicel")).as_bytes());
    let warnings = world.unwrap().warnings.join("\n");
    assert!(warnings.contains("not used: `vehicel`") && warnings.contains("`ridge` and `Ridge`"));
}

pub const GRAPH: &str = r#"{ "type": "FeatureCollection", "features": [
{ "properties": { "id": 9, "startid": 1, "endid": 2 }, "geometry": { "type": "MultiLineString" } },
{ "properties": { "id": 1 }, "geometry": { "type": "Point", "coordinates": [0.5, 0.5] } },
{ "properties": { "id": 2 }, "geometry": { "type": "Point", "coordinates": [3.5, 0.5] } },
{ "properties": { "id": 3 }, "geometry": { "type": "Point", "coordinates": [0.5, 1.5, 0] } },
{ "properties": { "id": 9, "startid": 1, "endid": 3 }, "geometry": { "type": "LineString" } }
] }"#;
pub const ON_GRAPH: &str = "[delivery]
map = 'graph.geojson'
start = { at = 1, holder = 'drone' }
destinations = { dock = '2' }
";

#[test]
fn a_route_graph_has_one_way_edges_and_positions() {
    let extra = "vehicles.drone.roads = [[2, 3]]\nlabels.west = { from = [0, 0], to = [1, 2] }";
    for form in saved_forms(GRAPH) {
        let world = load_with(&format!("{ON_GRAPH}{extra}"), &[("graph.geojson", &form)]).unwrap();
        assert_eq!(moves(&world, "1@truck"), ["1@drone", "2@truck", "3@truck"]);
        assert_eq!(moves(&world, "2@truck"), ["2@drone"]);
        assert_eq!(moves(&world, "2@drone"), ["2@truck", "3@drone"]);
        assert_eq!(
            [labels(&world, "2@drone"), labels(&world, "3@drone")],
            [["dock"], ["west"]]
        );
        assert_eq!(
            world.delivery().unwrap().layout.waypoint(1),
            Some([3.5, 0.5])
        );
    }
}

#[test]
fn a_broken_route_graph_points_at_the_feature() {
    for (old, new, line, text) in [
        ("\"endid\": 3", "\"endid\": 4", 6, "no node has that id"),
        ("\"id\": 3", "\"id\": 2", 5, "listed twice"),
        (
            "\"id\": 3",
            "\"id\": 3, \"frame\": \"gps\"",
            5,
            "frame `gps`",
        ),
        ("\"id\": 2", "\"ID\": 2", 4, "lacks the property `id`"),
        ("[3.5, 0.5]", "[3.5]", 4, "[x, y]"),
        (
            "[3.5, 0.5]",
            "[3.5, \"a\"]",
            4,
            "expected a number, found \"a\"",
        ),
        ("\n] }", ",\n] }", 7, "trailing comma"),
    ] {
        let graph = GRAPH.replace(old, new);
        refused(
            load_with(ON_GRAPH, &[("graph.geojson", graph.as_bytes())]),
            line,
            text,
        );
    }
}
