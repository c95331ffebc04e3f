//! The lists `secrets` and `secrets_goals`.

use super::statement::{self, Vocabulary};
use crate::document::{Value, items};
use crate::preorder::Relation;
use crate::text::{Origin, Result};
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
