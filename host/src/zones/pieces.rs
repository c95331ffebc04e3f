//! A map as pieces that a vehicle crosses freely, and the moves between them. On a grid a piece is a
//! stretch of a row, so a floor of millions of cells has some thousands.

use std::ops::Range;

use super::Chart;
use crate::maps::{Grid, Layout, Place, Road};

/// Consecutive places with one letter, all open to `holder`. A landmark is a piece of its own.
pub(super) struct Piece {
    pub places: Range<Place>,
    pub holder: u8,
}

/// Moves from one piece to another, by their indexes, that end at `places`.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
    /// Where the move to the first of `places` begins. The others begin at the places after it.
    pub source: Place,
    pub places: Range<Place>,
}

/// The first holder's pieces in the order of their places, then the second's, and all their links. More
/// than `most` pieces are an error, which is their number.
pub(super) fn cut(chart: &Chart, most: usize) -> Result<(Vec<Piece>, Vec<Link>), usize> {
    let landmarks = chart.landmarks.iter().flat_map(|&place| [place, place + 1]);
    let mut cuts: Vec<Place> = chart.lettering.changes().chain(landmarks).collect();
    cuts.sort_unstable();
    let spans = [0, 1].map(|holder| spans(chart.layout, holder, &cuts));
    let count = spans[0].len() + spans[1].len();
    if count > most {
        return Err(count);
    }
    let offsets = [0, spans[0].len() as u32];

    let mut links = Vec::new();
    for (holder, (spans, offset)) in spans.iter().zip(offsets).enumerate() {
        let link = |from: usize, to: usize, source, places| {
            let [from, to] = [from, to].map(|index| offset + index as u32);
            links.push(Link {
                from,
                to,
                source,
                places,
            });
        };
        match chart.layout {
            Layout::Grid(grid) => link_rows(grid, holder, spans, link),
            Layout::Graph(graph) => link_roads(&graph.roads[holder], spans, link),
        }
    }
    let everywhere = std::iter::once(0..chart.layout.access().len() as Place);
    let handovers = chart.handovers.map_or(everywhere.collect(), ranges);
    overlaps(&spans[0], 0, &spans[1], |first, second, shared| {
        let (first, second) = (first as u32, offsets[1] + second as u32);
        let allowed = &handovers[handovers.partition_point(|it| it.end <= shared.start)..];
        for allowed in allowed.iter().take_while(|it| it.start < shared.end) {
            for (from, to) in [(first, second), (second, first)] {
                let places = shared.start.max(allowed.start)..shared.end.min(allowed.end);
                links.push(Link {
                    from,
                    to,
                    source: places.start,
                    places,
                });
            }
        }
    });

    for pair in chart.meetings.pairs() {
        let piece = |holder: usize| {
            offsets[holder] + spans[holder].partition_point(|it| it.end <= pair[holder]) as u32
        };
        links.extend([(0, 1), (1, 0)].map(|(giver, taker)| Link {
            from: piece(giver),
            to: piece(taker),
            source: pair[giver],
            places: pair[taker]..pair[taker] + 1,
        }));
    }

    let pieces = (0..).zip(spans).flat_map(|(holder, spans)| {
        let piece = move |places| Piece { places, holder };
        spans.into_iter().map(piece)
    });
    Ok((pieces.collect(), links))
}

/// Ascending places, with consecutive ones joined.
pub fn ranges(places: &[Place]) -> Vec<Range<Place>> {
    let chunks = places.chunk_by(|&one, &next| one + 1 == next);
    chunks.map(|it| it[0]..it[0] + it.len() as Place).collect()
}

fn spans(layout: &Layout, holder: usize, mut cuts: &[Place]) -> Vec<Range<Place>> {
    // Cells belong together only if the vehicle can go from each to each.
    let row = match layout {
        Layout::Grid(grid) if grid.directions[holder][2..] == [true; 2] => grid.width as usize,
        _ => 1,
    };
    let (access, bit) = (layout.access(), 1 << holder);
    let mut spans = Vec::new();
    let mut at = leading(access, bit, 0);
    while at < access.len() {
        while cuts.first().is_some_and(|&cut| cut as usize <= at) {
            cuts = &cuts[1..];
        }
        let cut = cuts.first().map_or(usize::MAX, |&cut| cut as usize);
        let end = at + leading(&access[at..cut.min(at - at % row + row)], bit, bit);
        spans.push(at as Place..end as Place);
        at = end + leading(&access[end..], bit, 0);
    }
    spans
}

/// How many of the first bytes have `value` under `mask`.
fn leading(bytes: &[u8], mask: u8, value: u8) -> usize {
    let [masks, values] = [mask, value].map(|byte| u64::from_ne_bytes([byte; 8]));
    let words = bytes.as_chunks().0.iter();
    let whole = 8 * (words.take_while(|&&it| u64::from_ne_bytes(it) & masks == values)).count();
    let rest = bytes[whole..].iter();
    whole + rest.take_while(|&byte| byte & mask == value).count()
}

fn link_rows(
    grid: &Grid,
    holder: usize,
    spans: &[Range<Place>],
    mut link: impl FnMut(usize, usize, Place, Range<Place>),
) {
    let [north, south, east, west] = grid.directions[holder];
    for (left, pair) in spans.windows(2).enumerate() {
        let seam = pair[1].start;
        if pair[0].end == seam && seam % grid.width != 0 {
            east.then(|| link(left, left + 1, seam - 1, seam..seam + 1));
            west.then(|| link(left + 1, left, seam, seam - 1..seam));
        }
    }
    overlaps(spans, grid.width, spans, |upper, lower, below| {
        let above = below.start - grid.width..below.end - grid.width;
        north.then(|| link(lower, upper, below.start, above.clone()));
        south.then(|| link(upper, lower, above.start, below));
    });
}

fn link_roads(
    roads: &[Road],
    spans: &[Range<Place>],
    mut link: impl FnMut(usize, usize, Place, Range<Place>),
) {
    let index = |place: Place| spans.binary_search_by_key(&place, |it| it.start).ok();
    for &Road { from, to, .. } in roads {
        if let Some((source, target)) = index(from).zip(index(to)) {
            link(source, target, from, to..to + 1);
        }
    }
}

/// Finds where the spans of `ones`, moved on by `shift` places, meet those of `others`.
fn overlaps(
    ones: &[Range<Place>],
    shift: Place,
    others: &[Range<Place>],
    mut found: impl FnMut(usize, usize, Range<Place>),
) {
    let (mut one, mut other) = (0, 0);
    while let Some((moved, still)) = ones.get(one).zip(others.get(other)) {
        let moved = moved.start + shift..moved.end + shift;
        let shared = moved.start.max(still.start)..moved.end.min(still.end);
        if !shared.is_empty() {
            found(one, other, shared);
        }
        if moved.end < still.end {
            one += 1;
        } else {
            other += 1;
        }
    }
}
