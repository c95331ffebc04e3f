//! No ticket stands for two duties, whenever the vehicle reboots.

use crate::vehicle::duty::{Duty, Report};
use stateright::{Checker, Model, Property};

use crate::vehicle::job::{Deed, Event};
use crate::vehicle::tickets::Tickets;

const DUTIES: [Duty; 3] = [
    Duty::GoTo {
        landmark: 1,
        via: None,
    },
    Duty::HandOver { landmark: 1 },
    Duty::Wait,
];

struct Booth {
    counts_boots: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Desk {
    tickets: Tickets,
    boots: u32,
    duty: Duty,
    /// Counts the duties that there have been. One that comes again after a boot is the same.
    turn: u32,
    /// Each ticket that the firmware has seen, with its turn.
    seen: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    /// The firmware reports its duty done, and gets this one.
    Done(Duty),
    /// The job takes another turn by itself.
    Change(Duty),
    Reboot,
}

impl Model for Booth {
    type State = Desk;
    type Action = Step;

    fn init_states(&self) -> Vec<Desk> {
        let mut tickets = Tickets::new(1, Duty::Wait);
        vec![Desk {
            seen: vec![(tickets.show(Duty::Wait), 0)],
            tickets,
            boots: 1,
            duty: Duty::Wait,
            turn: 0,
        }]
    }

    fn actions(&self, desk: &Desk, steps: &mut Vec<Step>) {
        if desk.seen.len() < 6 {
            steps.extend(DUTIES.map(Step::Done));
            steps.extend(
                DUTIES
                    .into_iter()
                    .filter(|it| *it != desk.duty)
                    .map(Step::Change),
            );
            steps.push(Step::Reboot);
        }
    }

    fn next_state(&self, desk: &Desk, step: Step) -> Option<Desk> {
        let mut desk = desk.clone();
        match step {
            Step::Done(duty) | Step::Change(duty) => {
                if matches!(step, Step::Done(_)) {
                    desk.tickets.note_taken(Report::Done(desk.seen.last()?.0));
                }
                (desk.duty, desk.turn) = (duty, desk.turn + 1);
            }
            Step::Reboot => {
                desk.boots += u32::from(self.counts_boots);
                desk.tickets = Tickets::new(desk.boots, desk.duty);
            }
        }
        desk.seen.push((desk.tickets.show(desk.duty), desk.turn));
        Some(desk)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("freshness", |_, desk: &Desk| {
            desk.seen.iter().all(|&(ticket, turn)| {
                let event = desk.tickets.check(Report::Done(ticket), desk.duty);
                turn == desk.turn
                    || !matches!(
                        event,
                        Some(Event::Report {
                            deed: Deed::Done,
                            ..
                        })
                    )
            })
        })]
    }
}

#[test]
fn a_late_report_confirms_no_other_duty() {
    for counts_boots in [true, false] {
        let checker = Booth { counts_boots }.checker().spawn_bfs().join();
        assert_eq!(checker.discovery("freshness").is_none(), counts_boots);
    }
}
