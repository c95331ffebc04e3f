//! Many robots on one channel.

use nashveil_core::vehicle::Duty;

use crate::channel::Link;
use crate::firmware::Habits;
use crate::mishaps::Mishap;
use crate::pairs::{ALL_THE_TIME, HASTY, WAYWARD, varied};
use crate::sim::{Secrecy, Setup, Sim, Tally};
use crate::{MINUTE, SECOND};

/// Robots that share a ranking must be veiled.
fn fleet(seed: u64, robots: [usize; 2]) -> Setup {
    let setup = varied(seed);
    Setup {
        robots,
        is_fleet: true,
        concedes: true,
        secrecy: setup.secrecy.map(|it| match it {
            Secrecy::Ledger => Secrecy::Offers,
            veiled => veiled,
        }),
        // The cipher would take most of the time.
        is_keyed: seed == 0,
        link: Link::bad(0.15),
        ..setup
    }
}

#[test]
fn eight_and_eight_keep_every_promise_over_ten_thousand_jobs() {
    let mut tally = Tally::default();
    for seed in 0..25 {
        let setup = Setup {
            habits: Habits {
                idle_ms: 0..4 * MINUTE,
                finds_blocked: 0.02,
                strays: 0.02,
                ..WAYWARD
            },
            mishaps: &[
                (Mishap::Reboot, 3),
                (Mishap::CutInWrite, 3),
                (Mishap::Outage, 2),
                (Mishap::Abandon, 2),
                (Mishap::LateReport, 3),
                (Mishap::Spare, 1),
                (Mishap::Death, 10),
            ],
            ..fleet(seed, [8, 8])
        };
        let mut sim = Sim::new(seed, setup);
        while sim.jobs.len() < 400 {
            sim.work(400 - sim.jobs.len());
        }
        sim.check_endings(0);
        tally.add(&sim.tally);
    }
    println!("{tally:#?}");
    assert_eq!(tally.of("job"), 10_000);
    tally.assert_reached(
        10,
        &[
            "Busy",
            "Custody",
            "Declined",
            "death",
            "finished after resuming",
            "finished round a blocked door",
            "gave up on a dead partner",
            "power cut in a write",
            "spare",
        ],
    );
}

#[test]
fn a_small_fleet_keeps_every_promise_whatever_befalls_it() {
    let mut tally = Tally::default();
    for seed in 0..108 {
        let setup = Setup {
            habits: HASTY,
            mishaps: &ALL_THE_TIME,
            ..fleet(seed, [2, 3])
        };
        let mut sim = Sim::new(seed, setup);
        sim.work(60);
        sim.check_endings(0);
        tally.add(&sim.tally);
    }
    println!("{tally:#?}");
    tally.assert_reached(10, &["Custody", "Superseded", "finished alone"]);
}

#[test]
fn a_robot_that_falls_silent_while_it_considers_is_passed_over() {
    let mut tally = Tally::default();
    for seed in 0..27 {
        let mut sim = Sim::new(seed, fleet(seed, [1, 3]));
        let asked = |sim: &Sim| (1..4).find(|&it| sim.robots[it].duty() == Duty::Consider);
        sim.propose(0);
        sim.poll(0);
        assert!(sim.run_until(MINUTE, |sim| asked(sim).is_some()));
        let own = asked(&sim).unwrap();
        sim.go_out_of_range(own, 5 * MINUTE);
        assert!(sim.run_until(10 * MINUTE, Sim::is_idle));
        sim.check_endings(0);
        tally.add(&sim.tally);
    }
    tally.assert_reached(10, &["finished with a robot passed over"]);
}

#[test]
fn nearly_all_jobs_for_any_robot_finish_if_only_frames_are_lost() {
    let mut tally = Tally::default();
    for seed in 0..5 {
        let mut setup = fleet(seed, [8, 8]);
        setup.habits.idle_ms = 0..6 * MINUTE;
        let mut sim = Sim::new(seed, setup);
        sim.work(200);
        sim.check_endings(0);
        tally.add(&sim.tally);
    }
    println!("{tally:#?}");
    assert!(tally.of("undisturbed: Finished") >= 970);
}

#[test]
fn a_result_is_kept_for_a_partner_out_of_range_until_it_is_pushed_out() {
    let mut tally = Tally::default();
    for seed in 0..6 {
        let mut setup = fleet(seed, [1, 12]);
        (setup.habits.drives_off, setup.habits.leg_ms) = (0.7, SECOND..5 * SECOND);
        let mut sim = Sim::new(seed, setup);
        sim.work(150);
        sim.check_endings(0);
        tally.add(&sim.tally);
    }
    println!("{tally:#?}");
    tally.assert_reached(5, &["Forgotten", "Finished", "outage"]);
}
