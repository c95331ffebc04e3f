//! Finding the delimiter, the header and the columns of an edge list.

use crate::text::{Failure, Result, Source};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// How far down the header is looked for, below titles and notes.
const HEADER_WITHIN: usize = 20;

#[derive(Clone, Copy)]
pub(super) enum Column {
    From,
    To,
    Vehicle,
    OneWay,
    Cost,
    Geometry,
}

/// Titles are compared in lower case and run together.
type Titles = &'static [&'static str];

const FROM: Titles = &["from", "source", "src", "start", "startid", "origin"];
const TO: Titles = &["to", "target", "dst", "end", "endid", "destination"];
const VEHICLE: Titles = &["vehicle", "player"];
const ONE_WAY: Titles = &["oneway", "directed"];
/// The first of these that a file has is its cost.
const COST: Titles = &["cost", "length", "lengthm", "distance", "weight"];
const GEOMETRY: Titles = &["geometry", "wkt"];
/// Row numbers and ids, which nobody expects to have an effect.
const BOOKKEEPING: Titles = &["", "unnamed0", "index", "fid", "key", "osmid", "reversed"];

/// A row that is not empty, without the empty cells at its end.
pub(super) struct Row {
    pub offset: usize,
    cells: Vec<String>,
}

impl Row {
    /// The columns whose title is one of `titles`.
    fn titled(&self, titles: &[&str]) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(move |&column| is_among(&self.cells[column], titles))
    }

    fn has(&self, titles: &[&str]) -> bool {
        self.titled(titles).next().is_some()
    }

    fn is_comment(&self) -> bool {
        self.cells.len() == 1 && self.cells[0].starts_with('#')
    }
}

fn is_among(title: &str, titles: &[&str]) -> bool {
    let letters = title.chars().filter(|letter| letter.is_alphanumeric());
    titles.contains(&letters.collect::<String>().to_lowercase().as_str())
}

fn rows(source: &Source, delimiter: u8) -> impl Iterator<Item = Row> {
    let text = source.text();
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    // Text in memory with rows of any length leaves the reader nothing to fail on.
    reader.into_records().flatten().filter_map(move |record| {
        // The reader leaves the quotes on a cell that has a space before them.
        let unquoted = |cell: &str| {
            let inner = cell.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            inner.unwrap_or(cell).trim().to_owned()
        };
        let mut cells: Vec<String> = record.iter().map(str::trim).map(unquoted).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        let start = record.position().map_or(0, |it| it.byte() as usize);
        let blank_lines = text.as_bytes()[start..]
            .iter()
            .take_while(|&&it| it == b'\n');
        let offset = start + blank_lines.count();
        Some(Row { offset, cells })
    })
}

/// How a file is laid out.
pub(super) struct Table {
    delimiter: u8,
    header: Option<Row>,
    /// Where each [`Column`] is.
    columns: [Option<usize>; 6],
}

impl Table {
    pub fn detect(source: &Source) -> Result<Self> {
        // `u` and `v` could be places, so a list without a header comes before them.
        if let Some(table) = Self::with_header(source, [FROM, TO, &[]])? {
            return Ok(table);
        }
        if let Some(table) = Self::without_header(source) {
            return Ok(table);
        }
        if let Some(table) = Self::with_header(source, [&["u"], &["v"], GEOMETRY])? {
            return Ok(table);
        }
        Self::with_header(source, [&[], &[], GEOMETRY])?.ok_or_else(|| {
            let is_layer = rows(source, b',').next().is_some_and(|row| row.has(&["fclass"]));
            let cause = "cannot tell which columns hold the roads: no row has the titles `from` and `to`";
            source.error(0, cause).with_hint(match is_layer {
                true => "export this layer with its lines: ogr2ogr -f CSV -lco GEOMETRY=AS_WKT roads.csv FILE",
                false => "start the list with the row `from,to`",
            })
        })
    }

    /// The table under the first row that has both ends or, if they have no titles, a geometry.
    fn with_header(source: &Source, [from, to, geometry]: [Titles; 3]) -> Result<Option<Self>> {
        let is_header = |row: &Row| match from.is_empty() {
            true => row.has(geometry),
            false => row.has(from) && row.has(to),
        };
        let headers = DELIMITERS.into_iter().filter_map(|delimiter| {
            let mut rows = rows(source, delimiter).take(HEADER_WITHIN);
            Some((delimiter, rows.find(is_header)?))
        });
        let Some((delimiter, header)) = headers.min_by_key(|(_, header)| header.offset) else {
            return Ok(None);
        };
        let mut distinct = [from, to, VEHICLE, ONE_WAY].into_iter();
        if let Some(titles) = distinct.find(|titles| header.titled(titles).count() > 1) {
            let cause = format!("two columns could be `{}`", titles[0]);
            return Err(source.error(header.offset, cause));
        }
        let first = |titles: Titles| titles.iter().find_map(|&it| header.titled(&[it]).next());
        Ok(Some(Self {
            delimiter,
            columns: [from, to, VEHICLE, ONE_WAY, COST, geometry].map(first),
            header: Some(header),
        }))
    }

    /// Two bare columns will do, if the first row is a road for sure: a later row shares a place.
    fn without_header(source: &Source) -> Option<Self> {
        let fits = |&delimiter: &u8| {
            let mut rows = rows(source, delimiter).filter(|row| !row.is_comment());
            rows.next().is_some_and(|first| {
                first.cells.len() == 2
                    && rows.any(|row| row.cells.iter().any(|cell| first.cells.contains(cell)))
            })
        };
        match DELIMITERS.into_iter().filter(fits).collect::<Vec<u8>>()[..] {
            [delimiter] => Some(Self {
                delimiter,
                header: None,
                columns: [Some(0), Some(1), None, None, None, None],
            }),
            _ => None,
        }
    }

    /// Where the table starts.
    pub fn offset(&self) -> usize {
        self.header.as_ref().map_or(0, |header| header.offset)
    }

    /// The rows that are roads.
    pub fn rows(&self, source: &Source) -> impl Iterator<Item = Row> {
        let is_road = |row: &Row| match &self.header {
            Some(header) => row.offset > header.offset && row.cells != header.cells,
            None => true,
        };
        rows(source, self.delimiter).filter(move |row| !row.is_comment() && is_road(row))
    }

    pub fn has(&self, column: Column) -> bool {
        self.columns[column as usize].is_some()
    }

    pub fn cell<'a>(&self, row: &'a Row, column: Column) -> &'a str {
        let cell = self.columns[column as usize].and_then(|column| row.cells.get(column));
        cell.map_or("", String::as_str)
    }

    /// A number, which may be infinite. Where semicolons part the cells, a comma is a decimal sign.
    pub fn number(&self, text: &str) -> Option<f64> {
        let number = match self.delimiter {
            b';' => text.replace(',', ".").parse(),
            _ => text.parse(),
        };
        number.ok().filter(|number: &f64| !number.is_nan())
    }

    pub fn check_width(&self, row: &Row) -> Result<()> {
        let width = self.header.as_ref().map_or(2, |header| header.cells.len());
        let cells = row.cells.len();
        if cells <= width {
            return Ok(());
        }
        let cause = format!("the row has {cells} cells, but there are {width} columns");
        let delimiter = char::from(self.delimiter);
        Err(Failure::input(cause)
            .with_hint(format!("put quotes around a name that holds {delimiter:?}")))
    }

    pub fn is_from_openstreetmap(&self) -> bool {
        (self.header.iter()).any(|header| header.has(&["osmid"]))
    }

    /// OSMnx's `length` is in metres. Anyone else's may be in any unit.
    pub fn costs_are_metres(&self) -> bool {
        let titles: Titles = match self.is_from_openstreetmap() {
            true => &["lengthm", "length"],
            false => &["lengthm"],
        };
        (self.header.iter()).any(|header| is_among(self.cell(header, Column::Cost), titles))
    }

    pub fn unused_titles(&self) -> impl Iterator<Item = &str> + Clone {
        let titles = self.header.iter().flat_map(|header| &header.cells);
        let unused = (0..)
            .zip(titles)
            .filter(|it| !self.columns.contains(&Some(it.0)));
        (unused.map(|it| it.1.as_str())).filter(|title| !is_among(title, BOOKKEEPING))
    }
}
