//! Sets whose last member falls just before, on and just after the end of a word.

use crate::bridge::*;
use crate::random::{self, seeded};
use crate::solvers::{by_regions, one_pass, textbook};
use nashveil_core::mediator::{self, ReplyError};
use nashveil_core::responder::Policy;
use nashveil_core::solver::{self, buchi};
use nashveil_core::*;
use nashveil_tests::{equilibrium::Profile, game::World, order::Order};
use proptest::prelude::*;
use rand::Rng;
use rand_pcg::Pcg64;

pub const SIZES: [usize; 8] = [31, 32, 33, 63, 64, 65, 97, 129];

/// A world with so many outcomes and components, and a generator for whatever else a test needs.
pub fn wide_worlds() -> impl Strategy<Value = (World, Pcg64)> {
    let size = || proptest::sample::select(&SIZES[..]);
    (size(), size(), any::<u64>()).prop_map(|(components, outcomes, seed)| {
        let mut rng = random::rng(seed);
        let world = random::world_of_components(&mut rng, components, outcomes);
        (world, rng)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn regions_are_those_of_the_definition((world, mut rng) in wide_worlds(), asked in 0..2usize, share in 0.0..1.0) {
        let good: Vec<bool> = (0..world.outcome_count).map(|_| rng.random_bool(share)).collect();
        let (expected, bytes) = (world.product().losing(asked, &good), model_bytes(&world));
        let model = open(&bytes);
        prop_assert!(SIZES.contains(&model.component_count()));
        prop_assert_eq!(&one_pass(&model, asked, &good), &expected);
        prop_assert_eq!(&textbook(&model, asked, &good), &expected);
    }

    #[test]
    fn a_preorder_is_the_closure_of_its_statements(size in proptest::sample::select(&SIZES[..]), seed in any::<u64>()) {
        let mut rng = random::rng(seed);
        let pairs: Vec<(usize, usize)> = (0..size + size / 4).map(|_| (rng.random_range(0..size), rng.random_range(0..size))).collect();
        let listed: Vec<Statement> = pairs.iter().map(|&(a, b)| Statement::at_least(outcome(a), outcome(b))).collect();
        let (expected, mut memory) = (Order::closure_of(size, &pairs), dirty(Preorder::memory_words(size)));
        let preorder = Preorder::new(size, &listed, &mut memory).unwrap();
        prop_assert_eq!(&order_of(preorder), &expected);
        for worse in 0..size {
            let mut memory = dirty(size.div_ceil(32));
            let better = preorder.better_than(outcome(worse), &mut memory).unwrap();
            prop_assert_eq!(better.words(), words_of(&expected.good(worse)));
            prop_assert!(better.bits().iter_ones().eq(better.iter().map(Outcome::index)));
        }
    }

    #[test]
    fn a_flaw_is_found_just_when_there_is_one((world, mut rng) in wide_worlds(), deviator in 0..2usize) {
        let (game, bytes) = (world.product(), model_bytes(&world));
        let model = open(&bytes);
        for _ in 0..5 {
            let profile = random::profile(&mut rng, &game);
            let good: Vec<bool> = (0..world.outcome_count).map(|other| other != profile.outcome(&game) && rng.random_bool(0.1)).collect();
            let (plan, mut scratch) = (plan_bytes(&model, &profile).unwrap(), dirty(Plan::check_words(&model)));
            let flaw = Plan::open(&model, &plan).unwrap().flaw(player(deviator), OutcomeSet::from_words(&words_of(&good)), &mut scratch).unwrap();
            prop_assert_eq!(flaw.is_none(), profile.holds_for(&game, deviator, &good));
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The last outcome is tried first, so that most plans end past the first word.
    #[test]
    fn negotiations_end_in_the_first_equilibrium((world, mut rng) in wide_worlds(), plain in any::<bool>()) {
        let orders = [(); 2].map(|()| random::tree(&mut rng, world.outcome_count));
        let (game, bytes) = (world.product(), model_bytes(&world));
        let model = open(&bytes);
        let expected = by_regions(&world, &orders, |asked, good| game.losing(asked, good));
        prop_assert_eq!(&equilibria(&model, &orders), &expected);
        let order: Vec<Outcome> = (0..world.outcome_count).rev().map(outcome).collect();
        match negotiate(&model, &in_the_open(&orders), &order, plain).0 {
            End::Agreed(profile) => {
                prop_assert!(profile.is_equilibrium(&game, &orders));
                prop_assert_eq!(Some(&profile.outcome(&game)), expected.last());
            }
            other => prop_assert_eq!((other, expected.len()), (End::NoEquilibrium, 0)),
        }
    }
}

/// The secret compares the first outcome with the last, and the responder restarts before each query.
#[test]
fn a_guarded_responder_is_truthful_and_its_witnesses_reply_alike() {
    let (mut rng, mut answers) = (random::rng(11), 0);
    for (&outcomes, &components) in SIZES[..6].iter().zip(SIZES[..6].iter().rev()) {
        let world = random::world_of_components(&mut rng, components, outcomes);
        let (order, bytes) = (random::tree(&mut rng, outcomes), model_bytes(&world));
        let model = open(&bytes);
        let queries = [
            Query::region(outcome(outcomes - 2)),
            Query::punishment(outcome(1)),
            Query::region(outcome(outcomes - 1)),
        ];
        for policy in [Policy::Region, Policy::Closure] {
            let settings = Settings::hiding(policy, outcomes - 1, 0);
            let vehicle = settings.with(&order);
            let mut ledger = vehicle.run(&model, None, ledger_of).unwrap();
            let replies = queries.map(|query| {
                let put = |responder: &mut Responder| (ask(responder, query), ledger_of(responder));
                let said;
                (said, ledger) = vehicle.run(&model, Some(&ledger), put).unwrap();
                if said != Said::Stop {
                    assert_eq!(said, truth(&world, &model, 0, &order, query));
                    answers += 1;
                }
                said
            });
            for value in [true, false] {
                let draw =
                    |responder: &mut Responder| order_of(responder.witness(0, value).unwrap());
                let witness = vehicle.run(&model, Some(&ledger), draw).unwrap();
                assert_eq!(witness.better(outcomes - 1, 0), value);
                assert_eq!(settings.with(&witness).replies(&model, &queries), replies);
            }
        }
    }
    assert!(answers >= 24, "only {answers} of 36 queries were answered");
}

/// The first player holds outcome 0, and could move on to `tempting`. The plan is to stay.
pub fn temptation(outcomes: usize, tempting: usize) -> (Vec<u8>, Profile) {
    let world = World::last_letter(
        vec![0, 0],
        vec![0, tempting],
        vec![vec![1], vec![]],
        outcomes,
    );
    let stay = Profile {
        path: vec![0],
        punishments: Default::default(),
    };
    (model_bytes(&world), stay)
}

#[test]
fn a_deviation_to_any_outcome_in_any_word_decides_the_verdict() {
    for outcomes in SIZES.into_iter().chain([40]) {
        for tempting in 1..outcomes {
            let (bytes, stay) = temptation(outcomes, tempting);
            let model = open(&bytes);
            let plan = plan_bytes(&model, &stay).unwrap();
            let plan = Plan::open(&model, &plan).unwrap();
            for pays in [true, false] {
                let pair = if pays { (tempting, 0) } else { (0, tempting) };
                let vehicle = Settings::default().with(&Order::closure_of(outcomes, &[pair]));
                let verdicts = vehicle.run(&model, None, |responder| {
                    let unasked = accepts(responder, &plan);
                    let asked = [Query::region, Query::punishment].map(|query| {
                        ask(responder, query(Outcome(0)));
                        accepts(responder, &plan)
                    });
                    (unasked, asked)
                });
                assert_eq!(
                    verdicts,
                    Ok((false, [!pays; 2])),
                    "{tempting} of {outcomes}"
                );
            }
        }
    }
}

#[test]
fn a_set_with_too_few_or_too_many_words_is_refused() {
    for outcomes in SIZES {
        let (bytes, stay) = temptation(outcomes, outcomes - 1);
        let model = open(&bytes);
        let plan = plan_bytes(&model, &stay).unwrap();
        let plan = Plan::open(&model, &plan).unwrap();
        let mut memory = dirty(Preorder::memory_words(outcomes));
        let preorder = Preorder::new(outcomes, &[], &mut memory).unwrap();
        let (needed, scratch) = (outcomes.div_ceil(32), &mut dirty(99));
        for given in [0, needed - 1, needed, needed + 1] {
            let mut words = vec![0; given];
            words.iter_mut().skip(needed).for_each(|word| *word = 1);
            let good = OutcomeSet::from_words(&words);
            for error in [
                plan.flaw(Player::First, good, scratch).err(),
                solver::losing_region(&model, Player::First, good, scratch).err(),
                buchi::Game::for_query(&model, Player::First, good, scratch).err(),
            ] {
                let sizes = error.map(|error| (error.needed, error.given));
                assert_eq!(sizes, (given != needed).then_some((needed, given)));
                let word = if given < needed {
                    "too short"
                } else {
                    "too long"
                };
                assert!(error.is_none_or(|error| error.to_string().contains(word)));
            }
            assert_eq!(
                solver::is_pareto(Outcome(0), good, [&preorder; 2]),
                given == needed
            );
        }

        // Spare words of zeros change nothing, as in a buffer that is sized for any model.
        let mut roomy = vec![0; needed + 2];
        for pays in [false, true] {
            roomy[(outcomes - 1) / 32] = u32::from(pays) << ((outcomes - 1) % 32);
            let flaw = plan.flaw(Player::First, OutcomeSet::from_words(&roomy), scratch);
            assert_eq!(flaw.map(|flaw| flaw.is_some()), Ok(pays));
        }

        // All ones stand for all outcomes, padding or not.
        let all = vec![u32::MAX; needed];
        assert!(
            plan.flaw(Player::First, OutcomeSet::from_words(&all), scratch)
                .unwrap()
                .is_some()
        );

        // An outcome past the last has no closure, which would otherwise read as "nothing is better".
        assert!(preorder.better_than(outcome(outcomes), scratch).is_err());
        assert!(!preorder.is_at_least(outcome(outcomes), outcome(outcomes)));
        let (none, other) = (vec![0; needed], Preorder::new(1, &[], scratch).unwrap());
        let none = OutcomeSet::from_words(&none);
        assert!(!solver::is_pareto(outcome(outcomes), none, [&preorder; 2]));
        assert!(!solver::is_pareto(Outcome(0), none, [&preorder, &other]));
    }
}

#[test]
fn a_reply_with_a_member_past_the_last_is_malformed() {
    let mut rng = random::rng(12);
    for components in SIZES {
        let bytes = model_bytes(&random::world_of_components(&mut rng, components, 3));
        let model = open(&bytes);
        let mut memory = dirty(Mediator::memory_words(&model));
        let mut mediator =
            Mediator::new(&model, &mediator::Config::default(), &mut memory).unwrap();
        let mut receive = |members: usize| {
            let words = words_of(&vec![true; members]);
            mediator.receive(Player::First, Reply::Losing(Region::from_words(&words)))
        };
        assert_eq!(
            receive(components + 1),
            Err(ReplyError::Malformed(Player::First))
        );
        assert_eq!(receive(components), Ok(()));
    }
}
