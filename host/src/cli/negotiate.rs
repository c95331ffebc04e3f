//! `nashveil negotiate`: both vehicles and the mediator in one process.

use std::path::{Path, PathBuf};

use nashveil_core::Outcome;

use super::Context;
use crate::failure::{Failure, Result, Status};
use crate::files::{self, Access};
use crate::input::World;
use crate::mission::{self, Ending, Entropy, Mission, Record, Vehicle, plan_file};
use crate::picture;

const EXAMPLES: &str = "\
Examples:
  nashveil negotiate world.toml drone.toml truck.toml --plan plan.json
  nashveil negotiate world.toml drone.toml truck.toml --order elsewhere,b,d --privacy closure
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
    /// Keep this player's answers in a ledger, so that its secrets hold across runs
    #[arg(long, value_name = "NAME=FILE")]
    ledger: Vec<String>,
    /// Draw cover stops from this seed, for tests; they are no cover from anyone who knows it
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write a web page with the route, the regions and the transcript
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Put both private preferences in the report
    #[arg(long, requires = "report")]
    show_preferences: bool,
}

/// The flags and the output that `negotiate` and `mediate` share.
#[derive(clap::Args)]
pub struct Mediation {
    /// The outcomes to try first, in place of the world's `order`
    #[arg(long, value_name = "O,O,..", allow_hyphen_values = true)]
    order: Option<String>,
    /// Run the paper's Algorithm 1 as written, which asks more
    #[arg(long)]
    pub plain: bool,
    /// Write the agreed plan as JSON, for `verify`
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
}

impl Mediation {
    /// Checks the flags before any privacy is spent, and gives the order for the mediator.
    pub fn prepare(&self, world: &World, context: &mut Context) -> Result<Vec<Outcome>> {
        if let Some(path) = &self.plan {
            context.claim_output(path)?;
        }
        let order = match &self.order {
            Some(list) => (world.resolve_order(list)).map_err(|error| error.in_file("--order"))?,
            None => world.order.clone(),
        };
        Ok(order.into_iter().map(Outcome).collect())
    }

    /// Writes the plan, prints the record, and gives the exit status.
    pub fn conclude(
        &self,
        mission: &Mission,
        record: &Record,
        context: &mut Context,
    ) -> Result<Status> {
        let plan = record.plan(&mission.model)?;
        if let (Some(path), Some(plan)) = (&self.plan, &plan) {
            files::replace(path, Access::Public, |out| {
                plan_file::write(mission, plan, out)
            })?;
        }
        record.print(mission, context.json, &mut context.console)?;
        if let (Some(path), None) = (&self.plan, &plan) {
            let note = format!("there is no plan, so {} is not written", path.display());
            context.console.note(note);
        }
        Ok(record.status())
    }
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profiles = context.load_players([&args.a, &args.b], &world)?;
    let ledgers = ledgers(&args.ledger, &world)?;
    for path in ledgers
        .into_iter()
        .chain([args.report.as_deref()])
        .flatten()
    {
        context.claim_output(path)?;
    }
    let order = args.mediation.prepare(&world, context)?;
    let mut buffer = Vec::new();
    let mission = context.build_mission(&world, &mut buffer)?;

    let [mut first, mut second] = [Vec::new(), Vec::new()];
    let mut vehicles = [
        Vehicle::start(&mission, &profiles[0], ledgers[0], &mut first)?,
        Vehicle::start(&mission, &profiles[1], ledgers[1], &mut second)?,
    ];
    for vehicle in &mut vehicles {
        vehicle.establish_ledger(&mut context.console)?;
    }
    let (plain, mut entropy) = (args.mediation.plain, Entropy::new(args.seed));
    let record = mission::negotiate(&mission, &mut vehicles, &order, plain, &mut entropy)?;

    if let Some(path) = &args.report {
        let preferences = profiles.each_ref().map(|it| &it.file.preference);
        let (shown, access) = match args.show_preferences {
            true => (Some(preferences), Access::Private),
            false => (None, Access::Public),
        };
        let page = picture::report(&mission, &record, shown)?;
        files::replace(path, access, |out| out.write_all(page.as_bytes()))?;
    }
    let status = args.mediation.conclude(&mission, &record, context)?;
    if let (Ending::Stopped(player), Some(last)) = (&record.ending, record.transcript.last()) {
        vehicles[player.index()].explain_stop(last.query, &mut context.console);
    }
    Ok(status)
}

/// Each player's ledger, from the `--ledger NAME=FILE` flags.
fn ledgers<'a>(flags: &'a [String], world: &World) -> Result<[Option<&'a Path>; 2]> {
    let refuse = |cause: String| Failure::input(cause).in_file(Path::new("--ledger"));
    let mut paths = [None; 2];
    for flag in flags {
        // Both a name and a path may hold `=`.
        let mut cuts = flag.match_indices('=').map(|(at, _)| at);
        let cut = (cuts.clone()).find(|&at| world.find_player(&flag[..at]).is_ok());
        let Some(at) = cut.or(cuts.next()).filter(|at| at + 1 < flag.len()) else {
            let hint = format!("write --ledger {0}={0}.ledger", world.players[0]);
            return Err(refuse(format!("`{flag}` is not NAME=FILE")).with_hint(hint));
        };
        let player = world.find_player(&flag[..at]);
        let player = player.map_err(|error| error.in_file("--ledger"))?;
        if paths[player].replace(Path::new(&flag[at + 1..])).is_some() {
            let name = &world.players[player];
            return Err(refuse(format!("`{name}` is given two ledgers")));
        }
    }
    Ok(paths)
}
