//! The lists `secrets` and `secrets_goals`.

use nashveil_core::preference::Relation;

use super::delivery::Delivery;
use super::reach::never_met;
use super::statement::{self, Vocabulary};
use super::world::World;
use crate::document::{Value, items};
use crate::text::{Limits, MOST_WARNINGS, Origin, Result};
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
        for comparison in statement::read(value, &[Relation::BETTER], vocabulary)? {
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
    let zoned = world.arena.zoned();
    // Under goals without zones, the outcomes are by definition those that occur.
    if secrets.is_empty() || (world.naming.goals.is_some() && zoned.is_none()) {
        return Vec::new();
    }
    let from = zoned.map_or("", Delivery::whence);
    let outcomes = |secret: &Secret| Vec::from_iter(secret.pairs.iter().flat_map(|&(a, b)| [a, b]));
    let named = secrets.iter().flat_map(outcomes).collect();
    let missed = never_met(named, &world.game, &world.automaton, &world.arena, limits);
    let warnings = secrets.iter().filter_map(|secret| {
        let outcome = *outcomes(secret).iter().find(|it| missed.contains(it))?;
        let name = &world.outcomes[usize::from(outcome)];
        let warning = secret.origin.error(format!(
            "the secret is about `{name}`, but {from}no play ends in that outcome"
        ));
        Some(warning.with_hint(
            "hiding it can cost an agreement all the same; check the world, or drop the secret",
        ))
    });
    Vec::from_iter(warnings.take(MOST_WARNINGS).map(|it| it.to_string()))
}
