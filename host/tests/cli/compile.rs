use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{Run, Sandbox};

const PUBLIC: [&str; 3] = ["m.bin", "m.h", "m.c"];
const PRIVATE: [&str; 2] = ["m_drone_private.h", "m_drone_private.c"];

fn contents(sandbox: &Sandbox, folder: &str, names: &[&str]) -> Vec<Vec<u8>> {
    let read = |name: &&str| sandbox.bytes(&format!("{folder}/{name}"));
    names.iter().map(read).collect()
}

#[test]
fn the_output_does_not_depend_on_the_folder_or_the_run() {
    let [first, second] = ["out", "some/other"].map(|folder| {
        let sandbox = Sandbox::scenario("woods");
        let mut command = sandbox.command(&format!("compile --name m --out {folder}"));
        command.args(["world.toml", "drone.toml"].map(|name| sandbox.path(name)));
        Run::of(&mut command).exits(0);
        contents(&sandbox, folder, &[&PUBLIC[..], &PRIVATE].concat())
    });
    assert!(first == second);
}

#[test]
fn only_the_private_files_depend_on_the_player() {
    let sandbox = Sandbox::scenario("delivery");
    sandbox
        .run("compile world.toml --name m --out alone")
        .exits(0);
    sandbox
        .run("compile world.toml drone.toml --name m --out first")
        .exits(0);
    sandbox.write("drone.toml", "player = 'drone'\nprefers = ['b > a']");
    sandbox
        .run("compile world.toml drone.toml --name m --out second")
        .exits(0);

    let [alone, first, second] =
        ["alone", "first", "second"].map(|it| contents(&sandbox, it, &PUBLIC));
    assert!(alone == first && alone == second);
    assert_eq!(fs::read_dir(sandbox.path("alone")).unwrap().count(), 3);
    assert!(contents(&sandbox, "first", &PRIVATE) != contents(&sandbox, "second", &PRIVATE));
    for name in PRIVATE {
        let file = fs::metadata(sandbox.path("first").join(name)).unwrap();
        assert_eq!(file.permissions().mode() & 0o777, 0o600);
    }
}

#[test]
fn any_name_reaches_a_c_or_cpp_program_as_text() {
    let names = [
        "*/ #error x /*",
        "a\"; int b; \\",
        "??/",
        "Köln 1",
        "koln-1",
        "東京",
        "%n",
        "NULL",
    ];
    let sandbox = Sandbox::empty();
    let quoted = names.map(|name| format!("'{name}'"));
    let roads = quoted.clone().map(|name| format!("['depot', {name}]"));
    let world = format!(
        "players = ['drone', '*/ truck']\n[delivery]\nstart = {{ at = 'depot', holder = 'drone' }}
destinations = [{}]\nvehicles.drone.roads = [{}]",
        quoted.join(","),
        roads.join(",")
    );
    sandbox.write("world.toml", world);
    let statement = r#"['"*/ #error x /*" > "??/"']"#;
    sandbox.write(
        "drone.toml",
        format!("player = 'drone'\nprefers = {statement}\nsecrets = {statement}"),
    );
    (sandbox
        .run("compile world.toml drone.toml --name m --out .")
        .exits(0))
    .says("alike in C");

    let main = "#include <stdio.h>\n#include \"m_drone_private.h\"
int main(void) {
    for (int outcome = 0; outcome < M_OUTCOMES; outcome++) puts(m_outcome_names[outcome]);
    puts(m_player_names[1]);
    return M_OUTCOME_NULL - 7;
}\n";
    sandbox.write("main.c", main);
    for language in ["-xc", "-xc++"] {
        let mut compiler = Command::new("cc");
        compiler.current_dir(sandbox.path("."));
        compiler.args(["-Wall", "-Wextra", "-Wpedantic", "-Werror"]);
        compiler.args(["-I", concat!(env!("CARGO_MANIFEST_DIR"), "/../include")]);
        Run::of(compiler.args(["m.c", "m_drone_private.c", language, "main.c", "-o", "main"]))
            .exits(0);
        let run = Run::of(&mut Command::new(sandbox.path("main")));
        assert_eq!(
            run.exits(0).stdout,
            format!("{}\nelsewhere\n*/ truck\n", names.join("\n"))
        );
    }
}

#[test]
fn a_name_that_c_cannot_take_is_refused_before_anything_is_written() {
    let sandbox = Sandbox::scenario("delivery");
    for name in ["3d", "../up", "a__b", "nashveil", "x_private", "stdint"] {
        (sandbox
            .run(&format!("compile world.toml --name {name} --out out"))
            .exits(2))
        .says("--name");
    }
    assert!(!sandbox.path("out").exists());
}
