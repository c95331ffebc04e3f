//! The shipped scenarios load cleanly, and play out as their comments say.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// The JSON of a command on a scenario, which must succeed without a warning.
fn run(command: &str, scenario: &str, players: [&str; 2]) -> Value {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../scenarios")
        .join(scenario);
    let files = ["world", players[0], players[1]].map(|name| folder.join(format!("{name}.toml")));
    let mut nashveil = Command::new(env!("CARGO_BIN_EXE_nashveil"));
    let output = nashveil
        .args(command.split(' ').chain(["--json"]))
        .args(files)
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The agreed outcome, and how often the parcel changes hands on the way.
fn agreement(scenario: &str, players: [&str; 2]) -> (String, usize) {
    let result = run("negotiate", scenario, players);
    let holder = |node: &Value| node[0].as_str().unwrap().ends_with(players[0]);
    let steps = result["path"].as_array().unwrap().windows(2);
    let handovers = steps
        .filter(|step| holder(&step[0]) != holder(&step[1]))
        .count();
    (result["outcome"].as_str().unwrap().to_owned(), handovers)
}

#[test]
fn in_the_woods_they_agree_on_the_clinic() {
    let players = ["drone", "truck"];
    assert_eq!(agreement("woods", players), ("clinic".to_owned(), 1));
    assert_eq!(
        run("solve", "woods", players)["equilibria"],
        json!(["lookout", "clinic"])
    );
}

#[test]
fn no_route_of_a_scenario_has_a_meeting_that_its_taker_cannot_get_to() {
    for (scenario, players, outcomes) in [
        ("grid", ["rows", "columns"], &["r0c2"][..]),
        ("woods", ["drone", "truck"], &["island"]),
        ("delivery", ["drone", "truck"], &["a", "b"]),
        ("relay", ["drone", "truck"], &["a", "b"]),
    ] {
        for outcome in outcomes {
            let result = run(&format!("negotiate --only {outcome}"), scenario, players);
            let warning = result.get("route_warning");
            assert_eq!((&result["outcome"], warning), (&json!(outcome), None));
        }
    }
}

#[test]
fn in_the_hospital_the_tray_changes_hands_twice() {
    let players = ["courier", "tug"];
    assert_eq!(agreement("hospital", players), ("ward".to_owned(), 2));
    assert_eq!(run("solve", "hospital", players)["pareto"], json!(["ward"]));
}

#[test]
fn in_the_warehouse_the_cold_chain_wins_over_speed() {
    let players = ["picker", "carrier"];
    let agreed = "weighed+shipped+chilled".to_owned();
    assert_eq!(agreement("warehouse", players), (agreed, 1));
    let first = &run("negotiate", "warehouse", players)["transcript"][0];
    assert_eq!(first["outcome"], "weighed+rushed+shipped");
}
