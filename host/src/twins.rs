//! The twins of a ranking: what comes of it when the things that its secrets compare change places.
//!
//! The things are outcomes or goals. Nothing here decides a reply: the core's veil does that.

use crate::preorder::Preference;

/// `(better, worse)`.
pub type Pair = (u16, u16);

/// The things that a secret compares form a group, and groups that overlap merge.
#[derive(Clone, Debug)]
pub struct Groups(Vec<Vec<u16>>);

impl Groups {
    pub fn of<'a>(secrets: impl IntoIterator<Item = &'a [Pair]>) -> Self {
        let mut groups: Vec<Vec<u16>> = Vec::new();
        for secret in secrets {
            let mut group: Vec<u16> = secret.iter().flat_map(|&(a, b)| [a, b]).collect();
            let overlaps = |other: &mut Vec<u16>| other.iter().any(|it| group.contains(it));
            let merged: Vec<u16> = groups.extract_if(.., overlaps).flatten().collect();
            group.extend(merged);
            group.sort_unstable();
            group.dedup();
            groups.push(group);
        }
        Self(groups)
    }

    /// Pairs within a group, whose swaps together make every twin.
    pub fn swaps(&self) -> impl Iterator<Item = Pair> {
        let neighbours = self.0.iter().flat_map(|group| group.windows(2));
        neighbours.map(|pair| (pair[0], pair[1]))
    }

    /// Two members of a group of which `ranking` puts neither above the other.
    pub fn unordered(&self, ranking: &Preference) -> Option<Pair> {
        self.0.iter().find_map(|it| unordered(it, ranking))
    }

    /// At most `usize::MAX`.
    pub fn twin_count(&self) -> usize {
        let counts = self.0.iter().map(|group| order_count(group.len()));
        counts.fold(1, usize::saturating_mul)
    }

    /// Every twin, `ranking` itself first.
    pub fn twins(&self, ranking: &Preference) -> impl Iterator<Item = Preference> {
        (0..self.twin_count()).map(move |mut index| {
            let moves = self.0.iter().flat_map(|group| {
                let count = order_count(group.len());
                let order = nth_order(group, index % count);
                index /= count;
                group.iter().copied().zip(order)
            });
            moved(ranking, moves)
        })
    }

    /// A ranking with the same veil, in which `secret` has this `value`. It is a twin if `ranking`
    /// orders the secret's group. There is none for a secret that contradicts itself.
    pub fn witness(
        &self,
        ranking: &Preference,
        secret: &[Pair],
        value: bool,
    ) -> Option<Preference> {
        let wanted = Preference::closure(ranking.size(), secret.iter().copied());
        let sort = |group: &Vec<u16>| {
            let mut order = best_first(group, &wanted);
            if !value {
                order.reverse();
            }
            order
        };
        let orders: Vec<Vec<u16>> = self.0.iter().map(sort).collect();
        let ordered = (orders.iter()).filter(|order| unordered(order, ranking).is_none());
        let moves = ordered.flat_map(|it| it.iter().copied().zip(best_first(it, ranking)));
        let fits = |witness: &Preference| holds(witness, secret) == value;
        (Some(moved(ranking, moves)).filter(fits))
            .or_else(|| Some(rebuilt(ranking, orders)).filter(fits))
    }
}

/// Whether each pair's first is strictly better.
pub fn holds(ranking: &Preference, secret: &[Pair]) -> bool {
    secret.iter().all(|&(a, b)| ranking.better(a, b))
}

/// How many orders so many things have, or `usize::MAX` if that is more.
pub fn order_count(things: usize) -> usize {
    (1..=things).fold(1, usize::saturating_mul)
}

/// One of the [`order_count`] orders of `things`. The first is the one given.
pub fn nth_order(things: &[u16], mut index: usize) -> Vec<u16> {
    let mut order = things.to_vec();
    for place in 0..order.len() {
        let left = order.len() - place;
        order.swap(place, place + index % left);
        index /= left;
    }
    order
}

/// The total order with the best first.
pub fn chain(order: &[u16]) -> Preference {
    Preference::closure(order.len(), order.windows(2).map(|it| (it[0], it[1])))
}

/// `ranking`, with the first of each pair in the place that the second had.
fn moved(ranking: &Preference, moves: impl Iterator<Item = Pair>) -> Preference {
    let mut places: Vec<u16> = (0..ranking.size() as u16).collect();
    moves.for_each(|(thing, place)| places[usize::from(thing)] = place);
    let place = |thing: u16| places[usize::from(thing)];
    Preference::from_fn(places.len(), |a, b| ranking.at_least(place(a), place(b)))
}

/// The smallest ranking that has each group in the given order, and the same veil as `ranking`.
fn rebuilt(ranking: &Preference, mut orders: Vec<Vec<u16>>) -> Preference {
    let grouped = orders.concat();
    let alone = (0..ranking.size() as u16).filter(|it| !grouped.contains(it));
    orders.extend(alone.map(|it| vec![it]));
    let mut pairs = Vec::new();
    for upper in &orders {
        pairs.extend(upper.windows(2).map(|it| (it[0], it[1])));
        for lower in orders.iter().filter(|&lower| lower != upper) {
            let mut above = across(upper, lower).map(|(a, b)| ranking.better(a, b));
            if above.clone().all(|it| it) {
                pairs.push((upper[upper.len() - 1], lower[0]));
            } else if above.any(|it| it) {
                pairs.push((upper[0], lower[lower.len() - 1]));
            }
        }
    }
    Preference::closure(ranking.size(), pairs)
}

/// Each of the `left` with each of the `right`.
pub fn across(left: &[u16], right: &[u16]) -> impl Iterator<Item = Pair> + Clone {
    (left.iter()).flat_map(move |&a| right.iter().map(move |&b| (a, b)))
}

fn unordered(group: &[u16], ranking: &Preference) -> Option<Pair> {
    across(group, group).find(|&(a, b)| a < b && !ranking.better(a, b) && !ranking.better(b, a))
}

/// `group` in an order that `ranking` does not contradict.
fn best_first(group: &[u16], ranking: &Preference) -> Vec<u16> {
    let above = |thing: u16| group.iter().filter(move |&&it| ranking.better(it, thing));
    let mut order = group.to_vec();
    order.sort_by_cached_key(|&thing| above(thing).count());
    order
}
