//! `nashveil solve`: all equilibrium outcomes, with nothing hidden.

use std::path::PathBuf;
use std::time::Instant;

use nashveil_core::{Outcome, solver};
use serde::Serialize;

use super::Context;
use super::terms::MissionFlags;
use crate::console::{Console, counted};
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

#[derive(Serialize)]
struct Solution<'a> {
    equilibria: Vec<&'a str>,
    pareto: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

#[derive(Serialize)]
struct Stats {
    nodes: usize,
    edges: usize,
    components: usize,
    prepare_s: f64,
    solve_s: f64,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profiles = context.load_players([&args.a, &args.b], &world)?;
    let terms = args.terms.terms(&world)?;
    let start = terms.start_key(&world)?;
    let (mut buffer, mut copy) = (Vec::new(), Vec::new());
    // Only the outcomes' names are needed from here on.
    drop(world.arena);
    let built = build_model(
        world.game,
        &world.automaton,
        &world.outcomes,
        &context.limits,
        &mut buffer,
    );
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

    let pareto = found
        .iter()
        .filter(|&outcome| solver::is_pareto(outcome, found, preferences));
    let solution = Solution {
        equilibria: found.iter().map(name).collect(),
        pareto: pareto.map(name).collect(),
        stats: args.stats.then(|| Stats {
            nodes: model.node_count(),
            edges: model.edge_count(),
            components: model.component_count(),
            prepare_s: prepare_time.as_secs_f64(),
            solve_s: solve_time.as_secs_f64(),
        }),
    };
    if context.json {
        context.console.json(&solution);
    }
    if context.wants_lines() {
        solution.tell(&mut context.console);
    }
    Ok(Status::Done)
}

impl Solution<'_> {
    fn tell(&self, console: &mut Console) {
        if self.equilibria.is_empty() {
            console.line("no equilibrium: on every route, one of the players gains by leaving it");
        } else {
            console.line(format!("equilibria: {}", self.equilibria.join(", ")));
            console.line(format!(
                "Pareto-optimal among them: {}",
                self.pareto.join(", ")
            ));
        }
        if let Some(stats) = &self.stats {
            console.line(format!(
                "{}, {}, {}; prepared in {:.6} s, solved in {:.6} s",
                counted(stats.nodes, "node"),
                counted(stats.edges, "edge"),
                counted(stats.components, "component"),
                stats.prepare_s,
                stats.solve_s,
            ));
        }
    }
}
