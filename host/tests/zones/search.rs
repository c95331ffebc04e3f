//! Ways through a zone, on floors with far more clutter than the other tests have.

use std::collections::{BTreeMap, VecDeque};

use nashveil::input::{Limits, World};
use nashveil::zones::Search;
use proptest::prelude::*;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::maps::for_all;
use crate::support::Sandbox;

const WIDTH: u32 = 24;
const HEIGHT: u32 = 16;

fn neighbours(cell: u32) -> impl Iterator<Item = u32> {
    let apart = move |other: u32| {
        (cell % WIDTH).abs_diff(other % WIDTH) + (cell / WIDTH).abs_diff(other / WIDTH)
    };
    let around = [
        cell.wrapping_sub(WIDTH),
        cell.wrapping_sub(1),
        cell + 1,
        cell + WIDTH,
    ];
    (around.into_iter()).filter(move |&it| it < WIDTH * HEIGHT && apart(it) == 1)
}

#[test]
fn a_way_is_as_short_as_breadth_first_search_finds_and_passes_nothing_closed() {
    for_all(60, |rng| {
        let mut open: Vec<u32> = (0..WIDTH * HEIGHT)
            .filter(|_| rng.random_bool(0.8))
            .collect();
        let cells = (0..WIDTH * HEIGHT).map(|it| if open.contains(&it) { '.' } else { '@' });
        let cells: Vec<char> = cells.collect();
        let rows: Vec<String> = cells
            .chunks(WIDTH as usize)
            .map(String::from_iter)
            .collect();
        open.shuffle(rng);
        let (landmarks, rest) = open.split_at(20);
        let closed = &landmarks[..10];

        let (sandbox, rows) = (Sandbox::empty(), rows.join("\n"));
        sandbox.write(
            "m.map",
            format!("height {HEIGHT}\nwidth {WIDTH}\nmap\n{rows}"),
        );
        let points: Vec<[u32; 2]> = landmarks
            .iter()
            .map(|it| [it % WIDTH, it / WIDTH])
            .collect();
        let text = format!(
            "players = ['p', 'q']\n[delivery]\nmap = 'm.map'\nzones = true\nstarts = {points:?}\n\
            start = {{ at = {0:?}, holder = 'p' }}\ndestinations = [{0:?}]",
            points[0]
        );
        let world = World::from_bytes(&sandbox.path("w.toml"), text.as_bytes(), &Limits::default())
            .unwrap();
        let delivery = world.delivery().unwrap();
        let (zones, from) = (delivery.zones().unwrap(), *rest.choose(rng).unwrap());
        let zone = zones.zone_at(from, 0).unwrap();
        prop_assume!(delivery.is_inside(zone));

        let is_in = |cell: u32| zones.zone_at(cell, 0) == Some(zone);
        let may_pass = |cell: u32| {
            is_in(cell) || (landmarks[10..].contains(&cell) && neighbours(cell).any(is_in))
        };
        let (mut lengths, mut queue) = (BTreeMap::from([(from, 0)]), VecDeque::from([from]));
        while let Some(cell) = queue.pop_front() {
            for next in neighbours(cell).filter(|&it| may_pass(it)) {
                if !lengths.contains_key(&next) {
                    lengths.insert(next, lengths[&cell] + 1);
                    queue.push_back(next);
                }
            }
        }

        let mut states: Vec<u32> = closed
            .iter()
            .flat_map(|&it| delivery.states_at(it))
            .collect();
        states.sort_unstable();
        let mut search = Search::new(&delivery.layout, zones, &world.game, states);
        let (targets, expected): (Vec<u32>, Vec<u32>) = lengths.iter().unzip();
        prop_assert_eq!(search.lengths(zone, from, &targets), expected, "{}", rows);
        for &to in targets.choose_multiple(rng, 5) {
            let way = [vec![from], search.way(zone, from, to)].concat();
            prop_assert_eq!(
                (way.len() as u32 - 1, way.last()),
                (lengths[&to], Some(&to))
            );
            let is_step =
                |step: &[u32]| may_pass(step[1]) && neighbours(step[0]).any(|it| it == step[1]);
            prop_assert!(way.windows(2).all(is_step));
        }
        Ok(())
    });
}
