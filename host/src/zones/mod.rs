//! A map as zones and landmarks, found without a state for each cell.
//!
//! A *zone* is a strongly connected set of places with one holder and the same labels, once the listed
//! landmarks are taken out. Its inside is one state of the game. No two insides have a move between
//! them, so a play names a place before and after each.

mod connected;
mod crossings;
mod fence;
mod lettering;
mod partition;
mod pieces;
mod ruler;
mod search;

pub use fence::Fence;
pub use lettering::Lettering;
pub use ruler::Ruler;
pub use search::Search;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::game::Game;
use crate::maps::{Layout, Place};

/// What the zones of a map follow from.
pub struct Chart<'a> {
    pub layout: &'a Layout,
    pub lettering: &'a Lettering,
    /// Each letter's labels.
    pub letters: &'a [Vec<u32>],
    /// In the order of the world file. One may be there twice.
    pub landmarks: &'a [Place],
    /// Ascending. `None` is everywhere.
    pub handovers: Option<&'a [Place]>,
}

/// What a state of a zoned game stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// One place that is in no larger zone: it is listed, or like none around it.
    Landmark,
    /// All places of a zone.
    Inside,
    /// The place in a zone at which plans cross one of its borders.
    Crossing,
}

/// Which places the states of a zoned game stand for.
#[derive(Clone, Debug)]
pub struct Zones {
    kinds: Vec<Kind>,
    /// Each state's place, or for an inside one that represents it.
    places: Vec<Place>,
    owners: Vec<u8>,
    /// All open places, by holder and then place, each span with its landmark or inside.
    spans: Vec<Span>,
    /// The indexes of `spans`, by state and then place.
    by_state: Vec<u32>,
    crossings: FxHashMap<(Place, usize), u32>,
}

#[derive(Clone, Debug)]
struct Span {
    holder: u8,
    places: Range<Place>,
    state: u32,
}

impl Zones {
    /// The zones and their game, in which every state is a start.
    pub fn find(chart: &Chart) -> (Self, Game) {
        let (pieces, mut links) = pieces::cut(chart);
        let (found, zone_of) = partition::find(chart, &pieces, &links);
        let mut by_state: Vec<u32> = (0..pieces.len() as u32).collect();
        by_state.sort_by_key(|&span| zone_of[span as usize]);
        let spans = pieces
            .into_iter()
            .zip(&zone_of)
            .map(|(piece, &state)| Span {
                holder: piece.holder,
                places: piece.places,
                state,
            });
        let mut zones = Self {
            kinds: found.iter().map(|zone| zone.kind).collect(),
            places: found.iter().map(|zone| zone.first).collect(),
            owners: found.iter().map(|zone| zone.holder).collect(),
            spans: spans.collect(),
            by_state,
            crossings: FxHashMap::default(),
        };
        links.retain_mut(|link| {
            [link.from, link.to] = [link.from, link.to].map(|piece| zone_of[piece as usize]);
            link.from != link.to && !found[link.from as usize].is_pocket
        });
        let moves = crossings::connect(&mut zones, &found, links, chart.layout);

        let count = zones.kinds.len();
        let moves = connected::Adjacency::of(count, moves.into_iter());
        let (mut game, mut successors) = (Game::with_capacity(count), Vec::new());
        for (state, (&owner, &place)) in (0..).zip(zones.owners.iter().zip(&zones.places)) {
            successors.extend(moves.from(state));
            game.push(owner, chart.lettering.at(place), &mut successors);
        }
        game.starts = (0..count as u32).collect();
        (zones, game)
    }

    pub fn kind(&self, state: u32) -> Kind {
        self.kinds[state as usize]
    }

    /// The state's place. That of an inside is near its landmarks.
    pub fn place_of(&self, state: u32) -> Place {
        self.places[state as usize]
    }

    /// The state that stands for `holder` at `place`, if it can be there.
    pub fn state_at(&self, place: Place, holder: usize) -> Option<u32> {
        let crossing = self.crossings.get(&(place, holder)).copied();
        crossing.or_else(|| self.zone_at(place, holder))
    }

    /// As [`state_at`](Self::state_at), but at a crossing it gives the inside of its zone.
    pub fn zone_at(&self, place: Place, holder: usize) -> Option<u32> {
        let found = self.within(place..place + 1, holder).next();
        found.map(|(state, _)| state)
    }

    /// Those of `places` that are open to `holder`, each stretch with its landmark or inside.
    fn within(
        &self,
        places: Range<Place>,
        holder: usize,
    ) -> impl Iterator<Item = (u32, Range<Place>)> {
        let (holder, Range { start, end }) = (holder as u8, places);
        let first =
            (self.spans).partition_point(|it| (it.holder, it.places.end) <= (holder, start));
        let met = self.spans[first..].iter();
        let met = met.take_while(move |it| it.holder == holder && it.places.start < end);
        met.map(move |it| (it.state, it.places.start.max(start)..it.places.end.min(end)))
    }

    /// The places of a landmark or an inside, ascending. No range runs over the end of a row.
    pub fn places_in(&self, state: u32) -> impl Iterator<Item = Range<Place>> {
        let span = |&index: &u32| &self.spans[index as usize];
        let first = self.by_state.partition_point(|it| span(it).state < state);
        let own = self.by_state[first..].iter().map(span);
        (own.take_while(move |span| span.state == state)).map(|span| span.places.clone())
    }

    /// The landmarks that a leg through `zone` may pass as if they were part of it: they have its labels,
    /// and moves to it and from it.
    fn passable<'a>(&'a self, game: &'a Game, zone: u32) -> impl Iterator<Item = u32> + 'a {
        game.moves_from(zone).iter().copied().filter(move |&state| {
            self.kind(state) == Kind::Landmark
                && game.letters[state as usize] == game.letters[zone as usize]
                && game.moves_from(state).binary_search(&zone).is_ok()
        })
    }

    fn add_crossing(&mut self, place: Place, zone: u32) -> u32 {
        let holder = self.owners[zone as usize];
        let entry = self.crossings.entry((place, holder.into()));
        *entry.or_insert_with(|| {
            self.kinds.push(Kind::Crossing);
            self.places.push(place);
            self.owners.push(holder);
            self.kinds.len() as u32 - 1
        })
    }
}
