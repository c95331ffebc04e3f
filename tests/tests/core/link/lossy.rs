use nashveil_core::link::{Fault, Retries};
use nashveil_core::responder::Policy;
use nashveil_core::{Plan, Player};
use nashveil_tests::game::World;
use rand::Rng;
use rand_pcg::Pcg64;

use super::parties;
use super::radio::{End, Report, Setup, Weather, negotiate};
use crate::bridge::{self, open, profile_of};
use crate::random::{rng, sparse_world};

const RUNS: u64 = 10_000;
const RUNS_FOR_A_GAME: u64 = 25;

/// Runs each game on a perfect link, and then in each weather. Gives the runs that finished.
fn weather_test(seed: u64, weather: impl Fn(&mut Pcg64) -> Weather) -> u64 {
    let (mut finished, mut restarts, mut kinds) = (0, 0, [0; 3]);
    let mut rng = rng(seed);
    for game in 0..RUNS / RUNS_FOR_A_GAME {
        let world = match game % 100 {
            // Its regions take several frames.
            0 => sparse_world(&mut rng, 1200, 4),
            // It has no equilibrium if each player prefers the other's state.
            1..15 => World::last_letter(vec![0, 1], vec![0, 1], vec![vec![1], vec![0]], 2),
            15..55 => World::grid(2, 3),
            _ => sparse_world(&mut rng, 14, 5),
        };
        let policy = [Policy::Region, Policy::Closure, Policy::Off][game as usize % 3];
        let (bytes, vehicles) = parties(&world, game, policy);
        let model = open(&bytes);
        let mut setup = Setup {
            unsealed: rng.random_bool(0.3),
            plain: rng.random_bool(0.3),
            local: rng.random_bool(0.3).then(|| rng.random_range(0..2)),
            ..Setup::default()
        };
        let perfect = negotiate(&model, &vehicles, setup, &mut rng);
        let (kind, without_link) = match perfect.end.as_ref().unwrap() {
            End::Agreed(plan) => (
                0,
                bridge::End::Agreed(profile_of(&Plan::open(&model, plan).unwrap())),
            ),
            End::Stopped(player) => (1, bridge::End::Stopped(*player)),
            End::NoEquilibrium => (2, bridge::End::NoEquilibrium),
            End::Withheld => panic!("nobody is veiled"),
        };
        assert_eq!(
            bridge::negotiate(&model, &vehicles, &[], setup.plain).0,
            without_link
        );
        kinds[kind] += 1;
        for _ in 0..RUNS_FOR_A_GAME {
            setup.weather = weather(&mut rng);
            let report = negotiate(&model, &vehicles, setup, &mut rng);
            compare(&report, &perfect, setup);
            finished += u64::from(report.end.is_ok());
            restarts += report.restarts;
        }
    }
    println!("{finished} of {RUNS} finished, with {restarts} restarts; games by ending: {kinds:?}");
    assert!(restarts > 1000 && kinds.iter().all(|&games| games > 0));
    finished
}

pub fn compare(report: &Report, perfect: &Report, setup: Setup) {
    match &report.end {
        Ok(_) => assert_eq!(
            (&report.end, &report.ledgers),
            (&perfect.end, &perfect.ledgers)
        ),
        Err(error) => assert_eq!(error.fault, Fault::Dead, "{setup:?}"),
    }
    for player in 0..2 {
        assert!(perfect.ledgers[player].starts_with(&report.ledgers[player]));
        let told = &report.told[player];
        assert!(told.is_none() || *told == perfect.told[player]);
        if report.end.is_ok() && report.confirmed[player] {
            assert_eq!(*told, perfect.told[player]);
        }
    }
}

#[test]
fn any_weather_gives_the_perfect_result_or_a_dead_link() {
    let finished = weather_test(1, |rng| Weather {
        loss: rng.random_range(0.0..=0.5),
        repeats: rng.random_range(0.0..=0.5),
        delays: rng.random_range(0.0..=0.5),
        damage: rng.random_range(0.0..=0.5),
        restarts: rng.random_range(0.0..=0.1),
    });
    assert!(finished > RUNS / 2 && finished < RUNS);
}

#[test]
fn at_thirty_percent_loss_nearly_all_finish() {
    let finished = weather_test(2, |_| Weather {
        loss: 0.3,
        repeats: 0.1,
        delays: 0.1,
        damage: 0.05,
        restarts: 0.02,
    });
    assert!(finished * 1000 >= RUNS * 999);
}

#[test]
fn a_dead_link_takes_a_bounded_number_of_tries() {
    let (bytes, vehicles) = parties(&World::grid(2, 2), 0, Policy::Region);
    let mut setup = Setup::default();
    setup.weather.loss = 1.0;
    let report = negotiate(&open(&bytes), &vehicles, setup, &mut rng(0));
    let error = report.end.unwrap_err();
    assert_eq!((error.player, error.fault), (Player::First, Fault::Dead));
    assert_eq!(report.frames.len(), Retries::default().tries as usize);
}
