//! The small worlds in `tests/cases`, through the tool itself.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// What the tool prints on its two outputs, in the case's folder.
fn run(case: &str, arguments: &[&str]) -> (String, String) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/cases")
        .join(case);
    let mut command = Command::new(env!("CARGO_BIN_EXE_nashveil"));
    let output = command
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    [output.stdout, output.stderr]
        .map(|it| String::from_utf8(it).unwrap())
        .into()
}

const NEGOTIATE: [&str; 4] = ["negotiate", "world.toml", "../a.toml", "../b.toml"];

fn negotiate(case: &str) -> (Value, String) {
    let (record, warnings) = run(case, &[&NEGOTIATE[..], &["--json"]].concat());
    (serde_json::from_str(&record).unwrap(), warnings)
}

#[test]
fn what_others_write_is_read_without_a_word() {
    for (case, route) in [
        ("extra-yaml-key", None),
        ("ros-bmp", None),
        ("osmnx-u-v", Some(json!(["11@a", "12@a", "13@a"]))),
        ("oneway-osm-values", Some(json!(["gate@a", "yard@a"]))),
        ("rmf-nav-graph", Some(json!(["dock@a", "shelf@a"]))),
        ("lif-layout", Some(json!(["N1@a", "N2@a"]))),
    ] {
        let (record, warnings) = negotiate(case);
        assert_eq!(
            (&record["outcome"], &*warnings),
            (&json!("goal"), ""),
            "{case}"
        );
        match route {
            Some(route) => assert_eq!(record["route"], route, "{case}"),
            // Round the wall in the middle.
            None => assert_eq!(record["length_m"], 8.0, "{case}"),
        }
    }
}

#[test]
fn what_would_surprise_is_warned_of() {
    for (case, outcome, words) in [
        (
            "unreachable-destination",
            "elsewhere",
            [
                "no play reaches the destination `goal`",
                "`cell_size` closes a door",
            ],
        ),
        (
            "keepout-off-the-map",
            "goal",
            ["mask closes nothing", "check its `origin`"],
        ),
        (
            "rmf-handover-through-floor",
            "elsewhere",
            ["`lobby` is two places", "on the levels `L1` and `L2`"],
        ),
        (
            "rmf-near-twins",
            "elsewhere",
            [
                r#"{ a = "L1:5,0", b = "L1:5.05,0" } at 0.05 m"#,
                "`handover_distance = 0.1`",
            ],
        ),
        (
            "rmf-lift-askew",
            "goal",
            ["the lift `A` moves 5.66 m", "more than 0.1 m"],
        ),
        (
            "origin-yaw",
            "goal",
            ["yaw", "costmaps and keep-out filter ignore it"],
        ),
        (
            "image-path-from-robot",
            "goal",
            [
                "no file `/maps/site/m.pgm`",
                "`m.pgm` beside this file is read",
            ],
        ),
    ] {
        let (record, warnings) = negotiate(case);
        assert_eq!(record["outcome"], outcome, "{case}");
        assert!(
            words.iter().all(|it| warnings.contains(it)),
            "{case}: {warnings}"
        );
    }
}

#[test]
fn every_command_warns_and_so_does_the_picture() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("map.svg");
    let words = "no play reaches the destination `goal`";
    for arguments in [
        &["trace", "world.toml", "0.2,0.2@a"][..],
        &["solve", "world.toml", "../a.toml", "../b.toml"],
        &["ask", "world.toml", "../a.toml", "--queries", "goal"],
        &["draw", "world.toml", "--out", out.to_str().unwrap()],
    ] {
        let (_, warnings) = run("unreachable-destination", arguments);
        assert_eq!(
            warnings.matches(words).count(),
            1,
            "{arguments:?}: {warnings}"
        );
    }
    // The picture breaks a warning into lines, each an element of its own.
    let picture = std::fs::read_to_string(out).unwrap();
    let pieces = picture
        .split("</text>")
        .filter_map(|it| it.rsplit('>').next());
    assert!(pieces.collect::<String>().contains(words));
}

#[test]
fn degrees_give_a_length_in_metres_and_waypoints_in_degrees() {
    let (record, warnings) = negotiate("graph-in-degrees");
    // At 50 degrees north, a degree of longitude is 71,696 m and one of latitude 111,229 m.
    let length = record["length_m"].as_f64().unwrap();
    assert!((length - (143.392 + 111.229)).abs() < 0.01, "{length}");
    assert_eq!(
        record["waypoints"],
        json!([[10.0, 50.0], [10.002, 50.0], [10.002, 50.001]])
    );
    assert_eq!((&record["units"], &*warnings), (&json!("degrees"), ""));
    let (story, _) = run("graph-in-degrees", &NEGOTIATE);
    assert!(
        story.contains("254.6 m") && story.contains("50.001"),
        "{story}"
    );
}

#[test]
fn a_past_operator_is_named() {
    let (_, error) = run("past-operator", &["trace", "world.toml", "s0"]);
    assert!(
        error.contains("world.toml:3:18: past operators such as `O` are not supported"),
        "{error}"
    );
}

#[test]
fn the_lengths_of_osmnx_are_metres() {
    assert_eq!(negotiate("osmnx-u-v").0["length_m"], 28.5);
}

#[test]
fn fleets_meet_and_take_the_shortest_way() {
    for (case, route, metres) in [
        ("rmf-same-name-7cm", "store@a hall@a hall@b ward@b", 10.007),
        ("lif-station-handover", "in@a west@a east@b out@b", 9.0),
        ("lif-two-vendors-one-station", "A1@a A2@a B1@b B2@b", 9.0),
        (
            "zones-handover-upstairs",
            "store@a L1:4,1@a L1:4,1@b ward@b",
            10.206,
        ),
        ("rmf-free-lift-rides", "store@a bend@a ward@a", 23.409),
        ("lif-level-frames", "in@a l1@a l2@a out@a", 7.0),
        ("lif-node-load-restriction", "in@a far@a out@a", 14.422),
    ] {
        let (record, warnings) = negotiate(case);
        assert_eq!(
            (&record["outcome"], &*warnings),
            (&json!("goal"), ""),
            "{case}"
        );
        assert_eq!(
            record["route"],
            json!(Vec::from_iter(route.split(' '))),
            "{case}"
        );
        let length = record["length_m"].as_f64().unwrap();
        assert!((length - metres).abs() < 0.001, "{case}: {length}");
    }
}

#[test]
fn a_route_names_its_levels_and_lift_rides() {
    let (record, _) = negotiate("lif-level-frames");
    assert_eq!(record["levels"], json!(["1", "1", "2", "2"]));
    assert_eq!(record["lift_rides"], 1);
    let (story, _) = run("lif-level-frames", &NEGOTIATE);
    assert!(
        story.contains("7.0 m and 1 lift ride") && story.contains("400.00 on 2)"),
        "{story}"
    );
}

#[test]
fn a_later_version_of_lif_is_refused_by_name() {
    let (_, error) = run("lif2-origins", &NEGOTIATE);
    assert!(
        error.contains("error: plant.json:2:") && error.contains("this is LIF 2.0.0"),
        "{error}"
    );
}
