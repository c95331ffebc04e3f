//! `nashveil respond`: one vehicle, served over the link.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ArgGroup;
use nashveil_core::link::{Ending, Event, Seal, VehicleEnd};
use nashveil_core::{Ask, Node, Plan, Query};
use serde_json::json;

use super::Context;
use crate::failure::{Failure, Result, Status};
use crate::files::{self, Access};
use crate::mission::{Entropy, Mission, Vehicle, describe_route, plan_file, zeroed};
use crate::transport::{self, Line, Serial, Udp};

const EXAMPLES: &str = "\
Examples:
  nashveil respond world.toml drone.toml --listen 127.0.0.1:7001 --key drone.key --ledger drone.ledger
  nashveil respond world.toml truck.toml --serial /dev/ttyUSB0 --key truck.key --ledger truck.ledger

It serves one negotiation after another, until it is killed.";

/// With `--once`, how long it stays after the end, in case its last reply was lost.
const LINGER: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(ArgGroup::new("line").required(true).args(["listen", "serial"])))]
#[command(group(ArgGroup::new("seal").required(true).args(["key", "unsealed"])))]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// This vehicle's player file
    a: PathBuf,
    /// Listen for UDP on just this address; port 0 picks a free one
    #[arg(long, value_name = "ADDR:PORT")]
    listen: Option<String>,
    /// Listen on this serial device
    #[arg(long, value_name = "DEVICE")]
    serial: Option<PathBuf>,
    /// The speed of the serial device
    #[arg(long, value_name = "N", default_value_t = 115_200)]
    baud: u32,
    /// The key that this vehicle shares with the mediator, from `keygen`
    #[arg(long, value_name = "FILE")]
    key: Option<PathBuf>,
    /// Use no key, on a link that is already secure. Whoever reaches it can spend the privacy
    #[arg(long)]
    unsealed: bool,
    /// The ledger that keeps this vehicle's answers; it is started if there is no such file
    #[arg(long, value_name = "FILE")]
    ledger: PathBuf,
    /// Write each agreed plan here, before the agreement is confirmed
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Leave after one negotiation, with the exit status of `mediate`
    #[arg(long)]
    once: bool,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profile = context.load_player(&args.a, &world)?;
    let key = args
        .key
        .as_ref()
        .map(|path| context.load_key(path))
        .transpose()?;
    for path in [&args.ledger].into_iter().chain(&args.plan) {
        context.claim_output(path)?;
    }
    let (mut buffer, mut memory) = (Vec::new(), Vec::new());
    let mission = context.build_mission(&world, &mut buffer)?;
    let mut vehicle = Vehicle::start(&mission, &profile, Some(&args.ledger), &mut memory)?;
    let mut line: Box<dyn Line> = match &args.serial {
        Some(device) => Box::new(Serial::open(device, args.baud)?),
        None => Box::new(Udp::listen(args.listen.as_deref().unwrap_or_default())?),
    };
    vehicle.establish_ledger(&mut context.console)?;

    let model = &mission.model;
    let mut memory = zeroed(VehicleEnd::memory_words(model, Plan::max_bytes(model)))?;
    let seal = key.as_deref().map_or(Seal::unsealed(), Seal::keyed);
    let mut end = VehicleEnd::new(
        &vehicle.responder,
        seal,
        transport::fresh_run()?,
        &mut memory,
    )
    .map_err(Failure::internal)?;
    announce(
        mission.player_name(profile.player()),
        &*line,
        &mission,
        context,
    )?;

    let (mut leaving, mut suspects_told) = (None, 0);
    loop {
        if let Some(frame) = line.receive(LINGER / 4)? {
            let served = vehicle.serve(&mut end, &frame, &mut Entropy::System)?;
            if let Some(event) = served.event {
                report(event, &end, &mission, args, context)?;
            }
            if let Some(reply) = served.reply {
                line.send(&reply)?;
            }
            match served.event {
                Some(Event::Stopped(query)) => vehicle.explain_stop(query, &mut context.console),
                Some(Event::Ended(ending)) if args.once => leaving = Some((Instant::now(), ending)),
                _ => {}
            }
            // A flood of strangers' frames must not flood the log too.
            let traffic = end.traffic();
            let suspects = u64::from(traffic.unauthentic) + u64::from(traffic.misrouted);
            if suspects > 8 * suspects_told {
                suspects_told = suspects;
                context
                    .console
                    .warn(transport::describe_drops(traffic).unwrap_or_default());
            }
        }
        if let Some((_, ending)) = leaving.filter(|(since, _)| since.elapsed() >= LINGER) {
            return Ok(match ending {
                Ending::Agreed => Status::Done,
                Ending::NoEquilibrium => Status::NoEquilibrium,
                Ending::Stopped => Status::Stopped,
                _ => Status::Failed,
            });
        }
    }
}

fn announce(player: &str, line: &dyn Line, mission: &Mission, context: &mut Context) -> Result<()> {
    let (address, model) = (line.name(), format!("{:016x}", mission.model.fingerprint()));
    if context.json {
        let object = json!({ "player": player, "listening": address, "fingerprint": model });
        context.console.json(&object);
    } else {
        context.console.line(format!(
            "{player}, with model {model}, is listening on {address}"
        ));
    }
    context.console.flush()
}

/// Logs what the mediator knows as well, and stores an agreed plan.
fn report(
    event: Event,
    end: &VehicleEnd,
    mission: &Mission,
    args: &Args,
    context: &mut Context,
) -> Result<()> {
    let about = |query: Query| {
        let kind = if query.ask == Ask::Punishment {
            "punishment"
        } else {
            "region"
        };
        format!(
            "the {kind} query about {}",
            mission.outcome_name(query.outcome)
        )
    };
    let mut lines = vec![match event {
        Event::Answered(query) => format!("answered {}", about(query)),
        Event::Stopped(query) => format!("stopped at {}", about(query)),
        Event::Accepted => "accepted a plan".to_owned(),
        Event::Refused => "refused a plan".to_owned(),
        Event::PlanTooLarge(bytes) => format!("refused a plan of {bytes} bytes"),
        Event::Mismatch(mismatch) => format!("mismatch: the mediator {mismatch}"),
        Event::Ended(Ending::Agreed) => "agreed".to_owned(),
        Event::Ended(Ending::NoEquilibrium) => "none: no equilibrium exists".to_owned(),
        Event::Ended(Ending::Stopped) => "stopped: a vehicle would not answer".to_owned(),
        _ => "the mediator gave up".to_owned(),
    }];
    if let (Event::Ended(_), Some(plan)) = (event, end.agreed_plan()) {
        if let Some(path) = &args.plan {
            files::replace(path, Access::Public, |out| {
                plan_file::write(mission, &plan, out)
            })?;
        }
        lines[0] += &format!(": {}", mission.outcome_name(plan.outcome()));
        let route = describe_route(mission, &plan.path().collect::<Vec<Node>>());
        lines.extend(route.iter().map(|line| format!("  {line}")));
    }
    for line in lines {
        match context.json {
            true => context.console.note(line),
            false => context.console.line(line),
        }
    }
    context.console.flush()
}
