//! `nashveil negotiate`: both vehicles and the mediator in one process.

use std::path::{Path, PathBuf};

use super::Context;
use super::mediation::Mediation;
use super::named::per_player;
use super::terms::MissionFlags;
use crate::failure::{Result, Status};
use crate::mission::{self, Entropy, Vehicle};
use crate::progress::Progress;

const EXAMPLES: &str = "\
Examples:
  nashveil negotiate world.toml drone.toml truck.toml --plan plan.json
  nashveil negotiate world.toml drone.toml truck.toml --order elsewhere,b,d --privacy closure
  nashveil negotiate world.toml drone.toml truck.toml --only clinic --only farm
  nashveil negotiate world.toml drone.toml truck.toml --ledger drone=drone.ledger

Whoever runs this command holds both private files. To keep them apart, use `respond` and `mediate`.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// One player's file
    a: PathBuf,
    /// The other player's file
    b: PathBuf,
    #[command(flatten)]
    mediation: Mediation,
    #[command(flatten)]
    terms: MissionFlags,
    /// Keep this player's answers in a ledger, so that its secrets hold across runs. The veil needs none
    #[arg(long, value_name = "NAME=FILE")]
    ledger: Vec<String>,
    /// Draw cover stops from this seed, for tests; they are no cover from anyone who knows it
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Put both private preferences in the report
    #[arg(long, requires = "report")]
    show_preferences: bool,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profiles = context.load_players([&args.a, &args.b], &world)?;
    let ledgers = per_player("--ledger", "FILE", &args.ledger, &world)?;
    let ledgers = ledgers.map(|path| path.map(Path::new));
    context.claim(ledgers.into_iter().flatten())?;
    let (mediation, mut order) = (&args.mediation, Vec::new());
    let config = mediation.prepare(&world, &profiles, &mut order, context)?;
    let (mut buffer, mut copy) = (Vec::new(), Vec::new());
    let whole = context.build_mission(&world, &mut buffer)?;
    let mission = args.terms.apply(&whole, &mut copy)?;

    let [mut first, mut second] = [Vec::new(), Vec::new()];
    let mut vehicles = [
        Vehicle::start(&whole, &profiles[0], ledgers[0], &mut first)?,
        Vehicle::start(&whole, &profiles[1], ledgers[1], &mut second)?,
    ];
    for vehicle in &mut vehicles {
        vehicle.establish_ledger(&mut context.console)?;
    }
    let mut entropy = Entropy::new(args.seed);
    let progress = Progress::start("negotiating");
    let negotiation = mission::negotiate(&mission, &mut vehicles, &config, &mut entropy)?;
    drop(progress);

    let shown: &[_] = match args.show_preferences {
        true => &profiles,
        false => &[],
    };
    let status = mediation.conclude(&mission, &negotiation, shown, None, context)?;
    for vehicle in &mut vehicles {
        vehicle.explain(&mission, &negotiation, &mut context.console)?;
    }
    Ok(status)
}
