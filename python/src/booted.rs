//! The core's vehicle, with names in place of its numbers.

use std::cell::RefCell;
use std::path::Path;

use nashveil::cli::Context;
use nashveil::failure::{Failure, Result};
use nashveil::mission::Profile;
use nashveil_core::vehicle::{Error, MAX_NAMED, Proposal, Report, Task};
use nashveil_core::veil::{self, Veil};
use nashveil_core::{Node, Outcome, Player, Vehicle};
use pyo3::FromPyObject;
use serde_json::{Value, json};

use crate::leg::Leg;
use crate::places::Places;
use crate::store::FileStore;

/// The arguments of the package's `propose`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    start: Option<String>,
    resume: Option<String>,
    closed: Vec<String>,
    only: Vec<String>,
    partner: Option<u32>,
}

/// The veil of the player's file, to which the vehicle returns after each job.
pub struct Usual {
    words: Vec<u32>,
    concedes: bool,
    answers_offers: bool,
}

impl Usual {
    pub fn of(veil: Veil<'_>, profile: &Profile) -> Self {
        Self {
            words: veil.words().to_vec(),
            concedes: profile.file.settings.concede,
            answers_offers: profile.answers_offers(),
        }
    }
}

pub struct Booted<'a> {
    pub context: &'a mut Context,
    pub places: Places<'a>,
    vehicle: Vehicle<'a, FileStore<'a>>,
    usual: Option<Usual>,
    fault: &'a RefCell<Option<Failure>>,
    /// The leg that the last poll gave, if it gave one.
    leg: Option<Leg>,
    /// Whether the last poll gave a result, which has not been acknowledged.
    is_over: bool,
}

impl<'a> Booted<'a> {
    pub fn new(
        context: &'a mut Context,
        vehicle: Vehicle<'a, FileStore<'a>>,
        places: Places<'a>,
        usual: Option<Usual>,
        fault: &'a RefCell<Option<Failure>>,
    ) -> Self {
        Self {
            context,
            places,
            vehicle,
            usual,
            fault,
            leg: None,
            is_over: false,
        }
    }

    pub fn name(&self) -> &str {
        self.places.mission.player_name(self.places.player)
    }

    pub fn address(&self) -> u32 {
        self.vehicle.address()
    }

    fn explain(&self, error: Error) -> Failure {
        match error {
            Error::Busy | Error::Mission | Error::Report => Failure::input(error.to_string()),
            _ => (self.fault.take()).unwrap_or_else(|| Failure::internal(error)),
        }
    }

    fn outcome(&self, name: &str) -> Result<Outcome> {
        Ok(Outcome(self.places.mission.world.find_outcome(name)?))
    }

    pub fn receive(&mut self, frame: &[u8]) -> Result<()> {
        self.vehicle.receive(frame).map_err(|it| self.explain(it))
    }

    pub fn propose(&mut self, request: &Request) -> Result<()> {
        let (start, closed) = (self.places).terms(request.start.as_deref(), &request.closed)?;
        let only = request.only.iter().map(|name| self.outcome(name));
        let mut only = only.collect::<Result<Vec<_>>>()?;
        only.sort_unstable();
        only.dedup();
        if only.len() > MAX_NAMED {
            let cause = format!("a mission can name at most {MAX_NAMED} outcomes");
            return Err(Failure::input(cause));
        }
        let resumed = request.resume.as_deref().map(|it| self.resume_at(it));
        let mut proposal = Proposal::new(resumed.unwrap_or(Ok(start))?);
        (proposal.closed, proposal.only, proposal.partner) = (&closed, &only, request.partner);
        (self.vehicle.propose_mission(&proposal)).map_err(|it| self.explain(it))
    }

    fn resume_at(&self, holder: &str) -> Result<Node> {
        let player = Player::BOTH[self.places.mission.world.find_player(holder)?];
        self.vehicle.resume_at(player).ok_or_else(|| {
            Failure::input(format!(
                "this vehicle knows of no failed job that left the parcel with `{holder}`"
            ))
        })
    }

    pub fn report(&mut self, report: Report) -> Result<()> {
        self.vehicle.report(report).map_err(|it| self.explain(it))?;
        if self.is_over || matches!(report, Report::Abandon(_)) {
            self.is_over = false;
            // It is refused only if there is no veil, or if a result is still to come.
            let _ = self.put(None, None);
        }
        Ok(())
    }

    pub fn report_at(&mut self, report: fn(u32) -> Report, landmark: &str) -> Result<()> {
        self.report(report(self.places.find(landmark)?))
    }

    /// Sets the usual veil, with these outcomes put first and last.
    pub fn put(&mut self, first: Option<&str>, last: Option<&str>) -> Result<()> {
        let refusal = || Failure::input("only a veiled vehicle can put an outcome first or last");
        let usual = self.usual.as_ref().ok_or_else(refusal)?;
        let (model, mut words) = (&self.places.mission.whole, usual.words.clone());
        let [first, last] = [first, last].map(|name| name.map(|it| self.outcome(it)).transpose());
        let (first, last) = (first?, last?);
        if first.is_some() && first == last {
            return Err(Failure::input("an outcome cannot be both first and last"));
        }
        if self.is_over && first.or(last).is_some() {
            return Err(Failure::input("acknowledge the last job's result first"));
        }
        for (outcome, rank) in [(first, veil::Rank::First), (last, veil::Rank::Last)] {
            if let Some(outcome) = outcome {
                Veil::put(model, &mut words, outcome, rank).map_err(Failure::internal)?;
            }
        }
        let veil = Veil::open(model, &words).map_err(Failure::internal)?;
        (self.vehicle.set_veil(veil, usual.concedes)).map_err(|it| self.explain(it))
    }

    pub fn set_player(&mut self, path: &Path) -> Result<()> {
        let (mission, mut words) = (self.places.mission, Vec::new());
        let profile = self.context.load_player(path, mission.world)?;
        let veil = profile.veil(mission, &mut words)?;
        let veil = veil.filter(|_| profile.player() == self.places.player);
        let Some((veil, before)) = veil.zip(self.usual.as_ref()) else {
            let name = self.name();
            let cause = format!("only a veiled `{name}` can take the place of a veiled one");
            return Err(Failure::input(cause).in_file(path));
        };
        let usual = Usual::of(veil, &profile);
        if usual.answers_offers != before.answers_offers {
            let cause = "`answers` cannot change while the vehicle runs";
            return Err(Failure::input(cause).in_file(path));
        }
        (self.vehicle.set_veil(veil, usual.concedes)).map_err(|it| self.explain(it))?;
        self.usual = Some(usual);
        Ok(())
    }

    /// A frame to send, and the other fields of the package's `Duty`.
    pub fn poll(&mut self, now: u32) -> Result<(Option<Vec<u8>>, Value)> {
        let poll = self.vehicle.poll(now).map_err(|it| self.explain(it))?;
        let (places, mission) = (&self.places, self.places.mission);
        let (mut target, mut outcome, mut failure) = (None, None, None);
        self.leg = None;
        let kind = match poll.task {
            Task::Idle => "idle",
            Task::Wait => "wait",
            Task::Consider => "consider",
            Task::GoTo { landmark, via } => {
                target = Some(landmark);
                self.leg = Some(Leg {
                    from: poll.node,
                    via,
                    landmark,
                    closed: self.vehicle.closed().to_vec(),
                });
                "go-to"
            }
            Task::HandOver { landmark } => {
                target = Some(landmark);
                "hand-over"
            }
            Task::TakeOver { landmark } => {
                target = Some(landmark);
                "take-over"
            }
            Task::End => "end",
            Task::Finished(it) => {
                outcome = Some(mission.outcome_name(it));
                "finished"
            }
            Task::Failed(it) => {
                failure = Some(it);
                "failed"
            }
            other => return Err(Failure::internal(format!("unknown task {other:?}"))),
        };
        self.is_over = outcome.is_some() || failure.is_some();
        let only = (self.vehicle.only().iter()).map(|&it| mission.outcome_name(it));
        let name = |player| mission.player_name(player);
        let closed = self.vehicle.closed().iter().map(|&it| places.describe(it));
        let conceded = Player::BOTH.into_iter().filter(|&it| poll.conceded.by(it));
        let duty = json!({
            "kind": kind,
            "ticket": poll.ticket,
            "wait_ms": poll.wait_ms,
            "job": poll.job,
            "target": target.map(|it| places.describe(it)),
            "at": places.describe(poll.landmark),
            "holder": name(poll.holder),
            "closed": Vec::from_iter(closed),
            "only": Vec::from_iter(only),
            "partner": poll.partner,
            "taken": poll.taken,
            "goes_on": poll.goes_on,
            "outcome": outcome,
            "failure": failure.map(|it| format!("{it:?}")),
            "reason": failure.map(|it| it.to_string()),
            "deviator": poll.deviator.map(name),
            "conceded": Vec::from_iter(conceded.map(name)),
            "taking_over": poll.taking_over,
            "out_of_touch": poll.out_of_touch,
        });
        Ok((poll.frame.map(|frame| frame.to_vec()), duty))
    }

    pub fn leg(&self) -> Result<&Leg> {
        (self.leg.as_ref()).ok_or_else(|| Failure::input("the last poll gave no leg to drive"))
    }
}
