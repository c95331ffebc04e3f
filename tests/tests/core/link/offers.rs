//! Offers and named outcomes over the radio.

use super::lossy::compare;
use super::radio::{End, Report, Setup, Weather, negotiate, negotiate_about};
use crate::bridge::{self, Settings, dirty, mediate_with, model_bytes, open, player, profile_of};
use crate::job::{Job, jobs};
use crate::offers::changes;
use crate::random::rng;
use crate::veiled_plans::check_in;
use nashveil_core::{Mediator, Plan};
use nashveil_tests::{game::World, order::Order};
use proptest::prelude::*;

const ROUGH: Weather = Weather {
    loss: 0.2,
    repeats: 0.1,
    delays: 0.1,
    damage: 0.05,
    restarts: 0.05,
};

fn setups() -> impl Strategy<Value = Setup> {
    (proptest::option::of(0..2usize), any::<bool>()).prop_map(|(local, meets_local)| Setup {
        local,
        meets_local,
        unsealed: true,
        ..Setup::default()
    })
}

fn over_radio(job: &Job, setup: Setup) -> Report {
    let rng = &mut rng(job.lengths);
    job.on_mission(|model, mission| negotiate_about(model, mission, &job.vehicles(), setup, rng))
}

#[test]
fn the_link_changes_no_result_in_any_weather() {
    check_in(
        600,
        (jobs(), setups()),
        &["offers", "named", "withheld"],
        |(job, setup)| {
            let direct = job.on_mission(|model, mission| {
                let mut memory = dirty(Mediator::memory_words(mission));
                let mut mediator =
                    Mediator::new(mission, &Default::default(), &mut memory).unwrap();
                mediator.consult_first(player(setup.local.unwrap_or(0)));
                mediate_with(mediator, model, &job.vehicles(), true)
            });
            let (expected, met) = match direct.end {
                bridge::End::Agreed(_) if !job.named.is_empty() => {
                    (End::Agreed(direct.plan), "named")
                }
                bridge::End::Agreed(_) if !direct.offers.is_empty() => {
                    (End::Agreed(direct.plan), "offers")
                }
                bridge::End::Agreed(_) => (End::Agreed(direct.plan), ""),
                bridge::End::Withheld => (End::Withheld, "withheld"),
                bridge::End::NoEquilibrium => (End::NoEquilibrium, ""),
                bridge::End::Stopped(player) => (End::Stopped(player), ""),
            };
            let perfect = over_radio(job, *setup);
            assert_eq!(perfect.end, Ok(expected));
            let setup = Setup {
                weather: ROUGH,
                ..*setup
            };
            compare(&over_radio(job, setup), &perfect, setup);
            met
        },
    );
}

#[test]
fn twins_send_the_same_frames_after_any_changes_to_the_veil() {
    let wanted = ["offers", "changed", "named", "questions"];
    check_in(
        400,
        (jobs(), changes(), 0..2usize),
        &wanted,
        |&(ref job, ref changes, own)| {
            let (mut job, setup) = (
                job.clone(),
                Setup {
                    unsealed: true,
                    ..Setup::default()
                },
            );
            let twins = job.case.twins(own);
            let Some(twin) = twins
                .into_iter()
                .rev()
                .find(|it| *it != job.case.orders[own])
            else {
                return "";
            };
            job.case.settings[own].changes = changes.clone();
            let frames = over_radio(&job, setup).frames;
            job.case.orders[own] = twin;
            assert_eq!(over_radio(&job, setup).frames, frames);
            match job.case.settings[own].only_offers {
                false => "questions",
                true if changes.is_empty() => "offers",
                true if job.named.is_empty() => "changed",
                true => "named",
            }
        },
    );
}

/// Two rails of forty places. The first player's rail leads to outcome 0, and it can hand over anywhere. It would
/// rather end on the other rail, so the second must drive on from each place there to the end.
#[test]
fn a_long_offer_and_a_long_punishment_travel_in_pieces() {
    let (rail, states) = (40, 0..80);
    let moves = states.clone().map(|at| {
        [
            (at % rail < rail - 1).then_some(at + 1),
            (at < rail).then_some(at + rail),
        ]
    });
    let letter = |at: usize| [[3, 0], [2, 3]][at / rail][usize::from(at % rail == rail - 1)];
    let world = World::last_letter(
        states.clone().map(|at| at / rail).collect(),
        states.map(letter).collect(),
        moves.map(|it| it.into_iter().flatten().collect()).collect(),
        4,
    );
    let orders = [
        Order::closure_of(4, &[(2, 0), (0, 3)]),
        Order::closure_of(4, &[]),
    ];
    let settings = |player| Settings {
        player,
        veiled: true,
        only_offers: true,
        ..Settings::default()
    };
    let (bytes, vehicles) = (
        model_bytes(&world),
        [0, 1].map(|it| settings(it).with(&orders[it])),
    );
    let (model, rng) = (open(&bytes), &mut rng(1));
    let perfect = negotiate(&model, &vehicles, Setup::default(), rng);
    let Ok(End::Agreed(plan)) = &perfect.end else {
        panic!("{:?}", perfect.end)
    };
    let profile = profile_of(&Plan::open(&model, plan).unwrap());
    assert!(profile.is_equilibrium(&world.product(), &orders));
    assert_eq!(
        (profile.path.len(), profile.punishments[1].len()),
        (rail, rail - 1)
    );

    let setup = Setup {
        weather: ROUGH,
        ..Setup::default()
    };
    let reports = Vec::from_iter((0..20).map(|_| negotiate(&model, &vehicles, setup, rng)));
    reports
        .iter()
        .for_each(|report| compare(report, &perfect, setup));
    assert!(
        reports
            .iter()
            .filter(|it| it.end.is_ok() && it.restarts > 0)
            .count()
            >= 10
    );
}
