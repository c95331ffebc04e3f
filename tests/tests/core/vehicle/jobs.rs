//! One thing at a time, on a link that loses only what a test drops.

use nashveil_core::link::Frame;
use nashveil_core::vehicle::{Duty, Error, Failure, Poll, Privacy, Proposal, Report};
use nashveil_core::{Atlas, Model, Outcome, Player};

use super::device::{Device, Owner, Running, Shared, chain};
use super::yard::Yard;
use crate::bridge::open;

pub const DOCK: u32 = 0;
pub const DOORS: [u32; 2] = [1, 2];
pub const WARD: u32 = 3;
const LAB: u32 = 4;
const HALL: u32 = 5;

/// The first vehicle has a hall with the dock, and the second one with the ward and the lab. Two doors join them.
pub fn hospital() -> Yard {
    Yard::new(
        &[0, 0, 0, 1, 2],
        &[(0, vec![0, 1, 2]), (1, vec![1, 2, 3, 4])],
    )
}

pub struct Pair<'a> {
    pub devices: [Device<'a>; 2],
    pub vehicles: [Running<'a>; 2],
    pool: &'a mut [u32],
    now: u32,
}

impl<'a> Pair<'a> {
    pub fn new(devices: [Device<'a>; 2]) -> Self {
        let mut pool = vec![0; 1 << 16].leak();
        let vehicles = devices.each_ref().map(|device| {
            device.provision(7).unwrap();
            device.boot(&mut pool).unwrap()
        });
        Pair {
            devices,
            vehicles,
            pool,
            now: 0,
        }
    }

    pub fn reboot(&mut self, own: usize) {
        self.vehicles[own] = self.devices[own].boot(&mut self.pool).unwrap();
    }

    /// Polls one vehicle, and loses what it sends.
    pub fn poll(&mut self, own: usize) -> Poll {
        self.now += 50;
        self.vehicles[own].poll(self.now).unwrap()
    }

    /// Lets them talk for a while, and gives their tasks.
    pub fn talk(&mut self) -> [Duty; 2] {
        for own in [0, 1].repeat(120) {
            if let Some(frame) = self.poll(own).frame {
                self.vehicles[1 - own].receive(&frame).unwrap();
            }
        }
        [0, 1].map(|own| self.poll(own).task)
    }

    /// Polls one vehicle for so many seconds, and loses all that it sends.
    pub fn alone(&mut self, own: usize, seconds: usize) -> Poll {
        (0..20 * seconds).map(|_| self.poll(own)).last().unwrap()
    }

    /// As [`talk`](Self::talk), for long enough that vehicles which have backed off try again.
    pub fn meet_again(&mut self) -> [Duty; 2] {
        (0..7).map(|_| self.talk()).last().unwrap()
    }

    pub fn done(&mut self, own: usize) {
        let ticket = self.poll(own).ticket;
        self.vehicles[own].report(Report::Done(ticket)).unwrap();
    }

    pub fn propose(&mut self, own: usize, closed: &[u32]) {
        let start = self.vehicles[own].start_at(DOCK, Player::First).unwrap();
        self.vehicles[own].propose(start, closed).unwrap();
    }

    /// Does every task until `stop` is one, or there are results. Gives the tasks that were done.
    pub fn work_until(&mut self, stop: impl Fn(Duty) -> bool) -> Vec<(usize, Duty)> {
        let mut log = Vec::new();
        loop {
            let tasks = self.talk();
            let is_work = |own: &usize| {
                !matches!(
                    tasks[*own],
                    Duty::Idle | Duty::Wait | Duty::Finished(_) | Duty::Failed(_)
                )
            };
            match (0..2)
                .find(is_work)
                .filter(|_| !tasks.into_iter().any(&stop))
            {
                Some(own) => {
                    log.push((own, tasks[own]));
                    self.done(own);
                }
                None => return log,
            }
        }
    }

    pub fn finish(&mut self) -> [Duty; 2] {
        self.work_until(|_| false);
        let results = self.talk();
        (0..2).for_each(|own| self.done(own));
        results
    }

    /// Goes as far as the first handover, and gives its door.
    pub fn until_handover(&mut self) -> u32 {
        self.propose(0, &[]);
        self.work_until(|task| matches!(task, Duty::TakeOver { .. }));
        self.poll(0).landmark
    }
}

/// Gives `test` two veiled devices in the hospital. Both like the ward best, and then the lab.
pub fn with_devices(test: impl for<'a> FnOnce([Device<'a>; 2], &'a [Owner; 2], &'a Model<'a>)) {
    let yard = &hospital();
    let model = &open(&yard.bytes);
    let owners = [0, 1].map(|own| Owner::new(model, own, chain([1, 2, 3, 0]), &[(2, 3)]));
    let devices = owners
        .each_ref()
        .map(|it| Device::new(yard, model, it, it.veiled(model, false)));
    test(devices, &owners, model);
}

pub fn with_pair(test: impl FnOnce(&mut Pair)) {
    with_devices(|devices, _, _| test(&mut Pair::new(devices)));
}

pub const DELIVERED: [Duty; 2] = [Duty::Finished(Outcome(1)); 2];

#[test]
fn either_vehicle_proposes_and_either_mediates() {
    for (proposer, passive) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        with_devices(|mut devices, _, _| {
            devices[passive].config.mediation = None;
            let mut pair = Pair::new(devices);
            pair.propose(proposer, &[DOORS[0]]);
            let log = pair.work_until(|_| false);
            let landmark = DOORS[1];
            let via = |own| {
                hospital()
                    .state_at(HALL + own as u32, own)
                    .map(|it| nashveil_core::State(it as u32))
            };
            assert_eq!(
                log,
                [
                    (1 - proposer, Duty::Consider),
                    (
                        0,
                        Duty::GoTo {
                            landmark,
                            via: via(0)
                        }
                    ),
                    (0, Duty::HandOver { landmark }),
                    (1, Duty::TakeOver { landmark }),
                    (
                        1,
                        Duty::GoTo {
                            landmark: WARD,
                            via: via(1)
                        }
                    ),
                    (1, Duty::End),
                ]
            );
            assert_eq!(pair.finish(), DELIVERED);
            assert_eq!(pair.talk(), [Duty::Idle; 2]);
            assert!(
                (0..100).all(|turn| pair.poll(turn % 2).frame.is_none()),
                "idle vehicles are quiet"
            );
        });
    }
}

#[test]
fn each_failure_is_named_to_both() {
    let fails = |failure, change: fn(&mut [Device; 2])| {
        with_devices(|mut devices, _, _| {
            change(&mut devices);
            let mut pair = Pair::new(devices);
            pair.propose(0, &[LAB]);
            assert_eq!(pair.finish(), [Duty::Failed(failure); 2]);
            assert_eq!([0, 1].map(|own| pair.poll(own).holder), [Player::First; 2]);
        })
    };
    fails(Failure::NoMediator, |all| {
        all.iter_mut().for_each(|it| it.config.mediation = None)
    });
    fails(Failure::NoRoom, |all| all[1].config.closed = 0);
    fails(Failure::NoRoom, |all| all[1].config.plan_bytes = 48);
    fails(Failure::NoRoom, |all| all[0].config.plan_bytes = 48);
}

#[test]
fn the_owner_sees_the_mission_and_may_decline_it() {
    with_pair(|pair| {
        pair.propose(0, &[LAB]);
        for _ in 0..10 {
            assert_eq!(pair.talk(), [Duty::Wait, Duty::Consider]);
        }
        let poll = pair.poll(1);
        assert_eq!(
            (poll.landmark, poll.holder, pair.vehicles[1].closed()),
            (DOCK, Player::First, &[LAB][..])
        );
        pair.vehicles[1]
            .report(Report::Declined(poll.ticket))
            .unwrap();
        assert_eq!(pair.finish(), [Duty::Failed(Failure::Declined); 2]);
    });
}

#[test]
fn of_two_missions_at_once_one_is_done_and_they_take_turns() {
    with_pair(|pair| {
        let losers = [(); 2].map(|()| {
            (0..2).for_each(|own| pair.propose(own, &[DOORS[own]]));
            let tasks = pair.talk();
            let loser = tasks
                .iter()
                .position(|&it| it == Duty::Failed(Failure::Superseded))
                .unwrap();
            pair.done(loser);
            assert_eq!(pair.finish(), DELIVERED);
            assert_eq!(pair.vehicles[loser].closed(), [DOORS[1 - loser]]);
            loser
        });
        assert_ne!(losers[0], losers[1]);
    });
}

#[test]
fn a_partner_that_is_silent_or_has_another_model_is_named() {
    with_devices(|mut devices, owners, _| {
        let other = Box::leak(Box::new(Yard::new(&[0, 1], &[(0, vec![0, 1])])));
        let model = Box::leak(Box::new(open(&other.bytes)));
        devices[1] = Device::new(other, model, &owners[1], owners[1].veiled(model, false));
        let mut pair = Pair::new(devices);
        pair.propose(0, &[]);
        assert_eq!(pair.talk(), [Duty::Failed(Failure::Mismatch), Duty::Idle]);
        pair.done(0);
        pair.propose(0, &[]);
        assert_eq!(pair.alone(0, 10).task, Duty::Wait);
        let last = pair.alone(0, 15);
        assert!(last.task == Duty::Failed(Failure::Silent) && last.out_of_touch);
    });
}

#[test]
fn the_parcel_passes_only_on_both_words_and_waits_for_the_last_frame() {
    with_pair(|pair| {
        pair.until_handover();
        let views = |pair: &mut Pair| {
            [0, 1]
                .map(|own| pair.poll(own))
                .map(|it| (it.holder.index(), it.taking_over))
        };
        pair.done(1);
        pair.talk();
        assert_eq!(views(pair), [(0, false), (0, true)]);
        pair.done(0);
        // The taker's frames get through, and none of the giver's after it has let go.
        while pair.poll(0).holder == Player::First {
            pair.reboot(1);
            for own in [1, 0, 1] {
                if let Some(frame) = pair.poll(own).frame {
                    pair.vehicles[1 - own].receive(&frame).unwrap();
                }
            }
        }
        (0..2).for_each(|own| pair.reboot(own));
        for _ in 0..1000 {
            assert_eq!(views(pair), [(1, false), (0, true)]);
        }
        assert!(pair.poll(1).out_of_touch && pair.poll(1).task == Duty::Wait);
        pair.meet_again();
        assert_eq!(pair.finish(), DELIVERED);
    });
}

#[test]
fn a_blocked_door_is_closed_and_the_job_goes_on_from_where_the_parcel_is() {
    for finder in 0..2 {
        with_pair(|pair| {
            let door = pair.until_handover();
            pair.vehicles[finder].report(Report::Blocked(door)).unwrap();
            // The owner that did not find it is asked.
            let asked = 1 - finder;
            let tasks = pair.talk();
            assert_eq!((tasks[finder], tasks[asked]), (Duty::Wait, Duty::Consider));
            assert!(pair.poll(asked).goes_on);
            assert_eq!(
                (pair.poll(asked).landmark, pair.vehicles[asked].closed()),
                (door, &[door][..])
            );
            let landmark = DOORS[0] + DOORS[1] - door;
            assert!(
                pair.work_until(|_| false)
                    .contains(&(1, Duty::TakeOver { landmark }))
            );
            assert_eq!(pair.finish(), DELIVERED);
        });
    }
    with_devices(|mut devices, _, _| {
        devices[0].config.closed = 0;
        let mut pair = Pair::new(devices);
        let door = pair.until_handover();
        pair.vehicles[0].report(Report::Blocked(door)).unwrap();
        assert_eq!(pair.finish(), [Duty::Failed(Failure::Blocked); 2]);
    });
}

#[test]
fn a_detour_is_no_deviation_and_an_early_end_is_one() {
    with_pair(|pair| {
        let door = pair.until_handover();
        for landmark in [door, DOCK, HALL, DOCK] {
            pair.vehicles[0].report(Report::Reached(landmark)).unwrap();
        }
        assert_eq!(pair.talk()[1], Duty::Wait);
        assert_eq!(pair.poll(1).landmark, DOCK);
        assert_eq!(pair.finish(), DELIVERED);
        assert_eq!(pair.poll(1).deviator, None);

        pair.until_handover();
        pair.vehicles[0].report(Report::Ended).unwrap();
        assert_eq!(pair.finish(), [Duty::Finished(Outcome(0)); 2]);
        assert_eq!(pair.poll(1).deviator, Some(Player::First));
    });
}

#[test]
fn a_call_out_of_turn_changes_nothing() {
    with_pair(|pair| {
        let start = pair.vehicles[0].start_at(DOCK, Player::First).unwrap();
        assert_eq!(pair.vehicles[0].start_at(DOCK, Player::Second), None);
        for (start, closed) in [
            (nashveil_core::Node(999), &[][..]),
            (start, &[99]),
            (start, &[LAB; 5]),
        ] {
            assert_eq!(pair.vehicles[0].propose(start, closed), Err(Error::Mission));
        }
        pair.propose(0, &[]);
        pair.talk();
        let old = pair.poll(1).ticket;
        pair.work_until(|task| matches!(task, Duty::TakeOver { .. }));
        let before = pair.talk();
        let ticket = pair.poll(1).ticket;
        for (own, report) in [
            (1, Report::Done(old)),
            (1, Report::Declined(ticket)),
            (1, Report::Reached(WARD)),
            (1, Report::Ended),
            (0, Report::Reached(WARD)),
            (0, Report::HandsOverAt(DOCK)),
            (0, Report::Blocked(99)),
        ] {
            assert_eq!(
                pair.vehicles[own].report(report),
                Err(Error::Report),
                "{report:?}"
            );
        }
        assert_eq!(pair.vehicles[0].propose(start, &[]), Err(Error::Busy));
        assert_eq!(pair.talk(), before);
    });
}

#[test]
fn the_veil_can_change_between_jobs() {
    with_devices(|devices, _, model| {
        let mut pair = Pair::new(devices);
        let owners = [0, 1].map(|own| Owner::new(model, own, chain([2, 1, 3, 0]), &[(1, 3)]));
        pair.until_handover();
        assert_eq!(
            pair.vehicles[0].set_veil(owners[0].veil(model), false),
            Err(Error::Busy)
        );
        assert_eq!(pair.finish(), DELIVERED);
        pair.vehicles[0]
            .set_veil(owners[0].veil(model), false)
            .unwrap();
        pair.propose(0, &[]);
        assert_eq!(pair.talk()[1], Duty::Consider);
        pair.vehicles[1]
            .set_veil(owners[1].veil(model), false)
            .unwrap();
        assert_eq!(pair.finish(), [Duty::Finished(Outcome(2)); 2]);
    });
}

/// All frames of a job to the ward or the lab, between two owners with this ranking and secret.
fn frames(
    ranking: [usize; 4],
    secret: (usize, usize),
    proposer: usize,
    by_offers: bool,
) -> Vec<Frame> {
    let yard = &hospital();
    let model = &open(&yard.bytes);
    let owners = [0, 1].map(|own| Owner::new(model, own, chain(ranking), &[secret]));
    let mut pair = Pair::new([0, 1].map(|own| {
        let privacy = if by_offers {
            Privacy::offers
        } else {
            Privacy::veil
        };
        let privacy = privacy(Player::BOTH[own], owners[own].veil(model), true);
        Device::new(yard, model, &owners[own], privacy)
    }));
    let mut proposal = Proposal::new(model.start());
    proposal.only = &[Outcome(1), Outcome(2)];
    pair.vehicles[proposer].propose_mission(&proposal).unwrap();
    let mut frames = Vec::new();
    for own in [0, 1].repeat(200) {
        let poll = pair.poll(own);
        _ = pair.vehicles[own].report(Report::Done(poll.ticket));
        frames.extend(
            poll.frame
                .inspect(|it| pair.vehicles[1 - own].receive(it).unwrap()),
        );
    }
    assert!([WARD, LAB].contains(&pair.poll(0).landmark));
    frames
}

#[test]
fn twins_send_the_same_frames() {
    for (proposer, by_offers) in [(0, false), (1, false), (0, true), (1, true)] {
        let are_alike = |secret| {
            let [one, other] =
                [[1, 2, 3, 0], [2, 1, 3, 0]].map(|it| frames(it, secret, proposer, by_offers));
            one == other
        };
        assert!(are_alike((1, 2)));
        assert!(
            !are_alike((3, 0)),
            "rankings that are not twins can be told apart"
        );
    }
}

#[test]
fn without_an_atlas_a_state_is_its_own_landmark() {
    with_devices(|mut devices, _, _| {
        devices
            .iter_mut()
            .for_each(|it| it.config.atlas = Atlas::default());
        let mut pair = Pair::new(devices);
        pair.propose(0, &[]);
        pair.work_until(|duty| matches!(duty, Duty::TakeOver { .. }));
        let [Duty::HandOver { landmark }, taker] = pair.talk() else {
            panic!("no handover");
        };
        assert_eq!(taker, Duty::TakeOver { landmark });
        assert_eq!(pair.finish(), DELIVERED);
        assert_eq!(
            Some(pair.poll(0).landmark as usize),
            hospital().state_at(WARD, 1)
        );
    });
}

#[test]
fn a_partner_that_was_wiped_in_a_job_does_not_leave_the_other_waiting() {
    for wiped in 0..2 {
        with_pair(|pair| {
            pair.until_handover();
            let device = &mut pair.devices[wiped];
            device.progress = Shared::blank(device.config.progress_bytes());
            device.config.random = Some(&|| 0x1234_5678);
            device.provision(7).unwrap();
            pair.reboot(wiped);
            assert_eq!(pair.talk()[1 - wiped], Duty::Failed(Failure::Custody));
            pair.done(1 - wiped);
            pair.propose(wiped, &[]);
            assert_eq!(pair.finish(), DELIVERED);
        });
    }
}

#[test]
fn a_spare_leaves_a_job_alone_and_goes_on_with_it_once_it_is_abandoned() {
    with_pair(|pair| {
        let door = pair.until_handover();
        let device = &mut pair.devices[1];
        device.progress = Shared::blank(device.config.progress_bytes());
        device.provision(8).unwrap();
        pair.reboot(1);
        assert_eq!(pair.talk(), [Duty::HandOver { landmark: door }, Duty::Idle]);
        assert_ne!(pair.vehicles[0].traffic().misrouted, 0);
        pair.propose(1, &[]);
        assert_eq!(pair.talk()[1], Duty::Failed(Failure::Busy));
        pair.done(1);

        let ticket = pair.poll(0).ticket;
        pair.vehicles[0].report(Report::Abandon(ticket)).unwrap();
        assert_eq!(pair.poll(0).task, Duty::Failed(Failure::Custody));
        pair.done(0);
        pair.reboot(0);
        let start = pair.vehicles[0].resume_at(Player::First).unwrap();
        pair.vehicles[0].propose(start, &[]).unwrap();
        assert_eq!(pair.talk()[1], Duty::Consider);
        assert_eq!(pair.poll(1).landmark, door);
        assert_eq!(pair.finish(), DELIVERED);
        assert_eq!([0, 1].map(|own| pair.poll(own).partner), [Some(8), Some(7)]);
        assert_eq!(pair.vehicles[0].resume_at(Player::First), None);
    });
}

#[test]
fn the_loser_of_two_proposals_considers_the_other_before_it_may_propose_again() {
    with_pair(|pair| {
        (0..2).for_each(|own| pair.propose(own, &[]));
        let loser = usize::from(pair.talk()[1] == Duty::Failed(Failure::Superseded));
        pair.done(loser);
        let start = pair.vehicles[loser].start_at(DOCK, Player::First).unwrap();
        assert_eq!(pair.vehicles[loser].propose(start, &[]), Err(Error::Busy));
        assert_eq!(pair.poll(loser).task, Duty::Wait);
        // A winner that falls silent does not hold it up for ever.
        assert_eq!(pair.alone(loser, 25).task, Duty::Idle);
        assert_eq!(pair.meet_again()[loser], Duty::Consider);
    });
}

#[test]
fn a_giver_that_has_let_go_cannot_call_the_way_blocked() {
    with_pair(|pair| {
        let door = pair.until_handover();
        (0..2).for_each(|own| pair.done(own));
        assert_eq!(
            pair.vehicles[0].report(Report::Blocked(door)),
            Err(Error::Report)
        );
        assert_eq!(pair.finish(), DELIVERED);
    });
}

#[test]
fn vehicles_with_other_sites_begin_no_job() {
    with_devices(|mut devices, _, _| {
        devices[1].config.atlas = Atlas::default();
        let mut pair = Pair::new(devices);
        pair.propose(0, &[]);
        assert_eq!(pair.talk(), [Duty::Failed(Failure::Mismatch), Duty::Idle]);
    });
}

#[test]
fn a_landmark_that_has_only_moved_is_a_mismatch() {
    // A survey of 0 is not known, and so fits any other.
    for (surveys, tasks) in [
        ([1, 2], [Duty::Failed(Failure::Mismatch), Duty::Idle]),
        ([1, 1], [Duty::Wait, Duty::Consider]),
        ([1, 0], [Duty::Wait, Duty::Consider]),
        ([0, 2], [Duty::Wait, Duty::Consider]),
    ] {
        with_devices(|mut devices, _, _| {
            for (device, survey) in devices.iter_mut().zip(surveys) {
                device.config.atlas = device.config.atlas.surveyed(survey);
            }
            let mut pair = Pair::new(devices);
            pair.propose(0, &[]);
            assert_eq!(pair.talk(), tasks, "{surveys:?}");
        });
    }
}

#[test]
fn a_vehicle_with_no_room_for_named_outcomes_neither_proposes_nor_takes_them() {
    with_devices(|mut devices, _, model| {
        devices[0].config.named = false;
        let mut pair = Pair::new(devices);
        let mut proposal = Proposal::new(model.start());
        proposal.only = &[Outcome(1)];
        let refusal = pair.vehicles[0].propose_mission(&proposal);
        assert_eq!(refusal, Err(Error::Mission));
        pair.vehicles[1].propose_mission(&proposal).unwrap();
        assert_eq!(pair.talk(), [Duty::Failed(Failure::NoRoom); 2]);
    });
}

#[test]
fn a_vehicle_that_waits_shows_when_its_partner_falls_silent() {
    with_pair(|pair| {
        pair.propose(0, &[]);
        pair.work_until(|task| matches!(task, Duty::GoTo { .. }));
        assert!(!pair.poll(1).out_of_touch);
        let last = pair.alone(1, 100);
        assert!(last.out_of_touch && last.task == Duty::Wait);
        assert_eq!(pair.finish(), DELIVERED);
        assert!(!pair.poll(1).out_of_touch);
    });
}
