//! What a private query costs under `region`, with the paper's sampling.

use std::path::Path;
use std::time::Instant;

use nashveil::audit::prior::{random_tree, sample_rng};
use nashveil::input::{Limits, PlayerFile, World};
use nashveil::mission::{Answer, Entropy, Mission, Profile, Vehicle};
use nashveil_core::{Outcome, Query};
use rand::seq::SliceRandom;

use crate::Result;
use crate::workload::Workload;

pub const HEADER: &str = "| workload | outcomes | queries | median | 99th percentile | worst | budget ran out | answered before the stop, median |\n|---|--:|--:|--:|--:|--:|--:|--:|";

/// One row of the table. Each of so many random trees is asked until it stops, and every query counts.
pub fn measure(workload: &Workload, trees: usize) -> Result<String> {
    let (limits, mut buffer) = (Limits::default(), Vec::new());
    let world = World::load(&workload.world(), &limits)?;
    let mission = Mission::build(&world, &limits, &mut buffer)?;
    let (outcomes, names) = (world.outcomes.len(), &world.outcomes);
    let text = format!("player = 'rows'\nsecrets = ['{} > {}']", names[0], names[1]);
    let file = PlayerFile::from_bytes(Path::new("rows"), text.as_bytes(), &world, &limits)?;

    let (mut seconds, mut answered, mut out_of_budget) = (Vec::new(), Vec::new(), 0);
    for tree in 0..trees {
        let mut rng = sample_rng(0, tree);
        let preference = random_tree(outcomes, &mut rng);
        let profile = Profile::new(
            &world,
            PlayerFile {
                preference,
                ..file.clone()
            },
        );
        let mut order: Vec<u16> = (2..outcomes as u16).collect();
        order.shuffle(&mut rng);
        let mut memory = Vec::new();
        let mut vehicle = Vehicle::start(&mission, &profile, None, &mut memory)?;
        for outcome in order.into_iter().chain([0, 1]) {
            let start = Instant::now();
            let answer = vehicle.ask(Query::region(Outcome(outcome)), &mut Entropy::System)?;
            seconds.push(start.elapsed().as_secs_f64());
            out_of_budget += usize::from(vehicle.responder.effort().out_of_budget);
            if answer == Answer::Stop {
                break;
            }
        }
        answered.push(vehicle.responder.answered());
    }
    seconds.sort_by(f64::total_cmp);
    answered.sort_unstable();
    let quantiles = [0.5, 0.99, 1.0].map(|share| {
        match seconds[(share * (seconds.len() - 1) as f64) as usize] {
            short if short < 1e-3 => format!("{:.1} µs", 1e6 * short),
            long => format!("{:.1} ms", 1e3 * long),
        }
    });
    Ok(format!(
        "| {} | {outcomes} | {} | {} | {out_of_budget} | {} |",
        workload.name,
        seconds.len(),
        quantiles.join(" | "),
        answered[trees / 2]
    ))
}
