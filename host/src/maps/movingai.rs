//! MovingAI `.map` files: a short header, then one character for each cell.

use super::check_cells;
use crate::text::{Limits, Result, Source, unknown};

const HEADER_KEYS: [&str; 4] = ["type", "height", "width", "map"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TerrainMap {
    pub width: u32,
    pub height: u32,
    /// Each cell's character, row by row from the top left.
    pub cells: Vec<u8>,
}

/// A size from the header, and where it stands.
type Size = (u64, usize);

impl TerrainMap {
    pub fn parse(source: &Source, limits: &Limits) -> Result<Self> {
        let mut lines = source
            .lines()
            .map(|(offset, line)| (offset + line.len() - line.trim_start().len(), line.trim()))
            .filter(|(_, line)| !line.is_empty());
        let [(width, width_offset), (height, height_offset)] = header(source, &mut lines)?;
        let larger = if width > height {
            width_offset
        } else {
            height_offset
        };
        check_cells(width, height, limits).map_err(|error| source.locate(larger, error))?;

        // Rows are added as they are found, so a header that lies costs no memory.
        let mut cells = Vec::new();
        let mut rows = 0;
        for (offset, row) in lines {
            if let Some((column, stray)) = row
                .char_indices()
                .find(|(_, cell)| !cell.is_ascii_graphic())
            {
                return Err(source.error(
                    offset + column,
                    format!("{stray:?} is not a terrain character"),
                ));
            }
            if rows == height {
                return Err(source.error(
                    offset,
                    format!("the header says height {height}, but there are more rows"),
                ));
            }
            if row.len() as u64 != width {
                let cause = format!(
                    "the header says width {width}, but this row has {} cells",
                    row.len()
                );
                return Err(source.error(offset + row.len().min(width as usize), cause));
            }
            cells.extend_from_slice(row.as_bytes());
            rows += 1;
        }
        if rows < height {
            return Err(source.error(
                height_offset,
                format!("the header says height {height}, but there are {rows} rows"),
            ));
        }
        Ok(Self {
            width: width as u32,
            height: height as u32,
            cells,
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
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let size = match key.to_lowercase().as_str() {
            "type" => continue,
            "width" => &mut width,
            "height" => &mut height,
            "map" => {
                let missing =
                    |key| source.error(offset, format!("the header lacks its `{key}` line"));
                return Ok([
                    width.ok_or_else(|| missing("width"))?,
                    height.ok_or_else(|| missing("height"))?,
                ]);
            }
            _ if width.and(height).is_some() => {
                return Err(source.error(offset, "expected the line `map` before the rows"));
            }
            _ => {
                return Err(
                    source.locate(offset, unknown("header line", key, HEADER_KEYS.into_iter()))
                );
            }
        };
        let digits = value.trim();
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) || digits.trim_matches('0').is_empty()
        {
            return Err(source.error(offset, format!("`{key}` must be a whole number above 0")));
        }
        if size
            .replace((digits.parse().unwrap_or(u64::MAX), offset))
            .is_some()
        {
            return Err(source.error(offset, format!("`{key}` is given twice")));
        }
    }
    Err(source.error(
        0,
        "a MovingAI map starts with the lines `height H`, `width W` and `map`",
    ))
}
