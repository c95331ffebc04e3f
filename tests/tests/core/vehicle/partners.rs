//! Frames that are old, and a partner that says what cannot be.

use nashveil_core::Player;
use nashveil_core::link::Seal;
use nashveil_core::vehicle::{Duty, Error, Failure, Report};

use super::device::{Device, Owner, chain};
use super::jobs::{DELIVERED, DOORS, Pair, with_devices, with_pair};
use super::yard::Yard;
use crate::bridge::open;

fn next_frame(pair: &mut Pair, own: usize) -> Vec<u8> {
    (0..4000)
        .find_map(|_| pair.poll(own).frame)
        .unwrap()
        .to_vec()
}

#[test]
fn a_recording_of_a_proposal_starts_no_job() {
    with_pair(|pair| {
        pair.talk();
        pair.propose(0, &[]);
        let recorded = next_frame(pair, 0);
        while pair.poll(0).task == Duty::Wait {}
        assert_eq!(pair.talk(), [Duty::Failed(Failure::Silent), Duty::Idle]);
        for _ in 0..2 {
            pair.vehicles[1].receive(&recorded).unwrap();
            assert_eq!(pair.poll(1).task, Duty::Idle);
            pair.reboot(1);
        }
    });
}

/// Lets the first vehicle mediate until it has a plan, and loses the status in which it says so. Gives the
/// second one's last reply.
fn negotiate(pair: &mut Pair) -> Vec<u8> {
    let mut last = Vec::new();
    for _ in 0..1000 {
        if let Some(frame) = pair.poll(1).frame {
            pair.vehicles[0].receive(&frame).unwrap();
            last = frame.to_vec();
        }
        let poll = pair.poll(0);
        if poll.task != Duty::Wait {
            return last;
        }
        if let Some(frame) = poll.frame {
            pair.vehicles[1].receive(&frame).unwrap();
        }
    }
    panic!("the negotiation does not end");
}

#[test]
fn a_recording_from_before_a_blocked_door_does_not_end_the_job() {
    for has_rebooted in [false, true] {
        with_pair(|pair| {
            pair.propose(0, &[]);
            pair.work_until(|task| matches!(task, Duty::GoTo { .. }));
            let recorded = next_frame(pair, 1);
            // Only a frame from before a reboot is answered at all.
            pair.reboot(1);
            let [Duty::GoTo { landmark, .. }, _] = pair.talk() else {
                panic!("the holder does not drive");
            };
            pair.vehicles[0].report(Report::Blocked(landmark)).unwrap();
            assert_eq!(pair.talk(), [Duty::Wait, Duty::Consider]);
            pair.done(1);
            negotiate(pair);
            if has_rebooted {
                // The mediator no longer knows what its partner last said, and answers what the recording says.
                pair.reboot(0);
                let challenge = next_frame(pair, 0);
                pair.vehicles[1].receive(&challenge).unwrap();
            }
            pair.vehicles[0].receive(&recorded).unwrap();
            let reply = next_frame(pair, 0);
            pair.vehicles[1].receive(&reply).unwrap();
            assert_eq!(pair.finish(), DELIVERED);
        });
    }
}

#[test]
fn a_recording_of_a_reply_does_not_lengthen_the_timeout() {
    with_pair(|pair| {
        pair.propose(0, &[]);
        pair.talk();
        pair.done(1);
        let recorded = negotiate(pair);
        pair.talk();
        pair.alone(0, 600);
        for _ in 0..15 {
            pair.vehicles[0].receive(&recorded).unwrap();
            pair.poll(0);
        }
        pair.done(0);
        // The offer of the handover is lost, and is repeated within a second.
        next_frame(pair, 0);
        assert!((0..20).any(|_| pair.poll(0).frame.is_some()));
    });
}

#[test]
fn a_recording_of_a_reply_does_not_keep_the_mediator_from_repeating() {
    with_pair(|pair| {
        pair.propose(0, &[]);
        pair.talk();
        pair.done(1);
        // The status that takes the mission, the first request, and its reply.
        let [_, _, reply] = [1, 0, 1].map(|own| {
            let frame = next_frame(pair, own);
            pair.vehicles[1 - own].receive(&frame).unwrap();
            frame
        });
        // From here on all is lost but the recording, which comes at each poll of ten seconds.
        let sent = (0..200).filter(|_| {
            pair.vehicles[0].receive(&reply).unwrap();
            pair.poll(0).frame.is_some()
        });
        assert!(sent.count() > 10);
    });
}

#[test]
fn a_confirmation_holds_for_its_own_handover_alone() {
    with_pair(|pair| {
        let other_door = DOORS[0] + DOORS[1] - pair.until_handover();
        pair.done(1);
        for report in [Report::Reached(other_door), Report::HandsOverAt(other_door)] {
            pair.vehicles[0].report(report).unwrap();
        }
        pair.done(0);
        let confirmation = next_frame(pair, 1);
        pair.vehicles[0].receive(&confirmation).unwrap();
        assert_eq!(pair.poll(0).holder, Player::First);
        assert_eq!(
            pair.talk()[1],
            Duty::TakeOver {
                landmark: other_door
            }
        );
    });
}

#[test]
fn a_holder_cannot_skip_its_partners_turn() {
    let yard = &Yard::new(
        &[0, 0, 0, 1],
        &[(0, vec![0, 1]), (1, vec![1, 2]), (0, vec![2, 3])],
    );
    let model = &open(&yard.bytes);
    let owners = [0, 1].map(|own| Owner::new(model, own, chain([1, 2, 3, 0]), &[(2, 3)]));
    let mut pair = Pair::new(
        owners
            .each_ref()
            .map(|it| Device::new(yard, model, it, it.veiled(model, false))),
    );
    pair.until_handover();
    assert_eq!(
        pair.vehicles[0].report(Report::Reached(3)),
        Err(Error::Report)
    );
}

#[test]
fn a_status_that_cannot_be_true_ends_the_job_and_moves_no_parcel() {
    // Counted back from the end of the status in docs/wire.md. In this small model each number takes a byte.
    const PLAN: usize = 11;
    const NODE: usize = 6;
    const INDEX: usize = 5;
    const DEVIATOR: usize = 3;
    for lie in 0..5 {
        with_devices(|mut devices, _, _| {
            devices
                .iter_mut()
                .for_each(|it| it.config.seal = Seal::unsealed());
            let mut pair = Pair::new(devices);
            pair.propose(0, &[]);
            pair.work_until(|task| matches!(task, Duty::GoTo { .. }));
            pair.done(0);
            let path: Vec<u8> = pair.vehicles[0]
                .with_plan(|plan| plan.path().map(|it| it.0 as u8).collect())
                .unwrap();
            let mut frame = next_frame(&mut pair, 0);
            frame.truncate(frame.len() - 8);
            let end = frame.len();
            let changes: &[(usize, u8)] = match lie {
                0 => &[],
                1 => &[(PLAN, frame[end - PLAN] ^ 1)],
                // That the parcel has passed, that the listener has deviated, and a node that does not exist.
                2 => &[(NODE, path[3] + 1), (INDEX, 3 + 1)],
                3 => &[(INDEX, path[2] + 1), (DEVIATOR, 4 + 1)],
                _ => &[(NODE, 127)],
            };
            for &(back, value) in changes {
                frame[end - back] = value;
            }
            frame.extend(xxhash_rust::xxh64::xxh64(&frame, 0).to_le_bytes());
            pair.vehicles[1].receive(&frame).unwrap();
            let poll = pair.poll(1);
            assert_eq!((poll.holder, poll.deviator), (Player::First, None));
            match lie {
                0 => assert!(matches!(poll.task, Duty::TakeOver { .. })),
                _ => assert_eq!(poll.task, Duty::Failed(Failure::Lost), "lie {lie}"),
            }
        });
    }
}
