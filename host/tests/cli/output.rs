//! Pipes, full disks, output files and terminals.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use nashveil::files::{self, Access};

use crate::support::{Run, Sandbox};

const NEGOTIATE: &str = "negotiate world.toml drone.toml truck.toml";

/// Commands that print, each with the status that it has when all is well.
const PRINTERS: [(&str, i32); 6] = [
    ("--help", 0),
    ("negotiate world.toml drone.toml truck.toml --order a,c", 4),
    ("solve world.toml drone.toml truck.toml --json", 0),
    ("ask world.toml drone.toml --queries b,d", 0),
    ("trace world.toml depot@drone", 0),
    ("export world.toml drone.toml --outcome d", 0),
];

fn closed_pipe() -> std::io::PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn a_closed_pipe_changes_no_status() {
    let sandbox = Sandbox::scenario("delivery");
    for (arguments, status) in PRINTERS.into_iter().chain([("solve --json", 2)]) {
        let mut command = sandbox.command(arguments);
        Run::of(command.stdout(closed_pipe()).stderr(closed_pipe())).exits(status);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure_of_the_machine() {
    let sandbox = Sandbox::scenario("delivery");
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for (arguments, _) in PRINTERS {
        let run = Run::of(sandbox.command(arguments).stdout(full()));
        run.exits(1).says("cannot write to standard output");
    }
    let error = sandbox.json(&format!("{NEGOTIATE} --plan /dev/full"), 1);
    assert_eq!([&error["error"], &error["file"]], ["machine", "/dev/full"]);
    assert!(!fs::metadata("/dev/full").unwrap().is_file());
}

#[test]
fn a_plan_can_go_to_standard_output_even_when_that_is_a_file() {
    let sandbox = Sandbox::scenario("delivery");
    let command = format!("{NEGOTIATE} --plan /dev/stdout");
    let piped = sandbox.run(&command);
    piped.exits(0).prints("\"punishments\"").prints("agreed: d");
    let log = File::create(sandbox.path("log")).unwrap();
    Run::of(sandbox.command(&command).stdout(log)).exits(0);
    assert_eq!(sandbox.read("log"), piped.stdout);
}

#[test]
fn a_replaced_file_keeps_its_links_and_its_mode() {
    let sandbox = Sandbox::scenario("delivery");
    sandbox.write("real.json", "old");
    fs::set_permissions(sandbox.path("real.json"), Permissions::from_mode(0o640)).unwrap();
    symlink("real.json", sandbox.path("link.json")).unwrap();
    (sandbox.run(&format!("{NEGOTIATE} --plan link.json"))).exits(0);
    assert!(sandbox.path("link.json").is_symlink());
    assert!(sandbox.read("real.json").contains("punishments"));
    let mode = sandbox.path("real.json").metadata().unwrap().permissions();
    assert_eq!(mode.mode() & 0o777, 0o640);
    (sandbox
        .run(&format!("{NEGOTIATE} --plan missing/plan.json"))
        .exits(1))
    .says("missing/plan.json: cannot write");
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_no_other() {
    let sandbox = Sandbox::empty();
    sandbox.write("plan.json", "old");
    let written = files::replace(&sandbox.path("plan.json"), Access::Public, |out| {
        out.write_all(&[b'x'; 200_000])?;
        Err(std::io::ErrorKind::StorageFull.into())
    });
    assert!(written.is_err());
    assert_eq!(sandbox.read("plan.json"), "old");
    assert_eq!(fs::read_dir(sandbox.path(".")).unwrap().count(), 1);
}

#[test]
fn control_characters_in_names_never_reach_the_terminal() {
    let sandbox = Sandbox::scenario("delivery");
    let name = r"dr\u001b[2J\u009b\n\u202eone";
    for file in ["world.toml", "drone.toml"] {
        sandbox.edit(file, "\"drone\"", &format!("\"{name}\""));
    }
    sandbox.edit("world.toml", ".drone]", &format!(".\"{name}\"]"));
    let others = [
        (NEGOTIATE, 0),
        ("solve world.toml drone.toml drone.toml", 2),
    ];
    for (arguments, status) in [PRINTERS[1], PRINTERS[3], PRINTERS[5]]
        .into_iter()
        .chain(others)
    {
        for flag in ["", "--json"] {
            let run = sandbox.run(&format!("{arguments} {flag}"));
            let text = format!("{}{}", run.exits(status).stdout, run.stderr);
            assert!(text.contains("[2J"), "{run:#?}");
            assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{run:#?}");
            assert!(!text.contains("\none"), "{run:#?}");
        }
    }
    let record = sandbox.json(NEGOTIATE, 0);
    let player = &record["transcript"][0]["player"];
    assert_eq!(player, "dr\u{1b}[2J\u{9b}\n\u{202e}one");
}
