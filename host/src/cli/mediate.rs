//! `nashveil mediate`: a negotiation with vehicles at the far end of the link.

use std::path::{Path, PathBuf};

use nashveil_core::link::Retries;

use super::Context;
use super::mediation::Mediation;
use super::named::per_player;
use super::respond::demand_ledger;
use super::terms::MissionFlags;
use crate::failure::{Failure, Result, Status};
use crate::input::World;
use crate::mission::{self, Party, Vehicle};
use crate::transport::{Line, Serial, Udp};

const EXAMPLES: &str = "\
Examples:
  nashveil mediate world.toml --peer drone=127.0.0.1:7001 --key drone=drone.key \\
                              --peer truck=127.0.0.1:7002 --key truck=truck.key
  nashveil mediate world.toml --local drone.toml --ledger drone.ledger \\
                              --serial truck=/dev/ttyUSB0 --key truck=truck.key";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// Where this player listens for UDP
    #[arg(long, value_name = "NAME=ADDR:PORT")]
    peer: Vec<String>,
    /// The serial device that leads to this player
    #[arg(long, value_name = "NAME=DEVICE")]
    serial: Vec<String>,
    /// The speed of the serial devices
    #[arg(long, value_name = "N", default_value_t = 115_200)]
    baud: u32,
    /// The key shared with this player
    #[arg(long, value_name = "NAME=FILE")]
    key: Vec<String>,
    /// Use no key with this player, on a link that is already secure
    #[arg(long, value_name = "NAME")]
    unsealed: Vec<String>,
    /// Answer here for the player of this file, so that no third party is needed
    #[arg(long, value_name = "FILE")]
    local: Option<PathBuf>,
    /// The ledger of the local player, unless that is veiled
    #[arg(long, value_name = "FILE", requires = "local")]
    ledger: Option<PathBuf>,
    /// How long to wait for a reply before a request is sent again
    #[arg(long, value_name = "MS", default_value_t = Retries::default().timeout_ms,
        value_parser = clap::value_parser!(u32).range(1..))]
    timeout_ms: u32,
    /// How often to send a request before the link counts as dead
    #[arg(long, value_name = "N", default_value_t = Retries::default().tries,
        value_parser = clap::value_parser!(u32).range(1..))]
    tries: u32,
    #[command(flatten)]
    mediation: Mediation,
    #[command(flatten)]
    terms: MissionFlags,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let load = |path| context.load_player(path, &world);
    let profile = args.local.as_deref().map(load).transpose()?;
    if let Some(profile) = &profile {
        demand_ledger(profile, args.ledger.as_deref(), &world)?;
    }
    let local = profile.as_ref().map(|profile| profile.file.player);
    let [first, second] = [0, 1].map(|player| args.contact(player, local, &world, context));
    let contacts = [first?, second?];
    context.claim(&args.ledger)?;
    let (mediation, mut order) = (&args.mediation, Vec::new());
    let config = mediation.prepare(&world, profile.as_slice(), &mut order, context)?;
    let (mut buffer, mut copy, mut memory) = (Vec::new(), Vec::new(), Vec::new());
    let whole = context.build_mission(&world, &mut buffer)?;
    let mission = args.terms.apply(&whole, &mut copy)?;
    let mut vehicle = (profile.as_ref())
        .map(|profile| Vehicle::start(&whole, profile, args.ledger.as_deref(), &mut memory))
        .transpose()?;
    if let Some(vehicle) = &mut vehicle {
        vehicle.establish_ledger(&mut context.console)?;
    }

    let mut retries = Retries::default();
    (retries.timeout_ms, retries.tries) = (args.timeout_ms, args.tries);
    let (record, link) = mission::mediate(&mission, contacts, vehicle.as_mut(), &config, retries)?;

    let status = mediation.conclude(&mission, &record, &[], Some(link.to_json()), context)?;
    if !context.json {
        link.tell(&mut context.console);
    }
    for player in &link.unconfirmed {
        let doubt = "did not confirm the result, and may not know it; mediate again to tell it";
        context.console.warn(format!("{player} {doubt}"));
    }
    if let Some(vehicle) = &mut vehicle {
        vehicle.explain(&mission, &record, &mut context.console)?;
    }
    Ok(status)
}

impl Args {
    /// The way to a player; none if it is the `local` one.
    fn contact(
        &self,
        player: usize,
        local: Option<usize>,
        world: &World,
        context: &mut Context,
    ) -> Result<Option<Party>> {
        let name = &world.players[player];
        let peer = per_player("--peer", "ADDR:PORT", &self.peer, world)?[player];
        let device = per_player("--serial", "DEVICE", &self.serial, world)?[player];
        let key = per_player("--key", "FILE", &self.key, world)?[player];
        let mut is_unsealed = false;
        for other in &self.unsealed {
            let other = world.find_player(other);
            is_unsealed |= player == other.map_err(|it| it.in_file("--unsealed"))?;
        }
        let refusal = |cause: &str| Failure::input(format!("`{name}` {cause}"));
        if local == Some(player) {
            if peer.or(device).or(key).is_some() || is_unsealed {
                return Err(refusal("is --local, so it takes no address or key"));
            }
            return Ok(None);
        }
        let line: Box<dyn Line> = match (peer, device) {
            (Some(address), None) => Box::new(Udp::call(address)?),
            (None, Some(device)) => Box::new(Serial::open(Path::new(device), self.baud)?),
            _ => {
                let hint =
                    format!("give --peer {name}=ADDR:PORT, --serial {name}=DEVICE or --local FILE");
                return Err(refusal("needs exactly one address").with_hint(hint));
            }
        };
        if key.is_some() == is_unsealed {
            let hint =
                format!("give --key {name}=FILE, or --unsealed {name} if the link is secure");
            return Err(refusal("needs exactly one key").with_hint(hint));
        }
        let key = key.map(|it| context.load_key(Path::new(it))).transpose()?;
        Ok(Some(Party { line, key }))
    }
}
