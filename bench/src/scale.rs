//! Time and memory for each node, as maps grow.

use crate::Result;
use crate::tool::Tool;
use crate::workload::Workload;

pub const HEADER: &str = "| workload | nodes | solving | all of `solve` | its peak memory | all of `negotiate` | its peak memory |\n|---|--:|--:|--:|--:|--:|--:|";

/// One row of the table, with each figure divided by the nodes. Of five runs, it takes the median.
pub fn measure(tool: &Tool, workload: &Workload) -> Result<String> {
    let mut runs = (0..5)
        .map(|_| tool.solve(workload))
        .collect::<Result<Vec<_>>>()?;
    runs.sort_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
    let (stats, solve) = &runs[2];
    let negotiate = tool.negotiate(workload)?;
    let time = |seconds: f64| format!("{:.0} ns", 1e9 * seconds / stats.nodes as f64);
    let memory = |bytes: u64| format!("{:.0} B", bytes as f64 / stats.nodes as f64);
    let cells = [
        time(stats.seconds()),
        time(solve.seconds),
        memory(solve.peak_bytes),
        time(negotiate.seconds),
        memory(negotiate.peak_bytes),
    ];
    Ok(format!(
        "| {} | {} | {} |",
        workload.name,
        stats.nodes,
        cells.join(" | ")
    ))
}
