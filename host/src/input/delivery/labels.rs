//! From the places of each label to the label set of each place.

use rustc_hash::FxHashMap;

use super::Delivery;

/// Each place's letter, and each letter's labels. Only the sets of open places become letters.
pub(super) fn letters(delivery: &Delivery) -> (Vec<u32>, Vec<Vec<u32>>) {
    let access = delivery.layout.access();
    let destinations = delivery
        .destinations
        .iter()
        .map(|(_, place)| std::slice::from_ref(place));
    let extras = delivery.labels.iter().map(|(_, places)| places.as_slice());

    // Set 0 is empty, and every other is an earlier set with one more label.
    let mut sets = vec![(0, 0)];
    let mut place_sets = vec![0_u32; access.len()];
    for (label, places) in (0..).zip(destinations.chain(extras)) {
        let mut extended = FxHashMap::default();
        for &place in places {
            let set = &mut place_sets[place as usize];
            *set = *extended.entry(*set).or_insert_with(|| {
                sets.push((*set, label));
                sets.len() as u32 - 1
            });
        }
    }

    let labels_of = |mut set: u32| {
        let mut labels = Vec::new();
        while set != 0 {
            let (smaller, label) = sets[set as usize];
            labels.push(label);
            set = smaller;
        }
        labels.reverse();
        labels
    };
    let mut letters = Vec::new();
    let mut set_letters = vec![None; sets.len()];
    for (set, _) in place_sets
        .iter_mut()
        .zip(access)
        .filter(|&(_, &access)| access != 0)
    {
        *set = *set_letters[*set as usize].get_or_insert_with(|| {
            letters.push(labels_of(*set));
            letters.len() as u32 - 1
        });
    }
    (place_sets, letters)
}
