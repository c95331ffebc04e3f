//! A map as spans that a vehicle crosses freely, and the moves between them. On a grid a span is a
//! stretch of a row, so a floor of millions of cells has some thousands.

use std::ops::Range;

use super::Chart;
use crate::maps::{Grid, Layout, Place, Road};

/// Consecutive places with one letter, all open to `holder`. A landmark is a span of its own.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub places: Range<Place>,
    pub holder: u8,
    /// The landmark or inside that it is part of. Until zones are found, that is its own index.
    pub state: u32,
}

/// Moves from one span to another, by their indexes, that end at `places`.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
    /// Where the move to the first of `places` begins. The others begin at the places after it.
    pub source: Place,
    pub places: Range<Place>,
}

impl Link {
    pub fn new(from: u32, to: u32, source: Place, places: Range<Place>) -> Self {
        Self {
            from,
            to,
            source,
            places,
        }
    }
}

/// The first holder's spans in the order of their places, then the second's, and all their links. More
/// than `most` spans are an error, which is their number.
pub(super) fn cut(chart: &Chart, most: usize) -> Result<(Vec<Span>, Vec<Link>), usize> {
    let landmarks = chart.landmarks.iter().flat_map(|&place| [place, place + 1]);
    let changes = chart.lettering.changes.iter().map(|it| it.0);
    let mut cuts: Vec<Place> = changes.chain(landmarks).collect();
    cuts.sort_unstable();
    let mut spans = Vec::new();
    add_spans(&mut spans, chart.layout, 0, &cuts);
    add_spans(&mut spans, chart.layout, 1, &cuts);
    if spans.len() > most {
        return Err(spans.len());
    }
    let (first, second) = spans.split_at(spans.partition_point(|span| span.holder == 0));

    let mut links = Vec::new();
    for (holder, spans) in [first, second].into_iter().enumerate() {
        match chart.layout {
            Layout::Grid(grid) => link_rows(grid, holder, spans, &mut links),
            Layout::Graph(graph) => link_roads(&graph.roads[holder], spans, &mut links),
        }
    }
    let everywhere = std::iter::once(0..chart.layout.access().len() as Place);
    let handovers = chart
        .handovers
        .spots
        .as_deref()
        .map_or(everywhere.collect(), ranges);
    overlaps(first, 0, second, |one, other, shared| {
        let allowed = &handovers[handovers.partition_point(|it| it.end <= shared.start)..];
        for allowed in allowed.iter().take_while(|it| it.start < shared.end) {
            let places = shared.start.max(allowed.start)..shared.end.min(allowed.end);
            links.push(Link::new(one, other, places.start, places.clone()));
            links.push(Link::new(other, one, places.start, places));
        }
    });

    for &[here, there] in chart.handovers.meetings() {
        let (one, other) = (index_at(&spans, here, 0), index_at(&spans, there, 1));
        links.push(Link::new(one, other, here, there..there + 1));
        links.push(Link::new(other, one, there, here..here + 1));
    }
    Ok((spans, links))
}

/// The index of the holder's span at `place`, or else of the next one.
pub(super) fn index_at(spans: &[Span], place: Place, holder: usize) -> u32 {
    spans.partition_point(|it| (it.holder, it.places.end) <= (holder as u8, place)) as u32
}

/// Ascending places, with consecutive ones joined.
pub fn ranges(places: &[Place]) -> Vec<Range<Place>> {
    let chunks = places.chunk_by(|&one, &next| one + 1 == next);
    chunks.map(|it| it[0]..it[0] + it.len() as Place).collect()
}

fn add_spans(spans: &mut Vec<Span>, layout: &Layout, holder: usize, mut cuts: &[Place]) {
    // Cells belong together only if the vehicle can go from each to each.
    let row = match layout {
        Layout::Grid(grid) if grid.directions[holder][2..] == [true; 2] => grid.width as usize,
        _ => 1,
    };
    let (access, bit) = (layout.access(), 1 << holder);
    let mut at = leading(access, bit, 0);
    while at < access.len() {
        while cuts.first().is_some_and(|&cut| cut as usize <= at) {
            cuts = &cuts[1..];
        }
        let cut = cuts.first().map_or(usize::MAX, |&cut| cut as usize);
        let end = at + leading(&access[at..cut.min(at - at % row + row)], bit, bit);
        spans.push(Span {
            places: at as Place..end as Place,
            holder: holder as u8,
            state: spans.len() as u32,
        });
        at = end + leading(&access[end..], bit, 0);
    }
}

/// How many of the first bytes have `value` under `mask`.
fn leading(bytes: &[u8], mask: u8, value: u8) -> usize {
    let [masks, values] = [mask, value].map(|byte| u64::from_ne_bytes([byte; 8]));
    let words = bytes.as_chunks().0.iter();
    let whole = 8 * (words.take_while(|&&it| u64::from_ne_bytes(it) & masks == values)).count();
    let rest = bytes[whole..].iter();
    whole + rest.take_while(|&byte| byte & mask == value).count()
}

fn link_rows(grid: &Grid, holder: usize, spans: &[Span], links: &mut Vec<Link>) {
    let [north, south, east, west] = grid.directions[holder];
    for pair in spans.windows(2) {
        let (left, right, seam) = (pair[0].state, pair[1].state, pair[1].places.start);
        if pair[0].places.end == seam && seam % grid.width != 0 {
            links.extend(east.then(|| Link::new(left, right, seam - 1, seam..seam + 1)));
            links.extend(west.then(|| Link::new(right, left, seam, seam - 1..seam)));
        }
    }
    overlaps(spans, grid.width, spans, |upper, lower, below| {
        let above = below.start - grid.width..below.end - grid.width;
        links.extend(north.then(|| Link::new(lower, upper, below.start, above.clone())));
        links.extend(south.then(|| Link::new(upper, lower, above.start, below)));
    });
}

fn link_roads(roads: &[Road], spans: &[Span], links: &mut Vec<Link>) {
    let at = |place: Place| spans.binary_search_by_key(&place, |it| it.places.start);
    for &Road { from, to, .. } in roads {
        if let (Ok(source), Ok(target)) = (at(from), at(to)) {
            let (source, target) = (spans[source].state, spans[target].state);
            links.push(Link::new(source, target, from, to..to + 1));
        }
    }
}

/// Finds where the spans of `ones`, moved on by `shift` places, meet those of `others`.
fn overlaps(
    mut ones: &[Span],
    shift: Place,
    mut others: &[Span],
    mut found: impl FnMut(u32, u32, Range<Place>),
) {
    while let ([one, ..], [other, ..]) = (ones, others) {
        let moved = one.places.start + shift..one.places.end + shift;
        let shared = moved.start.max(other.places.start)..moved.end.min(other.places.end);
        if !shared.is_empty() {
            found(one.state, other.state, shared);
        }
        match moved.end < other.places.end {
            true => ones = &ones[1..],
            false => others = &others[1..],
        }
    }
}
