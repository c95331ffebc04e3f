//! What the mediator asks, and what a vehicle replies.

use crate::{Outcome, OutcomeSet, Region};

/// The two questions that can be asked about an outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ask {
    /// From where can you not force something better than this outcome?
    Region,
    /// Which outcomes do you strictly prefer to this one? That is the whole Büchi game, from which the
    /// mediator works out a punishment.
    Punishment,
}

/// A question about one outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Query {
    /// What is asked.
    pub ask: Ask,
    /// What it is asked about.
    pub outcome: Outcome,
}

impl Query {
    /// Asks for the losing region.
    pub const fn region(outcome: Outcome) -> Query {
        Query {
            ask: Ask::Region,
            outcome,
        }
    }

    /// Asks for the upper closure.
    pub const fn punishment(outcome: Outcome) -> Query {
        Query {
            ask: Ask::Punishment,
            outcome,
        }
    }
}

/// All that a vehicle says to a [`Query`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reply<'a> {
    /// The answer to [`Ask::Region`].
    Losing(Region<'a>),
    /// The answer to [`Ask::Punishment`].
    Better(OutcomeSet<'a>),
    /// The vehicle will not say. It gives no reason.
    Stop,
}
