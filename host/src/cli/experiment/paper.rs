//! The paper's Table I, measured anew for each policy.

use std::iter::{once, zip};

use clap::ValueEnum;
use serde::Serialize;

use crate::audit::belief::wilson;
use crate::audit::experiment::{self, COLUMNS, Experiment, PAPER_CLOSURE, PAPER_REGION_SCAN};
use crate::console::Console;
use crate::failure::Result;
use crate::input::{Limits, Policy, Settings};
use crate::mission::Mission;
use crate::picture::chart::{self, Series};
use crate::text::name_of;

#[derive(Serialize)]
pub struct Report {
    samples: usize,
    columns: [&'static str; 6],
    stops: Vec<Row>,
    agreement: Vec<Agreement>,
}

#[derive(Serialize)]
struct Row {
    privacy: String,
    scan_limit: Option<u32>,
    shares: [f64; 6],
    seven_answered: f64,
    paper: Option<[f64; 6]>,
    /// The total variation distance to the paper's row.
    distance: Option<f64>,
}

#[derive(Serialize)]
struct Agreement {
    privacy: String,
    plain: f64,
    default: f64,
}

pub fn measure(samples: usize, seed: u64, scan_limits: &[u32]) -> Result<Report> {
    let worlds = experiment::worlds()?;
    let mut buffers = vec![Vec::new(); worlds.len()];
    let missions = (worlds.iter().zip(&mut buffers))
        .map(|(world, buffer)| Mission::build(world, &Limits::default(), buffer));
    let experiment = Experiment {
        missions: missions.collect::<Result<_>>()?,
        samples,
        seed,
    };
    let settings = |privacy: Policy, scan_limit: Option<u32>| Settings {
        privacy,
        scan_limit,
        ..Settings::default()
    };
    let mut rows = vec![(Policy::Closure, None, Some(PAPER_CLOSURE))];
    for &limit in scan_limits {
        rows.push((Policy::RegionScan, Some(limit), Some(PAPER_REGION_SCAN)));
    }
    rows.push((Policy::Region, None, None));

    let (mut stops, mut agreement) = (Vec::new(), Vec::new());
    for (privacy, scan_limit, paper) in rows {
        let (shares, seven_answered) = experiment.stops(settings(privacy, scan_limit))?;
        let gaps = paper.map(|paper| zip(paper, shares).map(|(a, b)| (a - b).abs() / 2.0));
        stops.push(Row {
            privacy: name_of(&privacy),
            scan_limit,
            shares,
            seven_answered,
            paper,
            distance: gaps.map(Iterator::sum),
        });
    }
    for &privacy in Policy::value_variants() {
        agreement.push(Agreement {
            privacy: name_of(&privacy),
            plain: experiment.agreement(settings(privacy, None), true)?,
            default: experiment.agreement(settings(privacy, None), false)?,
        });
    }
    Ok(Report {
        samples,
        columns: COLUMNS,
        stops,
        agreement,
    })
}

impl Row {
    fn name(&self) -> String {
        let limit = self.scan_limit.map(|limit| format!(", l = {limit}"));
        format!("{}{}", self.privacy, limit.unwrap_or_default())
    }
}

impl Report {
    fn policies(&self) -> impl Iterator<Item = &[Row]> {
        self.stops.chunk_by(|one, next| one.privacy == next.privacy)
    }

    pub fn tell(&self, console: &mut Console) {
        let margin = wilson(0.5, self.samples as f64)[1] - 0.5;
        console.line(format!(
            "the paper's experiment: {} random trees on the 3 x 3 grid, with the secret r0c0 > r0c1",
            self.samples
        ));
        console.line(format!(
            "each share is sampled, and within {margin:.3} at 95% confidence"
        ));
        console.line("");
        let numbers = |name: String, values: &[f64]| -> Vec<String> {
            let values = values.iter().map(|it| format!("{it:.3}"));
            once(name).chain(values).collect()
        };
        let mut lines = Vec::new();
        for rows in self.policies() {
            let name = format!("{} (paper)", rows[0].privacy);
            lines.extend(rows[0].paper.map(|paper| numbers(name, &paper)));
            for row in rows {
                let mut values = row.shares.to_vec();
                values.extend(once(row.seven_answered).chain(row.distance));
                lines.push(numbers(row.name(), &values));
            }
        }
        let mut headings = vec!["first stop at query"];
        headings.extend(COLUMNS.iter().chain(&["7 answered", "off the paper by"]));
        console.table(&headings, lines);
        console.line("");
        let headings = ["negotiations that agree", "--plain", "default mediator"];
        let line = |it: &Agreement| numbers(it.privacy.clone(), &[it.plain, it.default]);
        console.table(&headings, self.agreement.iter().map(line));
    }

    /// A bar chart of the stops. Of the `region-scan` rows, only the nearest to the paper's is shown.
    pub fn chart(&self) -> String {
        let colours = [
            ["#9cc5ea", "#0b62b0"],
            ["#f5bd92", "#d4560a"],
            ["#a5dbc9", "#1b8a6b"],
        ];
        let mut series = Vec::new();
        for (rows, [pale, full]) in self.policies().zip(colours) {
            let distance = |row: &Row| row.distance.unwrap_or(0.0);
            let nearest = (rows.iter()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let row = nearest.unwrap_or(&rows[0]);
            series.extend(row.paper.map(|paper| Series {
                name: format!("{} (paper)", row.privacy),
                colour: pale,
                shares: paper.into(),
            }));
            series.push(Series {
                name: row.name(),
                colour: full,
                shares: row.shares.into(),
            });
        }
        let trees = self.samples;
        let title = format!("The query at which a vehicle first stops, for {trees} random trees");
        chart::bars(&title, &COLUMNS, &series)
    }
}
