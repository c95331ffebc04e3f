//! The solvers against the fixed-point formula, and against each other.

use crate::bridge::*;
use crate::random::{self, order_pairs, seeded, worlds};
use nashveil_core::{Model, OutcomeSet, Preorder, solver, solver::buchi};
use nashveil_tests::game::{Buchi, World, reachable};
use nashveil_tests::order::Order;
use proptest::{collection::vec, prelude::*};

pub fn one_pass(model: &Model, asked: usize, good: &[bool]) -> Vec<bool> {
    let mut memory = dirty(solver::losing_region_words(model));
    nodes_in(
        model,
        solver::losing_region(
            model,
            player(asked),
            OutcomeSet::from_words(&words_of(good)),
            &mut memory,
        )
        .unwrap(),
    )
}

pub fn textbook(model: &Model, asked: usize, good: &[bool]) -> Vec<bool> {
    let mut memory = dirty(buchi::Game::query_words(model));
    let game = buchi::Game::for_query(
        model,
        player(asked),
        OutcomeSet::from_words(&words_of(good)),
        &mut memory,
    )
    .unwrap();
    let mut memory = dirty(game.solve_words());
    let solution = game.solve(&mut memory).unwrap();
    (0..model.node_count())
        .map(|node| !solution.seeker_wins(node))
        .collect()
}

/// Algorithm 1 on single nodes, with the regions from `losing`.
pub fn by_regions(
    world: &World,
    orders: &[Order; 2],
    losing: impl Fn(usize, &[bool]) -> Vec<bool>,
) -> Vec<usize> {
    with_a_path(world, |asked, outcome| {
        losing(asked, &orders[asked].good(outcome))
    })
}

/// The outcomes that a play reaches within both regions, which `losing(player, outcome)` gives.
pub fn with_a_path(world: &World, losing: impl Fn(usize, usize) -> Vec<bool>) -> Vec<usize> {
    let game = world.product();
    let has_path = |&outcome: &usize| {
        let [first, second] = [0, 1].map(|asked| losing(asked, outcome));
        let allowed = |node: &usize| first[*node] && second[*node];
        let reached = reachable([game.start].into_iter().filter(allowed), |node| {
            game.moves[node].iter().copied().filter(allowed).collect()
        });
        reached.iter().any(|&node| game.outcomes[node] == outcome)
    };
    (0..world.outcome_count).filter(has_path).collect()
}

fn buchi_games() -> impl Strategy<Value = Buchi> {
    (1..10usize)
        .prop_flat_map(|size| {
            (
                vec(any::<bool>(), size),
                vec(any::<bool>(), size),
                vec(vec(0..size, 0..=3), size),
            )
        })
        .prop_map(|(seekers, accepting, moves)| Buchi {
            seekers,
            accepting,
            moves,
        })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn both_solvers_agree_with_the_definition(world in worlds(14, 4), good in vec(any::<bool>(), 4), asked in 0..2usize) {
        let bytes = model_bytes(&world);
        let expected = world.product().losing(asked, &good);
        prop_assert_eq!(&one_pass(&open(&bytes), asked, &good), &expected);
        prop_assert_eq!(&textbook(&open(&bytes), asked, &good), &expected);
    }

    #[test]
    fn the_textbook_strategies_win_any_buchi_game(game in buchi_games()) {
        let size = game.moves.len();
        let arrays = Arrays::of(&World::last_letter(vec![0; size], vec![0; size], game.moves.clone(), 1));
        let (seekers, accepting) = (words_of(&game.seekers), words_of(&game.accepting));
        let flat = buchi::Game::new(&seekers, &accepting, &arrays.first_move, &arrays.moves).unwrap();
        let mut memory = dirty(flat.solve_words());
        let solution = flat.solve(&mut memory).unwrap();
        let winners = game.winners();
        prop_assert_eq!(&(0..size).map(|vertex| solution.seeker_wins(vertex)).collect::<Vec<_>>(), &winners);

        // Held to its strategy, each winner must still win.
        for seeker in [true, false] {
            let mut held = game.clone();
            for vertex in (0..size).filter(|&vertex| game.seekers[vertex] == seeker && winners[vertex] == seeker) {
                let to = solution.winning_move(vertex).unwrap();
                prop_assert!(game.moves[vertex].contains(&to));
                held.moves[vertex] = vec![to];
            }
            prop_assert_eq!(&held.winners(), &winners);
        }
    }

    #[test]
    fn the_lanes_find_the_outcomes_of_algorithm_1(world in worlds(14, 5), orders in order_pairs(5)) {
        let game = world.product();
        prop_assert_eq!(equilibria(&open(&model_bytes(&world)), &orders), by_regions(&world, &orders, |asked, good| game.losing(asked, good)));
    }
}

#[test]
fn the_lanes_cover_more_outcomes_than_a_word_holds() {
    let mut rng = random::rng(1);
    let mut beyond_the_first_word = 0;
    for outcomes in [63, 64, 65, 96, 130] {
        let world = random::sparse_world(&mut rng, 400, outcomes);
        let orders = [(); 2].map(|()| random::tree(&mut rng, outcomes));
        let bytes = model_bytes(&world);
        let found = equilibria(&open(&bytes), &orders);
        assert_eq!(
            found,
            by_regions(&world, &orders, |asked, good| textbook(
                &open(&bytes),
                asked,
                good
            ))
        );
        beyond_the_first_word += found.iter().filter(|&&outcome| outcome >= 64).count();
    }
    assert!(beyond_the_first_word > 0);
}

/// A hub that waits on every link of a chain, which loses one link at a time, is the lanes' worst case.
#[test]
fn the_lanes_stay_right_where_they_give_way_to_single_passes() {
    let links = 6000;
    let (owners, mut letters) = (
        (0..=links).map(|state| state % 2).collect(),
        (0..=links).map(|state| state % 2).collect::<Vec<_>>(),
    );
    letters[links - 1] = 2;
    let mut moves: Vec<Vec<usize>> = (0..=links)
        .map(|state| {
            if state + 1 < links {
                vec![state + 1]
            } else {
                vec![]
            }
        })
        .collect();
    moves[0] = (1..links).rev().collect();
    let world = World::last_letter(owners, letters, moves, 3);
    let orders = [
        Order::closure_of(3, &[(1, 2), (2, 0)]),
        Order::closure_of(3, &[]),
    ];
    let bytes = model_bytes(&world);
    let model = open(&bytes);
    let found = equilibria(&model, &orders);
    assert_eq!(
        found,
        by_regions(&world, &orders, |asked, good| one_pass(&model, asked, good))
    );
    assert!(found.contains(&2) && !found.contains(&0));
}

/// The appendix's proposition: the row player wins where its row has a good cell, or where the column
/// player holds the package in a column of good cells only.
#[test]
fn the_grids_winning_regions_are_as_the_appendix_says() {
    let bytes = model_bytes(&World::grid(3, 3));
    let model = open(&bytes);
    assert_eq!((model.node_count(), model.component_count()), (18, 6));
    for set in 0..512 {
        let good: Vec<bool> = (0..9).map(|cell| set >> cell & 1 == 1).collect();
        let wins = |state: usize| {
            let (row, column) = (state / 2 / 3, state / 2 % 3);
            if state.is_multiple_of(2) {
                (0..3).any(|column| good[3 * row + column])
            } else {
                (0..3).all(|row| good[3 * row + column])
            }
        };
        let expected: Vec<bool> = (0..18).map(|state| !wins(state)).collect();
        assert_eq!(one_pass(&model, 0, &good), expected);
        assert_eq!(textbook(&model, 0, &good), expected);
    }
}

#[test]
fn pareto_outcomes_are_those_that_no_other_beats() {
    let all = Order::all(3);
    let [mut a, mut b] = [[0; 3]; 2];
    for (first, second) in all
        .iter()
        .flat_map(|first| all.iter().map(move |second| (first, second)))
    {
        let preferences = [
            &Preorder::new(3, &statements(first), &mut a).unwrap(),
            &Preorder::new(3, &statements(second), &mut b).unwrap(),
        ];
        let beats = |x: usize, y: usize| {
            (first.better(x, y) && second.at_least[x][y])
                || (second.better(x, y) && first.at_least[x][y])
        };
        assert_eq!(
            solver::is_pareto(outcome(0), OutcomeSet::from_words(&[0b011]), preferences),
            !beats(1, 0)
        );
        assert_eq!(
            solver::is_pareto(outcome(0), OutcomeSet::from_words(&[0b111]), preferences),
            !beats(1, 0) && !beats(2, 0)
        );
    }
}

#[test]
fn arrays_that_are_no_buchi_game_are_refused() {
    for (first_edge, edges) in [
        (&[][..], &[][..]),
        (&[1, 1], &[0]),
        (&[0, 2], &[0]),
        (&[0, 2, 1], &[0]),
        (&[0, 1], &[1]),
    ] {
        assert!(buchi::Game::new(&[0], &[0], first_edge, edges).is_none());
    }
    let game = |seekers, accepting| buchi::Game::new(seekers, accepting, &[0, 1], &[0]);
    assert!(game(&[], &[0]).is_none() && game(&[0], &[]).is_none());

    // A vertex that the game does not have is nobody's, and is not won.
    let game = game(&[u32::MAX], &[u32::MAX]).unwrap();
    let mut memory = dirty(game.solve_words());
    let solution = game.solve(&mut memory).unwrap();
    for vertex in 0..3 {
        let facts = [
            game.is_seekers(vertex),
            game.is_accepting(vertex),
            solution.seeker_wins(vertex),
        ];
        assert_eq!(facts, [vertex == 0; 3]);
    }
}

#[test]
fn a_querys_game_ends_in_two_loops_that_are_not_the_seekers() {
    let bytes = model_bytes(&World::grid(2, 2));
    let model = open(&bytes);
    let mut memory = dirty(buchi::Game::query_words(&model));
    let game = buchi::Game::for_query(&model, player(0), OutcomeSet::from_words(&[1]), &mut memory)
        .unwrap();
    for (end, is_good) in [(8, false), (9, true)] {
        assert_eq!(
            (
                game.successors(end),
                game.is_seekers(end),
                game.is_accepting(end)
            ),
            (&[end as u32][..], false, is_good)
        );
    }
}

#[test]
fn the_lanes_name_a_preference_for_other_outcomes() {
    let bytes = model_bytes(&World::grid(2, 2));
    let [mut a, mut b] = [[0; 4]; 2];
    let preferences = [
        &Preorder::new(4, &[], &mut a).unwrap(),
        &Preorder::new(3, &[], &mut b).unwrap(),
    ];
    let error = solver::equilibria(&open(&bytes), preferences, &mut [0; 99]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "player 2's preference is for other outcomes"
    );
}
