//! Each limit admits input up to its value, and names its flag past it.

use nashveil::input::{Limit, Limits, Result, World};

use crate::ros;
use crate::support::*;

const GAME: &str = "game = { start = 'a', states = { a = { owner = 'drone', labels = ['x'] }, b.owner = 'truck' } }
automaton = { start = 'p', states = ['p', 'q', 'r'], rules = [{ from = '*', when = 'x', to = 'q' }] }
";

#[track_caller]
pub fn past(result: Result<World>, limit: Limit) {
    let error = result.map(|_| ()).unwrap_err();
    assert_eq!(error.limit, Some(limit), "{error}");
    assert!(
        error.cause.contains(limit.flag()) && error.file.is_some(),
        "{error}"
    );
}

#[test]
fn limits_are_exact() {
    let exact = Limits {
        file_size: PLAYERS.len() + GAME.len(),
        nodes: 2,
        outcomes: 3,
        automaton_states: 3,
        ..Limits::default()
    };
    let load = |limits| load_limited(GAME, &[], &limits);
    assert_eq!(load(exact).unwrap().outcomes.len(), 3);
    let file_size = exact.file_size - 1;
    past(load(Limits { file_size, ..exact }), Limit::FileSize);
    past(load(Limits { nodes: 1, ..exact }), Limit::Nodes);
    past(
        load(Limits {
            outcomes: 2,
            ..exact
        }),
        Limit::Outcomes,
    );
    past(
        load(Limits {
            automaton_states: 2,
            ..exact
        }),
        Limit::AutomatonStates,
    );
}

#[test]
fn no_flag_admits_more_than_4096_outcomes() {
    let states: String = (0..4094).map(|state| format!(", 's{state}'")).collect();
    let limits = Limits {
        outcomes: 10_000,
        ..Limits::default()
    };
    let result = load_limited(&GAME.replace("'r'", &format!("'r'{states}")), &[], &limits);
    let error = refused(result, 3, "4097 outcomes");
    assert!(error.hint.unwrap().contains("cannot be raised"));
}

#[test]
fn a_deep_condition_is_refused() {
    for (open, close) in [("(", ")"), ("!", "")] {
        let formula = format!(
            "when = '{}x{}'",
            open.repeat(200_000),
            close.repeat(200_000)
        );
        past(
            load(&GAME.replace("when = 'x'", &formula)),
            Limit::FormulaDepth,
        );
    }
}

#[test]
fn a_header_that_lies_is_refused_by_its_claim() {
    let world = "[delivery]\nmap = 'a.map'\nstart = { at = '0,0', holder = 'drone' }";
    for size in ["100000", "99999999999999999999999"] {
        let map = format!("height {size}\nwidth {size}\nmap\n..\n");
        past(load_with(world, &[("a.map", map.as_bytes())]), Limit::Nodes);
    }
    let mut png = Vec::new();
    drop(png::Encoder::new(&mut png, 2_000_000, 2_000_000).write_header());
    for image in [b"P5 2000000 2000000 255\n..".as_slice(), &png] {
        let files = [("map.yaml", ros::YAML.as_bytes()), ("map.pgm", image)];
        past(load_with(ros::WORLD, &files), Limit::FileSize);
    }
}
