//! `nashveil audit`: what an observer can conclude from one vehicle's replies.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use super::Context;
use super::mediation::Mediation;
use crate::audit::belief::Belief;
use crate::audit::observer::{Observer, Stop, Update};
use crate::audit::prior::Prior;
use crate::audit::rehearsal::{Job, Rehearsal};
use crate::audit::rest::OtherPairs;
use crate::console::{Console, counted, listed, percent};
use crate::failure::{Failure, Result, Status};
use crate::input::{PlayerFile, Policy, World};
use crate::mission::{
    Entropy, Profile, Vehicle, first_queries, queries_for, query_kind, query_prefix,
};
use crate::text::name_of;

const EXAMPLES: &str = "\
Examples:
  nashveil audit world.toml drone.toml --prior chains
  nashveil audit world.toml drone.toml --queries elsewhere,b,d,punish:d --prior all
  nashveil audit world.toml drone.toml --prior chains --partner truck.toml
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
    /// The queries, as for `ask` [default: each outcome's region or offers, in the world's order]
    #[arg(long, value_name = "O,punish:O,..", allow_hyphen_values = true)]
    queries: Option<String>,
    /// Go through the outcomes with these first
    #[arg(
        long,
        value_name = "O,O,..",
        allow_hyphen_values = true,
        conflicts_with = "queries"
    )]
    order: Option<String>,
    /// The other player's file, for what one negotiation shows [default: a partner that ranks nothing]
    #[arg(long, value_name = "FILE")]
    partner: Option<PathBuf>,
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
    let prior = args.prior(&file, &world, context)?;
    let partner = args.partner(&file, &world, context)?;
    let mut profiles = [uncovered(file.clone(), &world), partner];
    let (mediation, mut order) = (Mediation::in_order(args.order.clone()), Vec::new());
    let config = mediation.prepare(&world, &profiles, &mut order, context)?;
    profiles.sort_by_key(Profile::player);
    let profile = uncovered(file.clone(), &world);
    let queries = match &args.queries {
        Some(list) => queries_for(&world, &profile, list)?,
        None => first_queries(config.order, &profile),
    };
    let (mut buffer, mut memory) = (Vec::new(), Vec::new());
    let mission = context.build_mission(&world, &mut buffer)?;

    let mut vehicle = Vehicle::start(&mission, &profile, None, &mut memory)?;
    let hear = |&query| vehicle.hear(query, &mut Entropy::System);
    let heard = queries.iter().map(hear).collect::<Result<Vec<_>>>()?;
    let rehearsal = Rehearsal {
        whole: &mission,
        jobs: &[Job::new(mission)?],
        config,
        // The mediator runs on the partner.
        first: profile.player().other(),
        profiles,
    };
    let observer = Observer {
        file: &file,
        prior: &prior,
        queries: &queries,
        heard: &heard,
        rehearsal: &rehearsal,
    };
    let runs = observer.runs()?;
    if runs.is_empty() {
        let cause = "none of the prior's preferences fits [known] and the secrets";
        let failure = Failure::input(cause).in_file(Path::new("--prior"));
        return Err(failure.with_hint("raise --samples, or give a folder of player files"));
    }

    let mut secrets = Vec::new();
    for (index, (secret, value)) in file.all_secrets().enumerate() {
        let (updates, stops) = observer.weigh(&runs, index);
        let exchanges = queries.iter().zip(&heard).zip(updates);
        let replies = exchanges.map(|((query, talk), update)| ReplyReport {
            prefix: query_prefix(*query),
            ask: query_kind(*query),
            outcome: mission.outcome_name(query.outcome),
            reply: talk.last().map_or("unreached", |it| it.answer.kind()),
            update,
        });
        let mut witness = |value| Some(vehicle.witness(index, value)?.statements(&world));
        let witnesses = witness(true).zip(witness(false));
        secrets.push(SecretReport {
            secret: &secret.text,
            value,
            replies: replies.collect(),
            stops,
            witnesses: witnesses.map(|(r#true, r#false)| Witnesses { r#true, r#false }),
        });
    }
    let (player, settings) = (&world.players[file.player], &file.settings);
    let other_pairs = OtherPairs::of(&file, &prior, &runs);
    let name = args.prior.display().to_string();
    let json = json!({
        "player": player,
        "privacy": settings.privacy,
        "answers": settings.answers,
        "cover": settings.cover,
        "prior": {
            "name": name,
            "ranks": file.hidden_goals().map_or("outcomes", |_| "goals"),
            "sampled": prior.is_sampled,
            "preferences": runs.len(),
            "against_known": prior.count - runs.len(),
        },
        "secrets": secrets,
        "other_pairs": other_pairs,
    });
    context.report(&json, |console| {
        let manner = match settings.privacy {
            Policy::Veil => format!(", answering {}", name_of(&settings.answers)),
            _ => format!(" with cover {}", settings.cover),
        };
        let policy = name_of(&settings.privacy);
        console.line(format!(
            "{player} under `{policy}`{manner}; do not pass this on"
        ));
        tell_prior(&name, &prior, runs.len(), &file, console);
        secrets.iter().for_each(|secret| secret.tell(console));
        // A sample misses rankings that fit, and so does a replay without the cover stops.
        let is_bound = prior.is_sampled || (file.may_stop() && settings.cover > 0.0);
        tell_other_pairs(&other_pairs, is_bound, console);
    });
    Ok(Status::Done)
}

/// The profile without cover stops. An audit draws none, and accounts for their chance instead.
fn uncovered(mut file: PlayerFile, world: &World) -> Profile {
    file.settings.cover = 0.0;
    Profile::new(world, file)
}

impl Args {
    fn partner(&self, file: &PlayerFile, world: &World, context: &mut Context) -> Result<Profile> {
        let other = 1 - file.player;
        let Some(path) = &self.partner else {
            return Profile::indifferent(world, other);
        };
        let partner = context.load_player(path, world)?.file;
        if partner.player != other {
            let cause = format!("--partner needs a file for `{}`", world.players[other]);
            return Err(Failure::input(cause).in_file(path));
        }
        Ok(uncovered(partner, world))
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

/// `fitting` counts the prior's preferences that the observer holds possible at the start.
fn tell_prior(name: &str, prior: &Prior, fitting: usize, file: &PlayerFile, console: &mut Console) {
    let (on, unfit) = match file.hidden_goals() {
        Some(_) => (" on goals", " or do not order the secrets' goals"),
        None => ("", ""),
    };
    console.line(match prior.is_sampled {
        true => {
            format!("prior: {fitting} random {name}{on}. Figures are sampled, with 95% intervals")
        }
        false => format!("prior: {name}, {fitting} preferences{on}. Figures are exact"),
    });
    if let rest @ 1.. = prior.count - fitting {
        console.line(format!(
            "  {rest} more are left out, as they contradict [known]{unfit}"
        ));
    }
}

fn tell_other_pairs(pairs: &OtherPairs, is_bound: bool, console: &mut Console) {
    let bound = if is_bound { "at most " } else { "" };
    console.line("");
    console.line(format!(
        "the rest of the ranking has {}. The observer is certain of the order of:",
        counted(pairs.count, "open pair")
    ));
    let rows = [
        ("the replies above", pairs.replies),
        ("one negotiation", pairs.negotiation),
        ("its result and plan alone", pairs.plan),
    ];
    let rows = rows.map(|(source, found)| match found {
        Some(it) => vec![
            source.to_owned(),
            format!("{bound}{}", it.certain),
            percent(it.share),
            it.preferences.to_string(),
        ],
        None => vec![source.to_owned(), "unknown".to_owned()],
    });
    console.table(&["from", "pairs", "share", "fitting"], rows);
}

impl SecretReport<'_> {
    fn tell(&self, console: &mut Console) {
        let shown =
            |belief: Option<Belief>| belief.map_or("unknown".to_owned(), |it| it.to_string());
        let row = |first: String, second: String, update: &Update| {
            let shift = update.shift_bits.map_or(String::new(), |it| it.to_string());
            let fitting = update.after.map_or(0, |it| it.preferences).to_string();
            let [before, after] = [update.before, update.after].map(shown);
            vec![first, second, before, after, shift, fitting]
        };
        let headings = |first, second| [first, second, "before", "after", "shift", "fitting"];
        console.line("");
        console.line(format!(
            "the secret `{}` is {}. Its probability to the observer:",
            self.secret, self.value
        ));
        let replies = self.replies.iter().map(|it| {
            let query = format!("{}{}", it.prefix, it.outcome);
            row(query, it.reply.to_owned(), &it.update)
        });
        console.table(&headings("query", "reply"), replies);
        if self.replies.iter().any(|it| it.update.after.is_none()) {
            console.line(
                "  unknown: no preference of the prior gives these replies; try another --prior, or more --samples",
            );
        }
        if !self.stops.is_empty() {
            console
                .line("over the whole prior, to an observer who goes only by when a stop comes:");
            let stops = self.stops.iter();
            let stops = stops.map(|it| row(it.query.to_string(), percent(it.share), &it.update));
            console.table(&headings("stop at query", "chance"), stops);
        }
        let Some(witnesses) = &self.witnesses else {
            return console.line("there are no witnesses: the replies may give this secret away");
        };
        console.line("witnesses, which give the very same replies:");
        let Witnesses { r#true, r#false } = witnesses;
        for (value, statements) in [("true: ", r#true), ("false:", r#false)] {
            console.line(match statements.is_empty() {
                true => format!("  {value} no outcome is ranked"),
                false => format!("  {value} {}", listed(statements, MOST_STATEMENTS)),
            });
        }
    }
}
