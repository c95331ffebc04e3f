//! What frames say. Numbers are little-endian.

use super::{Ending, Frame, Mismatch, VERSION};
use crate::envelope::Word;
use crate::memory::Cells;
use crate::set::words_for;
use crate::{Ask, Model, Node, Offer, Outcome, OutcomeSet, Query, Region, Reply, Stance};

/// Answers, missions, offers, moves and plans travel in pieces of this many bytes; only the last may be shorter.
pub(crate) const PIECE: usize = 72;

const HELLO: u8 = 1;
const WELCOME: u8 = 2;
const ASK: u8 = 3;
const ANSWER: u8 = 4;
const PROPOSE: u8 = 5;
const RECEIPT: u8 = 6;
const END: u8 = 7;
const MISSION: u8 = 8;
const OFFER: u8 = 10;
const VERDICT: u8 = 11;
const NAMED_MISSION: u8 = 12;

// The first word of an offer. The path follows it.
const CONCEDES: u32 = 1;
const WANTS_MOVES: u32 = 2;

/// The piece of `whole` with this index; it is empty past the end.
pub(crate) fn piece(whole: &[u8], index: u32) -> &[u8] {
    whole.chunks(PIECE).nth(index as usize).unwrap_or_default()
}

/// Copies `data` over the piece with this index, if it has just that piece's length.
pub(crate) fn put_piece(whole: &mut [u8], index: u32, data: &[u8]) -> Option<()> {
    // `chunks_mut().nth()` would do, but in Rust 1.89 it keeps a panic path.
    let rest = whole.get_mut((index as usize).checked_mul(PIECE)?..)?;
    let fits = !data.is_empty() && data.len() == rest.len().min(PIECE);
    fits.then(|| rest.iter_mut().zip(data).for_each(|(to, from)| *to = *from))
}

pub(super) fn offer_words(offer: &Offer<'_>) -> impl Iterator<Item = u32> {
    let terms =
        u32::from(offer.concedes()) * CONCEDES + u32::from(offer.wants_moves()) * WANTS_MOVES;
    [terms].into_iter().chain(offer.path().map(|node| node.0))
}

pub(super) fn offer_bytes(offer: &Offer<'_>) -> usize {
    4 + offer.path_bytes().len()
}

/// The offer in `bytes`, if it is a legal one for the mission.
pub(super) fn parse_offer<'a>(mission: &'a Model<'a>, bytes: &'a [u8]) -> Option<Offer<'a>> {
    let ([terms, path @ ..], []): (&[Word], _) = bytes.as_chunks() else {
        return None;
    };
    let terms = Some(u32::from_le_bytes(*terms)).filter(|&it| it <= CONCEDES | WANTS_MOVES)?;
    let (concedes, wants_moves) = (terms & CONCEDES != 0, terms & WANTS_MOVES != 0);
    Offer::open(mission, path, concedes, wants_moves).ok()
}

/// How many bits the answer to a query has.
pub(crate) fn answer_bits(model: &Model<'_>, ask: Ask) -> usize {
    match ask.wants_region() {
        true => model.component_count(),
        false => model.outcome_count(),
    }
}

/// The words that hold any answer.
pub(crate) fn answer_words(model: &Model<'_>) -> usize {
    words_for(model.component_count().max(model.outcome_count()))
}

/// The set in a reply to a question; none for a stop.
pub(crate) fn set_of(reply: Reply<'_>) -> Option<&[u32]> {
    match reply {
        Reply::Losing(region) | Reply::Veiled(region) => Some(region.words()),
        Reply::Better(outcomes) => Some(outcomes.words()),
        Reply::Stop | Reply::Accepted(_) | Reply::Objected(_) => None,
    }
}

/// The answer of a vehicle with this stance, whose set is at the front of `words`.
pub(crate) fn answer<'w>(
    model: &Model<'_>,
    ask: Ask,
    stance: Stance,
    words: &'w [u32],
) -> Reply<'w> {
    let words = words.part(..words_for(answer_bits(model, ask)));
    match ask {
        Ask::Region if stance.is_veiled() => Reply::Veiled(Region::from_words(words)),
        Ask::Region | Ask::Concede => Reply::Losing(Region::from_words(words)),
        _ => Reply::Better(OutcomeSet::from_words(words)),
    }
}

/// What an end says of itself. Every version keeps this layout, and may only add to it.
#[derive(Clone, Copy)]
pub(crate) struct Greeting {
    oldest: u16,
    pub newest: u16,
    fingerprint: u64,
}

impl Greeting {
    /// The greeting of a mediator, which speaks every version.
    pub fn of(model: &Model<'_>) -> Greeting {
        Greeting {
            oldest: 1,
            newest: VERSION,
            fingerprint: model.fingerprint(),
        }
    }

    /// The greeting of a vehicle. A veiled one does not speak version 1, whose mediator would take its
    /// answers for a proof. One that answers only offers does not speak version 2 either, which has none.
    pub fn of_vehicle(model: &Model<'_>, stance: Stance) -> Greeting {
        let oldest = 1 + u16::from(stance.is_veiled()) + u16::from(stance.answers_only_offers());
        let any = Greeting::of(model);
        Greeting { oldest, ..any }
    }

    /// This greeting as the answer to `hello`. It names no newer version than the mediator speaks, unless
    /// this end has no older one.
    pub fn answering(self, hello: Greeting) -> Greeting {
        let newest = self.newest.min(hello.newest).max(self.oldest);
        Greeting { newest, ..self }
    }

    /// Why this end cannot negotiate with whoever sent `other`.
    pub fn mismatch(self, other: Greeting) -> Option<Mismatch> {
        let Greeting { oldest, newest, .. } = other;
        if self.oldest.max(oldest) > self.newest.min(newest) {
            return Some(Mismatch::Version { oldest, newest });
        }
        let (expected, found) = (self.fingerprint, other.fingerprint);
        (expected != found).then_some(Mismatch::Model { expected, found })
    }

    fn write(self, kind: u8, out: &mut Frame) {
        out.append(&[kind]);
        out.append(&self.oldest.to_le_bytes());
        out.append(&self.newest.to_le_bytes());
        out.append(&self.fingerprint.to_le_bytes());
    }

    /// The greeting at the front of `bytes`, and the rest.
    fn parse(bytes: &[u8]) -> Option<(Greeting, &[u8])> {
        let (&[a, b, c, d, ref fingerprint @ ..], rest) = bytes.split_first_chunk::<12>()?;
        let greeting = Greeting {
            oldest: u16::from_le_bytes([a, b]),
            newest: u16::from_le_bytes([c, d]),
            fingerprint: u64::from_le_bytes(*fingerprint),
        };
        Some((greeting, rest))
    }
}

// Each is in the order of its numbers on the wire.
const ASKS: [Ask; 4] = [Ask::Region, Ask::Punishment, Ask::Sure, Ask::Concede];
const ENDINGS: [Ending; 5] = [
    Ending::Agreed,
    Ending::NoEquilibrium,
    Ending::Stopped,
    Ending::Abandoned,
    Ending::Withheld,
];

/// From the mediator.
#[derive(Clone, Copy)]
pub(crate) enum Request<'a> {
    Hello(Greeting),
    Mission {
        piece: Piece<'a>,
        is_named: bool,
    },
    Ask(Query, u32),
    /// The pieces past the offer's end are empty, and fetch the further pieces of the verdict.
    Offer(Piece<'a>),
    Propose(Piece<'a>),
    End(Ending),
}

/// A part of a mission, an offer or a plan.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    /// The length of the whole, in bytes.
    pub total: u32,
    pub index: u32,
    pub data: &'a [u8],
}

impl<'a> Piece<'a> {
    /// The piece with this index of `total` bytes of `words`, written to `buffer`.
    pub(super) fn of_words(
        words: &mut dyn Iterator<Item = u32>,
        total: usize,
        index: u32,
        buffer: &'a mut [u8; PIECE],
    ) -> Self {
        let (cells, mut len) = (buffer.as_chunks_mut().0.iter_mut(), 0);
        for (cell, word) in cells.zip(words.skip(index as usize * PIECE / 4)) {
            (*cell, len) = (word.to_le_bytes(), len + 4);
        }
        Piece {
            total: total as u32,
            index,
            data: buffer.part(..len),
        }
    }

    fn write(self, kind: u8, out: &mut Frame) {
        out.append(&[kind]);
        out.append(&self.total.to_le_bytes());
        out.append(&self.index.to_le_bytes());
        out.append(self.data);
    }

    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (&[a, b, c, d, e, f, g, h], data) = bytes.split_first_chunk()?;
        Some(Piece {
            total: u32::from_le_bytes([a, b, c, d]),
            index: u32::from_le_bytes([e, f, g, h]),
            data,
        })
    }
}

impl<'a> Request<'a> {
    pub fn write(self, out: &mut Frame) {
        match self {
            Self::Hello(greeting) => greeting.write(HELLO, out),
            Self::Mission { piece, is_named } => {
                piece.write(if is_named { NAMED_MISSION } else { MISSION }, out)
            }
            Self::Offer(piece) => piece.write(OFFER, out),
            Self::Ask(query, index) => {
                out.append(&[ASK, query.ask as u8]);
                out.append(&query.outcome.0.to_le_bytes());
                out.append(&index.to_le_bytes());
            }
            Self::Propose(piece) => piece.write(PROPOSE, out),
            Self::End(ending) => out.append(&[END, ending as u8]),
        }
    }

    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        Some(match *bytes {
            [HELLO, ref rest @ ..] => Self::Hello(Greeting::parse(rest)?.0),
            [kind @ (MISSION | NAMED_MISSION), ref rest @ ..] => Self::Mission {
                piece: Piece::parse(rest)?,
                is_named: kind == NAMED_MISSION,
            },
            [OFFER, ref rest @ ..] => Self::Offer(Piece::parse(rest)?),
            [ASK, ask, low, high, a, b, c, d] => {
                let outcome = Outcome(u16::from_le_bytes([low, high]));
                let ask = *ASKS.get(usize::from(ask))?;
                Self::Ask(Query { ask, outcome }, u32::from_le_bytes([a, b, c, d]))
            }
            [PROPOSE, ref rest @ ..] => Self::Propose(Piece::parse(rest)?),
            [END, ending] => Self::End(*ENDINGS.get(usize::from(ending))?),
            _ => return None,
        })
    }
}

/// From a vehicle.
#[derive(Clone, Copy)]
pub(crate) enum Response<'a> {
    /// The reply to a hello, and to any request that is not known to be fresh. Version 1 has no stance.
    Welcome(Greeting, Stance),
    /// A stop carries zeros, so that it is as long as an answer.
    Answer {
        stop: bool,
        data: &'a [u8],
    },
    Verdict(Verdict<'a>),
    Receipt(Receipt),
}

/// The reply to a whole offer.
#[derive(Clone, Copy)]
pub(crate) enum Verdict<'a> {
    /// With one piece of moves that have `total` bytes.
    Accepted {
        total: u32,
        data: &'a [u8],
    },
    Objected(Node),
}

/// The reply to a piece of a mission, an offer or a plan, and to the end. All have one length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Receipt {
    /// Send the piece with this index.
    Needs(u32),
    Accepted,
    Refused,
    TooLarge,
    Ended,
    /// The reply to any request, once the owner has declined.
    Declined,
}

impl<'a> Response<'a> {
    pub fn write(self, out: &mut Frame) {
        match self {
            Self::Welcome(greeting, stance) => {
                greeting.write(WELCOME, out);
                if greeting.newest > 1 {
                    out.append(&[stance as u8]);
                }
            }
            Self::Answer { stop, data } => {
                out.append(&[ANSWER, u8::from(stop)]);
                out.append(data);
            }
            Self::Verdict(verdict) => {
                let (objects, number, data) = match verdict {
                    Verdict::Accepted { total, data } => (0, total, data),
                    Verdict::Objected(node) => (1, node.0, &[][..]),
                };
                out.append(&[VERDICT, objects]);
                out.append(&number.to_le_bytes());
                out.append(data);
            }
            Self::Receipt(receipt) => {
                let (status, index) = match receipt {
                    Receipt::Needs(index) => (0, index),
                    Receipt::Accepted => (1, 0),
                    Receipt::Refused => (2, 0),
                    Receipt::TooLarge => (3, 0),
                    Receipt::Ended => (4, 0),
                    Receipt::Declined => (5, 0),
                };
                out.append(&[RECEIPT, status]);
                out.append(&index.to_le_bytes());
            }
        }
    }

    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        Some(match *bytes {
            [WELCOME, ref rest @ ..] => match Greeting::parse(rest)? {
                (greeting, rest) if greeting.newest > 1 && greeting.oldest <= VERSION => {
                    Self::Welcome(greeting, Stance::from_byte(*rest.first()?)?)
                }
                (greeting, _) => Self::Welcome(greeting, Stance::default()),
            },
            [ANSWER, stop @ (0 | 1), ref data @ ..] => Self::Answer {
                stop: stop == 1,
                data,
            },
            [VERDICT, 0, a, b, c, d, ref data @ ..] => Self::Verdict(Verdict::Accepted {
                total: u32::from_le_bytes([a, b, c, d]),
                data,
            }),
            [VERDICT, 1, a, b, c, d] => {
                Self::Verdict(Verdict::Objected(Node(u32::from_le_bytes([a, b, c, d]))))
            }
            [RECEIPT, status, a, b, c, d] => Self::Receipt(match status {
                0 => Receipt::Needs(u32::from_le_bytes([a, b, c, d])),
                1 => Receipt::Accepted,
                2 => Receipt::Refused,
                3 => Receipt::TooLarge,
                4 => Receipt::Ended,
                5 => Receipt::Declined,
                _ => return None,
            }),
            _ => return None,
        })
    }
}
