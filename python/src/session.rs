//! The core's vehicle, set up from the users' files, with names in place of its numbers.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use nashveil::cli::Context;
use nashveil::failure::{Failure, Result};
use nashveil::files;
use nashveil::mission::{Entropy, Gazetteer, Profile, zeroed};
use nashveil_core::ledger::LoadError;
use nashveil_core::link::Seal;
use nashveil_core::responder::SetupError;
use nashveil_core::vehicle::{Config, Error, MAX_CLOSED, Mediation, Privacy, Report, Task};
use nashveil_core::{Outcome, Player, Vehicle, mediator};
use serde_json::{Value, json};

use crate::leg::Leg;
use crate::places::Places;
use crate::store::FileStore;

pub struct Setup {
    pub world: PathBuf,
    pub player: PathBuf,
    pub key: PathBuf,
    pub store: PathBuf,
    pub mediates: bool,
    pub timeout_ms: Option<u32>,
    pub tries: Option<u32>,
}

pub struct Session<'a> {
    pub context: &'a mut Context,
    vehicle: Vehicle<'a, FileStore<'a>>,
    pub places: Places<'a>,
    fault: &'a RefCell<Option<Failure>>,
    /// The leg that the last poll gave, if it gave one.
    leg: Option<Leg>,
}

impl Setup {
    /// Boots the vehicle, after provisioning it if its store is new, and lends it to `serve`.
    pub fn run(&self, serve: impl FnOnce(&mut Session<'_>)) -> Result<()> {
        let mut context = Context::captured();
        let world = context.load_world(&self.world)?;
        let profile = context.load_player(&self.player, &world)?;
        let key = context.load_key(&self.key)?;
        let (mut buffer, mut words) = (Vec::new(), Vec::new());
        let mission = context.build_mission(&world, &mut buffer)?;
        let gazetteer = Gazetteer::of(&mission)?;

        let random = || (Entropy::System.draw()).expect("the system has given numbers before");
        let identity = Entropy::System.draw()?;
        let privacy = match profile.veil(&mission, &mut words)? {
            Some(veil) => Privacy::veil(profile.player(), veil, profile.file.settings.concede),
            None => Privacy::ledger(profile.config(), Some(&random)),
        };
        let order: Vec<Outcome> = world.order.iter().copied().map(Outcome).collect();
        let mut mediation = mediator::Config::default();
        mediation.order = &order;
        mediation.choose = world.choose.map_or(mediator::Choose::Auto, Into::into);
        let mut config = Config::new(&mission.whole, privacy, Seal::keyed(&key));
        (config.atlas, config.closed) = (gazetteer.atlas(), MAX_CLOSED);
        config.mediation = self.mediates.then(|| Mediation::new(mediation));
        config.retries.timeout_ms = self.timeout_ms.unwrap_or(config.retries.timeout_ms);
        config.retries.tries = self.tries.unwrap_or(config.retries.tries);

        let (fault, mut memory) = (RefCell::new(None), zeroed(config.memory_words())?);
        let explain = |error| self.explain(error, &profile, fault.take());
        files::create_folder(&self.store)?;
        let mut progress = FileStore::open(&self.progress(), "vehicle's progress", &fault)?;
        let ledger =
            (!profile.is_veiled()).then(|| FileStore::open(&self.ledger(), "ledger", &fault));
        let mut ledger = ledger.transpose()?;
        if profile.is_veiled() && self.ledger().exists() {
            let path = self.ledger();
            let path = path.display();
            (context.console).warn(format!("the answers in {path} add to what the veil shows"));
        }
        if progress.is_blank() {
            if ledger.as_ref().is_some_and(FileStore::is_blank) {
                let path = self.ledger();
                let note = format!(
                    "{} did not exist, so a new ledger is started there",
                    path.display()
                );
                context.console.note(note);
            }
            Vehicle::provision(
                &config,
                identity,
                &mut progress,
                ledger.as_mut(),
                &mut memory,
            )
            .map_err(explain)?;
        }
        serve(&mut Session {
            context: &mut context,
            vehicle: Vehicle::boot(&config, progress, ledger, &mut memory).map_err(explain)?,
            places: Places {
                mission: &mission,
                gazetteer: &gazetteer,
                player: profile.player(),
            },
            fault: &fault,
            leg: None,
        });
        Ok(())
    }

    fn progress(&self) -> PathBuf {
        self.store.join("progress")
    }

    fn ledger(&self) -> PathBuf {
        self.store.join("ledger")
    }

    fn explain(&self, error: Error, profile: &Profile, fault: Option<Failure>) -> Failure {
        match error {
            Error::Responder(
                error @ (SetupError::ContradictsKnown(_) | SetupError::SettledSecret { .. }),
            ) => profile.explain(error),
            Error::Responder(error) => profile.explain(error).in_file(&self.ledger()),
            Error::Load(LoadError::Blank) => {
                Failure::input("the vehicle has run before, but its ledger is missing")
                    .in_file(&self.ledger())
                    .with_hint(
                        "put it back, or name a new store, with which the guarantee starts anew",
                    )
            }
            Error::Progress(_) => Failure::input(error.to_string())
                .in_file(&self.progress())
                .with_hint("it is left as it is. Without this file the vehicle forgets its job"),
            _ => fault.unwrap_or_else(|| Failure::internal(error)),
        }
    }
}

impl Session<'_> {
    pub fn name(&self) -> &str {
        self.places.mission.player_name(self.places.player)
    }

    fn explain(&self, error: Error) -> Failure {
        match error {
            Error::Busy | Error::Mission | Error::Report => Failure::input(error.to_string()),
            _ => (self.fault.take()).unwrap_or_else(|| Failure::internal(error)),
        }
    }

    pub fn receive(&mut self, frame: &[u8]) -> Result<()> {
        self.vehicle.receive(frame).map_err(|it| self.explain(it))
    }

    pub fn propose(&mut self, start: Option<&str>, closed: &[String]) -> Result<()> {
        let (start, closed) = self.places.terms(start, closed)?;
        (self.vehicle.propose(start, &closed)).map_err(|it| self.explain(it))
    }

    pub fn report(&mut self, report: Report) -> Result<()> {
        self.vehicle.report(report).map_err(|it| self.explain(it))
    }

    pub fn report_at(&mut self, report: fn(u32) -> Report, landmark: &str) -> Result<()> {
        self.report(report(self.places.find(landmark)?))
    }

    pub fn set_player(&mut self, path: &Path) -> Result<()> {
        let (mission, mut words) = (self.places.mission, Vec::new());
        let profile = self.context.load_player(path, mission.world)?;
        let veil = profile.veil(mission, &mut words)?;
        let veil = veil.filter(|_| profile.player() == self.places.player);
        let concedes = profile.file.settings.concede;
        match veil.map(|veil| self.vehicle.set_veil(veil, concedes)) {
            None | Some(Err(Error::Config)) => {
                let name = self.name();
                let cause = format!("only a veiled `{name}` can take the place of a veiled one");
                Err(Failure::input(cause).in_file(path))
            }
            Some(result) => result.map_err(|it| self.explain(it)),
        }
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
