//! A random mission on a random map: with zones, without, and cell by cell in the reference.

use std::collections::{BTreeMap, BTreeSet};

use nashveil::input::{Limits, PlayerFile, World};
use nashveil::mission::{self, Entropy, Mission, Negotiation, Profile, Terms, Vehicle};
use nashveil_core::Outcome;
use nashveil_core::mediator::{Choose, Config};
use nashveil_tests::game::{self, Product};
use nashveil_tests::order::Order;
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use crate::maps::{Map, PLAYERS};

pub struct Trial {
    pub map: Map,
    pub start: (usize, usize),
    pub closed: Option<usize>,
    /// Its file has another start, so the mission is one of many in its model.
    pub zoned: World,
    /// Its file has the mission's start.
    pub plain: World,
    /// State `2 * place + holder`, with the moves of `map`, and the automaton and outcomes of `plain`.
    pub reference: Product,
    pub orders: [Order; 2],
    /// For each player, two marks for each outcome's name. It prefers what has more of both.
    marks: [BTreeMap<String, [u32; 2]>; 2],
}

impl Trial {
    pub fn random(rng: &mut Pcg64) -> Self {
        let map = Map::random(rng);
        let start = if rng.random_bool(0.5) {
            map.start
        } else {
            map.any_start(rng)
        };
        let closed = map
            .landmarks
            .choose(rng)
            .copied()
            .filter(|_| rng.random_bool(0.3));
        let (zoned, plain) = (map.load(true, map.start), map.load(false, start));
        let marks = [(); 2].map(|()| {
            let is_chain = rng.random_bool(0.7);
            let mark = |name: &String| {
                let [first, second] = [(); 2].map(|()| rng.random_range(0..8));
                (name.clone(), [first, if is_chain { first } else { second }])
            };
            zoned.outcomes.iter().map(mark).collect()
        });
        Self {
            reference: reference(&map, &plain, start, closed),
            orders: marks.each_ref().map(|marks| order(marks, &plain)),
            map,
            start,
            closed,
            zoned,
            plain,
            marks,
        }
    }

    /// Calls `check` with the mission in one of the two worlds.
    pub fn in_world<T>(&self, world: &World, check: impl FnOnce(&Mission) -> T) -> T {
        let (mut buffer, mut memory) = (Vec::new(), Vec::new());
        let closed = Vec::from_iter(self.closed.map(|place| self.map.names[place].clone()));
        let terms = Terms::read(world, Some(&self.map.state_name(self.start)), &closed).unwrap();
        let whole = Mission::build(world, &Limits::default(), &mut buffer).unwrap();
        check(&whole.with(&terms, &mut memory).unwrap())
    }

    pub fn profiles(&self, world: &World) -> [Profile; 2] {
        [0, 1].map(|player| {
            let (order, names) = (order(&self.marks[player], world), &world.outcomes);
            let pairs = (0..names.len()).flat_map(|a| (0..names.len()).map(move |b| (a, b)));
            let better = pairs.filter(|&(a, b)| order.better(a, b));
            let prefers: Vec<String> = better
                .map(|(a, b)| format!("{} > {}", names[a], names[b]))
                .collect();
            let text = format!("player = '{}'\nprefers = {prefers:?}", PLAYERS[player]);
            let file = PlayerFile::from_bytes(
                "player.toml".as_ref(),
                text.as_bytes(),
                world,
                &Limits::default(),
            );
            Profile::new(world, file.unwrap())
        })
    }

    /// A negotiation that tries the reference's `outcome` first.
    pub fn negotiate(&self, mission: &Mission, outcome: usize) -> Negotiation {
        let (profiles, [mut first, mut second]) =
            (self.profiles(mission.world), [Vec::new(), Vec::new()]);
        let mut memory = Vec::new();
        let whole = mission.with(&Terms::default(), &mut memory).unwrap();
        let mut vehicles = [
            Vehicle::start(&whole, &profiles[0], None, &mut first).unwrap(),
            Vehicle::start(&whole, &profiles[1], None, &mut second).unwrap(),
        ];
        let order = [Outcome(
            mission
                .world
                .find_outcome(&self.plain.outcomes[outcome])
                .unwrap(),
        )];
        let mut config = Config::default();
        (config.order, config.choose) = (&order, Choose::First);
        mission::negotiate(mission, &mut vehicles, &config, &mut Entropy::new(Some(0))).unwrap()
    }

    /// The place and holder at a node of the reference.
    pub fn held(&self, node: usize) -> (usize, usize) {
        let state = self.reference.keys[node].0;
        (state / 2, state % 2)
    }

    /// The node after a move to this place and holder, if the map has that move.
    pub fn follow(&self, node: usize, held: (usize, usize)) -> Option<usize> {
        let mut moves = self.reference.moves[node].iter().copied();
        moves.find(|&next| self.held(next) == held)
    }

    pub fn length(&self, from: usize, to: usize) -> u32 {
        match (self.held(from), self.held(to)) {
            ((from, holder), (to, next)) if holder == next => self.map.steps[holder][&(from, to)],
            // A handover counts as the steps between its two cells. The graphs have no coordinates.
            ((from, _), (to, _)) => match self.map.width {
                0 => 0,
                width => {
                    ((from % width).abs_diff(to % width) + (from / width).abs_diff(to / width))
                        as u32
                }
            },
        }
    }

    /// For each player, the reference's nodes from which it can force nothing better than `outcome`.
    pub fn regions(&self, outcome: usize) -> [Vec<bool>; 2] {
        [0, 1].map(|player| {
            self.reference
                .losing(player, &self.orders[player].good(outcome))
        })
    }

    /// The length of the shortest path to `outcome` within both regions. With one, it is an equilibrium.
    pub fn shortest(&self, outcome: usize, regions: &[Vec<bool>; 2]) -> Option<u32> {
        let (mut pending, mut seen) =
            (BTreeSet::from([(0, self.reference.start)]), BTreeSet::new());
        while let Some((length, node)) = pending.pop_first() {
            if !(regions[0][node] && regions[1][node] && seen.insert(node)) {
                continue;
            }
            if self.reference.outcomes[node] == outcome {
                return Some(length);
            }
            let moves = self.reference.moves[node].iter();
            pending.extend(moves.map(|&next| (length + self.length(node, next), next)));
        }
        None
    }
}

fn order(marks: &BTreeMap<String, [u32; 2]>, world: &World) -> Order {
    let marks: Vec<[u32; 2]> = world.outcomes.iter().map(|name| marks[name]).collect();
    Order::from_fn(marks.len(), |a, b| {
        marks[a][0] >= marks[b][0] && marks[a][1] >= marks[b][1]
    })
}

fn reference(map: &Map, plain: &World, start: (usize, usize), closed: Option<usize>) -> Product {
    let states = 0..2 * map.names.len();
    let moves = |state: usize| {
        let moves = map.moves((state / 2, state % 2)).into_iter();
        let open = moves.filter(|&(place, _)| Some(place) != closed);
        open.map(|(place, holder)| 2 * place + holder).collect()
    };
    let letter = |state: usize| {
        let found = plain.find_state(&map.state_name((state / 2, state % 2)));
        found.map_or(0, |it| plain.game.letters[it as usize] as usize)
    };
    // The reference starts in state 0, as goals do. The built-in automaton does not mind where.
    let rows = plain
        .automaton
        .next
        .chunks(plain.automaton.letter_count as usize);
    let world = game::World {
        start: 2 * start.0 + start.1,
        owners: states.clone().map(|state| state % 2).collect(),
        letters: states.clone().map(letter).collect(),
        moves: states.map(moves).collect(),
        next: rows
            .map(|row| row.iter().map(|&it| it as usize).collect())
            .collect(),
        outcomes: plain
            .automaton
            .outcomes
            .iter()
            .map(|&it| it.into())
            .collect(),
        outcome_count: plain.outcomes.len(),
    };
    world.product()
}
