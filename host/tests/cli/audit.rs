//! `audit` and `experiment`.

use std::collections::BTreeMap;

use nashveil::audit::fleet::{CONTENDERS, Figure, in_towns};
use serde_json::{Value, json};

use crate::support::Sandbox;

const GRID: &str =
    "audit world.toml rows.toml --order r1c2,r2c0,r1c1,r0c2,r2c2,r1c0,r2c1 --privacy closure";

fn grid(more: &str) -> Sandbox {
    let sandbox = Sandbox::scenario("grid");
    let player = "player = 'rows'\nprefers = ['r2c2 > r1c1 > r0c0']\nsecrets = ['r0c0 > r0c1']\n";
    sandbox.write("rows.toml", format!("{player}{more}"));
    sandbox
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn beliefs_are_the_shares_of_the_files_that_reply_alike() {
    let sandbox = Sandbox::scenario("delivery");
    std::fs::create_dir(sandbox.path("fleet")).unwrap();
    let names = ["a", "b", "c", "d"];
    let mut fleet = BTreeMap::new();
    for code in 0..256_usize {
        let ranking = [0, 2, 4, 6].map(|shift| names[code >> shift & 3]);
        let place = |name: &str| ranking.iter().position(|it| *it == name);
        if names.iter().all(|it| place(it).is_some()) {
            let (file, chain) = (format!("fleet/{code}.toml"), ranking.join(" > "));
            sandbox.write(
                &file,
                format!("player = 'drone'\nprefers = ['{chain} > elsewhere']\nsecrets = ['a > c']"),
            );
            let replies = sandbox.json(&format!("ask world.toml {file} --queries b,punish:d,a"), 0);
            fleet.insert(file, (replies["replies"].clone(), place("a") < place("c")));
        }
    }
    assert_eq!(fleet.len(), 24);
    for (file, (heard, _)) in fleet.iter().step_by(3) {
        let report = sandbox.json(
            &format!("audit world.toml {file} --queries b,punish:d,a --prior fleet"),
            0,
        );
        assert_eq!(report["prior"]["sampled"], false);
        for (index, reply) in list(&report["secrets"][0]["replies"]).iter().enumerate() {
            let alike = fleet
                .values()
                .filter(|it| list(&it.0)[..=index] == list(heard)[..=index]);
            let alike: Vec<bool> = alike.map(|it| it.1).collect();
            let share = alike.iter().filter(|&&it| it).count() as f64 / alike.len() as f64;
            assert_eq!(
                reply["after"],
                json!({ "probability": share, "interval": null, "preferences": alike.len() })
            );
        }
    }
}

#[test]
fn every_preorder_is_a_prior_and_known_statements_narrow_it() {
    let sandbox = Sandbox::scenario("delivery");
    let command =
        "audit world.toml drone.toml --prior all --queries elsewhere,b,d --privacy closure";
    let report = sandbox.json(command, 0);
    assert_eq!(report["prior"]["preferences"], 6942);
    // After the paper's own run, one preorder with the secret false is left.
    let after = &report["secrets"][0]["replies"][2]["after"];
    assert_eq!(
        (number(&after["probability"]), number(&after["preferences"])),
        (0.8, 5.0)
    );
    let witnesses = &report["secrets"][0]["witnesses"];
    assert_ne!(witnesses["true"], witnesses["false"]);
    sandbox
        .run(command)
        .exits(0)
        .prints("Figures are exact")
        .prints("+2.57 bits");

    sandbox.write(
        "world.toml",
        sandbox.read("world.toml") + "[known]\ndrone = ['a > b']",
    );
    let prior = &sandbox.json(command, 0)["prior"];
    assert_eq!(
        number(&prior["preferences"]) + number(&prior["against_known"]),
        6942.0
    );
    assert!(number(&prior["against_known"]) > 3471.0);
    grid("")
        .run("audit world.toml rows.toml --prior all")
        .exits(2)
        .says("at most 6 outcomes");
}

#[test]
fn under_closure_an_early_stop_all_but_gives_the_secret_away() {
    let sandbox = grid("");
    let stops = &sandbox.json(GRID, 0)["secrets"][0]["stops"];
    // A node of a random rooted tree on nine has 2.458 ancestors on average, of eight others.
    let (before, exact) = (&stops[0]["before"]["interval"], 2.458 / 8.0);
    assert!(number(&before[0]) < exact && exact < number(&before[1]));
    let early = |figure: fn(&Value) -> f64| list(stops)[..5].iter().map(figure).sum::<f64>();
    let with_secret = early(|it| number(&it["share"]) * number(&it["after"]["probability"]));
    assert!(early(|it| number(&it["share"])) > 0.25 && with_secret < 0.001);
    assert_eq!(stops[0]["shift_bits"], "-inf");
    sandbox
        .run(&format!("{GRID} --samples 50"))
        .exits(0)
        .prints("sampled, with 95% intervals");
}

#[test]
fn with_cover_no_stop_shifts_the_odds_by_more_than_its_inverse() {
    for cover in [0.02_f64, 0.25] {
        let report = grid(&format!("cover = {cover}")).json(&format!("{GRID} --samples 2000"), 0);
        let stops = list(&report["secrets"][0]["stops"]);
        let worst = stops
            .iter()
            .map(|it| number(&it["shift_bits"]).abs())
            .fold(0.0, f64::max);
        assert!(0.0 < worst && worst <= -cover.log2() + 1e-9, "{worst}");
        assert!(number(&stops[0]["share"]) > cover);
    }
}

#[test]
fn the_experiment_meets_the_paper_and_region_rarely_stops() {
    let sandbox = Sandbox::empty();
    let report = sandbox.json(
        "experiment --scan-limits 100 --fleets 0 --chart chart.svg",
        0,
    );
    let [closure, scan, region] = list(&report["stops"]) else {
        panic!()
    };
    assert!(number(&closure["distance"]) < 0.04 && number(&scan["distance"]) < 0.04);
    assert!(number(&region["seven_answered"]) >= 0.99);
    assert_eq!(report["agreement"][0]["privacy"], "region");
    assert!(number(&report["agreement"][0]["default"]) >= 0.99);
    roxmltree::Document::parse(&sandbox.read("chart.svg")).unwrap();
}

#[test]
fn the_experiments_grid_is_the_scenario() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../scenarios/grid/world.toml");
    let scenario = nashveil::input::World::load(path.as_ref(), &Default::default()).unwrap();
    let centre = &nashveil::audit::experiment::worlds().unwrap()[8];
    assert_eq!(
        (&centre.game, &centre.outcomes),
        (&scenario.game, &scenario.outcomes)
    );
}

/// The observer's belief after each reply.
fn beliefs(sandbox: &Sandbox, arguments: &str) -> (Value, Vec<f64>) {
    let report = sandbox.json(&format!("audit world.toml {arguments}"), 0);
    let replies = list(&report["secrets"][0]["replies"]).iter();
    (
        report["prior"].clone(),
        replies
            .map(|it| number(&it["after"]["probability"]))
            .collect(),
    )
}

#[test]
fn to_an_observer_of_chains_a_veiled_secret_stays_a_coin_and_a_ledgers_does_not() {
    let sandbox = Sandbox::scenario("relay");
    let queries = ["a", "b", "c", "d"].map(|it| format!("{it},punish:{it},sure:{it},concede:{it}"));
    let (prior, veiled) = beliefs(
        &sandbox,
        &format!("drone.toml --prior chains --queries {}", queries.join(",")),
    );
    assert_eq!(
        (&prior["preferences"], &prior["sampled"]),
        (&json!(120), &json!(false))
    );
    assert_eq!(veiled, [0.5; 16]);
    let (_, ledger) = beliefs(&sandbox, "drone.toml --prior chains --privacy region");
    assert_eq!(ledger.last(), Some(&1.0));
}

#[test]
fn a_secret_on_goals_is_audited_over_rankings_of_goals() {
    let sandbox = Sandbox::scenario("warehouse");
    sandbox.edit(
        "picker.toml",
        "prefers_goals = [\"rushed > chilled",
        "prefers_goals = [\"shipped > rushed > chilled > weighed",
    );
    let (prior, veiled) = beliefs(&sandbox, "picker.toml --prior chains");
    assert_eq!(
        (&prior["preferences"], &prior["ranks"]),
        (&json!(24), &json!("goals"))
    );
    assert!(veiled.len() > 4 && veiled.iter().all(|&it| it == 0.5));
    let (prior, veiled) = beliefs(&sandbox, "picker.toml --prior all");
    assert!(number(&prior["against_known"]) > 0.0 && veiled.iter().all(|&it| it == 0.5));
    let asked = "picker.toml --prior chains --queries punish:weighed+chilled";
    assert_eq!(beliefs(&sandbox, asked).1, [0.5]);
    assert!(beliefs(&sandbox, &format!("{asked} --privacy off")).1[0] > 0.5);
}

#[test]
fn chains_are_sampled_where_they_are_too_many() {
    let report = grid("").json(&format!("{GRID} --prior chains --samples 500"), 0);
    assert_eq!(
        (&report["prior"]["sampled"], &report["prior"]["preferences"]),
        (&json!(true), &json!(500))
    );
    let before = &report["secrets"][0]["replies"][0]["before"]["interval"];
    assert!(number(&before[0]) < 0.5 && 0.5 < number(&before[1]));
}

#[test]
fn in_untuned_towns_the_veil_agrees_and_leaves_a_coin() {
    let report = Sandbox::empty().json("experiment --samples 1 --scan-limits 1 --fleets 6", 0);
    let towns = list(&report["fleets"]);
    assert_eq!(
        towns
            .iter()
            .map(|it| number(&it["destinations"]))
            .collect::<Vec<_>>(),
        [4.0, 8.0, 16.0]
    );
    let mean = |row: usize, field: &str| {
        towns
            .iter()
            .map(|it| number(&it["policies"][row][field]))
            .sum::<f64>()
            / 3.0
    };
    let [conceding, veil, region, best, first] = [0, 1, 3, 6, 7];
    assert_eq!(towns[0]["policies"][region]["privacy"], "region");
    assert!(mean(conceding, "some_plan") >= 0.99 && mean(conceding, "conceded") > 0.0);
    assert_eq!(
        (mean(veil, "equilibrium"), mean(veil, "conceded")),
        (mean(conceding, "equilibrium"), 0.0)
    );
    assert!(mean(veil, "equilibrium") > 0.7 && mean(region, "equilibrium") < 0.6);
    for row in 0..region {
        assert_eq!(
            (mean(row, "certain"), mean(row, "guesses_right")),
            (0.0, 0.5)
        );
    }
    assert!(mean(region, "certain") > 0.1 && mean(region, "guesses_right") > 0.55);
    assert!(mean(best, "beaten") == 0.0 && mean(first, "beaten") > 0.0);

    let [veil_first, offers, apart] = [2, 9, 10];
    assert_eq!(towns[0]["policies"][offers]["answers"], "offers");
    for figure in ["equilibrium", "delivered", "beaten"] {
        assert_eq!(mean(offers, figure), mean(veil_first, figure));
    }
    for row in [offers, apart] {
        assert_eq!(
            (mean(row, "certain"), mean(row, "guesses_right")),
            (0.0, 0.5)
        );
        assert!(0.0 < mean(row, "other_pairs_by_plans"));
        assert!(mean(row, "other_pairs_by_plans") <= mean(row, "other_pairs"));
        assert!(mean(row, "other_pairs") < 0.75 * mean(veil, "other_pairs"));
    }
    assert!(mean(veil, "other_pairs_by_plans") < 0.75 * mean(veil, "other_pairs"));
}

#[test]
fn after_twenty_missions_by_offers_at_most_three_in_ten_other_pairs_are_certain() {
    // Questions, offers from the partner, and offers from a third party, all with concessions.
    let contenders = [0, 8, 10].map(|index| CONTENDERS[index]);
    let scores = in_towns(&contenders, 4, 30, 0).unwrap();
    let share = |index: usize, figure| scores[index].all.share(figure).unwrap();
    assert!(share(0, Figure::OtherPairs) > 0.4);
    for offers in [1, 2] {
        assert_eq!(share(offers, Figure::SomePlan), 1.0);
        let certain = share(offers, Figure::OtherPairs);
        assert!((0.1..=0.3).contains(&certain), "{certain}");
    }
}

#[test]
fn with_cover_stops_the_certain_pairs_are_called_a_bound() {
    let sandbox = Sandbox::scenario("relay");
    let audit = "audit world.toml own.toml --prior chains";
    let player = "player = 'drone'\nprefers = ['a > d > b > c > elsewhere']\nsecrets = ['b > c']\n";
    sandbox.write("own.toml", player);
    assert!(!sandbox.run(audit).exits(0).stdout.contains("at most"));
    sandbox.write("own.toml", format!("{player}cover = 0.1"));
    sandbox.run(audit).exits(0).prints("at most");
}

#[test]
fn fleets_run_on_a_world_of_ones_own_and_ignore_its_tuning() {
    let sandbox = Sandbox::scenario("delivery");
    let command = "experiment --world world.toml --fleets 20";
    let tuned = sandbox.json(command, 0);
    assert_eq!(tuned["fleets"][0]["ranks_told"], 0);
    sandbox.edit("world.toml", "order =", "# order =");
    sandbox.write(
        "world.toml",
        sandbox.read("world.toml") + "[known]\ndrone = ['a > b']",
    );
    assert_eq!(sandbox.json(command, 0), tuned);
    sandbox
        .run(command)
        .exits(0)
        .prints("world.toml with 4 destinations: 20 fleets, 1 mission each");
    sandbox.edit("world.toml", r#"["a", "b", "c", "d"]"#, "['a']");
    sandbox.edit("world.toml", "['a > b']", "[]");
    sandbox.run(command).exits(2).says("needs two outcomes");
}

/// The drone reaches `a` and `b` alone. It hides which it likes better, so it always concedes, and
/// the mediator takes `a`, which is its favourite in half of the fleets.
#[test]
fn the_figures_of_a_fork_are_those_worked_out_by_hand() {
    let sandbox = Sandbox::empty();
    let figures = |roads: &str| {
        let world = "players = ['drone', 'truck']\n[delivery]\ndestinations = ['a', 'b']\n\
            start = { at = 'depot', holder = 'drone' }\n";
        sandbox.write("world.toml", format!("{world}{roads}"));
        let mut report = sandbox.json("experiment --world world.toml --fleets 200", 0);
        let row = report["fleets"][0]["policies"][8].take();
        assert_eq!(
            (&row["answers"], &row["concede"]),
            (&json!("offers"), &json!(true))
        );
        row
    };
    let is_near = |value: &Value, share: f64| (number(value) - share).abs() < 0.1;

    let alone = figures(
        "vehicles.drone.roads = [['depot', 'a'], ['depot', 'b']]\nvehicles.truck.roads = [['x', 'y']]",
    );
    for (figure, share) in [
        ("conceded", 1.0),
        ("delivered", 1.0),
        ("handover", 0.0),
        ("lie_pays", 0.0),
        ("empty_threat", 0.0),
    ] {
        assert_eq!(alone[figure], share, "{figure}");
    }
    assert!(is_near(&alone["conceder_gains"], 0.5) && is_near(&alone["pick_pays"], 0.5));
    assert_eq!(alone["partner_matters"]["missions"], 0.0);

    // Here `b` lies on the truck's road. A truck that is handed the parcel against the plan would
    // rather drive there than put it down.
    let shared =
        figures("vehicles.drone.roads = [['depot', 'a']]\nvehicles.truck.roads = [['depot', 'b']]");
    assert_eq!(shared["empty_threat"], 1.0);
    assert!(is_near(&shared["partner_matters"]["missions"], 0.5));
}
