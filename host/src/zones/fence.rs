//! What a holder must keep out of, to stay in a zone.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Zones;
use crate::game::Game;
use crate::maps::{Layout, Place};

impl Zones {
    /// The open places by which a leg could leave `zone`. They come as rectangles, each with the landmark
    /// or inside that it is part of, and its top left and bottom right place.
    pub fn fence(&self, layout: &Layout, game: &Game, zone: u32) -> Vec<(u32, [Place; 2])> {
        let holder = usize::from(game.owners[zone as usize]);
        let mut own: Vec<u32> = self.passable(game, zone).chain([zone]).collect();
        own.sort_unstable();
        let mut outside: Vec<(u32, Range<Place>)> = Vec::new();
        for span in own.iter().flat_map(|&state| self.places_in(state)) {
            for reached in reach(layout, span, holder) {
                let key = (holder as u8, reached.start);
                let first = (self.spans).partition_point(|it| (it.holder, it.places.end) <= key);
                let met = self.spans[first..].iter();
                let met = met.take_while(|it| it.holder == key.0 && it.places.start < reached.end);
                for span in met.filter(|it| own.binary_search(&it.state).is_err()) {
                    let Range { start, end } = span.places;
                    outside.push((span.state, start.max(reached.start)..end.min(reached.end)));
                }
            }
        }
        rectangles(layout, outside)
    }
}

/// The places that are one step from a span, open or not.
fn reach(layout: &Layout, span: Range<Place>, holder: usize) -> Vec<Range<Place>> {
    let from_ends = [span.start, span.end - 1].into_iter();
    let from_ends = from_ends.flat_map(|place| layout.steps(place, holder));
    let mut reached: Vec<Range<Place>> = from_ends.map(|place| place..place + 1).collect();
    if let Layout::Grid(grid) = layout {
        let ([north, south, ..], width) = (grid.directions[holder], grid.width);
        reached
            .extend((north && span.start >= width).then(|| span.start - width..span.end - width));
        reached.extend(south.then(|| span.start + width..span.end + width));
    }
    reached
}

/// Joins spans that touch within a row, and then equal ones in consecutive rows.
fn rectangles(layout: &Layout, mut spans: Vec<(u32, Range<Place>)>) -> Vec<(u32, [Place; 2])> {
    let width = match layout {
        Layout::Grid(grid) => Some(grid.width),
        Layout::Graph(_) => None,
    };
    spans.sort_unstable_by_key(|(state, span)| (*state, span.start));
    spans.dedup_by(|(state, span), (kept_state, kept)| {
        let touches = span.start == kept.end && width.is_some_and(|width| span.start % width != 0);
        let joins = state == kept_state && (span.start < kept.end || touches);
        if joins {
            kept.end = kept.end.max(span.end);
        }
        joins
    });
    let mut rectangles: Vec<(u32, [Place; 2])> = Vec::new();
    // The rectangle that each span would lengthen.
    let mut growing = FxHashMap::default();
    for (state, span) in spans {
        let index = growing.remove(&(state, span.clone())).unwrap_or_else(|| {
            rectangles.push((state, [span.start; 2]));
            rectangles.len() - 1
        });
        rectangles[index].1[1] = span.end - 1;
        if let Some(width) = width {
            growing.insert((state, span.start + width..span.end + width), index);
        }
    }
    rectangles
}
