use serde_json::{Value, json};

use crate::support::Sandbox;

const DELIVERY: &str = "negotiate world.toml drone.toml truck.toml";

fn asked(record: &Value) -> Vec<String> {
    let spell = |entry: &Value| {
        let fields = ["player", "ask", "outcome", "reply"].map(|key| entry[key].as_str().unwrap());
        fields.join(" ")
    };
    let transcript = record["transcript"].as_array().unwrap();
    transcript.iter().map(spell).collect()
}

#[test]
fn the_delivery_ends_at_d_under_closure() {
    let sandbox = Sandbox::scenario("delivery");
    let command = format!("{DELIVERY} --order elsewhere,b,d --privacy closure");
    let lean = sandbox.json(&command, 0);
    let plain = sandbox.json(&format!("{command} --plain"), 0);
    for record in [&lean, &plain] {
        assert_eq!(record["result"], "agreed");
        assert_eq!(record["outcome"], "d");
        assert_eq!(record["stopped_by"], Value::Null);
        let path = json!([
            ["depot@drone", "elsewhere"],
            ["ridge@drone", "elsewhere"],
            ["ridge@truck", "elsewhere"],
            ["d@truck", "d"]
        ]);
        assert_eq!(record["path"], path);
    }
    let algorithm_1 = [
        "drone region elsewhere answered",
        "truck region elsewhere answered",
        "drone region b answered",
        "truck region b answered",
        "drone region d answered",
        "truck region d answered",
        "drone punishment d answered",
        "truck punishment d answered",
    ];
    assert_eq!(asked(&plain), algorithm_1);
    assert!(asked(&lean).len() < algorithm_1.len());
}

#[test]
fn the_order_decides_between_equilibria_and_the_files_may_come_in_either_order() {
    let sandbox = Sandbox::scenario("delivery");
    let record = sandbox.json(DELIVERY, 0);
    assert_eq!(record["outcome"], "d");
    let swapped = sandbox.json("negotiate world.toml truck.toml drone.toml", 0);
    assert_eq!(swapped, record);
    let other = sandbox.json(&format!("{DELIVERY} --order c --privacy off"), 0);
    assert_eq!(other["outcome"], "c");
}

#[test]
fn the_story_names_the_queries_and_the_handover() {
    (Sandbox::scenario("delivery").run(DELIVERY).exits(0))
        .prints("about b\n  asked drone where it can force nothing better: 11 of 16 nodes\n")
        .prints("agreed: d\n  route: 2 moves and 1 handover\n")
        .prints("drone: depot -> ridge, then hands over to truck")
        .prints("truck: ridge -> d, then ends the game");
}

#[test]
fn the_cycle_has_no_equilibrium_and_each_outcome_gets_a_reason() {
    let sandbox = Sandbox::scenario("cycle");
    sandbox.edit("world.toml", r#""q2"]"#, r#""q2", "never"]"#);
    let command = "negotiate world.toml left.toml right.toml --plan plan.json";
    for flag in ["", "--plain"] {
        let record = sandbox.json(&format!("{command} {flag}"), 3);
        assert_eq!(record["result"], "none");
        assert!(record["outcome"].is_null() && record["path"].is_null());
        (sandbox.run(&format!("{command} {flag}")).exits(3))
            .prints("ruled out: left can force something better from the start\nabout q2")
            .prints("ruled out: right can force something better from the start")
            .prints("no play ends in never")
            .says("plan.json is not written");
    }
    assert!(!sandbox.path("plan.json").exists());
}

#[test]
fn the_reason_for_a_stop_goes_to_standard_error_alone() {
    let sandbox = Sandbox::scenario("delivery");
    let command = format!("{DELIVERY} --order a,c");
    let record = sandbox.json(&command, 4);
    assert_eq!(record["result"], "stopped");
    assert_eq!(record["stopped_by"], "drone");
    assert_eq!(asked(&record).last().unwrap(), "drone region c stop");
    for flag in ["", "--json"] {
        let run = sandbox.run(&format!("{command} {flag}"));
        (run.exits(4).says("private to drone"))
            .says("witness that the secret `a > c` is false")
            .says("try: ");
        assert!(!run.stdout.contains("secret") && !run.stdout.contains("witness"));
    }
    sandbox.json(&format!("{command} --privacy off"), 0);
}

#[test]
fn cover_stops_follow_the_seed_or_else_the_system() {
    let sandbox = Sandbox::scenario("delivery");
    sandbox.edit("truck.toml", "secrets", "cover = 0.5\nsecrets");
    let status = |flags: String| sandbox.run(&format!("{DELIVERY} {flags}")).status.unwrap();
    let seeded = || -> Vec<_> { (0..12).map(|it| status(format!("--seed {it}"))).collect() };
    let statuses = seeded();
    assert_eq!(statuses, seeded());
    assert!(statuses.contains(&0) && statuses.contains(&4));
    for wanted in [0, 4] {
        assert!((0..64).any(|_| status(String::new()) == wanted));
    }
    sandbox.edit("truck.toml", "0.5", "1");
    sandbox.run(DELIVERY).exits(4).says("cover stop");
}

#[test]
fn a_stop_in_the_ledger_holds_in_the_next_negotiation() {
    let sandbox = Sandbox::scenario("delivery");
    let ledgers = "--ledger drone=a=1.ledger --ledger truck=truck.ledger";
    sandbox.json(&format!("{DELIVERY} {ledgers} --order a,c"), 4);
    assert!(sandbox.path("a=1.ledger").exists());
    let second = sandbox.json(&format!("{DELIVERY} {ledgers}"), 4);
    assert_eq!(asked(&second), ["drone region elsewhere stop"]);
}

#[test]
fn a_repeated_negotiation_spends_nothing() {
    let sandbox = Sandbox::scenario("delivery");
    let command = format!("{DELIVERY} --ledger drone=ledger");
    let (first, ledger) = (sandbox.json(&command, 0), sandbox.bytes("ledger"));
    assert_eq!(sandbox.json(&command, 0), first);
    assert_eq!(sandbox.bytes("ledger"), ledger);
}
