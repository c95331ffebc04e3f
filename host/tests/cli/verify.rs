use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::worlds::with_punishment;

const VERIFY: &str = "verify world.toml left.toml right.toml --plan plan.json";

fn sound_plan() -> Value {
    json!({
        "outcome": "fair",
        "path": [["home", "fair"]],
        "punishments": { "left": [], "right": [{ "at": ["side", "high"], "move": "pit" }] },
    })
}

/// The verdict on the sound plan with the value at `pointer` replaced.
fn tampered(pointer: &str, value: Value) -> Value {
    let (sandbox, mut plan) = (with_punishment(), sound_plan());
    *plan.pointer_mut(pointer).unwrap() = value;
    sandbox.write("plan.json", plan.to_string());
    sandbox.run(VERIFY).exits(1).prints("not valid: ");
    let verdict = sandbox.json(VERIFY, 1);
    assert_eq!(verdict["valid"], false);
    verdict
}

#[test]
fn an_agreed_plan_is_valid() {
    let sandbox = with_punishment();
    for flag in ["", "--plain"] {
        let files = "world.toml left.toml right.toml --plan plan.json";
        sandbox.json(&format!("negotiate {files} {flag}"), 0);
        let written: Value = serde_json::from_str(&sandbox.read("plan.json")).unwrap();
        assert_eq!(written, sound_plan());
        assert_eq!(sandbox.json(VERIFY, 0)["valid"], true);
    }
}

#[test]
fn without_its_punishment_a_deviation_pays() {
    let deviation = json!({
        "player": "left",
        "path": [["home", "fair"], ["side", "high"]],
        "leaves_at": 0,
        "outcome": "high",
    });
    let verdict = tampered("/punishments/right", json!([]));
    assert_eq!(verdict["deviation"], deviation);
}

#[test]
fn only_the_players_whose_files_are_given_are_checked() {
    let sandbox = Sandbox::scenario("delivery");
    let plan = json!({
        "outcome": "elsewhere",
        "path": [["depot@drone", "elsewhere"]],
        "punishments": { "drone": [], "truck": [] },
    });
    sandbox.write("plan.json", plan.to_string());
    let verdict = sandbox.json("verify world.toml truck.toml --plan plan.json", 0);
    assert_eq!(verdict["checked"], json!(["truck"]));
    for files in ["drone.toml", "truck.toml drone.toml"] {
        let verdict = sandbox.json(&format!("verify world.toml {files} --plan plan.json"), 1);
        assert_eq!(verdict["deviation"]["player"], "drone");
        assert_eq!(verdict["deviation"]["outcome"], "c");
    }
}

#[test]
fn each_fault_of_a_well_formed_plan_has_its_reason() {
    let at_side = |to: &str| json!({ "at": ["side", "high"], "move": to });
    let (home, right) = (json!(["home", "fair"]), "/punishments/right");
    #[rustfmt::skip]
    let cases = [
        ("/outcome", json!("low"), "outcome", "its path ends in `fair`"),
        ("/path", json!([]), "illegal", "must begin at home (fair)"),
        ("/path", json!([["pit", "low"]]), "illegal", "must begin at"),
        ("/path", json!([home, ["pit", "low"]]), "illegal", "from home (fair) to pit (low)"),
        ("/path", json!([home, ["side", "low"]]), "illegal", "no play reaches"),
        ("/path", json!([["hoem", "fair"]]), "illegal", "did you mean `home`"),
        (right, json!([at_side("home")]), "illegal", "no move from `side` to `home`"),
        (right, json!([at_side("pit"), at_side("back")]), "illegal", "two moves"),
        ("/punishments/left", json!([at_side("pit")]), "illegal", "out of turn"),
        ("/punishments", json!({ "rihgt": [] }), "illegal", "unknown player"),
    ];
    for (pointer, value, fault, reason) in cases {
        let verdict = tampered(pointer, value);
        assert_eq!(verdict["fault"], fault, "{verdict}");
        assert!(
            verdict["reason"].as_str().unwrap().contains(reason),
            "{verdict}"
        );
    }
}

#[test]
fn a_punishment_that_can_be_made_to_go_on_for_ever_is_not_proper() {
    let sandbox = with_punishment();
    let plan = sound_plan().to_string().replace("pit", "back");
    sandbox.write("plan.json", plan);
    let verdict = sandbox.json(VERIFY, 1);
    assert_eq!(verdict["fault"], "improper");
    assert!(verdict["deviation"].is_null());
}

#[test]
fn a_malformed_file_is_bad_input() {
    let (sandbox, plan) = (with_punishment(), sound_plan().to_string());
    for (text, cause) in [
        (String::new(), "EOF"),
        (plan[..40].to_owned(), "EOF"),
        ("[".repeat(100_000), "not a plan"),
        (plan.replace("\"move\"", "\n\"mvoe\""), "plan.json:2:"),
        (
            plan.replace("\"home\",", ""),
            "expected a list of 2, found a list of 1",
        ),
        (plan.replace("left", "right"), "`right` is listed twice"),
        (
            r#"{"outcome": "fair"}"#.to_owned(),
            "the key `path` is missing",
        ),
    ] {
        sandbox.write("plan.json", text);
        sandbox.run(VERIFY).exits(2).says("plan.json:").says(cause);
    }
    sandbox.write("plan.json", format!("\u{feff}{plan}\r\n"));
    sandbox.run(VERIFY).exits(0);
}
