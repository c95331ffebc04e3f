//! `nashveil ask`: one vehicle's replies to a list of queries.

use std::path::{Path, PathBuf};

use nashveil_core::{Ask, Query, Region};
use serde::{Serialize, Serializer};

use super::Context;
use crate::console::{Console, listed};
use crate::failure::{Result, Status};
use crate::files::{self, Access};
use crate::input::Policy;
use crate::mission::{
    Answer, Entropy, Exchange, ExchangeJson, Mission, Profile, Vehicle, describe_offer,
    describe_verdict, queries_for, query_prefix,
};
use crate::progress::Progress;

const EXAMPLES: &str = "\
Examples:
  nashveil ask world.toml drone.toml --queries elsewhere,b,d,punish:d
  nashveil ask world.toml drone.toml --queries punish:c,sure:c,concede:c --privacy veil
  nashveil ask world.toml drone.toml --queries offer:b,offer:d --privacy veil
  nashveil ask world.toml drone.toml --queries b,d --ledger drone.ledger --witnesses witnesses";

/// How many names a line for a person lists.
const MOST_NAMES: usize = 24;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// The file of the player who is asked
    a: PathBuf,
    /// O asks for the losing region of outcome O; punish:O asks which outcomes are better. Under the veil these go by "may be better", and concede:O and sure:O by "surely better". offer:O offers routes to O until one is accepted
    #[arg(long, value_name = "O,punish:O,..", allow_hyphen_values = true)]
    queries: String,
    /// Keep the answers in this ledger, so that the secrets hold across runs
    #[arg(long, value_name = "FILE")]
    ledger: Option<PathBuf>,
    /// For each secret N, write N-true.toml and N-false.toml: player files that give the same replies
    #[arg(long, value_name = "DIR")]
    witnesses: Option<PathBuf>,
    /// Draw cover stops from this seed, for tests; they are no cover from anyone who knows it
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profile = context.load_player(&args.a, &world)?;
    let queries = queries_for(&world, &profile, &args.queries)?;
    context.claim(&args.ledger)?;
    let witnesses = match &args.witnesses {
        Some(folder) => claim_witnesses(folder, &profile, context)?,
        None => Vec::new(),
    };
    let (mut buffer, mut memory) = (Vec::new(), Vec::new());
    let mission = context.build_mission(&world, &mut buffer)?;

    let mut vehicle = Vehicle::start(&mission, &profile, args.ledger.as_deref(), &mut memory)?;
    vehicle.establish_ledger(&mut context.console)?;
    let mut entropy = Entropy::new(args.seed);
    let progress = Progress::counting("asking", queries.len() as u64);
    let mut talks = Vec::new();
    for &query in &queries {
        talks.push(vehicle.hear(query, &mut entropy)?);
        progress.advance(1);
    }
    drop(progress);
    let mut written = Vec::new();
    for (path, secret, value) in &witnesses {
        let Some(file) = vehicle.witness(*secret, *value) else {
            context.console.warn(format!(
                "{} is not written: no twin of the ranking of goals makes that secret {value}",
                path.display()
            ));
            continue;
        };
        let text = format!(
            "# A witness that secret {} can be {value}. Asked the same queries in the same order,\n\
            # from the first on, it gives the same replies.\n{}",
            secret + 1,
            file.to_text(&world)
        );
        // A witness may be the true preference.
        files::replace(path, Access::Private, |out| out.write_all(text.as_bytes()))?;
        written.push(path.display());
    }

    if context.json {
        let replies = talks.iter().map(|talk| ReplyJson::new(&mission, talk));
        let replies = replies.collect();
        context.console.json(&Replies { replies });
    }
    if context.wants_lines() {
        let console = &mut context.console;
        for (&query, talk) in queries.iter().zip(&talks) {
            tell(&mission, query, talk, console);
        }
        if !written.is_empty() {
            console.line(format!("witnesses: {}", listed(written, MOST_NAMES)));
        }
    }
    if let Some(stop) = talks.iter().flatten().find(|it| it.answer == Answer::Stop) {
        vehicle.explain_stop(stop.query, &mut context.console);
    }
    Ok(Status::Done)
}

/// Where a witness goes, with the index of its secret and the value that the secret has in it.
type WitnessFile = (PathBuf, usize, bool);

/// Makes room for the witnesses before any privacy is spent.
fn claim_witnesses(
    folder: &Path,
    profile: &Profile,
    context: &mut Context,
) -> Result<Vec<WitnessFile>> {
    let secrets = profile.file.all_secrets().count();
    let unguarded = match (secrets, profile.file.settings.privacy) {
        (0, _) => Some("the player file has no secrets"),
        (_, Policy::Off) => Some("privacy is `off`, so the replies may give the secrets away"),
        _ => None,
    };
    if let Some(reason) = unguarded {
        let warning = format!("no witnesses are written: {reason}");
        context.console.warn(warning);
        return Ok(Vec::new());
    }
    files::create_folder(folder)?;
    let mut witnesses = Vec::new();
    for secret in 0..secrets {
        for value in [true, false] {
            let path = folder.join(format!("{}-{value}.toml", secret + 1));
            context.claim([&path])?;
            witnesses.push((path, secret, value));
        }
    }
    Ok(witnesses)
}

fn tell(mission: &Mission, query: Query, talk: &[Exchange], out: &mut Console) {
    let outcome = mission.outcome_name(query.outcome);
    let label = format!("{}{outcome}", query_prefix(query));
    if talk.is_empty() {
        out.line(format!("{label}: no play ends there"));
    }
    for exchange in talk {
        out.line(format!("{label}: {}", describe(mission, exchange)));
    }
}

fn describe(mission: &Mission, exchange: &Exchange) -> String {
    let player = mission.player_name(exchange.player);
    let prefers = match exchange.query.ask {
        Ask::Sure => "surely prefers",
        _ if exchange.stance.is_veiled() => "may prefer",
        _ => "prefers",
    };
    match &exchange.answer {
        Answer::Accepted(_) | Answer::Objected(_) => {
            let offer = describe_offer(mission, exchange).unwrap_or_default();
            format!("{offer}; {}", describe_verdict(mission, exchange))
        }
        Answer::Stop => "stop".to_owned(),
        Answer::Better(better) => match mission.outcome_names(better.view()) {
            names if names.is_empty() => format!("{player} {prefers} nothing to it"),
            names => format!("{player} {prefers} {}", listed(names, MOST_NAMES)),
        },
        Answer::Losing(region) | Answer::Veiled(region) => {
            let nodes = || mission.nodes_in(region.view());
            let (count, all) = (nodes().count(), mission.model.node_count());
            let shown = nodes().take(MOST_NAMES).map(|it| mission.describe_node(it));
            let names = match count {
                0 => String::new(),
                1..=MOST_NAMES => format!(": {}", listed(shown, MOST_NAMES)),
                _ => " (--json lists them)".to_owned(),
            };
            let better = exchange.better();
            format!("{player} can force nothing {better} from {count} of {all} nodes{names}")
        }
    }
}

#[derive(Serialize)]
struct Replies<'a> {
    replies: Vec<ReplyJson<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum ReplyJson<'a> {
    Stop,
    Losing(NodesOf<'a>),
    Better(Vec<&'a str>),
    Offers(Vec<ExchangeJson<'a>>),
}

impl<'a> ReplyJson<'a> {
    fn new(mission: &'a Mission, talk: &'a [Exchange]) -> Self {
        match talk.first().map(|it| &it.answer) {
            Some(Answer::Stop) => Self::Stop,
            Some(Answer::Losing(region) | Answer::Veiled(region)) => {
                Self::Losing(NodesOf(mission, region.view()))
            }
            Some(Answer::Better(better)) => Self::Better(mission.outcome_names(better.view())),
            _ => Self::Offers(talk.iter().map(|it| it.to_json(mission)).collect()),
        }
    }
}

/// A region may have millions of nodes, so their names are made only as they are printed.
struct NodesOf<'a>(&'a Mission<'a>, Region<'a>);

impl Serialize for NodesOf<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        let Self(mission, region) = self;
        out.collect_seq(mission.nodes_in(*region).map(|it| mission.node_name(it)))
    }
}
