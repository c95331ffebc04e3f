//! `nashveil solve`: all equilibrium outcomes, with nothing hidden.

use std::path::PathBuf;
use std::time::Instant;

use nashveil_core::{Outcome, solver};
use serde_json::json;

use super::Context;
use super::terms::MissionFlags;
use crate::console::counted;
use crate::failure::{Failure, Result, Status};
use crate::mission::{build_model, zeroed};
use crate::progress::Progress;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  nashveil solve world.toml drone.toml truck.toml --stats")]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// One player's file
    a: PathBuf,
    /// The other player's file
    b: PathBuf,
    /// Also give the size of the game and the time taken
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    terms: MissionFlags,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profiles = context.load_players([&args.a, &args.b], &world)?;
    let terms = args.terms.terms(&world)?;
    let start = terms.start_key(&world);
    let (mut buffer, mut copy) = (Vec::new(), Vec::new());
    // Only the outcomes' names are needed from here on.
    drop(world.arena);
    let (game, automaton, outcomes) = (world.game, &world.automaton, &world.outcomes);
    let built = build_model(game, automaton, outcomes, &context.limits, &mut buffer);
    let (whole, prepare_time) = built.map_err(|failure| failure.in_file(&args.world))?;
    let model = &terms.narrow(&whole, start, &mut copy)?;
    let name = |outcome: Outcome| world.outcomes[outcome.index()].as_str();
    let [mut first, mut second] = [Vec::new(), Vec::new()];
    let preferences = [
        &profiles[0].preorder(&mut first)?,
        &profiles[1].preorder(&mut second)?,
    ];

    let progress = Progress::start("solving");
    let start = Instant::now();
    let mut memory = zeroed(solver::equilibria_words(model))?;
    let found = solver::equilibria(model, preferences, &mut memory).map_err(Failure::internal)?;
    let solve_time = start.elapsed();
    drop(progress);

    let is_pareto = |&outcome: &Outcome| solver::is_pareto(outcome, found, preferences);
    let equilibria: Vec<&str> = found.iter().map(name).collect();
    let pareto: Vec<&str> = found.iter().filter(is_pareto).map(name).collect();
    let (prepare_s, solve_s) = (prepare_time.as_secs_f64(), solve_time.as_secs_f64());
    let mut json = json!({ "equilibria": equilibria, "pareto": pareto });
    if args.stats {
        json["stats"] = json!({
            "nodes": model.node_count(),
            "edges": model.edge_count(),
            "components": model.component_count(),
            "prepare_s": prepare_s,
            "solve_s": solve_s,
        });
    }
    context.report(&json, |console| {
        if equilibria.is_empty() {
            console.line("no equilibrium: on every route, one of the players gains by leaving it");
        } else {
            console.line(format!("equilibria: {}", equilibria.join(", ")));
            console.line(format!("Pareto-optimal among them: {}", pareto.join(", ")));
        }
        if args.stats {
            console.line(format!(
                "{}, {}, {}; prepared in {prepare_s:.6} s, solved in {solve_s:.6} s",
                counted(model.node_count(), "node"),
                counted(model.edge_count(), "edge"),
                counted(model.component_count(), "component"),
            ));
        }
    });
    Ok(Status::Done)
}
