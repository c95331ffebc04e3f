//! Lists of distinct names, and the nearest one for a misspelling.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::error::{InputError, Result};
use super::source::composed;

/// Distinct names, numbered in the order they came.
#[derive(Clone, Debug, Default)]
pub struct Names(IndexSet<Box<str>, FxBuildHasher>);

impl Names {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.iter().map(|name| &**name)
    }

    /// The number of exactly this name.
    pub fn get(&self, name: &str) -> Option<u32> {
        self.0.get_index_of(name).map(|index| index as u32)
    }

    /// The number of a name as a person typed it. `kind` says what the names are, for the error.
    pub fn find(&self, kind: &str, name: &str) -> Result<u32> {
        self.get(name)
            .or_else(|| self.get(&composed(name.trim())))
            .ok_or_else(|| unknown(kind, name, self.iter()))
    }

    /// The number of `name`, which is added if it is new.
    pub(super) fn intern(&mut self, name: &str) -> u32 {
        self.get(name)
            .unwrap_or_else(|| self.0.insert_full(name.into()).0 as u32)
    }

    /// Adds a name that must be new.
    pub(super) fn declare(&mut self, kind: &str, name: &str) -> Result<u32> {
        let name = name.trim();
        if name.is_empty() {
            return Err(InputError::new(format!("the {kind} has an empty name")));
        }
        match self.0.insert_full(name.into()) {
            (index, true) => Ok(index as u32),
            (_, false) => Err(InputError::new(format!(
                "the {kind} `{name}` is listed twice"
            ))),
        }
    }
}

impl Index<u32> for Names {
    type Output = str;

    fn index(&self, index: u32) -> &str {
        &self.0[index as usize]
    }
}

impl<'a> FromIterator<&'a str> for Names {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        Self(names.into_iter().map(Box::from).collect())
    }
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
        .map(|candidate| {
            (
                strsim::osa_distance(&name, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= tolerance && distance < length.max(1))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The first names in backquotes, and how many are left out.
pub(super) fn listing<'a>(mut names: impl Iterator<Item = &'a str>, most: usize) -> String {
    let shown: Vec<String> = names
        .by_ref()
        .take(most)
        .map(|name| format!("`{name}`"))
        .collect();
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
) -> InputError {
    let hint = match nearest(name, candidates.clone()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("the choices are: {}", listing(candidates, 16)),
    };
    let shown: String = name.chars().take(4 * LONGEST_COMPARED).collect();
    InputError::new(format!("unknown {kind} `{shown}`")).with_hint(hint)
}
