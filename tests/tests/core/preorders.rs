//! Preorders and Algorithm 3, against enumeration.

use crate::bridge::*;
use crate::random::seeded;
use nashveil_core::preference::{Generator, PreferenceError};
use nashveil_core::{Outcome, Preorder, Relation, Statement};
use nashveil_tests::order::Order;
use proptest::{collection::vec, prelude::*};
use std::sync::LazyLock;

fn generate(size: usize, constraints: &[Statement], limit: usize) -> Vec<Order> {
    let mut memory = dirty(Generator::memory_words(size, limit));
    let mut generator = Generator::new(size, constraints, limit, &mut memory).unwrap();
    let found: Vec<Order> =
        std::iter::from_fn(|| generator.next_preorder().map(order_of)).collect();
    assert!(generator.next_preorder().is_none());
    found
}

fn sorted(mut orders: Vec<Order>) -> Vec<Order> {
    orders.sort();
    orders
}

#[test]
fn with_no_constraints_every_preorder_is_generated() {
    for (size, count) in [(1, 1), (2, 4), (3, 29), (4, 355), (5, 6942)] {
        let found = generate(size, &[], 10_000);
        assert_eq!(found.len(), count);
        assert_eq!(sorted(found), sorted(Order::all(size)));
    }
}

static ON_FOUR: LazyLock<Vec<Order>> = LazyLock::new(|| Order::all(4));

proptest! {
    #![proptest_config(seeded(600))]

    /// The paper's Lemmas 2 and 3: the smallest comes first, and then as many as there are.
    #[test]
    fn constraints_give_just_the_preorders_that_meet_them(known in vec((0..4usize, 0..4usize, prop::bool::weighted(0.3)), 0..9), limit in 0..12usize) {
        let settings = Settings { known, ..Settings::default() };
        let vehicle = settings.with(&ON_FOUR[0]);
        let expected: Vec<Order> = ON_FOUR.iter().filter(|order| settings.allows(order)).cloned().collect();
        let found = generate(4, vehicle.config().known, 400);
        prop_assert_eq!(&generate(4, vehicle.config().known, limit), &found[..limit.min(found.len())]);
        for order in &found {
            prop_assert!((0..16).all(|pair| order.at_least[pair / 4][pair % 4] >= found[0].at_least[pair / 4][pair % 4]));
        }
        prop_assert_eq!(sorted(found), sorted(expected));
    }

    #[test]
    fn statements_give_their_transitive_closure(pairs in vec((0..40usize, 0..40usize), 0..60), asked in 0..40usize) {
        let listed: Vec<_> = pairs.iter().map(|&(a, b)| Statement::at_least(outcome(a), outcome(b))).collect();
        let mut memory = dirty(Preorder::memory_words(40));
        let preorder = Preorder::new(40, &listed, &mut memory).unwrap();
        let expected = Order::closure_of(40, &pairs);
        prop_assert_eq!(&order_of(preorder), &expected);
        let mut set = dirty(2);
        let better = preorder.better_than(outcome(asked), &mut set).unwrap();
        prop_assert_eq!(better.bits().iter().by_vals().take(40).collect::<Vec<_>>(), expected.good(asked));
    }
}

#[test]
fn statements_that_are_no_preference_are_named() {
    let [a, b, c] = [0, 1, 2].map(Outcome);
    let error = |statements: &[Statement]| Preorder::new(3, statements, &mut [0; 3]).unwrap_err();
    assert_eq!(
        error(&[
            Statement::same(b, c),
            Statement::better(a, b),
            Statement::at_least(c, a)
        ]),
        PreferenceError::Undone(1)
    );
    assert_eq!(
        error(&[Statement::better(a, a)]),
        PreferenceError::Undone(0)
    );
    assert_eq!(
        error(&[Statement::better(a, b), Statement::better(a, Outcome(3))]),
        PreferenceError::Invalid(1)
    );
    assert_eq!(
        error(&[Statement::not_better(a, b)]),
        PreferenceError::Invalid(0)
    );
    assert_eq!(
        error(&[Statement {
            left: a,
            relation: Relation(9),
            right: b
        }]),
        PreferenceError::Invalid(0)
    );
}
