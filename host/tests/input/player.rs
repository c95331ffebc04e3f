//! Player files, read and written.

mod witnesses;

use nashveil::input::{Policy, Preference, Settings, World};
use proptest::prelude::*;

use crate::support::*;

fn world(outcomes: &[&str]) -> World {
    let states = toml::Value::from(outcomes.to_vec());
    let game = "game = { start = 's', states.s.owner = 'drone' }";
    load(&format!(
        "{game}\nautomaton = {{ start = {}, states = {states} }}",
        states[0]
    ))
    .unwrap()
}

fn read(keys: &str) -> nashveil::input::Result<nashveil::input::PlayerFile> {
    player(
        &world(&["a", "b", "c", "dépôt 1", "R&D"]),
        &format!("player = 'truck'\n{keys}"),
    )
}

#[test]
fn the_preference_is_the_smallest_preorder() {
    let file = read("prefers = ['a>b ~ c', 'R&D >= dépôt 1']").unwrap();
    assert_eq!(file.player, 1);
    let pairs: Vec<_> = file.preference.pairs().collect();
    assert_eq!(pairs, [(0, 1), (0, 2), (1, 2), (2, 1), (4, 3)]);
    assert_eq!(file.settings, Settings::default());
    assert_eq!(file.settings.privacy, Policy::Region);
}

#[test]
fn an_undone_strict_preference_shows_its_cycle() {
    refused(
        read("prefers = ['b >= c',\n'a > b',\n'a ~ c']"),
        3,
        "a > b >= c ~ a",
    );
    refused(read("prefers = ['a > a']"), 2, "cycle a > a");
    assert!(
        read("prefers = ['a >= b >= a']")
            .unwrap()
            .preference
            .at_least(1, 0)
    );
}

#[test]
fn secrets_are_conjunctions() {
    let file = read("secrets = ['a > c',\n'a > R&D & b > c > dépôt 1']").unwrap();
    assert_eq!(file.secrets[0].pairs, [(0, 2)]);
    assert_eq!(file.secrets[1].pairs, [(0, 4), (1, 2), (2, 3)]);
    assert_eq!(file.secrets[1].origin.error("").position.unwrap().line, 3);
}

#[test]
fn mistakes_are_explained() {
    for (keys, text) in [
        ("prefers = ['a > depot 1']", "did you mean `dépôt 1`"),
        ("prefers = ['a < b']", "better one first"),
        ("prefers = ['a = b']", "expected `>` or `>=` or `~`"),
        ("prefers = ['a']", "expected `>`"),
        ("prefers = ['a >']", "expected a name"),
        ("prefers = ['a !> b']", "cannot be used here"),
        ("prefers = ['\"a > b']", "never closed"),
        ("secrets = ['a >= b']", "cannot be used here"),
        ("secrets = ['a > a']", "with itself"),
        ("secret = ['a > b']", "did you mean `secrets`"),
        ("privacy = 'region_scan'", "did you mean `region-scan`"),
        ("cover = 1.5", "from 0 to 1"),
        ("cover = nan", "out of range"),
        ("budget = -1", "whole number"),
    ] {
        refused(read(keys), 2, text);
    }
    let error = read("prefers = ['a > zebra']").unwrap_err();
    assert_eq!(error.position.unwrap().column, 17);
}

#[test]
fn a_written_file_reads_back_the_same() {
    let names = [
        "a",
        "b",
        "a > b",
        "a+b",
        "\"q\" ~ 'r'",
        "é &\\ x\ny",
        "a &",
        "1,2",
    ];
    let world = world(&names);
    let settings = Settings {
        answers: Default::default(),
        privacy: Policy::RegionScan,
        concede: false,
        cover: 0.1,
        budget: Some(u32::MAX),
        scan_limit: Some(0),
        ledger_capacity: Some(9),
    };
    let pair = (0..8_u16, 0..8_u16);
    let secret =
        prop::collection::btree_set(pair.clone().prop_filter("distinct", |(a, b)| a != b), 1..3);
    let round_trip = |(pairs, secret): (Vec<_>, std::collections::BTreeSet<_>)| {
        let preference = Preference::closure(names.len(), pairs);
        let secrets = [Vec::from_iter(secret)];
        let mut file = player(&world, "player = 'truck'\nsecrets = ['a > b']").unwrap();
        (file.preference, file.settings) = (preference.clone(), settings);
        file.secrets[0].pairs = secrets[0].clone();
        let file = player(&world, &file.to_text(&world)).unwrap();
        prop_assert_eq!(&file.preference, &preference);
        prop_assert_eq!(&file.secrets[0].pairs, &secrets[0]);
        prop_assert_eq!((file.player, file.settings), (1, settings));
        Ok(())
    };
    runner(500)
        .run(&(prop::collection::vec(pair, 0..14), secret), round_trip)
        .unwrap();
}
