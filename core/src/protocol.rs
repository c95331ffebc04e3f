//! What the mediator asks, and what a vehicle replies.

use crate::{Outcome, OutcomeSet, Region};

/// The questions that can be asked about an outcome.
///
/// A [veiled](crate::Veil) vehicle reads "better" in the first two as "may be better". For any other
/// vehicle, the last two are the same as the first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ask {
    /// From where can you not force something better than this outcome?
    Region,
    /// Which outcomes do you strictly prefer to this one? That is the whole Büchi game, from which the
    /// mediator works out a punishment.
    Punishment,
    /// Which outcomes are surely better than this one?
    Sure,
    /// From where can you not force something surely better than this outcome?
    Concede,
}

impl Ask {
    /// Whether the answer is a region, and not a set of outcomes.
    pub(crate) fn wants_region(self) -> bool {
        matches!(self, Ask::Region | Ask::Concede)
    }
}

/// How a vehicle keeps its secrets. It is public, and tells the mediator what the answers are worth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stance {
    /// It guards a secret with a ledger: each new answer is spent, and it may stop.
    #[default]
    Ledger,
    /// It hides nothing.
    Open,
    /// It answers from behind a veil.
    Veiled,
    /// It is veiled, and its owner lets it concede when no equilibrium is left.
    Conceding,
}

impl Stance {
    /// Whether the answers are by "may be better", and so cannot prove that there is no equilibrium.
    pub const fn is_veiled(self) -> bool {
        matches!(self, Stance::Veiled | Stance::Conceding)
    }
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

    /// Asks what is surely better.
    pub const fn sure(outcome: Outcome) -> Query {
        Query {
            ask: Ask::Sure,
            outcome,
        }
    }

    /// Asks for the losing region by "surely better".
    pub const fn concede(outcome: Outcome) -> Query {
        Query {
            ask: Ask::Concede,
            outcome,
        }
    }
}

/// All that a vehicle says to a [`Query`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reply<'a> {
    /// The answer to [`Ask::Region`] or [`Ask::Concede`].
    Losing(Region<'a>),
    /// The answer to [`Ask::Punishment`] or [`Ask::Sure`].
    Better(OutcomeSet<'a>),
    /// The vehicle will not say. It gives no reason.
    Stop,
    /// A veiled vehicle's answer to [`Ask::Region`]. Its true losing region may be larger.
    Veiled(Region<'a>),
}
