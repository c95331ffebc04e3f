//! A map as zones and landmarks, found without a state for each cell.
//!
//! A *zone* is a strongly connected set of places with one holder and the same labels, once the listed
//! landmarks are taken out. Its inside is one state of the game. No two insides have a move between
//! them, so a play names a place before and after each.

mod connected;
mod crossings;
mod detours;
mod fence;
mod lettering;
mod partition;
mod ruler;
mod search;
mod spans;

pub use fence::KeepOut;
pub use lettering::Lettering;
pub use ruler::Ruler;
pub use search::Search;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::game::Game;
use crate::maps::{Handovers, Layout, Place};
use connected::Adjacency;
use partition::Zone;
use spans::{Link, Span, index_at};

/// What the zones of a map follow from.
pub struct Chart<'a> {
    pub layout: &'a Layout,
    pub lettering: &'a Lettering,
    /// In the order of the world file. One may be there twice.
    pub landmarks: &'a [Place],
    /// The places of their meetings must be among the landmarks.
    pub handovers: &'a Handovers,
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
    states: Vec<Zone>,
    /// All open places, by holder and then place.
    spans: Vec<Span>,
    /// The indexes of each landmark's or inside's spans, ascending.
    by_state: Adjacency,
    /// The steps between spans, by the span that they leave.
    links: Vec<Link>,
    /// Where each span's links start, and last their total.
    first_link: Vec<u32>,
    crossings: FxHashMap<(Place, usize), u32>,
}

impl Zones {
    /// The zones and their game, in which every state is a start. A span takes as much memory as a
    /// state, so a map with more than `most` spans is an error, which is their number.
    pub fn find(chart: &Chart, most: usize) -> Result<(Self, Game), usize> {
        let (mut spans, mut links) = spans::cut(chart, most)?;
        let states = partition::find(chart, &mut spans, &links);
        links.sort_by_key(|link| link.from);
        let ends = |link: &Link| [link.from, link.to].map(|span| &spans[span as usize]);
        let borders = links.iter().filter_map(|link| {
            let [from, to] = ends(link).map(|span| span.state);
            let is_border = from != to && !states[from as usize].is_pocket;
            is_border.then(|| Link::new(from, to, link.source, link.places.clone()))
        });
        let borders = borders.collect();
        links.retain(|link| ends(link)[0].holder == ends(link)[1].holder);
        let first_link = |span: u32| links.partition_point(|link| link.from < span) as u32;
        let members = (0..spans.len() as u32).map(|span| (spans[span as usize].state, span));
        let mut zones = Self {
            by_state: Adjacency::of(states.len(), members.rev()),
            first_link: (0..=spans.len() as u32).map(first_link).collect(),
            states,
            spans,
            links,
            crossings: FxHashMap::default(),
        };
        let moves = crossings::connect(&mut zones, borders, chart.layout);

        let count = zones.states.len();
        let moves = Adjacency::of(count, moves.into_iter());
        let (mut game, mut successors) = (Game::with_capacity(count), Vec::new());
        for (state, zone) in (0..).zip(&zones.states) {
            successors.extend(moves.from(state));
            game.push(zone.holder, zone.letter, &mut successors);
        }
        game.starts = (0..count as u32).collect();
        Ok((zones, game))
    }

    pub fn kind(&self, state: u32) -> Kind {
        self.states[state as usize].kind
    }

    /// Whether `state` stands for places that its holder cannot get to from any landmark.
    pub fn is_pocket(&self, state: u32) -> bool {
        self.states[state as usize].is_pocket
    }

    pub fn is_inside(&self, state: u32) -> bool {
        self.kind(state) == Kind::Inside
    }

    fn holder(&self, state: u32) -> usize {
        self.states[state as usize].holder.into()
    }

    /// The state's place. That of an inside is near its landmarks.
    pub fn place_of(&self, state: u32) -> Place {
        self.states[state as usize].place
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = Place> {
        self.states.iter().map(|state| state.place)
    }

    /// The state that stands for `holder` at `place`, if it can be there.
    pub fn state_at(&self, place: Place, holder: usize) -> Option<u32> {
        let crossing = self.crossings.get(&(place, holder)).copied();
        crossing.or_else(|| self.zone_at(place, holder))
    }

    /// As [`state_at`](Self::state_at), but at a crossing it gives the inside of its zone.
    pub fn zone_at(&self, place: Place, holder: usize) -> Option<u32> {
        let index = index_at(&self.spans, place, holder);
        let span = self.spans.get(index as usize)?;
        (usize::from(span.holder) == holder && span.places.contains(&place)).then_some(span.state)
    }

    fn links_from(&self, span: u32) -> &[Link] {
        let [first, end] = [span, span + 1].map(|it| self.first_link[it as usize] as usize);
        &self.links[first..end]
    }

    /// The places of a landmark or an inside, ascending. No range runs over the end of a row.
    pub fn places_in(&self, state: u32) -> impl Iterator<Item = Range<Place>> {
        (self.spans_of(state)).map(|span| self.spans[span as usize].places.clone())
    }

    fn spans_of(&self, state: u32) -> impl Iterator<Item = u32> {
        match self.kind(state) {
            Kind::Crossing => [].iter().copied(),
            _ => self.by_state.from(state).copied(),
        }
    }

    /// The landmarks that a leg through `zone` may pass as if they were part of it: they have its labels,
    /// and moves to it and from it.
    pub fn passable<'a>(&'a self, game: &'a Game, zone: u32) -> impl Iterator<Item = u32> + 'a {
        game.moves_from(zone).iter().copied().filter(move |&state| {
            self.kind(state) == Kind::Landmark
                && game.letters[state as usize] == game.letters[zone as usize]
                && game.moves_from(state).binary_search(&zone).is_ok()
        })
    }

    fn add_crossing(&mut self, place: Place, zone: u32) -> u32 {
        let mut crossing = self.states[zone as usize];
        (crossing.kind, crossing.place) = (Kind::Crossing, place);
        let entry = self.crossings.entry((place, crossing.holder.into()));
        *entry.or_insert_with(|| {
            self.states.push(crossing);
            self.states.len() as u32 - 1
        })
    }
}
