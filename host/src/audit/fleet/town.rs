//! Random towns, in which nothing is tuned by hand.

use std::path::Path;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::failure::Result;
use crate::input::{Limits, World};

const SIDE: usize = 12;
const BLOCK: usize = 3;
const HANDOVERS: usize = 10;

/// A grid of roads, whose blocks each belong to one vehicle. A road belongs to the block of its
/// northern or western end, so both vehicles reach the places just past a border. A mission may
/// start at any place of the first vehicle: those states come with the world.
pub fn random_town(destinations: usize, rng: &mut impl Rng) -> Result<(World, Vec<u32>)> {
    let name = |place: usize| format!("p{place}");
    let names = |places: &mut dyn Iterator<Item = &usize>| places.copied().map(name).collect();
    let (roads, shared) = loop {
        let roads = random_roads(rng);
        let [first, second] = roads.each_ref().map(|it| places(it));
        let shared: Vec<usize> = first.into_iter().filter(|it| second.contains(it)).collect();
        if shared.len() >= HANDOVERS {
            break (roads, shared);
        }
    };
    let starts: Vec<String> = names(&mut places(&roads[0]).iter());
    let handovers: Vec<String> = names(&mut shared.choose_multiple(rng, HANDOVERS));
    let all = places(&roads.concat());
    let destinations: Vec<String> = names(&mut all.choose_multiple(rng, destinations));
    let [first, second] = roads.map(|it| it.iter().map(|road| road.map(name)).collect::<Vec<_>>());
    let text = format!(
        "players = ['first', 'second']\n[delivery]\nstart = {{ at = {:?}, holder = 'first' }}\n\
        starts = {starts:?}\nhandovers = {handovers:?}\ndestinations = {destinations:?}\n\
        vehicles.first.roads = {first:?}\nvehicles.second.roads = {second:?}\n",
        starts[0]
    );
    let world = World::from_bytes(Path::new("town"), text.as_bytes(), &Limits::default())?;
    let state = |place: &String| world.find_state(&format!("{place}@first"));
    let starts = starts.iter().map(state).collect::<Result<_>>()?;
    Ok((world, starts))
}

/// Each vehicle's roads. Places are numbered row by row.
fn random_roads(rng: &mut impl Rng) -> [Vec<[usize; 2]>; 2] {
    const BLOCKS: usize = SIDE / BLOCK;
    let owners: [[bool; BLOCKS]; BLOCKS] = rng.random();
    let mut roads = [Vec::new(), Vec::new()];
    for place in 0..SIDE * SIDE {
        let (row, column) = (place / SIDE, place % SIDE);
        let roads = &mut roads[usize::from(owners[row / BLOCK][column / BLOCK])];
        roads.extend((column + 1 < SIDE).then_some([place, place + 1]));
        roads.extend((row + 1 < SIDE).then_some([place, place + SIDE]));
    }
    roads
}

fn places(roads: &[[usize; 2]]) -> Vec<usize> {
    let mut places = roads.concat();
    places.sort_unstable();
    places.dedup();
    places
}
