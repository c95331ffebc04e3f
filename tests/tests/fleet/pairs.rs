//! Two robots that are in no fleet, with everything going wrong.

use nashveil_core::vehicle::Duty;

use crate::channel::Link;
use crate::firmware::Habits;
use crate::mishaps::Mishap;
use crate::sim::{Secrecy, Setup, Sim, Tally};
use crate::{HOUR, MINUTE, SECOND};

/// Each way to keep secrets meets each other one, and each choice of mediator.
pub fn varied(seed: u64) -> Setup {
    let ways = [Secrecy::Veil, Secrecy::Offers, Secrecy::Ledger];
    let digit = |place: u64| (seed / place % 3) as usize;
    Setup {
        secrecy: [ways[digit(1)], ways[digit(3)]],
        mediates: [[true, true], [true, false], [false, true]][digit(9)],
        concedes: !seed.is_multiple_of(5),
        ..Setup::default()
    }
}

pub const WAYWARD: Habits = Habits {
    leg_ms: 0..20 * SECOND,
    hand_ms: 1..3 * SECOND,
    declines: 0.03,
    finds_blocked: 0.04,
    strays: 0.05,
    restricts: 0.2,
    names_partner: 0.3,
    ..Habits::DUTIFUL
};

const NOW_AND_THEN: [(Mishap, u64); 7] = [
    (Mishap::Reboot, 20),
    (Mishap::CutInWrite, 20),
    (Mishap::Outage, 6),
    (Mishap::Abandon, 8),
    (Mishap::LateReport, 20),
    (Mishap::Spare, 3),
    (Mishap::Death, 30),
];

/// With these, deeds and mishaps race the frames.
pub const HASTY: Habits = Habits {
    idle_ms: 0..3 * SECOND,
    leg_ms: 0..SECOND,
    hand_ms: 1..400,
    finds_blocked: 0.1,
    strays: 0.15,
    ..WAYWARD
};

pub const ALL_THE_TIME: [(Mishap, u64); 7] = [
    (Mishap::Reboot, 300),
    (Mishap::CutInWrite, 200),
    (Mishap::Outage, 6),
    (Mishap::Abandon, 80),
    (Mishap::LateReport, 100),
    (Mishap::Spare, 10),
    (Mishap::Death, 100),
];

#[test]
fn a_pair_keeps_every_promise_whatever_befalls_it() {
    let mut tally = Tally::default();
    for seed in 0..648 {
        let is_hasty = seed % 4 < 2;
        let setup = Setup {
            link: Link::bad([0.1, 0.3][seed as usize % 2]),
            habits: if is_hasty { HASTY } else { WAYWARD },
            mishaps: if is_hasty {
                &ALL_THE_TIME
            } else {
                &NOW_AND_THEN
            },
            ..varied(seed)
        };
        let mut sim = Sim::new(seed, setup);
        sim.work(40);
        sim.check_endings(0);
        tally.add(&sim.tally);
    }
    println!("{tally:#?}");
    tally.assert_reached(
        10,
        &[
            "Abandoned",
            "Blocked",
            "Custody",
            "Declined",
            "Silent",
            "Superseded",
            "blocked for the giver",
            "blocked for the taker",
            "blocked in a zone",
            "blocked on a road",
            "ended where it stood",
            "finished after resuming",
            "finished alone",
            "finished round a blocked door",
            "finished with a punishment",
            "finished with named outcomes",
            "finished with several handovers",
            "gave up on a dead partner",
            "had let go when the taker could not come",
            "late report",
            "power cut in a write",
            "spare",
        ],
    );
}

#[test]
fn a_survivor_goes_on_with_a_spare() {
    let mut tally = Tally::default();
    for seed in 0..200 {
        let mut sim = Sim::new(seed, Setup::default());
        (sim.channel.link, sim.setup.habits.names_partner) = (Link::bad(0.1), 0.5);
        sim.propose(0);
        sim.poll(0);
        let driver =
            |sim: &Sim| (0..2).find(|&it| matches!(sim.robots[it].duty(), Duty::GoTo { .. }));
        sim.run_until(MINUTE, |sim| driver(sim).is_some());
        let Some(survivor) = driver(&sim) else {
            continue;
        };
        sim.kill(1 - survivor);
        sim.switch_on(1 - survivor);
        assert!(sim.run_until(HOUR, Sim::is_idle));

        // Either of them proposes first.
        sim.propose([survivor, 2][seed as usize % 2]);
        sim.poll([survivor, 2][seed as usize % 2]);
        assert!(sim.run_until(HOUR, Sim::is_idle));
        sim.check_endings(1);
        tally.add(&sim.tally);
    }
    let ends = ["undisturbed: Finished", "undisturbed: NoEquilibrium"];
    assert_eq!(
        tally.of("job"),
        ends.iter().map(|it| tally.of(it)).sum(),
        "{tally:#?}"
    );
    tally.assert_reached(5, &["finished after resuming", "gave up on a dead partner"]);
}
