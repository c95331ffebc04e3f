//! What a holder must keep out of, to stay in a zone.

use std::ops::Range;

use nashveil_core::State;
use rustc_hash::FxHashMap;

use super::Zones;
use super::connected::Adjacency;
use crate::game::Game;
use crate::maps::{Layout, Place};

/// Open places by which a holder would leave a zone. On a leg through it, the holder enters them only
/// at the leg's own end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeepOut {
    pub zone: State,
    /// The landmark or inside that they are part of.
    pub state: u32,
    /// The top left and bottom right cell of a rectangle, or one node of a graph twice.
    pub corners: [Place; 2],
}

impl Zones {
    /// What lies one step beyond each zone, and at or next to a place from which a leg through it begins.
    pub fn fences(&self, layout: &Layout, game: &Game) -> Vec<KeepOut> {
        let states = 0..game.state_count() as u32;
        let moves = (states.clone())
            .flat_map(|from| game.moves_from(from).iter().map(move |&to| (to, from)));
        let entries = Adjacency::of(game.state_count(), moves);
        let mut fences = Vec::new();
        for zone in states.filter(|&state| self.is_inside(state)) {
            let holder = self.holder(zone);
            let mut own: Vec<u32> = self.passable(game, zone).chain([zone]).collect();
            own.sort_unstable();
            let spans = self.spans_of(zone).flat_map(|span| self.links_from(span));
            let met = spans.map(|link| (self.spans[link.to as usize].state, link.places.clone()));
            let begins = entries.from(zone).map(|&state| self.place_of(state));
            let near = begins.flat_map(|place| layout.steps(place, holder).chain([place]));
            let met =
                met.chain(near.filter_map(|it| Some((self.zone_at(it, holder)?, it..it + 1))));
            let outside = met.filter(|(state, _)| own.binary_search(state).is_err());
            let found = rectangles(layout, outside.collect()).into_iter();
            fences.extend(found.map(|(state, corners)| KeepOut {
                zone: State(zone),
                state,
                corners,
            }));
        }
        fences
    }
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
