//! A sample of each version of each stored format. These files never change: what users have stored
//! must open in every later release.

use crate::bridge::*;
use nashveil_core::responder::Policy;
use nashveil_core::{Model, Outcome, Plan, Query, Responder};
use nashveil_tests::{game::World, order::Order};

const MODEL_V1: &[u8] = include_bytes!("../../samples/grid.v1.model");
const LEDGER_V1: &[u8] = include_bytes!("../../samples/grid.v1.ledger");
const PLAN_V1: &[u8] = include_bytes!("../../samples/grid.v1.plan");

fn ranking() -> Order {
    Order::closure_of(
        9,
        &[
            (0, 1),
            (1, 8),
            (2, 8),
            (3, 2),
            (4, 3),
            (5, 8),
            (6, 5),
            (7, 6),
            (6, 7),
        ],
    )
}

fn vehicle() -> Vehicle {
    Settings {
        secrets: vec![vec![(0, 1)], vec![(3, 4), (7, 2)]],
        known: vec![(0, 8, true), (8, 4, false)],
        ..Settings::hiding(Policy::Region, 0, 1)
    }
    .with(&ranking())
}

const ASKED: [Query; 3] = [
    Query::region(Outcome(8)),
    Query::punishment(Outcome(5)),
    Query::region(Outcome(6)),
];

#[test]
fn the_same_arrays_still_give_the_model_of_version_1() {
    let model: Model = open(MODEL_V1);
    assert_eq!(
        (
            model.node_count(),
            model.component_count(),
            model.outcome_count()
        ),
        (18, 6, 9)
    );
    assert_eq!(model_bytes(&World::grid(3, 3)), MODEL_V1);
}

#[test]
fn a_ledger_of_version_1_opens_whole() {
    let model = open(MODEL_V1);
    let check = |responder: &mut Responder| {
        for query in ASKED {
            assert_eq!(
                ask(responder, query),
                truth(&World::grid(3, 3), &model, 0, &ranking(), query)
            );
        }
        assert_eq!(
            (responder.answered(), ledger_of(responder)),
            (3, LEDGER_V1.to_vec())
        );
    };
    vehicle().run(&model, Some(LEDGER_V1), check).unwrap();
}

/// A ledger knows its old dummies by their digests alone, so a preorder's digest may never change.
#[test]
fn the_first_dummies_still_have_the_digests_of_version_1() {
    let fresh = vehicle().run(&open(MODEL_V1), None, ledger_of).unwrap();
    let digests = fresh.len() - 4 * 8..fresh.len();
    assert_eq!(fresh[digests.clone()], LEDGER_V1[digests]);
}

#[test]
fn a_plan_of_version_1_opens_whole() {
    let model = open(MODEL_V1);
    let profile = profile_of(&Plan::open(&model, PLAN_V1).unwrap());
    assert_eq!(profile.path, [0, 2, 3, 9]);
    assert_eq!(
        profile.punishments,
        [[(6, 8)].into(), [(1, 7), (5, 11)].into()]
    );
}
