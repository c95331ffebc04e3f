//! Random sites: zones in a chain, by turns one owner's and the other's, with two doors between neighbours.

use nashveil_core::model::{Automaton, Game, Product};
use nashveil_core::{Atlas, Model, State};
use nashveil_tests::game::World;
use nashveil_tests::order::Order;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use crate::bridge::{self, Arrays, Settings, dirty};

/// Their labels are 1 to 3. A place with the label 0 is plain.
const DESTINATIONS: usize = 3;
const OVEN: usize = DESTINATIONS + 1;

/// What the outcome of a job depends on.
#[derive(Clone, Copy)]
enum Goal {
    LastDestination,
    PresentPlace,
    /// Also whether the parcel has passed the oven, which is a door or a whole zone.
    PresentPlaceAndOven,
}

impl Goal {
    /// The automaton's moves, and the outcome of each of its states.
    fn automaton(self) -> (Vec<Vec<usize>>, Vec<usize>) {
        let step = |from: usize, label: usize| match self {
            Goal::LastDestination if label.is_multiple_of(OVEN) => from,
            Goal::PresentPlaceAndOven if from >= OVEN || label == OVEN => OVEN + label % OVEN,
            _ => label % OVEN,
        };
        let outcomes = match self {
            Goal::PresentPlaceAndOven => vec![0, 1, 2, 3, 0, 4, 5, 6],
            _ => vec![0, 1, 2, 3],
        };
        let row = |from| (0..=OVEN).map(|label| step(from, label)).collect();
        ((0..outcomes.len()).map(row).collect(), outcomes)
    }
}

/// What an owner keeps to itself.
pub struct Owner {
    pub order: Order,
    pub settings: bridge::Vehicle,
    pub veil: Vec<u32>,
}

impl Owner {
    /// It likes any destination better than none, and hides one pair.
    fn random(model: &Model, player: usize, rng: &mut Pcg64) -> Owner {
        let mut ranking: Vec<usize> = (1..model.outcome_count()).collect();
        ranking.shuffle(rng);
        ranking.push(0);
        let steps: Vec<_> = ranking.windows(2).map(|it| (it[0], it[1])).collect();
        let order = Order::closure_of(ranking.len(), &steps);
        let settings = Settings {
            player,
            secrets: vec![vec![(ranking[1], ranking[2])]],
            ..Settings::default()
        };
        let settings = settings.with(&order);
        Owner {
            veil: settings.veil(model).unwrap(),
            order,
            settings,
        }
    }
}

pub struct Site {
    pub world: World,
    pub model: Model<'static>,
    pub owners: [Owner; 2],
    places: Vec<nashveil_core::Site>,
}

impl Site {
    /// It is never freed, since vehicles borrow from it.
    pub fn random(rng: &mut Pcg64) -> &'static Site {
        let (world, landmarks, first_inside) = random_world(rng);
        let model = bridge::open(model_bytes(&world).leak());
        let place = |state: usize| {
            let memory = world.next[0][world.letters[state]];
            nashveil_core::Site {
                landmark: landmarks[state],
                start: model.find(State(state as u32), memory as u32).unwrap().0,
                inside: (state >= first_inside).into(),
            }
        };
        Box::leak(Box::new(Site {
            places: (0..landmarks.len()).map(place).collect(),
            owners: [0, 1].map(|player| Owner::random(&model, player, rng)),
            world,
            model,
        }))
    }

    pub fn atlas(&self) -> Atlas<'_> {
        Atlas::new(&self.places, &[])
    }

    pub fn landmark(&self, state: usize) -> u32 {
        self.places[state].landmark
    }

    pub fn is_inside(&self, state: usize) -> bool {
        self.places[state].inside != 0
    }

    pub fn state_at(&self, landmark: u32, holder: usize) -> Option<usize> {
        (0..self.places.len())
            .find(|&it| (self.landmark(it), self.world.owners[it]) == (landmark, holder))
    }
}

/// Also gives each state's landmark, and the first of the states that are the insides of zones.
fn random_world(rng: &mut Pcg64) -> (World, Vec<u32>, usize) {
    let has_many_roads = rng.random_bool(0.2);
    let (zones, first) = (rng.random_range(2..=3), rng.random_range(0..2));
    let owner_of = |zone: usize| (first + zone) % 2;
    let doors = 2 * zones + 2;
    let inside_of = |zone: usize| (doors + DESTINATIONS + zone, owner_of(zone));

    // A place is a landmark and its holder. Some destinations lie at the end of a road from a door.
    let mut ways = Vec::new();
    for zone in 0..zones {
        ways.extend((2 * zone..2 * zone + 4).map(|it| [(it, owner_of(zone)), inside_of(zone)]));
    }
    for destination in doors..doors + DESTINATIONS {
        let zone = rng.random_range(0..zones);
        let from = match has_many_roads || rng.random_bool(0.15) {
            true => (2 * zone + rng.random_range(0..4), owner_of(zone)),
            false => inside_of(zone),
        };
        ways.push([from, (destination, owner_of(zone))]);
    }
    let mut places = ways.concat();
    places.sort();
    places.dedup();

    let mut labels = [vec![0; doors], (1..=DESTINATIONS).collect(), vec![0; zones]].concat();
    let oven = match rng.random_bool(0.5) {
        true => rng.random_range(0..doors),
        false => inside_of(rng.random_range(0..zones)).0,
    };
    labels[oven] = OVEN;

    let goals = [
        Goal::LastDestination,
        Goal::PresentPlace,
        Goal::PresentPlaceAndOven,
    ];
    let (next, outcomes) = goals[rng.random_range(0..goals.len())].automaton();
    let is_move = |from: (usize, usize), to: (usize, usize)| {
        ways.contains(&[from, to]) || ways.contains(&[to, from]) || from != to && from.0 == to.0
    };
    let moves_from = |&from| {
        (0..places.len())
            .filter(|&to| is_move(from, places[to]))
            .collect()
    };
    let world = World {
        start: 0,
        owners: places.iter().map(|it| it.1).collect(),
        letters: places.iter().map(|it| labels[it.0]).collect(),
        moves: places.iter().map(moves_from).collect(),
        next,
        outcome_count: outcomes.last().unwrap() + 1,
        outcomes,
    };
    let landmarks = places.iter().map(|it| it.0 as u32).collect();
    (world, landmarks, places.len() - zones)
}

/// A model in which a job can start at any state.
fn model_bytes(world: &World) -> Vec<u8> {
    let it = Arrays::of(world);
    let starts: Vec<State> = (0..world.owners.len() as u32).map(State).collect();
    let game = Game::new(State(0), &it.owners, &it.letters, &it.first_move, &it.moves);
    let (letters, outcomes) = (it.letter_count, it.outcome_count);
    let automaton = Automaton::new(0, letters, &it.next, &it.outcomes, outcomes, it.key);
    let (mut buffer, mut scratch) = (vec![0; 1 << 14], dirty(1 << 11));
    let game = game.with_starts(&starts);
    let product = Product::build(&game, &automaton, &mut buffer, &mut scratch, None).unwrap();
    product.prepare(&mut scratch).unwrap().bytes().to_vec()
}
