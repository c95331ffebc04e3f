//! Firmware that moves the parcel, and then reports truly what it did.

use std::ops::Range;

use nashveil_core::vehicle::{Duty, Error, Proposal, Report};
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::bridge::{outcome, player};
use crate::robot::Cut;
use crate::sim::Sim;
use crate::truth::{Handover, Job, Parcel};
use crate::{MINUTE, SECOND};

/// How long things take, and the chance of each thing that is not in the plan.
#[derive(Clone)]
pub struct Habits {
    pub idle_ms: Range<u64>,
    /// To consider a mission, or to read a result.
    pub think_ms: Range<u64>,
    pub leg_ms: Range<u64>,
    /// For each step of a handover: coming, letting go or gripping, and reporting.
    pub hand_ms: Range<u64>,
    pub declines: f64,
    pub finds_blocked: f64,
    pub strays: f64,
    /// A proposal closes a landmark, and it names outcomes.
    pub restricts: f64,
    pub names_partner: f64,
    /// A robot of the second player's goes out of range for many minutes, while its partner drives.
    pub drives_off: f64,
    /// Whether the operator abandons a job once a dead partner shows as out of touch.
    pub gives_up: bool,
}

impl Habits {
    pub const DUTIFUL: Habits = Habits {
        idle_ms: 0..20 * SECOND,
        think_ms: 0..500,
        leg_ms: 15 * SECOND..25 * SECOND,
        hand_ms: SECOND..3 * SECOND,
        declines: 0.0,
        finds_blocked: 0.0,
        strays: 0.0,
        restricts: 0.0,
        names_partner: 0.0,
        drives_off: 0.0,
        gives_up: true,
    };
}

impl Sim {
    fn job_of(&mut self, own: usize) -> &mut Job {
        &mut self.jobs[self.robots[own].job.unwrap()]
    }

    /// The firmware has a new duty, or the next step of a handover.
    pub fn begin_duty(&mut self, own: usize) {
        let (habits, robot) = (&self.setup.habits, &mut self.robots[own]);
        let time = match robot.duty() {
            Duty::Wait => None,
            Duty::Idle => Some(&habits.idle_ms),
            Duty::GoTo { .. } => Some(&habits.leg_ms),
            Duty::HandOver { .. } | Duty::TakeOver { .. } => Some(&habits.hand_ms),
            _ => Some(&habits.think_ms),
        };
        robot.acts = time.map(|it| self.now + self.rng.random_range(it.clone()));
        match robot.duty() {
            Duty::HandOver { .. } => robot.hand_over = robot.ticket(),
            Duty::GoTo { via, .. } => self.set_off(own, via.map(|it| it.index())),
            _ => {}
        }
    }

    fn set_off(&mut self, own: usize, zone: Option<usize>) {
        let (site, side) = (self.site, self.robots[own].player);
        let job = self.job_of(own);
        match zone {
            Some(zone) => job.parcel.move_to(site, zone),
            None => job.parcel.is_on_road = true,
        }
        let other = job.crew[1 - side].unwrap();
        if self.rng.random_bool(self.setup.habits.drives_off) && side == 0 {
            self.go_out_of_range(other, 30 * MINUTE);
        }
    }

    fn is_forsaken(&self, own: usize) -> bool {
        let robot = &self.robots[own];
        let view = robot.view.as_ref().unwrap();
        let needs_partner = matches!(
            view.task,
            Duty::Wait | Duty::HandOver { .. } | Duty::TakeOver { .. }
        );
        view.out_of_touch
            && needs_partner
            && self.setup.habits.gives_up
            && (self.partner(own, view)).is_some_and(|it| self.robots[it].is_dead)
    }

    pub fn consider_giving_up(&mut self, own: usize) {
        if self.is_forsaken(own) {
            self.robots[own].acts.get_or_insert(self.now + MINUTE);
        }
    }

    /// Says whether the vehicle has stored the report. If the power failed, it has rebooted.
    fn report(&mut self, own: usize, report: Report) -> bool {
        self.tell(own, format_args!("reports {report:?}"));
        let robot = &mut self.robots[own];
        if let Report::Done(ticket) = report {
            robot.spent = Some(ticket);
        }
        let error = robot.vehicle.report(report).err();
        let is_stored = self.survive(own, error) != Some(Cut::Old);
        if is_stored {
            self.robots[own].has_named_place = matches!(report, Report::Reached(_));
        }
        is_stored
    }

    pub fn act(&mut self, own: usize) {
        if self.is_forsaken(own) {
            self.tally.count("gave up on a dead partner");
            return self.abandon(own);
        }
        let done = Report::Done(self.robots[own].ticket());
        match self.robots[own].duty() {
            Duty::Wait => {}
            Duty::Idle if self.jobs_left == 0 => {}
            Duty::Idle => {
                self.jobs_left -= 1;
                self.propose(own);
            }
            Duty::Consider => self.consider(own),
            Duty::GoTo { landmark, .. } => self.drive(own, landmark),
            Duty::HandOver { landmark } => self.give(own, landmark),
            Duty::TakeOver { landmark } => self.take(own, landmark),
            Duty::End if self.is_tempted(own) => self.stray(own),
            Duty::End => {
                self.job_of(own).is_ended = true;
                self.report(own, done);
            }
            _ => _ = self.report(own, done),
        }
    }

    /// Goes on with a parcel that a failed job has left with this robot, or takes a new one.
    pub fn propose(&mut self, own: usize) {
        let (site, side, habits) = (self.site, self.robots[own].player, &self.setup.habits);
        let (robot, rng) = (&self.robots[own], &mut self.rng);
        let states = 0..site.world.owners.len();
        let left = (robot.stranded.map(|it| &mut self.jobs[it]))
            .filter(|it| it.parcel.holder(site) == side && rng.random_bool(0.8));
        let resumed = left.and_then(|job| {
            // If it had set the parcel down, it picks it up again.
            job.handover.take_if(|it| !it.is_complete());
            Some((job.parcel, robot.vehicle.resume_at(player(side))?))
        });
        let (parcel, start) = resumed.unwrap_or_else(|| {
            let outside = states.clone().filter(|&it| !site.is_inside(it));
            let parcel = Parcel::new(site, outside.choose(rng).unwrap());
            let (landmark, holder) = (site.landmark(parcel.state), player(parcel.holder(site)));
            (parcel, robot.vehicle.start_at(landmark, holder).unwrap())
        });

        let closed = (states.choose(rng)).filter(|_| rng.random_bool(habits.restricts));
        let closed = Vec::from_iter(closed.map(|it| site.landmark(it)));
        let named = 2 * usize::from(rng.random_bool(habits.restricts));
        let only = (1..site.world.outcome_count)
            .map(outcome)
            .choose_multiple(rng, named);
        let others = (self.living.iter().copied()).filter(|&it| self.robots[it].player != side);
        let partner = (others.choose(rng)).filter(|_| rng.random_bool(habits.names_partner));
        let mut proposal = Proposal::new(start);
        (proposal.closed, proposal.only) = (&closed, &only);
        proposal.partner = partner.map(|it| self.robots[it].address);

        let mut job = Job::new(parcel, only.clone(), resumed.is_some());
        (job.crew[side], job.crew[1 - side]) = (Some(own), partner);
        self.robots[own].job = Some(self.jobs.len());
        self.jobs.push(job);
        self.tell(own, format_args!("proposes {proposal:?} for {parcel:?}"));
        self.check_node(start, parcel);
        self.consent(own, closed.clone());
        let error = self.robots[own].vehicle.propose_mission(&proposal).err();
        if self.survive(own, error) == Some(Cut::Old) {
            self.robots[own].job = None;
            self.jobs.pop();
        }
    }

    fn consent(&mut self, own: usize, closed: Vec<u32>) {
        let robot = &mut self.robots[own];
        let seat = self.jobs[robot.job.unwrap()].seat(own);
        if seat.consents.is_empty() {
            robot.jobs_taken += 1;
            seat.jobs_taken = robot.jobs_taken;
        }
        seat.consents.push(closed);
    }

    fn consider(&mut self, own: usize) {
        let (side, ticket) = (self.robots[own].player, self.robots[own].ticket());
        let job = self.job_of(own);
        if job
            .handover
            .is_some_and(|it| it.giver == side && it.is_let_go)
        {
            self.tally.count("had let go when the taker could not come");
            self.report(own, Report::Done(self.robots[own].hand_over));
            return;
        }
        job.handover.take_if(|it| it.giver == side);
        if self.rng.random_bool(self.setup.habits.declines) {
            self.job_of(own).is_hindered = true;
            self.report(own, Report::Declined(ticket));
        } else {
            self.consent(own, self.robots[own].vehicle.closed().to_vec());
            self.report(own, Report::Done(ticket));
        }
    }

    fn finds_blocked(&mut self, own: usize, landmark: u32, what: &str) -> bool {
        // Roads are few, and turning back on one is among the hard cases.
        let weight = if self.job_of(own).parcel.is_on_road {
            3.0
        } else {
            1.0
        };
        if !self
            .rng
            .random_bool(weight * self.setup.habits.finds_blocked)
        {
            return false;
        }
        self.tally.count(what);
        let side = self.robots[own].player;
        self.consent(
            own,
            [self.robots[own].vehicle.closed(), &[landmark]].concat(),
        );
        let job = self.job_of(own);
        job.is_hindered = true;
        job.handover.take_if(|it| it.giver == side);
        self.report(own, Report::Blocked(landmark));
        true
    }

    fn drive(&mut self, own: usize, landmark: u32) {
        let (site, side) = (self.site, self.robots[own].player);
        let is_on_road = self.job_of(own).parcel.is_on_road;
        let what = ["blocked in a zone", "blocked on a road"][usize::from(is_on_road)];
        if self.finds_blocked(own, landmark, what) {
            return;
        }
        if !is_on_road && self.is_tempted(own) {
            return self.stray(own);
        }
        let stop = site.state_at(landmark, side).unwrap();
        self.job_of(own).parcel.move_to(site, stop);
        let duty = self.robots[own].duty();
        if !self.report(own, Report::Done(self.robots[own].ticket())) {
            let poll = self.poll_unchecked(own);
            assert_eq!(poll.task, duty, "a duty that was not reported comes again");
            self.report(own, Report::Done(poll.ticket));
        }
    }

    /// Whoever has begun to stray goes on for a while, so that it comes to be punished.
    fn is_tempted(&mut self, own: usize) -> bool {
        let strays = self.setup.habits.strays;
        let job = self.job_of(own);
        let chance = if job.seat(own).has_strayed {
            0.4
        } else {
            strays
        };
        !job.is_ended && self.rng.random_bool(chance)
    }

    /// Makes a few moves of its own, which may be a mere detour. It may then hand over or end the job.
    fn stray(&mut self, own: usize) {
        let (site, side) = (self.site, self.robots[own].player);
        let job = self.job_of(own);
        (job.is_hindered, job.seat(own).has_strayed, job.handover) = (true, true, None);
        let here = job.parcel.state;
        // Even if the duty stays the same, the next poll begins it anew.
        self.robots[own].view = None;
        if !self.robots[own].has_named_place && self.rng.random_bool(0.1) {
            self.tally.count("ended where it stood");
            return self.end(own);
        }
        // Each move is reported, so that none is read as a stop that was skipped.
        let mut next = here;
        for _ in 0..self.rng.random_range(2..6) {
            let landmark = site.landmark(next);
            if site.world.owners[next] != side {
                return self.offer_unplanned(own, landmark);
            }
            if site.is_inside(next) || next != here || self.job_of(own).parcel.state != here {
                self.job_of(own).parcel.move_to(site, next);
                while !self.report(own, Report::Reached(landmark)) {}
                // The job fails at a gate to which no partner will come.
                if self.robots[own].vehicle.plan_bytes().is_none() {
                    return;
                }
            }
            let closed = self.robots[own].vehicle.closed();
            let mut open = site.world.moves[next].clone();
            open.retain(|&it| !closed.contains(&site.landmark(it)));
            let Some(&chosen) = open.choose(&mut self.rng) else {
                return;
            };
            next = chosen;
        }
        if self.rng.random_bool(0.2) {
            self.end(own);
        }
    }

    fn end(&mut self, own: usize) {
        self.job_of(own).is_ended = self.report(own, Report::Ended);
    }

    fn offer_unplanned(&mut self, own: usize, landmark: u32) {
        self.tell(own, format_args!("hands over at {landmark}"));
        match self.robots[own]
            .vehicle
            .report(Report::HandsOverAt(landmark))
        {
            Err(Error::Report) => assert!(self.job_of(own).is_deserted, "its partner is there"),
            result => _ = self.survive(own, result.err()),
        }
    }

    fn give(&mut self, own: usize, landmark: u32) {
        let (site, giver) = (self.site, self.robots[own].player);
        let handover = self.job_of(own).handover;
        if !handover.is_some_and(|it| it.has_begun()) {
            if self.finds_blocked(own, landmark, "blocked for the giver") {
                return;
            } else if handover.is_none() && self.is_tempted(own) {
                return self.stray(own);
            }
        }
        match handover {
            None => {
                self.job_of(own).handover = Some(Handover {
                    giver,
                    landmark,
                    is_hand_to_hand: self.rng.random(),
                    is_let_go: false,
                    is_gripped: false,
                });
            }
            Some(it) if it.is_let_go => {
                self.report(own, Report::Done(self.robots[own].ticket()));
                return;
            }
            Some(it) if it.is_hand_to_hand && !it.is_gripped => {}
            Some(_) => {
                self.tell(own, format_args!("lets go"));
                self.job_of(own).hand(site, |it| it.is_let_go = true);
            }
        }
        self.begin_duty(own);
    }

    fn take(&mut self, own: usize, landmark: u32) {
        let (site, giver) = (self.site, 1 - self.robots[own].player);
        let handover = self.job_of(own).handover;
        let handover = handover.filter(|it| (it.giver, it.landmark) == (giver, landmark));
        if handover.is_some_and(|it| it.is_gripped) {
            self.report(own, Report::Done(self.robots[own].ticket()));
        } else if !self.finds_blocked(own, landmark, "blocked for the taker") {
            if handover.is_some() {
                self.tell(own, format_args!("grips"));
                self.job_of(own).hand(site, |it| it.is_gripped = true);
            }
            self.begin_duty(own);
        }
    }

    pub fn abandon(&mut self, own: usize) {
        if let Some(job) = self.robots[own].job {
            self.jobs[job].is_deserted = true;
        }
        if self.report(own, Report::Abandon(self.robots[own].ticket())) {
            self.poll(own);
            let duty = self.robots[own].duty();
            let is_out = matches!(duty, Duty::Idle | Duty::Failed(_));
            assert!(is_out, "exit: abandoning leads to {duty:?}");
        }
    }
}
