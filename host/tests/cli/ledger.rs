use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::Sandbox;

const ASK: &str = "ask world.toml drone.toml --ledger ledger --queries";

/// A drone that gives a second answer only if it has forgotten the first.
fn with_room_for_one_answer() -> Sandbox {
    let sandbox = Sandbox::scenario("delivery");
    sandbox.edit("drone.toml", "secrets", "ledger_capacity = 1\nsecrets");
    sandbox
}

#[test]
fn a_missing_file_starts_a_private_ledger_that_later_runs_go_on_from() {
    let sandbox = with_room_for_one_answer();
    let first = sandbox.run(&format!("{ASK} a"));
    first.exits(0).says("a new ledger is started");
    let mode = sandbox.path("ledger").metadata().unwrap().permissions();
    assert_eq!(mode.mode() & 0o777, 0o600);

    let alone = sandbox.json("ask world.toml drone.toml --queries d", 0);
    assert!(alone["replies"][0].is_object());
    let second = sandbox.run(&format!("{ASK} d,b,a"));
    assert_eq!(second.stdout, format!("d: stop\nb: stop\n{}", first.stdout));
    assert!(!second.says("ledger is full").stderr.contains("is started"));
    sandbox.run(&format!("{ASK} b")).says("in an earlier run");
}

#[test]
fn a_damaged_ledger_is_refused_and_left_alone() {
    let sandbox = Sandbox::scenario("delivery");
    sandbox.run(&format!("{ASK} b")).exits(0);
    let intact = sandbox.bytes("ledger");
    let mut damaged = vec![[&intact[..], b"\n"].concat(), sandbox.bytes("world.toml")];
    for at in (0..intact.len()).step_by(5) {
        damaged.push(intact[..at].to_vec());
        damaged.push(intact.clone());
        damaged.last_mut().unwrap()[at] ^= 0x10;
    }
    for bytes in damaged {
        sandbox.write("ledger", &bytes);
        let run = sandbox.run(&format!("{ASK} d"));
        run.exits(2).says("error: ledger: ");
        assert_eq!((run.stdout.as_str(), sandbox.bytes("ledger")), ("", bytes));
    }
}

#[test]
fn a_ledger_for_other_settings_says_what_to_do() {
    for (file, old, new, cause) in [
        ("drone.toml", "a > d > b", "a > b > d", "preference"),
        ("drone.toml", "a > c", "a > b", "secrets"),
        (
            "drone.toml",
            "secrets",
            "privacy = 'off'\nsecrets",
            "policy",
        ),
        ("drone.toml", "\"drone\"", "\"truck\"", "another player"),
        (
            "world.toml",
            r#"["a", "b""#,
            r#"["b", "a""#,
            "other outcomes",
        ),
    ] {
        let sandbox = Sandbox::scenario("delivery");
        sandbox.run(&format!("{ASK} b")).exits(0);
        let before = sandbox.bytes("ledger");
        sandbox.edit(file, old, new);
        let run = sandbox.run(&format!("{ASK} d"));
        run.exits(2).says(cause).says("name a new ledger file");
        assert_eq!(sandbox.bytes("ledger"), before);
    }
}

#[test]
fn bad_arguments_spend_nothing() {
    let sandbox = Sandbox::scenario("delivery");
    let lists = ["d,nowhere", "d,punish:", "d,,b", ",punish:d", "d,"];
    for list in lists {
        sandbox.run(&format!("{ASK} {list}")).exits(2);
    }
    assert!(!sandbox.path("ledger").exists());
    sandbox.run(&format!("{ASK} b")).exits(0);
    let before = sandbox.bytes("ledger");
    for list in lists {
        sandbox.run(&format!("{ASK} {list}")).exits(2);
    }
    (sandbox.run(&format!("{ASK} d --witnesses world.toml/w"))).exits(1);
    assert_eq!(sandbox.bytes("ledger"), before);
}

#[test]
fn links_and_devices_cannot_fork_a_ledger() {
    let sandbox = with_room_for_one_answer();
    symlink("real", sandbox.path("ledger")).unwrap();
    sandbox.run(&format!("{ASK} a")).exits(0);
    assert!(sandbox.path("ledger").is_symlink());
    let direct = "ask world.toml drone.toml --queries d --ledger";
    sandbox.run(&format!("{direct} real")).prints("d: stop");

    fs::hard_link(sandbox.path("real"), sandbox.path("twin")).unwrap();
    (sandbox.run(&format!("{direct} twin")).exits(2)).says("hard link");
    (sandbox.run(&format!("{direct} .")).exits(2)).says("regular file");
}

/// Ends the process also when the test fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn the_lock_outlasts_each_save_and_ends_with_a_crash() {
    let sandbox = Sandbox::scenario("delivery");
    let negotiate = "negotiate world.toml drone.toml truck.toml --ledger drone=";
    sandbox.run(&format!("{negotiate}finished")).exits(0);

    // This process answers everything, and then waits for a reader of its plan.
    let made = Command::new("mkfifo").arg(sandbox.path("pipe")).status();
    assert!(made.unwrap().success());
    let mut holder = sandbox.command(&format!("{negotiate}ledger --plan pipe"));
    let holder = Running(holder.stderr(Stdio::null()).spawn().unwrap());
    let (start, finished) = (Instant::now(), sandbox.bytes("finished"));
    while fs::read(sandbox.path("ledger")).unwrap_or_default() != finished {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(5));
    }

    symlink("ledger", sandbox.path("alias")).unwrap();
    symlink(".", sandbox.path("here")).unwrap();
    for path in ["ledger", "./ledger", "alias", "here/here/alias"] {
        let run = sandbox.run(&format!(
            "ask world.toml drone.toml --queries a --ledger {path}"
        ));
        run.exits(1).says("in use by another process");
        assert_eq!(run.stdout, "");
    }
    assert_eq!(sandbox.bytes("ledger"), finished);
    drop(holder);
    sandbox.run(&format!("{ASK} d")).exits(0);
}

#[test]
fn processes_that_race_for_a_new_ledger_never_both_get_an_answer() {
    for _ in 0..10 {
        let sandbox = with_room_for_one_answer();
        let runs = std::thread::scope(|scope| {
            let sandbox = &sandbox;
            let start = |query| scope.spawn(move || sandbox.run(&format!("{ASK} {query}")));
            ["a", "d"].map(start).map(|thread| thread.join().unwrap())
        });
        let mut answers = 0;
        for run in &runs {
            if run.status != Some(0) {
                run.exits(1).says("in use by another process");
            }
            answers += usize::from(run.stdout.contains("nodes"));
        }
        assert_eq!(answers, 1, "{runs:#?}");
    }
}
