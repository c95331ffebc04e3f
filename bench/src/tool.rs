//! Running the `nashveil` binary as a user would, and timing it.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use serde::Deserialize;
use wait4::Wait4;

use crate::Result;
use crate::workload::Workload;

pub struct Tool(pub PathBuf);

#[derive(Deserialize)]
pub struct Stats {
    pub nodes: usize,
    prepare_s: f64,
    solve_s: f64,
}

impl Stats {
    pub fn seconds(&self) -> f64 {
        self.prepare_s + self.solve_s
    }
}

/// What a whole command took.
pub struct Usage {
    pub seconds: f64,
    /// The peak resident memory. Linux counts the parent's peak at the start too, so that must be less.
    pub peak_bytes: u64,
}

impl Tool {
    fn run(&self, command: &mut Command, output: &Path) -> Result<Usage> {
        let start = Instant::now();
        let ended = command.stdout(File::create(output)?).spawn()?.wait4()?;
        // Status 3 is a negotiation that proved there is no equilibrium.
        if !matches!(ended.status.code(), Some(0 | 3)) {
            return Err(format!("{command:?} failed: {}", ended.status).into());
        }
        Ok(Usage {
            seconds: start.elapsed().as_secs_f64(),
            peak_bytes: ended.rusage.maxrss,
        })
    }

    fn command(&self, name: &str, workload: &Workload) -> Command {
        let mut command = Command::new(&self.0);
        command.arg(name).arg(workload.world());
        command
    }

    pub fn solve(&self, workload: &Workload) -> Result<(Stats, Usage)> {
        #[derive(Deserialize)]
        struct Output {
            stats: Stats,
        }
        let output = workload.folder.join("solve.json");
        let mut command = self.command("solve", workload);
        let usage = self.run(
            command.args(workload.players()).args(["--stats", "--json"]),
            &output,
        )?;
        Ok((
            serde_json::from_slice::<Output>(&std::fs::read(&output)?)?.stats,
            usage,
        ))
    }

    pub fn negotiate(&self, workload: &Workload) -> Result<Usage> {
        self.run(
            self.command("negotiate", workload)
                .args(workload.players())
                .args(["--json", "--max-nodes", "100000000"]),
            &workload.folder.join("negotiate.json"),
        )
    }

    pub fn export(
        &self,
        workload: &Workload,
        player: usize,
        outcome: &str,
        output: &Path,
    ) -> Result<Usage> {
        self.run(
            self.command("export", workload)
                .arg(&workload.players()[player])
                .args(["--outcome", outcome, "--format", "pgsolver"]),
            output,
        )
    }
}
