//! `nashveil respond`: one vehicle, served over the link.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::ArgGroup;
use nashveil_core::link::{Ending, Event, RunId, Seal, VehicleEnd};
use nashveil_core::{Node, Plan, Query};
use serde_json::json;

use super::Context;
use super::terms::MissionFlags;
use crate::failure::{Failure, Result, Status};
use crate::input::World;
use crate::mission::{Mission, Profile, Vehicle, describe_route, plan_file, query_kind, zeroed};
use crate::transport::{self, Line, Serial, Udp};

const EXAMPLES: &str = "\
Examples:
  nashveil respond world.toml drone.toml --listen 127.0.0.1:7001 --key drone.key --ledger drone.ledger
  nashveil respond world.toml truck.toml --serial /dev/ttyUSB0 --key truck.key --ledger truck.ledger

It serves one negotiation after another, until it is killed. It takes whatever mission the mediator tells
it, unless --start, --closed or --only is given: then it declines every mission but that one. With zones the
link carries the start's zone and not its place, so only the zone is compared, and sealed pockets without a
landmark count as one zone. The route is then told from the place of --start, or else from somewhere in the zone.";

/// With `--once`, how long the command stays after the end, in case its last reply was lost.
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
    /// The ledger that keeps this vehicle's answers; it is started if there is no such file. A veiled
    /// vehicle has none
    #[arg(long, value_name = "FILE")]
    ledger: Option<PathBuf>,
    /// Write each agreed plan here, before the agreement is confirmed
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Leave after one negotiation, with the exit status of `mediate`
    #[arg(long)]
    once: bool,
    #[command(flatten)]
    terms: MissionFlags,
}

/// A vehicle that serves a link answers again and again, so its ledger cannot be left out.
pub(super) fn demand_ledger(profile: &Profile, ledger: Option<&Path>, world: &World) -> Result<()> {
    if profile.is_veiled() || ledger.is_some() {
        return Ok(());
    }
    let player = &world.players[profile.player().index()];
    let cause = format!("`{player}` is not veiled, and so needs --ledger FILE");
    Err(Failure::input(cause).with_hint("the file is started if it does not exist"))
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profile = context.load_player(&args.a, &world)?;
    demand_ledger(&profile, args.ledger.as_deref(), &world)?;
    let load_key = |path| context.load_key(path);
    let key = args.key.as_deref().map(load_key).transpose()?;
    context.claim(args.ledger.iter().chain(&args.plan))?;
    let (mut buffer, mut copy, mut memory) = (Vec::new(), Vec::new(), Vec::new());
    let whole = context.build_mission(&world, &mut buffer)?;
    let terms = args.terms.terms(&world)?;
    let wanted = (!terms.is_default()).then(|| whole.with(&terms, &mut copy));
    let wanted = wanted.transpose()?;
    let mut vehicle = Vehicle::start(&whole, &profile, args.ledger.as_deref(), &mut memory)?;
    let mut line: Box<dyn Line> = match &args.serial {
        Some(device) => Box::new(Serial::open(device, args.baud)?),
        None => Box::new(Udp::listen(args.listen.as_deref().unwrap_or_default())?),
    };
    vehicle.establish_ledger(&mut context.console)?;

    let (model, states) = (&whole.model, world.game.state_count());
    let plan_bytes = Plan::max_bytes(model) + 4 * model.named_words();
    let mut memory = zeroed(VehicleEnd::any_mission_words(model, plan_bytes, states))?;
    let seal = key.as_deref().map_or(Seal::unsealed(), Seal::keyed);
    let run = RunId(transport::random_bytes()?);
    let mut end = VehicleEnd::for_any_mission(&vehicle.responder, seal, run, states, &mut memory)
        .map_err(Failure::internal)?;
    if wanted.is_some_and(|it| !it.model.is_default_mission()) {
        end.decline_default_mission();
    }
    let (player, address) = (whole.player_name(profile.player()), line.name());
    let model = format!("{:016x}", model.fingerprint());
    let json = json!({ "player": player, "listening": address, "fingerprint": model });
    let greeting = format!("{player}, with model {model}, is listening on {address}");
    context.report(&json, |console| console.line(greeting));
    context.console.flush()?;

    let (mut leaving, mut suspects_told) = (None, 0);
    loop {
        if let Some(frame) = line.receive(LINGER / 4)? {
            let served = vehicle.serve(&mut end, &frame)?;
            let told = end.mission();
            let own = wanted.filter(|it| {
                it.model.start() == told.start()
                    && it.model.closed().eq(told.closed())
                    && it.model.named() == told.named()
            });
            let is_unwanted =
                served.event == Some(Event::Mission) && wanted.is_some() && own.is_none();
            // The link names only the start's zone. The place in it is known only from --start.
            let mut mission = own.unwrap_or(whole);
            mission.model = told;
            if let Some(event) = served.event {
                let mut lines = match (event, end.agreed_bytes()) {
                    (Event::Ended(_), Some(bytes)) => keep(bytes, &mission, args)?,
                    _ => vec![describe(event, &mission)],
                };
                lines.extend(is_unwanted.then(|| "declined it".to_owned()));
                match context.json {
                    true => lines.iter().for_each(|line| context.console.note(line)),
                    false => context.console.lines(lines),
                }
                context.console.flush()?;
            }
            if let Some(reply) = served.reply {
                line.send(&reply)?;
            }
            match served.event {
                Some(Event::Stopped(query)) => vehicle.explain_stop(query, &mut context.console),
                Some(Event::Ended(Ending::Withheld)) => {
                    vehicle.explain_withheld(&mission, &mut context.console)?;
                }
                _ if is_unwanted => end.decline(),
                _ => {}
            }
            if let (Some(Event::Ended(ending)), true) = (served.event, args.once) {
                leaving = Some((Instant::now(), ending));
            }
            // A flood of strangers' frames must not flood the log too.
            let traffic = end.traffic();
            let suspects = u64::from(traffic.unauthentic) + u64::from(traffic.misrouted);
            if suspects > 8 * suspects_told {
                suspects_told = suspects;
                let drops = transport::describe_drops(traffic).unwrap_or_default();
                context.console.warn(drops);
            }
        }
        if let Some((_, ending)) = leaving.filter(|(since, _)| since.elapsed() >= LINGER) {
            return Ok(match ending {
                Ending::Agreed => Status::Done,
                Ending::NoEquilibrium => Status::NoEquilibrium,
                Ending::Stopped | Ending::Withheld => Status::Stopped,
                _ => Status::Failed,
            });
        }
    }
}

/// An event in words. They say only what the mediator knows as well.
fn describe(event: Event, mission: &Mission) -> String {
    let about = |query: Query| {
        let outcome = mission.outcome_name(query.outcome);
        format!("the {} query about {outcome}", query_kind(query))
    };
    match event {
        Event::Mission => {
            let mut line = format!("mission: from {}", mission.start_name());
            if let closed @ [_, ..] = &mission.closed_names()[..] {
                line += &format!(", with {} closed", closed.join(" "));
            }
            if let only @ [_, ..] = &mission.only_names()[..] {
                line += &format!(", only to {}", only.join(" or "));
            }
            line
        }
        Event::Judged { outcome, objection } => {
            let offer = format!("an offer of {}", mission.outcome_name(outcome));
            objection.map_or(format!("accepted {offer}"), |node| {
                format!("objected to {offer}, at {}", mission.describe_node(node))
            })
        }
        Event::Answered(query) => format!("answered {}", about(query)),
        Event::Stopped(query) => format!("stopped at {}", about(query)),
        Event::Accepted => "accepted a plan".to_owned(),
        Event::Conceded => "accepted a plan in which this vehicle concedes".to_owned(),
        Event::Refused => "refused a plan".to_owned(),
        Event::PlanTooLarge(bytes) => format!("refused a plan of {bytes} bytes"),
        Event::Mismatch(mismatch) => format!("mismatch: the mediator {mismatch}"),
        Event::Ended(Ending::Agreed) => "agreed".to_owned(),
        Event::Ended(Ending::NoEquilibrium) => "none: no equilibrium exists".to_owned(),
        Event::Ended(Ending::Stopped) => "stopped: a vehicle would not answer".to_owned(),
        Event::Ended(Ending::Withheld) => "withheld: no equilibrium keeps the secrets".to_owned(),
        _ => "the mediator gave up".to_owned(),
    }
}

/// Stores an agreed plan, and gives it in words.
fn keep(bytes: &[u8], mission: &Mission, args: &Args) -> Result<Vec<String>> {
    let plan = Plan::open(&mission.model, bytes).map_err(Failure::internal)?;
    if let Some(path) = &args.plan {
        plan_file::save(path, mission, &plan)?;
    }
    let mut lines = vec![format!("agreed: {}", mission.outcome_name(plan.outcome()))];
    let conceded = mission.conceded_names(&plan);
    lines.extend(conceded.iter().map(|player| format!("  {player} conceded")));
    let route = describe_route(mission, &plan.path().collect::<Vec<Node>>());
    lines.extend(route.iter().map(|line| format!("  {line}")));
    Ok(lines)
}
