//! The veil, through the commands.

use nashveil::input::{Limits, PlayerFile, World};
use nashveil::mission::{Mission, Profile, Vehicle};
use nashveil_core::link::{Action, MediatorEnd, Peer, Retries, RunId, Seal, VehicleEnd};
use nashveil_core::{Mediator, Plan};
use serde_json::{Value, json};

use crate::support::Sandbox;

const NEGOTIATE: &str = "negotiate world.toml drone.toml truck.toml";

/// The drone reaches `a` and `b` alone, and `c` lies on the truck's road.
const FORK: &str = "players = ['drone', 'truck']
[delivery]
start = { at = 'depot', holder = 'drone' }
destinations = ['c', 'a', 'b']
vehicles.drone.roads = [['depot', 'a'], ['depot', 'b']]
vehicles.truck.roads = [['depot', 'c']]
";

fn veiled(player: &str, ranking: &str, secret: &str) -> String {
    format!(
        "player = '{player}'\nprefers = ['{ranking}']\nsecrets = ['{secret}']\nprivacy = 'veil'\n"
    )
}

/// The drone hides which of its two favourites it likes better, which no equilibrium can.
fn fork(more: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("world.toml", FORK);
    sandbox.write(
        "drone.toml",
        veiled("drone", "b > a > c > elsewhere", "a > b") + more,
    );
    sandbox.write(
        "truck.toml",
        "player = 'truck'\nprefers = ['a > b > c > elsewhere']",
    );
    sandbox
}

fn asked(record: &Value) -> Vec<String> {
    let spell = |it: &Value| {
        ["player", "ask", "outcome", "reply"]
            .map(|key| it[key].as_str().unwrap())
            .join(" ")
    };
    record["transcript"]
        .as_array()
        .unwrap()
        .iter()
        .map(spell)
        .collect()
}

/// All that a negotiation prints and writes, and the replies to every query.
fn everything(sandbox: &Sandbox, [first, second]: [&str; 2], flags: &str) -> Vec<String> {
    let command = format!(
        "negotiate world.toml {first} {second} {flags} --plan plan.json --report report.html"
    );
    let [story, json] = ["", "--json"].map(|flag| sandbox.run(&format!("{command} {flag}")));
    assert!(matches!(story.status, Some(0 | 4)), "{story:#?}");
    let world = World::load(&sandbox.path("world.toml"), &Limits::default()).unwrap();
    let queries = world
        .outcomes
        .iter()
        .map(|it| format!("{it},punish:{it},sure:{it},concede:{it}"));
    let queries = queries.collect::<Vec<_>>().join(",");
    let replies = sandbox.json(&format!("ask world.toml {first} --queries {queries}"), 0);
    let plan = std::fs::read_to_string(sandbox.path("plan.json")).unwrap_or_default();
    vec![
        story.stdout,
        story.stderr,
        json.stdout,
        plan,
        sandbox.read("report.html"),
        replies.to_string(),
    ]
}

/// Every frame of a negotiation over the link, in both directions.
fn frames(sandbox: &Sandbox, players: [&str; 2]) -> Vec<Vec<u8>> {
    let (limits, mut buffer) = (Limits::default(), Vec::new());
    let world = World::load(&sandbox.path("world.toml"), &limits).unwrap();
    let mission = Mission::build(&world, &limits, &mut buffer).unwrap();
    let mut profiles = players.map(|it| {
        Profile::new(
            &world,
            PlayerFile::load(&sandbox.path(it), &world, &limits).unwrap(),
        )
    });
    profiles.sort_by_key(Profile::player);
    let (model, seal, run) = (&mission.model, Seal::unsealed(), RunId::counted(1, 1, 0));
    let words = VehicleEnd::memory_words(model, Plan::max_bytes(model));
    let mut memories = [(); 2].map(|()| (Vec::new(), vec![0; words]));
    let ends = profiles
        .iter()
        .zip(&mut memories)
        .map(|(profile, (own, link))| {
            let vehicle = Vehicle::start(&mission, profile, None, own).unwrap();
            (
                VehicleEnd::new(&vehicle.responder, seal, run, link).unwrap(),
                vehicle,
            )
        });
    let mut ends: Vec<_> = ends.collect();
    let [mut own, mut link] = [
        Mediator::memory_words(model),
        MediatorEnd::memory_words(model),
    ]
    .map(|it| vec![0; it]);
    let mediator = Mediator::new(model, &Default::default(), &mut own).unwrap();
    let peers = [Peer::Remote(seal), Peer::Remote(seal)];
    let mut mediator =
        MediatorEnd::new(mediator, peers, Retries::default(), run, &mut link).unwrap();
    let mut frames = Vec::new();
    while let Action::Send(player, frame) = mediator.poll(0) {
        let (end, vehicle) = &mut ends[player.index()];
        let reply = vehicle.serve(end, &frame).unwrap().reply.unwrap();
        mediator.receive(&reply);
        frames.extend([frame.to_vec(), reply.to_vec()]);
    }
    assert!(mediator.result().unwrap().is_ok());
    frames
}

#[test]
fn twins_send_the_same_frames() {
    for (sandbox, players, ranking, twin) in [
        (
            fork(""),
            ["drone.toml", "truck.toml"],
            "b > a > c",
            "a > b > c",
        ),
        (
            fork("concede = true"),
            ["drone.toml", "truck.toml"],
            "b > a > c",
            "a > b > c",
        ),
        (
            Sandbox::scenario("relay"),
            ["truck.toml", "drone.toml"],
            "d > a > c",
            "d > c > a",
        ),
        (
            Sandbox::scenario("warehouse"),
            ["picker.toml", "carrier.toml"],
            "prefers_goals = [\"rushed > chilled",
            "prefers_goals = [\"chilled > rushed",
        ),
    ] {
        let original = frames(&sandbox, players);
        sandbox.edit(players[0], ranking, twin);
        assert!(
            original.len() > 12 && frames(&sandbox, players) == original,
            "{ranking}"
        );
    }
}

#[test]
fn twins_give_the_same_output_and_a_plan_that_is_an_equilibrium_for_each() {
    for (scenario, players, ranking, twin, flags) in [
        (
            "relay",
            ["drone.toml", "truck.toml"],
            "d > b > c",
            "d > c > b",
            "",
        ),
        (
            "relay",
            ["truck.toml", "drone.toml"],
            "d > a > c",
            "d > c > a",
            "--plain",
        ),
        (
            "relay",
            ["drone.toml", "truck.toml"],
            "d > b > c",
            "d > c > b",
            "--closed ridge",
        ),
        (
            "woods",
            ["drone.toml", "truck.toml"],
            "c > lookout > sawmill",
            "c > sawmill > lookout",
            "",
        ),
        (
            "warehouse",
            ["picker.toml", "carrier.toml"],
            "prefers_goals = [\"rushed > chilled",
            "prefers_goals = [\"chilled > rushed",
            "",
        ),
    ] {
        let sandbox = Sandbox::scenario(scenario);
        let verify = format!(
            "verify world.toml {} {} --plan plan.json",
            players[0], players[1]
        );
        let original = everything(&sandbox, players, flags);
        sandbox.json(&verify, 0);
        sandbox.edit(players[0], ranking, twin);
        assert!(
            everything(&sandbox, players, flags) == original,
            "{scenario}"
        );
        sandbox.json(&verify, 0);
    }
}

#[test]
fn twins_are_withheld_alike_and_concede_alike_but_differ_without_the_veil() {
    for (more, flags, is_alike) in [
        ("", "", true),
        ("concede = true", "", true),
        ("", "--privacy off", false),
    ] {
        let sandbox = fork(more);
        let original = everything(&sandbox, ["drone.toml", "truck.toml"], flags);
        sandbox.edit("drone.toml", "b > a > c", "a > b > c");
        assert_eq!(
            everything(&sandbox, ["drone.toml", "truck.toml"], flags) == original,
            is_alike
        );
    }
}

#[test]
fn withheld_is_no_proof_and_the_owner_alone_learns_what_would_help() {
    let sandbox = fork("");
    let record = sandbox.json(&format!("{NEGOTIATE} --plan plan.json --report r.html"), 4);
    assert_eq!(
        (&record["result"], &record["conceded"]),
        (&json!("withheld"), &json!([]))
    );
    assert!(
        record["outcome"].is_null()
            && record["stopped_by"].is_null()
            && !sandbox.path("plan.json").exists()
    );
    assert!(
        sandbox
            .read("r.html")
            .contains("<h1>drone and truck: withheld</h1>")
    );
    let run = sandbox.run(NEGOTIATE);
    (run.exits(4)
        .prints("withheld: no equilibrium keeps the secrets\n  that leaves open"))
    .says("private to drone")
    .says("its veil rules out a, b,")
    .says("try: concede = true");
    assert!(!run.stdout.contains("concede") && !run.stderr.contains("private to truck"));
    assert_eq!(
        sandbox.json(&format!("{NEGOTIATE} --privacy off"), 0)["outcome"],
        "b"
    );

    let cycle = Sandbox::scenario("cycle");
    let run = cycle.run("negotiate world.toml left.toml right.toml --privacy veil");
    run.exits(4).prints("withheld").says("it has no secrets");
}

#[test]
fn a_concession_is_marked_everywhere_and_comes_last() {
    let sandbox = fork("concede = true");
    let record = sandbox.json(&format!("{NEGOTIATE} --plan plan.json --report r.html"), 0);
    assert_eq!(
        [&record["result"], &record["outcome"], &record["conceded"]],
        [&json!("agreed"), &json!("a"), &json!(["drone"])]
    );
    let sought = ["c", "a", "b", "elsewhere"].map(|it| format!("drone region {it} answered"));
    assert_eq!(asked(&record)[..4], sought);
    assert_eq!(asked(&record)[4], "drone concede c answered");
    (sandbox.run(NEGOTIATE).exits(0))
        .prints("going round again, with a concession\nabout c\n  asked drone where it can force nothing surely better")
        .prints("agreed: a\n  drone conceded");
    assert!(
        sandbox
            .read("r.html")
            .contains("agreed on a, conceded by drone</h1>")
    );

    let verify = "verify world.toml drone.toml truck.toml --plan plan.json";
    assert_eq!(sandbox.json(verify, 1)["deviation"]["outcome"], "b");
    sandbox.edit("drone.toml", "b > a > c", "a > b > c");
    assert_eq!(sandbox.json(verify, 0)["conceded"], json!(["drone"]));
    sandbox
        .run(verify)
        .prints("was not agreed as an equilibrium");

    sandbox.edit("drone.toml", "['a > b']", "['b > c']");
    assert_eq!(sandbox.json(NEGOTIATE, 0)["conceded"], json!([]));
}

#[test]
fn the_best_plan_is_the_default_unless_a_ledger_pays_for_it() {
    let sandbox = Sandbox::scenario("relay");
    let outcome = |flags: &str| sandbox.json(&format!("{NEGOTIATE} {flags}"), 0)["outcome"].clone();
    assert_eq!([outcome(""), outcome("--choose first")], ["d", "c"]);
    assert_eq!(
        [
            outcome("--privacy off"),
            outcome("--privacy off --choose best")
        ],
        ["c", "d"]
    );
    (sandbox.run(NEGOTIATE)).prints(
        "there is a plan for c; looking for a better one for both\n  asked drone which outcomes are surely better: a, d\n",
    );
    sandbox.edit(
        "world.toml",
        "[delivery]\n",
        "choose = 'first'\n[delivery]\n",
    );
    assert_eq!([outcome(""), outcome("--choose best")], ["c", "d"]);
    sandbox.edit("world.toml", "choose = 'first'", "order = ['c']");
    sandbox.write(
        "truck.toml",
        "player = 'truck'\nprefers = ['b > d > a > c']",
    );
    assert_eq!(outcome(""), "d");
    sandbox.write(
        "truck.toml",
        sandbox.read("truck.toml") + "\nsecrets = ['b > elsewhere']",
    );
    assert_eq!(outcome("--ledger truck=ledger"), "c");
}

#[test]
fn the_story_never_passes_a_veiled_answer_off_as_the_ranking() {
    let run = Sandbox::scenario("relay").run(&format!("{NEGOTIATE} --closed ridge"));
    run.exits(0)
        .prints("asked drone which outcomes may be better: a, b, d\n");
    assert!(!run.stdout.contains("are better") && !run.stdout.contains("something better"));
}

#[test]
fn a_stop_while_improving_leaves_the_plan_in_hand() {
    let sandbox = Sandbox::scenario("relay");
    sandbox.write("truck.toml", "player = 'truck'\nprefers = ['b > d > a > c']\nsecrets = ['b > elsewhere']\nledger_capacity = 1");
    let command = format!("{NEGOTIATE} --order c --choose best");
    let record = sandbox.json(&command, 0);
    assert_eq!(
        (&record["outcome"], &record["stopped_by"]),
        (&json!("c"), &Value::Null)
    );
    assert_eq!(asked(&record).last().unwrap(), "truck punishment c stop");
    (sandbox.run(&command).prints("so the plan in hand stands"))
        .says("private to truck")
        .says("privacy = \"veil\"");
}

#[test]
fn the_four_queries_go_by_the_two_relations() {
    let sandbox = fork("");
    let replies = |flags: &str| {
        sandbox.json(
            &format!(
                "ask world.toml drone.toml --queries punish:b,sure:b,sure:c,b,concede:b {flags}"
            ),
            0,
        )["replies"]
            .clone()
    };
    let holds_start = |reply: &Value| {
        reply["losing"]
            .as_array()
            .unwrap()
            .contains(&json!(["depot@drone", "elsewhere"]))
    };
    let veiled = replies("");
    assert_eq!(
        [&veiled[0], &veiled[1], &veiled[2]].map(|it| it["better"].clone()),
        [json!(["a"]), json!([]), json!(["a", "b"])]
    );
    assert!(!holds_start(&veiled[3]) && holds_start(&veiled[4]));
    let open = replies("--privacy off");
    assert!(open[0] == open[1] && open[3] == open[4] && holds_start(&open[3]));
    (sandbox.run("ask world.toml drone.toml --queries punish:b,sure:b"))
        .prints("punish:b: drone may prefer a\nsure:b: drone surely prefers nothing");
}

#[test]
fn witnesses_are_player_files_that_negotiate_alike() {
    // The hospital's tug has a tie, and the woods' truck does not rank its secret's outcomes.
    for (scenario, player, other, key) in [
        ("woods", "truck.toml", "drone.toml", "prefers"),
        ("hospital", "tug.toml", "courier.toml", "prefers"),
        ("warehouse", "carrier.toml", "picker.toml", "prefers_goals"),
    ] {
        let sandbox = Sandbox::scenario(scenario);
        sandbox.write(player, sandbox.read(player) + "concede = true");
        sandbox
            .run(&format!("ask world.toml {player} --queries= --witnesses w"))
            .exits(0);
        let original = everything(&sandbox, [player, other], "");
        for value in [true, false] {
            let witness = format!("w/1-{value}.toml");
            let text = sandbox.read(&witness);
            assert!(text.contains(&format!("\n{key} = ")) && text.contains("concede = true"));
            assert!(
                everything(&sandbox, [&witness, other], "") == original,
                "{scenario}"
            );
            let audit = sandbox.json(
                &format!("audit world.toml {witness} --queries= --prior chains --samples 100"),
                0,
            );
            assert_eq!(audit["secrets"][0]["value"], value);
        }
    }
}

#[test]
fn keys_and_flags_that_do_not_go_together_are_named() {
    for key in [
        "cover = 0.5",
        "budget = 9",
        "scan_limit = 9",
        "ledger_capacity = 9",
    ] {
        fork(key)
            .run(NEGOTIATE)
            .exits(2)
            .says("drone.toml:5:")
            .says("has no effect under the veil");
    }
    fork("concede = 'yes'")
        .run(NEGOTIATE)
        .exits(2)
        .says("true or false");
    let sandbox = fork("concede = true");
    for command in [
        &format!("{NEGOTIATE} --ledger drone=ledger"),
        "ask world.toml drone.toml --queries a --ledger ledger",
    ] {
        sandbox
            .run(command)
            .exits(2)
            .says("`drone` is veiled, and so keeps no ledger");
        assert!(!sandbox.path("ledger").exists());
    }
    sandbox.json(&format!("{NEGOTIATE} --privacy off"), 0);
    sandbox.edit("drone.toml", "'veil'", "'region'");
    sandbox
        .run(NEGOTIATE)
        .exits(2)
        .says("only a veiled vehicle can concede");

    let run = Sandbox::scenario("warehouse")
        .run("negotiate world.toml picker.toml carrier.toml --privacy closure");
    run.exits(2).says("only the veil hides a secret on goals");
}

#[test]
fn what_is_known_must_read_the_same_for_all_twins() {
    let sandbox = fork("");
    sandbox.write(
        "world.toml",
        format!("{FORK}[known]\ndrone = ['a > elsewhere']"),
    );
    let [first, second] = ["b > a > c > elsewhere", "elsewhere > c > a > b"].map(|ranking| {
        sandbox.write("drone.toml", veiled("drone", ranking, "a > b"));
        sandbox.json(NEGOTIATE, 2)
    });
    assert!(first == second && first["line"] == 8);
    assert!(
        first["cause"]
            .as_str()
            .unwrap()
            .contains("can give a veiled secret away")
    );
    sandbox.edit(
        "world.toml",
        "'a > elsewhere'",
        "'a > elsewhere', 'b > elsewhere'",
    );
    sandbox
        .run(NEGOTIATE)
        .exits(2)
        .says("contradicts `a > elsewhere`");
    sandbox.write(
        "drone.toml",
        veiled("drone", "b > a > c > elsewhere", "a > b"),
    );
    sandbox.json(NEGOTIATE, 4);
}

#[test]
fn twins_export_the_same_game_which_is_that_of_what_may_be_better() {
    let export = |ranking: &str, flags: &str| {
        let sandbox = fork("");
        sandbox.write("drone.toml", veiled("drone", ranking, "a > b"));
        sandbox.json(
            &format!("export world.toml drone.toml --outcome a {flags}"),
            0,
        )
    };
    let [a_first, b_first] = ["a > b > c > elsewhere", "b > a > c > elsewhere"];
    assert_eq!(export(a_first, ""), export(b_first, ""));
    assert_eq!(export(a_first, ""), export(b_first, "--privacy off"));
    assert_ne!(export(a_first, ""), export(a_first, "--privacy off"));
}

#[test]
fn a_picture_of_a_conceded_plan_says_so() {
    let sandbox = fork("concede = true");
    for (flags, is_conceded) in [("", true), ("--privacy off", false)] {
        sandbox.json(
            &format!("{NEGOTIATE} {flags} --plan plan.json --figures figures --report report.svg"),
            0,
        );
        sandbox.json("draw world.toml --plan plan.json --out plan.svg", 0);
        for picture in ["plan.svg", "report.svg", "figures/map.svg"] {
            let is_marked = sandbox
                .read(picture)
                .contains(">warning: the plan is conceded by drone");
            assert_eq!(is_marked, is_conceded, "{picture}");
        }
    }
}
