//! From the places of each label to the label set of each place.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::spans::ranges;
use crate::maps::Place;

/// The letter of each open place, kept only where it changes.
#[derive(Clone, Debug)]
pub struct Lettering {
    /// Ascending places, each with the letter from there on.
    pub(super) changes: Vec<(Place, u32)>,
    /// Each letter's labels.
    pub letters: Vec<Vec<u32>>,
}

impl Lettering {
    /// `labels` has the ascending places of each, and `access` is 0 at a blocked place. Only the label sets of
    /// open places become letters, in the order of those places.
    pub fn of<'a>(labels: impl Iterator<Item = &'a [Place]>, access: &[u8]) -> Self {
        let mut switches = Vec::new();
        for (label, places) in (0..).zip(labels) {
            let ends = ranges(places).into_iter().flat_map(|it| [it.start, it.end]);
            switches.extend(ends.map(|place| (place, label)));
        }
        switches.push((access.len() as Place, u32::MAX));
        switches.sort_unstable();

        let mut letters = IndexSet::<Vec<u32>, FxBuildHasher>::default();
        let (mut changes, mut present, mut since) = (Vec::new(), BTreeSet::new(), 0);
        for (place, label) in switches {
            if (access[since as usize..place as usize].iter()).any(|&open| open != 0) {
                let (letter, _) = letters.insert_full(present.iter().copied().collect());
                changes.push((since, letter as u32));
            }
            if !present.remove(&label) {
                present.insert(label);
            }
            since = place;
        }
        let letters = letters.into_iter().collect();
        Self { changes, letters }
    }

    /// The letter of an open place.
    pub fn at(&self, place: Place) -> u32 {
        self.changes[self.changes.partition_point(|change| change.0 <= place) - 1].1
    }
}
