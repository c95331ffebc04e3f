//! `solve` beside the textbook solver and Oink, on the same 128 games.

use std::path::Path;
use std::time::Instant;

use nashveil::input::{Limits, PlayerFile, World};
use nashveil::mission::{Mission, Profile};
use nashveil_core::solver::{self, buchi};
use nashveil_core::{Outcome, Player};

use crate::tool::Tool;
use crate::workload::Workload;
use crate::{Result, oink};

pub const HEADER: &str = "| workload | nodes | components | `solve` | textbook | Oink | whole command |\n|---|--:|--:|--:|--:|--:|--:|";

/// One row of the table. It fails if any two solvers name different winners for any node.
pub fn compare(tool: &Tool, workload: &Workload, oink: Option<&Path>) -> Result<String> {
    let limits = Limits::default();
    let world = World::load(&workload.world(), &limits)?;
    let mut buffer = Vec::new();
    let mission = Mission::build(&world, &limits, &mut buffer)?;
    let model = &mission.model;
    let mut region_memory = vec![0; solver::losing_region_words(model)];
    let (mut game_memory, mut textbook_memory) =
        (vec![0; buchi::Game::query_words(model)], Vec::new());
    let (mut textbook_seconds, mut oink_seconds) = (0.0, [0.0; oink::SOLVERS.len()]);
    let mut runs = Vec::new();

    for (player, path) in Player::BOTH.into_iter().zip(workload.players()) {
        let profile = Profile::new(&world, PlayerFile::load(&path, &world, &limits)?);
        for (outcome, name) in (0..).map(Outcome).zip(&world.outcomes) {
            // Spread among the others' runs, ours meet the same noise from the machine.
            if outcome.index() % 8 == 0 {
                runs.push(tool.solve(workload)?);
            }
            let good = profile.better_than(outcome)?;
            let losing = solver::losing_region(model, player, good.view(), &mut region_memory)?;
            let check = |solver: &str, wins: &dyn Fn(usize) -> bool| match mission
                .nodes()
                .find(|&node| wins(node.index()) == losing.contains(model.component(node)))
            {
                Some(node) => Err(format!(
                    "{}: {solver} disagrees at {node:?} for {player:?} and {name}",
                    workload.name
                )),
                None => Ok(()),
            };

            let game = buchi::Game::for_query(model, player, good.view(), &mut game_memory)?;
            textbook_memory.resize(game.solve_words(), 0);
            let start = Instant::now();
            let solution = game.solve(&mut textbook_memory)?;
            textbook_seconds += start.elapsed().as_secs_f64();
            check("the textbook solver", &|vertex| {
                solution.seeker_wins(vertex)
            })?;

            let Some(oink) = oink else { continue };
            let exported = workload.folder.join("query.pg");
            tool.export(workload, player.index(), name, &exported)?;
            for (solver, total) in oink::SOLVERS.iter().zip(&mut oink_seconds) {
                let (seconds, wins) = oink::solve(oink, solver, &exported)?;
                *total += seconds;
                if wins.len() != game.vertex_count() {
                    return Err(format!(
                        "{}: Oink's {solver} left vertices unsolved",
                        workload.name
                    )
                    .into());
                }
                check(solver, &|vertex| wins[vertex])?;
            }
        }
    }

    let ours = runs.iter().map(|run| run.0.seconds()).sum::<f64>() / runs.len() as f64;
    let whole = runs.iter().map(|run| run.1.seconds).sum::<f64>() / runs.len() as f64;
    let beside = |seconds: f64| format!("{seconds:.2} s, {:.0} ×", seconds / ours);
    let best = oink::SOLVERS
        .iter()
        .zip(oink_seconds)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .filter(|_| oink.is_some());
    Ok(format!(
        "| {} | {} | {} | {:.1} ms | {} | {} | {:.0} ms |",
        workload.name,
        model.node_count(),
        model.component_count(),
        1e3 * ours,
        beside(textbook_seconds),
        best.map_or("not run".to_owned(), |(solver, seconds)| format!(
            "{} ({solver})",
            beside(seconds)
        )),
        1e3 * whole,
    ))
}
