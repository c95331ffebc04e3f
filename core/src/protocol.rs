//! What the mediator asks, and what a vehicle replies.

use crate::{Node, Outcome, OutcomeSet, Region};

/// The questions that can be asked about an outcome.
///
/// A [veiled](crate::Veil) vehicle reads "better" in `Region` and `Punishment` as "may be better". For any
/// other vehicle, `Concede` is the same as `Region`, and `Sure` the same as `Punishment`.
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
    /// Would you keep to this path? It stands for an [`Offer`](crate::Offer) in a
    /// [transcript](crate::link::Heard), and cannot be asked without the path.
    Offer,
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
    /// It is veiled, refuses every question, and answers only [offers](crate::Offer).
    Offers,
    /// It answers only offers, and its owner lets it concede.
    OffersConceding,
}

impl Stance {
    /// Whether the answers are by "may be better", and so cannot prove that there is no equilibrium.
    pub const fn is_veiled(self) -> bool {
        !matches!(self, Stance::Ledger | Stance::Open)
    }

    /// Whether the vehicle may concede.
    pub const fn concedes(self) -> bool {
        matches!(self, Stance::Conceding | Stance::OffersConceding)
    }

    /// Whether the vehicle refuses every question.
    pub const fn answers_only_offers(self) -> bool {
        matches!(self, Stance::Offers | Stance::OffersConceding)
    }

    /// The stance of a veiled vehicle.
    pub(crate) const fn veiled(only_offers: bool, concedes: bool) -> Stance {
        match (only_offers, concedes) {
            (false, false) => Stance::Veiled,
            (false, true) => Stance::Conceding,
            (true, false) => Stance::Offers,
            (true, true) => Stance::OffersConceding,
        }
    }

    /// The inverse of `as u8`, which is a stance's number on the wire.
    pub(crate) fn from_byte(byte: u8) -> Option<Stance> {
        use Stance::*;
        let all = [Ledger, Open, Veiled, Conceding, Offers, OffersConceding];
        all.get(usize::from(byte)).copied()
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
    const fn new(ask: Ask, outcome: Outcome) -> Query {
        Query { ask, outcome }
    }

    /// Asks for the losing region.
    pub const fn region(outcome: Outcome) -> Query {
        Query::new(Ask::Region, outcome)
    }

    /// Asks for the upper closure.
    pub const fn punishment(outcome: Outcome) -> Query {
        Query::new(Ask::Punishment, outcome)
    }

    /// Asks what is surely better.
    pub const fn sure(outcome: Outcome) -> Query {
        Query::new(Ask::Sure, outcome)
    }

    /// Asks for the losing region by "surely better".
    pub const fn concede(outcome: Outcome) -> Query {
        Query::new(Ask::Concede, outcome)
    }
}

/// All that a vehicle says to a [`Query`] or an [`Offer`](crate::Offer).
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
    /// The vehicle would keep to the offered path. If the offer [wants](crate::Offer::wants_moves) them,
    /// these are the moves with which the other vehicle can hold it to that path.
    Accepted(Moves<'a>),
    /// This is the first of the vehicle's own nodes on the offered path from which it could force something
    /// that may be better.
    Objected(Node),
}

/// A punishment: how the other vehicle moves once this one has left the path. At any of its nodes that is
/// not listed, the other vehicle ends the game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Moves<'a>(&'a [u32]);

impl<'a> Moves<'a> {
    /// Views words as pairs of a node and the node to move to, in rising order of the first.
    pub const fn from_words(words: &'a [u32]) -> Self {
        Moves(words)
    }

    /// The words that hold the pairs.
    pub const fn words(self) -> &'a [u32] {
        self.0
    }

    /// The pairs.
    pub fn iter(self) -> impl ExactSizeIterator<Item = (Node, Node)> + use<'a> {
        (self.0.as_chunks().0.iter()).map(|&[at, to]| (Node(at), Node(to)))
    }
}
