//! The untuned fleets' tables.

use std::path::Path;

use serde::Serialize;

use crate::audit::belief::wilson;
use crate::audit::fleet::{
    self, CONTENDERS, Comparison, Contender, Figure, Score, Scores, Seat, TOWN_MISSIONS, UNTOLD,
};
use crate::console::{Console, counted, percent};
use crate::failure::{Failure, Result};
use crate::mission::Mission;
use crate::text::name_of;

/// A table's columns, with their headings.
type Columns = [(Figure, &'static str)];

const PLANS: &Columns = &[
    (Figure::Equilibrium, "equilibrium"),
    (Figure::Conceded, "conceded"),
    (Figure::SomePlan, "some plan"),
    (Figure::Delivered, "delivered"),
    (Figure::Handover, "handover"),
    (Figure::Beaten, "beaten"),
];
const OBSERVER: &Columns = &[
    (Figure::Certain, "certain"),
    (Figure::GuessesRight, "guesses right"),
    (Figure::TopChoice, "top choice"),
    (Figure::OtherPairs, "other pairs"),
    (Figure::OtherPairsByPlans, "by plans alone"),
];
const INCENTIVES: &Columns = &[
    (Figure::LiePays, "lie pays"),
    (Figure::PickPays, "pick pays"),
    (Figure::HastePays, "haste pays"),
    (Figure::EmptyThreat, "empty threat"),
    (Figure::ConcederGains, "conceder gains"),
];

pub const LEGEND: &str = "\
equilibrium, conceded, some plan, delivered (not `elsewhere`): shares of the missions
handover, beaten (a true equilibrium is better for both): shares of the plans
the partner matters: the holder cannot reach alone the best outcome that any play has for it
the observer hears all of a vehicle's missions, and knows that rankings are chains
  certain, guesses right: of the secret, as shares of the vehicles. Even odds count as half a right guess
  top choice: the share of the vehicles of whose favourite it is certain
  other pairs: the share of the pairs of destinations, but for the secret, of whose order it is certain
  by plans alone: the same for the partner's owner, who sees only results and plans
lie pays: the share of the vehicles whose first mission ends better with some false ranking
pick pays, haste pays: the share of the plans that the mediator's owner could better by its pick among
  them, and by also going straight to the partner's concession
empty threat: the share of the plans with a punishment that the punisher would rather not carry out
conceder gains: the share of the concessions in which that vehicle truly gains by leaving the plan";

#[derive(Serialize)]
pub struct Report {
    /// `towns`, or the world's file.
    world: String,
    destinations: usize,
    fleets: usize,
    missions_each: usize,
    /// How many destinations' ranks the observer is told.
    ranks_told: usize,
    policies: Comparison,
}

impl Report {
    pub fn of_towns(destinations: usize, fleets: usize, seed: u64) -> Result<Self> {
        Ok(Self {
            world: "towns".to_owned(),
            destinations,
            fleets,
            missions_each: TOWN_MISSIONS,
            ranks_told: destinations.saturating_sub(UNTOLD),
            policies: fleet::in_towns(&CONTENDERS, destinations, fleets, seed)?,
        })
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
        Ok(Self {
            world: path.display().to_string(),
            destinations,
            fleets,
            missions_each: 1,
            ranks_told: destinations.saturating_sub(UNTOLD),
            policies: fleet::in_world(mission, fleets, seed)?,
        })
    }

    pub fn tell(&self, console: &mut Console) {
        console.line(format!(
            "{} with {} destinations: {}, {} each, with random chains and secrets",
            self.world,
            self.destinations,
            counted(self.fleets, "fleet"),
            counted(self.missions_each, "mission"),
        ));
        let margin = 100.0 * (wilson(0.5, self.fleets as f64)[1] - 0.5);
        console.line(format!(
            "shares of all missions and vehicles are within {margin:.0} points at 95% confidence"
        ));
        self.table(PLANS, |row| &row.all, console);
        let share = percent(self.policies[0].partner_matters.share(Figure::Missions));
        console.line(format!(
            "in the {share} of missions in which the partner matters:"
        ));
        self.table(PLANS, |row| &row.partner_matters, console);
        console.line(match self.ranks_told {
            0 => "what an observer finds out:".to_owned(),
            told => {
                format!("upper bounds, for an observer who is told {told} destinations' ranks:")
            }
        });
        self.table(OBSERVER, |row| &row.all, console);
        console.line("what self-interest could gain:");
        self.table(INCENTIVES, |row| &row.all, console);
        console.line("");
    }

    /// A line for each contender that has any of these figures.
    fn table(&self, columns: &Columns, score: fn(&Scores) -> &Score, console: &mut Console) {
        let headings = ["privacy", "choose"].into_iter();
        let headings = headings.chain(columns.iter().map(|it| it.1));
        let lines = self.policies.iter().filter_map(|row| {
            let shares = columns.iter().map(|it| score(row).share(it.0));
            let cells = [name(row.contender), name_of(&row.contender.choose)].into_iter();
            let has_any = shares.clone().any(|it| it.is_some());
            has_any.then(|| cells.chain(shares.map(percent)).collect())
        });
        console.table(&Vec::from_iter(headings), lines);
    }
}

fn name(contender: Contender) -> String {
    let concede = if contender.concede { ", concede" } else { "" };
    match contender.mediator {
        Some(Seat::Partner) => format!("offers from a partner{concede}"),
        Some(Seat::ThirdParty) => format!("offers from a third party{concede}"),
        None => format!("{}{concede}", name_of(&contender.privacy)),
    }
}
