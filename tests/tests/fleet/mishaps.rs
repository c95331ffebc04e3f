//! What befalls the robots from outside.

use nashveil_core::vehicle::{Duty, Error, Report};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::robot::Cut;
use crate::sim::Sim;
use crate::{HOUR, MINUTE};

#[derive(Clone, Copy)]
pub enum Mishap {
    Reboot,
    CutInWrite,
    Outage,
    Abandon,
    LateReport,
    /// One more robot is switched on.
    Spare,
    /// It strikes only a side that has a spare.
    Death,
}

impl Sim {
    pub fn random_cut(&mut self) -> Cut {
        *[Cut::Old, Cut::New].choose(&mut self.rng).unwrap()
    }

    pub fn go_out_of_range(&mut self, own: usize, most_ms: u64) {
        let time = self.rng.random_range(0..most_ms);
        self.tell(own, format_args!("is out of range for {time} ms"));
        self.tally.count("outage");
        self.robots[own].out_of_range_until = self.now + time;
    }

    pub fn kill(&mut self, own: usize) {
        self.tell(own, format_args!("dies"));
        self.tally.count("death");
        self.robots[own].is_dead = true;
        self.living.retain(|&it| it != own);
    }

    /// Gives the time until the next one.
    pub fn meet_mishap(&mut self) -> u64 {
        let total: u64 = self.setup.mishaps.iter().map(|it| it.1).sum();
        if total == 0 || self.jobs_left == 0 {
            return HOUR;
        }
        let own = *self.living.choose(&mut self.rng).unwrap();
        let mishap = self.setup.mishaps.choose_weighted(&mut self.rng, |it| it.1);
        self.poll(own);
        self.befall(own, mishap.unwrap().0);
        self.rng.random_range(0..2 * HOUR / total) / self.living.len() as u64
    }

    fn befall(&mut self, own: usize, mishap: Mishap) {
        let side = self.robots[own].player;
        let on_side = (self.living.iter()).filter(|&&it| self.robots[it].player == side);
        let has_spare = on_side.count() > self.setup.robots[side];
        match mishap {
            Mishap::Reboot => self.reboot(own),
            Mishap::CutInWrite => {
                let cut = self.random_cut();
                self.robots[own].flash.borrow_mut().cut = Some(cut);
            }
            Mishap::Outage => self.go_out_of_range(own, MINUTE),
            Mishap::Abandon if self.robots[own].duty() != Duty::Idle => self.abandon(own),
            Mishap::LateReport => self.report_late(own),
            Mishap::Spare if !has_spare => {
                self.tally.count("spare");
                self.switch_on(side);
            }
            Mishap::Death if has_spare => return self.kill(own),
            _ => {}
        }
        self.poll(own);
    }

    fn report_late(&mut self, own: usize) {
        let robot = &mut self.robots[own];
        if let Some(ticket) = robot.spent {
            let result = robot.vehicle.report(Report::Done(ticket));
            assert_eq!(
                result,
                Err(Error::Report),
                "freshness: a ticket counts twice"
            );
            self.tally.count("late report");
        }
    }
}
