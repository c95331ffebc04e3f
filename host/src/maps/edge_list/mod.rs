//! Edge lists in CSV, as spreadsheets, pandas, OSMnx and GIS tools save them.

mod table;
mod wkt;

use rustc_hash::FxHashSet;

use super::roads::{Road, RoadMap};
use super::units::Units;
use crate::text::{Failure, Limit, Limits, Names, Result, Source, listing};
use table::{Column, Row, Table};

/// Which way a row's road can be taken.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Both,
    Along,
    Against,
}

/// A road is two-way and open to both players, unless its row says otherwise.
pub(super) fn read(source: &Source, players: &Names, limits: &Limits) -> Result<RoadMap> {
    let table = Table::detect(source)?;
    let mut list = List {
        table: &table,
        players,
        limits,
        map: RoadMap::default(),
        points: 0,
        doubts: Doubts::default(),
    };
    for row in table.rows(source) {
        (list.add(&row)).map_err(|error| source.locate(row.offset, error))?;
    }
    let mut map = list.map;
    if map.places.is_empty() {
        return Err(source.error(table.offset(), "the list has no roads"));
    }
    map.units =
        (table.has(Column::Geometry) && table.is_from_openstreetmap()).then_some(Units::Degrees);
    map.costs_are_metres = table.costs_are_metres();
    let file = source.path().display();
    if table.unused_titles().next().is_some() {
        let titles = listing(table.unused_titles(), 8);
        let warning = format!("{file}: these columns are not used: {titles}");
        map.warnings.push(warning);
    }
    for (offset, cause) in list.doubts.rows() {
        map.warnings.push(source.error(offset, cause).to_string());
    }
    Ok(map)
}

struct List<'a> {
    table: &'a Table,
    players: &'a Names,
    limits: &'a Limits,
    map: RoadMap,
    /// About how many points the geometries so far have.
    points: usize,
    doubts: Doubts,
}

impl List<'_> {
    fn add(&mut self, row: &Row) -> Result<()> {
        self.table.check_width(row)?;
        let direction = self.direction(row)?;
        let vehicle = match self.table.cell(row, Column::Vehicle) {
            "" => None,
            "both" if self.players.get("both").is_none() => None,
            name => Some(self.players.find("player", name)? as usize),
        };
        let cost = self.cost(row);
        let roads = match self.table.has(Column::From) {
            true => vec![self.named_road(row, cost)?],
            false => self.drawn_roads(row, cost)?,
        };
        (self.limits).check(Limit::Nodes, self.map.places.len(), "places or more")?;
        for player in (0..2).filter(|&player| vehicle.is_none_or(|only| only == player)) {
            for &road in &roads {
                let list = &mut self.map.roads[player];
                list.extend((direction != Direction::Against).then_some(road));
                list.extend((direction != Direction::Along).then(|| road.reversed()));
            }
        }
        Ok(())
    }

    fn named_road(&mut self, row: &Row, cost: Option<f64>) -> Result<Road> {
        let names = [Column::From, Column::To].map(|column| self.table.cell(row, column));
        if names.iter().any(|name| name.contains('\n')) {
            let cause = "a place's name runs over the end of the line: is a quote left open?";
            return Err(Failure::input(cause));
        }
        if names.contains(&"") {
            let cause = "a road needs a place under both `from` and `to`";
            return Err(Failure::input(cause));
        }
        let [from, to] = names.map(|name| self.map.places.intern(name));
        let points = self.lines(row)?.concat();
        if let Some((&first, &last)) = points.first().zip(points.last()) {
            self.locate(from, first);
            self.locate(to, last);
        }
        if !self.table.has(Column::OneWay) {
            self.doubts.listed.push((from, to, row.offset));
        }
        Ok(Road {
            cost,
            ..Road::new(from, to)
        })
    }

    /// A layer of lines has no junctions of its own: lines meet where they share a point.
    fn drawn_roads(&mut self, row: &Row, cost: Option<f64>) -> Result<Vec<Road>> {
        let lines = self.lines(row)?;
        let steps: Vec<_> = lines.iter().flat_map(|line| line.windows(2)).collect();
        let span = |step: &[[f64; 2]]| Units::Metres.metres(step[0], step[1]);
        let whole: f64 = steps.iter().map(|step| span(step)).sum();
        let roads = steps.iter().filter(|step| step[0] != step[1]).map(|step| {
            let [from, to] = [step[0], step[1]].map(|[x, y]| {
                let place = self.map.places.intern(&format!("{x},{y}"));
                self.locate(place, [x, y]);
                place
            });
            Road {
                cost: cost.map(|cost| cost * (span(step) / whole)),
                ..Road::new(from, to)
            }
        });
        Ok(roads.collect())
    }

    fn lines(&mut self, row: &Row) -> Result<Vec<Vec<[f64; 2]>>> {
        let text = self.table.cell(row, Column::Geometry);
        self.points += text.matches([',', '(']).count();
        if self.points > self.limits.most_values() {
            return Err(self.limits.too_many_values());
        }
        wkt::lines(text)
    }

    fn locate(&mut self, place: u32, point: [f64; 2]) {
        self.map.coordinates.resize(self.map.places.len(), None);
        self.map.coordinates[place as usize].get_or_insert(point);
    }

    fn direction(&mut self, row: &Row) -> Result<Direction> {
        let written = self.table.cell(row, Column::OneWay);
        let value = written.to_lowercase();
        match value.as_str() {
            "t" | "f" => _ = self.doubts.letter.get_or_insert(row.offset),
            "b" => self.doubts.has_b = true,
            "reversible" => _ = self.doubts.reversible.get_or_insert(row.offset),
            _ => {}
        }
        match value.as_str() {
            "" | "no" | "n" | "false" | "0" | "0.0" | "b" | "alternating" | "reversible" => {
                Ok(Direction::Both)
            }
            _ if is_missing(&value) => Ok(Direction::Both),
            // OSMnx lists the values of the ways that it merged, and has a row for each direction.
            "yes" | "y" | "true" | "1" | "1.0" | "x" | "f" | "[false, true]" | "[true, false]" => {
                Ok(Direction::Along)
            }
            "-1" | "-1.0" | "reverse" | "t" => Ok(Direction::Against),
            _ => Err(
                Failure::input(format!("`one_way` must be yes or no, not `{written}`"))
                    .with_hint("-1 is one way against the row"),
            ),
        }
    }

    fn cost(&mut self, row: &Row) -> Option<f64> {
        let text = self.table.cell(row, Column::Cost);
        let Some(cost) = self.table.number(text).filter(|&cost| cost >= 0.0) else {
            if !is_missing(&text.to_lowercase()) {
                self.doubts.cost.get_or_insert(row.offset);
            }
            return None;
        };
        if text.contains('.') {
            self.doubts.point.get_or_insert(row.offset);
        }
        self.doubts.has_comma |= text.contains(',');
        Some(cost)
    }
}

/// How pandas, R and databases write an empty cell.
fn is_missing(value: &str) -> bool {
    ["", "nan", "na", "<na>", "none", "null"].contains(&value)
}

/// The first row of each kind that may not mean what it is read as.
#[derive(Default)]
struct Doubts {
    cost: Option<usize>,
    point: Option<usize>,
    has_comma: bool,
    letter: Option<usize>,
    has_b: bool,
    reversible: Option<usize>,
    /// Without a `one_way` column: each row's ends, and where it is.
    listed: Vec<(u32, u32, usize)>,
}

impl Doubts {
    fn rows(&self) -> impl Iterator<Item = (usize, &'static str)> {
        let doubts = [
            (
                self.point.filter(|_| self.has_comma),
                "the point in this cost is read as a decimal sign, though other costs have a comma for that",
            ),
            (
                self.cost,
                "a cost that is no number of 0 or more is ignored, here and in any later row",
            ),
            (
                self.letter.filter(|_| !self.has_b),
                "as in Geofabrik's files, `F` is read as one way along the row and `T` as one way \
                 against it; if they stand for false and true, write `no` and `yes`",
            ),
            (
                self.reversible,
                "a `reversible` road is read as open both ways at all times",
            ),
            (
                self.lone_row(),
                "this road is read as two-way, though others have a row for each direction; if the \
                 list is directed, add a column `one_way` of `yes`",
            ),
        ];
        (doubts.into_iter()).filter_map(|(offset, cause)| Some((offset?, cause)))
    }

    /// A row without its reverse, in a list where most have one.
    fn lone_row(&self) -> Option<usize> {
        let pairs: FxHashSet<(u32, u32)> = self.listed.iter().map(|row| (row.0, row.1)).collect();
        let mut lone = (self.listed.iter()).filter(|row| !pairs.contains(&(row.1, row.0)));
        let first = lone.next()?;
        (2 * (1 + lone.count()) < self.listed.len()).then_some(first.2)
    }
}
