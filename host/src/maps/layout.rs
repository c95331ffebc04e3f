//! Where the places of a delivery are: the cells of a grid, or the nodes of a graph.

use std::borrow::Cow;

use super::{Frame, Graph, SLACK, Units, rounded};
use crate::text::{Failure, Result};

/// A cell of a grid, counted row by row from the top left, or a node of a graph.
pub type Place = u32;

/// Both vehicles, as a bit set.
pub(crate) const EITHER: u8 = 0b11;

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a world has one")]
pub enum Layout {
    Grid(Grid),
    Graph(Graph),
}

#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub width: u32,
    pub height: u32,
    /// Each cell's character in a MovingAI map. A ROS map has `.` where either vehicle's map is
    /// free, before keep-out masks, and `@` elsewhere.
    pub terrain: Vec<u8>,
    /// For each cell, bit `player` is set if that vehicle can be there.
    pub access: Vec<u8>,
    /// Whether each vehicle can step north (up), south, east and west.
    pub directions: [[bool; 4]; 2],
    /// Where a ROS map lies.
    pub frame: Option<Frame>,
}

impl Grid {
    /// The column and row of a cell, from 0 at the top left.
    pub fn cell(&self, place: Place) -> (u32, u32) {
        (place % self.width, place / self.width)
    }

    /// The cells next to `place` in the directions that `player` can take, open or not.
    fn steps(&self, place: Place, player: usize) -> impl Iterator<Item = Place> {
        let (column, row) = self.cell(place);
        let [north, south, east, west] = self.directions[player];
        let steps = [
            (north && row > 0).then(|| place - self.width),
            (west && column > 0).then(|| place - 1),
            (east && column + 1 < self.width).then(|| place + 1),
            (south && row + 1 < self.height).then(|| place + self.width),
        ];
        steps.into_iter().flatten()
    }

    /// A cell as users give it: column and row, or its centre in metres.
    pub(crate) fn point(&self, place: Place) -> [f64; 2] {
        let (column, row) = self.cell(place);
        match self.frame {
            Some(frame) => {
                frame.to_metres([f64::from(column) + 0.5, f64::from(self.height - row) - 0.5])
            }
            None => [column.into(), row.into()],
        }
    }

    /// The column and row that hold a point, which may be off the grid.
    pub(crate) fn cell_at(&self, point: [f64; 2]) -> [f64; 2] {
        let Some(frame) = self.frame else {
            return point;
        };
        let [right, up] = frame.to_cells(point).map(|cells| (cells + SLACK).floor());
        [right, f64::from(self.height) - 1.0 - up]
    }

    pub(crate) fn place_at(&self, point: [f64; 2]) -> Result<Place> {
        let [x, y] = point;
        let [column, row] = self.cell_at(point);
        let (width, height) = (f64::from(self.width), f64::from(self.height));
        if column.fract() != 0.0 || row.fract() != 0.0 {
            let cause = format!("`{x},{y}` is no cell: columns and rows are whole numbers");
            return Err(Failure::input(cause));
        }
        if (0.0..width).contains(&column) && (0.0..height).contains(&row) {
            return Ok(row as u32 * self.width + column as u32);
        }
        let extent = match self.frame {
            Some(frame) => {
                let [low, high] = [[0.0; 2], [width, height]].map(|it| frame.to_metres(it));
                format!("{} to {}, in metres", frame.spell(low), frame.spell(high))
            }
            None => format!("0,0 to {},{}, as column,row", width - 1.0, height - 1.0),
        };
        let cause = format!("`{x},{y}` is off the map, which runs from {extent}");
        Err(Failure::input(cause))
    }

    /// The cell that is nearest to `place`, of those open to a vehicle in the bit set `wanted`.
    fn nearest_open(&self, place: Place, wanted: u8) -> Option<Place> {
        let (column, row) = self.cell(place);
        let distance = |&other: &Place| {
            let (x, y) = self.cell(other);
            u64::from(column.abs_diff(x)).pow(2) + u64::from(row.abs_diff(y)).pow(2)
        };
        let open = (0..).zip(&self.access).filter(|it| it.1 & wanted != 0);
        open.map(|(other, _)| other).min_by_key(distance)
    }
}

/// The numbers of `"X,Y"`.
pub(crate) fn parse_point(text: &str) -> Option<[f64; 2]> {
    let number = |text: &str| text.trim().parse().ok().filter(|it: &f64| it.is_finite());
    let (x, y) = text.split_once(',')?;
    Some([number(x)?, number(y)?])
}

impl Layout {
    /// For each place, bit `player` is set if that vehicle can be there.
    pub fn access(&self) -> &[u8] {
        match self {
            Self::Grid(grid) => &grid.access,
            Self::Graph(graph) => &graph.access,
        }
    }

    /// As [`access`](Self::access), but on a graph a vehicle also needs a road to the place or from it.
    pub(crate) fn served(&self) -> Cow<'_, [u8]> {
        match self {
            Self::Grid(grid) => Cow::Borrowed(&grid.access),
            Self::Graph(graph) => Cow::Owned(graph.served()),
        }
    }

    pub fn allows(&self, place: Place, player: usize) -> bool {
        self.access()[place as usize] >> player & 1 == 1
    }

    /// The places that `player` has a step or a road to from `place`, open or not.
    pub fn steps(&self, place: Place, player: usize) -> impl Iterator<Item = Place> {
        let (cells, roads) = match self {
            Self::Grid(grid) => (Some(grid.steps(place, player)), None),
            Self::Graph(graph) => (None, Some(graph.roads_from(place, player))),
        };
        let roads = roads.into_iter().flatten().map(|road| road.to);
        cells.into_iter().flatten().chain(roads)
    }

    /// On a ROS map, a cell is named after its centre in metres.
    pub fn place_name(&self, place: Place) -> String {
        match self {
            Self::Graph(graph) => graph.name(place).to_owned(),
            Self::Grid(grid) => match (grid.frame, grid.cell(place)) {
                (Some(frame), _) => frame.spell(grid.point(place)),
                (None, (column, row)) => format!("{column},{row}"),
            },
        }
    }

    /// What the numbers of a [`waypoint`](Self::waypoint) are.
    pub fn units(&self) -> Units {
        match self {
            Self::Grid(_) => Units::Metres,
            Self::Graph(graph) => graph.units,
        }
    }

    /// The place's position, where the map has one. A cell's is rounded to the micrometre.
    pub fn waypoint(&self, place: Place) -> Option<[f64; 2]> {
        match self {
            Self::Graph(graph) => graph.coordinates[place as usize],
            Self::Grid(grid) => grid.frame.map(|_| grid.point(place).map(rounded)),
        }
    }

    /// The name of the place's floor, where the map has levels.
    pub fn level(&self, place: Place) -> Option<&str> {
        match self {
            Self::Graph(graph) if !graph.levels.is_empty() => {
                Some(&graph.levels[graph.level_of[place as usize]])
            }
            _ => None,
        }
    }

    /// How many metres two places are apart, if they have positions on one level.
    pub fn gap(&self, one: Place, other: Place) -> Option<f64> {
        match self {
            Self::Graph(graph) if !graph.on_one_level(one, other) => None,
            _ => Some((self.units()).metres(self.waypoint(one)?, self.waypoint(other)?)),
        }
    }

    /// Where `place` lies in another reading of the same map, which may have other cells or lanes.
    pub(crate) fn place_in(&self, other: &Self, place: Place) -> Option<Place> {
        match (self, other) {
            (Self::Grid(own), Self::Grid(other)) => other.place_at(own.point(place)).ok(),
            (Self::Graph(own), Self::Graph(other)) => other.places.get(&own.places[place]),
            _ => None,
        }
    }

    /// Like [`find_place_for`](Self::find_place_for), without the cost of a search for the nearest name.
    pub(crate) fn place_named(&self, name: &str, wanted: u8) -> Option<Place> {
        match self {
            Self::Graph(graph) => graph.named(name, wanted),
            Self::Grid(grid) => grid.place_at(parse_point(name)?).ok(),
        }
    }

    /// The place of this name, which may be blocked. On a ROS map, any point of a cell names it.
    pub fn find_place(&self, name: &str) -> Result<Place> {
        self.find_place_for(name, EITHER)
    }

    /// All places of this name: a station has several, and each vehicle's map may have its own.
    pub fn find_places(&self, name: &str) -> Result<Vec<Place>> {
        match self {
            Self::Graph(graph) => graph.find_all(name),
            Self::Grid(_) => Ok(vec![self.find_place(name)?]),
        }
    }

    /// Of several places with this name, it takes the one for the vehicles in the bit set `wanted`.
    pub(crate) fn find_place_for(&self, name: &str, wanted: u8) -> Result<Place> {
        match (self, parse_point(name)) {
            (Self::Graph(graph), _) => graph.find(name, wanted),
            (Self::Grid(grid), Some(point)) => grid.place_at(point),
            (Self::Grid(grid), None) => {
                let hint = match grid.frame {
                    Some(_) => "a place here is \"X,Y\" in metres, such as \"2.5,1.25\"",
                    None => "a place here is \"X,Y\": column and row, from 0 at the top left",
                };
                Err(Failure::input(format!("`{name}` is not a place on the map")).with_hint(hint))
            }
        }
    }

    /// The error for a place where none of the vehicles in the bit set `wanted` can be.
    pub(crate) fn blocked(&self, place: Place, wanted: u8, who: &str) -> Failure {
        let why = match self {
            Self::Graph(graph) if graph.masked[place as usize] & wanted != 0 => {
                " by a keep-out mask"
            }
            Self::Graph(graph) if graph.has_load_rules => {
                ": it is of another fleet or vehicle type, or closed to a loaded vehicle"
            }
            Self::Graph(_) => ": it is of another fleet or vehicle type",
            Self::Grid(grid) if grid.frame.is_some() => {
                ": part of that cell is occupied, unknown or kept out, or it is within `radius` of an obstacle"
            }
            Self::Grid(grid) => {
                let terrain = char::from(grid.terrain[place as usize]);
                &format!(": its terrain is `{terrain}`")
            }
        };
        let name = self.place_name(place);
        let error = Failure::input(format!("`{name}` is blocked for {who}{why}"));
        let Self::Grid(grid) = self else {
            return error;
        };
        error.with_hint(match grid.nearest_open(place, wanted) {
            Some(open) => format!("the nearest open place is `{}`", self.place_name(open)),
            None => "so is every other place on the map".to_owned(),
        })
    }
}
