//! Where the places of a delivery are: the cells of a grid, or the nodes of a graph.

use indexmap::IndexMap;

use super::{Frame, Road, SLACK, Units};
use crate::text::{InputError, Names, Result, composed, listing, unknown};

/// A cell of a grid, counted row by row from the top left, or a node of a graph.
pub type Place = u32;

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a world has one")]
pub enum Layout {
    Grid(Grid),
    Graph(Graph),
}

#[derive(Clone, Debug)]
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

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub places: Names,
    /// Each place's position, with y up, where it is given.
    pub coordinates: Vec<Option<[f64; 2]>>,
    pub units: Units,
    /// The floors of a building; empty if the map knows of none.
    pub levels: Names,
    pub level_of: Vec<u32>,
    /// LIF's stations, each with its places in ascending order.
    pub stations: IndexMap<String, Vec<Place>>,
    /// For each place, bit `player` is set if only that vehicle's keep-out mask closes it.
    pub masked: Vec<u8>,
    /// For each place, bit `player` is set if that vehicle can be there.
    pub access: Vec<u8>,
    /// Each vehicle's roads, ascending by their ends and distinct. A two-way road is there twice.
    pub roads: [Vec<Road>; 2],
    pub costs_are_metres: [bool; 2],
}

impl Graph {
    /// The places of a station, unless a place has that name.
    pub(crate) fn station(&self, name: &str) -> Option<&[Place]> {
        let places = self
            .stations
            .get(name)
            .filter(|_| self.places.get(name).is_none());
        places.map(Vec::as_slice)
    }

    fn named(&self, name: &str) -> Option<Place> {
        match self.station(name.trim()) {
            Some(&[place]) => Some(place),
            _ => self.places.get(name.trim()),
        }
    }

    /// The place of this name, or the one place of a station.
    pub(crate) fn find(&self, name: &str) -> Result<Place> {
        let name = composed(name.trim());
        self.named(&name).ok_or_else(|| match self.station(&name) {
            Some(places) => {
                let nodes = listing(places.iter().map(|&it| &self.places[it]), 16);
                InputError::new(format!(
                    "the station `{name}` has several nodes, and one place is needed here"
                ))
                .with_hint(format!("name one of {nodes}, or make the station a label"))
            }
            None => unknown(
                "place",
                &name,
                self.places
                    .iter()
                    .chain(self.stations.keys().map(String::as_str)),
            ),
        })
    }

    /// The places that `player` has a road to, open or not, each with the road's length: its cost
    /// in the map's file, or else its [`metres`](Self::metres). It may be 0.
    pub fn lengths(
        &self,
        from: Place,
        player: usize,
    ) -> impl Iterator<Item = (Place, Option<f64>)> {
        self.roads_from(from, player)
            .map(|road| (road.to, self.length_of(road)))
    }

    /// The length of one road, if `player` has it and it has one.
    pub fn length(&self, from: Place, to: Place, player: usize) -> Option<f64> {
        let roads = &self.roads[player];
        let found = roads.binary_search_by_key(&(from, to), |road| (road.from, road.to));
        self.length_of(&roads[found.ok()?])
    }

    /// How many metres one road of `player` is long: as its file says, or else in a straight line.
    pub fn driven(&self, from: Place, to: Place, player: usize) -> Option<f64> {
        let stated = self.length(from, to, player);
        (stated.filter(|it| self.costs_are_metres[player] && it.is_finite()))
            .or_else(|| self.metres(from, to))
    }

    /// The straight distance between two places that have coordinates.
    pub fn metres(&self, from: Place, to: Place) -> Option<f64> {
        let [from, to] = [from, to].map(|place| self.coordinates[place as usize]);
        Some(self.units.metres(from?, to?))
    }

    pub(crate) fn length_of(&self, road: &Road) -> Option<f64> {
        road.cost.or_else(|| self.metres(road.from, road.to))
    }

    fn roads_from(&self, from: Place, player: usize) -> impl Iterator<Item = &Road> {
        let roads = &self.roads[player];
        let first = roads.partition_point(|road| road.from < from);
        roads[first..]
            .iter()
            .take_while(move |road| road.from == from)
    }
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
            return Err(InputError::new(format!(
                "`{x},{y}` is no cell: columns and rows are whole numbers"
            )));
        }
        if (0.0..width).contains(&column) && (0.0..height).contains(&row) {
            return Ok(row as u32 * self.width + column as u32);
        }
        let extent = match self.frame {
            Some(frame) => {
                let corner = |cells| {
                    frame
                        .to_metres(cells)
                        .map(|metres| frame.spell(metres))
                        .join(",")
                };
                format!(
                    "{} to {}, in metres",
                    corner([0.0, 0.0]),
                    corner([width, height])
                )
            }
            None => format!("0,0 to {},{}, as column,row", width - 1.0, height - 1.0),
        };
        Err(InputError::new(format!(
            "`{x},{y}` is off the map, which runs from {extent}"
        )))
    }
}

/// The numbers of `"X,Y"`.
pub(crate) fn parse_point(text: &str) -> Option<[f64; 2]> {
    let number = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
    };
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
            Self::Graph(graph) => graph.places[place].to_owned(),
            Self::Grid(grid) => match (grid.frame, grid.cell(place)) {
                (Some(frame), _) => grid
                    .point(place)
                    .map(|metres| frame.spell(metres))
                    .join(","),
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
            Self::Grid(grid) => {
                let rounded = |metres: f64| (metres * 1e6).round() / 1e6 + 0.0;
                grid.frame.map(|_| grid.point(place).map(rounded))
            }
        }
    }

    /// Like [`find_place`](Self::find_place), without the cost of a search for the nearest name.
    pub(crate) fn place_named(&self, name: &str) -> Option<Place> {
        match self {
            Self::Graph(graph) => graph.named(name),
            Self::Grid(grid) => grid.place_at(parse_point(name)?).ok(),
        }
    }

    /// The place of this name, which may be blocked. On a ROS map, any point of a cell names it.
    pub fn find_place(&self, name: &str) -> Result<Place> {
        match (self, parse_point(name)) {
            (Self::Graph(graph), _) => graph.find(name),
            (Self::Grid(grid), Some(point)) => grid.place_at(point),
            (Self::Grid(grid), None) => {
                let hint = match grid.frame {
                    Some(_) => "a place here is \"X,Y\" in metres, such as \"2.5,1.25\"",
                    None => "a place here is \"X,Y\": column and row, from 0 at the top left",
                };
                Err(InputError::new(format!("`{name}` is not a place on the map")).with_hint(hint))
            }
        }
    }

    /// The error for a place where none of the vehicles in the bit set `wanted` can be.
    pub(crate) fn blocked(&self, place: Place, wanted: u8, who: &str) -> InputError {
        let name = self.place_name(place);
        let grid = match self {
            Self::Grid(grid) => grid,
            Self::Graph(graph) if graph.masked[place as usize] & wanted != 0 => {
                return InputError::new(format!(
                    "`{name}` is blocked for {who} by a keep-out mask"
                ));
            }
            Self::Graph(_) => {
                return InputError::new(format!(
                    "`{name}` is blocked for {who}: it is of another fleet or vehicle type"
                ));
            }
        };
        let reason = match (grid.frame, grid.terrain[place as usize]) {
            (None, terrain) => format!("its terrain is `{}`", char::from(terrain)),
            (Some(_), _) => "part of that cell is occupied, unknown or kept out, or it is within `radius` of an obstacle".to_owned(),
        };
        let error = InputError::new(format!("`{name}` is blocked for {who}: {reason}"));
        let (column, row) = grid.cell(place);
        let distance = |&other: &Place| {
            let (other_column, other_row) = grid.cell(other);
            u64::from(column.abs_diff(other_column)).pow(2)
                + u64::from(row.abs_diff(other_row)).pow(2)
        };
        let open = (0..)
            .zip(&grid.access)
            .filter(|&(_, access)| access & wanted != 0);
        match open.map(|(other, _)| other).min_by_key(distance) {
            Some(open) => error.with_hint(format!(
                "the nearest open place is `{}`",
                self.place_name(open)
            )),
            None => error.with_hint("so is every other place on the map"),
        }
    }
}
