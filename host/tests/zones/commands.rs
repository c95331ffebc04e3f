//! Zones and missions, as a user meets them.

use serde_json::{Value, json};

use crate::support::Sandbox;

const HOSPITAL: &str = "world.toml courier.toml tug.toml";

fn joined(route: &Value) -> String {
    let states = route
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it.as_str().unwrap());
    states.collect::<Vec<_>>().join(",")
}

/// A world of roads in which both want the parcel at `goal`.
fn roads(keys: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    let head = "players = ['a', 'b']\n[delivery]\nstart = { at = 'dock', holder = 'a' }\ndestinations = { goal = 'shelf' }";
    sandbox.write("world.toml", format!("{head}\n{keys}"));
    for player in ["a", "b"] {
        let file = format!("player = '{player}'\nprefers = ['goal > elsewhere']");
        sandbox.write(&format!("{player}.toml"), file);
    }
    sandbox
}

#[test]
fn the_route_is_the_shortest_in_metres_and_not_in_roads() {
    for zones in [false, true] {
        let sandbox = roads(&format!(
            "zones = {zones}\nstarts = ['q']\n\
            coordinates = {{ dock = [0, 0], p = [1, 0], q = [2, 0], shelf = [3, 0], yard = [0, 90] }}\n\
            vehicles.a.roads = [['dock', 'p'], ['p', 'q'], ['q', 'shelf'], ['dock', 'yard'], ['yard', 'shelf']]"
        ));
        let agreed = sandbox.json("negotiate world.toml a.toml b.toml", 0);
        assert_eq!(joined(&agreed["route"]), "dock@a,p@a,q@a,shelf@a");
        assert_eq!(agreed["length_m"], 3.0);
        let round = sandbox.json("negotiate world.toml a.toml b.toml --closed q", 0);
        assert_eq!(joined(&round["route"]), "dock@a,yard@a,shelf@a");
    }
}

#[test]
fn a_plan_reads_as_legs_and_its_route_is_a_play_with_zones_or_without() {
    let sandbox = Sandbox::scenario("hospital");
    let agreed = sandbox.json(&format!("negotiate {HOSPITAL}"), 0);
    let legs = json!([
        { "holder": "courier", "from": "3.25,3.25", "to": "9.75,7.25", "then": "hand-over" },
        { "holder": "tug", "from": "10.75,7.25", "to": "19.25,7.25", "then": "hand-over" },
        { "holder": "courier", "from": "20.25,7.25", "to": "25.75,10.25", "then": "end" },
    ]);
    assert_eq!(agreed["legs"], legs);
    let route = agreed["route"].as_array().unwrap();
    assert_eq!(agreed["waypoints"].as_array().unwrap().len(), route.len());
    // Each of the two handovers spans a metre.
    assert_eq!(agreed["length_m"], 0.5 * (route.len() - 3) as f64 + 2.0);
    (sandbox.run(&format!("negotiate {HOSPITAL}")))
        .prints("courier: 20.25,7.25 -> ward at 25.75,10.25, then ends");

    let trace = format!("trace world.toml {}", joined(&agreed["route"]));
    assert_eq!(sandbox.json(&trace, 0)["outcome"], "ward");
    let stops = agreed["path"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it[0].clone());
    let mut by_zones = sandbox.command("trace world.toml");
    crate::support::Run::of(by_zones.arg(joined(&stops.collect()))).prints("ward");
    (sandbox
        .run("trace world.toml 3.25,3.25@courier,4.25,3.25@courier")
        .exits(2))
    .says("no move");

    sandbox.edit("world.toml", "zones = true", "");
    assert_eq!(sandbox.json(&trace, 0)["outcome"], "ward");
    let plain = sandbox.json(&format!("negotiate {HOSPITAL}"), 0);
    assert_eq!(plain["length_m"], agreed["length_m"]);
}

#[test]
fn a_plan_holds_its_mission_and_fits_no_other() {
    let sandbox = Sandbox::scenario("hospital");
    let mission = "--start 4,10@courier --closed 9.7,7.2";
    let agreed = sandbox.json(
        &format!("negotiate {HOSPITAL} {mission} --plan plan.json"),
        0,
    );
    assert_eq!(agreed["route"][0], "4.25,10.25@courier");
    assert_eq!(agreed["legs"][0]["to"], "9.75,6.75");
    assert!(!joined(&agreed["route"]).contains(",9.75,7.25@"));
    let trace = format!("trace world.toml {}", joined(&agreed["route"]));
    sandbox.run(&trace).exits(2).says("--start");
    sandbox
        .run(&format!("{trace} --start 4,10@courier"))
        .prints("ward");

    let verify = |flags: &str| sandbox.run(&format!("verify {HOSPITAL} --plan plan.json {flags}"));
    verify("").exits(0);
    verify(mission).exits(0);
    // Each flag replaces its own part of the plan's mission, and no more.
    for part in ["--start 4,10@courier", "--closed 9.7,7.2"] {
        verify(part).exits(0);
        (sandbox.run(&format!("draw world.toml --plan plan.json {part}"))).exits(0);
    }
    (verify("--closed ward").exits(1)).prints("but this one has `25.75,10.25@courier`");
    (verify("--start 3.2,3.2@courier").exits(1)).prints("this one starts at 3.25,3.25@courier");
    // This place is in the same zone as the plan's.
    (verify("--start 4.6,10@courier").exits(1)).prints("this one starts at 4.75,10.25@courier");
    (sandbox
        .run(&format!("{trace} --start 4.6,10@courier"))
        .exits(2))
    .says("a play begins at the start state, `4.6,10@courier`");
    sandbox
        .run("draw world.toml --plan plan.json --out plan.svg")
        .exits(0);
    assert!(sandbox.read("plan.svg").contains(">closed<"));
    sandbox.edit("plan.json", "9.75,7.25@courier", "99,7@courier");
    verify("").exits(1).prints("in its mission");

    // The world's own mission adds no key, so the released tool reads such a file too.
    sandbox.json(&format!("negotiate {HOSPITAL} --plan plan.json"), 0);
    let plan: Value = serde_json::from_str(&sandbox.read("plan.json")).unwrap();
    assert!(
        plan.as_object()
            .unwrap()
            .keys()
            .eq(["outcome", "path", "punishments"])
    );
}

#[test]
fn closing_takes_a_landmark_or_a_label_and_cuts_the_way() {
    let sandbox = Sandbox::scenario("hospital");
    let solve =
        |flags: &str| sandbox.json(&format!("solve {HOSPITAL} {flags}"), 0)["pareto"].clone();
    assert_eq!(solve("--closed 9.7,7.2"), json!(["ward"]));
    assert_eq!(
        solve("--closed 9.7,7.2 --closed 9.7,6.7"),
        json!(["day_clinic"])
    );
    assert_eq!(solve("--closed ward"), json!(["theatre"]));
    let refused = |flags: &str, cause: &str| {
        (sandbox.run(&format!("solve {HOSPITAL} {flags}")).exits(2)).says(cause);
    };
    refused("--closed 4,10", "inside a zone");
    refused("--closed wart", "did you mean `ward`");
    refused("--closed 0.1,0.1", "blocked");
    refused("--start 4,10@tug", "blocked for `tug`");

    let door =
        "[delivery.labels]\ndoor = { from = [9.6, 6.6], to = [9.9, 7.4] }\n[delivery.destinations]";
    sandbox.edit("world.toml", "[delivery.destinations]", door);
    assert_eq!(solve("--closed door"), json!(["day_clinic"]));
}

#[test]
fn a_landmark_on_one_vehicles_roads_can_be_closed() {
    let sandbox = roads(
        "zones = true\nhandovers = ['gate']\n\
        vehicles.a.roads = [['dock', 'gate'], ['island', 'reef']]\n\
        vehicles.b.one_way = [['gate', 'p'], ['p', 'shelf'], ['gate', 'q'], ['q', 'r'], ['r', 'shelf']]",
    );
    let negotiate = |flags: &str| format!("negotiate world.toml a.toml b.toml {flags}");
    let route = |flags: &str| joined(&sandbox.json(&negotiate(flags), 0)["route"]);
    assert_eq!(route(""), "dock@a,gate@a,gate@b,p@b,shelf@b");
    assert_eq!(route("--closed p"), "dock@a,gate@a,gate@b,q@b,r@b,shelf@b");
    (sandbox.run(&negotiate("--closed reef")).exits(2)).says("no landmark");
}

#[test]
fn without_zones_a_mission_starts_only_where_the_model_has_it() {
    let keys = "vehicles.a.one_way = [['yard', 'dock'], ['dock', 'shelf']]";
    let negotiate = "negotiate world.toml a.toml b.toml --start yard@b";
    roads(keys).run(negotiate).exits(2).says("`starts`");
    let agreed = roads(&format!("starts = ['yard']\n{keys}")).json(negotiate, 0);
    assert_eq!(joined(&agreed["route"]), "yard@b,yard@a,dock@a,shelf@a");
}

#[test]
fn under_a_ledger_a_new_start_spends_nothing_on_answered_outcomes() {
    let sandbox = Sandbox::scenario("hospital");
    let file = "player = 'courier'\nprefers = ['ward > theatre > day_clinic > store > elsewhere']\n\
        secrets = ['day_clinic > store']\nledger_capacity = 2";
    sandbox.write("courier.toml", file);
    let negotiate = format!("negotiate {HOSPITAL} --order theatre,ward --ledger courier=ledger");
    let first = sandbox.json(&negotiate, 0);
    let spent = sandbox.bytes("ledger");
    for start in ["4,10@courier", "14,7.2@tug", "22.2,2.2@courier"] {
        let later = sandbox.json(&format!("{negotiate} --start {start}"), 0);
        assert_eq!(later["outcome"], first["outcome"]);
        assert_ne!(later["route"], first["route"]);
        assert_eq!(sandbox.bytes("ledger"), spent);
    }
    // The ledger is full, so any new query would have ended in a stop.
    sandbox.json(&negotiate.replace("theatre,ward", "elsewhere"), 4);
}

#[test]
fn a_goal_or_automaton_that_counts_steps_is_refused_with_the_reason() {
    let keys = "zones = true\nvehicles.a.roads = [['dock', 'shelf']]";
    let trace = "trace world.toml dock@a";
    let with = |section: &str| roads(&format!("{keys}\n{section}")).run(trace);
    (with("[goals]\nfine = 'F goal'\nprompt = 'X goal'").exits(2))
        .says("world.toml:9:")
        .says("the goal `prompt` is not steady")
        .says("at the start, it matters whether the play has one step");
    with("[goals]\nbrief = 'G(goal -> WX !goal)'")
        .exits(2)
        .says("one step on `goal` or two");
    // It is the automaton that counts, and not the operators.
    with("[goals]\nleaves = 'F(goal & X !goal)'\nends = 'F(goal & last)'").exits(0);

    let rules = "[automaton]\nstart = 'even'\nstates = ['even', 'odd']\n\
        rules = [{ from = 'even', when = 'goal', to = 'odd' }, { from = 'odd', when = 'goal', to = 'even' }]";
    with(rules)
        .exits(2)
        .says("from `even`, one step on `goal` leads to `odd`, but two lead to `even`");
    roads(&format!("{}\n{rules}", keys.replace("true", "false")))
        .run(trace)
        .exits(0);
}

#[test]
fn a_mission_may_start_in_a_part_of_the_map_that_has_no_landmark() {
    let sandbox = roads(
        "zones = true\nlabels.wet = 'pond'\n\
        vehicles.a.roads = [['dock', 'shelf'], ['field', 'pond'], ['shed', 'barn']]\n[goals]\ngoal = 'F wet'",
    );
    for player in ["a.toml", "b.toml"] {
        sandbox.edit(player, "elsewhere", "none");
    }
    let negotiate = |start| {
        sandbox.json(
            &format!("negotiate world.toml a.toml b.toml --start {start}"),
            0,
        )
    };
    assert_eq!(
        joined(&negotiate("field@b")["route"]),
        "field@b,field@a,pond@a"
    );
    assert_eq!(joined(&negotiate("barn@a")["route"]), "barn@a");
    (sandbox.run("negotiate world.toml a.toml b.toml --start barn@a"))
        .prints("no play ends in another outcome");
}

#[test]
fn trace_follows_a_play_from_a_start_that_the_model_lacks() {
    let goals = "[goals]\nearly = 'goal'\nlate = '!goal & F goal'\n[known]\na = ['late > none']";
    let sandbox = roads(&format!(
        "vehicles.a.one_way = [['dock', 'shelf']]\n{goals}"
    ));
    let traced = sandbox.json("trace world.toml shelf@a --start shelf@a", 0);
    assert_eq!(traced["outcome"], "early");
    (sandbox.run("draw world.toml --start shelf@a").exits(2))
        .says("no mission that starts at `shelf@a`");
}

#[test]
fn a_huge_or_infinite_cost_is_a_last_resort_and_blurs_no_other() {
    let (direct, round) = ("dock@a,shelf@a", "dock@a,m@a,shelf@a");
    for zones in [false, true] {
        let sandbox = roads(&format!("zones = {zones}\nmap = 'roads.csv'"));
        let negotiate = |rows: &str| {
            sandbox.write(
                "roads.csv",
                format!("from,to,cost\n{}", rows.replace(' ', "\n")),
            );
            sandbox.run("negotiate world.toml a.toml b.toml --json")
        };
        for (rows, route) in [
            ("dock,shelf,50 dock,m,1 m,shelf,1 x,y,1e12", round),
            ("dock,shelf,3 dock,m,1 m,shelf,1 x,y,4e9", round),
            ("dock,shelf,3 dock,m,2 m,shelf,2 x,y,1e300", direct),
            ("dock,shelf,inf dock,m,1 m,shelf,1", round),
            ("dock,shelf,inf dock,m,0 m,shelf,0", round),
            ("dock,shelf,inf dock,m,1 m,shelf,1e12", round),
            ("dock,shelf,2e12 dock,m,1 m,shelf,1e12 x,y,1", round),
            ("dock,shelf,inf x,y,1", direct),
            (
                "dock,m,50 dock,x,1 x,m,1 m,shelf,inf",
                "dock@a,x@a,m@a,shelf@a",
            ),
            (
                "dock,m,inf m,x,inf x,y,inf y,z,inf z,shelf,inf p,q,1",
                "dock@a,m@a,x@a,y@a,z@a,shelf@a",
            ),
        ] {
            let run = negotiate(rows);
            assert_eq!(joined(&run.exits(0).json()["route"]), route, "{rows}");
            assert_eq!(run.stderr, "", "{rows}");
        }
        negotiate("dock,shelf,1 p,q,1e12 q,r,1e12").says("the short ones count as equal");
    }
}

#[test]
fn warnings_judge_from_the_starts_in_the_file_and_say_so() {
    let keys = "zones = true\nlabels.wet = 'pond'\nvehicles.a.one_way = [['dock', 'shelf'], ['pond', 'dock']]\n\
        [goals]\ngoal = 'F goal'\nwade = 'F wet'\ndry = 'G !wet'";
    let sandbox = roads(keys);
    sandbox.write("a.toml", "player = 'a'\nsecrets = ['wade > dry']");
    let ask = "ask world.toml a.toml --queries dry";
    (sandbox.run(ask).exits(0))
        .says("from the world's `start`, no play reaches the label `wet`")
        .says("from the world's `start`, no play satisfies the goal `wade`")
        .says("from the world's `start`, every play satisfies the goal `dry`")
        .says("about `wade`, but from the world's `start`, no play ends in that outcome");
    sandbox.edit(
        "world.toml",
        "zones = true",
        "zones = true\nstarts = 'pond'",
    );
    assert!(!sandbox.run(ask).exits(0).stderr.contains("warning"));
}

#[test]
fn a_place_cannot_have_the_name_of_a_zone() {
    let trace = |keys: &str, other: &str| {
        let list = format!(
            "vehicles.a.roads = [['dock', 'zone of j'], ['zone of j', '{other}'], ['{other}', 'shelf']]"
        );
        roads(&format!("{keys}\n{list}")).run("trace world.toml dock@a")
    };
    (trace("zones = true", "j").exits(2))
        .says("world.toml:5:9: with zones, no place can be named `zone of j`");
    trace("zones = true", "k").exits(0);
    trace("", "j").exits(0);
}
