//! `[game]`, `[automaton]`, `order` and `[known]`.

use crate::support::*;

pub const GAME: &str = "[game]
start = 'a'
[game.states]
a = { owner = 'drone', labels = ['x', 'y'], moves = ['c', 'b', 'c'] }
b = { owner = 'truck', labels = ['y', 'x', 'x'], moves = ['b', 'c'] }
c = { owner = 'truck' }
[automaton]
start = 'p'
states = ['p', 'q', 'r']
rules = [
  { from = 'q', when = 'x & !(false | !y)', to = 'r' },
  { from = '*', when = 'x', to = 'q' },
  { from = 'r', when = 'x', to = 'p' },
]
";

#[test]
fn a_game_becomes_flat_arrays() {
    let game = load(GAME).unwrap().game;
    assert_eq!(
        (game.start, game.owners, game.letters),
        (0, vec![0, 1, 1], vec![0, 0, 1])
    );
    assert_eq!(
        (game.first_move, game.moves),
        (vec![0, 2, 4, 4], vec![1, 2, 1, 2])
    );
}

#[test]
fn the_first_matching_rule_applies_and_the_start_is_read() {
    let world = load(GAME).unwrap();
    assert_eq!(world.automaton.next, [1, 0, 2, 1, 1, 2]);
    let plays = ["a", "a,c", "a,b", "a,b,b"];
    assert_eq!(
        plays.map(|play| outcome(&world, play)),
        ["q", "q", "r", "q"]
    );
}

#[test]
fn a_play_must_follow_the_moves() {
    let world = load(GAME).unwrap();
    refused(world.trace(&[1]), 0, "start state, `a`");
    refused(world.trace(&[]), 0, "start state");
    refused(world.trace(&[0, 2, 1]), 0, "no move from `c` to `b`");
}

#[test]
fn mistakes_point_at_their_line() {
    for (old, new, line, text) in [
        (
            "owner = 'drone'",
            "owner = 'dron'",
            5,
            "did you mean `drone`",
        ),
        ("owner = 'drone', ", "", 5, "lacks the key `owner`"),
        ("moves = ['b', 'c']", "move = []", 6, "did you mean `moves`"),
        ("moves = ['b', 'c']", "moves = 'b'", 6, "must be a list"),
        (
            "moves = ['b', 'c']",
            "moves = ['z']",
            6,
            "unknown state `z`",
        ),
        ("start = 'a'", "start = 'A'", 3, "did you mean `a`"),
        ("'p', 'q', 'r'", "'p', 'q', 'q'", 10, "listed twice"),
        (
            "when = 'x', to = 'q'",
            "when = 'xx', to = 'q'",
            13,
            "did you mean `x`",
        ),
        ("[automaton]", "[delivery]\n[automaton]", 8, "not both"),
    ] {
        refused(load(&GAME.replace(old, new)), line, text);
    }
    refused(from_bytes(b"players = ['a', 'a']"), 1, "listed twice");
    refused(from_bytes(b"players = ['a']"), 1, "two players");
    refused(from_bytes(b"player = 'a'"), 0, "this is a player file");
    refused(
        load(GAME.split("[automaton]").next().unwrap()),
        0,
        "needs [automaton] or [goals]",
    );
}

#[test]
fn the_order_is_completed() {
    let world = load(&format!("order = ['r']\n{GAME}")).unwrap();
    assert_eq!(world.order, [2, 0, 1]);
    assert_eq!(world.resolve_order("q, r"), Ok(vec![1, 2, 0]));
    assert_eq!(world.split_outcomes("q,q"), Ok(vec![1, 1]));
    refused(world.resolve_order("q,q"), 0, "twice");
    refused(world.resolve_order("q,rr"), 0, "unknown outcome `rr`");
    refused(load(&format!("order = ['r', 'r']\n{GAME}")), 2, "twice");
}

#[test]
fn known_statements_keep_their_lines() {
    let world = load(&format!("{GAME}[known]\ntruck = ['p > q',\n'r!>p']")).unwrap();
    let truck = &world.known[1];
    let read: Vec<_> = truck
        .iter()
        .map(|known| (known.better, known.worse, known.strict))
        .collect();
    assert_eq!(read, [(0, 1, true), (2, 0, false)]);
    assert!(world.known[0].is_empty());
    assert_eq!(truck[1].origin.error("").position.unwrap().line, 18);
    refused(
        load(&format!("{GAME}[known]\ntruck = ['p ~ q']")),
        17,
        "`~` cannot be used here",
    );
    refused(
        load(&format!("{GAME}[known]\ntrucks = []")),
        17,
        "did you mean `truck`",
    );
}

#[test]
fn an_ambiguous_list_of_states_is_split_into_a_play() {
    let world = load(
        "automaton = { start = 'p', states = ['p'] }
         game.start = 's'
         game.states.s = { owner = 'drone', moves = ['1,2'] }
         game.states.'1,2' = { owner = 'drone', moves = ['1'] }
         game.states.1 = { owner = 'drone', moves = ['2'] }
         game.states.2 = { owner = 'drone' }",
    );
    assert_eq!(
        world.unwrap().split_states("s,1,2,1,2"),
        Ok(vec![0, 1, 2, 3])
    );
}
