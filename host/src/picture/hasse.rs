//! A preference as a diagram: the best on top, and an arrow to each outcome that is just worse.

use super::diagram::{self, Arrow, Cell};
use super::svg::TINT;
use crate::input::{Preference, World};

/// A preference on more outcomes is not drawn.
const MOST_OUTCOMES: usize = 128;

pub fn draw(world: &World, player: usize, preference: &Preference) -> Option<String> {
    let all = 0..Some(preference.size()).filter(|&it| it <= MOST_OUTCOMES)? as u16;
    let same = |a: u16, b: u16| preference.at_least(a, b) && preference.at_least(b, a);
    let is_leader = |&a: &u16| !(0..a).any(|b| same(a, b));
    let mut leaders: Vec<u16> = all.clone().filter(is_leader).collect();
    leaders.sort_by_cached_key(|&a| all.clone().filter(|&b| preference.better(b, a)).count());
    let covers = |upper: u16, lower: u16| {
        let is_between = |it: u16| preference.better(upper, it) && preference.better(it, lower);
        preference.better(upper, lower) && !all.clone().any(is_between)
    };

    let (mut cells, mut arrows, mut depths) = (Vec::new(), Vec::new(), Vec::<usize>::new());
    for (to, &leader) in leaders.iter().enumerate() {
        let above = Vec::from_iter((0..to).filter(|&from| covers(leaders[from], leader)));
        let depth = above.iter().map(|&it| depths[it] + 1).max().unwrap_or(0);
        arrows.extend(above.into_iter().map(|from| Arrow {
            from,
            to,
            label: String::new(),
            // An arrow that skips a row must get round it.
            bend: if depth - depths[from] > 1 { 40.0 } else { 0.0 },
        }));
        depths.push(depth);
        let members = all.clone().filter(|&it| same(it, leader));
        let names = members.map(|it| world.outcomes[usize::from(it)].as_str());
        cells.push(Cell::new(names, TINT[player]));
    }
    let mut top = 0.0;
    for depth in 0..=depths.iter().copied().max().unwrap_or(0) {
        let row = cells.iter_mut().zip(&depths).filter(|it| *it.1 == depth);
        let row: Vec<&mut Cell> = row.map(|it| it.0).collect();
        let height = row.iter().map(|it| it.size[1]).fold(0.0, f64::max);
        let mut left = -row.iter().map(|it| it.size[0] + 24.0).sum::<f64>() / 2.0;
        for cell in row {
            cell.centre = [left + cell.size[0] / 2.0 + 12.0, top + height / 2.0];
            left += cell.size[0] + 24.0;
        }
        top += height + 36.0;
    }
    let title = format!("What {} prefers", world.players[player]);
    Some(diagram::draw(&cells, &arrows, &title))
}
