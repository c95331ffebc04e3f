//! Boots the core's vehicle from the users' files.

use std::cell::RefCell;
use std::path::PathBuf;

use nashveil::cli::Context;
use nashveil::failure::{Failure, Result};
use nashveil::files;
use nashveil::mission::{Entropy, Gazetteer, Profile, only_offers, zeroed};
use nashveil_core::link::Seal;
use nashveil_core::responder::SetupError;
use nashveil_core::store::LoadError;
use nashveil_core::vehicle::{Config, Error, MAX_CLOSED, Mediation, Privacy};
use nashveil_core::{Outcome, Vehicle, mediator};
use pyo3::FromPyObject;

use crate::booted::{Booted, Usual};
use crate::places::Places;
use crate::store::FileStore;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Setup {
    world: PathBuf,
    player: PathBuf,
    key: PathBuf,
    store: PathBuf,
    mediates: bool,
    fleet: bool,
    address: Option<u32>,
    timeout_ms: Option<u32>,
    tries: Option<u32>,
}

impl Setup {
    /// Boots the vehicle, after provisioning it if its store is new, and lends it to `serve`.
    pub fn run(&self, serve: impl FnOnce(&mut Booted<'_>)) -> Result<()> {
        let mut context = Context::captured();
        let world = context.load_world(&self.world)?;
        let profile = context.load_player(&self.player, &world)?;
        let key = context.load_key(&self.key)?;
        let (mut buffer, mut words) = (Vec::new(), Vec::new());
        let mission = context.build_mission(&world, &mut buffer)?;
        let gazetteer = Gazetteer::of(&mission)?;

        let random = || (Entropy::System.draw()).expect("the system has given numbers before");
        let identity = self.address.unwrap_or(Entropy::System.draw()?);
        let veil = profile.veil(&mission, &mut words)?;
        let (player, concedes) = (profile.player(), profile.file.settings.concede);
        let privacy = match veil {
            Some(veil) if profile.answers_offers() => Privacy::offers(player, veil, concedes),
            Some(veil) => Privacy::veil(player, veil, concedes),
            None => Privacy::ledger(profile.config(), Some(&random)),
        };
        let order: Vec<Outcome> = world.order.iter().copied().map(Outcome).collect();
        let mut mediation = mediator::Config::default();
        mediation.order = &order;
        mediation.choose = world.choose.map_or(mediator::Choose::Auto, Into::into);
        if self.mediates && profile.answers_offers() && mediation.choose == mediator::Choose::Best {
            let hint = "choose `first` in the world file, or leave `choose` out";
            return Err(only_offers(mission.player_name(player))
                .with_hint(hint)
                .in_file(&self.world));
        }
        let mut config = Config::new(&mission.whole, privacy, Seal::keyed(&key));
        (config.atlas, config.closed) = (gazetteer.atlas(), MAX_CLOSED);
        config.fleet = self.fleet;
        config.random = Some(&random);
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
                let path = path.display();
                context.console.note(match profile.config().secrets {
                    [] => format!("with no secret, no new ledger is started at {path}; a secret that is added later needs a new store"),
                    _ => format!("{path} did not exist, so a new ledger is started there"),
                });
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
        let vehicle = Vehicle::boot(&config, progress, ledger, &mut memory).map_err(explain)?;
        if self.address.is_some_and(|it| it != vehicle.address()) {
            let cause = format!("this store is for the address {}", vehicle.address());
            let hint = "give that address, or another store";
            return Err(Failure::input(cause).in_file(&self.store).with_hint(hint));
        }
        let places = Places {
            mission: &mission,
            gazetteer: &gazetteer,
            player,
        };
        let usual = veil.map(|veil| Usual::of(veil, &profile));
        serve(&mut Booted::new(
            &mut context,
            vehicle,
            places,
            usual,
            &fault,
        ));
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
            Error::Responder(error) => profile.explain(error).in_file(self.ledger()),
            Error::Load(LoadError::Blank) => Failure::input(
                "the vehicle has run before, but the ledger for its secrets is missing",
            )
            .in_file(self.ledger())
            .with_hint("put it back, or name a new store, with which the guarantee starts anew"),
            Error::Progress(_) => Failure::input(error.to_string())
                .in_file(self.progress())
                .with_hint("it is left as it is. Without this file the vehicle forgets its job"),
            _ => fault.unwrap_or_else(|| Failure::internal(error)),
        }
    }
}
