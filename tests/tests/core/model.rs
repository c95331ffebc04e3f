//! Building and opening models.

use crate::bridge::*;
use crate::random::{self, seeded, worlds};
use nashveil_core::model::{BuildError, Input, OpenError};
use nashveil_core::{FormatError, Model, Node, OutcomeSet, State, Watchdog, solver};
use nashveil_tests::game::{Product, World, reachable};
use proptest::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

fn product_in(model: &Model) -> Product {
    let nodes = || (0..model.node_count() as u32).map(Node);
    Product {
        keys: nodes()
            .map(|node| {
                (
                    model.state(node).index(),
                    model.automaton_state(node) as usize,
                )
            })
            .collect(),
        start: model.start().index(),
        owners: nodes().map(|node| model.owner(node).index()).collect(),
        outcomes: nodes().map(|node| model.outcome(node).index()).collect(),
        moves: nodes()
            .map(|node| model.successors(node).map(Node::index).collect())
            .collect(),
    }
}

fn assert_components_are_right(model: &Model) {
    let game = product_in(model);
    let own_moves = |node: usize| {
        game.moves[node]
            .iter()
            .copied()
            .filter(|&to| game.owners[to] == game.owners[node])
            .collect()
    };
    let reach: Vec<_> = (0..game.keys.len())
        .map(|node| reachable([node], own_moves))
        .collect();
    for a in 0..game.keys.len() {
        for b in 0..game.keys.len() {
            let together = model.component(Node(a as u32)) == model.component(Node(b as u32));
            assert_eq!(together, reach[a].contains(&b) && reach[b].contains(&a));
        }
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_model_is_the_reachable_product_with_its_components(world in worlds(16, 4)) {
        let bytes = model_bytes(&world);
        let model = open(&bytes);
        let expected = world.product();
        prop_assert_eq!(format!("{:?}", product_in(&model)), format!("{expected:?}"));
        assert_components_are_right(&model);
        for key in (0..17).flat_map(|state| (0..5).map(move |progress| (state, progress))) {
            prop_assert_eq!(model.find(State(key.0 as u32), key.1 as u32).map(Node::index), expected.keys.binary_search(&key).ok());
        }
    }

    #[test]
    fn short_memory_is_an_error_and_more_changes_nothing(world in worlds(8, 3), bytes in 0..900usize, words in 0..70usize) {
        match Arrays::of(&world).build(bytes, words, None) {
            Ok(built) => prop_assert_eq!(built, model_bytes(&world)),
            Err(BuildError::Buffer(short)) => prop_assert!(short.needed > short.given && bytes < model_bytes(&world).len()),
            Err(BuildError::Scratch(short)) => prop_assert!(short.needed > words),
            Err(other) => panic!("{other}"),
        }
    }
}

#[test]
fn a_model_opens_at_any_alignment() {
    let bytes = model_bytes(&World::grid(3, 3));
    for offset in 0..8 {
        let shifted = [&vec![0; offset][..], &bytes].concat();
        assert_eq!(
            open(&shifted[offset..]).fingerprint(),
            open(&bytes).fingerprint()
        );
    }
}

#[test]
fn bad_arrays_are_named() {
    let entry = |input: Input, index: usize| BuildError::Entry { input, index };
    type Spoil = fn(&mut Arrays);
    let cases: [(Spoil, BuildError); 12] = [
        (|arrays| arrays.start = 8, entry(Input::GameStart, 0)),
        (|arrays| arrays.owners[3] = 2, entry(Input::Owners, 3)),
        (|arrays| arrays.letters[1] = 4, entry(Input::Letters, 1)),
        (|arrays| arrays.moves[5] = 8, entry(Input::Moves, 5)),
        (
            |arrays| arrays.first_move[2] = 99,
            entry(Input::FirstMove, 3),
        ),
        (|arrays| arrays.next[6] = 4, entry(Input::Next, 6)),
        (|arrays| arrays.outcomes[2] = 4, entry(Input::Outcomes, 2)),
        (
            |arrays| arrays.outcome_count = 4097,
            entry(Input::OutcomeCount, 0),
        ),
        (
            |arrays| arrays.letters.push(0),
            BuildError::Length(Input::Letters),
        ),
        (
            |arrays| arrays.first_move.clear(),
            BuildError::Length(Input::FirstMove),
        ),
        (
            |arrays| arrays.moves.push(0),
            BuildError::Length(Input::Moves),
        ),
        (
            |arrays| arrays.letter_count = usize::MAX,
            BuildError::Length(Input::Next),
        ),
    ];
    for (spoil, expected) in cases {
        let mut arrays = Arrays::of(&World::grid(2, 2));
        spoil(&mut arrays);
        assert_eq!(arrays.build(4096, 256, None), Err(expected));
    }
}

#[test]
fn damage_anywhere_is_noticed() {
    let bytes = model_bytes(&World::grid(2, 2));
    let error = |bytes: &[u8]| Model::open(bytes, &mut dirty(256), None).unwrap_err();
    for index in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[index] ^= 1 << (index % 8);
        assert!(matches!(error(&damaged), OpenError::Format(_)));
        assert!(matches!(
            error(&bytes[..index]),
            OpenError::Format(FormatError::Magic | FormatError::Length { .. })
        ));
    }
    assert!(matches!(
        error(&[&bytes[..], &[0]].concat()),
        OpenError::Format(FormatError::Length { .. })
    ));
    assert!(matches!(
        Model::open(&bytes, &mut [], None),
        Err(OpenError::Scratch(_))
    ));
    let mut newer = bytes.clone();
    newer[4] = 3;
    reseal(&mut newer);
    assert_eq!(
        error(&newer),
        OpenError::Format(FormatError::Version {
            expected: 2,
            found: 3
        })
    );
}

/// A forged model may describe another game, but whatever opens is solved rightly.
#[test]
fn a_model_that_opens_means_what_it_says() {
    let bytes = model_bytes(&random::sparse_world(&mut random::rng(5), 9, 3));
    let (mut opened, mut refused) = (0, 0);
    for word in 5..bytes.len() / 4 {
        for value in (0..12).chain([1 << 31, u32::MAX]) {
            let mut forged = bytes.clone();
            forged[4 * word..][..4].copy_from_slice(&u32::to_le_bytes(value));
            reseal(&mut forged);
            let Ok(model) = Model::open(&forged, &mut dirty(256), None) else {
                refused += 1;
                continue;
            };
            opened += usize::from(forged != bytes);
            assert_components_are_right(&model);
            let good: Vec<bool> = (0..model.outcome_count())
                .map(|outcome| outcome % 2 == word % 2)
                .collect();
            let mut memory = dirty(256);
            let region = solver::losing_region(
                &model,
                player(0),
                OutcomeSet::from_words(&words_of(&good)),
                &mut memory,
            )
            .unwrap();
            assert_eq!(
                nodes_in(&model, region),
                product_in(&model).losing(0, &good)
            );
        }
    }
    assert!(opened > 0 && refused > opened);
}

#[test]
fn long_calls_feed_the_watchdog_in_step_with_their_work() {
    struct Counter(AtomicUsize);
    impl Watchdog for Counter {
        fn feed(&self) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }
    let counter = Counter(AtomicUsize::new(0));
    let fed = || counter.0.swap(0, Ordering::Relaxed);
    let world = random::sparse_world(&mut random::rng(2), 20_000, 8);
    let bytes = Arrays::of(&world)
        .build(1 << 22, 1 << 17, Some(&counter))
        .unwrap();
    let building = fed();
    let model = Model::open(&bytes, &mut dirty(1 << 17), Some(&counter)).unwrap();
    let opening = fed();
    solver::losing_region(
        &model,
        player(0),
        OutcomeSet::from_words(&[5]),
        &mut dirty(1 << 17),
    )
    .unwrap();
    assert!(model.component_count() > 10_000);
    assert!(
        [building, opening, fed()]
            .iter()
            .all(|&feeds| feeds >= model.component_count() / 64)
    );

    // When nothing is good, every component loses and tells its entries, which is further work.
    let [all_lose, none_lose] = [0, 0xff].map(|good| {
        solver::losing_region(
            &model,
            player(0),
            OutcomeSet::from_words(&[good]),
            &mut dirty(1 << 17),
        )
        .unwrap();
        fed()
    });
    assert!(all_lose >= none_lose + model.component_count() / 128);
}
