use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::worlds::delivery_with_known;

fn replies(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    let printed = sandbox.json(&format!("ask {arguments}"), 0);
    printed["replies"].as_array().unwrap().clone()
}

/// Whether the player of `file` prefers the first outcome of each pair to the second.
fn holds(sandbox: &Sandbox, file: &str, secret: &[[&str; 2]]) -> bool {
    secret.iter().all(|[better, worse]| {
        let asked = format!("world.toml {file} --privacy off --queries punish:{worse}");
        let closure = replies(sandbox, &asked)[0]["better"].clone();
        closure.as_array().unwrap().contains(&json!(better))
    })
}

/// Puts each session's queries about its world to the drone, on one ledger, and then to each witness
/// on a ledger of its own. Gives the replies, which must be the same for all.
fn replay(
    sandbox: &Sandbox,
    flags: &str,
    sessions: &[(&str, &str)],
    secrets: &[&[[&str; 2]]],
) -> Vec<Value> {
    let ask = |file: &str, flags: &str| -> Vec<Value> {
        let session = |(world, queries): &(&str, &str)| {
            let ledger = format!("--ledger {file}.ledger {flags}");
            replies(
                sandbox,
                &format!("{world} {file} --queries {queries} {ledger}"),
            )
        };
        sessions.iter().flat_map(session).collect()
    };
    let original = ask("drone.toml", &format!("{flags} --witnesses out/w"));
    for (number, secret) in (1..).zip(secrets) {
        for value in [true, false] {
            let file = format!("out/w/{number}-{value}.toml");
            assert_eq!(holds(sandbox, &file, secret), value, "{file} with {flags}");
            assert_eq!(ask(&file, ""), original, "{file} with {flags}");
        }
    }
    original
}

const POLICIES: [&str; 3] = ["region", "closure", "region-scan"];
const SECRET: &[[&str; 2]] = &[["a", "c"]];

#[test]
fn replies_have_three_forms() {
    let sandbox = Sandbox::scenario("delivery");
    let replies = replies(
        &sandbox,
        "world.toml drone.toml --queries punish:d,b,punish:c,b",
    );
    assert_eq!(replies[0], json!({ "better": ["a"] }));
    let losing = replies[1]["losing"].as_array().unwrap();
    assert!(losing.contains(&json!(["b@truck", "b"])));
    assert!(!losing.contains(&json!(["a@drone", "a"])));
    assert_eq!(replies[2], "stop");
    assert_eq!(replies[3], replies[1]);
    let run = sandbox.run("ask world.toml drone.toml --queries punish:d,punish:c");
    (run.exits(0).says("private to drone")).prints("punish:d: drone prefers a\npunish:c: stop\n");
}

#[test]
fn witnesses_give_the_same_replies_up_to_and_after_a_stop() {
    for policy in POLICIES {
        for (queries, stops) in [("elsewhere,b", false), ("b,d,punish:d,punish:c,a,b", true)] {
            let sandbox = Sandbox::scenario("delivery");
            let flags = format!("--privacy {policy}");
            let replies = replay(&sandbox, &flags, &[("world.toml", queries)], &[SECRET]);
            assert_eq!(replies.contains(&json!("stop")), stops, "{policy}");
            let witness = sandbox.path("out/w/1-true.toml").metadata().unwrap();
            assert_eq!(witness.permissions().mode() & 0o777, 0o600);
        }
    }
}

#[test]
fn witnesses_cover_several_secrets_known_facts_restarts_and_a_change_of_map() {
    for policy in POLICIES {
        let sandbox = delivery_with_known("'a > elsewhere', 'b !> a'");
        sandbox.edit("drone.toml", r#""a > c""#, r#""a > c", "b > c & d > c""#);
        let closed = sandbox
            .read("world.toml")
            .replace(r#"["depot", "c"], "#, "");
        let closed = closed.replace(r#"["lake", "b"]"#, r#"["lake", "b"], ["b", "c"]"#);
        sandbox.write("closed.toml", closed);
        let sessions = [
            ("world.toml", "elsewhere"),
            ("closed.toml", "elsewhere,b"),
            ("world.toml", "punish:c,b,d"),
        ];
        let secrets = [SECRET, &[["b", "c"], ["d", "c"]]];
        let replies = replay(
            &sandbox,
            &format!("--privacy {policy}"),
            &sessions,
            &secrets,
        );
        assert!(
            replies[1].is_object() && replies[0] != replies[1],
            "{policy}"
        );
        assert_eq!(replies[3], "stop");
    }
}

#[test]
fn witnesses_explain_a_cover_stop_without_cover() {
    let mut answered = Vec::new();
    for seed in 0..10 {
        let sandbox = Sandbox::scenario("delivery");
        sandbox.edit(
            "drone.toml",
            "secrets",
            "cover = 0.4\nbudget = 9000\nsecrets",
        );
        let sessions = [("world.toml", "elsewhere,b,d")];
        let replies = replay(&sandbox, &format!("--seed {seed}"), &sessions, &[SECRET]);
        answered.push(replies.iter().filter(|reply| reply.is_object()).count());
        let witness = sandbox.read("out/w/1-false.toml");
        assert!(witness.contains("budget = 9000") && !witness.contains("cover"));
    }
    assert!(
        answered.iter().any(|count| (1..3).contains(count)),
        "{answered:?}"
    );
}

#[test]
fn with_nothing_guarded_there_are_no_witnesses() {
    let sandbox = Sandbox::scenario("delivery");
    let command = "ask world.toml drone.toml --queries punish:c --witnesses w";
    let run = sandbox.run(&format!("{command} --privacy off"));
    run.exits(0)
        .says("no witnesses are written: privacy is `off`");
    sandbox.edit("drone.toml", "secrets", "# secrets");
    let run = sandbox.run(command);
    run.exits(0).says("no secrets").prints("drone prefers a, d");
    assert!(!sandbox.path("w").exists());
}
