//! Real processes, over loopback and over pseudo-terminals.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Stdio};

use rustix::pty;
use serde_json::{Value, json};

use crate::support::Sandbox;

const NEGOTIATE: &str = "negotiate world.toml drone.toml truck.toml";
const QUICK: &str = "--timeout-ms 20 --tries 3";

/// A `respond` that is listening.
struct Server {
    child: Child,
    address: String,
}

impl Server {
    fn start(sandbox: &Sandbox, player: &str, flags: &str) -> Self {
        let ledger = match sandbox.read(&format!("{player}.toml")).contains("\"veil\"") {
            true => String::new(),
            false => format!("--ledger {player}.ledger"),
        };
        let command = format!("respond world.toml {player}.toml {ledger} --json {flags}");
        let log = File::create(sandbox.path(format!("{player}.log"))).unwrap();
        let mut child = sandbox
            .command(&command)
            .stdout(Stdio::piped())
            .stderr(log)
            .spawn()
            .unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let mut server = Self {
            child,
            address: String::new(),
        };
        server.address = serde_json::from_str::<Value>(&line).unwrap()["listening"]
            .as_str()
            .unwrap()
            .into();
        server
    }

    fn keyed(sandbox: &Sandbox, player: &str, flags: &str) -> Self {
        Self::start(
            sandbox,
            player,
            &format!("--listen 127.0.0.1:0 --key {player}.key {flags}"),
        )
    }

    fn flags(&self, player: &str) -> String {
        format!(
            "--peer {player}={} --key {player}={player}.key",
            self.address
        )
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn with_keys(scenario: &str, players: [&str; 2]) -> Sandbox {
    let sandbox = Sandbox::scenario(scenario);
    for player in players {
        sandbox.run(&format!("keygen {player}.key")).exits(0);
    }
    sandbox
}

fn delivery() -> Sandbox {
    with_keys("delivery", ["drone", "truck"])
}

fn mediate(drone: &Server, truck: &Server) -> String {
    format!(
        "mediate world.toml {} {}",
        drone.flags("drone"),
        truck.flags("truck")
    )
}

fn without_link(mut record: Value) -> Value {
    assert!(record.as_object_mut().unwrap().remove("link").is_some());
    record
}

#[test]
fn three_processes_agree_again_and_again_on_one_ledger() {
    let sandbox = delivery();
    let expected = sandbox.json(&format!("{NEGOTIATE} --plan expected.json"), 0);
    let truck = Server::keyed(&sandbox, "truck", "--plan told.json");
    let mut ledgers = Vec::new();
    for _restart in 0..2 {
        let drone = Server::keyed(&sandbox, "drone", "");
        for _ in 0..2 {
            let record = sandbox.json(&format!("{} --plan plan.json", mediate(&drone, &truck)), 0);
            assert_eq!(record["link"]["unconfirmed"], json!([]));
            assert_eq!(without_link(record), expected);
            ledgers.push(sandbox.bytes("drone.ledger"));
        }
    }
    assert!(ledgers.iter().all(|it| *it == ledgers[0]));
    for plan in ["plan.json", "told.json"] {
        assert_eq!(sandbox.read(plan), sandbox.read("expected.json"));
    }
}

#[test]
fn a_stop_and_no_equilibrium_have_their_own_statuses() {
    let sandbox = delivery();
    let (drone, mut truck) = (
        Server::keyed(&sandbox, "drone", ""),
        Server::keyed(&sandbox, "truck", "--once"),
    );
    let run = sandbox.run(&format!("{} --order a,c", mediate(&drone, &truck)));
    run.exits(4).prints("stopped: drone would not answer");
    assert_eq!(truck.child.wait().unwrap().code(), Some(4));
    assert!(sandbox.read("drone.log").contains("private to drone"));
    assert!(
        ![run.stdout, run.stderr, sandbox.read("truck.log")]
            .concat()
            .contains("secret")
    );

    let sandbox = with_keys("cycle", ["left", "right"]);
    let right = Server::keyed(&sandbox, "right", "");
    let command = format!(
        "mediate world.toml --local left.toml --ledger left.ledger {}",
        right.flags("right")
    );
    assert_eq!(sandbox.json(&command, 3)["result"], "none");
}

#[test]
fn veiled_vehicles_take_the_mission_that_they_are_told_unless_their_owner_wants_another() {
    let sandbox = with_keys("relay", ["drone", "truck"]);
    sandbox.edit(
        "world.toml",
        "[delivery]\n",
        "[delivery]\nstarts = [\"ridge\"]\n",
    );
    let mission = "--start ridge@truck --closed d";
    let drone = Server::keyed(&sandbox, "drone", "--plan told.json");
    let truck = Server::keyed(&sandbox, "truck", "");
    for flags in ["", mission] {
        let expected = sandbox.json(&format!("{NEGOTIATE} {flags} --plan expected.json"), 0);
        let record = sandbox.json(&format!("{} {flags}", mediate(&drone, &truck)), 0);
        assert_eq!(without_link(record), expected);
        assert_eq!(sandbox.read("told.json"), sandbox.read("expected.json"));
    }
    assert!(
        sandbox
            .read("drone.log")
            .contains("mission: from ridge@truck, with d@")
    );

    let truck = Server::keyed(&sandbox, "truck", mission);
    let command = format!(
        "mediate world.toml --local drone.toml {}",
        truck.flags("truck")
    );
    for other in ["", "--start ridge@truck"] {
        sandbox
            .run(&format!("{command} {other}"))
            .exits(1)
            .says("declined the mission");
    }
    assert!(!sandbox.read("truck.log").contains("answered"));
    sandbox.run(&format!("{command} {mission}")).exits(0);
}

#[test]
fn in_a_zone_a_vehicle_tells_the_route_from_its_own_start_or_from_none() {
    let sandbox = with_keys("hospital", ["courier", "tug"]);
    let start = "--start 4,10@courier";
    let courier = Server::keyed(&sandbox, "courier", &format!("{start} --plan told.json"));
    let tug = Server::keyed(&sandbox, "tug", "");
    let peers = format!("{} {}", courier.flags("courier"), tug.flags("tug"));
    sandbox.json(
        &format!("mediate world.toml {peers} {start} --plan plan.json"),
        0,
    );
    assert_eq!(sandbox.read("told.json"), sandbox.read("plan.json"));
    let [own, other] = ["courier.log", "tug.log"].map(|log| sandbox.read(log));
    assert!(
        own.contains("courier: 4.25,10.25 -> ") && own.contains(" m;"),
        "{own}"
    );
    assert!(
        other.contains("courier: from somewhere in the zone of "),
        "{other}"
    );
    assert!(other.contains("route: 2 handovers; "), "{other}");
}

#[test]
fn withheld_and_a_concession_are_told_to_the_vehicles() {
    let sandbox = with_keys("relay", ["drone", "truck"]);
    // The drone can reach both of its favourites alone.
    sandbox.edit(
        "world.toml",
        r#"["depot", "c"]"#,
        r#"["depot", "c"], ["depot", "a"]"#,
    );
    sandbox.edit("drone.toml", "a > d > b > c >", "a > c > d > b >");
    sandbox.edit("drone.toml", r#"["b > c"]"#, r#"["a > c"]"#);
    let (mut drone, truck) = (
        Server::keyed(&sandbox, "drone", "--once"),
        Server::keyed(&sandbox, "truck", ""),
    );
    assert_eq!(
        sandbox.json(&mediate(&drone, &truck), 4)["result"],
        "withheld"
    );
    assert_eq!(drone.child.wait().unwrap().code(), Some(4));
    assert!(sandbox.read("drone.log").contains("private to drone"));

    sandbox.edit("drone.toml", "privacy", "concede = true\nprivacy");
    let drone = Server::keyed(&sandbox, "drone", "");
    let record = sandbox.json(&mediate(&drone, &truck), 0);
    assert_eq!(record["conceded"], json!(["drone"]));
    assert_eq!(without_link(record), sandbox.json(NEGOTIATE, 0));
    assert!(sandbox.read("drone.log").contains("this vehicle concedes"));
    assert!(sandbox.read("truck.log").contains("drone conceded"));
}

#[test]
fn with_a_wrong_key_nothing_is_answered_and_the_ledger_is_untouched() {
    let sandbox = delivery();
    let (drone, truck) = (
        Server::keyed(&sandbox, "drone", ""),
        Server::keyed(&sandbox, "truck", ""),
    );
    let ledgers = || ["drone.ledger", "truck.ledger"].map(|it| sandbox.bytes(it));
    let before = ledgers();
    for wrong in ["--key drone=truck.key", "--unsealed drone"] {
        let command = mediate(&drone, &truck).replace("--key drone=drone.key", wrong);
        let failure = sandbox.json(&format!("{command} {QUICK}"), 1);
        let cause = format!(
            "drone at {} does not reply: the link is dead",
            drone.address
        );
        assert_eq!(
            (&failure["cause"], &failure["result"]),
            (&json!(cause), &Value::Null)
        );
    }
    assert_eq!(ledgers(), before);
    sandbox.json(&mediate(&drone, &truck), 0);
    assert_ne!(ledgers(), before);
    assert!(sandbox.read("drone.log").contains("under another key"));
}

#[test]
fn another_model_is_named_before_any_query() {
    let sandbox = delivery();
    let truck = Server::keyed(&sandbox, "truck", "");
    sandbox.edit(
        "world.toml",
        r#", ["lake", "b"]"#,
        r#", ["lake", "b"], ["d", "b"]"#,
    );
    let drone = Server::keyed(&sandbox, "drone", "");
    let before = sandbox.bytes("drone.ledger");
    (sandbox.run(&mediate(&drone, &truck)).exits(1))
        .says("truck at")
        .says("has the model with fingerprint");
    assert_eq!(sandbox.bytes("drone.ledger"), before);
}

#[test]
fn a_vehicle_mediates_over_a_serial_line() {
    let sandbox = delivery();
    let [(near, near_path), (far, far_path)] = [(); 2].map(|()| {
        let master = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
        pty::unlockpt(&master).unwrap();
        let path = pty::ptsname(&master, Vec::new())
            .unwrap()
            .into_string()
            .unwrap();
        (File::from(master), path)
    });
    // Reading a terminal fails while nobody has its other side open.
    let _held =
        [&near_path, &far_path].map(|path| serial2::SerialPort::open(path, 115_200).unwrap());
    for (from, to) in [(&near, &far), (&far, &near)] {
        let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
        std::thread::spawn(move || io::copy(&mut from, &mut to));
    }
    let _truck = Server::start(
        &sandbox,
        "truck",
        &format!("--serial {far_path} --key truck.key"),
    );
    io::Write::write_all(&mut &far, b"\x07noise").unwrap();
    let local = "--local drone.toml --ledger drone.ledger";
    let command =
        format!("mediate world.toml {local} --serial truck={near_path} --key truck=truck.key");
    assert_eq!(
        without_link(sandbox.json(&command, 0)),
        sandbox.json(NEGOTIATE, 0)
    );
}

#[test]
fn a_key_is_private_fresh_and_never_overwritten() {
    let sandbox = delivery();
    let key = sandbox.read("drone.key");
    assert_eq!(
        fs::metadata(sandbox.path("drone.key"))
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o600
    );
    assert_ne!(key, sandbox.read("truck.key"));
    sandbox
        .run("keygen drone.key")
        .exits(2)
        .says("left as it is");
    assert_eq!(sandbox.read("drone.key"), key);

    sandbox.write("short.key", &key[..key.len() - 2]);
    let run = sandbox
        .run("respond world.toml drone.toml --listen 127.0.0.1:0 --key short.key --ledger l");
    run.exits(2).says("short.key: this is not a key");
    assert!(!run.stderr.contains(&key[20..30]) && !sandbox.path("l").exists());
}

#[test]
fn a_key_of_version_1_still_opens() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../tests/samples/example.v1.key"
    );
    let key =
        nashveil::transport::key::load(path.as_ref(), &Default::default(), &mut Default::default());
    assert_eq!(&*key.unwrap(), b"first player key");
}

#[test]
fn each_player_needs_one_address_and_one_key() {
    let sandbox = delivery();
    let drone = "--peer drone=127.0.0.1:1 --key drone=drone.key";
    for (flags, cause) in [
        ("", "`truck` needs exactly one address"),
        ("--peer truck=127.0.0.1:1", "`truck` needs exactly one key"),
        (
            "--peer truck=7002 --key truck=truck.key",
            "is not ADDR:PORT",
        ),
        ("--peer truk=127.0.0.1:1", "did you mean `truck`?"),
        ("--local drone.toml --ledger l", "is --local"),
    ] {
        sandbox
            .run(&format!("mediate world.toml {drone} {flags}"))
            .exits(2)
            .says(cause);
    }
    sandbox
        .run("respond world.toml drone.toml --key drone.key --ledger l")
        .exits(2)
        .says("--listen");
    for command in [
        "respond world.toml drone.toml --key drone.key --listen 127.0.0.1:0",
        "mediate world.toml --local drone.toml",
    ] {
        sandbox.run(command).exits(2).says("needs --ledger");
    }
}

#[test]
fn offers_and_named_outcomes_cross_the_link() {
    let sandbox = with_keys("valley", ["drone", "truck"]);
    let drone = Server::keyed(&sandbox, "drone", "");
    let truck = Server::keyed(&sandbox, "truck", "--plan told.json");
    let local = format!(
        "mediate world.toml --local drone.toml {}",
        truck.flags("truck")
    );
    for mission in ["", "--only mill --only farm --closed school"] {
        let expected = sandbox.json(&format!("{NEGOTIATE} {mission} --plan expected.json"), 0);
        for command in [&mediate(&drone, &truck), &local] {
            let record = sandbox.json(&format!("{command} {mission}"), 0);
            assert_eq!(without_link(record), expected);
            assert_eq!(sandbox.read("told.json"), sandbox.read("expected.json"));
        }
    }
    let log = sandbox.read("truck.log");
    assert!(
        log.contains("objected to an offer of clinic, at gate@truck"),
        "{log}"
    );
    assert!(log.contains("closed, only to mill or farm"), "{log}");
    for command in [mediate(&drone, &truck), local] {
        let run = sandbox.run(&format!("{command} --choose best"));
        run.exits(2).says("answers only offers");
    }

    let choosy = Server::keyed(&sandbox, "truck", "--only mill");
    let command = mediate(&drone, &choosy);
    sandbox.json(&format!("{command} --only mill"), 0);
    for mission in ["", "--only farm", "--only mill --only farm"] {
        sandbox
            .run(&format!("{command} {mission}"))
            .exits(1)
            .says("declined");
    }
}
