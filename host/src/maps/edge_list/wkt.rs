//! Lines in well-known text, such as `LINESTRING (10 50, 10.002 50)`.

use crate::maps::coordinate;
use crate::text::{Failure, Result};

/// The points of each line of a `LINESTRING` or `MULTILINESTRING`. An empty cell has no line.
pub(super) fn lines(text: &str) -> Result<Vec<Vec<[f64; 2]>>> {
    let (kind, body) = text.split_once('(').unwrap_or((text, ""));
    let kind = kind.to_uppercase();
    if text.is_empty() || kind.ends_with("EMPTY") {
        return Ok(Vec::new());
    }
    let point = |text: &str| {
        let mut numbers = text.split_whitespace().map(coordinate);
        Some([numbers.next()?? + 0.0, numbers.next()?? + 0.0])
    };
    let lines = body
        .split(')')
        .map(|it| it.trim_start_matches([',', '(', ' ']));
    let lines = lines.filter(|line| !line.is_empty());
    match lines.map(|it| it.split(',').map(point).collect()).collect() {
        Some(lines) if kind.contains("LINESTRING") && body.ends_with(')') => Ok(lines),
        _ => Err(Failure::input("the geometry is no line")
            .with_hint("a line is \"LINESTRING (X Y, X Y)\"")),
    }
}
