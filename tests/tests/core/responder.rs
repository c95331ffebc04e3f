//! The responder's rules, case by case.

use crate::bridge::*;
use crate::random::{self, orders, queries, seeded, worlds};
use nashveil_core::responder::{AskError, Policy, SetupError, StopReason};
use nashveil_core::store::Forgetful;
use nashveil_core::{Outcome, Plan, Query, Responder, SecretTerm};
use nashveil_tests::{equilibrium::Profile, game::World, order::Order};
use proptest::prelude::*;

/// The paper's drone, on a, b, c, d and elsewhere.
fn drone() -> Order {
    Order::closure_of(5, &[(0, 3), (3, 1), (3, 2), (1, 4), (2, 4)])
}

fn line(outcomes: usize) -> Vec<u8> {
    model_bytes(&World::grid(1, outcomes))
}

fn regions<const N: usize>(outcomes: [u16; N]) -> [Query; N] {
    outcomes.map(Outcome).map(Query::region)
}

#[test]
fn the_first_dummies_are_the_papers_and_they_stop() {
    let (bytes, settings) = (line(5), Settings::hiding(Policy::Closure, 0, 2));
    let dummies = settings
        .with(&drone())
        .run(&open(&bytes), None, |responder| {
            [true, false].map(|value| order_of(responder.witness(0, value).unwrap()))
        });
    let expected = [Order::closure_of(5, &[(0, 2)]), Order::closure_of(5, &[])];
    assert_eq!(dummies.unwrap(), expected);
    for dummy in expected {
        assert_eq!(
            settings.with(&dummy).replies(&open(&bytes), &regions([4])),
            [Said::Stop]
        );
    }
}

#[test]
fn a_pinned_outcome_is_answered_for_free_also_after_a_stop() {
    let bytes = line(5);
    let run = |responder: &mut Responder| {
        let answers = regions([4, 1, 3]).map(|query| ask(responder, query));
        assert!(!answers.contains(&Said::Stop));
        let before = ledger_of(responder);
        assert_eq!(
            ask(responder, Query::punishment(Outcome(3))),
            Said::Better(vec![0b1])
        );
        assert_eq!((ledger_of(responder), responder.answered()), (before, 3));

        assert_eq!(
            regions([2, 0]).map(|query| ask(responder, query)),
            [Said::Stop, Said::Stop]
        );
        assert_eq!(
            responder.stop_reason(),
            Some(StopReason::NoWitness {
                secret: 0,
                value: false
            })
        );
        assert_eq!(
            regions([4, 1, 3]).map(|query| ask(responder, query)),
            answers
        );
    };
    Settings::hiding(Policy::Closure, 0, 2)
        .with(&drone())
        .run(&open(&bytes), None, run)
        .unwrap();
}

#[test]
fn without_a_guarded_secret_everything_is_answered() {
    let bytes = line(5);
    let queries: Vec<Query> = (0..5)
        .flat_map(|index| {
            [
                Query::region(Outcome(index)),
                Query::punishment(Outcome(index)),
            ]
        })
        .collect();
    for settings in [Settings::hiding(Policy::Off, 0, 2), Settings::default()] {
        let settings = Settings {
            cover: u32::MAX,
            capacity: 1,
            ..settings
        };
        assert!(
            !settings
                .with(&drone())
                .replies(&open(&bytes), &queries)
                .contains(&Said::Stop)
        );
        assert!(
            settings
                .with(&drone())
                .run(&open(&bytes), None, |responder| responder
                    .witness(0, true)
                    .is_none())
                .unwrap()
        );
    }
}

#[test]
fn a_cover_stop_falls_on_new_queries_only_and_is_final() {
    let bytes = line(5);
    let run = |responder: &mut Responder| {
        let mut stops = |index: u16, random: u32| {
            Said::from(
                responder
                    .ask(Query::region(Outcome(index)), random, &mut Forgetful)
                    .unwrap(),
            ) == Said::Stop
        };
        assert_eq!(
            [
                stops(4, 1000),
                stops(4, 0),
                stops(1, 999),
                stops(1, 1000),
                stops(4, 0)
            ],
            [false, false, true, true, false]
        );
        assert_eq!(responder.stop_reason(), Some(StopReason::Cover));
    };
    Settings {
        cover: 1000,
        ..Settings::hiding(Policy::Region, 0, 2)
    }
    .with(&drone())
    .run(&open(&bytes), None, run)
    .unwrap();
    assert_eq!(
        Settings {
            cover: u32::MAX,
            ..Settings::hiding(Policy::Region, 0, 2)
        }
        .with(&drone())
        .replies(&open(&bytes), &regions([4])),
        [Said::Stop]
    );
}

#[test]
fn settings_that_cannot_work_are_errors_at_set_up() {
    let bytes = line(5);
    let model = open(&bytes);
    let error = |secrets: &[&[(usize, usize)]], known: &[(usize, usize, bool)]| {
        let settings = Settings {
            secrets: secrets.iter().map(|terms| terms.to_vec()).collect(),
            known: known.to_vec(),
            ..Settings::default()
        };
        settings
            .with(&drone())
            .run(&model, None, |_| ())
            .unwrap_err()
    };
    assert_eq!(
        error(&[], &[(0, 4, true), (1, 0, true)]),
        SetupError::ContradictsKnown(1)
    );
    assert_eq!(
        error(&[], &[(0, 1, false)]),
        SetupError::ContradictsKnown(0)
    );
    assert_eq!(error(&[], &[(0, 5, false)]), SetupError::InvalidKnown(0));
    assert_eq!(
        error(&[&[(1, 2)], &[(0, 2)]], &[(0, 3, true), (3, 2, true)]),
        SetupError::SettledSecret {
            secret: 1,
            value: true
        }
    );
    assert_eq!(
        error(&[&[(4, 0)]], &[(0, 4, true)]),
        SetupError::SettledSecret {
            secret: 0,
            value: false
        }
    );
    assert_eq!(
        error(&[&[(0, 1), (1, 0)]], &[]),
        SetupError::SettledSecret {
            secret: 0,
            value: false
        }
    );
    assert_eq!(
        error(&[&[(0, 1), (1, 5)]], &[]),
        SetupError::InvalidSecret(1)
    );

    let vehicle = Settings::default().with(&drone());
    let mut config = vehicle.config();
    let gap = [0, 2].map(|secret| SecretTerm {
        secret,
        better: Outcome(0),
        worse: Outcome(1),
    });
    config.secrets = &gap;
    let mut memory = dirty(Responder::memory_words(&model, &config));
    assert!(matches!(
        Responder::new(&model, &config, &mut memory[1..]),
        Err(SetupError::Memory(_))
    ));
    assert_eq!(
        Responder::new(&model, &config, &mut memory).err(),
        Some(SetupError::InvalidSecret(1))
    );
    assert!(
        memory.iter().all(|&word| word == 0),
        "the preference was left behind"
    );
}

#[test]
fn bad_calls_change_nothing_and_a_wipe_leaves_nothing() {
    let (bytes, other) = (line(5), model_bytes(&World::grid(5, 1)));
    let (model, other) = (open(&bytes), open(&other));
    let vehicle = Settings::hiding(Policy::Region, 0, 2).with(&drone());
    let mut memory = dirty(Responder::memory_words(&model, &vehicle.config()));
    let mut responder = Responder::new(&model, &vehicle.config(), &mut memory).unwrap();
    let before = ledger_of(&mut responder);
    assert_eq!(
        responder.ask(Query::region(Outcome(5)), 0, &mut Forgetful),
        Err(AskError::NoSuchOutcome)
    );
    let stay = Profile {
        path: vec![0],
        punishments: Default::default(),
    };
    let (own, foreign) = (
        plan_bytes(&model, &stay).unwrap(),
        plan_bytes(&other, &stay).unwrap(),
    );
    assert_eq!(
        responder.accepts(
            &Plan::open(&other, &foreign).unwrap(),
            &mut dirty(99),
            &mut Forgetful
        ),
        Err(AskError::OtherModel)
    );
    assert!(matches!(
        responder.accepts(&Plan::open(&model, &own).unwrap(), &mut [], &mut Forgetful),
        Err(AskError::Scratch(_))
    ));
    assert_eq!(ledger_of(&mut responder), before);
    responder.wipe();
    assert!(memory.iter().all(|&word| word == 0));
}

#[test]
fn a_true_equilibrium_is_refused_until_the_facts_prove_it() {
    let bytes = line(5);
    let model = open(&bytes);
    let plan = plan_bytes(
        &model,
        &Profile {
            path: vec![0],
            punishments: Default::default(),
        },
    )
    .unwrap();
    let run = |responder: &mut Responder| {
        let verdict = |responder: &mut Responder| {
            responder
                .accepts(
                    &Plan::open(&model, &plan).unwrap(),
                    &mut dirty(99),
                    &mut Forgetful,
                )
                .unwrap()
        };
        assert!(!verdict(responder));
        assert_ne!(ask(responder, Query::region(Outcome(0))), Said::Stop);
        assert!(verdict(responder));
    };
    Settings::hiding(Policy::Region, 0, 2)
        .with(&drone())
        .run(&model, None, run)
        .unwrap();
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn an_accepted_plan_leaves_no_deviation_that_pays(world in worlds(9, 4), order in orders(4), queries in queries(4, 5), seed in any::<u64>(), player in 0..2usize) {
        let (game, bytes, mut rng) = (world.product(), model_bytes(&world), random::rng(seed));
        let model = open(&bytes);
        let run = |responder: &mut Responder| {
            queries.iter().for_each(|&query| drop(ask(responder, query)));
            for profile in (0..20).map(|_| random::profile(&mut rng, &game)) {
                let plan = plan_bytes(&model, &profile).unwrap();
                let accepted = responder.accepts(&Plan::open(&model, &plan).unwrap(), &mut dirty(Plan::check_words(&model)), &mut Forgetful).unwrap();
                assert!(!accepted || profile.holds_for(&game, player, &order.good(profile.outcome(&game))));
            }
        };
        Settings { player, known: vec![(3, 2, order.better(3, 2))], ..Settings::hiding(Policy::Region, 0, 1) }.with(&order).run(&model, None, run).unwrap();
    }
}
