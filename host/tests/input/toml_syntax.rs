//! The tree is built by our own code, so its verdicts are compared with the `toml` crate's.

use proptest::prelude::*;

use crate::support::*;

#[test]
fn accepts_the_documents_that_the_toml_crate_accepts() {
    let key = "[ab](\\.[ab]){0,2}|\"a\"|\"\\\\u0061\"|''";
    let values = [
        "1",
        "'x'",
        "[]",
        "[{ a = 1 }]",
        "{}",
        "{ a = 1, b.a = 2 }",
        "{ a.b = 1, a = 2 }",
        "[\n1,\n]",
        "[1",
        "1 2",
    ];
    let line =
        (key, 0..4, prop::sample::select(values.to_vec())).prop_map(
            |(key, form, value)| match form {
                0 => format!("[{key}]"),
                1 => format!("[[{key}]]"),
                _ => format!("{key} = {value}"),
            },
        );
    let documents = prop::collection::vec(line, 1..5).prop_map(|lines| lines.join("\n"));
    let compare = |text: String| {
        let ours = !from_bytes(text.as_bytes())
            .unwrap_err()
            .cause
            .starts_with("not valid TOML");
        prop_assert_eq!(ours, text.parse::<toml::Table>().is_ok(), "{}", text);
        Ok(())
    };
    runner(4000).run(&documents, compare).unwrap();
}

#[test]
fn every_way_to_write_a_table_gives_the_same_game() {
    let inline = load(
        "game = { start = 'a', states = { a = { owner = 'truck', moves = ['b'] }, b = { owner = 'drone', labels = ['x'] } } }
         automaton = { start = 'p', states = ['p', 'q'], rules = [{ from = 'p', when = 'x', to = 'q' }] }",
    );
    let headed = load(
        r#"[game.states.a]
           owner = """truck"""
           moves = [ # the only one
             "\u0062",
           ]
           [automaton]
           start = 'p'
           states = ['p', 'q']
           [game.states.'b']
           owner = 'drone'
           labels = ['x']
           [[automaton.rules]]
           from = 'p'
           when = 'x'
           to = 'q'
           [game]
           start = 'a'"#,
    );
    let (inline, headed) = (inline.unwrap(), headed.unwrap());
    assert_eq!(inline.game, headed.game);
    assert_eq!(outcome(&headed, "a,b"), "q");
}

#[test]
fn a_repeated_key_is_found_in_a_long_table() {
    let states: String = (0..30)
        .map(|state| format!("s{state}.owner = 'drone'\n"))
        .collect();
    for again in ["s3", "s8", "\"s\\u00329\""] {
        let text = format!("[game.states]\n{states}{again}.owner = 'truck'");
        refused(load(&text), 33, "`owner` is defined twice");
    }
}

#[test]
fn curly_quotes_are_pointed_out() {
    refused(load("order = [“a”]"), 2, "curly quotes");
}

#[test]
fn deep_nesting_is_an_error_and_no_overflow() {
    refused(
        load(&format!("order = {}", "[".repeat(200_000))),
        2,
        "not valid TOML",
    );
    refused(
        load(&format!("{}b = 1", "a.".repeat(100_000))),
        2,
        "recursion depth",
    );
}
