use serde_json::json;

use crate::support::Sandbox;
use crate::worlds::delivery_with_known;

const NEGOTIATE: &str = "negotiate world.toml drone.toml truck.toml";

#[test]
fn an_error_has_its_place_on_standard_error_and_in_json() {
    let sandbox = Sandbox::scenario("delivery");
    sandbox.write("truck.toml", "player = 'truck'\nprefers = ['d > elswhere']");
    let run = sandbox.run(NEGOTIATE);
    run.exits(2).says("error: truck.toml:2:17: unknown outcome");
    assert_eq!(run.stdout, "");
    let error = json!({
        "error": "input",
        "file": "truck.toml",
        "line": 2,
        "column": 17,
        "quote": "prefers = ['d > elswhere']",
        "cause": "unknown outcome `elswhere`",
        "hint": "did you mean `elsewhere`?",
    });
    assert_eq!(sandbox.json(NEGOTIATE, 2), error);
}

#[test]
fn bad_arguments_are_named() {
    let sandbox = Sandbox::scenario("delivery");
    for (flags, cause) in [
        ("--order d,elsewere", "--order: unknown outcome `elsewere`"),
        ("--order d,d", "twice"),
        ("--privacy closed", "closure"),
        ("--show-preferences", "--report"),
        ("--ledger file", "not NAME=FILE"),
        ("--ledger drone=", "not NAME=FILE"),
        ("--ledger dorne=file", "did you mean `drone`"),
        ("--ledger drone=one --ledger drone=two", "given twice"),
        ("--ledger drone=one --ledger truck=./one", "overwrite"),
        ("--ledger drone=one --plan one", "overwrite"),
        ("--plan ./drone.toml", "overwrite"),
        ("--no-such-flag", "--no-such-flag"),
    ] {
        let run = sandbox.run(&format!("{NEGOTIATE} {flags} --json"));
        assert_eq!(run.exits(2).says(cause).json()["error"], "input");
    }
    assert!(!sandbox.path("one").exists());
    for (files, cause) in [
        ("world.toml drone.toml drone.toml", "same player, `drone`"),
        (
            "world.toml drone.toml lorry.toml",
            "lorry.toml: cannot read",
        ),
        ("drone.toml world.toml truck.toml", "world file comes first"),
    ] {
        sandbox.run(&format!("solve {files}")).exits(2).says(cause);
    }
}

#[test]
fn a_preference_that_contradicts_what_is_known_points_at_the_statement() {
    let sandbox = delivery_with_known("\n'a > b',\n'd !> c',\n");
    let world = sandbox.read("world.toml");
    let line = 1 + world.lines().position(|it| it.contains("!>")).unwrap();
    (sandbox
        .run(&format!("{NEGOTIATE} --ledger drone=ledger"))
        .exits(2))
    .says(&format!("world.toml:{line}:"))
    .says("contradicts `d !> c` in [known]");
    assert!(!sandbox.path("ledger").exists());
}

#[test]
fn a_settled_secret_points_at_the_secret() {
    let sandbox = delivery_with_known("'a > d > c'");
    (sandbox.run(NEGOTIATE).exits(2).says("drone.toml:3:"))
        .says("`a > c` cannot be hidden: it is true in every preference that fits [known]");
    sandbox.edit("drone.toml", "a > c", "b > c");
    sandbox.edit("truck.toml", r#""a > c""#, "'a > c',\n'a > b & b > a'");
    (sandbox.run(NEGOTIATE).exits(2).says("truck.toml:4:")).says("it is false in every preference");
}

#[test]
fn help_and_version_succeed_and_no_command_does_not() {
    let sandbox = Sandbox::empty();
    let version = format!("nashveil {}\n", env!("CARGO_PKG_VERSION"));
    sandbox.run("--version").exits(0).prints(&version);
    sandbox.run("").exits(2).says("negotiate");
    let help = sandbox.run("--help");
    let commands = help.exits(0).stdout.split("\n\n").nth(2).unwrap();
    let names = commands.lines().skip(1);
    let names: Vec<&str> = names.flat_map(|it| it.split_whitespace().next()).collect();
    assert!(names.contains(&"negotiate"));
    // Building a command's help is when clap finds flags that clash.
    for name in names.into_iter().filter(|&name| name != "help") {
        sandbox
            .run(&format!("{name} --help"))
            .exits(0)
            .prints("--json");
    }
}
