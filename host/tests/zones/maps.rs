//! Random deliveries, as plain lists and as the files that say the same.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use nashveil::input::{Limits, World};
use nashveil_tests::game::reachable;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseError, TestRng, TestRunner};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::Sandbox;

pub const PLAYERS: [&str; 2] = ["p", "q"];

const STEADY_GOALS: [&str; 10] = [
    "F d0",
    "F G d1",
    "G !a",
    "!a U d0",
    "F(a & F d1)",
    "F(b & F(!b & F b))",
    "G(a -> F b)",
    "F(d0 & F(!d0 & F G d0))",
    "F G b",
    "F(d1 & (d1 U a))",
];

/// Runs `check` on so many seeded generators. `PROPTEST_CASES` asks for another number.
pub fn for_all(cases: u32, check: impl Fn(&mut Pcg64) -> Result<(), TestCaseError>) {
    let is_given = std::env::var_os("PROPTEST_CASES").is_some();
    let config = Config {
        cases: if is_given {
            Config::default().cases
        } else {
            cases
        },
        failure_persistence: None,
        ..Config::default()
    };
    let rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let seeds = any::<u64>().no_shrink();
    let result = TestRunner::new_with_rng(config, rng)
        .run(&seeds, |seed| check(&mut Pcg64::seed_from_u64(seed)));
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

#[derive(Clone, Debug)]
pub struct Map {
    pub names: Vec<String>,
    pub open: Vec<[bool; 2]>,
    /// Each player's steps, with their lengths.
    pub steps: [BTreeMap<(usize, usize), u32>; 2],
    pub handovers: BTreeSet<usize>,
    /// The first player's place and the second's, where they differ.
    pub meetings: BTreeSet<[usize; 2]>,
    /// The places that the world file lists one by one.
    pub landmarks: Vec<usize>,
    pub start: (usize, usize),
    /// 0 for a graph.
    pub width: usize,
    /// The keys of `[delivery]` but for `map`, `start` and `zones`, and then the goals.
    keys: String,
}

impl Map {
    pub fn random(rng: &mut Pcg64) -> Self {
        let is_grid = rng.random_bool(0.7);
        loop {
            let mut map = if is_grid {
                Self::grid(rng)
            } else {
                Self::graph(rng)
            };
            map.furnish(rng);
            // Most maps with hardly a way from the start are drawn again.
            if map.reach() > map.names.len() / 2 || rng.random_bool(0.15) {
                return map;
            }
        }
    }

    /// The places and holders that one move leads to.
    pub fn moves(&self, (place, holder): (usize, usize)) -> Vec<(usize, usize)> {
        let steps = self.steps[holder].range((place, 0)..(place + 1, 0));
        let can_hand_over = self.handovers.contains(&place) && self.open[place][1 - holder];
        let handover = can_hand_over.then_some((place, 1 - holder));
        let meetings = self.meetings.iter().filter(|pair| pair[holder] == place);
        let handovers = meetings
            .map(|pair| (pair[1 - holder], 1 - holder))
            .chain(handover);
        (steps.map(|(step, _)| (step.1, holder)).chain(handovers)).collect()
    }

    fn reach(&self) -> usize {
        reachable([self.start], |held| self.moves(held)).len()
    }

    fn bare(names: Vec<String>, open: Vec<[bool; 2]>, width: usize) -> Self {
        Self {
            names,
            open,
            width,
            steps: Default::default(),
            handovers: BTreeSet::new(),
            meetings: BTreeSet::new(),
            landmarks: Vec::new(),
            start: (0, 0),
            keys: String::new(),
        }
    }

    /// Patches of each kind of ground, and single cells strewn over them.
    fn grid(rng: &mut Pcg64) -> Self {
        let (width, height) = (rng.random_range(3..11), rng.random_range(2..8));
        let names = (0..width * height).map(|it| format!("{},{}", it % width, it / width));
        let mut map = Self::bare(names.collect(), vec![[true; 2]; width * height], width);
        for _ in 0..rng.random_range(0..5) {
            let (ground, (patch, _)) = (rng.random(), map.area(rng));
            patch.into_iter().for_each(|it| map.open[it] = ground);
        }
        for _ in 0..rng.random_range(0..width * height / 2) {
            map.open[rng.random_range(0..width * height)] = rng.random();
        }
        if rng.random_bool(0.25) {
            let wall = map.open.iter_mut().skip(rng.random_range(0..width));
            wall.step_by(width).for_each(|cell| *cell = [false; 2]);
        }
        (map.open[0], map.open[width * height - 1]) = ([true; 2], [true; 2]);
        for (player, terrain) in ["P.", "Q."].into_iter().enumerate() {
            let directions = match rng.random_bool(0.7) {
                true => "NSEW",
                false => ["EW", "NS", "SEW", "NSE", "SE"].choose(rng).unwrap(),
            };
            let name = PLAYERS[player];
            map.keys += &format!(
                "vehicles.{name} = {{ terrain = '{terrain}', directions = '{directions}' }}\n"
            );
            for from in 0..width * height {
                let steps = [
                    ('N', from >= width, from.wrapping_sub(width)),
                    ('S', from + width < width * height, from + width),
                    ('E', from % width + 1 < width, from + 1),
                    ('W', from % width > 0, from.wrapping_sub(1)),
                ];
                for (direction, exists, to) in steps {
                    if exists
                        && directions.contains(direction)
                        && map.open[from][player]
                        && map.open[to][player]
                    {
                        map.steps[player].insert((from, to), 1);
                    }
                }
            }
        }
        map
    }

    fn graph(rng: &mut Pcg64) -> Self {
        let count = rng.random_range(4..16);
        let names = (0..count).map(|it| format!("n{it}")).collect();
        let mut map = Self::bare(names, vec![[true; 2]; count], 0);
        for road in 0..count + rng.random_range(0..2 * count) {
            let (from, to) = (road % count, rng.random_range(0..count));
            let (length, is_two_way) = (rng.random_range(0..10), rng.random_bool(0.7));
            for &player in *[&[0][..], &[1], &[0, 1]].choose(rng).unwrap() {
                map.steps[player].insert((from, to), length);
                if is_two_way {
                    map.steps[player].insert((to, from), length);
                }
            }
        }
        map
    }

    /// A rectangle of cells or a few nodes, and its TOML.
    fn area(&self, rng: &mut Pcg64) -> (Vec<usize>, String) {
        if self.width == 0 {
            let count = rng.random_range(1..5);
            let places = self.some(count, rng);
            return (places.clone(), self.list(&places));
        }
        let (width, corner) = (self.width, self.some(1, rng)[0]);
        let (left, top) = (corner % width, corner / width);
        let [right, bottom] = [left, top].map(|it| it + rng.random_range(0..4));
        let is_within = |it: &usize| {
            (left..=right).contains(&(it % width)) && (top..=bottom).contains(&(it / width))
        };
        let text = format!("{{ from = [{left}, {top}], to = [{right}, {bottom}] }}");
        ((0..self.names.len()).filter(is_within).collect(), text)
    }

    /// Up to `count` places that are open to someone.
    fn some(&self, count: usize, rng: &mut Pcg64) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.open.len())
            .filter(|&it| self.open[it] != [false; 2])
            .collect();
        if places.is_empty() {
            places.push(0);
        }
        places.shuffle(rng);
        places.into_iter().take(count).collect()
    }

    fn list(&self, places: &[usize]) -> String {
        format!(
            "{:?}",
            Vec::from_iter(places.iter().map(|&it| &self.names[it]))
        )
    }

    /// An open place and a vehicle that can be there.
    pub fn any_start(&self, rng: &mut Pcg64) -> (usize, usize) {
        let (place, holder) = (self.some(1, rng)[0], rng.random_range(0..2));
        (
            place,
            if self.open[place][holder] {
                holder
            } else {
                1 - holder
            },
        )
    }

    /// Pairs two places, if the vehicles can be there, and gives the TOML for it.
    fn add_meeting(&mut self, rng: &mut Pcg64) -> Option<String> {
        let pair @ [p, q]: [usize; 2] = self.some(2, rng).try_into().ok()?;
        (self.open[p][0] && self.open[q][1]).then(|| {
            self.meetings.insert(pair);
            self.landmarks.extend(pair);
            format!("{{ p = '{}', q = '{}' }}", self.names[p], self.names[q])
        })
    }

    fn furnish(&mut self, rng: &mut Pcg64) {
        self.start = self.any_start(rng);
        let destinations = self.some(rng.random_range(2..5), rng);
        for (index, &place) in destinations.iter().enumerate() {
            self.keys += &format!("destinations.d{index} = '{}'\n", self.names[place]);
        }
        let starts = self.some(rng.random_range(0..3), rng);
        self.keys += &format!("starts = {}\n", self.list(&starts));
        self.landmarks = [vec![self.start.0], destinations, starts].concat();
        match rng.random_range(0..6) {
            0 => self.handovers = (0..self.names.len()).collect(),
            1 if self.width > 0 => {
                let (places, text) = self.area(rng);
                self.keys += &format!("handovers = {text}\n");
                self.handovers.extend(places);
            }
            _ => {
                let places = self.some(rng.random_range(1..7), rng);
                let mut entries: Vec<String> = places
                    .iter()
                    .map(|&it| format!("{:?}", self.names[it]))
                    .collect();
                entries.extend((0..rng.random_range(0..4)).filter_map(|_| self.add_meeting(rng)));
                self.keys += &format!("handovers = [{}]\n", entries.join(", "));
                self.landmarks.extend(&places);
                self.handovers.extend(places);
            }
        }
        if rng.random_bool(0.6) {
            for label in ["a", "b"] {
                let places = match rng.random_bool(0.5) {
                    true => self.area(rng).1,
                    false => self.list(&self.some(1, rng)),
                };
                self.keys += &format!("labels.{label} = {places}\n");
            }
            self.keys += "[goals]\n";
            let count = rng.random_range(1..4);
            for (index, goal) in STEADY_GOALS.choose_multiple(rng, count).enumerate() {
                self.keys += &format!("g{index} = '{goal}'\n");
            }
        }
    }

    pub fn state_name(&self, (place, holder): (usize, usize)) -> String {
        format!("{}@{}", self.names[place], PLAYERS[holder])
    }

    /// The world, with `start` in its file.
    pub fn load(&self, zones: bool, (place, holder): (usize, usize)) -> World {
        let (sandbox, (file, content)) = (Sandbox::empty(), self.map_file());
        sandbox.write(file, content);
        let text = format!(
            "players = {PLAYERS:?}\n[delivery]\nmap = '{file}'\nzones = {zones}\n\
            start = {{ at = '{}', holder = '{}' }}\n{}",
            self.names[place], PLAYERS[holder], self.keys
        );
        World::from_bytes(
            &sandbox.path("world.toml"),
            text.as_bytes(),
            &Limits::default(),
        )
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
    }

    fn map_file(&self) -> (&'static str, String) {
        if self.width == 0 {
            let mut text = String::from("from,to,vehicle,one_way,cost\n");
            for (steps, player) in self.steps.iter().zip(PLAYERS) {
                for ((from, to), cost) in steps {
                    writeln!(text, "n{from},n{to},{player},yes,{cost}").unwrap();
                }
            }
            return ("m.csv", text);
        }
        let (width, height) = (self.width, self.names.len() / self.width);
        let mut text = format!("height {height}\nwidth {width}\nmap\n");
        for row in self.open.chunks(width) {
            text.extend(
                row.iter()
                    .map(|&[p, q]| ['@', 'P', 'Q', '.'][usize::from(p) + 2 * usize::from(q)]),
            );
            text.push('\n');
        }
        ("m.map", text)
    }
}
