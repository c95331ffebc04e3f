//! The lists `secrets` and `secrets_goals`.

use rustc_hash::FxHashSet;

use super::statement::{self, Vocabulary};
use super::world::World;
use crate::document::{Value, items};
use crate::preorder::Relation;
use crate::text::{Limit, Limits, Origin, Result};
use crate::twins::{Groups, Pair};

/// A conjunction of strict preferences whose truth is to stay hidden.
#[derive(Clone, Debug)]
pub struct Secret {
    /// Distinct pairs of outcomes, or of goals.
    pub pairs: Vec<Pair>,
    /// The secret as the file has it.
    pub text: String,
    pub origin: Origin,
}

/// `thing` is what the vocabulary names, as in "an outcome".
pub(super) fn read(
    list: Option<Value>,
    vocabulary: &dyn Vocabulary,
    thing: &str,
) -> Result<Vec<Secret>> {
    let secret = |value: Value| {
        let mut pairs = indexmap::IndexSet::new();
        for comparison in statement::read(value, &[Relation::Better], vocabulary)? {
            if comparison.left == comparison.right {
                let cause =
                    format!("the secret compares {thing} with itself, so it is false for everyone");
                return Err(comparison.origin.error(cause));
            }
            pairs.insert((comparison.left, comparison.right));
        }
        Ok(Secret {
            pairs: pairs.into_iter().collect(),
            text: value.string()?.trim().to_owned(),
            origin: value.origin(0),
        })
    };
    items(list)?.map(secret).collect()
}

pub(super) fn groups(secrets: &[Secret]) -> Groups {
    Groups::of(secrets.iter().map(|it| &it.pairs[..]))
}

/// A warning for each secret about an outcome in which no play ends.
pub(super) fn idle(secrets: &[Secret], world: &World, limits: &Limits) -> Vec<String> {
    let outcomes = |secret: &Secret| Vec::from_iter(secret.pairs.iter().flat_map(|&(a, b)| [a, b]));
    let missed = never_met(secrets.iter().flat_map(outcomes).collect(), world, limits);
    let warnings = secrets.iter().filter_map(|secret| {
        let outcome = outcomes(secret)
            .into_iter()
            .find(|it| missed.contains(it))?;
        let name = &world.outcomes[usize::from(outcome)];
        let warning = secret.origin.error(format!(
            "the secret is about `{name}`, but no play ends in that outcome"
        ));
        Some(warning.with_hint(
            "hiding it can cost an agreement all the same; check the world, or drop the secret",
        ))
    });
    warnings.take(8).map(|it| it.to_string()).collect()
}

/// Those of `outcomes` in which no play ends. Past the limit on nodes, where no model is built, none.
fn never_met(mut outcomes: FxHashSet<u16>, world: &World, limits: &Limits) -> FxHashSet<u16> {
    const UNSEEN: u32 = u32::MAX;

    // Under goals, the outcomes are by definition those that occur.
    if outcomes.is_empty() || world.naming.goals.is_some() {
        return FxHashSet::default();
    }
    let (game, automaton) = (&world.game, &world.automaton);
    let listed = world
        .delivery()
        .into_iter()
        .flat_map(|it| it.listed_starts());
    let roots: Vec<u32> = [game.start].into_iter().chain(listed).collect();
    // Most states are met with one memory only, which needs no hashing.
    let (mut first, mut others) = (vec![UNSEEN; game.state_count()], FxHashSet::default());
    let (mut pending, mut from, mut targets) = (Vec::new(), automaton.start, &roots[..]);
    while !outcomes.is_empty() && others.len() <= limits.get(Limit::Nodes) {
        for &state in targets {
            let memory = automaton.step(from, game.letters[state as usize]);
            let first = &mut first[state as usize];
            let is_new = match *first {
                UNSEEN => std::mem::replace(first, memory) == UNSEEN,
                known => known != memory && others.insert((state, memory)),
            };
            if is_new {
                outcomes.remove(&automaton.outcomes[memory as usize]);
                pending.push((state, memory));
            }
        }
        let Some((state, memory)) = pending.pop() else {
            return outcomes;
        };
        (from, targets) = (memory, game.moves_from(state));
    }
    FxHashSet::default()
}
