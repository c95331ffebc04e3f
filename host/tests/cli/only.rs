//! Missions that name the outcomes that count as done.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::offers::{DESTINATIONS, orders};
use crate::support::Sandbox;

const FILES: &str = "world.toml drone.toml truck.toml";

/// The reference is the definition: the same game, with the other outcomes ranked last and all alike.
#[test]
fn naming_outcomes_is_ranking_the_others_last() {
    let (sandbox, orders) = (Sandbox::scenario("valley"), orders());
    let mut results = BTreeSet::new();
    for set in 1..16_usize {
        let is_named =
            |name: &&str| (0..4).any(|it| set >> it & 1 == 1 && DESTINATIONS[it] == *name);
        let rankings = [
            ("drone", orders[set * 7 % 24]),
            ("truck", orders[set * 5 % 24]),
        ];
        for (player, order) in rankings {
            let file = |ranking: String| format!("player = '{player}'\nprefers = ['{ranking}']");
            let (named, mut others): (Vec<&str>, Vec<&str>) = order.into_iter().partition(is_named);
            others.push("elsewhere");
            let demoted = format!("{} > {}", named.join(" > "), others.join(" ~ "));
            sandbox.write(
                &format!("{player}.toml"),
                file(order.join(" > ") + " > elsewhere"),
            );
            sandbox.write(&format!("{player}.demoted"), file(demoted));
        }
        let all = sandbox.json("solve world.toml drone.demoted truck.demoted", 0);
        let mut wanted: Vec<Value> = all["equilibria"].as_array().unwrap().clone();
        wanted.retain(|it| is_named(&it.as_str().unwrap()));
        let only = DESTINATIONS
            .into_iter()
            .filter(is_named)
            .map(|it| format!(" --only {it}"));
        let mission = FILES.to_owned() + &only.collect::<String>();
        assert_eq!(
            sandbox.json(&format!("solve {mission}"), 0)["equilibria"],
            json!(wanted)
        );
        let record = sandbox.json(
            &format!("negotiate {mission}"),
            if wanted.is_empty() { 3 } else { 0 },
        );
        assert_eq!(record["outcome"], json!(wanted.first()), "{mission}");
        results.insert(record["outcome"].to_string());
    }
    assert!(results.len() >= 4, "{results:?}");
}

#[test]
fn the_plan_file_names_them_and_is_checked_by_them() {
    let sandbox = Sandbox::scenario("valley");
    let run = sandbox.run(&format!(
        "negotiate {FILES} --only mill --only mill --plan plan.json"
    ));
    run.exits(0).prints("agreed: mill").prints("  only: mill\n");
    let verify = format!("verify {FILES} --plan plan.json");
    sandbox.json(&verify, 0);
    sandbox.json(&format!("{verify} --only mill"), 0);
    sandbox.run("draw world.toml --plan plan.json").exits(0);
    assert!(sandbox.read("world.html").contains("only: mill"));
    (sandbox.run(&format!("{verify} --only farm")).exits(1))
        .prints("counts only `mill`, but this one counts only `farm`");

    let plan = sandbox.read("plan.json");
    for (only, fault) in [
        ("", "deviation"),
        (r#""mill","school""#, "deviation"),
        (r#""farm""#, "illegal"),
        (r#""mil""#, "illegal"),
    ] {
        let edited = plan.replace(r#""only": ["mill"]"#, &format!(r#""only": [{only}]"#));
        sandbox.write("plan.json", edited);
        assert_eq!(sandbox.json(&verify, 1)["fault"], fault, "{only}");
    }
}

#[test]
fn a_named_outcome_that_is_closed_off_leaves_no_plan() {
    let sandbox = Sandbox::scenario("valley");
    let run = sandbox.run(&format!("negotiate {FILES} --only mill --closed gate"));
    run.exits(3).prints("  no play ends in mill\n");
    (sandbox
        .run(&format!("negotiate {FILES} --only mil"))
        .exits(2))
    .says("--only")
    .says("did you mean `mill`?");
}

#[test]
fn an_exported_game_is_won_only_by_outcomes_that_count() {
    let sandbox = Sandbox::scenario("valley");
    let export = "export world.toml drone.toml --outcome mill";
    let winning = |flags: &str| -> BTreeSet<String> {
        let game = sandbox
            .run(&format!("{export} {flags}"))
            .exits(0)
            .stdout
            .clone();
        let good = game.lines().filter(|it| it.split(' ').nth(1) == Some("2"));
        good.filter_map(|it| Some(it.split_once('|')?.1.to_owned()))
            .collect()
    };
    assert_eq!(winning("").len(), 3);
    assert_eq!(
        winning("--only mill --only farm"),
        ["farm\";".to_owned()].into()
    );
    sandbox
        .run(&format!("{export} --only farm"))
        .exits(2)
        .says("not among the outcomes");
}
