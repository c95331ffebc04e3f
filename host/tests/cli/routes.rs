//! Plays on maps: `trace`, and how routes are shown.

use serde_json::json;

use crate::support::Sandbox;
use crate::worlds::on_map;

const NEGOTIATE: &str = "negotiate world.toml rows.toml columns.toml";

#[test]
fn trace_names_the_outcome_or_the_illegal_move() {
    let sandbox = Sandbox::scenario("delivery");
    let traced = sandbox.json("trace world.toml depot@drone,c@drone", 0);
    assert_eq!(traced, json!({ "outcome": "c" }));
    (sandbox.run("trace world.toml depot@drone").exits(0)).prints("elsewhere");
    (sandbox.run("trace world.toml depot@drone,d@drone").exits(2))
        .says("no move from `depot@drone` to `d@drone`");
    (sandbox.run("trace world.toml c@drone").exits(2)).says("start state");
}

#[test]
fn names_with_commas_work_in_every_list() {
    let sandbox = on_map(&vec!["..".into(); 2], ["EW", "NS"], "1,1");
    let play = "0,0@rows,1,0@rows,1,0@columns,1,1@columns";
    let traced = sandbox.json(&format!("trace world.toml {play}"), 0);
    assert_eq!(traced["outcome"], "1,1");
    let record = sandbox.json(&format!("{NEGOTIATE} --order 1,1,elsewhere"), 0);
    assert_eq!(record["outcome"], "1,1");
    assert!(record.get("waypoints").is_none());
    let queries = "punish:1,1,1,1,punish:elsewhere";
    let replies = &sandbox.json(&format!("ask world.toml rows.toml --queries {queries}"), 0);
    assert_eq!(replies["replies"][0], json!({ "better": [] }));
    assert_eq!(replies["replies"][1]["losing"].as_array().unwrap().len(), 8);
    assert_eq!(replies["replies"][2], json!({ "better": ["1,1"] }));
}

/// A corridor that winds from the top left down, through 40 rows of 14 cells.
fn serpentine() -> Vec<String> {
    let row = |index: usize| match index % 4 {
        1 => "@".repeat(13) + ".",
        3 => ".".to_owned() + &"@".repeat(13),
        _ => ".".repeat(14),
    };
    (0..79).map(row).collect()
}

#[test]
fn a_long_route_fits_on_a_screen() {
    for (directions, handovers, line) in [
        (["EW", "NS"], 78, "rows: 0,0 -> 13,0, then hands over"),
        (["NSEW", "N"], 0, "rows: 0,0 -> 13,0 -> 13,2 -> 0,2 -> ... "),
    ] {
        let sandbox = on_map(&serpentine(), directions, "0,78");
        let run = sandbox.run(&format!("{NEGOTIATE} --plan plan.json"));
        (run.exits(0).prints(line)).prints(&format!("598 moves and {handovers} handovers"));
        assert!(run.stdout.lines().count() < 30 && run.stdout.len() < 2000);
        let path = &sandbox.json(NEGOTIATE, 0)["path"];
        assert_eq!(path.as_array().unwrap().len(), 1 + 598 + handovers);
        sandbox.json(
            "verify world.toml rows.toml columns.toml --plan plan.json",
            0,
        );
    }
}

#[test]
fn an_occupancy_map_gives_waypoints_in_metres() {
    let sandbox = Sandbox::empty();
    sandbox.write("floor.pgm", b"P5\n3 1\n255\n\xfe\xfe\xfe");
    let yaml = "image: floor.pgm\nresolution: 0.5\norigin: [-1.0, 2.0, 0.0]\nnegate: 0\n\
        occupied_thresh: 0.65\nfree_thresh: 0.196\n";
    sandbox.write("floor.yaml", yaml);
    let world = "players = ['rows', 'columns']\n[delivery]\nmap = 'floor.yaml'\n\
        start = { at = '-0.75,2.25', holder = 'rows' }\ndestinations = { dock = '0.25,2.25' }";
    sandbox.write("world.toml", world);
    sandbox.write("rows.toml", "player = 'rows'");
    sandbox.write("columns.toml", "player = 'columns'");
    let waypoints = json!([[-0.75, 2.25], [-0.25, 2.25], [0.25, 2.25]]);
    assert_eq!(sandbox.json(NEGOTIATE, 0)["waypoints"], waypoints);
    (sandbox.run(NEGOTIATE).prints("1.0 m")).prints("-0.75,2.25 -> -0.25,2.25 -> 0.25,2.25");
    let traced = sandbox.json("trace world.toml -0.75,2.25@rows", 0);
    assert_eq!(traced["outcome"], "elsewhere");
}

#[test]
fn an_infinite_cost_is_null_and_a_map_without_costs_has_no_such_key() {
    let sandbox = Sandbox::empty();
    let world = "players = [\"a\", \"b\"]\n[delivery]\nmap = \"roads.csv\"\n\
        start = { at = \"depot\", holder = \"a\" }\ndestinations = { goal = \"shop\" }";
    sandbox.write("world.toml", world);
    for player in ["a", "b"] {
        let text = format!("player = \"{player}\"\nprefers = [\"goal > elsewhere\"]");
        sandbox.write(&format!("{player}.toml"), text);
    }
    for (roads, cost) in [
        ("from,to,cost\ndepot,shop,inf\n", Some(json!(null))),
        ("from,to,cost\ndepot,shop,2.5\n", Some(json!(2.5))),
        ("from,to\ndepot,shop\n", None),
    ] {
        sandbox.write("roads.csv", roads);
        let record = sandbox.json("negotiate world.toml a.toml b.toml", 0);
        assert_eq!(record["outcome"], "goal");
        assert_eq!(record.get("cost"), cost.as_ref(), "{roads}");
    }
}
