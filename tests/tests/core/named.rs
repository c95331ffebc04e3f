//! Missions that name their outcomes, against rankings that have all other outcomes at the bottom.

use crate::bridge::*;
use crate::job::{Job, jobs};
use crate::random::{self, rng};
use crate::solvers::textbook;
use crate::veiled_plans::{OUTCOMES, check_in};
use nashveil_core::mediator::Choose;
use nashveil_core::model::MissionError;
use nashveil_core::plan::PlanError;
use nashveil_core::responder::{Policy, SetupError};
use nashveil_core::*;
use nashveil_tests::equilibrium::search;
use nashveil_tests::{game::World, order::Order};
use proptest::collection::vec;
use proptest::prelude::*;

/// Between vehicles that answer questions. The tests of offers have named outcomes among their jobs.
fn named_jobs() -> impl Strategy<Value = Job> {
    (jobs(), vec(0..OUTCOMES, 1..5)).prop_map(|(job, named)| Job {
        named,
        ..job.by_questions()
    })
}

#[test]
fn a_plan_ends_in_the_first_named_outcome_that_has_one() {
    let wanted = [
        "a new equilibrium",
        "beside a ledger",
        "conceded",
        "withheld",
        "none",
    ];
    check_in(2000, named_jobs(), &wanted, |job| {
        let (talks, game, case) = (job.run(Choose::First), job.game(), &job.case);
        let is_reached = job
            .named
            .iter()
            .any(|&it| game.shortest(it, |_| true, |_, _| 1).is_some());
        match (&talks.end, job.expected()) {
            (End::Stopped(player), _) if case.keeps_a_ledger(player.index()) => "",
            (End::Withheld, None) if case.is_veiled() && is_reached => "withheld",
            (End::NoEquilibrium, None) if !case.is_veiled() || !is_reached => "none",
            (End::Agreed(profile), Some((conceded, left))) => {
                assert_eq!(
                    (talks.conceded, profile.outcome(&game)),
                    (conceded, left[0])
                );
                if conceded.contains(&true) {
                    return "conceded";
                }
                assert!(profile.is_equilibrium(&game, &job.orders()));
                match profile.is_equilibrium(&game, &case.orders) {
                    _ if (0..2).any(|player| case.keeps_a_ledger(player)) => "beside a ledger",
                    false => "a new equilibrium",
                    true => "",
                }
            }
            (end, expected) => {
                panic!("it ended in {end:?}, where the definition gives {expected:?}")
            }
        }
    });
}

#[test]
fn the_solvers_and_the_check_of_a_plan_heed_the_named_outcomes() {
    check_in(
        1000,
        (named_jobs(), any::<u64>()),
        &["searched", "flawed", "sound"],
        |(job, seed)| {
            let (game, orders) = (job.game(), job.orders());
            job.on_mission(|_, mission| {
                if game.keys.len() <= 5 {
                    let found = search(&game, &orders)
                        .into_iter()
                        .filter(|&it| job.counts(it));
                    assert_eq!(equilibria(mission, &job.case.orders), Vec::from_iter(found));
                    return "searched";
                }
                let profile = random::profile(&mut rng(*seed), &game);
                let (end, mut buffer) = (
                    profile.outcome(&game),
                    vec![0; 2 * Plan::max_bytes(mission)],
                );
                let node = |index: &usize| Node(*index as u32);
                let path = Vec::from_iter(profile.path.iter().map(node));
                let moves = profile
                    .punishments
                    .each_ref()
                    .map(|it| Vec::from_iter(it.iter().map(|(at, to)| (node(at), node(to)))));
                let plan = Plan::write(mission, &path, [&moves[0], &moves[1]], &mut buffer);
                if !job.counts(end) {
                    assert_eq!(plan.err(), Some(PlanError::Unnamed));
                    return "";
                }
                let (better, mut scratch) = (
                    words_of(&job.case.orders[0].good(end)),
                    dirty(Plan::check_words(mission)),
                );
                let better = OutcomeSet::from_words(&better);
                let region =
                    solver::losing_region(mission, Player::First, better, &mut scratch).unwrap();
                assert_eq!(
                    nodes_in(mission, region),
                    game.losing(0, &orders[0].good(end))
                );
                assert_eq!(
                    textbook(mission, 0, &job.case.orders[0].good(end)),
                    game.losing(0, &orders[0].good(end))
                );
                let is_sound = plan
                    .unwrap()
                    .flaw(Player::First, better, &mut scratch)
                    .unwrap()
                    .is_none();
                assert_eq!(is_sound, profile.holds_for(&game, 0, &orders[0].good(end)));
                if is_sound { "sound" } else { "flawed" }
            })
        },
    );
}

/// So the ledger's guarantee holds: each witness would have taken part in the very same negotiation.
#[test]
fn a_ledgers_witnesses_say_the_same_in_a_mission_that_names_outcomes() {
    check_in(1000, named_jobs(), &["agreed", "stopped"], |job| {
        let Some(keeper) = (0..2).find(|&it| job.case.keeps_a_ledger(it)) else {
            return "";
        };
        let (talks, secrets) = (job.run(Choose::Best), &job.case.settings[keeper].secrets);
        let witnesses = |responder: &mut Responder| {
            for (.., query, _) in talks.exchanges.iter().filter(|it| it.0.index() == keeper) {
                ask(responder, *query);
            }
            [false, true].map(|value| order_of(responder.witness(0, value).unwrap()))
        };
        let witnesses =
            job.on_mission(|model, _| job.vehicles()[keeper].run(model, None, witnesses).unwrap());
        assert_eq!(
            witnesses.each_ref().map(|it| it.satisfies(&secrets[0])),
            [false, true]
        );
        for witness in witnesses {
            let mut other = job.clone();
            other.case.orders[keeper] = witness;
            assert_eq!(other.run(Choose::Best), talks);
        }
        match talks.end {
            End::Agreed(_) => "agreed",
            End::Stopped(_) => "stopped",
            _ => "",
        }
    });
}

/// Three places in a row, with outcomes that lie in two words of a set.
fn wide() -> Vec<u8> {
    model_bytes(&World::last_letter(
        vec![0; 3],
        vec![0, 1, 39],
        vec![vec![1], vec![2], vec![]],
        40,
    ))
}

#[test]
fn a_plan_opens_only_for_the_outcomes_that_it_was_made_for() {
    let bytes = wide();
    let (model, [mut a, mut b]) = (open(&bytes), [dirty(2), dirty(2)]);
    let [near, far] = [Outcome(1), Outcome(39)];
    let mission = model
        .mission_to(Node(0), &[], &[far, near, far], &mut a)
        .unwrap();
    let other = model.mission_to(Node(0), &[], &[far], &mut b).unwrap();
    let (path, [mut a, mut b]) = ([0, 1, 2].map(Node), [[0; 128]; 2]);
    let named = Plan::write(&mission, &path, [&[], &[]], &mut a)
        .unwrap()
        .bytes();
    let plain = Plan::write(&model, &path, [&[], &[]], &mut b)
        .unwrap()
        .bytes();
    assert!(
        Plan::named_in(named).unwrap().eq([near, far])
            && Plan::named_in(plain).unwrap().count() == 0
    );
    for (mission, bytes) in [(&other, named), (&model, named), (&mission, plain)] {
        assert_eq!(Plan::open(mission, bytes).err(), Some(PlanError::Named));
    }
    assert_eq!(
        Offer::new(&other, &[0, 1], false, false).err(),
        Some(PlanError::Unnamed)
    );
}

#[test]
fn naming_takes_a_bit_for_each_outcome_and_lasts_through_closing() {
    let bytes = wide();
    let (model, mut memory) = (open(&bytes), dirty(2));
    let error = model
        .mission_to(Node(0), &[], &[Outcome(1), Outcome(40)], &mut memory)
        .err();
    assert_eq!(error, Some(MissionError::Outcome(1)));
    let error = model
        .mission_to(Node(0), &[], &[Outcome(1)], &mut memory[..1])
        .err();
    assert!(matches!(error, Some(MissionError::Memory(_))));

    let mission = model
        .mission_to(Node(0), &[], &[Outcome(39)], &mut memory)
        .unwrap();
    let mut room = dirty(mission.mission_words(1));
    let blocked = mission.mission(Node(1), &[State(2)], &mut room).unwrap();
    assert!(!mission.is_default_mission() && blocked.named().unwrap().iter().eq([Outcome(39)]));

    let keeper = Settings::hiding(Policy::Region, 1, 0).with(&Order::closure_of(40, &[]));
    assert_eq!(
        keeper.run(&mission, None, |_| ()),
        Err(SetupError::NamedOutcomes)
    );
}
