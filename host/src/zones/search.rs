//! Shortest ways through one zone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Ruler, Zones};
use crate::game::Game;
use crate::maps::{Grid, Layout, Place};

/// The marks of a place that is not settled yet: a way may go on from it, and a way to it is sought.
const OPEN: u8 = 1;
const WANTED: u8 = 2;
const UNSETTLED: u8 = OPEN | WANTED;
/// Above those two bits, a settled cell has the direction in which it was entered.
const DIRECTION_SHIFT: u8 = 2;
/// North, south, east and west, as steps of column and row.
const STEPS: [[i32; 2]; 4] = [[0, -1], [0, 1], [1, 0], [-1, 0]];

pub struct Search<'a> {
    layout: &'a Layout,
    zones: &'a Zones,
    game: &'a Game,
    ruler: Ruler<'a>,
    /// Ascending states.
    closed: Vec<u32>,
    /// For each place. All are 0 between two searches.
    marks: Vec<u8>,
    /// On a graph, the place before each settled one.
    before: FxHashMap<Place, Place>,
    /// The lengths of the ways to the wanted places that are settled.
    found: FxHashMap<Place, u32>,
}

impl<'a> Search<'a> {
    /// No way passes a landmark that is among the ascending states `closed`.
    pub fn new(layout: &'a Layout, zones: &'a Zones, game: &'a Game, closed: Vec<u32>) -> Self {
        Self {
            layout,
            zones,
            game,
            ruler: Ruler::of(layout),
            closed,
            marks: vec![0; layout.access().len()],
            before: FxHashMap::default(),
            found: FxHashMap::default(),
        }
    }

    /// Whether each way in `zone` is as long as the way back.
    pub fn is_symmetric(&self, zone: u32) -> bool {
        matches!(self.layout, Layout::Grid(grid) if {
            let [north, south, east, west] = grid.directions[self.holder(zone)];
            north == south && east == west
        })
    }

    /// The length of the shortest way through `zone` to each target, or `u32::MAX` if it has none. The
    /// two ends are in the zone or next to it.
    pub fn lengths(&mut self, zone: u32, from: Place, targets: &[Place]) -> Vec<u32> {
        self.run(zone, from, targets, |search| {
            let length = |target| search.found.get(target).copied().unwrap_or(u32::MAX);
            targets.iter().map(length).collect()
        })
    }

    /// The places of that way after `from`.
    pub fn way(&mut self, zone: u32, from: Place, to: Place) -> Vec<Place> {
        self.run(zone, from, &[to], |search| {
            let length = search.found.get(&to).copied();
            let length = length.expect("a zone joins all places that have a move to it or from it");
            let mut way: Vec<Place> = match search.layout {
                Layout::Grid(grid) => {
                    let back = |&place: &Place| {
                        let direction = search.marks[place as usize] >> DIRECTION_SHIFT;
                        Some(place.wrapping_sub(offset(grid, direction.into())))
                    };
                    let mut way = Vec::from_iter((length > 0).then_some(to));
                    while way.len() < length as usize {
                        way.extend(way.last().and_then(back));
                    }
                    way
                }
                Layout::Graph(_) => {
                    let back =
                        |place: &Place| search.before.get(place).copied().filter(|&it| it != from);
                    std::iter::successors(search.before.contains_key(&to).then_some(to), back)
                        .collect()
                }
            };
            way.reverse();
            way
        })
    }

    /// The nearest place of `zone`, and how far it is. `from` is in the zone or next to it.
    pub fn entry(&self, zone: u32, from: Place) -> (u32, Place) {
        let holder = self.holder(zone);
        let steps = self.layout.steps(from, holder);
        let steps = steps.map(|next| (self.ruler.length(from, next, holder), next));
        let is_in = |&(_, place): &(u32, Place)| self.zones.zone_at(place, holder) == Some(zone);
        let nearest = Some((0, from)).filter(is_in).or(steps.filter(is_in).min());
        nearest.expect("the place has a move to the zone")
    }

    fn holder(&self, zone: u32) -> usize {
        self.game.owners[zone as usize].into()
    }

    fn run<T>(
        &mut self,
        zone: u32,
        from: Place,
        targets: &[Place],
        read: impl Fn(&Self) -> T,
    ) -> T {
        let zones = self.zones;
        let passable = zones.passable(self.game, zone);
        let passable = passable.filter(|state| self.closed.binary_search(state).is_err());
        let open = passable
            .chain([zone])
            .flat_map(|state| zones.places_in(state));
        let open: Vec<Range<usize>> = open.map(|it| it.start as usize..it.end as usize).collect();
        open.iter().for_each(|it| self.marks[it.clone()].fill(OPEN));
        targets
            .iter()
            .for_each(|&it| self.marks[it as usize] |= WANTED);

        match self.layout {
            Layout::Grid(grid) => self.on_grid(grid, self.holder(zone), from, targets),
            Layout::Graph(_) => self.on_graph(self.holder(zone), from),
        }
        let result = read(self);

        open.into_iter().for_each(|it| self.marks[it].fill(0));
        targets.iter().for_each(|&it| self.marks[it as usize] = 0);
        self.before.clear();
        self.found.clear();
        result
    }

    /// Dijkstra's search. From a place outside the zone, the first step must lead into it.
    fn on_graph(&mut self, holder: usize, from: Place) {
        let is_inside = self.marks[from as usize] & OPEN != 0;
        let (mut heap, mut allowed) = (BinaryHeap::new(), OPEN);
        if is_inside {
            self.settle(from, 0, 0);
            allowed = UNSETTLED;
        }
        let (mut length, mut place) = (0_u32, from);
        loop {
            for next in self.layout.steps(place, holder) {
                if self.marks[next as usize] & allowed != 0 {
                    let step = self.ruler.length(place, next, holder);
                    heap.push(Reverse((length.saturating_add(step), next, place)));
                }
            }
            allowed = UNSETTLED;
            (length, place) = loop {
                let Some(Reverse((length, place, before))) = heap.pop() else {
                    return;
                };
                if self.marks[place as usize] & UNSETTLED != 0 {
                    self.before.insert(place, before);
                    if self.settle(place, length, 0) {
                        break (length, place);
                    }
                }
            };
        }
    }

    /// A* to one target after the other, each time going on from the cells that are settled. A step
    /// toward the target keeps a way's estimate and any other adds 2, so two stacks are all the queue.
    fn on_grid(&mut self, grid: &Grid, holder: usize, from: Place, targets: &[Place]) {
        let directions = (0..4).filter(|&direction| grid.directions[holder][direction]);
        let directions: Vec<usize> = directions.collect();
        let origin = Tip::at(grid, from);
        let mut waiting = vec![origin];
        if self.marks[from as usize] & OPEN == 0 {
            let steps = directions.iter().filter_map(|&it| origin.step(grid, it));
            waiting = Vec::from_iter(steps.filter(|it| self.marks[it.place(grid)] & OPEN != 0));
        }
        let (mut now, mut later) = (Vec::new(), Vec::new());
        for &target in targets {
            if self.marks[target as usize] & WANTED == 0 {
                continue;
            }
            let goal = Tip::at(grid, target);
            waiting.extend(now.drain(..).chain(later.drain(..)));
            waiting.retain(|tip| self.marks[tip.place(grid)] & UNSETTLED != 0);
            waiting.sort_unstable_by_key(|tip| Reverse(tip.estimate(goal)));
            let mut level = 0;
            while self.marks[target as usize] & WANTED != 0 {
                let Some(tip) = now.pop() else {
                    let Some(next) = later.last().or(waiting.last()) else {
                        break;
                    };
                    level = next.estimate(goal);
                    let first = waiting.partition_point(|tip| tip.estimate(goal) > level);
                    now.extend(waiting.drain(first..).chain(later.drain(..)));
                    continue;
                };
                let place = tip.place(grid);
                if self.marks[place] & UNSETTLED == 0
                    || !self.settle(place as Place, tip.length, tip.direction)
                {
                    continue;
                }
                for next in directions.iter().filter_map(|&it| tip.step(grid, it)) {
                    if self.marks[next.place(grid)] & UNSETTLED != 0 {
                        match next.estimate(goal) == level {
                            true => now.push(next),
                            false => later.push(next),
                        }
                    }
                }
            }
        }
    }

    /// Takes note of the shortest way to `place`, and says whether ways go on from there.
    #[inline]
    fn settle(&mut self, place: Place, length: u32, direction: u8) -> bool {
        let mark = std::mem::replace(
            &mut self.marks[place as usize],
            direction << DIRECTION_SHIFT,
        );
        if mark & WANTED != 0 {
            self.found.insert(place, length);
        }
        mark & OPEN != 0
    }
}

/// What a step adds to a cell's number, with wrapping.
fn offset(grid: &Grid, direction: usize) -> Place {
    let [right, down] = STEPS[direction];
    (down * grid.width as i32 + right) as Place
}

/// The end of a way on a grid.
#[derive(Clone, Copy)]
struct Tip {
    column: u32,
    row: u32,
    length: u32,
    /// That of the last step.
    direction: u8,
}

impl Tip {
    fn at(grid: &Grid, place: Place) -> Self {
        let (column, row) = grid.cell(place);
        Self {
            column,
            row,
            length: 0,
            direction: 0,
        }
    }

    fn place(self, grid: &Grid) -> usize {
        (self.row * grid.width + self.column) as usize
    }

    fn step(self, grid: &Grid, direction: usize) -> Option<Self> {
        let [right, down] = STEPS[direction];
        let next = Self {
            column: self.column.wrapping_add_signed(right),
            row: self.row.wrapping_add_signed(down),
            length: self.length + 1,
            direction: direction as u8,
        };
        (next.column < grid.width && next.row < grid.height).then_some(next)
    }

    /// The least length that this way can have at `goal`.
    fn estimate(self, goal: Self) -> u32 {
        self.length + self.column.abs_diff(goal.column) + self.row.abs_diff(goal.row)
    }
}
