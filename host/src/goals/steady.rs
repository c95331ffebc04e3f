//! Whether an automaton is *steady*: reading a letter twice leaves it where reading it once did.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

/// Where an automaton tells one reading of a letter from two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsteady {
    /// The fewest letters after which it does.
    pub before: Vec<u32>,
    pub letter: u32,
}

impl Unsteady {
    /// Looks at every state that `step` leads to from `start`.
    pub fn find(start: u32, letters: usize, step: impl Fn(u32, u32) -> u32) -> Option<Self> {
        let mut came_from = FxHashMap::from_iter([(start, None)]);
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(state) = queue.pop_front() {
            for letter in 0..letters as u32 {
                let once = step(state, letter);
                if step(once, letter) != once {
                    let back = std::iter::successors(came_from[&state], |(it, _)| came_from[it]);
                    let mut before: Vec<u32> = back.map(|(_, letter)| letter).collect();
                    before.reverse();
                    return Some(Self { before, letter });
                }
                if let Entry::Vacant(entry) = came_from.entry(once) {
                    entry.insert(Some((state, letter)));
                    queue.push_back(once);
                }
            }
        }
        None
    }
}
