use serde_json::json;

use crate::support::Sandbox;

#[test]
fn the_delivery_has_equilibria_at_c_and_d_alone() {
    let sandbox = Sandbox::scenario("delivery");
    let command = "solve world.toml truck.toml drone.toml";
    let expected = json!({ "equilibria": ["c", "d"], "pareto": ["d"] });
    assert_eq!(sandbox.json(command, 0), expected);
    sandbox.run(command).exits(0).prints("equilibria: c, d\n");
}

#[test]
fn no_equilibrium_is_an_answer_and_not_a_failure() {
    let solution = Sandbox::scenario("cycle").json("solve world.toml left.toml right.toml", 0);
    assert_eq!(solution, json!({ "equilibria": [], "pareto": [] }));
}

#[test]
fn stats_count_the_grid() {
    let sandbox = Sandbox::scenario("grid");
    sandbox.write("a.toml", "player = 'rows'");
    sandbox.write("b.toml", "player = 'columns'");
    let stats = &sandbox.json("solve world.toml a.toml b.toml --stats", 0)["stats"];
    let sizes = ["nodes", "edges", "components"].map(|key| stats[key].as_u64().unwrap());
    assert_eq!(sizes, [18, 24 + 18, 6]);
    assert!(stats["prepare_s"].is_f64() && stats["solve_s"].is_f64());
}

/// A ring of `length` states, with an automaton that counts the steps up to `period` and starts over.
fn ring(length: usize, period: usize) -> Sandbox {
    let mut world = String::from("players = ['a', 'b']\n[game]\nstart = 's0'\n[game.states]\n");
    for state in 0..length {
        let next = (state + 1) % length;
        world += &format!("s{state} = {{ owner = 'a', moves = ['s{next}'] }}\n");
    }
    let states: Vec<String> = (0..period).map(|count| format!("q{count}")).collect();
    world += &format!("[automaton]\nstart = 'q0'\nstates = {states:?}\nrules = [\n");
    for count in 0..period {
        let next = (count + 1) % period;
        world += &format!("{{ from = 'q{count}', when = 'true', to = 'q{next}' }},\n");
    }
    let sandbox = Sandbox::empty();
    sandbox.write("world.toml", world + "]");
    sandbox.write("a.toml", "player = 'a'");
    sandbox.write("b.toml", "player = 'b'");
    sandbox
}

#[test]
fn the_node_limit_counts_the_reachable_product_exactly() {
    let command = "solve world.toml a.toml b.toml --stats --max-nodes";
    // The product of two rings has the least common multiple of their lengths.
    for (length, period, nodes) in [(31, 17, 527), (30, 20, 60)] {
        let sandbox = ring(length, period);
        let solution = sandbox.json(&format!("{command} {nodes}"), 0);
        assert_eq!(solution["stats"]["nodes"], nodes);
        let error = sandbox.json(&format!("{command} {}", nodes - 1), 2);
        assert_eq!(error["limit"], "max-nodes");
        assert_eq!(error["file"], "world.toml");
    }
}

#[test]
fn each_limit_has_its_flag() {
    let sandbox = Sandbox::scenario("cycle");
    sandbox.edit(
        "world.toml",
        r#"when = "beta""#,
        r#"when = "!(!(!(!beta)))""#,
    );
    let command = "solve world.toml left.toml right.toml";
    sandbox.run(command).exits(0);
    for limit in [
        "file-size",
        "formula-depth",
        "automaton-states",
        "outcomes",
        "nodes",
    ] {
        let run = sandbox.run(&format!("{command} --max-{limit} 1 --json"));
        run.exits(2).says(&format!("--max-{limit} 1"));
        assert_eq!(run.json()["limit"], format!("max-{limit}"));
    }
}
