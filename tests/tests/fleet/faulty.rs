//! A partner that says anything at all, at any moment of a job, and is then mended.

use nashveil_core::vehicle::{Duty, Failure, Poll, Report};
use rand::Rng;

use crate::forger::{Forger, is_status, message_of};
use crate::pairs::WAYWARD;
use crate::sim::{Setup, Sim, Tally};
use crate::{MINUTE, SECOND};

const LIES: usize = 300;
const MOST_SAVES: usize = 20;

/// What one lie may not change.
fn check_lie(before: &Poll, after: &Poll, side: usize) {
    if matches!(before.task, Duty::GoTo { .. } | Duty::End) {
        let leg = |it: &Poll| (it.task, it.ticket, it.node, it.deviator);
        assert_eq!(leg(before), leg(after), "a faulty partner stops the holder");
    }
    let is_same_job = before.job == after.job && ![before.task, after.task].contains(&Duty::Idle);
    assert!(
        !is_same_job || before.deviator.is_none() || before.deviator == after.deviator,
        "a faulty partner calls off a punishment: {before:?} {after:?}"
    );
    let may_have_it = before.holder.index() == side || before.taking_over;
    let needs_it = matches!(
        after.task,
        Duty::GoTo { .. } | Duty::HandOver { .. } | Duty::End
    );
    assert!(may_have_it || !needs_it, "custody: {before:?} {after:?}");
}

/// The victim's firmware reads results and declines missions, and is otherwise busy. Gives the numbers of the
/// jobs that it has shown.
fn tell_lies(sim: &mut Sim, victim: usize, is_released: bool) -> Vec<u32> {
    let address = sim.robots[1 - victim].address;
    let mut forger = Forger::posing_as(1 - victim, address, &mut sim.rng);
    let messages = sim
        .channel
        .recording
        .iter()
        .map(|it| (it.bytes[0], message_of(&it.bytes)));
    forger.samples = (messages
        .filter(|it| it.0 & 6 == 6 && is_status(&it.1))
        .map(|it| it.1))
    .collect();

    let saves = sim.robots[victim].flash.borrow().saves;
    let received = sim.robots[victim].vehicle.traffic().received;
    let mut before = sim.poll_unchecked(victim);
    let mut numbers = vec![before.job];
    for _ in 0..LIES {
        let heard = sim.channel.recording.iter().rfind(|it| it.from == victim);
        let message = forger.invent(before.job, is_released, &mut sim.rng);
        let frame = forger.seal(&heard.unwrap().bytes, &message);
        sim.robots[victim].vehicle.receive(&frame).unwrap();
        sim.now += sim.rng.random_range(0..500);
        let after = sim.poll_unchecked(victim);
        check_lie(&before, &after, victim);
        numbers.push(after.job);
        let report = match after.task {
            Duty::Finished(_) | Duty::Failed(_) => Some(Report::Done(after.ticket)),
            Duty::Consider => Some(Report::Declined(after.ticket)),
            _ => None,
        };
        if let Some(report) = report.filter(|_| sim.rng.random_bool(0.3)) {
            sim.robots[victim].vehicle.report(report).unwrap();
        }
        before = sim.poll_unchecked(victim);
    }
    let saves = sim.robots[victim].flash.borrow().saves - saves;
    assert!(saves <= MOST_SAVES, "a faulty partner causes {saves} saves");
    if sim.robots[victim].vehicle.traffic().received - received > LIES as u32 / 2 {
        let form = ["present", "released"][usize::from(is_released)];
        sim.tally
            .count(&format!("most lies in the {form} form were heard"));
    }
    numbers
}

/// Both operators abandon what is left, with the radios off.
fn clear_up(sim: &mut Sim) {
    for own in 0..2 {
        sim.robots[own].out_of_range_until = sim.now + SECOND;
        for _ in 0..2 {
            let ticket = sim.poll_unchecked(own).ticket;
            sim.robots[own]
                .vehicle
                .report(Report::Abandon(ticket))
                .unwrap();
        }
        let poll = sim.poll_unchecked(own);
        assert_eq!(poll.task, Duty::Idle, "exit: it does not become idle");
        let robot = &mut sim.robots[own];
        (robot.job, robot.stranded, robot.view) = (None, None, Some(poll));
        robot.proposed.clear();
    }
    sim.channel.clear();
}

#[test]
fn a_faulty_partner_can_only_fail_the_job_in_hand() {
    let mut tally = Tally::default();
    for seed in 0..600 {
        let (victim, is_released) = (seed as usize % 2, seed % 3 == 0);
        let setup = Setup {
            is_fleet: seed % 3 == 1,
            habits: WAYWARD,
            ..Setup::default()
        };
        let mut sim = Sim::new(seed, setup);
        sim.setup.habits.strays = 0.3;
        sim.work(1);
        sim.run_for(MINUTE);
        let proposer = sim.rng.random_range(0..2);
        sim.propose(proposer);
        sim.poll(proposer);
        let moment = sim.rng.random_range(0..200_u64).pow(2);
        sim.run_for(moment);
        let duty = format!("{:?}", sim.robots[victim].duty());
        sim.tally.count(&format!(
            "lied to at {}",
            duty.split([' ', '(']).next().unwrap()
        ));

        let numbers = tell_lies(&mut sim, victim, is_released);
        clear_up(&mut sim);
        if sim.rng.random() {
            sim.reboot(1 - victim);
        }
        tally.add(&sim.tally);

        sim.setup.habits = Setup::default().habits;
        for own in [proposer, 1 - proposer, proposer] {
            sim.run_for(MINUTE);
            sim.propose(own);
            sim.poll(own);
            assert!(
                sim.run_until(10 * MINUTE, Sim::is_idle),
                "a later job is wedged"
            );
            sim.check_endings(sim.jobs.len() - 1);
            let seat = sim.jobs.last_mut().unwrap().seat(own);
            match seat.result.unwrap() {
                Duty::Finished(_) | Duty::Failed(Failure::NoEquilibrium) => {}
                // Lies can use up a number, or wind the victim's round to an old one. A proposal with that
                // number is told how the earlier job ended.
                _ if numbers.contains(&seat.view.as_ref().unwrap().job) => {
                    tally.count("a proposal was taken for an earlier job");
                }
                result => panic!("a later job fails: {result:?}"),
            }
        }
    }
    println!("{tally:#?}");
    assert!(
        tally.of("a proposal was taken for an earlier job") < 18,
        "over 1%"
    );
    tally.assert_reached(
        5,
        &[
            "lied to at Consider",
            "lied to at GoTo",
            "lied to at HandOver",
            "lied to at TakeOver",
            "lied to at Wait",
            "most lies in the present form were heard",
            "most lies in the released form were heard",
        ],
    );
}
