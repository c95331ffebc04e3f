//! From spans to zones, numbered by what they are and touch, and not by where their walls run. So a
//! map that changes within a zone gives the same model.

use rustc_hash::FxHashMap;

use super::connected::{Adjacency, strongly};
use super::spans::{Link, Span};
use super::{Chart, Kind};
use crate::maps::Place;

/// Zones are told apart by their neighbours up to this many borders away, and then by their first places.
const MOST_ROUNDS: usize = 6;

/// A state of the game: a zone's inside, or a landmark or crossing with one holder.
#[derive(Clone, Copy, Debug)]
pub(super) struct Zone {
    pub holder: u8,
    pub letter: u32,
    pub kind: Kind,
    /// Its first place, until an inside is given one near its landmarks.
    pub place: Place,
    /// Where it stands among the listed landmarks, if it is one.
    listed: Option<u32>,
    /// Whether it stands for sealed pockets, between which there are no moves.
    pub is_pocket: bool,
}

/// Gives the zones, and sets each span's `state` to its zone.
pub(super) fn find(chart: &Chart, spans: &mut [Span], links: &[Link]) -> Vec<Zone> {
    let mut listed = FxHashMap::default();
    for (index, &place) in (0..).zip(chart.landmarks) {
        listed.entry(place).or_insert(index);
    }
    let alone = spans.iter().map(|span| Zone {
        holder: span.holder,
        letter: chart.lettering.at(span.places.start),
        kind: match span.places.len() {
            1 => Kind::Landmark,
            _ => Kind::Inside,
        },
        place: span.places.start,
        listed: listed.get(&span.places.start).copied(),
        is_pocket: false,
    });
    let mut partition = Partition {
        zones: alone.collect(),
        spans,
        borders: links.iter().map(|link| (link.from, link.to)).collect(),
    };
    partition.join_connected();
    partition.join_pockets();
    partition.sort(&chart.lettering.letters);
    partition.zones
}

struct Partition<'a> {
    zones: Vec<Zone>,
    spans: &'a mut [Span],
    /// The pairs of zones with a move from the first to the second.
    borders: Vec<(u32, u32)>,
}

impl Partition<'_> {
    fn join_connected(&mut self) {
        let within = self.borders.iter().copied().filter(|&(from, to)| {
            let [from, to] = [from, to].map(|zone| &self.zones[zone as usize]);
            (from.holder, from.letter) == (to.holder, to.letter)
                && from.listed.or(to.listed).is_none()
        });
        self.renumber(&strongly(self.zones.len(), within));
    }

    /// A pocket is sealed off from all landmarks, and has one letter throughout. Nothing that is done
    /// there changes the outcome, so all with the same holder and letter can be one zone.
    fn join_pockets(&mut self) {
        let both_ways = self.borders.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        let part_of = strongly(self.zones.len(), both_ways);
        let mut is_pocket = vec![true; self.zones.len()];
        for (zone, &part) in self.zones.iter().zip(&part_of) {
            is_pocket[part as usize] &= zone.listed.is_none();
        }
        for &(from, to) in &self.borders {
            let letters = [from, to].map(|zone| self.zones[zone as usize].letter);
            is_pocket[part_of[from as usize] as usize] &= letters[0] == letters[1];
        }
        let is_pocket = |zone: usize| is_pocket[part_of[zone] as usize];
        self.borders.retain(|&(from, _)| !is_pocket(from as usize));
        let keys = self.zones.iter_mut().enumerate().map(|(index, zone)| {
            if !is_pocket(index) {
                return (index, 0, 0);
            }
            (zone.kind, zone.is_pocket) = (Kind::Inside, true);
            (usize::MAX, zone.holder, zone.letter)
        });
        let numbers = ranks(keys.collect());
        self.renumber(&numbers);
    }

    /// Listed landmarks first, in their order. Then by holder and labels, and then by the neighbours.
    fn sort(&mut self, letters: &[Vec<u32>]) {
        let count = self.zones.len();
        let keys = self.zones.iter().map(|zone| {
            let (listed, labels) = (zone.listed, &letters[zone.letter as usize]);
            (listed.is_none(), listed, zone.holder, labels, zone.kind)
        });
        let mut rank = ranks(keys.collect());
        let borders = self.borders.iter().copied();
        let sides = [
            Adjacency::of(count, borders.clone()),
            Adjacency::of(count, borders.map(|(from, to)| (to, from))),
        ];
        for _ in 0..MOST_ROUNDS {
            let neighbours = |side: &Adjacency, zone: u32| {
                let mut ranks: Vec<u32> = side.from(zone).map(|&it| rank[it as usize]).collect();
                ranks.sort_unstable();
                ranks
            };
            let keys = (0..).zip(&rank);
            let keys =
                keys.map(|(zone, own)| (own, sides.each_ref().map(|it| neighbours(it, zone))));
            let finer = ranks(keys.collect());
            if finer == rank {
                break;
            }
            rank = finer;
        }
        let keys = rank.iter().zip(self.zones.iter().map(|zone| zone.place));
        self.renumber(&ranks(keys.collect()));
    }

    /// Gives the zones new numbers, which leave no gap. Those with the same one are joined.
    fn renumber(&mut self, numbers: &[u32]) {
        let count = numbers.iter().max().map_or(0, |&last| last as usize + 1);
        let mut joined: Vec<Option<Zone>> = vec![None; count];
        for (zone, &number) in self.zones.drain(..).zip(numbers) {
            match &mut joined[number as usize] {
                Some(other) => {
                    (other.kind, other.place) = (Kind::Inside, other.place.min(zone.place))
                }
                empty => *empty = Some(zone),
            }
        }
        self.zones = joined.into_iter().flatten().collect();
        for span in self.spans.iter_mut() {
            span.state = numbers[span.state as usize];
        }
        self.borders.retain_mut(|(from, to)| {
            (*from, *to) = (numbers[*from as usize], numbers[*to as usize]);
            from != to
        });
        self.borders.sort_unstable();
        self.borders.dedup();
    }
}

/// For each key, how many distinct keys are smaller.
fn ranks(keys: Vec<impl Ord>) -> Vec<u32> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_unstable_by_key(|&index| &keys[index]);
    let mut ranks = vec![0; keys.len()];
    for (rank, equal) in (0..).zip(order.chunk_by(|&one, &next| keys[one] == keys[next])) {
        equal.iter().for_each(|&index| ranks[index] = rank);
    }
    ranks
}
