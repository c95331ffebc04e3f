//! The whole `negotiate` in a building, with zones and without.

use std::path::Path;

use crate::Result;
use crate::building::{self, Job, PIXEL};
use crate::tool::{Tool, Usage};
use crate::workload::Workload;

const HEADER: &str = "| map | job | with zones | its peak memory | without | its peak memory | faster |\n|---|---|--:|--:|--:|--:|--:|";

const ONE: Job = Job {
    destinations: 1,
    handovers: 1,
    has_goals: false,
};
const JOBS: [(&str, Job); 3] = [
    ("one destination, one handover", ONE),
    ("eight and four", Job::FULL),
    (
        "four goals",
        Job {
            has_goals: true,
            ..ONE
        },
    ),
];

/// `warehouse` is a folder with Nav2's `warehouse.yaml` and `warehouse_keepout.yaml`.
pub fn measure(tool: &Tool, root: &Path, warehouse: Option<&Path>) -> Result<()> {
    println!("{HEADER}");
    let folder = root.join("building");
    let row = |map: &str, maps: &[String; 2], (name, job): (&str, Job)| -> Result<()> {
        let with = median(tool, &job.write(&folder, maps, true)?, 9)?;
        let without = median(tool, &job.write(&folder, maps, false)?, 1)?;
        let megabytes = |usage: &Usage| usage.peak_bytes as f64 / 1e6;
        println!(
            "| {map} | {name} | {:.0} ms | {:.0} MB | {:.1} s | {:.0} MB | {:.0} × |",
            1e3 * with.seconds,
            megabytes(&with),
            without.seconds,
            megabytes(&without),
            without.seconds / with.seconds
        );
        Ok(())
    };
    if let Some(warehouse) = warehouse {
        let warehouse = warehouse.canonicalize()?;
        let maps = ["warehouse.yaml", "warehouse_keepout.yaml"];
        let maps = maps.map(|name| warehouse.join(name).display().to_string());
        (JOBS.into_iter()).try_for_each(|job| row("Nav2's warehouse", &maps, job))?;
    }
    let maps = building::draw(&folder, PIXEL)?;
    (JOBS.into_iter()).try_for_each(|job| row("`building`", &maps, job))?;
    let maps = building::draw(&folder, PIXEL / 10_f64.sqrt())?;
    row("ten times the cells", &maps, JOBS[0])
}

fn median(tool: &Tool, workload: &Workload, runs: usize) -> Result<Usage> {
    let runs = (0..runs).map(|_| tool.negotiate(workload));
    let mut runs = runs.collect::<Result<Vec<_>>>()?;
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(runs.len() / 2))
}
