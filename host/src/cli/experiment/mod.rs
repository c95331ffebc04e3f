//! `nashveil experiment`: every policy on untuned fleets, and the paper's Table I.

mod fleet;
mod paper;

use std::path::PathBuf;

use serde::Serialize;

use super::Context;
use crate::audit::fleet::TOWN_DESTINATIONS;
use crate::failure::{Result, Status};
use crate::files::{self, Access};

const EXAMPLES: &str = "\
Examples:
  nashveil experiment --chart stops.svg
  nashveil experiment --world world.toml --fleets 1000";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How many pairs of vehicles to draw for each size of town, or for --world [default: samples / 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=10_000_000))]
    fleets: Option<u32>,
    /// Run the fleets on this world's mission, in place of the towns and the paper's grid
    #[arg(long, value_name = "FILE", conflicts_with_all = ["scan_limits", "chart"])]
    world: Option<PathBuf>,
    /// How many preferences to draw for the paper's experiment
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    samples: u32,
    /// The seed for all that is drawn
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The values of l to try for `region-scan`, which the paper does not give
    #[arg(long, value_name = "L,L,..", value_delimiter = ',', default_value = "1,10,30,100,300,1000", value_parser = clap::value_parser!(u32).range(1..))]
    scan_limits: Vec<u32>,
    /// Write the paper's table as a bar chart
    #[arg(long, value_name = "FILE.svg")]
    chart: Option<PathBuf>,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    paper: Option<paper::Report>,
    fleets: Vec<fleet::Report>,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let (samples, seed) = (args.samples as usize, args.seed);
    let count = args.fleets.map_or(samples.div_ceil(100), |it| it as usize);
    let (mut paper, mut fleets) = (None, Vec::new());
    if let Some(path) = &args.world {
        let (world, mut buffer) = (context.load_world(path)?, Vec::new());
        let mission = context.build_mission(&world, &mut buffer)?;
        fleets.push(fleet::Report::of_world(&mission, path, count, seed)?);
    } else {
        paper = Some(paper::measure(samples, seed, &args.scan_limits)?);
        for destinations in TOWN_DESTINATIONS.into_iter().filter(|_| count > 0) {
            fleets.push(fleet::Report::of_towns(destinations, count, seed)?);
        }
    }
    let report = Report { paper, fleets };
    if let (Some(path), Some(paper)) = (&args.chart, &report.paper) {
        files::replace(path, Access::Public, |out| {
            out.write_all(paper.chart().as_bytes())
        })?;
    }
    context.report(&report, |console| {
        report.fleets.iter().for_each(|fleet| fleet.tell(console));
        if !report.fleets.is_empty() {
            console.lines(fleet::LEGEND.lines().chain([""]));
        }
        report.paper.iter().for_each(|paper| paper.tell(console));
    });
    Ok(Status::Done)
}
