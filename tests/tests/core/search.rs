//! The search for witnesses, against enumeration and on large games.

use crate::bridge::*;
use crate::random::{self, orders, queries, seeded, worlds};
use nashveil_core::responder::{Policy, StopReason};
use nashveil_core::{Ask, Model, Query, Responder};
use nashveil_tests::{game::World, order::Order};
use proptest::prelude::*;
use rand::{Rng, seq::SliceRandom};
use std::{collections::HashMap, sync::LazyLock};

static ALL: LazyLock<[Vec<Order>; 2]> = LazyLock::new(|| [Order::all(4), Order::all(5)]);

fn witnesses(responder: &mut Responder, secrets: usize) -> Vec<Order> {
    (0..secrets)
        .flat_map(|secret| [(secret, true), (secret, false)])
        .map(|(secret, value)| order_of(responder.witness(secret, value).unwrap()))
        .collect()
}

/// Runs Algorithm 2 beside the responder, with enumeration for GenKPrefs.
fn compare_with_enumeration(world: &World, settings: &Settings, order: &Order, queries: &[Query]) {
    let bytes = model_bytes(world);
    let model = open(&bytes);
    let mut cache = HashMap::new();
    let mut answer = |order: &Order, query: Query| {
        cache
            .entry((order.good(query.outcome.index()), query.ask))
            .or_insert_with(|| truth(world, &model, settings.player, order, query))
            .clone()
    };
    let mut fitting: Vec<&Order> = ALL[order.size() - 4]
        .iter()
        .filter(|order| settings.allows(order))
        .collect();
    let run = |responder: &mut Responder| {
        let (mut facts, mut newest) = (Vec::new(), witnesses(responder, settings.secrets.len()));
        let mut used = newest.clone();
        for &query in queries {
            let said = ask(responder, query);
            let fact = if settings.policy == Policy::Closure {
                Query::punishment(query.outcome)
            } else {
                query
            };
            if facts.contains(&fact) || facts.contains(&Query::punishment(query.outcome)) {
                assert_eq!(said, answer(order, query));
                assert_eq!(witnesses(responder, settings.secrets.len()), newest);
                continue;
            }
            fitting.retain(|other| answer(other, fact) == answer(order, fact));
            let has_fresh = |secret: &[(usize, usize)], value: bool| {
                fitting
                    .iter()
                    .any(|other| other.satisfies(secret) == value && !used.contains(other))
            };
            if newest.contains(order)
                || !settings
                    .secrets
                    .iter()
                    .all(|secret| has_fresh(secret, true) && has_fresh(secret, false))
            {
                assert_eq!(said, Said::Stop);
                assert_eq!(
                    responder.stop_reason() == Some(StopReason::Dummy),
                    newest.contains(order)
                );
                return;
            }
            assert_eq!(said, answer(order, query), "{:?}", responder.stop_reason());
            newest = witnesses(responder, settings.secrets.len());
            for (index, witness) in newest.iter().enumerate() {
                assert!(fitting.contains(&witness) && !used.contains(witness));
                assert_eq!(
                    witness.satisfies(&settings.secrets[index / 2]),
                    index % 2 == 0
                );
            }
            used.extend(newest.iter().cloned());
            facts.push(fact);
        }
    };
    settings.with(order).run(&model, None, run).unwrap();
}

fn secrets() -> impl Strategy<Value = Vec<Vec<(usize, usize)>>> {
    prop::sample::select(vec![
        vec![vec![(0, 1)]],
        vec![vec![(0, 1), (2, 3)]],
        vec![vec![(0, 1)], vec![(2, 1)]],
    ])
}

proptest! {
    #![proptest_config(seeded(2500))]

    /// With a limit that it never meets, the scan is exhaustive too.
    #[test]
    fn a_witness_is_found_just_when_enumeration_finds_one(
        world in worlds(10, 4), order in orders(4), queries in queries(4, 9), secrets in secrets(), player in 0..2usize, tell in any::<bool>(),
        policy in prop::sample::select(vec![Policy::Region, Policy::Region, Policy::Closure, Policy::RegionScan]),
    ) {
        let known = if tell { vec![(3, 0, order.better(3, 0))] } else { vec![] };
        let (budget, scan_limit) = if policy == Policy::RegionScan { (u32::MAX, u32::MAX) } else { (0, 0) };
        compare_with_enumeration(&world, &Settings { player, policy, secrets, known, budget, scan_limit, ..Settings::default() }, &order, &queries);
    }
}

#[test]
fn the_search_is_exact_on_five_outcomes() {
    let mut rng = random::rng(9);
    for _ in 0..250 {
        let world = random::sparse_world(&mut rng, 14, 5);
        let order = &ALL[1][rng.random_range(0..6942)];
        let mut queries: Vec<Query> = (0..5)
            .map(|index| Query::region(outcome(index)))
            .chain([2, 3, 4].map(|index| Query::punishment(outcome(index))))
            .collect();
        queries.shuffle(&mut rng);
        compare_with_enumeration(
            &world,
            &Settings::hiding(Policy::Region, 0, 1),
            order,
            &queries,
        );
    }
}

fn replay(model: &Model, settings: &Settings, order: &Order, queries: &[Query]) -> Vec<Said> {
    let run = |responder: &mut Responder| {
        (
            queries
                .iter()
                .map(|&query| ask(responder, query))
                .collect::<Vec<_>>(),
            witnesses(responder, settings.secrets.len()),
        )
    };
    let (replies, witnesses) = settings.with(order).run(model, None, run).unwrap();
    for (index, witness) in witnesses.iter().enumerate() {
        assert!(witness.is_preorder());
        assert_eq!(
            witness.satisfies(&settings.secrets[index / 2]),
            index % 2 == 0
        );
        assert_eq!(settings.with(witness).replies(model, queries), replies);
    }
    replies
}

#[test]
fn on_games_with_many_outcomes_the_witnesses_replay_the_same_replies() {
    let mut rng = random::rng(10);
    let mut answered = 0;
    for (round, size) in [30, 32, 33, 36, 49, 64, 64].into_iter().enumerate() {
        let side = usize::isqrt(size);
        let world = if side * side == size && round != 6 {
            World::grid(side, side)
        } else {
            random::sparse_world(&mut rng, 150, size)
        };
        let (bytes, order) = (model_bytes(&world), random::tree(&mut rng, size));
        let model = open(&bytes);
        let mut queries: Vec<Query> = (0..size)
            .map(|index| {
                if index % 9 == 8 {
                    Query::punishment(outcome(index))
                } else {
                    Query::region(outcome(index))
                }
            })
            .collect();
        // The secrets are about the first six outcomes, and those come last.
        queries.reverse();
        queries[..size - 6].shuffle(&mut rng);
        for (policy, budget) in [
            (Policy::Region, 200_000),
            (Policy::Region, 9000),
            (Policy::Closure, 0),
        ] {
            let settings = Settings {
                player: round % 2,
                policy,
                budget,
                secrets: vec![vec![(0, 1)], vec![(2, 3), (4, 5)]],
                ..Settings::default()
            };
            for (said, &query) in replay(&model, &settings, &order, &queries)
                .iter()
                .zip(&queries)
                .filter(|(said, _)| **said != Said::Stop)
            {
                assert_eq!(*said, truth(&world, &model, settings.player, &order, query));
                answered += usize::from(query.ask == Ask::Region);
            }
        }
    }
    assert!(answered > 200, "only {answered} regions were given");
}
