//! `nashveil verify`: a plan against the true preferences.

use std::path::PathBuf;

use nashveil_core::plan::{self, Flaw};
use nashveil_core::{Node, Plan, Player};
use serde::{Serialize, Serializer};

use super::Context;
use super::terms::MissionFlags;
use crate::failure::{Failure, Result, Status};
use crate::mission::plan_file::PlanFile;
use crate::mission::{Mission, Profile, describe_route, zeroed};

const EXAMPLES: &str = "\
Examples:
  nashveil verify world.toml drone.toml truck.toml --plan plan.json
  nashveil verify world.toml drone.toml --plan plan.json

The plan is checked for the mission that its file names; --start, --closed and --only each replace their part.
The verdict rests on the true preference. Told to others, it can give a secret away.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// The file of a player whose deviations are checked
    a: PathBuf,
    /// The other player's file, to check its deviations too
    b: Option<PathBuf>,
    /// The plan, as `negotiate --plan` writes it
    #[arg(long, value_name = "FILE")]
    plan: PathBuf,
    #[command(flatten)]
    terms: MissionFlags,
}

/// What `--json` prints.
#[derive(Serialize)]
struct Verdict<'a> {
    valid: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked: Option<&'a [&'a str]>,
    #[serde(flatten)]
    fault: Option<&'a Fault<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    conceded: &'a [&'a str],
}

/// Why a plan is not valid.
#[derive(Serialize)]
struct Fault<'a> {
    #[serde(rename = "fault")]
    kind: &'static str,
    reason: String,
    deviation: Option<Deviation<'a>>,
}

/// The play by which a player gains.
#[derive(Serialize)]
struct Deviation<'a> {
    player: &'a str,
    path: Play<'a>,
    leaves_at: usize,
    outcome: &'a str,
}

/// A play may be long, so the names of its nodes are made only as they are printed.
struct Play<'a> {
    mission: &'a Mission<'a>,
    nodes: Vec<Node>,
}

impl Serialize for Play<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        out.collect_seq(self.nodes.iter().map(|&it| self.mission.node_name(it)))
    }
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profiles = match &args.b {
        Some(b) => context.load_players([&args.a, b], &world)?.into(),
        None => vec![context.load_player(&args.a, &world)?],
    };
    let file = PlanFile::load(&args.plan, &context.limits)?;
    let (mut buffer, mut copy) = (Vec::new(), Vec::new());
    let whole = context.build_mission(&world, &mut buffer)?;
    let told = args.terms.terms(&world)?;
    // A start that the model lacks is bad input if the flag gives it, and else a fault of the plan.
    let mission = match file.terms(&world) {
        Ok(planned) if told.has_start() => Ok(whole.with(&told.or(planned), &mut copy)?),
        Ok(planned) => (whole.with(&told.or(planned), &mut copy)).map_err(|it| it.to_string()),
        Err(reason) => Err(reason),
    };
    let mut bytes = Vec::new();
    let plan = match &mission {
        Ok(mission) => file.resolve(mission, &mut bytes),
        Err(reason) => Err(reason.clone()),
    };
    let mission = mission.as_ref().unwrap_or(&whole);
    let conceded = (plan.as_ref()).map_or(Vec::new(), |plan| mission.conceded_names(plan));
    let fault = match plan {
        Ok(plan) => find_fault(mission, &file, &plan, &profiles)?,
        Err(reason) => Some(Fault::new("illegal", reason)),
    };
    let checked = profiles.iter().map(|it| mission.player_name(it.player()));
    let checked: Vec<&str> = checked.collect();
    let verdict = Verdict {
        valid: fault.is_none(),
        checked: fault.is_none().then_some(&checked),
        fault: fault.as_ref(),
        conceded: &conceded,
    };
    context.report(&verdict, |console| {
        console.line(match (&fault, &checked[..]) {
            (Some(fault), _) => format!("not valid: {}", fault.reason),
            (None, [alone]) => format!("valid for {alone}: it gains nothing by leaving the plan"),
            (None, _) => "valid: neither player gains by leaving the plan".to_owned(),
        });
        if let Some(deviation) = fault.as_ref().and_then(|it| it.deviation.as_ref()) {
            let route = describe_route(mission, &deviation.path.nodes);
            console.lines(route.iter().map(|line| format!("  {line}")));
        }
        if !conceded.is_empty() {
            let players = conceded.join(" and ");
            console.line(format!(
                "the plan is a concession by {players}, and was not agreed as an equilibrium"
            ));
        }
    });
    Ok(fault.map_or(Status::Done, |_| Status::Failed))
}

fn find_fault<'a>(
    mission: &'a Mission,
    file: &PlanFile,
    plan: &Plan,
    profiles: &[Profile],
) -> Result<Option<Fault<'a>>> {
    if mission.world.find_outcome(&file.outcome).ok() != Some(plan.outcome().0) {
        let (stated, real) = (&file.outcome, mission.outcome_name(plan.outcome()));
        let reason = format!("it states the outcome `{stated}`, but its path ends in `{real}`");
        return Ok(Some(Fault::new("outcome", reason)));
    }
    let mut scratch = zeroed(Plan::check_words(&mission.model))?;
    for profile in profiles {
        let good = profile.better_than(plan.outcome())?;
        let flaw = plan.flaw(profile.player(), good.view(), &mut scratch);
        return Ok(Some(match flaw.map_err(Failure::internal)? {
            None => continue,
            Some(Flaw::Pays(deviation)) => Fault::pays(plan, mission, profile, deviation),
            Some(Flaw::Improper(punisher)) => Fault::improper(mission, punisher),
            Some(other) => return Err(Failure::internal(format!("unknown flaw {other:?}"))),
        }));
    }
    Ok(None)
}

impl<'a> Fault<'a> {
    fn new(kind: &'static str, reason: String) -> Self {
        Self {
            kind,
            reason,
            deviation: None,
        }
    }

    fn improper(mission: &Mission, punisher: Player) -> Self {
        let [own, other] = [punisher, punisher.other()].map(|it| mission.player_name(it));
        let reason = format!("{own}'s punishment is not proper: {other} can make it move for ever");
        Self::new("improper", reason)
    }

    fn pays(plan: &Plan, mission: &'a Mission, profile: &Profile, found: plan::Deviation) -> Self {
        let (player, leaves_at) = (mission.player_name(profile.player()), found.leaves_at());
        let kept = plan.path().take(leaves_at + 1);
        let nodes: Vec<Node> = kept.chain(found.nodes()).collect();
        let outcome = mission.outcome_name(found.outcome());
        Self {
            kind: "deviation",
            reason: format!(
                "{player} gains by leaving the path at {}: the game then ends in {outcome}, which it prefers to {}",
                mission.describe_node(nodes[leaves_at]),
                mission.outcome_name(plan.outcome()),
            ),
            deviation: Some(Deviation {
                player,
                path: Play { mission, nodes },
                leaves_at,
                outcome,
            }),
        }
    }
}
