//! Costs that others depend on. The figures are those of the first release.

use crate::bridge::*;
use nashveil_core::responder::Policy;
use nashveil_core::{Mediator, Query, Responder, solver};
use nashveil_tests::{game::World, order::Order};

/// A stored ledger's witnesses ran out of budget just where its owner did, or did not. Were steps counted
/// otherwise, they would now reply otherwise, and explain nothing.
#[test]
fn the_search_for_witnesses_counts_its_steps_as_it_always_has() {
    let bytes = model_bytes(&World::grid(3, 3));
    let model = open(&bytes);
    let steps = [Policy::Region, Policy::Closure, Policy::RegionScan].map(|policy| {
        let ask_all = |responder: &mut Responder| {
            let steps_for = |index: usize| {
                ask(responder, Query::region(outcome(index)));
                responder.effort().steps
            };
            (0..9).rev().map(steps_for).sum::<u64>()
        };
        let tree = |stride: usize| {
            let pairs = (1..9).map(|child| (child * stride % 9, child / 2 * stride % 9));
            Order::closure_of(9, &Vec::from_iter(pairs))
        };
        let vehicles =
            [1, 2, 4, 5, 7, 8].map(|stride| Settings::hiding(policy, 0, 1).with(&tree(stride)));
        vehicles
            .iter()
            .map(|vehicle| vehicle.run(&model, None, ask_all).unwrap())
            .sum::<u64>()
    });
    assert_eq!(steps, [43_593, 6_766, 287_033]);
}

/// With few nodes and many outcomes, the largest need for scratch is not the one on a map.
#[test]
fn working_memory_has_not_grown() {
    let moves = (0..70).map(|state| vec![(state + 1) % 70]).collect();
    let wide = World::last_letter(
        (0..70).map(|state| state % 2).collect(),
        vec![0; 70],
        moves,
        300,
    );
    for (world, most) in [
        (World::grid(3, 3), [183, 508, 33]),
        (wide, [951, 59_815, 557]),
    ] {
        let bytes = model_bytes(&world);
        let (model, order) = (open(&bytes), Order::closure_of(world.outcome_count, &[]));
        let vehicle = Settings::hiding(Policy::Region, 0, 1).with(&order);
        let words = [
            Mediator::memory_words(&model),
            Responder::memory_words(&model, &vehicle.config()),
            solver::equilibria_words(&model),
        ];
        assert!(
            words.iter().zip(most).all(|(&words, most)| words <= most),
            "{words:?}"
        );

        // And it is enough.
        let orders = [order.clone(), order];
        assert!(matches!(
            negotiate(&model, &in_the_open(&orders), &[], false).0,
            End::Agreed(_)
        ));
        assert!(equilibria(&model, &orders).contains(&0));
    }
}
