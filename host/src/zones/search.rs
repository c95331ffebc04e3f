//! Shortest ways through one zone, found on its spans and not on its cells.
//!
//! A way along a given chain of spans is shortest if it moves sideways only when the next link forces it
//! to. So Dijkstra's search needs just the places at which such ways enter a span, and of those only the
//! ones that no other reaches as soon by moving sideways. On a graph each span is one node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::spans::{Link, index_at};
use super::{Ruler, Zones};
use crate::game::Game;
use crate::maps::{Layout, Place};

pub struct Search<'a> {
    layout: &'a Layout,
    zones: &'a Zones,
    game: &'a Game,
    ruler: Ruler<'a>,
    /// Ascending states.
    closed: Vec<u32>,
    /// The settled tips of the last search.
    tips: Vec<Tip>,
    /// For each span, the last of its settled tips.
    latest: Vec<Option<u32>>,
}

/// The end of a way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tip {
    length: u32,
    place: Place,
    span: u32,
    /// The settled tip that the way goes on from, and the place up to which the way moves sideways from there.
    before: Option<(u32, Place)>,
    /// The tip that was last settled in the same span.
    rival: Option<u32>,
}

impl<'a> Search<'a> {
    /// No way passes a landmark that is among the ascending states `closed`.
    pub fn new(layout: &'a Layout, zones: &'a Zones, game: &'a Game, closed: Vec<u32>) -> Self {
        Self {
            layout,
            zones,
            game,
            ruler: Ruler::of(layout),
            closed,
            tips: Vec::new(),
            latest: vec![None; zones.spans.len()],
        }
    }

    /// The length of the shortest way through `zone` to each target, or `u32::MAX` if it has none. The
    /// two ends are in the zone or next to it, and the targets are distinct.
    pub fn lengths(&mut self, zone: u32, from: Place, targets: &[Place]) -> Vec<u32> {
        let mut sorted = targets.to_vec();
        sorted.sort_unstable();
        let found = self.run(zone, from, &sorted);
        let length = |target| found[sorted.binary_search(target).ok()?].map(|tip| tip.length);
        let lengths = targets.iter().map(length);
        lengths.map(|length| length.unwrap_or(u32::MAX)).collect()
    }

    /// The places after `from` on the shortest way through `zone`.
    pub fn way(&mut self, zone: u32, from: Place, to: Place) -> Vec<Place> {
        let found = self.run(zone, from, &[to])[0];
        let mut tip = found.expect("a zone joins all places that have a move to it or from it");
        let mut way = vec![to];
        while let Some((before, turn)) = tip.before {
            tip = self.tips[before as usize];
            match turn < tip.place {
                true => way.extend(turn..=tip.place),
                false => way.extend((tip.place..=turn).rev()),
            }
        }
        way.dedup();
        way.pop();
        way.reverse();
        way
    }

    /// The nearest place of `zone`, and how far it is. `from` is in the zone or next to it.
    pub fn entry(&self, zone: u32, from: Place) -> (u32, Place) {
        let holder = self.zones.holder(zone);
        let steps = self.layout.steps(from, holder);
        let steps = steps.map(|next| (self.ruler.length(from, next, holder), next));
        let is_in = |&(_, place): &(u32, Place)| self.zones.zone_at(place, holder) == Some(zone);
        let nearest = Some((0, from)).filter(is_in).or(steps.filter(is_in).min());
        nearest.expect("the place has a move to the zone")
    }

    /// The shortest way to each of the ascending `targets`.
    fn run(&mut self, zone: u32, from: Place, targets: &[Place]) -> Vec<Option<Tip>> {
        for tip in self.tips.drain(..) {
            self.latest[tip.span as usize] = None;
        }
        let (zones, holder) = (self.zones, self.zones.holder(zone));
        let passable = zones.passable(self.game, zone);
        let passable = passable.filter(|state| self.closed.binary_search(state).is_err());
        let passable: Vec<u32> = passable.collect();
        let is_open = |span: u32| {
            let state = zones.spans[span as usize].state;
            state == zone || passable.binary_search(&state).is_ok()
        };

        let mut found = Found {
            targets,
            tips: vec![None; targets.len()],
            missing: targets.len(),
            longest: 0,
        };
        let mut heap = BinaryHeap::from([Reverse(Tip {
            length: 0,
            place: from,
            span: index_at(&zones.spans, from, holder),
            before: None,
            rival: None,
        })]);
        while let Some(Reverse(mut tip)) = heap.pop() {
            if found.missing == 0 && found.longest <= tip.length {
                break;
            }
            if self.is_beaten(&tip) {
                continue;
            }
            let index = self.tips.len() as u32;
            tip.rival = self.latest[tip.span as usize].replace(index);
            self.tips.push(tip);
            let sideways = |turn: Place| Tip {
                length: tip.length.saturating_add(tip.place.abs_diff(turn)),
                place: turn,
                before: Some((index, turn)),
                ..tip
            };
            let across = |link: &Link, place: Place| {
                let turn = link.source + (place - link.places.start);
                let (way, step) = (sideways(turn), self.ruler.length(turn, place, holder));
                Tip {
                    length: way.length.saturating_add(step),
                    place,
                    span: link.to,
                    ..way
                }
            };

            // Only the first tip can be outside the zone, and it must step straight in.
            let is_inside = is_open(tip.span);
            if is_inside {
                found.offer(&zones.spans[tip.span as usize].places, sideways);
            }
            for link in zones.links_from(tip.span) {
                if is_open(link.to) {
                    let ahead = tip.place.saturating_sub(link.source);
                    let next = across(link, (link.places.start + ahead).min(link.places.end - 1));
                    if (is_inside || next.before == Some((index, from))) && !self.is_beaten(&next) {
                        heap.push(Reverse(next));
                    }
                } else if is_inside {
                    found.offer(&link.places, |place| across(link, place));
                }
            }
        }
        found.tips
    }

    fn is_beaten(&self, tip: &Tip) -> bool {
        let settled = |index: Option<u32>| index.map(|it| &self.tips[it as usize]);
        let first = settled(self.latest[tip.span as usize]);
        std::iter::successors(first, |rival| settled(rival.rival))
            .any(|rival| rival.length.saturating_add(rival.place.abs_diff(tip.place)) <= tip.length)
    }
}

/// The shortest ways to the targets so far.
struct Found<'t> {
    targets: &'t [Place],
    tips: Vec<Option<Tip>>,
    /// How many targets have no way yet.
    missing: usize,
    /// A length that no way is above.
    longest: u32,
}

impl Found<'_> {
    /// Tries the way that `to` gives for each target among `places`.
    fn offer(&mut self, places: &Range<Place>, to: impl Fn(Place) -> Tip) {
        let first = self.targets.partition_point(|&it| it < places.start);
        let among = self.targets[first..]
            .iter()
            .take_while(|&&it| it < places.end);
        for (index, &target) in (first..).zip(among) {
            let (tip, best) = (to(target), &mut self.tips[index]);
            if best.is_none_or(|best| tip.length < best.length) {
                self.missing -= usize::from(best.replace(tip).is_none());
                self.longest = self.longest.max(tip.length);
            }
        }
    }
}
