use std::path::Path;

use nashveil::input::{Failure, Layout, Limits, PlayerFile, Result, World};

pub const PLAYERS: &str = "players = ['drone', 'truck']\n";

/// Loads a world from a folder that also holds `files`. `players` is put on line 1.
pub fn load_limited(body: &str, files: &[(&str, &[u8])], limits: &Limits) -> Result<World> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let path = folder.path().join("world.toml");
    std::fs::write(&path, format!("{PLAYERS}{body}")).unwrap();
    World::load(&path, limits)
}

pub fn load_with(body: &str, files: &[(&str, &[u8])]) -> Result<World> {
    load_limited(body, files, &Limits::default())
}

pub fn load(body: &str) -> Result<World> {
    from_bytes(format!("{PLAYERS}{body}").as_bytes())
}

pub fn from_bytes(bytes: &[u8]) -> Result<World> {
    World::from_bytes(Path::new("world.toml"), bytes, &Limits::default())
}

pub fn player(world: &World, text: &str) -> Result<PlayerFile> {
    PlayerFile::from_bytes(
        Path::new("drone.toml"),
        text.as_bytes(),
        world,
        &Limits::default(),
    )
}

/// The names of a state's successors.
pub fn moves(world: &World, state: &str) -> Vec<String> {
    let moves = world.game.moves_from(world.find_state(state).unwrap());
    moves.iter().map(|&next| world.state_name(next)).collect()
}

pub fn labels<'a>(world: &'a World, state: &str) -> Vec<&'a str> {
    let letter = world.game.letters[world.find_state(state).unwrap() as usize];
    let labels = world.alphabet.letters[letter as usize].iter();
    labels.map(|&label| &world.alphabet.labels[label]).collect()
}

pub fn outcome<'a>(world: &'a World, play: &str) -> &'a str {
    let outcome = world.trace(&world.split_states(play).unwrap()).unwrap();
    &world.outcomes[usize::from(outcome)]
}

/// The length of one of the first player's roads.
pub fn length(world: &World, from: &str, to: &str) -> Option<f64> {
    let layout = &world.delivery().unwrap().layout;
    let Layout::Graph(graph) = layout else {
        panic!("not a graph")
    };
    let [from, to] = [from, to].map(|name| layout.find_place(name).unwrap());
    graph.length(from, to, 0)
}

/// Asserts that each of `texts` is in a warning, and that each warning has one of them.
#[track_caller]
pub fn warned(world: &World, texts: &[&str]) {
    let warnings = &world.warnings;
    let is_found = texts
        .iter()
        .all(|text| warnings.iter().any(|it| it.contains(text)));
    let is_expected = warnings
        .iter()
        .all(|it| texts.iter().any(|text| it.contains(text)));
    assert!(
        is_found && is_expected,
        "expected {texts:?}, found {warnings:#?}"
    );
}

/// Asserts that the input was refused at `line` (0 for none), with `text` in the message.
#[track_caller]
pub fn refused<T>(result: Result<T>, line: usize, text: &str) -> Failure {
    let Err(error) = result else {
        panic!("accepted, but expected an error with {text:?}");
    };
    // The quoted line is left out, or a test could pass on its own input.
    let message = format!("{}; {}", error.cause, error.hint.as_deref().unwrap_or(""));
    assert!(message.contains(text), "no {text:?} in: {error}");
    assert_eq!(
        error.position.as_ref().map_or(0, |at| at.line),
        line,
        "{error}"
    );
    error
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// A text as different editors save it.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "  \n\n").into(),
        text.trim_end().into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace('é', "e\u{301}").into(),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
    ]
}

/// A seeded runner that writes no files.
pub fn runner(cases: u32) -> proptest::test_runner::TestRunner {
    use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
    let config = Config {
        cases,
        failure_persistence: None,
        ..Config::default()
    };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}
