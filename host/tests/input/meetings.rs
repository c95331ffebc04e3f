//! Where two vehicles with their own maps can hand over, and whether they can get there.

use nashveil::input::{Layout, Result, World};

use crate::ros::{YAML, pgm};
use crate::support::*;

/// A nav graph of one level, whose waypoints lie on the x axis with two-way lanes from each to the next.
fn line(level: &str, waypoints: &[(&str, f64)]) -> String {
    let vertices = waypoints
        .iter()
        .map(|(name, x)| format!("[{x}, 0, {{ name: '{name}' }}]"));
    let lanes =
        (1..waypoints.len()).map(|it| format!("[{0}, {it}, {{}}], [{it}, {0}, {{}}]", it - 1));
    let [vertices, lanes] =
        [Vec::from_iter(vertices), Vec::from_iter(lanes)].map(|it| it.join(", "));
    format!("levels: {{ {level}: {{ vertices: [{vertices}], lanes: [{lanes}] }} }}")
}

const TWO_MAPS: &str = "[delivery]
start = { at = 'store', holder = 'drone' }
vehicles = { drone.map = '0.yaml', truck.map = '1.yaml' }
";

/// The drone's `hall` is at 5 m on `L1`, and the truck's where this says. `keys` begin on line 5.
fn halls(level: &str, x: f64, keys: &str) -> Result<World> {
    let first = line("L1", &[("store", 0.0), ("hall", 5.0)]);
    let second = line(level, &[("hall", x), ("ward", 20.0)]);
    let destinations = if keys.contains("destinations") {
        ""
    } else {
        "destinations = ['ward']"
    };
    load_with(
        &format!("{TWO_MAPS}{keys}\n{destinations}"),
        &[("0.yaml", first.as_bytes()), ("1.yaml", second.as_bytes())],
    )
}

fn meets(world: &World) -> bool {
    let forth = moves(world, "hall@drone").contains(&"hall@truck".to_owned());
    assert_eq!(
        forth,
        moves(world, "hall@truck").contains(&"hall@drone".to_owned())
    );
    forth
}

fn place_count(world: &World) -> usize {
    world.delivery().unwrap().layout.access().len()
}

#[test]
fn one_name_is_one_place_then_a_meeting_and_then_two_places() {
    for (level, x, places, is_meeting) in [
        ("L1", 5.005, 3, true),
        ("L1", 5.02, 4, true),
        ("L1", 6.0, 4, true),
        ("L1", 6.1, 4, false),
        ("L2", 5.0, 4, false),
    ] {
        let world = halls(level, x, "").unwrap();
        assert_eq!(
            (place_count(&world), meets(&world)),
            (places, is_meeting),
            "{x}"
        );
        assert_eq!(world.warnings.is_empty(), is_meeting);
    }
}

#[test]
fn two_places_of_one_name_are_warned_of_only_where_the_world_uses_it() {
    let apart = |keys: &str| {
        let keys = format!("handovers = {{ drone = 'store', truck = 'ward' }}\n{keys}");
        halls("L1", 9.0, &keys).unwrap()
    };
    warned(&apart(""), &[]);
    let both = apart("destinations = ['hall']");
    warned(
        &both,
        &["`hall` is two places: those of `drone` and `truck` are 4.00 m apart"],
    );
    assert_eq!(
        [labels(&both, "hall@drone"), labels(&both, "hall@truck")],
        [["hall"]; 2]
    );
    let one = apart("destinations.goal = 'hall@truck'");
    warned(&one, &[]);
    assert_eq!(
        [labels(&one, "hall@drone"), labels(&one, "hall@truck")],
        [vec![], vec!["goal"]]
    );
}

#[test]
fn handovers_and_their_distance_choose_the_meetings() {
    for (x, keys, is_meeting) in [
        (5.5, "handovers = ['hall']", true),
        (5.5, "handovers = ['store']", false),
        (5.5, "handovers = { from = [4, -1], to = [5.1, 1] }", true),
        (8.0, "handovers = ['hall']", false),
        (
            8.0,
            "handovers = [{ truck = 'hall', drone = 'hall' }]",
            true,
        ),
        (8.0, "handover_distance = 3", true),
        (8.0, "handover_distance = 2.9", false),
        (8.0, "handover_distance = 3\nhandovers = []", false),
        (8.0, "handover_distance = 3\nhandovers = 'hall'", true),
        (8.0, "handover_distance = 3\nhandovers = 'store'", false),
        (
            8.0,
            "handover_distance = 3\nhandovers = { drone = 'store', truck = 'ward' }",
            true,
        ),
    ] {
        let world = halls("L1", x, keys).unwrap();
        assert_eq!(
            (meets(&world), world.warnings.is_empty()),
            (is_meeting, is_meeting),
            "{keys}"
        );
    }
    assert!(!meets(&halls("L2", 5.0, "handover_distance = 3").unwrap()));
    let hatch = halls("L2", 5.0, "handovers = { drone = 'hall', truck = 'hall' }").unwrap();
    assert!(meets(&hatch));
    warned(&hatch, &["two places are on the levels `L1` and `L2`"]);
}

#[test]
fn a_bad_key_is_refused_with_its_cause() {
    for (keys, text) in [
        ("handovers = { drone = 'hall' }", "`truck`"),
        (
            "handovers = { drone = 'hall', truk = 'hall' }",
            "did you mean `truck`",
        ),
        (
            "handovers = { drone = 'ward', truck = 'hall' }",
            "`ward` is blocked for `drone`",
        ),
        ("handover_distance = -1", "cannot be negative"),
        ("lift_cost = -1", "cannot be negative"),
        (
            "coordinates.hall = [1, 1]",
            "name one of `hall@drone`, `hall@truck`",
        ),
        (
            "lanes.door = ['store', 'ward']",
            "no vehicle has a road between",
        ),
        (
            "lanes.hall = ['store', 'hall']",
            "a name that no place or station has",
        ),
        (
            "lanes = { a = ['store', 'hall'], b = ['hall', 'store'] }",
            "has the name `a` already",
        ),
        (
            "lanes.goal = ['store', 'hall']\ndestinations.goal = 'ward'",
            "no destination or label has",
        ),
        ("lanes = 'every'", "the choices are: `all`"),
        ("levels.L1 = ['store']", "a map that has none of its own"),
    ] {
        refused(halls("L1", 5.5, keys), 5, text);
    }
    let roads =
        "[delivery]\nstart = { at = 'a', holder = 'drone' }\nvehicles.drone.roads = [['a', 'b']]";
    for (keys, text) in [
        ("handover_distance = 1", "goes with coordinates"),
        (
            "vehicles.drone.unloaded = 'anywere'",
            "did you mean `anywhere`",
        ),
        (
            "lanes = 'all'\nvehicles.truck.roads = [['a', 'a--b']]",
            "`a--b` could be taken for a lane",
        ),
        ("levels.L1 = ['a']", "`b` is on no level"),
        (
            "levels = { L1 = ['a', 'b'], L2 = ['a'] }",
            "`a` is listed twice",
        ),
    ] {
        refused(load(&format!("{roads}\n{keys}")), 5, text);
    }
}

#[test]
fn a_near_pair_on_the_way_is_named_though_the_fleets_meet_elsewhere() {
    let text = "[delivery]
        start = { at = 'a', holder = 'drone' }
        destinations = ['f']
        vehicles = { drone.roads = [['a', 'b'], ['b', 'c']], truck.roads = [['a', 'd'], ['e', 'f']] }
        coordinates = { a = [0, 0], b = [5, 0], c = [9, 0], d = [0, 5], e = [9.4, 0], f = [15, 0] }";
    warned(&load(text).unwrap(), &["`c` and `e` are within 1 m"]);
    warned(
        &load(&format!("{text}\nhandover_distance = 0.5")).unwrap(),
        &[],
    );
}

/// One vendor's LIF file. Each node is its id, map and x. Edges lead from each to the next.
fn lif(nodes: &[(&str, &str, f64)], station: &str) -> String {
    let edges = nodes
        .windows(2)
        .map(|it| serde_json::json!({ "startNodeId": it[0].0, "endNodeId": it[1].0 }));
    let nodes = nodes.iter().map(|(id, map, x)| serde_json::json!({ "nodeId": id, "mapId": map, "nodePosition": { "x": x, "y": 0 } }));
    let layout = serde_json::json!({
        "nodes": Vec::from_iter(nodes),
        "edges": Vec::from_iter(edges),
        "stations": [{ "stationId": "table", "interactionNodeIds": [station] }],
    });
    serde_json::json!({ "layouts": [layout] }).to_string()
}

fn vendors(second: &[(&str, &str, f64)], keys: &str) -> Result<World> {
    let first = lif(&[("store", "acme", 0.0), ("A", "acme", 4.0)], "A");
    load_with(
        &format!("{}{keys}", TWO_MAPS.replace("yaml", "json")),
        &[
            ("0.json", first.as_bytes()),
            ("1.json", lif(second, "B").as_bytes()),
        ],
    )
}

#[test]
fn a_station_of_two_vendors_is_a_meeting_if_its_nodes_are_near() {
    let table = |map, x| {
        vendors(
            &[("B", map, x), ("out", map, 50.0)],
            "destinations = ['table']",
        )
        .unwrap()
    };
    let near = table("acme", 6.0);
    assert_eq!(moves(&near, "table@drone"), ["B@truck"]);
    assert_eq!(
        [labels(&near, "A@drone"), labels(&near, "B@truck")],
        [["table"]; 2]
    );
    warned(&near, &[]);
    let far = table("acme", 40.0);
    assert_eq!(moves(&far, "A@drone"), [""; 0]);
    warned(&far, &["`table` is two places"]);
    let renamed = table("bolt", 6.0);
    assert_eq!(moves(&renamed, "A@drone"), ["B@truck"]);
    warned(
        &renamed,
        &["levels (`bolt`) cannot be compared with the other's (`acme`)"],
    );
    let storeys = [("B", "low", 4.0), ("out", "high", 4.0)];
    refused(
        vendors(&storeys, "handover_distance = 1"),
        5,
        "no level in common",
    );
}

#[test]
fn two_maps_of_one_level_have_no_distance_between_them() {
    let file = lif(&[("a", "east", 0.0), ("b", "west", 500.0)], "a");
    let file = file.replacen("\"nodes\"", "\"layoutLevelId\": \"0\", \"nodes\"", 1);
    let text =
        "[delivery]\nmap = 'm.json'\nstart = { at = 'a', holder = 'drone' }\ndestinations = ['b']";
    let world = load_with(text, &[("m.json", file.as_bytes())]).unwrap();
    assert_eq!(length(&world, "a", "b"), Some(0.0));
}

#[test]
fn a_slip_in_a_maps_name_is_dropped_or_warned_of() {
    let world = |map| {
        let file = lif(&[("a", "hall", 0.0), ("b", map, 5.0)], "a");
        let text = "[delivery]\nmap = 'm.json'\nstart = { at = 'a', holder = 'drone' }\ndestinations = ['b']";
        load_with(text, &[("m.json", file.as_bytes())]).unwrap()
    };
    assert_eq!(length(&world(" hall "), "a", "b"), Some(5.0));
    warned(
        &world("Hall"),
        &["`hall` and `Hall` are read as two levels"],
    );
}

#[test]
fn a_lift_ride_counts_as_its_cost_once_also_through_a_named_lane() {
    let text = "[delivery]
        start = { at = 'low', holder = 'drone' }
        destinations = ['high']
        vehicles.drone.roads = [['low', 'high']]
        coordinates = { low = [0, 0], high = [0, 7] }
        levels = { L1 = ['low'], L2 = ['high'] }";
    assert_eq!(length(&load(text).unwrap(), "low", "high"), Some(30.0));
    let world = load(&format!(
        "{text}\nlift_cost = 12\nlanes.lift = ['low', 'high']"
    ))
    .unwrap();
    for [from, to] in [["low", "high"], ["high", "low"]] {
        let halves = [length(&world, from, "lift"), length(&world, "lift", to)];
        assert_eq!(halves.into_iter().sum::<Option<f64>>(), Some(12.0));
        assert_eq!(length(&world, from, to), None);
    }
    warned(
        &halls("L1", 5.0, "lift_cost = 1").unwrap(),
        &["`lift_cost` has no effect"],
    );
}

#[test]
fn beside_a_map_with_levels_one_without_is_warned_of_and_written_roads_are_lifts() {
    let floors = "levels:
      L1: { vertices: [[0, 0, { name: store }], [5, 0, { name: hall }]], lanes: [[0, 1, {}]] }
      L2: { vertices: [[5, 0, { name: ward }]] }";
    let world = |truck: &str| {
        let text = format!(
            "[delivery]\nstart = {{ at = 'store', holder = 'drone' }}\ndestinations = ['ward']
            vehicles = {{ drone.map = '0.yaml', truck.{truck} }}"
        );
        let list = "from,to,length\nhall,ward,9";
        load_with(
            &text,
            &[("0.yaml", floors.as_bytes()), ("1.csv", list.as_bytes())],
        )
        .unwrap()
    };
    warned(
        &world("map = '1.csv'"),
        &["the map without levels is taken to be on `L1`"],
    );
    let written = world("roads = [['hall', 'ward']]");
    let layout = &written.delivery().unwrap().layout;
    let Layout::Graph(graph) = layout else {
        panic!("not a graph")
    };
    let [hall, ward] = ["hall", "ward"].map(|it| layout.find_place(it).unwrap());
    assert_eq!(graph.length(hall, ward, 1), Some(30.0));
}

/// A floor with 0.5 m cells, on which the drone has the first and last column and the truck the rest.
fn wings(floor: [&str; 2], drone_mask: &str, keys: &str) -> World {
    let text = format!(
        "[delivery]
        map = 'floor.yaml'
        start = {{ at = [-0.9, 2.6], holder = 'drone' }}
        destinations.ward = [1.1, 2.6]
        vehicles.drone.{drone_mask} = 'middle.yaml'
        vehicles.truck.keepout = 'ends.yaml'
        {keys}"
    );
    let images = [
        ("floor", floor),
        ("middle", [".###."; 2]),
        ("ends", ["#...#"; 2]),
    ];
    let files = images.map(|(name, rows)| {
        let yaml = YAML.replace("map.pgm", &format!("{name}.pgm"));
        [
            (format!("{name}.yaml"), yaml.into_bytes()),
            (format!("{name}.pgm"), pgm(&rows)),
        ]
    });
    let files = files
        .iter()
        .flatten()
        .map(|(name, bytes)| (name.as_str(), &bytes[..]));
    load_with(&text, &Vec::from_iter(files)).unwrap()
}

#[test]
fn on_a_ros_map_near_cells_meet_unless_a_wall_is_between() {
    let world = wings(
        [".#...", "....."],
        "loaded_keepout",
        "handover_distance = 1",
    );
    // The wall is east of the start, and touches the diagonal too.
    assert_eq!(moves(&world, "-0.75,2.75@drone"), ["-0.75,2.25@drone"]);
    assert_eq!(
        moves(&world, "-0.75,2.25@drone"),
        ["-0.75,2.75@drone", "-0.25,2.25@truck", "0.25,2.25@truck"]
    );
}

#[test]
fn on_a_ros_map_a_missing_or_walled_meeting_is_warned_of() {
    let apart = wings(["....."; 2], "loaded_keepout", "");
    warned(&apart, &["the vehicles share no cell"]);
    let pair = "handovers = { drone = [-0.75, 2.75], truck = [0.25, 2.75] }";
    let has_wall = |floor| {
        let warnings = wings(floor, "loaded_keepout", pair).warnings;
        warnings.iter().any(|it| it.contains("a wall or unknown"))
    };
    assert!(has_wall([".#...", "....."]) && !has_wall(["....."; 2]));
}

#[test]
fn a_taker_that_cannot_get_to_its_meeting_is_warned_of() {
    for zones in [false, true] {
        let keys = format!("handover_distance = 0.5\nzones = {zones}");
        let cut_off = wings(["....."; 2], "keepout", &keys);
        let words = [
            "to the destination `ward` has a meeting that the taker cannot get to",
            "`drone` hands over at `-0.75,",
        ];
        warned(&cut_off, &words);
        let passes_empty = wings(["....."; 2], "loaded_keepout", &keys);
        warned(&passes_empty, &[]);
        assert_eq!(cut_off.game, passes_empty.game);
    }
}

#[test]
fn a_layouts_load_restrictions_say_where_an_empty_vehicle_gets() {
    let world = |way_round: &str| {
        let node = |(id, x): (&str, u32)| {
            format!(r#"{{ "nodeId": "{id}", "nodePosition": {{ "x": {x}, "y": 0 }} }}"#)
        };
        let edge = |(from, to, kind, load): (&str, &str, &str, &str)| {
            format!(
                r#"{{ "startNodeId": "{from}", "endNodeId": "{to}", "vehicleTypeEdgeProperties": [{{ "vehicleTypeId": "{kind}", "loadRestriction": {{ {load} }} }}] }}"#
            )
        };
        let nodes = [("a", 0), ("b", 5), ("c", 9)].map(node).join(",");
        let edges = [
            ("a", "b", "truck", ""),
            ("b", "c", "drone", ""),
            ("a", "b", "drone", way_round),
        ];
        let file = format!(
            r#"{{ "layouts": [{{ "nodes": [{nodes}], "edges": [{}] }}] }}"#,
            edges.map(edge).join(",")
        );
        let text = "[delivery]\nmap = 'm.json'\nstart = { at = 'a', holder = 'drone' }\ndestinations = ['c']";
        load_with(text, &[("m.json", file.as_bytes())]).unwrap()
    };
    warned(&world(r#""loaded": false"#), &[]);
    warned(
        &world(r#""loaded": false, "unloaded": false"#),
        &["`drone` hands over at `a` and takes over at `b`"],
    );
}
