use std::collections::BTreeSet;

use crate::support::Sandbox;
use crate::worlds::with_punishment;

struct Vertex {
    is_accepting: bool,
    is_player_0: bool,
    successors: Vec<usize>,
    label: String,
}

fn parse(text: &str) -> Vec<Vertex> {
    let (header, body) = text.split_once('\n').unwrap();
    let vertex = |(index, line): (usize, &str)| {
        let [id, priority, owner, successors, label] = line.splitn(5, ' ').collect::<Vec<_>>()[..]
        else {
            panic!("`{line}` is no vertex");
        };
        assert_eq!(id, index.to_string());
        assert!(matches!(priority, "1" | "2") && matches!(owner, "0" | "1"));
        let label = label
            .strip_prefix('"')
            .unwrap()
            .strip_suffix("\";")
            .unwrap();
        assert!(!label.contains(['"', ';']));
        Vertex {
            is_accepting: priority == "2",
            is_player_0: owner == "0",
            successors: successors
                .split(',')
                .map(|it| it.parse().unwrap())
                .collect(),
            label: label.to_owned(),
        }
    };
    let game: Vec<Vertex> = body.lines().enumerate().map(vertex).collect();
    assert_eq!(header, format!("parity {};", game.len() - 1));
    game
}

/// Where player 0 wins, by the nested fixed point that defines a Büchi game.
fn winners(game: &[Vertex]) -> Vec<bool> {
    let can_force = |vertex: &Vertex, set: &[bool]| match vertex.is_player_0 {
        true => vertex.successors.iter().any(|&next| set[next]),
        false => vertex.successors.iter().all(|&next| set[next]),
    };
    let mut outer = vec![true; game.len()];
    for _ in game {
        let mut inner = vec![false; game.len()];
        for _ in game {
            let wins = |it: &Vertex| can_force(it, if it.is_accepting { &outer } else { &inner });
            inner = game.iter().map(wins).collect();
        }
        outer = inner;
    }
    outer
}

#[test]
fn player_0_loses_the_exported_game_just_in_the_losing_region() {
    let sandbox = Sandbox::scenario("delivery");
    for player in ["drone", "truck"] {
        for outcome in ["a", "b", "c", "d", "elsewhere"] {
            let files = format!("world.toml {player}.toml --privacy off");
            let export = format!("export {files} --outcome {outcome} --format pgsolver");
            let game = parse(&sandbox.run(&export).exits(0).stdout);
            let lost = game.iter().zip(winners(&game)).filter(|(_, wins)| !wins);
            let lost: BTreeSet<String> = lost.map(|(vertex, _)| vertex.label.clone()).collect();

            let reply = sandbox.json(&format!("ask {files} --queries {outcome}"), 0);
            let region: Vec<[String; 2]> =
                serde_json::from_value(reply["replies"][0]["losing"].clone()).unwrap();
            let labels = region.iter().map(|node| node.join("|"));
            assert_eq!(lost, labels.chain(["ended:not-better".into()]).collect());
        }
    }
}

#[test]
fn a_name_cannot_end_its_label() {
    let sandbox = with_punishment();
    sandbox.edit("world.toml", r#""pit""#, r#"'p";it'"#);
    sandbox.edit("world.toml", "pit =", r#"'p";it' ="#);
    let command = "export world.toml left.toml --outcome fair";
    let text = sandbox.run(command).exits(0).stdout.clone();
    assert!(parse(&text).iter().any(|it| it.label == "p__it|low"));
    assert_eq!(sandbox.json(command, 0)["game"], text);
}
