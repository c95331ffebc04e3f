//! The paper's experiment: on a 3 × 3 grid, when does a vehicle with a random preference stop?

use std::path::Path;

use nashveil_core::{Outcome, Query, mediator};
use rand::Rng;
use rand::seq::SliceRandom;

use super::for_each_sample;
use super::prior::{random_tree, sample_rng};
use crate::failure::Result;
use crate::input::{Limits, PlayerFile, Settings, World};
use crate::mission::{self, Answer, Ending, Entropy, Mission, Profile, Vehicle};

const CELLS: usize = 9;
const PLAYERS: [&str; 2] = ["rows", "columns"];

/// The columns of Table I, as the queries at which the first stop may come.
pub const COLUMNS: [&str; 6] = ["1", "2", "3", "4-6", "7-9", "never"];
pub const PAPER_CLOSURE: [f64; 6] = [0.079, 0.084, 0.064, 0.137, 0.636, 0.0];
pub const PAPER_REGION_SCAN: [f64; 6] = [0.0, 0.064, 0.113, 0.428, 0.392, 0.003];

/// The grid, once for each start.
pub fn worlds() -> Result<Vec<World>> {
    let name = |cell: usize| format!("r{}c{}", cell / 3, cell % 3);
    let cells: Vec<String> = (0..CELLS).map(name).collect();
    let across = [0, 1, 3, 4, 6, 7].map(|it| [name(it), name(it + 1)]);
    let down = [0, 1, 2, 3, 4, 5].map(|it| [name(it), name(it + 3)]);
    let world = |start: usize| {
        let text = format!(
            "players = {PLAYERS:?}\n[delivery]\nstart = {{ at = {:?}, holder = {:?} }}\n\
            destinations = {cells:?}\nvehicles.rows.roads = {across:?}\nvehicles.columns.roads = {down:?}\n",
            cells[start / 2],
            PLAYERS[start % 2]
        );
        World::from_bytes(Path::new("grid"), text.as_bytes(), &Limits::default())
    };
    (0..2 * CELLS).map(world).collect()
}

/// Every setting is tried on the same samples.
pub struct Experiment<'a> {
    pub missions: Vec<Mission<'a>>,
    pub samples: usize,
    pub seed: u64,
}

impl Experiment<'_> {
    /// The shares of Table I's columns, and the share that answers seven queries.
    pub fn stops(&self, settings: Settings) -> Result<([f64; 6], f64)> {
        let answered = for_each_sample("asking", self.samples, |index| {
            let (mission, [profile, _], order) = self.sample(index, settings)?;
            let mut memory = Vec::new();
            let mut vehicle = Vehicle::start(mission, &profile, None, &mut memory)?;
            for (answered, &outcome) in order.iter().enumerate() {
                if vehicle.ask(Query::region(outcome), &mut Entropy::System)? == Answer::Stop {
                    return Ok(answered);
                }
            }
            Ok(CELLS)
        })?;
        let share = |range: std::ops::RangeInclusive<usize>| {
            answered.iter().filter(|it| range.contains(it)).count() as f64 / self.samples as f64
        };
        let columns = [0..=0, 1..=1, 2..=2, 3..=5, 6..=8, 9..=9].map(share);
        Ok((columns, share(7..=9)))
    }

    /// The share of negotiations that agree, when both vehicles keep the secret.
    pub fn agreement(&self, settings: Settings, plain: bool) -> Result<f64> {
        let agreed = for_each_sample("negotiating", self.samples, |index| {
            let (mission, profiles, order) = self.sample(index, settings)?;
            let mut memories = Default::default();
            let mut vehicles = Vehicle::start_both(mission, profiles.each_ref(), &mut memories)?;
            let mut config = mediator::Config::default();
            (config.order, config.plain) = (&order, plain);
            let negotiation =
                mission::negotiate(mission, &mut vehicles, &config, &mut Entropy::System)?;
            Ok(matches!(negotiation.ending, Ending::Agreed(_)))
        })?;
        Ok(agreed.iter().filter(|&&it| it).count() as f64 / self.samples as f64)
    }

    /// A start, a tree for each player, and a shuffled order with the secret's outcomes last.
    fn sample(
        &self,
        index: usize,
        settings: Settings,
    ) -> Result<(&Mission<'_>, [Profile; 2], Vec<Outcome>)> {
        let mut rng = sample_rng(self.seed, index);
        let mission = &self.missions[rng.random_range(0..self.missions.len())];
        let [first, second] = [0, 1].map(|player| -> Result<Profile> {
            let mut file = PlayerFile::blank(mission.world, player, Some((0, 1)))?;
            (file.preference, file.settings) = (random_tree(CELLS, &mut rng), settings);
            Ok(Profile::new(mission.world, file))
        });
        let mut order: Vec<Outcome> = (2..CELLS as u16).map(Outcome).collect();
        order.shuffle(&mut rng);
        order.extend([Outcome(0), Outcome(1)]);
        Ok((mission, [first?, second?], order))
    }
}
