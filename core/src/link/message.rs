//! What frames say. Numbers are little-endian.

use super::{Ending, Frame, Mismatch, VERSION};
use crate::{Ask, Model, Outcome, OutcomeSet, Query, Region, Reply};

/// Answers and plans travel in pieces of this many bytes; only the last may be shorter.
pub(super) const PIECE: usize = 72;

const HELLO: u8 = 1;
const WELCOME: u8 = 2;
const ASK: u8 = 3;
const ANSWER: u8 = 4;
const PROPOSE: u8 = 5;
const RECEIPT: u8 = 6;
const END: u8 = 7;

/// The piece of `whole` with this index; it is empty past the end.
pub(super) fn piece(whole: &[u8], index: u32) -> &[u8] {
    whole.chunks(PIECE).nth(index as usize).unwrap_or_default()
}

/// Copies `data` over the piece with this index, if it has just that piece's length.
pub(super) fn put_piece(whole: &mut [u8], index: u32, data: &[u8]) -> Option<()> {
    // `chunks_mut().nth()` would do, but in Rust 1.89 it keeps a panic path.
    let rest = whole.get_mut((index as usize).checked_mul(PIECE)?..)?;
    let fits = !data.is_empty() && data.len() == rest.len().min(PIECE);
    fits.then(|| rest.iter_mut().zip(data).for_each(|(to, from)| *to = *from))
}

/// How many bits the answer to a query has.
pub(super) fn answer_bits(model: &Model<'_>, ask: Ask) -> usize {
    match ask {
        Ask::Region | Ask::Concede => model.component_count(),
        Ask::Punishment | Ask::Sure => model.outcome_count(),
    }
}

/// The words that hold any answer.
pub(super) fn answer_words(model: &Model<'_>) -> usize {
    crate::set::words_for(model.component_count().max(model.outcome_count()))
}

/// The set in a reply; none for a stop.
pub(super) fn set_of(reply: Reply<'_>) -> Option<&[u32]> {
    match reply {
        Reply::Losing(region) | Reply::Veiled(region) => Some(region.words()),
        Reply::Better(outcomes) => Some(outcomes.words()),
        Reply::Stop => None,
    }
}

/// A reply without its set.
#[derive(Clone, Copy)]
pub(super) enum Said {
    Answer,
    Stop,
}

impl Said {
    pub fn of(stop: bool) -> Said {
        if stop { Said::Stop } else { Said::Answer }
    }

    /// The whole reply, if its set is at the front of `words`.
    pub fn reply<'w>(self, model: &Model<'_>, ask: Ask, words: &'w [u32]) -> Reply<'w> {
        let len = crate::set::words_for(answer_bits(model, ask));
        let words = words.get(..len).unwrap_or_default();
        match (self, ask) {
            (Said::Stop, _) => Reply::Stop,
            (_, Ask::Region | Ask::Concede) => Reply::Losing(Region::from_words(words)),
            (_, Ask::Punishment | Ask::Sure) => Reply::Better(OutcomeSet::from_words(words)),
        }
    }
}

/// What an end says of itself. Every version keeps this layout, and may only add to it.
#[derive(Clone, Copy)]
pub(super) struct Greeting {
    oldest: u16,
    newest: u16,
    fingerprint: u64,
}

impl Greeting {
    pub fn of(model: &Model<'_>) -> Greeting {
        Greeting {
            oldest: VERSION,
            newest: VERSION,
            fingerprint: model.fingerprint(),
        }
    }

    /// Why this release cannot negotiate about `model` with whoever sent the greeting.
    pub fn mismatch(self, model: &Model<'_>) -> Option<Mismatch> {
        let Greeting { oldest, newest, .. } = self;
        if !(oldest..=newest).contains(&VERSION) {
            return Some(Mismatch::Version { oldest, newest });
        }
        let (expected, found) = (model.fingerprint(), self.fingerprint);
        (expected != found).then_some(Mismatch::Model { expected, found })
    }

    fn write(self, kind: u8, out: &mut Frame) {
        out.append(&[kind]);
        out.append(&self.oldest.to_le_bytes());
        out.append(&self.newest.to_le_bytes());
        out.append(&self.fingerprint.to_le_bytes());
    }

    fn parse(bytes: &[u8]) -> Option<Greeting> {
        let [a, b, c, d, fingerprint @ ..] = *bytes.first_chunk::<12>()?;
        Some(Greeting {
            oldest: u16::from_le_bytes([a, b]),
            newest: u16::from_le_bytes([c, d]),
            fingerprint: u64::from_le_bytes(fingerprint),
        })
    }
}

/// From the mediator.
#[derive(Clone, Copy)]
pub(super) enum Request<'a> {
    Hello(Greeting),
    Ask(Query, u32),
    Propose(PlanPiece<'a>),
    End(Ending),
}

#[derive(Clone, Copy)]
pub(super) struct PlanPiece<'a> {
    /// The whole plan's length in bytes.
    pub total: u32,
    pub index: u32,
    pub data: &'a [u8],
}

impl<'a> Request<'a> {
    pub fn write(self, out: &mut Frame) {
        match self {
            Self::Hello(greeting) => greeting.write(HELLO, out),
            Self::Ask(query, index) => {
                out.append(&[ASK, u8::from(query.ask == Ask::Punishment)]);
                out.append(&query.outcome.0.to_le_bytes());
                out.append(&index.to_le_bytes());
            }
            Self::Propose(PlanPiece { total, index, data }) => {
                out.append(&[PROPOSE]);
                out.append(&total.to_le_bytes());
                out.append(&index.to_le_bytes());
                out.append(data);
            }
            Self::End(ending) => out.append(&[END, ending as u8]),
        }
    }

    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        Some(match *bytes {
            [HELLO, ref rest @ ..] => Self::Hello(Greeting::parse(rest)?),
            [ASK, ask @ (0 | 1), low, high, a, b, c, d] => {
                let outcome = Outcome(u16::from_le_bytes([low, high]));
                let ask = if ask == 0 {
                    Ask::Region
                } else {
                    Ask::Punishment
                };
                Self::Ask(Query { ask, outcome }, u32::from_le_bytes([a, b, c, d]))
            }
            [PROPOSE, a, b, c, d, e, f, g, h, ref data @ ..] => Self::Propose(PlanPiece {
                total: u32::from_le_bytes([a, b, c, d]),
                index: u32::from_le_bytes([e, f, g, h]),
                data,
            }),
            [END, 0] => Self::End(Ending::Agreed),
            [END, 1] => Self::End(Ending::NoEquilibrium),
            [END, 2] => Self::End(Ending::Stopped),
            [END, 3] => Self::End(Ending::Abandoned),
            _ => return None,
        })
    }
}

/// From a vehicle.
#[derive(Clone, Copy)]
pub(super) enum Response<'a> {
    /// The reply to a hello, and to any request that is not known to be fresh.
    Welcome(Greeting),
    /// A stop carries zeros, so that it is as long as an answer.
    Answer {
        stop: bool,
        data: &'a [u8],
    },
    Receipt(Receipt),
}

/// The reply to a piece of a plan, and to the end. All have one length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Receipt {
    /// Send the plan's piece with this index.
    Needs(u32),
    Accepted,
    Refused,
    TooLarge,
    Ended,
}

impl<'a> Response<'a> {
    pub fn write(self, out: &mut Frame) {
        match self {
            Self::Welcome(greeting) => greeting.write(WELCOME, out),
            Self::Answer { stop, data } => {
                out.append(&[ANSWER, u8::from(stop)]);
                out.append(data);
            }
            Self::Receipt(receipt) => {
                let (status, index) = match receipt {
                    Receipt::Needs(index) => (0, index),
                    Receipt::Accepted => (1, 0),
                    Receipt::Refused => (2, 0),
                    Receipt::TooLarge => (3, 0),
                    Receipt::Ended => (4, 0),
                };
                out.append(&[RECEIPT, status]);
                out.append(&index.to_le_bytes());
            }
        }
    }

    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        Some(match *bytes {
            [WELCOME, ref rest @ ..] => Self::Welcome(Greeting::parse(rest)?),
            [ANSWER, stop @ (0 | 1), ref data @ ..] => Self::Answer {
                stop: stop == 1,
                data,
            },
            [RECEIPT, status, a, b, c, d] => Self::Receipt(match status {
                0 => Receipt::Needs(u32::from_le_bytes([a, b, c, d])),
                1 => Receipt::Accepted,
                2 => Receipt::Refused,
                3 => Receipt::TooLarge,
                4 => Receipt::Ended,
                _ => return None,
            }),
            _ => return None,
        })
    }
}
