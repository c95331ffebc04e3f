//! Whether a graph's coordinates are metres or degrees.

use super::section::Section;
use crate::input::Context;
use crate::maps::{Graph, Units};
use crate::text::Result;

const NAMED: [(&str, Units); 3] = [
    ("metres", Units::Metres),
    ("meters", Units::Metres),
    ("degrees", Units::Degrees),
];

/// A typical road shorter than this would be 2 cm long, or else 2 km.
const SHORT_ROAD: f64 = 0.02;
/// A whole site narrower than this would be half a metre across, or else 50 km.
const SMALL_SITE: f64 = 0.5;
/// A whole site narrower than this would be one small room, or else a region of 400 km.
const DOUBTFUL_SITE: f64 = 4.0;
/// A typical road longer than this would be 25 km long, whatever its file says.
const LONG_ROAD: f64 = 0.25;

/// The units that the world gives, or else those that the numbers and the map's `stated` units suggest.
pub(super) fn units(
    graph: &Graph,
    stated: Option<Units>,
    section: &Section,
    context: &mut Context,
) -> Result<Units> {
    let points = || graph.coordinates.iter().flatten();
    let off_the_globe = points().find(|[x, y]| x.abs() > 180.0 || y.abs() > 90.0);
    if let Some(value) = section.keys.units {
        return match (value.choice("unit", &NAMED)?, off_the_globe) {
            _ if points().next().is_none() => {
                Err(value.error("`units` goes with coordinates, and no place has any"))
            }
            (Units::Degrees, _) if stated == Some(Units::Metres) => {
                Err(value.error("this kind of map is always in metres"))
            }
            (Units::Degrees, Some([x, y])) => Err(value
                .error(format!("{x},{y} is no position in degrees"))
                .with_hint("the longitude comes first, and then the latitude")),
            (units, _) => Ok(units),
        };
    }
    let mut roads: Vec<f64> = (graph.roads.iter().flatten())
        .filter_map(|road| graph.metres(road.from, road.to))
        .filter(|&length| length > 0.0)
        .collect();
    if off_the_globe.is_some() || roads.is_empty() || stated == Some(Units::Metres) {
        return Ok(Units::Metres);
    }
    let middle = roads.len() / 2;
    let typical = *roads.select_nth_unstable_by(middle, f64::total_cmp).1;
    let first = points().next().copied().unwrap_or_default();
    let reach = |from| {
        let distances = points().map(|&it| Units::Metres.metres(from, it));
        distances.fold(0.0, f64::max)
    };
    let width = reach(first);
    let is_remote = reach([0.0; 2]) > 4.0 * width.max(SMALL_SITE);
    let is_small = width < SMALL_SITE && is_remote;
    let (units, doubt) = match stated {
        Some(_) if typical < LONG_ROAD => return Ok(Units::Degrees),
        Some(_) => (
            Units::Metres,
            "the map says that it is in degrees, but its roads are so long that it is read as metres",
        ),
        None if typical < SHORT_ROAD || is_small => (
            Units::Degrees,
            "the coordinates lie so close together that they are read as longitude,latitude in degrees",
        ),
        None if width < DOUBTFUL_SITE && is_remote => (
            Units::Metres,
            "the coordinates are read as metres, but lie so close together and so far from the origin that they may be degrees",
        ),
        None => return Ok(Units::Metres),
    };
    let warning = section
        .keys
        .coordinates
        .unwrap_or(section.blame())
        .error(doubt);
    context
        .warn(warning.with_hint("say which under [delivery]: units = \"degrees\" or \"metres\""));
    Ok(units)
}
