//! `nashveil audit`: what an observer can conclude from one vehicle's replies.

use std::path::{Path, PathBuf};

use nashveil_core::{Outcome, Query};
use serde::Serialize;

use super::Context;
use crate::audit::belief::Belief;
use crate::audit::observer::{Observer, Stop, Update};
use crate::audit::prior::Prior;
use crate::console::{Console, listed};
use crate::failure::{Failure, Result, Status};
use crate::input::{PlayerFile, Policy, World};
use crate::mission::{Answer, Entropy, Profile, Vehicle, parse_queries, query_kind, query_prefix};

const EXAMPLES: &str = "\
Examples:
  nashveil audit world.toml drone.toml --prior chains
  nashveil audit world.toml drone.toml --queries elsewhere,b,d,punish:d --prior all
  nashveil audit world.toml drone.toml --prior fleet --privacy closure

The output is as private as the player file. No ledger is read or spent.";

/// How many statements of a witness a person is shown.
const MOST_STATEMENTS: usize = 24;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// The file of the player who is observed
    a: PathBuf,
    /// The queries, as for `ask` [default: each outcome's region, in the world's order]
    #[arg(long, value_name = "O,punish:O,..", allow_hyphen_values = true)]
    queries: Option<String>,
    /// Ask for each outcome's region, these first
    #[arg(
        long,
        value_name = "O,O,..",
        allow_hyphen_values = true,
        conflicts_with = "queries"
    )]
    order: Option<String>,
    /// What the observer expects: the paper's random `trees`, total orders (`chains`), `all` preorders, or a folder of player files
    #[arg(long, value_name = "trees|chains|all|DIR", default_value = "trees")]
    prior: PathBuf,
    /// How many rankings to draw
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    samples: u32,
    /// The seed for the samples
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

#[derive(Serialize)]
struct Report<'a> {
    player: &'a str,
    privacy: &'static str,
    cover: f64,
    prior: PriorReport,
    secrets: Vec<SecretReport<'a>>,
}

#[derive(Serialize)]
struct PriorReport {
    name: String,
    /// `outcomes` or `goals`.
    ranks: &'static str,
    sampled: bool,
    preferences: usize,
    against_known: usize,
}

#[derive(Serialize)]
struct SecretReport<'a> {
    secret: &'a str,
    value: bool,
    replies: Vec<ReplyReport<'a>>,
    stops: Vec<Stop>,
    witnesses: Option<Witnesses>,
}

#[derive(Serialize)]
struct ReplyReport<'a> {
    #[serde(skip)]
    prefix: &'static str,
    ask: &'static str,
    outcome: &'a str,
    reply: &'static str,
    #[serde(flatten)]
    update: Update,
}

#[derive(Serialize)]
struct Witnesses {
    r#true: Vec<String>,
    r#false: Vec<String>,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let file = context.load_player(&args.a, &world)?.file;
    if file.all_secrets().next().is_none() {
        let failure = Failure::input("the player has no secrets to audit").in_file(&args.a);
        return Err(failure.with_hint("add one, as in secrets = [\"a > b\"]"));
    }
    let (queries, prior) = (args.queries(&world)?, args.prior(&file, &world, context)?);
    let (mut buffer, mut memory) = (Vec::new(), Vec::new());
    let mission = context.build_mission(&world, &mut buffer)?;

    let mut uncovered = file.clone();
    uncovered.settings.cover = 0.0;
    let profile = Profile::new(&world, uncovered);
    let mut vehicle = Vehicle::start(&mission, &profile, None, &mut memory)?;
    let heard = queries
        .iter()
        .map(|&query| vehicle.ask(query, &mut Entropy::System));
    let heard = heard.collect::<Result<Vec<Answer>>>()?;
    let observer = Observer {
        mission: &mission,
        file: &file,
        queries: &queries,
        heard: &heard,
    };
    let (findings, fitting) = observer.study(&prior)?;
    if fitting == 0 {
        let failure =
            Failure::input("none of the prior's preferences fits [known] and the secrets")
                .in_file(Path::new("--prior"));
        return Err(failure.with_hint("raise --samples, or give a folder of player files"));
    }

    let secrets = findings
        .into_iter()
        .zip(file.all_secrets())
        .enumerate()
        .map(|(index, (findings, (secret, value)))| {
            let exchanges = queries.iter().zip(&heard).zip(findings.replies);
            let replies = exchanges.map(|((query, answer), update)| ReplyReport {
                prefix: query_prefix(*query),
                ask: query_kind(*query),
                outcome: mission.outcome_name(query.outcome),
                reply: answer.kind(),
                update,
            });
            let mut witness = |value: bool| Some(vehicle.witness(index, value)?.statements(&world));
            SecretReport {
                secret: &secret.text,
                value,
                replies: replies.collect(),
                stops: findings.stops,
                witnesses: witness(true)
                    .zip(witness(false))
                    .map(|(r#true, r#false)| Witnesses { r#true, r#false }),
            }
        });
    let report = Report {
        player: &world.players[file.player],
        privacy: file.settings.privacy.name(),
        cover: file.settings.cover,
        prior: PriorReport {
            name: args.prior.display().to_string(),
            ranks: file.hidden_goals().map_or("outcomes", |_| "goals"),
            sampled: prior.is_sampled(),
            preferences: fitting,
            against_known: prior.count() - fitting,
        },
        secrets: secrets.collect(),
    };
    if context.json {
        context.console.json(&report);
    }
    if context.wants_lines() {
        report.tell(&mut context.console);
    }
    Ok(Status::Done)
}

impl Args {
    fn queries(&self, world: &World) -> Result<Vec<Query>> {
        let order = match (&self.queries, &self.order) {
            (Some(list), _) => {
                return Ok(parse_queries(world, list).map_err(|it| it.in_file("--queries"))?);
            }
            (_, Some(list)) => world
                .resolve_order(list)
                .map_err(|it| it.in_file("--order"))?,
            _ => world.order.clone(),
        };
        Ok(order.into_iter().map(Outcome).map(Query::region).collect())
    }

    fn prior(&self, file: &PlayerFile, world: &World, context: &Context) -> Result<Prior> {
        let (things, samples) = (file.ranking().size(), self.samples as usize);
        match self.prior.to_str() {
            Some("trees") => Ok(Prior::trees(things, samples, self.seed)),
            Some("chains") => Ok(Prior::chains(things, samples, self.seed)),
            Some("all") => Prior::every_preorder(things),
            _ => Prior::folder(&self.prior, file, world, &context.limits),
        }
    }
}

impl Report<'_> {
    fn tell(&self, console: &mut Console) {
        let PriorReport {
            name,
            ranks,
            preferences,
            against_known,
            ..
        } = &self.prior;
        let cover = match self.privacy == Policy::Veil.name() {
            true => String::new(),
            false => format!(" with cover {}", self.cover),
        };
        console.line(format!(
            "{} under `{}`{cover}; do not pass this on",
            self.player, self.privacy
        ));
        let (on, unfit) = match *ranks {
            "goals" => (" on goals", " or do not order the secrets' goals"),
            _ => ("", ""),
        };
        console.line(match self.prior.sampled {
            true => format!(
                "prior: {preferences} random {name}{on}. Figures are sampled, with 95% intervals"
            ),
            false => format!("prior: {name}, {preferences} preferences{on}. Figures are exact"),
        });
        if *against_known > 0 {
            console.line(format!(
                "  {against_known} more are left out, as they contradict [known]{unfit}"
            ));
        }
        self.secrets.iter().for_each(|secret| secret.tell(console));
    }
}

impl SecretReport<'_> {
    fn tell(&self, console: &mut Console) {
        let shown =
            |belief: Option<Belief>| belief.map_or("unknown".to_owned(), |it| it.to_string());
        let cells = |update: &Update| {
            let shift = update
                .shift_bits
                .map(|it| it.to_string())
                .unwrap_or_default();
            let fitting = update.after.map_or(0, |it| it.preferences).to_string();
            [shown(update.before), shown(update.after), shift, fitting]
        };
        let headings = |first: [&str; 2]| -> Vec<String> {
            first
                .into_iter()
                .chain(["before", "after", "shift", "fitting"])
                .map(String::from)
                .collect()
        };
        console.line("");
        console.line(format!(
            "the secret `{}` is {}. Its probability to the observer:",
            self.secret, self.value
        ));
        let replies = self.replies.iter().map(|it| {
            [
                &[format!("{}{}", it.prefix, it.outcome), it.reply.to_owned()][..],
                &cells(&it.update),
            ]
            .concat()
        });
        console.table(headings(["query", "reply"]), replies);
        if self.replies.iter().any(|it| it.update.after.is_none()) {
            console.line(
                "  unknown: no preference of the prior gives these replies; try another --prior, or more --samples",
            );
        }
        if !self.stops.is_empty() {
            console
                .line("over the whole prior, to an observer who goes only by when a stop comes:");
            let stops = self.stops.iter().map(|it| {
                [
                    &[it.query.to_string(), format!("{:.1}%", 100.0 * it.share)][..],
                    &cells(&it.update),
                ]
                .concat()
            });
            console.table(headings(["stop at query", "chance"]), stops);
        }
        let Some(witnesses) = &self.witnesses else {
            return console.line("there are no witnesses: the replies may give this secret away");
        };
        console.line("witnesses, which give the very same replies:");
        for (value, statements) in [
            ("true: ", &witnesses.r#true),
            ("false:", &witnesses.r#false),
        ] {
            let text = Some(listed(statements, MOST_STATEMENTS)).filter(|it| !it.is_empty());
            console.line(format!(
                "  {value} {}",
                text.as_deref().unwrap_or("no outcome is ranked")
            ));
        }
    }
}
