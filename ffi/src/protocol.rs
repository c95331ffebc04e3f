//! What the mediator asks, and what a vehicle replies.

use crate::prelude::*;
use core::ptr;
use nashveil_core::{Ask, Model, Moves, Node, Outcome, OutcomeSet, Query, Region, Reply, Stance};

/// From where can you not force something better than this outcome?
pub const NASHVEIL_ASK_REGION: u32 = 1;
/// Which outcomes do you strictly prefer to this one?
pub const NASHVEIL_ASK_PUNISHMENT: u32 = 2;
/// Which outcomes are surely better than this one? Without a veil it is `NASHVEIL_ASK_PUNISHMENT`.
pub const NASHVEIL_ASK_SURE: u32 = 3;
/// From where can you not force something surely better? Without a veil it is `NASHVEIL_ASK_REGION`.
pub const NASHVEIL_ASK_CONCEDE: u32 = 4;
/// Would you keep to this path? It stands for an offer in a step or an event, and cannot be asked.
pub const NASHVEIL_ASK_OFFER: u32 = 5;

/// The answer to `NASHVEIL_ASK_REGION` or `_CONCEDE`: a set of components.
pub const NASHVEIL_REPLY_LOSING: u32 = 1;
/// The answer to `NASHVEIL_ASK_PUNISHMENT` or `_SURE`: a set of outcomes.
pub const NASHVEIL_REPLY_BETTER: u32 = 2;
/// The vehicle will not say, and gives no reason.
pub const NASHVEIL_REPLY_STOP: u32 = 3;
/// A veiled vehicle's answer to `NASHVEIL_ASK_REGION`: a set of components. Its true region may be larger.
pub const NASHVEIL_REPLY_VEILED: u32 = 4;
/// The vehicle would keep to the offered path. The words are the moves that hold it to that path, if the
/// offer wants them: pairs of a node and the node to move to.
pub const NASHVEIL_REPLY_ACCEPTED: u32 = 5;
/// The vehicle would leave the offered path. The one word is the node at which it would.
pub const NASHVEIL_REPLY_OBJECTED: u32 = 6;

/// The vehicle guards a secret with a ledger: each new answer is spent, and it may stop.
pub const NASHVEIL_STANCE_LEDGER: u32 = 0;
/// The vehicle hides nothing.
pub const NASHVEIL_STANCE_OPEN: u32 = 1;
/// The vehicle answers from behind a veil.
pub const NASHVEIL_STANCE_VEILED: u32 = 2;
/// The vehicle is veiled, and may concede.
pub const NASHVEIL_STANCE_CONCEDING: u32 = 3;
/// The vehicle is veiled, refuses every question, and answers only offers.
pub const NASHVEIL_STANCE_OFFERS: u32 = 4;
/// The vehicle answers only offers, and may concede.
pub const NASHVEIL_STANCE_OFFERS_CONCEDING: u32 = 5;

const STANCES: [(u32, Stance); 6] = [
    (NASHVEIL_STANCE_LEDGER, Stance::Ledger),
    (NASHVEIL_STANCE_OPEN, Stance::Open),
    (NASHVEIL_STANCE_VEILED, Stance::Veiled),
    (NASHVEIL_STANCE_CONCEDING, Stance::Conceding),
    (NASHVEIL_STANCE_OFFERS, Stance::Offers),
    (NASHVEIL_STANCE_OFFERS_CONCEDING, Stance::OffersConceding),
];

pub(crate) fn stance_number(stance: Stance) -> Checked<u32> {
    let found = STANCES.iter().find(|it| it.1 == stance);
    found.map(|it| it.0).ok_or(NASHVEIL_ERROR_INTERNAL)
}

pub(crate) fn stance_of(number: u32) -> Checked<Stance> {
    let found = STANCES.iter().find(|it| it.0 == number);
    found.map(|it| it.1).ok_or(NASHVEIL_ERROR_RANGE)
}

/// A question about one outcome.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct nashveil_query {
    /// A `NASHVEIL_ASK_*`.
    pub ask: u32,
    /// What it is asked about.
    pub outcome: u32,
}

impl nashveil_query {
    pub(crate) fn offer(outcome: Outcome) -> Self {
        nashveil_query {
            ask: NASHVEIL_ASK_OFFER,
            outcome: outcome.0.into(),
        }
    }

    pub(crate) fn of(query: Query) -> Checked<Self> {
        let ask = match query.ask {
            Ask::Region => NASHVEIL_ASK_REGION,
            Ask::Punishment => NASHVEIL_ASK_PUNISHMENT,
            Ask::Sure => NASHVEIL_ASK_SURE,
            Ask::Concede => NASHVEIL_ASK_CONCEDE,
            _ => return Err(NASHVEIL_ERROR_INTERNAL),
        };
        let outcome = query.outcome.0.into();
        Ok(nashveil_query { ask, outcome })
    }

    pub(crate) fn to_core(self, model: &Model<'_>) -> Checked<Query> {
        let outcome = argument::outcome(model, self.outcome)?;
        match self.ask {
            NASHVEIL_ASK_REGION => Ok(Query::region(outcome)),
            NASHVEIL_ASK_PUNISHMENT => Ok(Query::punishment(outcome)),
            NASHVEIL_ASK_SURE => Ok(Query::sure(outcome)),
            NASHVEIL_ASK_CONCEDE => Ok(Query::concede(outcome)),
            _ => Err(NASHVEIL_ERROR_RANGE),
        }
    }
}

/// All that a vehicle says to a query or an offer.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_reply {
    /// A `NASHVEIL_REPLY_*`.
    pub kind: u32,
    /// How many words there are. A set has one for each 32 components or outcomes, and a stop has none.
    pub word_count: u32,
    /// What `kind` says. In a set, member `k` is bit `k % 32` of word `k / 32`.
    pub words: *const u32,
}

impl nashveil_reply {
    pub(crate) fn new(kind: u32, words: &[u32]) -> Self {
        nashveil_reply {
            kind,
            word_count: words.len() as u32,
            words: words.as_ptr(),
        }
    }

    /// The reply to a query.
    pub(crate) fn of(reply: Reply<'_>) -> Checked<Self> {
        match reply {
            Reply::Losing(region) => Ok(Self::new(NASHVEIL_REPLY_LOSING, region.words())),
            Reply::Veiled(region) => Ok(Self::new(NASHVEIL_REPLY_VEILED, region.words())),
            Reply::Better(better) => Ok(Self::new(NASHVEIL_REPLY_BETTER, better.words())),
            Reply::Stop => Ok(nashveil_reply {
                kind: NASHVEIL_REPLY_STOP,
                word_count: 0,
                words: ptr::null(),
            }),
            _ => Err(NASHVEIL_ERROR_INTERNAL),
        }
    }

    pub(crate) unsafe fn to_core<'a>(self) -> Checked<Reply<'a>> {
        // SAFETY: passed on.
        let words = unsafe { argument::array(self.words, self.word_count as usize) }?;
        match (self.kind, words) {
            (NASHVEIL_REPLY_LOSING, _) => Ok(Reply::Losing(Region::from_words(words))),
            (NASHVEIL_REPLY_VEILED, _) => Ok(Reply::Veiled(Region::from_words(words))),
            (NASHVEIL_REPLY_BETTER, _) => Ok(Reply::Better(OutcomeSet::from_words(words))),
            (NASHVEIL_REPLY_STOP, []) => Ok(Reply::Stop),
            (NASHVEIL_REPLY_ACCEPTED, _) => Ok(Reply::Accepted(Moves::from_words(words))),
            (NASHVEIL_REPLY_OBJECTED, &[node]) => Ok(Reply::Objected(Node(node))),
            _ => Err(NASHVEIL_ERROR_REPLY_MALFORMED),
        }
    }
}
