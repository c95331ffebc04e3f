//! The automaton that turns a play into an outcome.

use std::collections::BTreeMap;

use super::diagram::{self, Arrow, Cell};
use super::layout;
use crate::console::listed;
use crate::input::World;

/// A larger automaton is not drawn.
const MOST_STATES: usize = 72;
const MOST_ARROWS: usize = 160;
const START: &str = "#fdf0b5";
const TITLE: &str = "The automaton";

pub fn draw(world: &World) -> Option<String> {
    let automaton = &world.automaton;
    let count = Some(automaton.outcomes.len()).filter(|&it| it <= MOST_STATES)?;
    let cell = |state: usize, centre| Cell {
        centre,
        lines: describe(world, state),
        fill: if state == automaton.start as usize {
            START
        } else {
            "#ffffff"
        },
    };
    let rows = || automaton.next.chunks(automaton.letter_count as usize);
    let first = rows().next()?;
    if rows().all(|row| row == first) {
        // This automaton forgets all but the last step. An arrow between every two states would hide that.
        let mut cells: Vec<Cell> = (0..count)
            .map(|state| cell(state, [520.0, 38.0 * state as f64]))
            .collect();
        cells.push(Cell {
            centre: [0.0, 19.0 * (count - 1) as f64],
            lines: vec!["any state".to_owned()],
            fill: "#e3e6ea",
        });
        let arrows = moves(world, 0).into_iter().map(|(to, label)| Arrow {
            from: count,
            to,
            label,
            bend: 0.0,
        });
        return Some(diagram::draw(&cells, &arrows.collect::<Vec<_>>(), TITLE));
    }
    let mut arrows = Vec::new();
    for from in 0..count {
        let onward = moves(world, from).into_iter().filter(|&(to, _)| to != from);
        arrows.extend(onward.map(|(to, label)| Arrow {
            from,
            to,
            label,
            bend: 16.0,
        }));
    }
    let edges: Vec<_> = arrows.iter().map(|it| (it.from, it.to)).collect();
    let points = Some(edges)
        .filter(|it| it.len() <= MOST_ARROWS)
        .map(|it| layout::spread(count, &it))?;
    let widest = (0..count)
        .map(|state| cell(state, [0.0; 2]).size()[0])
        .fold(0.0, f64::max);
    // The layout's long side goes down the page.
    let place = |(state, [down, across]): (usize, [f64; 2])| {
        cell(state, [across * (widest + 60.0), down * 150.0])
    };
    let cells: Vec<Cell> = points.into_iter().enumerate().map(place).collect();
    Some(diagram::draw(&cells, &arrows, TITLE))
}

/// A state's name, and its outcome where that has another.
fn describe(world: &World, state: usize) -> Vec<String> {
    let automaton = &world.automaton;
    let name = &automaton.states[state as u32];
    let outcome = &world.outcomes[usize::from(automaton.outcomes[state])];
    let onward = automaton.next.iter().skip(automaton.letter_count as usize);
    // Under [goals], no play ends in the start state unless one returns to it.
    let is_unread =
        state == automaton.start as usize && !onward.copied().any(|to| to == automaton.start);
    let outcome = (outcome != name && !is_unread).then(|| outcome.clone());
    [name.to_owned()].into_iter().chain(outcome).collect()
}

/// The states that `from` leads to, each with the label sets that lead there.
fn moves(world: &World, from: usize) -> BTreeMap<usize, String> {
    let mut letters: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for letter in 0..world.alphabet.letters.len() as u32 {
        let names = world.alphabet.names(letter);
        let to = world.automaton.step(from as u32, letter) as usize;
        letters
            .entry(to)
            .or_default()
            .push(format!("{{{}}}", names.join(" ")));
    }
    letters
        .into_iter()
        .map(|(to, sets)| (to, listed(sets, 2)))
        .collect()
}
