//! Seeded random games, preferences and plans.

use nashveil_core::{Outcome, Query};
use nashveil_tests::equilibrium::{Profile, Punishment};
use nashveil_tests::game::{Product, World};
use nashveil_tests::order::Order;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2026),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn rng(seed: u64) -> Pcg64 {
    Pcg64::seed_from_u64(seed)
}

/// Worlds with dead ends, self-loops and repeated moves. In one of five, one player owns everything.
/// Half have an automaton that remembers only the last letter, and the rest a random one.
pub fn worlds(max_states: usize, outcomes: usize) -> impl Strategy<Value = World> {
    (1..=max_states).prop_flat_map(move |states| {
        let owners = prop_oneof![8 => vec(0..2usize, states), 1 => Just(vec![0; states]), 1 => Just(vec![1; states])];
        let moves = vec(prop_oneof![1 => Just(vec![]), 7 => vec(0..states, 1..=3)], states);
        let automaton = proptest::option::of((vec(vec(0..3usize, outcomes), 3), vec(0..outcomes, 3)));
        (owners, vec(0..outcomes, states), moves, automaton, 0..states).prop_map(move |(owners, letters, moves, automaton, start)| {
            let world = World { start, ..World::last_letter(owners, letters, moves, outcomes) };
            match automaton {
                Some((next, outcomes)) => World { next, outcomes, ..world },
                None => world,
            }
        })
    })
}

/// Preorders with ties and gaps, and total orders, which make for harder bargains.
pub fn orders(size: usize) -> impl Strategy<Value = Order> {
    prop_oneof![
        vec((0..size, 0..size), 0..=size + 1)
            .prop_map(move |pairs| Order::closure_of(size, &pairs)),
        Just((0..size).collect::<Vec<_>>())
            .prop_shuffle()
            .prop_map(move |rank| Order::from_fn(size, |a, b| rank[a] >= rank[b])),
    ]
}

pub fn order_pairs(size: usize) -> impl Strategy<Value = [Order; 2]> {
    [orders(size), orders(size)]
}

pub fn queries(outcomes: usize, most: usize) -> impl Strategy<Value = Vec<Query>> {
    let outcome = || (0..outcomes as u16).prop_map(Outcome);
    vec(
        prop_oneof![4 => outcome().prop_map(Query::region), 1 => outcome().prop_map(Query::punishment)],
        0..=most,
    )
}

/// A sparse world in which each state has one to three moves.
pub fn sparse_world(rng: &mut Pcg64, states: usize, outcomes: usize) -> World {
    let owners = (0..states).map(|_| rng.random_range(0..2)).collect();
    let letters = (0..states).map(|_| rng.random_range(0..outcomes)).collect();
    let moves = (0..states)
        .map(|_| {
            (0..rng.random_range(1..=3))
                .map(|_| rng.random_range(0..states))
                .collect()
        })
        .collect();
    World::last_letter(owners, letters, moves, outcomes)
}

/// A world with just so many components, some of two states. Only a handover leads back to an earlier
/// component, so none of them merge.
pub fn world_of_components(rng: &mut Pcg64, components: usize, outcomes: usize) -> World {
    let mut owners: Vec<usize> = (0..components).map(|_| rng.random_range(0..2)).collect();
    let mut moves: Vec<Vec<usize>> = vec![vec![]; components];
    for from in 1..components {
        moves[rng.random_range(from.saturating_sub(6)..from)].push(from);
        let to = rng.random_range(0..components);
        if to > from || owners[to] != owners[from] {
            moves[from].push(to);
        }
        if rng.random_bool(0.3) {
            moves[from].push(owners.len());
            moves.push(vec![from]);
            owners.push(owners[from]);
        }
    }
    let letters = owners
        .iter()
        .map(|_| rng.random_range(0..outcomes))
        .collect();
    World::last_letter(owners, letters, moves, outcomes)
}

/// A tree whose root is the worst outcome.
pub fn tree(rng: &mut Pcg64, size: usize) -> Order {
    let mut names: Vec<usize> = (0..size).collect();
    names.shuffle(rng);
    let pairs: Vec<_> = (1..size)
        .map(|child| {
            (
                names[child],
                names[rng.random_range(child.saturating_sub(4)..child)],
            )
        })
        .collect();
    Order::closure_of(size, &pairs)
}

/// A legal plan that is made up: it need be neither proper nor an equilibrium.
pub fn profile(rng: &mut Pcg64, game: &Product) -> Profile {
    let mut path = vec![game.start];
    for _ in 0..rng.random_range(0..6) {
        path.extend(game.moves[path[path.len() - 1]].choose(rng));
    }
    let mut punishments = [Punishment::new(), Punishment::new()];
    let eagerness = rng.random_range(0.0..1.0);
    for (node, moves) in game.moves.iter().enumerate() {
        if let Some(&to) = moves.choose(rng).filter(|_| rng.random_bool(eagerness)) {
            punishments[game.owners[node]].insert(node, to);
        }
    }
    Profile { path, punishments }
}
