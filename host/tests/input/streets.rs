//! Costs, directions and degrees, as pandas, OSMnx and GIS tools write them.

use nashveil::input::{Result, World};
use nashveil::maps::Units;

use crate::roads::{GRAPH, ON_GRAPH};
use crate::support::*;

fn on(list: &str) -> Result<World> {
    let world =
        "[delivery]\nmap = 'a.csv'\nstart = { at = 1, holder = 'drone' }\ndestinations = [1]";
    load_with(world, &[("a.csv", list.as_bytes())])
}

fn units(world: &World) -> Units {
    world.delivery().unwrap().layout.units()
}

#[test]
fn a_road_costs_what_its_file_says_and_the_cheapest_counts() {
    for list in [
        ",source,target,weight\n0,1,2,8.5\n1,1,2,9\n",
        "u,v,key,osmid,oneway,length\n1,2,0,\"[7, 8]\",False,9\n1,2,1,9,True,8.5\n",
        "Unnamed: 0;from;to;Length (m)\n0;1;2;8,5\n",
        "cost,from,to\n8.5,2,1\n",
    ] {
        let world = on(list).unwrap();
        assert_eq!(
            (length(&world, "1", "2"), &world.warnings),
            (Some(8.5), &vec![]),
            "{list}"
        );
    }
    let world = on("from,to,length,cost\n1,2,5,7\n2,3,5,-1\n").unwrap();
    assert_eq!(
        [length(&world, "1", "2"), length(&world, "2", "3")],
        [Some(7.0), None]
    );
    warned(
        &world,
        &[
            "not used: `length`",
            "a.csv:3:1: a cost that is no number",
            "counts as 1",
        ],
    );

    warned(
        &on("from;to;cost\n1;2;1.208\n2;3;20,5\n").unwrap(),
        &["a.csv:2:1: the point in this cost"],
    );

    for (cost, expected, warnings) in [
        ("12.5", 12.5, 0),
        ("0.0", 3.0, 0),
        ("null", 3.0, 0),
        ("\"inf\"", f64::INFINITY, 0),
        ("\"far\"", 3.0, 1),
    ] {
        let graph = GRAPH.replace("\"endid\": 2", &format!("\"endid\": 2, \"cost\": {cost}"));
        let world = load_with(ON_GRAPH, &[("graph.geojson", graph.as_bytes())]).unwrap();
        assert_eq!(
            (length(&world, "1", "2"), world.warnings.len()),
            (Some(expected), warnings)
        );
    }
}

#[test]
fn one_way_is_read_as_openstreetmap_and_geofabrik_write_it() {
    for (values, along, against) in [
        (
            &["yes", "True", "1.0", "F", "\"[False, True]\""][..],
            true,
            false,
        ),
        (&["-1", "-1.0", "reverse", "T"], false, true),
        (&["no", "False", "B", "", "nan", "alternating"], true, true),
    ] {
        for value in values {
            let world = on(&format!("from,to,oneway\n1,2,{value}\n1,3,B\n")).unwrap();
            let has = |from: &str, to: &str| moves(&world, from).contains(&to.to_owned());
            assert_eq!(
                (has("1@drone", "2@drone"), has("2@drone", "1@drone")),
                (along, against),
                "{value}"
            );
            assert_eq!(world.warnings, [""; 0]);
        }
    }
    warned(
        &on("from,to,oneway\n1,2,F\n").unwrap(),
        &["if they stand for false and true"],
    );
    warned(
        &on("from,to,oneway\n1,2,reversible\n").unwrap(),
        &["open both ways at all times"],
    );
    warned(
        &on("u,v,key\n1,2,0\n2,1,0\n2,3,0\n").unwrap(),
        &["a.csv:4:1: this road is read as two-way"],
    );
}

#[test]
fn u_and_v_are_still_places_in_a_list_without_a_header() {
    assert_eq!(
        moves(&on("u,v\nv,1\n").unwrap(), "u@drone"),
        ["u@truck", "v@drone"]
    );
}

#[test]
fn a_geometry_gives_positions_and_a_layer_of_lines_its_junctions() {
    let world = on("u,v,osmid,geometry\n1,2,5,\"LINESTRING (10 50, 11 51, 10 50.001)\"\n").unwrap();
    assert_eq!((units(&world), &world.warnings), (Units::Degrees, &vec![]));
    assert!((length(&world, "1", "2").unwrap() - 111.229).abs() < 0.001);

    let layer = "WKT,osm_id,oneway\n\"LINESTRING (10.0 50,10.001 50,10.002 50)\",1,B
\"MULTILINESTRING Z ((10.001 50.001 3,10.001 50 3))\",2,T\n";
    let text = "[delivery]\nmap = 'a.csv'\nstart = { at = '10,50', holder = 'drone' }\ndestinations = ['10.001,50.001']";
    let world = load_with(text, &[("a.csv", layer.as_bytes())]).unwrap();
    assert_eq!(
        moves(&world, "10.001,50@drone"),
        [
            "10,50@drone",
            "10.001,50@truck",
            "10.002,50@drone",
            "10.001,50.001@drone"
        ]
    );
    assert_eq!(
        moves(&world, "10.001,50.001@drone"),
        ["10.001,50.001@truck"]
    );
    refused(on("u,v,geometry\n1,2,POINT (1 2)\n"), 2, "no line");
    refused(
        on("osm_id,fclass,oneway\n1,service,B\n"),
        1,
        "GEOMETRY=AS_WKT",
    );
}

#[test]
fn degrees_are_told_from_metres_and_a_guess_is_warned_of() {
    let world = |a: &str, b: &str, extra: &str| {
        load(&format!(
            "[delivery]\nstart = {{ at = 'a', holder = 'drone' }}\ndestinations = ['b']
            vehicles.drone.roads = [['a', 'b']]\ncoordinates = {{ a = [{a}], b = [{b}] }}\n{extra}"
        ))
    };
    for (a, b, extra, metres, warnings) in [
        ("10, 50", "13, 54", "", 5.0, 0),
        ("0, 0", "0.3, 0", "", 0.3, 0),
        ("10, 50", "10.002, 50", "", 143.39, 1),
        ("10, 50", "10, 50.1", "", 11_123.0, 1),
        ("10, 50", "10.6, 50", "", 0.6, 1),
        ("10, 50", "10.6, 50", "units = 'metres'", 0.6, 0),
        ("1, 1", "3, 1", "", 2.0, 0),
        ("10, 50", "10.01, 50", "units = 'metres'", 0.01, 0),
        ("179.5, 0", "-179.5, 0", "units = 'degrees'", 111_319.49, 0),
    ] {
        let world = world(a, b, extra).unwrap();
        let found = length(&world, "a", "b").unwrap();
        assert!((found / metres - 1.0).abs() < 1e-4, "{a} to {b}: {found}");
        assert_eq!(world.warnings.len(), warnings, "{a} to {b}");
    }
    refused(
        world("35, 139", "35, 140", "units = 'degrees'"),
        7,
        "longitude comes first",
    );

    let mislabelled = GRAPH.replace(
        "\"features\"",
        "\"crs\": { \"name\": \"EPSG:4326\" }, \"features\"",
    );
    let world = load_with(ON_GRAPH, &[("graph.geojson", mislabelled.as_bytes())]).unwrap();
    assert_eq!(length(&world, "1", "2"), Some(3.0));
    warned(&world, &["read as metres"]);
}

#[test]
fn two_maps_in_degrees_may_not_differ_unremarked() {
    let list = |east: f64| format!("u,v,osmid,geometry\n1,2,5,\"LINESTRING (10 50, {east} 50)\"");
    let (first, second) = (list(10.001), list(10.002));
    let text = "[delivery]\nstart = { at = 1, holder = 'drone' }\ndestinations = [2]
        vehicles = { drone.map = 'a.csv', truck.map = 'b.csv' }";
    let world = load_with(
        text,
        &[("a.csv", first.as_bytes()), ("b.csv", second.as_bytes())],
    );
    warned(
        &world.unwrap(),
        &["`2` is two places: those of `drone` and `truck` are 71.70 m apart"],
    );
}
