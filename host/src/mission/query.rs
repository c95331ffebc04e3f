//! Queries as users type them, and replies that outlive the responder's buffer.

use nashveil_core::{Outcome, OutcomeSet, Query, Region, Reply};

use crate::input::{self, InputError, World};

/// A [`Region`] with its own memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OwnedRegion(Vec<u32>);

impl OwnedRegion {
    pub fn view(&self) -> Region<'_> {
        Region::from_words(&self.0)
    }
}

/// An [`OutcomeSet`] with its own memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OwnedOutcomes(Vec<u32>);

impl OwnedOutcomes {
    pub fn view(&self) -> OutcomeSet<'_> {
        OutcomeSet::from_words(&self.0)
    }
}

impl From<OutcomeSet<'_>> for OwnedOutcomes {
    fn from(set: OutcomeSet) -> Self {
        Self(set.words().to_vec())
    }
}

/// A [`Reply`] with its own memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    Losing(OwnedRegion),
    Better(OwnedOutcomes),
    Stop,
}

impl Answer {
    pub fn view(&self) -> Reply<'_> {
        match self {
            Self::Losing(region) => Reply::Losing(region.view()),
            Self::Better(outcomes) => Reply::Better(outcomes.view()),
            Self::Stop => Reply::Stop,
        }
    }
}

impl From<Reply<'_>> for Answer {
    fn from(reply: Reply) -> Self {
        match reply {
            Reply::Losing(region) => Self::Losing(OwnedRegion(region.words().to_vec())),
            Reply::Better(outcomes) => Self::Better(outcomes.into()),
            _ => Self::Stop,
        }
    }
}

/// Reads a list `O,punish:O,..`, in which the names of outcomes may hold commas.
pub fn parse_queries(world: &World, list: &str) -> input::Result<Vec<Query>> {
    if list.trim().is_empty() {
        return Ok(Vec::new());
    }
    let punished = |piece| {
        let name = str::trim_start(piece).strip_prefix("punish:");
        name.filter(|_| world.find_outcome(piece).is_err())
    };
    // Each run is a list of outcomes, of which only the first can ask for a punishment.
    let pieces: Vec<&str> = list.split(',').collect();
    let mut queries = Vec::new();
    for run in pieces.chunk_by(|_, &next| punished(next).is_none()) {
        let (first, mut names) = (punished(run[0]), run.to_vec());
        names[0] = first.unwrap_or(run[0]);
        let outcomes = world.split_outcomes(&names.join(","))?;
        if outcomes.is_empty() {
            return Err(InputError::new("a query names no outcome")
                .with_hint("a query is OUTCOME or punish:OUTCOME"));
        }
        for (index, outcome) in outcomes.into_iter().map(Outcome).enumerate() {
            queries.push(match (first, index) {
                (Some(_), 0) => Query::punishment(outcome),
                _ => Query::region(outcome),
            });
        }
    }
    Ok(queries)
}
