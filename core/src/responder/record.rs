//! The ledger's content, kept in memory in the very form in which it is stored.
//!
//! A fact is stored as its outcome and its kind only. The ledger is tied to the preference and names the
//! model that its regions were given on, and from those the answer itself follows. Of the older dummies
//! a digest is enough: "stop if the digests match" is a rule that witnesses follow like anyone else, so
//! a collision can cause a needless stop but never a leak.

use super::config::Shape;
use super::errors::{SetupError, StopReason};
use crate::bits::Matrix;
use crate::envelope::{
    BODY, FormatError, Word, as_bytes, as_words, as_words_mut, read, read_wide, write_wide,
};
use crate::ledger::FORMAT;
use crate::memory::{Carver, Cells, total};
use crate::watchdog::Watch;
use crate::{Model, Preorder, bits};
use core::ops::Range;

const SETTINGS: usize = BODY;
const OUTCOME_KEY: usize = BODY + 2;
const FINGERPRINT: usize = BODY + 4;
const OUTCOMES: usize = BODY + 6;
const STOP: usize = BODY + 7;
const ROUNDS: usize = BODY + 8;
const FACT_COUNT: usize = BODY + 9;
/// Then: a word for each outcome with the facts in the order asked, the newest dummies, all digests.
const HEADER: usize = BODY + 10;

/// How much an answer about one outcome has given away.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Region,
    /// The whole upper closure.
    Pin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fact {
    pub outcome: usize,
    pub kind: Kind,
}

impl Fact {
    pub fn pack(self) -> u32 {
        (self.outcome as u32) << 1 | u32::from(self.kind == Kind::Pin)
    }

    pub fn unpack(word: u32) -> Fact {
        Fact {
            outcome: (word >> 1) as usize,
            kind: if word & 1 == 0 {
                Kind::Region
            } else {
                Kind::Pin
            },
        }
    }
}

pub(super) struct Record<'m> {
    words: &'m mut [u32],
    shape: &'m Shape,
}

impl<'m> Record<'m> {
    fn digests_start(shape: &Shape) -> usize {
        total(&[
            HEADER,
            shape.outcomes,
            shape
                .witnesses()
                .saturating_mul(Matrix::square_words(shape.outcomes)),
        ])
    }

    fn words_after(shape: &Shape, rounds: usize) -> usize {
        total(&[
            Self::digests_start(shape),
            shape.dummies_after(rounds).saturating_mul(2),
        ])
    }

    pub fn words(shape: &Shape) -> usize {
        Self::words_after(shape, shape.capacity)
    }

    pub fn carve(memory: &mut Carver<'m>, shape: &'m Shape) -> Self {
        Record {
            words: memory.take(Self::words(shape)),
            shape,
        }
    }

    /// Starts a ledger, whose round 0 comes next. `settings` is the digest of all that it is tied to.
    pub fn begin(&mut self, model: &Model<'_>, settings: u64) {
        model.watch.fill(self.words, 0);
        let header = as_words_mut(self.words);
        write_wide(header, SETTINGS, settings);
        write_wide(header, OUTCOME_KEY, model.outcome_key());
        self.words.put(OUTCOMES, self.shape.outcomes as u32);
    }

    /// Takes over stored bytes. `listed` is scratch for a set of outcomes.
    pub fn restore(
        &mut self,
        model: &Model<'_>,
        settings: u64,
        bytes: &[u8],
        listed: &mut [u32],
    ) -> Result<(), SetupError> {
        let stored: &[Word] = FORMAT
            .open(bytes, model.watch)
            .map_err(SetupError::Ledger)?;
        let field = |index: usize| read(stored, index) as usize;
        let fault = |word: usize| Err(SetupError::Ledger(FormatError::at_word(word)));
        if read_wide(stored, OUTCOME_KEY) != model.outcome_key()
            || field(OUTCOMES) != self.shape.outcomes
        {
            return Err(SetupError::LedgerOutcomes);
        }
        if read_wide(stored, SETTINGS) != settings {
            return Err(SetupError::LedgerSettings);
        }
        if field(ROUNDS) > self.shape.capacity {
            return Err(SetupError::LedgerCapacity);
        }
        if stored.len() != Self::words_after(self.shape, field(ROUNDS))
            || field(FACT_COUNT) > field(ROUNDS).min(self.shape.outcomes)
        {
            return fault(ROUNDS);
        }
        if field(STOP) != 0 && StopReason::from_code(read(stored, STOP)).is_none() {
            return fault(STOP);
        }
        listed.fill(0);
        for index in HEADER..HEADER + field(FACT_COUNT) {
            let Fact { outcome, .. } = Fact::unpack(read(stored, index));
            if outcome >= self.shape.outcomes || bits::has(listed, outcome) {
                return fault(index);
            }
            bits::insert(listed, outcome);
        }
        for (index, (word, stored)) in self.words.iter_mut().zip(stored).enumerate() {
            model.watch.tick(index);
            *word = u32::from_le_bytes(*stored);
        }
        Ok(())
    }

    /// How many new queries have been answered.
    pub fn rounds(&self) -> usize {
        self.words.at(ROUNDS) as usize
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        StopReason::from_code(self.words.at(STOP))
    }

    pub fn stop(&mut self, reason: StopReason) {
        self.words.put(STOP, reason.code());
    }

    /// The packed facts, in the order first asked.
    pub fn facts(&self) -> &[u32] {
        self.words
            .get(HEADER..HEADER + self.words.at(FACT_COUNT) as usize)
            .unwrap_or_default()
    }

    /// Whether the facts that are regions were given on this model.
    pub fn is_about(&self, model: &Model<'_>) -> bool {
        read_wide(as_words(self.words), FINGERPRINT) == model.fingerprint()
    }

    /// What the ledger shows about an outcome on this model. A region of another model shows nothing.
    pub fn shows(&self, model: &Model<'_>, outcome: usize) -> Option<Kind> {
        let fact = self
            .facts()
            .iter()
            .map(|&word| Fact::unpack(word))
            .find(|fact| fact.outcome == outcome)?;
        (fact.kind == Kind::Pin || self.is_about(model)).then_some(fact.kind)
    }

    /// The digests of the dummies of these rounds. All of them are Γ⁺ ∪ Γ⁻.
    pub fn digests(&self, rounds: Range<usize>) -> Digests<'_> {
        let at =
            |round: usize| Self::digests_start(self.shape) + 2 * round * self.shape.witnesses();
        Digests(
            self.words
                .get(at(rounds.start)..at(rounds.end))
                .unwrap_or_default()
                .as_chunks()
                .0,
        )
    }

    /// Records a round: all the facts as they now stand, and the dummies that fit them.
    pub fn commit(&mut self, model: &Model<'_>, facts: &[u32], dummies: &[u32], round: usize) {
        let shape = self.shape;
        self.words.put(ROUNDS, round as u32);
        self.words.put(FACT_COUNT, facts.len() as u32);
        write_wide(as_words_mut(self.words), FINGERPRINT, model.fingerprint());
        bits::assign(self.words.get_mut(HEADER..).unwrap_or_default(), facts);
        bits::assign(
            self.words
                .get_mut(HEADER + shape.outcomes..)
                .unwrap_or_default(),
            dummies,
        );
        let start = Self::digests_start(shape) + 2 * round * shape.witnesses();
        for index in 0..shape.witnesses() {
            let digest = dummy(dummies, shape.outcomes, index).digest(model.watch);
            write_wide(as_words_mut(self.words), start + 2 * index, digest);
        }
    }

    /// The newest dummy with this index: two for each secret, true first.
    pub fn into_dummy(self, index: usize) -> Preorder<'m> {
        let words: &'m [u32] = self.words;
        dummy(
            words
                .get(HEADER + self.shape.outcomes..)
                .unwrap_or_default(),
            self.shape.outcomes,
            index,
        )
    }

    /// The bytes to store.
    pub fn seal(&mut self, watch: Watch<'_>) -> &[u8] {
        let len = Self::words_after(self.shape, self.rounds());
        let used = self.words.get_mut(..len).unwrap_or_default();
        FORMAT.seal(as_words_mut(used), watch);
        as_bytes(used)
    }
}

#[inline(always)]
fn dummy(dummies: &[u32], outcomes: usize, index: usize) -> Preorder<'_> {
    Preorder::view(
        bits::row(dummies, Matrix::square_words(outcomes), index),
        outcomes,
    )
}

/// Digests of preorders.
#[derive(Clone, Copy, Default)]
pub(super) struct Digests<'a>(&'a [[u32; 2]]);

impl Digests<'_> {
    pub fn contain(self, digest: u64) -> bool {
        self.0
            .iter()
            .any(|&[low, high]| (low, high) == (digest as u32, (digest >> 32) as u32))
    }
}
