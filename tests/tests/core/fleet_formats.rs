//! Samples of the formats for missions and the veil. Like those in `formats`, they never change.

use crate::bridge::*;
use crate::missions::with_starts;
use nashveil_core::responder::{Config, SetupError};
use nashveil_core::{Model, Node, Outcome, Plan, Player, SecretTerm, State, Statement, Veil};
use nashveil_tests::game::World;

const MODEL_V2: &[u8] = include_bytes!("../../samples/fork.v2.model");
const PLAN_V2: &[u8] = include_bytes!("../../samples/fork.v2.plan");
const PLAN_V3: &[u8] = include_bytes!("../../samples/fork.v3.plan");
const VEIL_V1: &[u8] = include_bytes!("../../samples/fork.v1.veil");

/// Only a further start reaches state 3.
fn fork() -> World {
    World::last_letter(
        vec![0, 1, 1, 0],
        vec![0, 1, 2, 0],
        vec![vec![1, 2], vec![0], vec![], vec![0]],
        3,
    )
}

fn veil_words() -> Vec<u32> {
    VEIL_V1
        .as_chunks()
        .0
        .iter()
        .map(|&word| u32::from_le_bytes(word))
        .collect()
}

#[test]
fn a_model_of_version_2_opens_whole() {
    assert_eq!(with_starts(&fork(), &[State(3)]).unwrap(), MODEL_V2);
    let model = open(MODEL_V2);
    assert_eq!(
        (model.node_count(), model.outcome_count(), model.start()),
        (4, 3, Node(0))
    );
}

#[test]
fn a_plan_of_version_3_opens_whole() {
    let model = open(MODEL_V2);
    let (named, mut memory) = ([1, 2].map(Outcome), dirty(model.mission_words(1) + 1));
    let mission = model
        .mission_to(Node(3), &[State(2)], &named, &mut memory)
        .unwrap();
    let (path, moves, mut buffer) = ([3, 0, 1].map(Node), [(Node(0), Node(1))], [0; 128]);
    let written = Plan::write(&mission, &path, [&moves, &[]], &mut buffer).unwrap();
    assert_eq!(written.bytes(), PLAN_V3);
    let plan = Plan::open(&mission, PLAN_V3).unwrap();
    assert!(plan.path().eq(path) && plan.punishment(Player::First).eq(moves));
    assert!(Plan::named_in(PLAN_V3).unwrap().eq(named));
    assert!(Plan::mission_of(PLAN_V3).unwrap().1.eq([State(2)]));

    // Whatever bit changes under a good checksum, it is not the same plan for this mission.
    for bit in (32..64).chain(128..8 * PLAN_V3.len()) {
        let mut bytes = PLAN_V3.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        reseal(&mut bytes);
        if let Ok(other) = Plan::open(&mission, &bytes) {
            let has_concession = Player::BOTH.iter().any(|&it| other.conceded(it));
            assert!(
                has_concession || profile_of(&other) != profile_of(&plan),
                "{bit}"
            );
        }
    }
}

#[test]
fn a_plan_of_version_2_opens_whole() {
    let bytes = with_starts(&fork(), &[State(3)]).unwrap();
    let model = open(&bytes);
    let mut memory = dirty(model.mission_words(1));
    let mission = model.mission(Node(3), &[State(2)], &mut memory).unwrap();
    let (path, moves, mut buffer) = ([3, 0, 1].map(Node), [(Node(0), Node(1))], [0; 128]);
    let written = Plan::write_conceded(
        &mission,
        &path,
        [&moves, &[]],
        &[Player::Second],
        &mut buffer,
    )
    .unwrap();
    assert_eq!(written.bytes(), PLAN_V2);
    let plan = Plan::open(&mission, PLAN_V2).unwrap();
    assert!(plan.path().eq(path) && plan.punishment(Player::First).eq(moves));
    assert_eq!(plan.punishment(Player::Second).len(), 0);
    assert_eq!(
        Player::BOTH.map(|player| plan.conceded(player)),
        [false, true]
    );
}

#[test]
fn a_veil_of_version_1_opens_whole() {
    let bytes = with_starts(&fork(), &[State(3)]).unwrap();
    let (model, [a, b, c]) = (open(&bytes), [0, 1, 2].map(Outcome));
    let prefers = [Statement::better(b, c), Statement::better(c, a)];
    let secrets = [SecretTerm {
        secret: 0,
        better: b,
        worse: c,
    }];
    let mut config = Config::new(Player::First, &prefers);
    config.secrets = &secrets;
    let (mut memory, words) = (dirty(Veil::memory_words(3)), veil_words());
    let written = Veil::new(
        &model,
        &config,
        &mut memory,
        &mut dirty(Veil::scratch_words(3)),
    )
    .unwrap();
    assert_eq!(written.words(), words);
    let veil = Veil::open(&model, &words).unwrap();
    assert_eq!(
        [a, b, c].map(|it| veil.may_be_better(it).unwrap().words()[0]),
        [0b110, 0b100, 0b010]
    );
    assert_eq!(
        [a, b, c].map(|it| veil.surely_better(it).unwrap().words()[0]),
        [0b110, 0, 0]
    );
    let grid = model_bytes(&World::grid(3, 3));
    assert_eq!(
        Veil::open(&open(&grid), &words),
        Err(SetupError::VeilOutcomes)
    );
}

/// Each word is changed with the checksum made good. What still opens must make sense.
#[test]
fn nonsense_with_a_good_checksum_is_refused() {
    let changed = |sample: &[u8], word: usize, bit: u32| {
        let mut bytes = sample.to_vec();
        bytes[4 * word + bit as usize / 8] ^= 1 << (bit % 8);
        reseal(&mut bytes);
        bytes
    };
    let model = open(MODEL_V2);
    for bit in 0..32 {
        // The version, and the word with the number of players.
        for word in [1, 7].into_iter().filter(|&word| word == 1 || bit >= 16) {
            assert!(Model::open(&changed(MODEL_V2, word, bit), &mut dirty(64), None).is_err());
        }
        // The version, the counts, and the trailer but for who conceded.
        for word in [1, 7, 8, 9, 15, 16]
            .into_iter()
            .filter(|&word| word != 15 || bit / 2 != 8)
        {
            assert!(
                Plan::mission_of(&changed(PLAN_V2, word, bit)).is_err(),
                "{word} {bit}"
            );
        }
        // The header, the bits past the last outcome, and "a may be better than a".
        for word in (1..14).filter(|&word| {
            ![2, 3].contains(&word) && (word < 8 || bit >= 3 || (word, bit) == (8, 0))
        }) {
            let bytes = changed(VEIL_V1, word, bit);
            let words: Vec<u32> = bytes
                .as_chunks()
                .0
                .iter()
                .map(|&it| u32::from_le_bytes(it))
                .collect();
            assert!(Veil::open(&model, &words).is_err(), "{word} {bit}");
        }
    }
}
