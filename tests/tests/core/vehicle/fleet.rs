//! Mission after mission, over a radio that loses frames, on devices that lose power at any step.

use std::collections::{BTreeMap, HashSet};

use nashveil_core::ledger::{Forgetful, LoadError};
use nashveil_core::mediator::Step;
use nashveil_core::vehicle::Failure::{Lost, Mismatch, NoMediator, NoRoom, Refused};
use nashveil_core::vehicle::{Error, Failure, Poll, Report, Task};
use nashveil_core::{Mediator, Model, Node, Player, Responder, State};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64;

use super::book::Entry;
use super::device::{Device, Owner, Running, chain};
use super::yard::Yard;
use crate::bridge::{dirty, open, player};
use crate::flash::Tear;
use crate::random::rng;

const MISSIONS: usize = 10_000;
const MISSIONS_IN_A_YARD: usize = 50;
const LOSS: f64 = 0.3;
const MOST_BOOTS: usize = 1500;

type Tally = BTreeMap<String, usize>;

struct Robot<'a> {
    device: Device<'a>,
    vehicle: Running<'a>,
    /// When it wants to be polled, and when its firmware acts next.
    wakes: u64,
    acts: Option<u64>,
    last: Option<Poll>,
    /// What it has done, and will report again since power failed: the job, and the report.
    unreported: Option<(u32, Report)>,
}

struct Fleet<'a> {
    yard: &'a Yard,
    model: &'a Model<'a>,
    robots: [Robot<'a>; 2],
    pool: &'a mut [u32],
    rng: Pcg64,
    now: u64,
    /// Frames by their time of arrival and the order of sending, each with its receiver.
    air: BTreeMap<(u64, usize), (usize, Vec<u8>)>,
    sent: Vec<(usize, Vec<u8>)>,
    nonces: HashSet<[u8; 16]>,
    silent_until: u64,
    book: BTreeMap<u32, Entry>,
    proposed: usize,
    tally: &'a mut Tally,
}

impl Fleet<'_> {
    fn count(&mut self, what: &str) {
        *self.tally.entry(what.to_owned()).or_default() += 1;
    }

    /// Boots until that works, since the power may fail again.
    fn reboot(&mut self, own: usize) {
        self.count("reboots");
        let robot = &mut self.robots[own];
        robot.vehicle = loop {
            for store in [&robot.device.progress, &robot.device.ledger] {
                let cut = (
                    self.rng.random_range(0..60),
                    *Tear::ALL.choose(&mut self.rng).unwrap(),
                );
                store.chip(|chip| chip.cut = self.rng.random_bool(0.1).then_some(cut));
                if self.rng.random_bool(0.3) {
                    store.chip(|chip| *chip = chip.faded());
                }
            }
            match robot.device.boot(&mut self.pool) {
                Ok(vehicle) => break vehicle,
                Err(Error::Store(_) | Error::Load(LoadError::Storage(_))) => {}
                Err(error) => panic!("{error}"),
            }
        };
        (robot.wakes, robot.acts) = (self.now, None);
    }

    /// What a call gave, unless the power failed in it.
    fn survive<T>(&mut self, own: usize, result: Result<T, Error>) -> Option<T> {
        self.robots[own].wakes = self.now;
        match result {
            Ok(value) => return Some(value),
            Err(Error::Store(_)) => self.count("power cuts in a write"),
            Err(error) => panic!("{error}: {:?}", self.robots[own].last),
        }
        self.reboot(own);
        None
    }

    fn send(&mut self, to: usize, frame: &[u8]) {
        assert!(
            self.nonces.insert(frame[..16].try_into().unwrap()),
            "a nonce repeats"
        );
        self.sent.push((to, frame.to_vec()));
        // Now and then a recording is played back, of any age.
        let replay = self
            .rng
            .random_bool(0.03)
            .then(|| self.sent.choose(&mut self.rng).unwrap().clone());
        for (copy, flight) in [(to, frame.to_vec())].into_iter().chain(replay).enumerate() {
            let most = if self.rng.random_bool(0.05) { 1500 } else { 20 };
            if !self.rng.random_bool(LOSS) && self.now >= self.silent_until {
                let arrival = self.now + self.rng.random_range(1..most);
                self.air
                    .insert((arrival, 2 * self.sent.len() + copy), flight);
            }
        }
    }

    fn poll(&mut self, own: usize) {
        let polled = self.robots[own].vehicle.poll(self.now as u32);
        let Some(mut poll) = self.survive(own, polled) else {
            return;
        };
        if let Some(frame) = poll.frame.take() {
            self.send(1 - own, &frame);
        }
        let robot = &mut self.robots[own];
        robot.wakes = self.now + u64::from(poll.wait_ms);
        let before = robot.last.replace(poll.clone());
        let has_work = poll.task != Task::Wait
            && (poll.task != Task::Idle || self.proposed < MISSIONS_IN_A_YARD);
        if !has_work {
            robot.acts = None;
        } else if robot.acts.is_none() {
            let most = if poll.task == Task::Idle { 3000 } else { 400 };
            robot.acts = Some(self.now + self.rng.random_range(0..most));
        }
        // After a result it is idle, or waits for the partner's next job.
        let is_between_jobs = |poll: &Poll| {
            let view = self
                .book
                .get(&poll.job)
                .and_then(|it| it.views[own].as_ref());
            let has_result =
                view.is_some_and(|it| matches!(it.task, Task::Finished(_) | Task::Failed(_)));
            poll.task == Task::Idle || poll.task == Task::Wait && has_result
        };
        if is_between_jobs(&poll) {
            return;
        }
        let before = before.filter(|it| !is_between_jobs(it));
        let fresh = || Entry::at(self.model, poll.node, robot.vehicle.closed());
        let is_new = !self.book.contains_key(&poll.job);
        let entry = self.book.entry(poll.job).or_insert_with(fresh);
        if entry.plan.is_none() {
            entry.plan = robot
                .vehicle
                .with_plan(|plan| (plan.bytes().to_vec(), plan.outcome()));
        }
        entry.note(self.yard, own, &poll, robot.vehicle.plan_bytes());
        let (place, closed) = ((entry.state, entry.memory), entry.closed.clone());
        let had_no_result = |it: &Poll| !matches!(it.task, Task::Finished(_) | Task::Failed(_));
        if let Some(before) = before.filter(|it| is_new && had_no_result(it)) {
            let old = self.book.get_mut(&before.job).unwrap();
            assert_eq!((old.state, old.memory), place, "it goes on from elsewhere");
            assert!(closed.starts_with(&old.closed));
            old.is_resumed = true;
        }
    }

    /// The firmware does its task, or something else.
    fn act(&mut self, own: usize) {
        self.poll(own);
        let (yard, robot) = (self.yard, &mut self.robots[own]);
        if robot.acts.take().is_none() {
            return;
        }
        let poll = robot.last.clone().unwrap();
        if poll.task == Task::Idle {
            let site = yard.sites.choose(&mut self.rng).unwrap();
            let closed = yard
                .sites
                .choose(&mut self.rng)
                .filter(|_| self.rng.random_bool(0.2));
            let closed: Vec<u32> = closed.map(|it| it.landmark).into_iter().collect();
            let proposed = robot.vehicle.propose(Node(site.start), &closed);
            self.proposed += usize::from(self.survive(own, proposed).is_some());
            return;
        }
        let entry = self.book.get_mut(&poll.job).unwrap();
        let is_live = !matches!(poll.task, Task::Finished(_) | Task::Failed(_));
        let report = match robot
            .unreported
            .take()
            .filter(|it| it.0 == poll.job && is_live)
        {
            Some((_, report)) => report,
            None => work(yard, entry, own, &poll, &mut self.rng),
        };
        // A move is done, whether or not the report is stored.
        let again = match report {
            Report::Done(_) if poll.task == Task::End => Some(Report::Ended),
            Report::Done(_) if matches!(poll.task, Task::GoTo { .. }) => {
                Some(Report::Reached(yard.landmark(entry.state)))
            }
            Report::Reached(_) | Report::Ended => Some(report),
            _ => None,
        };
        let reported = robot.vehicle.report(report);
        if self.survive(own, reported).is_none() {
            self.robots[own].unreported = again.map(|it| (poll.job, it));
        }
    }

    fn mishaps(&mut self) {
        let own = self.rng.random_range(0..2);
        match self.rng.random_range(0..6000) {
            0..20 => self.reboot(own),
            20..50 => {
                let device = &self.robots[own].device;
                let store = if self.rng.random_bool(0.8) {
                    &device.progress
                } else {
                    &device.ledger
                };
                let cut = (
                    self.rng.random_range(0..60),
                    *Tear::ALL.choose(&mut self.rng).unwrap(),
                );
                store.chip(|chip| chip.cut = Some(cut));
            }
            50 => self.silent_until = self.now + self.rng.random_range(0..30_000),
            _ => {}
        }
    }

    fn run(&mut self) {
        let mut last_busy = self.now;
        for _ in 0..2_000_000 {
            let is_idle = |it: &Robot| it.last.as_ref().is_some_and(|poll| poll.task == Task::Idle);
            if self.proposed < MISSIONS_IN_A_YARD || !self.robots.iter().all(is_idle) {
                last_busy = self.now;
                self.mishaps();
            } else if self.now > last_busy + 10_000 {
                return;
            }
            let times = self.robots.iter().flat_map(|it| [Some(it.wakes), it.acts]);
            let arrival = self.air.first_key_value().map(|(key, _)| key.0);
            let events = times.chain([arrival]).enumerate();
            let (time, event) = events
                .filter_map(|(event, time)| Some((time?, event)))
                .min()
                .unwrap();
            self.now = self.now.max(time);
            match event {
                0 | 2 => self.poll(event / 2),
                1 | 3 => self.act(event / 2),
                _ => {
                    let (to, frame) = self.air.pop_first().unwrap().1;
                    let received = self.robots[to].vehicle.receive(&frame);
                    self.survive(to, received);
                }
            }
        }
        panic!(
            "they are stuck: {:?}",
            self.robots.each_ref().map(|it| &it.last)
        );
    }
}

/// Does the task in the world, or meets a blocked door, or makes a detour, or strays. Gives the report.
fn work(yard: &Yard, entry: &mut Entry, own: usize, poll: &Poll, rng: &mut Pcg64) -> Report {
    let is_open = |state: &&usize| !entry.closed.contains(&yard.landmark(**state));
    let moves: Vec<usize> = yard.world.moves[entry.state]
        .iter()
        .filter(is_open)
        .copied()
        .collect();
    let is_free = matches!(poll.task, Task::GoTo { .. } | Task::End)
        || matches!(poll.task, Task::HandOver { .. }) && !entry.hands[own];
    // Whoever has begun to stray goes on for a while, so that it comes to be punished.
    if is_free && rng.random_bool(if entry.strayed[own] { 0.8 } else { 0.02 }) {
        entry.strayed[own] = true;
        return match moves.choose(rng).filter(|_| rng.random_bool(0.95)) {
            Some(&to) if yard.world.owners[to] != own => Report::HandsOverAt(yard.landmark(to)),
            Some(&to) => {
                entry.moves_to(yard, to);
                Report::Reached(yard.landmark(to))
            }
            None => Report::Ended,
        };
    }
    match poll.task {
        Task::Consider if rng.random_bool(0.03) => return Report::Declined(poll.ticket),
        Task::GoTo { landmark, .. } | Task::HandOver { landmark } | Task::TakeOver { landmark }
            if !entry.hands[own] && rng.random_bool(0.04) =>
        {
            return Report::Blocked(landmark);
        }
        Task::GoTo { landmark, via } => {
            if let Some(inside) = via.map(State::index).filter(|&it| it != entry.state) {
                entry.moves_to(yard, inside);
            }
            let is_plain = |state: &&usize| {
                yard.world.letters[**state] == 0 && !entry.closed.contains(&yard.landmark(**state))
            };
            let around: Vec<&usize> = yard.world.moves[entry.state]
                .iter()
                .filter(is_plain)
                .collect();
            if let Some(&&detour) = around
                .choose(rng)
                .filter(|_| via.is_some_and(|it| is_plain(&&it.index())) && rng.random_bool(0.15))
            {
                entry.moves_to(yard, detour);
                return Report::Reached(yard.landmark(detour));
            }
            let stop = yard.state_at(landmark, own).unwrap();
            if stop != entry.state {
                entry.moves_to(yard, stop);
            }
        }
        Task::HandOver { landmark } => {
            assert_eq!(landmark, yard.landmark(entry.state));
            entry.hands[own] = true;
        }
        Task::TakeOver { .. } => entry.hands[own] = true,
        _ => {}
    }
    Report::Done(poll.ticket)
}

/// The plan that two veiled vehicles come to without a link.
fn without_link(
    yard: &Yard,
    model: &Model,
    owners: &[Owner; 2],
    concedes: bool,
    start: Node,
    closed: &[u32],
) -> Option<Vec<u8>> {
    let closed: Vec<State> = closed
        .iter()
        .flat_map(|&it| yard.atlas().states_at(it))
        .collect();
    let [mut a, mut b] = [(); 2].map(|()| dirty(Responder::veiled_words(model)));
    let mut responders = [(0, &mut a), (1, &mut b)].map(|(own, memory)| {
        Responder::veiled(
            model,
            player(own),
            owners[own].veil(model),
            concedes,
            memory,
        )
        .unwrap()
    });
    let mut memory = dirty(model.mission_words(closed.len()));
    let mission = model.mission(start, &closed, &mut memory).unwrap();
    let mut memory = dirty(Mediator::memory_words(&mission));
    let mut mediator = Mediator::new(&mission, &Default::default(), &mut memory).unwrap();
    mediator.measure_by(yard.atlas()).unwrap();
    for player in Player::BOTH {
        mediator.meet(player, responders[player.index()].stance());
    }
    while let Step::Ask(player, query) = mediator.step() {
        let reply = responders[player.index()].ask(query, 0, &mut Forgetful);
        mediator.receive(player, reply.unwrap()).unwrap();
    }
    match mediator.step() {
        Step::Propose(plan) => Some(plan.bytes().to_vec()),
        _ => None,
    }
}

fn run_yard(seed: u64, pool: &mut Vec<u32>, tally: &mut Tally) {
    let mut rng = rng(seed);
    let yard = &Yard::random(&mut rng);
    let model = &open(&yard.bytes);
    let owners = [0, 1].map(|own| {
        let mut ranking = [1, 2, 3, 0];
        ranking[..3].shuffle(&mut rng);
        Owner::new(
            model,
            own,
            chain(ranking),
            &[(ranking[1], ranking[rng.random_range(2..4)])],
        )
    });
    let (ledgers, concedes) = ([0, 1].map(|_| rng.random_bool(0.1)), rng.random_bool(0.5));
    let mut devices = [0, 1].map(|own| {
        let privacy = match ledgers[own] {
            true => owners[own].with_ledger(),
            false => owners[own].veiled(model, concedes),
        };
        Device::new(yard, model, &owners[own], privacy)
    });
    if let Some(device) = devices.get_mut(rng.random_range(0..4)) {
        device.config.mediation = None;
    }
    let words = devices
        .iter()
        .map(|it| it.config.memory_words())
        .max()
        .unwrap();
    pool.resize(pool.len().max(MOST_BOOTS * words), 0);
    let mut pool = &mut pool[..];
    // The clocks wrap around on the way.
    let now = u64::from(u32::MAX - 20_000);
    let robots = devices.map(|device| {
        device.provision(7).unwrap();
        let vehicle = device.boot(&mut pool).unwrap();
        Robot {
            device,
            vehicle,
            wakes: now,
            acts: None,
            last: None,
            unreported: None,
        }
    });
    let mut fleet = Fleet {
        yard,
        model,
        robots,
        pool,
        rng,
        now,
        air: BTreeMap::new(),
        sent: Vec::new(),
        nonces: HashSet::new(),
        silent_until: 0,
        book: BTreeMap::new(),
        proposed: 0,
        tally,
    };
    fleet.run();

    let mut endings = 0;
    for entry in std::mem::take(&mut fleet.book).values() {
        let (ending, view) = (
            entry.ending(yard, model),
            entry.views.iter().flatten().next().unwrap(),
        );
        let is_withheld = ending == Some(Err(Failure::Withheld));
        if ledgers == [false; 2] && (entry.plan.is_some() || is_withheld) {
            let plan = entry.plan.as_ref().map(|it| it.0.clone());
            assert_eq!(
                plan,
                without_link(yard, model, &owners, concedes, entry.start, &entry.closed)
            );
        }
        endings += usize::from(ending.is_some());
        let what = match (ending, view.deviator, &entry.plan) {
            (Some(Ok(outcome)), Some(deviator), Some((_, agreed))) => {
                let pays = owners[deviator.index()]
                    .order
                    .better(outcome.index(), agreed.index());
                let is_excused = view.conceded.by(deviator) || entry.strayed == [true; 2];
                assert!(!pays || is_excused, "a deviation pays: {entry:?}");
                if view.holder != deviator {
                    "punished"
                } else {
                    "deviated"
                }
            }
            (Some(Ok(_)), ..) if view.conceded.bits() != 0 => "agreed, with a concession",
            (Some(Ok(_)), ..) => "agreed",
            (Some(Err(Refused | NoRoom | Mismatch | NoMediator | Lost)), ..) => {
                panic!("yard {seed} gives no cause for this: {entry:?}")
            }
            (Some(Err(failure)), ..) => &format!("{failure:?}"),
            (None, _, Some(_)) => "went on round a blocked landmark",
            (None, ..) => continue,
        };
        fleet.count(what);
    }
    assert!(endings >= fleet.proposed, "a mission has no ending");
}

#[test]
fn every_mission_ends_as_agreed_or_in_a_clear_failure_with_one_holder() {
    let (mut pool, mut tally) = (Vec::new(), Tally::new());
    for seed in 0..MISSIONS / MISSIONS_IN_A_YARD {
        run_yard(seed as u64, &mut pool, &mut tally);
    }
    println!("{tally:#?}");
    assert!(tally["agreed"] > MISSIONS / 3);
    for often in [
        "agreed, with a concession",
        "punished",
        "went on round a blocked landmark",
        "power cuts in a write",
        "Declined",
        "Silent",
        "Superseded",
        "Withheld",
        "Stopped",
    ] {
        assert!(tally[often] >= 20, "{often}");
    }
}
