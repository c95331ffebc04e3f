//! The command line. Each command is a module with its clap `Args` and a `run`.

mod ask;
mod audit;
mod compile;
mod context;
mod draw;
mod experiment;
mod export;
mod keygen;
mod mediate;
mod mediation;
mod named;
mod negotiate;
mod respond;
mod solve;
mod terms;
mod trace;
mod verify;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;

use crate::console::{Captured, Console};
use crate::failure::{Failure, Result, Status};
pub use context::Context;

const AFTER_HELP: &str = "\
Examples, in scenarios/delivery:
  nashveil negotiate world.toml drone.toml truck.toml --plan plan.json
  nashveil verify world.toml drone.toml truck.toml --plan plan.json
  nashveil ask world.toml drone.toml --queries b,d --witnesses witnesses

Exit status:
  0  done, or agreed
  1  the machine or the link failed, or the plan is not valid
  2  bad input
  3  no equilibrium exists
  4  a player stopped the negotiation, or no equilibrium keeps the secrets";

/// Two vehicles agree on a plan that neither gains by leaving, and each keeps a secret about what it
/// prefers.
#[derive(Parser)]
#[command(name = "nashveil", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    context: Context,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Let two vehicles negotiate in this process, each keeping its secrets
    Negotiate(negotiate::Args),
    /// List every equilibrium outcome, with both preferences in the open
    Solve(solve::Args),
    /// Put queries to one vehicle, as a mediator would
    Ask(ask::Args),
    /// Check a plan against the true preferences
    Verify(verify::Args),
    /// Name the outcome of one play
    Trace(trace::Args),
    /// Write the model for firmware, as a binary file and as C source
    Compile(compile::Args),
    /// Print the game behind one query, for another solver
    Export(export::Args),
    /// Draw a world, as a web page or as SVG
    Draw(draw::Args),
    /// Show what an observer can conclude from a vehicle's replies
    Audit(audit::Args),
    /// Compare the privacy policies on random fleets, and repeat the paper's experiment
    Experiment(experiment::Args),
    /// Write a key for the link between a vehicle and the mediator
    Keygen(keygen::Args),
    /// Serve one vehicle over the link
    Respond(respond::Args),
    /// Negotiate with two vehicles over the link
    Mediate(mediate::Args),
}

impl Command {
    fn run(&self, context: &mut Context) -> Result<Status> {
        match self {
            Self::Negotiate(args) => negotiate::run(args, context),
            Self::Solve(args) => solve::run(args, context),
            Self::Ask(args) => ask::run(args, context),
            Self::Verify(args) => verify::run(args, context),
            Self::Trace(args) => trace::run(args, context),
            Self::Compile(args) => compile::run(args, context),
            Self::Export(args) => export::run(args, context),
            Self::Draw(args) => draw::run(args, context),
            Self::Audit(args) => audit::run(args, context),
            Self::Experiment(args) => experiment::run(args, context),
            Self::Keygen(args) => keygen::run(args, context),
            Self::Respond(args) => respond::run(args, context),
            Self::Mediate(args) => mediate::run(args, context),
        }
    }
}

/// Runs the command with these arguments, which come after the program's name.
pub fn run(arguments: &[OsString]) -> Status {
    match parse(arguments) {
        Ok(mut cli) => {
            let result = cli.command.run(&mut cli.context);
            conclude(result, cli.context.json, &mut cli.context.console)
        }
        Err(usage) => explain_usage(&usage, arguments.iter().any(|it| it == "--json")),
    }
}

/// Runs a command for a caller in this process, who gets both its JSON and its lines.
pub fn call(arguments: &[OsString]) -> Result<Captured> {
    let mut cli = parse(arguments)
        .map_err(|usage| misuse(usage.to_string().trim_start_matches("error: ")))?;
    let context = &mut cli.context;
    (context.json, context.console) = (true, Console::captured());
    cli.command.run(context)?;
    context.console.flush()?;
    Ok(context.console.take())
}

fn parse(arguments: &[OsString]) -> clap::error::Result<Cli> {
    Cli::try_parse_from([&OsString::from("nashveil")].into_iter().chain(arguments))
}

/// The first paragraph of what clap says, on one line.
fn misuse(text: &str) -> Failure {
    let cause = text.split("\n\n").next().unwrap_or_default();
    Failure::input(Vec::from_iter(cause.lines().map(str::trim)).join(" "))
}

fn conclude(result: Result<Status>, json: bool, console: &mut Console) -> Status {
    let result = result.and_then(|status| console.flush().map(|()| status));
    result.unwrap_or_else(|failure| {
        if json {
            console.json(&failure.to_json());
        }
        console.aside("error", &failure);
        failure.status
    })
}

/// Prints the help, the version or what is wrong with the arguments.
fn explain_usage(usage: &clap::Error, json: bool) -> Status {
    let mut console = Console::default();
    let text = usage.to_string();
    if !usage.use_stderr() {
        console.stream(|out| out.write_all(text.as_bytes()));
        return conclude(Ok(Status::Done), false, &mut console);
    }
    let bare = || format!("a command is needed\n\n{text}");
    let text = text.strip_prefix("error: ").map_or_else(bare, String::from);
    if json {
        console.json(&misuse(&text).to_json());
    }
    console.aside("error", text);
    Status::BadInput
}
