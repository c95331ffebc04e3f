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
    let mut cells: Vec<Cell> = (0..count).map(|state| cell(world, state)).collect();
    let arrows_from = |state: usize, from: usize, bend: f64| {
        let moves = moves(world, state).filter(move |it| it.0 != from);
        moves.map(move |(to, label)| Arrow {
            from,
            to,
            label,
            bend,
        })
    };
    let rows = || automaton.next.chunks(automaton.letter_count as usize);
    let first = rows().next()?;
    if rows().all(|row| row == first) {
        // This automaton forgets all but the last step. An arrow between every two states would hide that.
        for (state, cell) in cells.iter_mut().enumerate() {
            cell.centre = [520.0, 38.0 * state as f64];
        }
        cells.push(Cell::new(["any state"], "#e3e6ea"));
        cells[count].centre = [0.0, 19.0 * (count - 1) as f64];
        let arrows: Vec<Arrow> = arrows_from(0, count, 0.0).collect();
        return Some(diagram::draw(&cells, &arrows, TITLE));
    }
    let arrows: Vec<Arrow> = (0..count)
        .flat_map(|it| arrows_from(it, it, 16.0))
        .collect();
    if arrows.len() > MOST_ARROWS {
        return None;
    }
    let edges: Vec<_> = arrows.iter().map(|it| (it.from, it.to)).collect();
    let widest = cells.iter().map(|it| it.size[0]).fold(0.0, f64::max);
    // The layout's long side goes down the page.
    for (cell, [down, across]) in cells.iter_mut().zip(layout::spread(count, &edges)) {
        cell.centre = [across * (widest + 60.0), down * 150.0];
    }
    Some(diagram::draw(&cells, &arrows, TITLE))
}

/// A box with the state's name, and its outcome where that has another.
fn cell(world: &World, state: usize) -> Cell {
    let automaton = &world.automaton;
    let name = &automaton.states[state as u32];
    let outcome = world.outcomes[usize::from(automaton.outcomes[state])].as_str();
    let is_start = state == automaton.start as usize;
    let mut onward = automaton.next.iter().skip(automaton.letter_count as usize);
    // Under [goals], no play ends in the start state unless one returns to it.
    let is_unread = is_start && !onward.any(|&to| to == automaton.start);
    let outcome = (outcome != name && !is_unread).then_some(outcome);
    let fill = if is_start { START } else { "#ffffff" };
    Cell::new([name].into_iter().chain(outcome), fill)
}

/// The states that `from` leads to, each with the label sets that lead there.
fn moves(world: &World, from: usize) -> impl Iterator<Item = (usize, String)> {
    let mut letters: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for letter in 0..world.alphabet.letters.len() as u32 {
        let set = format!("{{{}}}", world.alphabet.names(letter).join(" "));
        let to = world.automaton.step(from as u32, letter) as usize;
        letters.entry(to).or_default().push(set);
    }
    letters.into_iter().map(|(to, sets)| (to, listed(sets, 2)))
}
