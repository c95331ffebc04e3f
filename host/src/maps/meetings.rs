//! Where the parcel may change hands, and the search for places that could be a meeting.

use rustc_hash::FxHashMap;

use super::{Grid, Layout, Place, SLACK};

/// A search for near places gives up after this many pairs, or this many comparisons.
const MOST_PAIRS: usize = 1 << 20;
const MOST_COMPARISONS: usize = 1 << 27;

/// The first vehicle's place, and the second's.
pub type Pair = [Place; 2];

/// The parcel changes hands on the spot, or either way across a *meeting*: a pair of different places, at
/// which each vehicle stands at its own.
#[derive(Clone, Debug)]
pub struct Handovers {
    /// Where it may change hands on the spot, ascending. `None` is everywhere.
    pub spots: Option<Vec<Place>>,
    /// The meetings, for each vehicle as its own place and then its partner's, ascending.
    by_player: [Vec<[Place; 2]>; 2],
}

impl Handovers {
    pub(crate) fn new(mut spots: Option<Vec<Place>>, pairs: Vec<Pair>) -> Self {
        if let Some(spots) = &mut spots {
            spots.sort_unstable();
            spots.dedup();
        }
        let turned = pairs.iter().map(|&[first, second]| [second, first]);
        let turned = turned.collect();
        let by_player = [pairs, turned].map(|mut pairs| {
            pairs.sort_unstable();
            pairs.dedup();
            pairs
        });
        Self { spots, by_player }
    }

    pub fn is_spot(&self, place: Place) -> bool {
        (self.spots.as_ref()).is_none_or(|spots| spots.binary_search(&place).is_ok())
    }

    /// Ascending.
    pub fn meetings(&self) -> &[Pair] {
        &self.by_player[0]
    }

    /// Where the partner stands at each meeting that has `player` at `place`.
    pub fn across(&self, place: Place, player: usize) -> impl Iterator<Item = Place> {
        let pairs = &self.by_player[player];
        let from_here = pairs[pairs.partition_point(|it| it[0] < place)..].iter();
        (from_here.take_while(move |it| it[0] == place)).map(|it| it[1])
    }

    /// Where the partner may take over from `player` at `place`, if it can be there.
    pub fn takers(&self, place: Place, player: usize) -> impl Iterator<Item = Place> {
        let here = self.is_spot(place).then_some(place);
        here.into_iter().chain(self.across(place, player))
    }
}

impl Layout {
    /// The pairs of different places that are on one level and at most `metres` apart, or `None` if they
    /// are too many to list.
    pub(crate) fn pairs_within(&self, metres: f64) -> Option<Vec<Pair>> {
        let [firsts, seconds] = self.own_places();
        let Some(origin) = firsts.first().and_then(|&it| self.waypoint(it)) else {
            return Some(Vec::new());
        };
        // The margin is for degrees, whose projection stretches away from the origin.
        let side = 1.5 * metres.max(0.01);
        let square = |place: Place| {
            let offset = self.units().offset(origin, self.waypoint(place)?);
            Some(offset.map(|it| (it / side).floor() as i32))
        };
        let mut squares: FxHashMap<[i32; 2], Vec<Place>> = FxHashMap::default();
        for (square, second) in seconds.iter().filter_map(|&it| Some((square(it)?, it))) {
            squares.entry(square).or_default().push(second);
        }
        let (mut pairs, mut comparisons) = (Vec::new(), 0);
        for ([x, y], first) in firsts.iter().filter_map(|&it| Some((square(it)?, it))) {
            let around = (0..9).map(|it| [x.wrapping_add(it % 3 - 1), y.wrapping_add(it / 3 - 1)]);
            for &second in around.filter_map(|it| squares.get(&it)).flatten() {
                comparisons += 1;
                if first != second
                    && (self.gap(first, second)).is_some_and(|gap| gap <= metres + SLACK)
                    && !matches!(self, Self::Grid(it) if it.is_walled(first, second, &mut comparisons))
                {
                    pairs.push([first, second]);
                }
                if pairs.len() > MOST_PAIRS || comparisons > MOST_COMPARISONS {
                    return None;
                }
            }
        }
        Some(pairs)
    }

    /// Each vehicle's places with a position: on a graph those on its roads, and on a grid the cells that
    /// the other cannot enter.
    fn own_places(&self) -> [Vec<Place>; 2] {
        let owners = match self {
            Self::Grid(grid) => {
                let alone = |&access: &u8| if access.count_ones() == 1 { access } else { 0 };
                grid.access.iter().map(alone).collect()
            }
            Self::Graph(graph) => {
                let mut served = graph.served();
                (graph.lane_middles()).for_each(|it| served[it as usize] = 0);
                served
            }
        };
        [0, 1].map(|player| {
            let places = (0..).zip(&owners).filter(|it| it.1 >> player & 1 == 1);
            let placed = places.filter(|it| self.waypoint(it.0).is_some());
            placed.map(|it| it.0).collect()
        })
    }
}

impl Grid {
    /// Whether the straight line between two cells of a ROS map touches one that is not free.
    pub(crate) fn is_walled(&self, one: Place, other: Place, comparisons: &mut usize) -> bool {
        let [(left, top), (right, bottom)] = [one, other].map(|it| self.cell(it));
        let [across, down] =
            [(left, right), (top, bottom)].map(|it| i64::from(it.1) - i64::from(it.0));
        let columns = left.min(right)..=left.max(right);
        let rows = top.min(bottom)..=top.max(bottom);
        let mut cells = rows.flat_map(|row| columns.clone().map(move |column| (column, row)));
        cells.any(|(column, row)| {
            *comparisons += 1;
            let [x, y] = [(left, column), (top, row)].map(|it| i64::from(it.1) - i64::from(it.0));
            let is_touched = 2 * (x * down - y * across).abs() <= across.abs() + down.abs();
            is_touched && self.terrain[(row * self.width + column) as usize] != b'.'
        })
    }
}
