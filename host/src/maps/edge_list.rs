//! Edge lists in CSV, as spreadsheets and scripts save them.

use super::{Road, RoadMap};
use crate::text::{Limit, Limits, Names, Result, Source, listing};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// How far down the header is looked for, below titles and notes.
const HEADER_WITHIN: usize = 20;

/// The titles of the columns `from`, `to`, `vehicle` and `one_way`, in lower case and run together.
const TITLES: [&[&str]; 4] = [
    &["from", "source", "src", "start", "startid", "origin"],
    &["to", "target", "dst", "end", "endid", "destination"],
    &["vehicle", "player"],
    &["oneway", "directed"],
];

/// A row that is not empty, without the empty cells at its end.
struct Row {
    offset: usize,
    cells: Vec<String>,
}

impl Row {
    fn cell(&self, column: Option<usize>) -> &str {
        column
            .and_then(|column| self.cells.get(column))
            .map_or("", String::as_str)
    }

    /// The columns whose title is one of `titles`.
    fn titled(&self, titles: &[&str]) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(move |&column| {
            let letters = self.cells[column]
                .chars()
                .filter(|letter| letter.is_alphanumeric());
            titles.contains(&letters.collect::<String>().to_lowercase().as_str())
        })
    }

    fn is_header(&self) -> bool {
        TITLES[..2]
            .iter()
            .all(|titles| self.titled(titles).next().is_some())
    }

    fn is_comment(&self) -> bool {
        self.cells.len() == 1 && self.cells[0].starts_with('#')
    }
}

fn rows(source: &Source, delimiter: u8) -> impl Iterator<Item = Row> {
    let text = source.text();
    let mut builder = csv::ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter);
    // Text in memory with rows of any length leaves the reader nothing to fail on.
    let records = builder
        .from_reader(text.as_bytes())
        .into_records()
        .flatten();
    records.filter_map(move |record| {
        // The reader leaves the quotes on a cell that has a space before them.
        let unquoted = |cell: &str| {
            let inner = cell
                .strip_prefix('"')
                .and_then(|cell| cell.strip_suffix('"'));
            inner.unwrap_or(cell).trim().to_owned()
        };
        let mut cells: Vec<String> = record.iter().map(str::trim).map(unquoted).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        let start = record
            .position()
            .map_or(0, |position| position.byte() as usize);
        let blank_lines = text.as_bytes()[start..]
            .iter()
            .take_while(|&&byte| byte == b'\n')
            .count();
        Some(Row {
            offset: start + blank_lines,
            cells,
        })
    })
}

/// How a file is laid out.
struct Table {
    delimiter: u8,
    header: Option<Row>,
    /// Where `from`, `to`, `vehicle` and `one_way` are.
    columns: [Option<usize>; 4],
}

impl Table {
    fn detect(source: &Source) -> Result<Self> {
        let headers = DELIMITERS.into_iter().filter_map(|delimiter| {
            Some((
                delimiter,
                rows(source, delimiter)
                    .take(HEADER_WITHIN)
                    .find(Row::is_header)?,
            ))
        });
        let Some((delimiter, header)) = headers.min_by_key(|(_, header)| header.offset) else {
            return Self::without_header(source);
        };
        if let Some(titles) = TITLES
            .iter()
            .find(|titles| header.titled(titles).count() > 1)
        {
            return Err(source.error(
                header.offset,
                format!("two columns could be `{}`", titles[0]),
            ));
        }
        Ok(Self {
            delimiter,
            columns: TITLES.map(|titles| header.titled(titles).next()),
            header: Some(header),
        })
    }

    /// Two bare columns will do, if the first row is a road for sure: a later row shares a place.
    fn without_header(source: &Source) -> Result<Self> {
        let fits = |&delimiter: &u8| {
            let mut rows = rows(source, delimiter).filter(|row| !row.is_comment());
            rows.next().is_some_and(|first| {
                first.cells.len() == 2
                    && rows.any(|row| row.cells.iter().any(|cell| first.cells.contains(cell)))
            })
        };
        match DELIMITERS.into_iter().filter(fits).collect::<Vec<u8>>()[..] {
            [delimiter] => Ok(Self {
                delimiter,
                header: None,
                columns: [Some(0), Some(1), None, None],
            }),
            _ => Err(source
                .error(0, "cannot tell which columns hold the roads: no row has the titles `from` and `to`")
                .with_hint("start the list with the row `from,to`")),
        }
    }

    fn unused_titles(&self) -> impl Iterator<Item = &str> + Clone {
        let titles = self
            .header
            .iter()
            .flat_map(|header| header.cells.iter().enumerate());
        titles
            .filter(|(column, title)| !title.is_empty() && !self.columns.contains(&Some(*column)))
            .map(|(_, title)| title.as_str())
    }
}

impl RoadMap {
    /// A road is two-way and open to both players, unless its row says otherwise.
    pub fn parse_edge_list(source: &Source, players: &Names, limits: &Limits) -> Result<Self> {
        let table = Table::detect(source)?;
        let header = table.header.as_ref();
        let is_road = |row: &Row| {
            !row.is_comment()
                && header
                    .is_none_or(|header| row.offset > header.offset && row.cells != header.cells)
        };
        let width = header.map_or(2, |header| header.cells.len());
        let costs = header.and_then(|it| it.titled(&["cost"]).chain(it.titled(&["length"])).next());
        let mut map = Self::default();
        for row in rows(source, table.delimiter).filter(is_road) {
            let fail = |cause: String| source.error(row.offset, cause);
            let locate = |error| source.locate(row.offset, error);
            let [from, to, vehicle, one_way] = table.columns.map(|column| row.cell(column));
            if row.cells.len() > width {
                let error = fail(format!(
                    "the row has {} cells, but there are {width} columns",
                    row.cells.len()
                ));
                return Err(error.with_hint(format!(
                    "put quotes around a name that holds {:?}",
                    char::from(table.delimiter)
                )));
            }
            if from.contains('\n') || to.contains('\n') {
                return Err(fail(
                    "a place's name runs over the end of the line: is a quote left open?"
                        .to_owned(),
                ));
            }
            if from.is_empty() || to.is_empty() {
                return Err(fail(
                    "a road needs a place under both `from` and `to`".to_owned(),
                ));
            }
            let one_way = match one_way.to_lowercase().as_str() {
                "" | "no" | "n" | "false" | "0" | "0.0" => false,
                "yes" | "y" | "true" | "1" | "1.0" | "x" => true,
                _ => {
                    return Err(fail(format!(
                        "`one_way` must be yes or no, not `{one_way}`"
                    )));
                }
            };
            let vehicle = match vehicle {
                "" => None,
                "both" if players.get("both").is_none() => None,
                name => Some(players.find("player", name).map_err(locate)? as usize),
            };
            let cost = row
                .cell(costs)
                .parse()
                .ok()
                .filter(|cost: &f64| cost.is_finite() && *cost >= 0.0);
            let (from, to) = (map.places.intern(from), map.places.intern(to));
            limits
                .check(Limit::Nodes, map.places.len(), "places or more")
                .map_err(locate)?;
            for player in (0..2).filter(|&player| vehicle.is_none_or(|only| only == player)) {
                let road = Road { from, to, cost };
                map.roads[player].push(road);
                map.roads[player].extend((!one_way).then(|| road.reversed()));
            }
        }
        if map.places.is_empty() {
            return Err(source.error(
                header.map_or(0, |header| header.offset),
                "the list has no roads",
            ));
        }
        let file = source.path().display();
        if table.unused_titles().next().is_some() {
            let titles = listing(table.unused_titles(), 8);
            map.warnings
                .push(format!("{file}: these columns are not used: {titles}"));
        }
        if let Some((first, second)) = differ_in_case(&map.places) {
            map.warnings.push(format!(
                "{file}: `{first}` and `{second}` are read as two places"
            ));
        }
        Ok(map)
    }
}

/// Spreadsheets capitalise words unasked, which would cut a road network in two.
fn differ_in_case(places: &Names) -> Option<(&str, &str)> {
    let mut seen = rustc_hash::FxHashMap::default();
    places
        .iter()
        .find_map(|name| Some((seen.insert(name.to_lowercase(), name)?, name)))
}
