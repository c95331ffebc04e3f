//! Zoned games: a state for the inside of each zone, and one for each landmark and holder.

use nashveil_core::{Atlas, Site, State};
use nashveil_tests::game::World;

use crate::bridge::open;
use crate::missions::with_starts;

pub const OUTCOMES: usize = 4;

pub struct Yard {
    /// The outcome is the last destination visited, or 0.
    pub world: World,
    pub sites: Vec<Site>,
    pub bytes: Vec<u8>,
}

impl Yard {
    /// Each landmark has a destination or 0, and each zone its owner and landmarks. The vehicles can hand
    /// over wherever both can be. The zones' insides are numbered after the landmarks.
    pub fn new(letters: &[usize], zones: &[(usize, Vec<u32>)]) -> Yard {
        let mut places: Vec<(u32, usize)> = (zones.iter())
            .flat_map(|(owner, landmarks)| landmarks.iter().map(move |&it| (it, *owner)))
            .collect();
        places.sort();
        places.dedup();
        let outside = places.len();
        places.extend((letters.len() as u32..).zip(zones.iter().map(|zone| zone.0)));
        let touches = |zone: usize, other: usize| {
            zone >= outside
                && places[zone].1 == places[other].1
                && zones[zone - outside].1.contains(&places[other].0)
        };
        let is_move = |from: usize, to: usize| {
            touches(from, to) || touches(to, from) || from != to && places[from].0 == places[to].0
        };
        let states = 0..places.len();
        let world = World {
            start: 0,
            owners: places.iter().map(|place| place.1).collect(),
            letters: (places.iter())
                .map(|place| letters.get(place.0 as usize).copied().unwrap_or(0))
                .collect(),
            moves: (states.clone())
                .map(|from| states.clone().filter(|&to| is_move(from, to)).collect())
                .collect(),
            next: (0..OUTCOMES)
                .map(|last| {
                    (0..OUTCOMES)
                        .map(|it| if it == 0 { last } else { it })
                        .collect()
                })
                .collect(),
            outcomes: (0..OUTCOMES).collect(),
            outcome_count: OUTCOMES,
        };
        let all: Vec<State> = (0..places.len() as u32).map(State).collect();
        let bytes = with_starts(&world, &all).unwrap();
        let model = open(&bytes);
        let site = |state: usize| Site {
            landmark: places[state].0,
            start: model
                .find(all[state], world.letters[state] as u32)
                .unwrap()
                .0,
            inside: (state >= outside).into(),
        };
        let sites = states.map(site).collect();
        Yard {
            world,
            sites,
            bytes,
        }
    }

    pub fn atlas(&self) -> Atlas<'_> {
        Atlas::new(&self.sites, &[])
    }

    pub fn landmark(&self, state: usize) -> u32 {
        self.sites[state].landmark
    }

    pub fn state_at(&self, landmark: u32, holder: usize) -> Option<usize> {
        (0..self.sites.len())
            .find(|&it| (self.landmark(it), self.world.owners[it]) == (landmark, holder))
    }
}
