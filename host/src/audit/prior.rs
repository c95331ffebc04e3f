//! What an observer believes about a preference before any reply.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use nashveil_core::preference::Generator;
use nashveil_core::{Outcome, Preorder};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::failure::{Failure, Result};
use crate::input::{Limits, PlayerFile, Preference, World};
use crate::twins::{chain, nth_order, order_count};

/// There are 209,527 preorders on six outcomes, and 9,535,241 on seven.
const MOST_TO_LIST: (usize, usize) = (6, 209_527);

/// The chains of eight things, which are all tried whatever `--samples` is.
const CHAINS_TO_LIST: usize = 40_320;

/// Rankings of outcomes, or of goals, that are all equally likely.
pub struct Prior {
    pub count: usize,
    pub is_sampled: bool,
    ranking: Box<dyn Fn(usize) -> Preference + Sync>,
}

impl Prior {
    fn exact(count: usize, ranking: impl Fn(usize) -> Preference + Sync + 'static) -> Self {
        Self {
            count,
            is_sampled: false,
            ranking: Box::new(ranking),
        }
    }

    /// Samples of the paper's random trees.
    pub fn trees(things: usize, samples: usize, seed: u64) -> Self {
        Self {
            count: samples,
            is_sampled: true,
            ranking: Box::new(move |index| random_tree(things, &mut sample_rng(seed, index))),
        }
    }

    /// Every total order, or samples if they are too many.
    pub fn chains(things: usize, samples: usize, seed: u64) -> Self {
        let (all, count) = (Vec::from_iter(0..things as u16), order_count(things));
        if count <= samples.max(CHAINS_TO_LIST) {
            return Self::exact(count, move |index| chain(&nth_order(&all, index)));
        }
        Self {
            count: samples,
            is_sampled: true,
            ranking: Box::new(move |index| {
                let mut order = all.clone();
                order.shuffle(&mut sample_rng(seed, index));
                chain(&order)
            }),
        }
    }

    pub fn every_preorder(outcomes: usize) -> Result<Self> {
        let (most, limit) = MOST_TO_LIST;
        if outcomes > most {
            let cause = format!(
                "`--prior all` takes at most {most} outcomes or goals, and this world has {outcomes}"
            );
            return Err(Failure::input(cause)
                .with_hint("use `--prior trees` or `chains`, or a folder of player files"));
        }
        let mut memory = vec![0; Generator::memory_words(outcomes, limit)];
        let mut generator =
            Generator::new(outcomes, &[], limit, &mut memory).map_err(Failure::internal)?;
        let copy = |it: Preorder| {
            Preference::from_fn(outcomes, |a, b| it.is_at_least(Outcome(a), Outcome(b)))
        };
        let all: Vec<_> = std::iter::from_fn(|| generator.next_preorder().map(copy)).collect();
        Ok(Self::exact(all.len(), move |index| all[index].clone()))
    }

    /// The rankings in a folder's `.toml` files, which must all be for the player of `audited`.
    pub fn folder(
        folder: &Path,
        audited: &PlayerFile,
        world: &World,
        limits: &Limits,
    ) -> Result<Self> {
        let refuse = |cause: String| Failure::input(cause).in_file(folder);
        let paths = fs::read_dir(folder).and_then(|it| it.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = paths.map_err(|error| {
            refuse(format!("cannot list the folder: {error}"))
                .with_hint("a prior is `trees`, `chains`, `all`, or a folder of player files")
        })?;
        let is_toml = |extension: &OsStr| extension.eq_ignore_ascii_case("toml");
        paths.retain(|path| path.extension().is_some_and(is_toml));
        paths.sort();
        if paths.is_empty() {
            return Err(refuse("the folder has no .toml files".to_owned()));
        }
        let read = |path: &PathBuf| {
            let file = PlayerFile::load(path, world, limits)?;
            let [found, wanted] = [file.player, audited.player].map(|it| &world.players[it]);
            let cause = match (audited.hidden_goals(), file.lifted) {
                _ if found != wanted => {
                    format!("the file is for `{found}`, and the audit for `{wanted}`")
                }
                (None, _) => return Ok(file.preference),
                (Some(_), Some(lifted)) => return Ok(lifted.ranking),
                (Some(_), None) => {
                    "the file has no `prefers_goals`, which an audit of secrets on goals needs"
                        .to_owned()
                }
            };
            Err(Failure::input(cause).in_file(path))
        };
        let all: Vec<Preference> = paths.iter().map(read).collect::<Result<_>>()?;
        Ok(Self::exact(all.len(), move |index| all[index].clone()))
    }

    pub fn get(&self, index: usize) -> Preference {
        (self.ranking)(index)
    }
}

/// A generator for each sample, so that results do not depend on how the work is shared out.
pub fn sample_rng(seed: u64, index: usize) -> Pcg64 {
    let first: u64 = Pcg64::seed_from_u64(seed).random();
    Pcg64::seed_from_u64(first.wrapping_add(index as u64))
}

/// The paper's sampling: a uniform tree from a Prüfer sequence, with a uniform root as the worst outcome.
pub fn random_tree(outcomes: usize, rng: &mut impl Rng) -> Preference {
    let mut pick = || rng.random_range(0..outcomes);
    let mut sequence: Vec<usize> = (2..outcomes).map(|_| pick()).collect();
    let mut degrees = vec![1; outcomes];
    sequence.iter().for_each(|&node| degrees[node] += 1);
    // Decoding takes off leaves, each from its parent as seen from the last node.
    let mut parents = vec![None; outcomes];
    sequence.extend((outcomes > 1).then(|| outcomes - 1));
    for parent in sequence {
        let leaf = degrees.iter().position(|&degree| degree == 1).unwrap_or(0);
        (parents[leaf], degrees[leaf]) = (Some(parent), 0);
        degrees[parent] -= 1;
    }
    let (mut node, mut below) = (Some(pick()), None);
    while let Some(here) = node {
        (node, below) = (std::mem::replace(&mut parents[here], below), Some(here));
    }
    let pairs = (0..)
        .zip(parents)
        .filter_map(|(child, parent)| Some((child, parent? as u16)));
    Preference::closure(outcomes, pairs)
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn every_rooted_tree_is_equally_likely() {
        let mut counts: HashMap<Vec<(u16, u16)>, usize> = HashMap::new();
        for index in 0..32_000 {
            let tree = random_tree(4, &mut sample_rng(0, index));
            *counts.entry(tree.pairs().collect()).or_default() += 1;
        }
        // Cayley's formula gives 4³ of them.
        assert_eq!(counts.len(), 64);
        for (pairs, count) in counts {
            assert!((400..600).contains(&count));
            assert!((0..4).any(|root| pairs.iter().filter(|pair| pair.1 == root).count() == 3));
        }
    }
}
