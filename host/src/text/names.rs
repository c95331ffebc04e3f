//! Lists of distinct names, and the nearest one for a misspelling.

use std::fmt::Display;
use std::hash::BuildHasher;
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lookalike::folded;
use super::source::composed;
use super::{Failure, Result};

/// Distinct names, numbered in the order they came.
///
/// They lie in one string, because looking up a million states is bound by cache misses.
#[derive(Clone, Debug, Default)]
pub struct Names {
    text: String,
    /// Where each name ends in `text`.
    ends: Vec<usize>,
    slots: HashTable<Slot>,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    /// A short name itself, which saves a cache miss; else where it starts in the text.
    place: [u8; 8],
    length: u32,
    number: u32,
}

impl Slot {
    fn new(name: &str, start: usize, number: u32) -> Self {
        let mut place = (start as u64).to_le_bytes();
        if let Some(front) = place.get_mut(..name.len()) {
            front.copy_from_slice(name.as_bytes());
        }
        let length = name.len() as u32;
        Self {
            place,
            length,
            number,
        }
    }

    fn name<'a>(&'a self, text: &'a str) -> &'a [u8] {
        let length = self.length as usize;
        let in_text = || &text.as_bytes()[u64::from_le_bytes(self.place) as usize..][..length];
        self.place.get(..length).unwrap_or_else(in_text)
    }
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|number| &self[number])
    }

    /// The number of exactly this name.
    pub fn get(&self, name: &str) -> Option<u32> {
        let name = name.as_bytes();
        let slot = self.slots.find(FxBuildHasher.hash_one(name), |slot| {
            slot.name(&self.text) == name
        });
        slot.map(|slot| slot.number)
    }

    /// The number of a name as a person typed it. `kind` says what the names are, for the error.
    pub fn find(&self, kind: &str, name: &str) -> Result<u32> {
        self.get(name)
            .or_else(|| self.get(&composed(name.trim())))
            .ok_or_else(|| unknown(kind, name, self.iter()))
    }

    /// The number of `name`, which is added if it is new.
    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        if let Some(number) = self.get(name) {
            return number;
        }
        let slot = Slot::new(name, self.text.len(), self.len() as u32);
        self.text.push_str(name);
        self.ends.push(self.text.len());
        let hash = |slot: &Slot| FxBuildHasher.hash_one(slot.name(&self.text));
        self.slots.insert_unique(hash(&slot), slot, hash);
        slot.number
    }

    /// Each pair of names that look alike: the first name with that look, and then a later one.
    pub(crate) fn lookalikes(&self) -> impl Iterator<Item = [u32; 2]> {
        let mut seen = FxHashMap::default();
        (0..).zip(self.iter()).filter_map(move |(number, name)| {
            let name = folded(name);
            let first = *seen.entry(FxBuildHasher.hash_one(&name)).or_insert(number);
            let is_alike = first != number && !name.is_empty() && folded(&self[first]) == name;
            is_alike.then_some([first, number])
        })
    }

    /// Adds a name that must be new.
    pub(crate) fn declare(&mut self, kind: &str, name: &str) -> Result<u32> {
        let name = name.trim();
        if name.is_empty() {
            return Err(Failure::input(format!("the {kind} has an empty name")));
        }
        let fresh = self.len() as u32;
        if self.intern(name) != fresh {
            let cause = format!("the {kind} `{name}` is listed twice");
            return Err(Failure::input(cause));
        }
        Ok(fresh)
    }
}

impl Index<u32> for Names {
    type Output = str;

    fn index(&self, number: u32) -> &str {
        let start = self.ends[..number as usize].last().copied().unwrap_or(0);
        &self.text[start..self.ends[number as usize]]
    }
}

impl<T: AsRef<str>> FromIterator<T> for Names {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut names = Self::default();
        for name in items {
            names.intern(name.as_ref());
        }
        names
    }
}

/// The name of `value` in files and on the command line.
pub fn name_of(value: &impl clap::ValueEnum) -> String {
    let named = value.to_possible_value();
    named.map_or(String::new(), |it| it.get_name().to_owned())
}

/// Longer text is no misspelt name, and comparing it costs its length squared.
const LONGEST_COMPARED: usize = 64;

/// The candidate that `name` most likely stands for, if any is close.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let length = name.chars().count();
    if length > LONGEST_COMPARED {
        return None;
    }
    let tolerance = (length / 3).max(1) + usize::from(length >= 5);
    candidates
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance)
        .take(2_000_000 / length.max(8) * 4)
        .map(|it| (strsim::osa_distance(&name, &it.to_lowercase()), it))
        .filter(|&(distance, _)| distance <= tolerance && distance < length.max(1))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The first names in backquotes, and how many are left out.
pub(crate) fn listing(mut names: impl Iterator<Item: Display>, most: usize) -> String {
    let first = names.by_ref().take(most);
    let shown: Vec<String> = first.map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 if shown.is_empty() => "none".to_owned(),
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// The error for a name that is none of `candidates`.
pub fn unknown<'a>(
    kind: &str,
    name: &str,
    candidates: impl Iterator<Item = &'a str> + Clone,
) -> Failure {
    let alike = || {
        let name = folded(name);
        let mut first = candidates.clone().take(1_000_000);
        first.find(|candidate| !name.is_empty() && folded(candidate) == name)
    };
    let hint = match alike().or_else(|| nearest(name, candidates.clone())) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("the choices are: {}", listing(candidates, 16)),
    };
    Failure::input(format!("unknown {kind} `{name:.256}`")).with_hint(hint)
}
