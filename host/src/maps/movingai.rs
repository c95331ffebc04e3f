//! MovingAI `.map` files: a short header, then one character for each cell.

use super::{Grid, check_cells};
use crate::text::{Limits, Result, Source, unknown};

const HEADER_KEYS: [&str; 4] = ["type", "height", "width", "map"];

/// A size from the header, and where it stands.
type Size = (u64, usize);

impl Grid {
    /// Reads the size and terrain of a MovingAI map. Who can be where is left to the caller.
    pub(crate) fn parse(source: &Source, limits: &Limits) -> Result<Self> {
        let lines = source.lines().map(|(_, line)| line.trim());
        let lines = lines.filter(|line| !line.is_empty());
        let mut lines = lines.map(|line| (source.offset_of(line), line));
        let [(width, width_at), (height, height_at)] = header(source, &mut lines)?;
        let larger = if width > height { width_at } else { height_at };
        check_cells(width, height, limits).map_err(|error| source.locate(larger, error))?;

        // Rows are added as they are found, so a header that lies costs no memory.
        let (mut cells, mut rows) = (Vec::new(), 0);
        for (offset, row) in lines {
            if let Some((column, stray)) = row.char_indices().find(|it| !it.1.is_ascii_graphic()) {
                let cause = format!("{stray:?} is not a terrain character");
                return Err(source.error(offset + column, cause));
            }
            if rows == height {
                let cause = format!("the header says height {height}, but there are more rows");
                return Err(source.error(offset, cause));
            }
            let found = row.len();
            if found as u64 != width {
                let cause =
                    format!("the header says width {width}, but this row has {found} cells");
                return Err(source.error(offset + found.min(width as usize), cause));
            }
            cells.extend_from_slice(row.as_bytes());
            rows += 1;
        }
        if rows < height {
            let cause = format!("the header says height {height}, but there are {rows} rows");
            return Err(source.error(height_at, cause));
        }
        Ok(Self {
            width: width as u32,
            height: height as u32,
            terrain: cells,
            ..Self::default()
        })
    }
}

/// The width and the height. Takes the lines up to `map`.
fn header<'a>(
    source: &Source,
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
) -> Result<[Size; 2]> {
    let (mut width, mut height) = (None, None);
    for (offset, line) in lines.filter(|(_, line)| !line.starts_with('#')) {
        let refuse = |cause: &str| Err(source.error(offset, cause));
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let size = match key.to_lowercase().as_str() {
            "type" => continue,
            "width" => &mut width,
            "height" => &mut height,
            "map" => {
                return match (width, height) {
                    (Some(width), Some(height)) => Ok([width, height]),
                    (None, _) => refuse("the header lacks its `width` line"),
                    (_, None) => refuse("the header lacks its `height` line"),
                };
            }
            _ if width.and(height).is_some() => {
                return refuse("expected the line `map` before the rows");
            }
            _ => {
                let error = unknown("header line", key, HEADER_KEYS.into_iter());
                return Err(source.locate(offset, error));
            }
        };
        let digits = value.trim();
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) || digits.trim_matches('0').is_empty()
        {
            return refuse(&format!("`{key}` must be a whole number above 0"));
        }
        if size.is_some() {
            return refuse(&format!("`{key}` is given twice"));
        }
        *size = Some((digits.parse().unwrap_or(u64::MAX), offset));
    }
    let cause = "a MovingAI map starts with the lines `height H`, `width W` and `map`";
    Err(source.error(0, cause))
}
