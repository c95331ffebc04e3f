//! Tickets, which tie a report to the duty that it is about.
//!
//! Each boot has a block of tickets of its own, so a report that was held up over a reboot confirms nothing.

use super::duty::{Duty, Report};
use super::job::{Deed, Event};

/// A block has 2 to this power of tickets.
const BLOCK: u32 = 16;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tickets {
    first: u32,
    present: u32,
    /// The duty that the present ticket stands for; none once it is done.
    shown: Option<Duty>,
    /// The ticket of the latest handover.
    hand_over: Option<u32>,
}

impl Tickets {
    /// The firmware may have begun `duty` before the boot.
    pub fn new(boots: u32, duty: Duty) -> Tickets {
        let first = boots << BLOCK;
        Tickets {
            first,
            present: first,
            shown: Some(duty),
            hand_over: None,
        }
    }

    /// How many blocks beyond its own this boot has used, or is within half a block of using. The stored count
    /// of boots is raised by that, so that the next boot begins after them.
    pub fn further_blocks(&self) -> u32 {
        (self.present.wrapping_sub(self.first)).wrapping_add(1 << (BLOCK - 1)) >> BLOCK
    }

    pub fn show(&mut self, duty: Duty) -> u32 {
        if self.shown.replace(duty) != Some(duty) {
            self.present = self.present.wrapping_add(1);
        }
        if matches!(duty, Duty::HandOver { .. }) {
            self.hand_over = Some(self.present);
        }
        self.present
    }

    /// The event that `report` is while `duty` stands; none if its ticket is another duty's.
    pub fn check(&self, report: Report, duty: Duty) -> Option<Event<'static>> {
        let is_shown = self.shown == Some(duty);
        let deed = match report {
            Report::Done(ticket) if duty == Duty::Consider && self.hand_over == Some(ticket) => {
                Deed::LetGo
            }
            Report::Done(ticket) | Report::Declined(ticket) | Report::Abandon(ticket)
                if ticket != self.present || !is_shown =>
            {
                return None;
            }
            Report::Done(_) => Deed::Done,
            Report::Declined(_) => Deed::Declined,
            Report::Abandon(_) => Deed::Abandon,
            Report::Blocked(landmark) => Deed::Blocked(landmark),
            Report::Reached(landmark) => Deed::Reached(landmark),
            Report::HandsOverAt(landmark) => Deed::HandsOverAt(landmark),
            Report::Ended => Deed::Ended,
        };
        Some(Event::Report {
            deed,
            has_set_off: is_shown,
        })
    }

    /// The job has taken `report`. If the same duty comes next, it is a new one.
    pub fn note_taken(&mut self, report: Report) {
        if !matches!(report, Report::Reached(_) | Report::HandsOverAt(_)) {
            (self.shown, self.hand_over) = (None, None);
        }
    }
}
