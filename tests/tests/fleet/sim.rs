//! The clock and the events: frames that arrive, polls that fall due, firmware that acts, and mishaps.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Arguments;

use nashveil_core::Veil;
use nashveil_core::link::{Key, Retries, Seal};
use nashveil_core::vehicle::{Config, Duty, Error, Mediation, Poll, Privacy};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::bridge::player;
use crate::channel::{Channel, Flight, Link};
use crate::firmware::Habits;
use crate::mishaps::Mishap;
use crate::robot::{Cut, Robot};
use crate::site::Site;
use crate::truth::Job;
use crate::{HOUR, MINUTE};

pub const KEY: Key = *b"key of two fleet";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Secrecy {
    Ledger,
    Veil,
    Offers,
}

/// The arrays are by player.
#[derive(Clone)]
pub struct Setup {
    pub robots: [usize; 2],
    pub is_fleet: bool,
    pub secrecy: [Secrecy; 2],
    pub mediates: [bool; 2],
    pub concedes: bool,
    pub is_keyed: bool,
    pub retries: Retries,
    pub link: Link,
    pub habits: Habits,
    /// Each with how often it befalls one robot in an hour.
    pub mishaps: &'static [(Mishap, u64)],
}

impl Default for Setup {
    /// A veiled pair to which nothing bad happens.
    fn default() -> Setup {
        Setup {
            robots: [1, 1],
            is_fleet: false,
            secrecy: [Secrecy::Veil; 2],
            mediates: [true; 2],
            concedes: true,
            is_keyed: true,
            retries: Retries::default(),
            link: Link::PERFECT,
            habits: Habits::DUTIFUL,
            mishaps: &[],
        }
    }
}

/// How often each thing has happened.
#[derive(Debug, Default)]
pub struct Tally(BTreeMap<String, usize>);

impl Tally {
    pub fn count(&mut self, what: &str) {
        *self.0.entry(what.to_owned()).or_default() += 1;
    }

    pub fn of(&self, what: &str) -> usize {
        self.0.get(what).copied().unwrap_or(0)
    }

    pub fn add(&mut self, other: &Tally) {
        for (what, count) in &other.0 {
            *self.0.entry(what.clone()).or_default() += count;
        }
    }

    pub fn assert_reached(&self, least: usize, cases: &[&str]) {
        for case in cases {
            assert!(self.of(case) >= least, "too seldom: {case}, in {self:#?}");
        }
    }
}

pub struct Sim {
    pub setup: Setup,
    pub site: &'static Site,
    pub rng: Pcg64,
    pub now: u64,
    pub robots: Vec<Robot>,
    /// The robots that are not dead.
    pub living: Vec<usize>,
    pub channel: Channel,
    pub jobs: Vec<Job>,
    /// How many more jobs idle robots propose by themselves. Mishaps end with the last.
    pub jobs_left: usize,
    pub tally: Tally,
    /// The robot that was dealt with last, whose job is told if a check fails.
    pub focus: usize,
    seed: u64,
    nonces: HashSet<[u8; 16]>,
    next_mishap: u64,
}

impl Sim {
    pub fn new(seed: u64, setup: Setup) -> Sim {
        let round = std::env::var("NASHVEIL_ROUND").map_or(0_u64, |it| it.parse().unwrap());
        let mut rng = Pcg64::seed_from_u64(seed + 1_000_000 * round);
        // The vehicles' clocks wrap around on the way.
        let now = u64::from(u32::MAX) - rng.random_range(0..10 * MINUTE);
        let mut sim = Sim {
            site: Site::random(&mut rng),
            channel: Channel::new(setup.link.clone()),
            setup,
            rng,
            now,
            robots: Vec::new(),
            living: Vec::new(),
            jobs: Vec::new(),
            jobs_left: 0,
            tally: Tally::default(),
            focus: 0,
            seed,
            nonces: HashSet::new(),
            next_mishap: now,
        };
        for side in 0..2 {
            (0..sim.setup.robots[side]).for_each(|_| sim.switch_on(side));
        }
        sim
    }

    /// Adds a newly provisioned robot to one player's side.
    pub fn switch_on(&mut self, side: usize) {
        let (site, setup) = (self.site, &self.setup);
        let owner = &site.owners[side];
        let veil = Veil::open(&site.model, &owner.veil).unwrap();
        let privacy = match setup.secrecy[side] {
            Secrecy::Ledger => Privacy::ledger(owner.settings.config(), None),
            Secrecy::Veil => Privacy::veil(player(side), veil, setup.concedes),
            Secrecy::Offers => Privacy::offers(player(side), veil, setup.concedes),
        };
        let seal = match setup.is_keyed {
            true => Seal::keyed(&KEY),
            false => Seal::unsealed(),
        };
        let mut config = Config::new(&site.model, privacy, seal);
        config.mediation = setup.mediates[side].then(|| Mediation::new(Default::default()));
        (config.atlas, config.retries, config.fleet) =
            (site.atlas(), setup.retries, setup.is_fleet);
        // Each owner numbers its own robots, so the two sides share addresses.
        let address = 1 + self.robots.iter().filter(|it| it.player == side).count();
        self.living.push(self.robots.len());
        (self.robots).push(Robot::new(config, address as u32, self.now));
    }

    /// The robot that this poll of `own` names as its partner.
    pub fn partner(&self, own: usize, poll: &Poll) -> Option<usize> {
        let wanted = (1 - self.robots[own].player, poll.partner?);
        (self.robots.iter()).position(|it| (it.player, it.address) == wanted)
    }

    pub fn tell(&mut self, own: usize, what: Arguments<'_>) {
        if let Some(job) = self.robots[own].job {
            let (now, job) = (self.now, &mut self.jobs[job]);
            job.story.push(format!("{now} robot {own}: {what}"));
        }
    }

    pub fn reboot(&mut self, own: usize) {
        self.tell(own, format_args!("reboots"));
        self.tally.count("reboot");
        let cut = self.rng.random_bool(0.1).then(|| self.random_cut());
        self.robots[own].reboot(cut);
    }

    /// Reboots the robot if the power failed in a call, and says what that left in the flash.
    pub fn survive(&mut self, own: usize, error: Option<Error>) -> Option<Cut> {
        assert!(matches!(error?, Error::Store(_)), "{error:?}");
        let cut = self.robots[own].flash.borrow().cut.unwrap();
        self.tell(own, format_args!("loses power in a write: {cut:?}"));
        self.tally.count("power cut in a write");
        self.reboot(own);
        Some(cut)
    }

    /// Polls, and sends the frame. No promise is checked.
    pub fn poll_unchecked(&mut self, own: usize) -> Poll {
        self.focus = own;
        let mut poll = loop {
            match self.robots[own].vehicle.poll(self.now as u32) {
                Ok(poll) => break poll,
                Err(error) => self.survive(own, Some(error)),
            };
        };
        self.robots[own].wakes = self.now + u64::from(std::mem::take(&mut poll.wait_ms));
        if let Some(frame) = poll.frame.take() {
            let is_new = self.nonces.insert(*frame.first_chunk().unwrap());
            assert!(is_new, "freshness: a nonce repeats");
            let is_in_range = self.now >= self.robots[own].out_of_range_until;
            let flight = Flight {
                from: own,
                bytes: frame[..].into(),
            };
            (self.channel).send(self.now, flight, is_in_range, &mut self.rng);
        }
        poll
    }

    pub fn poll(&mut self, own: usize) {
        let poll = self.poll_unchecked(own);
        let robot = &self.robots[own];
        if robot.view.as_ref() != Some(&poll) {
            let is_new_duty = (robot.view.as_ref()).is_none_or(|it| it.ticket != poll.ticket);
            self.check(own, &poll);
            (self.robots[own].view, self.robots[own].since) = (Some(poll), self.now);
            if is_new_duty {
                self.begin_duty(own);
            }
        }
        self.consider_giving_up(own);
    }

    fn deliver(&mut self) {
        let flight = self.channel.arrive();
        for index in 0..self.living.len() {
            let own = self.living[index];
            let robot = &mut self.robots[own];
            let is_deaf = own == flight.from || self.now < robot.out_of_range_until;
            if !is_deaf && !self.rng.random_bool(self.channel.link.loss) {
                let error = robot.vehicle.receive(&flight.bytes).err();
                self.survive(own, error);
                self.poll(own);
            }
        }
    }

    /// Goes on until `is_done`, or for so long. Says whether it is done.
    pub fn run_until(&mut self, most_ms: u64, is_done: impl Fn(&Sim) -> bool) -> bool {
        let end = self.now + most_ms;
        while !is_done(self) {
            let due = |&own: &usize| {
                let robot = &self.robots[own];
                (robot.wakes.min(robot.acts.unwrap_or(u64::MAX)), own)
            };
            let (robot_at, own) = self.living.iter().map(due).min().unwrap();
            let frame_at = self.channel.next_arrival().unwrap_or(u64::MAX);
            let time = robot_at.min(frame_at).min(self.next_mishap);
            self.now = time.clamp(self.now, end);
            if time > end {
                return false;
            } else if time == frame_at {
                self.deliver();
            } else if time == self.next_mishap {
                self.next_mishap = self.now + self.meet_mishap();
            } else if time == self.robots[own].wakes {
                self.poll(own);
            } else {
                (self.robots[own].acts, self.focus) = (None, own);
                self.act(own);
                self.poll(own);
            }
        }
        true
    }

    pub fn run_for(&mut self, milliseconds: u64) {
        self.run_until(milliseconds, |_| false);
    }

    pub fn is_idle(&self) -> bool {
        (self.living.iter()).all(|&it| self.robots[it].duty() == Duty::Idle)
    }

    /// Has the robots propose so many jobs, and goes on until all are over.
    pub fn work(&mut self, jobs: usize) {
        (self.jobs_left, self.next_mishap) = (jobs, self.now);
        for own in self.living.clone() {
            if self.robots[own].duty() == Duty::Idle {
                self.begin_duty(own);
            }
        }
        while !self.run_until(HOUR, |sim| sim.jobs_left == 0 && sim.is_idle()) {
            for &own in &self.living {
                let robot = &self.robots[own];
                self.focus = own;
                let is_stuck = robot.duty() != Duty::Idle && robot.since + 2 * HOUR < self.now;
                assert!(!is_stuck, "progress: robot {own} is stuck");
            }
        }
    }
}

impl Drop for Sim {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            return;
        }
        let robot = &self.robots[self.focus];
        println!("seed {}, robot {}: {:?}", self.seed, self.focus, robot.view);
        if let Some(job) = robot.job.map(|it| &self.jobs[it]) {
            println!(
                "{}\n{:?} {:?}",
                job.story.join("\n"),
                job.parcel,
                job.handover
            );
        }
    }
}
