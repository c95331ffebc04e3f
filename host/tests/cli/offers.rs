//! Vehicles that answer only offers, through the commands.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::Sandbox;

const NEGOTIATE: &str = "negotiate world.toml drone.toml truck.toml";
const DRONE: &str = "clinic > farm > school > mill";
const OFFERS: &str = "answers = \"offers\"";
const SCHOOL_RUN: &str = r#"["depot", "school"]"#;
/// With this road the drone reaches both of its secret's outcomes alone.
const FARM_RUN: &str = r#"["depot", "farm"]"#;
pub const DESTINATIONS: [&str; 4] = ["mill", "clinic", "farm", "school"];

/// Every order of the valley's destinations, best first.
pub fn orders() -> Vec<[&'static str; 4]> {
    let all = (0..256).map(|code: usize| [0, 2, 4, 6].map(|it| DESTINATIONS[code >> it & 3]));
    all.filter(|it| BTreeSet::from(*it).len() == 4).collect()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn the_story_is_a_talk_and_the_transcript_has_each_path_and_objection() {
    let sandbox = Sandbox::scenario("valley");
    sandbox.run(NEGOTIATE).exits(0).prints(
        "about mill
  offer: drone goes depot -> gate, then truck goes gate -> mill
    drone objects: it would leave the route at depot, for something that may be better
  ruled out: no other route is left
about clinic
  offer: drone goes depot -> gate, then truck goes gate -> clinic
    drone accepts
    truck objects: it would leave the route at gate, for something that may be better
  offer: drone goes depot -> hill -> ford, then truck goes ford -> clinic
    drone accepts
    truck accepts

agreed: clinic
",
    );
    let record = sandbox.json(NEGOTIATE, 0);
    let transcript = list(&record["transcript"]);
    let node = |state: &str| json!([state, "elsewhere"]);
    let path = json!([
        node("depot@drone"),
        node("gate@drone"),
        node("gate@truck"),
        ["clinic@truck", "clinic"]
    ]);
    let entry = |player: &str, reply: &str| json!({ "player": player, "ask": "offer", "outcome": "clinic", "path": path, "reply": reply });
    let mut objection = entry("truck", "objected");
    objection["at"] = node("gate@truck");
    assert_eq!(transcript[1..3], [entry("drone", "accepted"), objection]);
    assert_eq!(transcript.last().unwrap()["path"], record["path"]);
}

#[test]
fn offers_end_where_questions_end_with_first_on_a_plan_that_verifies() {
    let (sandbox, mut results) = (Sandbox::scenario("valley"), BTreeSet::new());
    sandbox.edit(
        "world.toml",
        SCHOOL_RUN,
        &format!("{SCHOOL_RUN}, {FARM_RUN}"),
    );
    let [drone, truck] = ["drone.toml", "truck.toml"].map(|it| sandbox.read(it));
    sandbox.write("asked.toml", truck.replace(OFFERS, ""));
    let missions = ["", "--closed ford", "--only farm --only clinic"];
    for (order, mission) in orders().iter().zip(missions.iter().cycle()) {
        let drone = drone.replace(DRONE, &order.join(" > "));
        sandbox.write("drone.toml", drone.replace(OFFERS, ""));
        let asked = format!("negotiate world.toml drone.toml asked.toml {mission} --json");
        let asked = sandbox.run(&format!("{asked} --choose first"));
        sandbox.write("drone.toml", drone);
        for partner in ["truck.toml", "asked.toml"] {
            let command = format!("negotiate world.toml drone.toml {partner} {mission}");
            let offered = sandbox.json(
                &format!("{command} --plan plan.json"),
                asked.status.unwrap(),
            );
            for field in ["result", "outcome", "path"] {
                assert_eq!(offered[field], asked.json()[field], "{order:?} {mission}");
            }
            let mut transcript = list(&offered["transcript"]).iter();
            assert!(transcript.all(|it| it["player"] != "drone" || it["ask"] == "offer"));
            if offered["result"] == "agreed" {
                sandbox.json(
                    "verify world.toml drone.toml truck.toml --plan plan.json",
                    0,
                );
            }
            results.insert(offered["outcome"].to_string());
        }
    }
    assert!(
        results.len() >= 4 && results.contains("null"),
        "{results:?}"
    );
}

#[test]
fn twins_leave_the_same_output_and_another_ranking_does_not() {
    let everything = |ranking: &str| {
        let sandbox = Sandbox::scenario("valley");
        sandbox.edit("drone.toml", DRONE, ranking);
        let offers = DESTINATIONS.map(|it| format!("offer:{it}")).join(",");
        let commands = [
            format!("{NEGOTIATE} --order farm,school --plan plan.json --report report.html"),
            format!("{NEGOTIATE} --only farm --only school"),
            format!("{NEGOTIATE} --order farm,school --json"),
            format!("ask world.toml drone.toml --queries {offers}"),
            "compile world.toml drone.toml --name v --out .".to_owned(),
        ];
        let printed = commands
            .map(|it| sandbox.run(&it))
            .map(|it| (it.stdout, it.stderr));
        let files = [
            "plan.json",
            "report.html",
            "v_drone_private.h",
            "v_drone_private.c",
        ];
        (printed, files.map(|it| sandbox.read(it)))
    };
    let own = everything(DRONE);
    assert_eq!(own, everything("clinic > school > farm > mill"));
    assert_ne!(own.0, everything("clinic > mill > farm > school").0);
}

#[test]
fn a_vehicle_concedes_by_offers_too() {
    let sandbox = Sandbox::scenario("valley");
    sandbox.edit(
        "world.toml",
        SCHOOL_RUN,
        &format!("{SCHOOL_RUN}, {FARM_RUN}"),
    );
    let command = format!("{NEGOTIATE} --only farm --only school");
    sandbox.run(&command).exits(4).says("try: concede = true");
    sandbox.edit("drone.toml", OFFERS, &format!("{OFFERS}\nconcede = true"));
    (sandbox.run(&command).exits(0))
        .prints("going round again, with a concession\nabout farm\n")
        .prints("    drone accepts, as a concession\n    truck accepts\n");
    assert_eq!(sandbox.json(&command, 0)["conceded"], json!(["drone"]));
}

#[test]
fn the_partner_may_keep_a_ledger() {
    let sandbox = Sandbox::scenario("valley");
    sandbox.edit("truck.toml", &format!("privacy = \"veil\"\n{OFFERS}"), "");
    (sandbox.run(&format!("{NEGOTIATE} --ledger truck=ledger")))
        .exits(0)
        .prints("asked truck where it can force nothing better")
        .prints("drone accepts\n\nagreed: clinic");
}

#[test]
fn whatever_needs_questions_is_refused_before_any_answer() {
    let sandbox = Sandbox::scenario("valley");
    for flag in ["--choose best", "--plain"] {
        let run = sandbox.run(&format!("{NEGOTIATE} {flag}"));
        run.exits(2).says("`drone` answers only offers");
    }
    for query in [
        "farm",
        "punish:farm",
        "sure:farm",
        "offer:mill,concede:farm",
    ] {
        let run = sandbox.run(&format!("ask world.toml drone.toml --queries {query}"));
        run.exits(2).says("refuses every question");
        assert_eq!(run.stdout, "");
    }
    let world = sandbox.read("world.toml");
    sandbox.write("world.toml", format!("choose = 'best'\n{world}"));
    for command in [NEGOTIATE, "compile world.toml drone.toml --name v --out ."] {
        sandbox.run(command).exits(2).says("answers only offers");
    }
    sandbox.json(&format!("{NEGOTIATE} --choose first"), 0);
}

#[test]
fn answers_is_a_key_of_the_veil() {
    let sandbox = Sandbox::scenario("valley");
    let open = sandbox.json(&format!("{NEGOTIATE} --privacy off"), 0);
    assert_eq!(open["transcript"][0]["ask"], "region");
    let ask = "ask world.toml drone.toml --queries offer:mill";
    (sandbox.run(&format!("{ask} --privacy off")).exits(2)).says("answers no offer");
    sandbox.edit("drone.toml", "\"offers\"", "\"offer\"");
    sandbox
        .run(ask)
        .exits(2)
        .says("drone.toml:5")
        .says("offers");
    sandbox.edit("truck.toml", "\"veil\"", "\"region\"");
    (sandbox
        .run("ask world.toml truck.toml --queries mill")
        .exits(2))
    .says("truck.toml:5")
    .says("only a veiled vehicle can answer offers");
}

#[test]
fn ask_offers_until_one_is_accepted_and_its_witnesses_answer_offers() {
    let sandbox = Sandbox::scenario("valley");
    let queries = "--queries offer:clinic,offer:farm";
    let replies = sandbox.json(
        &format!("ask world.toml truck.toml {queries} --witnesses w"),
        0,
    );
    let verdicts = |reply: &Value| -> Value {
        let offers = list(&reply["offers"]).iter();
        offers.map(|it| json!([it["reply"], it["at"][0]])).collect()
    };
    assert_eq!(
        list(&replies["replies"])
            .iter()
            .map(verdicts)
            .collect::<Value>(),
        json!([
            [["objected", "gate@truck"], ["accepted", null]],
            [["objected", "ford@truck"]]
        ])
    );
    for witness in ["w/1-true.toml", "w/1-false.toml"] {
        assert!(sandbox.read(witness).contains(OFFERS));
        assert_eq!(
            sandbox.json(&format!("ask world.toml {witness} {queries}"), 0),
            replies
        );
    }
}

#[test]
fn the_report_draws_each_offer_once_and_names_stay_text() {
    let sandbox = Sandbox::scenario("valley");
    sandbox.edit("world.toml", "\"gate\"", "\"<gate>\"");
    sandbox
        .run(&format!("{NEGOTIATE} --report report.html"))
        .exits(0);
    let page = sandbox.read("report.html").replace("<!doctype html>", "");
    let page = roxmltree::Document::parse(&page).unwrap();
    let texts = |tag: &str| -> Vec<&str> {
        let nodes = page.descendants().filter(|it| it.has_tag_name(tag));
        nodes.filter_map(|it| it.text()).collect()
    };
    assert_eq!(
        texts("h3"),
        ["Offer 1: mill", "Offer 2: clinic", "Offer 3: clinic"]
    );
    assert!(!texts("h2").contains(&"Regions"));
    assert!((texts("p").iter()).any(|it| it.contains("it would leave the route at <gate>")));
    assert!(texts("text").contains(&"truck would leave it here"));
}

/// The reference plays every ranking through `ask` and `negotiate`, and compares their output alone.
#[test]
fn audit_is_certain_of_the_pairs_on_which_all_rankings_with_that_output_agree() {
    let sandbox = Sandbox::scenario("valley");
    std::fs::create_dir(sandbox.path("fleet")).unwrap();
    let (drone, offers) = (
        sandbox.read("drone.toml"),
        "--queries offer:mill,offer:clinic,offer:farm",
    );
    // `negotiate` puts each offer to the first player first, and `audit` to the partner.
    sandbox.edit(
        "world.toml",
        r#"["drone", "truck"]"#,
        r#"["truck", "drone"]"#,
    );
    let seen: Vec<(String, [&str; 4], [Value; 3])> = (orders().into_iter().enumerate())
        .map(|(index, order)| {
            let file = format!("fleet/{index}.toml");
            sandbox.write(&file, drone.replace(DRONE, &order.join(" > ")));
            let replies = sandbox.json(&format!("ask world.toml {file} {offers}"), 0);
            let talk = sandbox
                .run(&format!("negotiate world.toml {file} truck.toml --json"))
                .json();
            let plan = json!([talk["result"], talk["path"]]);
            (file, order, [replies, talk, plan])
        })
        .collect();
    let pairs = DESTINATIONS
        .iter()
        .flat_map(|a| DESTINATIONS.iter().map(move |b| [*a, *b]));
    let pairs: Vec<_> = pairs
        .filter(|it| it[0] < it[1] && *it != ["farm", "school"])
        .collect();
    let mut figures = BTreeSet::new();
    for (file, _, own) in &seen {
        let command =
            format!("audit world.toml {file} {offers} --partner truck.toml --prior fleet");
        let report = sandbox.json(&command, 0);
        assert_eq!(report["other_pairs"]["count"], 5);
        assert_eq!(
            report["secrets"][0]["replies"][2]["after"]["probability"],
            0.5
        );
        let certain = [0, 1, 2].map(|source| {
            let alike: Vec<_> = seen.iter().filter(|it| it.2[source] == own[source]).collect();
            let is_certain = |pair: &&[&str; 2]| {
                let better = alike.iter().map(|it| it.1.iter().find(|it| pair.contains(it)));
                better.collect::<BTreeSet<_>>().len() == 1
            };
            let certain = pairs.iter().filter(is_certain).count();
            assert_eq!(
                report["other_pairs"][["replies", "negotiation", "plan"][source]],
                json!({ "certain": certain, "share": certain as f64 / 5.0, "preferences": alike.len() })
            );
            certain
        });
        figures.insert(certain);
    }
    assert!(figures.iter().any(|it| it[0] > it[2]), "{figures:?}");
    assert!(figures.iter().any(|it| it[2] > 0), "{figures:?}");
}
