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

fn run_c(sandbox: &Sandbox, sources: &[&str]) -> Run {
    let mut compiler = Command::new("cc");
    compiler.current_dir(sandbox.path("."));
    compiler.args(["-Wall", "-Wextra", "-Wpedantic", "-Werror", "-o", "main"]);
    compiler.args(["-I", concat!(env!("CARGO_MANIFEST_DIR"), "/../include")]);
    Run::of(compiler.args(sources)).exits(0);
    Run::of(&mut Command::new(sandbox.path("main")))
}

/// Every file that `compile` writes for this player, with its name.
fn compiled(scenario: &str, player: &str) -> Vec<(String, Vec<u8>)> {
    let sandbox = Sandbox::scenario(scenario);
    sandbox.write("own.toml", format!("privacy = 'veil'\n{player}"));
    sandbox
        .run("compile world.toml own.toml --name m --out out")
        .exits(0);
    let entries = fs::read_dir(sandbox.path("out"))
        .unwrap()
        .map(Result::unwrap);
    let mut files: Vec<_> = entries
        .map(|it| {
            (
                it.file_name().into_string().unwrap(),
                fs::read(it.path()).unwrap(),
            )
        })
        .collect();
    files.sort();
    assert_eq!(files.len(), 6);
    files
}

#[test]
fn twins_compile_to_the_same_bytes() {
    let drone = |prefers: &str, secret: &str| {
        compiled(
            "delivery",
            &format!("player = 'drone'\nprefers = [{prefers}]\nsecrets = ['{secret}']"),
        )
    };
    let own = drone("'a > d > b > c > elsewhere'", "a > b");
    assert!(own == drone("'b > d > a > c > elsewhere'", "a > b"));
    // Nor does it show how the file was worded.
    assert!(own == drone("'c > elsewhere', 'a > c', 'b > d > a'", "b > a"));
    assert!(own != drone("'a > d > b > elsewhere > c'", "a > b"));

    let picker = |prefers: &str| {
        compiled(
            "warehouse",
            &format!(
                "player = 'picker'\nprefers_goals = [{prefers}]\nsecrets_goals = ['rushed > chilled']"
            ),
        )
    };
    let own = picker("'rushed > chilled'");
    assert!(own == picker("'chilled > rushed'"));
    assert!(own != picker("'rushed > chilled', 'shipped > weighed'"));
}

#[test]
fn firmware_gets_each_landmark_and_what_to_keep_out_of() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "m.map",
        "type octile\nheight 3\nwidth 6\nmap\n......\n......\n......\n",
    );
    sandbox.write(
        "world.toml",
        "players = ['drone', 'truck']\ngoals.dry = 'G !pond & F G dock'
[delivery]\nmap = 'm.map'\nzones = true\nstart = { at = '0,1', holder = 'drone' }\nhandovers = ['0,2']
destinations = { dock = '5,1' }\nlabels.pond = { from = '2,0', to = '3,1' }",
    );
    let run = sandbox.run("compile world.toml --name m --out .");
    assert!(!run.exits(0).stderr.contains("alike"));

    // It draws the map as the drone must see it on a leg to the dock.
    let main = r#"#include <stdio.h>
#include "m.h"
int main(void) {
    char map[] = "......\n......\n......\n";
    const uint32_t zone = m_game.moves[m_game.first_move[M_STATE_5_1_DRONE]];
    for (const nashveil_keep_out *area = m_keep_out; area->zone != NASHVEIL_NONE; area++)
        for (int y = area->corners[0][1]; area->zone == zone && y <= area->corners[1][1]; y++)
            for (int x = area->corners[0][0]; x <= area->corners[1][0]; x++) map[7 * y + x] = area->name[0];
    const nashveil_landmark dock = m_landmarks[M_LANDMARK_DOCK];
    printf("%s%s %g %g", map, dock.name, dock.position[0], dock.position[1]);
    return !m_atlas.sites[zone].inside;
}
"#;
    sandbox.write("main.c", main);
    let run = run_c(&sandbox, &["m.c", "main.c"]);
    assert_eq!(run.exits(0).stdout, "..pp..\n..pp.d\n......\ndock 5 1");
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
fn any_name_reaches_a_c_program_as_text() {
    any_name_is_text("-xc");
}

#[test]
#[ignore = "it needs a C++ compiler; `make test-c-surface` runs it"]
fn any_name_reaches_a_cpp_program_as_text() {
    any_name_is_text("-xc++");
}

fn any_name_is_text(language: &str) {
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
    puts(m_landmarks[M_LANDMARK_ERROR_X].name);
    return M_OUTCOME_NULL - 7;
}\n";
    sandbox.write("main.c", main);
    let run = run_c(&sandbox, &["m.c", "m_drone_private.c", language, "main.c"]);
    assert_eq!(
        run.exits(0).stdout,
        format!("{}\nelsewhere\n*/ truck\n{}\n", names.join("\n"), names[0])
    );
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
