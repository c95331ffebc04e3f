//! The untuned fleets' table.

use std::path::Path;

use nashveil_core::mediator::Choose;
use serde::Serialize;

use crate::audit::belief::wilson;
use crate::audit::fleet::{self, CONTENDERS, Contender, Score, Scores, TOWN_MISSIONS, UNTOLD};
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::mission::Mission;

const LEGEND: [&str; 5] = [
    "equilibrium, conceded, some plan: shares of the missions",
    "beaten: the share of the plans whose outcome is worse for both than a true equilibrium's",
    "certain, guesses right: shares of the vehicles, for an observer who hears all their missions",
    "  and knows that rankings are chains. Even odds count as half a right guess",
    "",
];

#[derive(Serialize)]
pub struct Report {
    /// `towns`, or the world's file.
    world: String,
    destinations: usize,
    fleets: usize,
    missions_each: usize,
    /// How many destinations' ranks the observer is told.
    ranks_told: usize,
    policies: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    privacy: &'static str,
    choose: &'static str,
    concede: bool,
    equilibrium: f64,
    conceded: f64,
    some_plan: f64,
    beaten: Option<f64>,
    certain: f64,
    guesses_right: f64,
}

impl Report {
    pub fn of_towns(destinations: usize, fleets: usize, seed: u64) -> Result<Self> {
        let scores = fleet::in_towns(destinations, fleets, seed)?;
        Ok(Self::new(
            "towns".to_owned(),
            destinations,
            fleets,
            TOWN_MISSIONS,
            scores,
        ))
    }

    pub fn of_world(mission: &Mission, path: &Path, fleets: usize, seed: u64) -> Result<Self> {
        let destinations = fleet::destination_count(mission);
        if destinations < 2 {
            let cause = "a random secret needs two outcomes besides `elsewhere`";
            return Err(Failure::input(cause).in_file(path));
        }
        if fleets == 0 {
            return Err(Failure::input("--world needs at least one fleet"));
        }
        let scores = fleet::in_world(mission, fleets, seed)?;
        Ok(Self::new(
            path.display().to_string(),
            destinations,
            fleets,
            1,
            scores,
        ))
    }

    fn new(
        world: String,
        destinations: usize,
        fleets: usize,
        missions_each: usize,
        scores: Scores,
    ) -> Self {
        Self {
            world,
            destinations,
            fleets,
            missions_each,
            ranks_told: destinations.saturating_sub(UNTOLD),
            policies: CONTENDERS.into_iter().zip(scores).map(Row::new).collect(),
        }
    }

    fn tell(&self, console: &mut Console) {
        console.line(format!(
            "{} with {} destinations: {}, {} each, with random chains and secrets",
            self.world,
            self.destinations,
            counted(self.fleets, "fleet"),
            counted(self.missions_each, "mission"),
        ));
        let headings = [
            "privacy",
            "choose",
            "equilibrium",
            "conceded",
            "some plan",
            "beaten",
            "certain",
            "guesses right",
        ];
        console.table(
            headings.map(String::from).into(),
            self.policies.iter().map(Row::cells),
        );
        let margin = 100.0 * (wilson(0.5, self.fleets as f64)[1] - 0.5);
        console.line(format!(
            "  shares of missions and vehicles are within {margin:.0} points at 95% confidence"
        ));
        if self.ranks_told > 0 {
            console.line(format!(
                "  the observer is also told the ranks of {} destinations, so its figures are upper bounds",
                self.ranks_told
            ));
        }
        console.line("");
    }
}

impl Row {
    fn new((contender, score): (Contender, Score)) -> Self {
        let share = |part: usize, all: usize| part as f64 / all as f64;
        let plans = score.equilibria + score.conceded;
        Self {
            privacy: contender.privacy.name(),
            choose: if contender.choose == Choose::Best {
                "best"
            } else {
                "first"
            },
            concede: contender.concede,
            equilibrium: share(score.equilibria, score.missions),
            conceded: share(score.conceded, score.missions),
            some_plan: share(plans, score.missions),
            beaten: (plans > 0).then(|| share(score.beaten, plans)),
            certain: share(score.certain, score.vehicles),
            guesses_right: score.guessed / score.vehicles as f64,
        }
    }

    fn cells(&self) -> Vec<String> {
        let name = format!(
            "{}{}",
            self.privacy,
            if self.concede { ", concede" } else { "" }
        );
        let percent = |share: f64| format!("{:.1}%", 100.0 * share);
        vec![
            name,
            self.choose.to_owned(),
            percent(self.equilibrium),
            percent(self.conceded),
            percent(self.some_plan),
            self.beaten.map_or("-".to_owned(), percent),
            percent(self.certain),
            percent(self.guesses_right),
        ]
    }
}

pub fn tell(reports: &[Report], console: &mut Console) {
    reports.iter().for_each(|report| report.tell(console));
    if !reports.is_empty() {
        LEGEND.iter().for_each(|line| console.line(line));
    }
}
