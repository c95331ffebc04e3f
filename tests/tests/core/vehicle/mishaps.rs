//! Firmwares that contradict each other or are slow, and a link that works one way.

use nashveil_core::Player;
use nashveil_core::vehicle::{Duty, Failure, Proposal, Report};

use super::jobs::{DELIVERED, DOORS, Pair, WARD, with_devices, with_pair};

#[test]
fn a_holder_backs_off_from_a_partner_that_is_heard_but_deaf() {
    with_pair(|pair| {
        pair.propose(0, &[]);
        pair.work_until(|task| matches!(task, Duty::GoTo { .. }));
        pair.done(0);
        let mut frames = 0;
        // An hour.
        for _ in 0..36_000 {
            frames += usize::from(pair.poll(0).frame.is_some());
            if let Some(frame) = pair.poll(1).frame {
                pair.vehicles[0].receive(&frame).unwrap();
            }
        }
        assert!(frames < 200, "{frames} frames");
        pair.meet_again();
        assert_eq!(pair.finish(), DELIVERED);
    });
}

#[test]
fn after_a_giver_lets_go_for_a_blocked_taker_either_can_go_on() {
    with_pair(|pair| {
        let door = pair.until_handover();
        pair.vehicles[1].report(Report::Blocked(door)).unwrap();
        pair.done(0);
        assert_eq!(pair.finish(), [Duty::Failed(Failure::Custody); 2]);
        for holder in Player::BOTH {
            let start = pair.vehicles[0].start_at(door, holder).unwrap();
            let starts = pair.vehicles.each_ref().map(|it| it.resume_at(holder));
            assert_eq!(starts, [Some(start); 2]);
        }
    });
}

#[test]
fn a_giver_that_knows_the_parcel_taken_cannot_keep_it() {
    let [door, other] = DOORS;
    for report in [Report::Blocked(door), Report::Reached(other), Report::Ended] {
        with_pair(|pair| {
            assert_eq!(pair.until_handover(), door);
            pair.done(1);
            pair.talk();
            // A repeated arrival contradicts nothing.
            pair.vehicles[0].report(Report::Reached(door)).unwrap();
            assert!(pair.poll(0).taken);
            pair.vehicles[0].report(report).unwrap();
            assert_eq!(pair.talk(), [Duty::Failed(Failure::Custody); 2]);
        });
    }
}

#[test]
fn a_landmark_that_is_blocked_twice_fails_the_job() {
    with_pair(|pair| {
        pair.propose(0, &[]);
        for _ in 0..2 {
            pair.work_until(|task| task == Duty::End);
            pair.vehicles[1].report(Report::Blocked(WARD)).unwrap();
        }
        assert_eq!(pair.talk(), [Duty::Failed(Failure::Blocked); 2]);
        assert_eq!(pair.vehicles[1].closed(), [WARD]);
    });
}

#[test]
fn in_a_fleet_only_a_mission_for_a_named_robot_waits_until_that_has_read_its_result() {
    for is_named in [false, true] {
        with_devices(|mut devices, _, model| {
            devices.iter_mut().for_each(|it| it.config.fleet = true);
            let mut pair = Pair::new(devices);
            pair.propose(0, &[]);
            pair.work_until(|_| false);
            assert_eq!(pair.talk(), DELIVERED);
            pair.done(0);
            let mut proposal = Proposal::new(model.start());
            proposal.partner = is_named.then(|| pair.vehicles[1].address());
            pair.vehicles[0].propose_mission(&proposal).unwrap();
            let expected = if is_named {
                Duty::Wait
            } else {
                Duty::Failed(Failure::Busy)
            };
            assert_eq!(pair.meet_again(), [expected, DELIVERED[1]]);
        });
    }
}

#[test]
fn a_call_to_a_fleet_fails_however_late_the_first_refusal_comes() {
    for seconds_unheard in [1, 15] {
        with_devices(|mut devices, _, model| {
            devices.iter_mut().for_each(|it| it.config.fleet = true);
            let mut pair = Pair::new(devices);
            // The second robot is busy with the result of a proposal to a robot that is not there.
            let mut proposal = Proposal::new(model.start());
            proposal.partner = Some(1234);
            pair.vehicles[1].propose_mission(&proposal).unwrap();
            assert_eq!(pair.alone(1, 60).task, Duty::Failed(Failure::Silent));
            pair.propose(0, &[]);
            assert_eq!(pair.alone(0, seconds_unheard).task, Duty::Wait);
            assert_eq!(pair.meet_again()[0], Duty::Failed(Failure::Busy));
            assert!(!pair.poll(0).out_of_touch);
        });
    }
}
