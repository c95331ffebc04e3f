//! The ledger's content, kept in memory in the very form in which it is stored.
//!
//! A fact is stored as its outcome and its kind only. The ledger is tied to the preference and names the
//! model that its regions were given on, and from those the answer itself follows. Of the older dummies
//! a digest is enough: "stop if the digests match" is a rule that witnesses follow like anyone else, so
//! a collision can cause a needless stop but never a leak.

use super::errors::StopReason;
use super::settings::{Settings, Shape};
use crate::config::SetupError;
use crate::envelope::{
    FormatError, Word, as_bytes, as_words, as_words_mut, read, read_wide, write_wide,
};
use crate::memory::{self, Carver, Cells};
use crate::set::SetMut;
use crate::store::FORMAT;
use crate::{Model, Outcome, Preorder};
use core::ops::Range;

/// Where each field lies, in words. Every size that can overflow saturates, and then fits no memory.
mod field {
    use super::{Range, Shape};
    use crate::envelope::BODY;

    /// The digest of the preference and the settings that the ledger is tied to.
    pub const TIE: usize = BODY;
    pub const OUTCOME_KEY: usize = BODY + 2;
    /// Of the model that the regions were given on.
    pub const FINGERPRINT: usize = BODY + 4;
    pub const OUTCOMES: usize = BODY + 6;
    pub const STOP: usize = BODY + 7;
    pub const ROUNDS: usize = BODY + 8;
    pub const FACT_COUNT: usize = BODY + 9;

    /// The first `count` facts, in the order asked. There is room for one for each outcome.
    pub fn facts(count: usize) -> Range<usize> {
        BODY + 10..BODY + 10 + count
    }

    pub fn newest_dummies(shape: &Shape) -> Range<usize> {
        let start = facts(shape.outcomes).end;
        start..start.saturating_add(shape.round_words())
    }

    /// Two words for each dummy of these rounds.
    pub fn digests(shape: &Shape, rounds: Range<usize>) -> Range<usize> {
        let (start, size) = (newest_dummies(shape).end, 2 * shape.witnesses());
        let at = |round: usize| start.saturating_add(round.saturating_mul(size));
        at(rounds.start)..at(rounds.end)
    }

    /// The length of a ledger that has answered so many new queries.
    pub fn end(shape: &Shape, answered: usize) -> usize {
        digests(shape, 0..answered + 1).end
    }
}

/// How much an answer about one outcome has given away.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Region,
    /// The whole upper closure.
    Pin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fact {
    pub outcome: Outcome,
    pub kind: Kind,
}

impl Fact {
    pub fn pack(self) -> u32 {
        u32::from(self.outcome.0) << 1 | u32::from(self.kind == Kind::Pin)
    }

    pub fn unpack(word: u32) -> Fact {
        let outcome = Outcome((word >> 1) as u16);
        let is_pin = word & 1 != 0;
        let kind = if is_pin { Kind::Pin } else { Kind::Region };
        Fact { outcome, kind }
    }

    pub fn pinned(self) -> Fact {
        let kind = Kind::Pin;
        Fact { kind, ..self }
    }
}

/// Facts in the order first asked, at most one for each outcome.
#[derive(Clone, Copy)]
pub(super) struct FactList<'a>(pub &'a [u32]);

impl<'a> FactList<'a> {
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Fact> + use<'a> {
        self.0.iter().map(|&word| Fact::unpack(word))
    }
}

/// Digests of preorders.
#[derive(Clone, Copy)]
pub(super) struct Digests<'a>(&'a [[u32; 2]]);

impl Digests<'_> {
    pub fn contains(self, digest: u64) -> bool {
        self.0
            .iter()
            .any(|&[low, high]| (low, high) == (digest as u32, (digest >> 32) as u32))
    }
}

/// The queries answered (𝒰) and the dummies drawn (Γ⁺, Γ⁻). Round 0 comes before any query.
pub(super) struct Ledger<'m> {
    words: &'m mut [u32],
    model: &'m Model<'m>,
    shape: &'m Shape,
}

impl<'m> Ledger<'m> {
    pub fn words(shape: &Shape) -> usize {
        field::end(shape, shape.capacity)
    }

    pub fn carve(memory: &mut Carver<'m>, Settings { model, shape, .. }: &'m Settings<'m>) -> Self {
        Ledger {
            words: memory.take(Self::words(shape)),
            model,
            shape,
        }
    }

    /// Starts a ledger, whose round 0 comes next.
    pub fn begin(&mut self, tie: u64) {
        self.model.watch.fill(self.words, 0);
        let header = as_words_mut(self.words);
        write_wide(header, field::TIE, tie);
        write_wide(header, field::OUTCOME_KEY, self.model.outcome_key());
        self.words.put(field::OUTCOMES, self.shape.outcomes as u32);
    }

    /// Takes over stored bytes. `listed` is scratch.
    pub fn restore(
        &mut self,
        tie: u64,
        bytes: &[u8],
        listed: &mut SetMut<'_, Outcome>,
    ) -> Result<(), SetupError> {
        let (model, shape) = (self.model, self.shape);
        let stored: &[Word] = FORMAT
            .open(bytes, model.watch)
            .map_err(SetupError::Ledger)?;
        let number = |word: usize| read(stored, word) as usize;
        let wrong_at = |word: usize| Err(SetupError::Ledger(FormatError::at_word(word)));
        let (answered, facts) = (number(field::ROUNDS), number(field::FACT_COUNT));
        if read_wide(stored, field::OUTCOME_KEY) != model.outcome_key()
            || number(field::OUTCOMES) != shape.outcomes
        {
            return Err(SetupError::LedgerOutcomes);
        }
        if read_wide(stored, field::TIE) != tie {
            return Err(SetupError::LedgerSettings);
        }
        if answered > shape.capacity {
            return Err(SetupError::LedgerCapacity);
        }
        if stored.len() != field::end(shape, answered) || facts > answered.min(shape.outcomes) {
            return wrong_at(field::ROUNDS);
        }
        let stop = read(stored, field::STOP);
        if stop != 0 && StopReason::from_code(stop).is_none() {
            return wrong_at(field::STOP);
        }
        listed.clear();
        for word in field::facts(facts) {
            let Fact { outcome, .. } = Fact::unpack(read(stored, word));
            // The whole word is compared, as unpacking drops its high bits.
            if number(word) / 2 >= shape.outcomes || listed.contains(outcome) {
                return wrong_at(word);
            }
            listed.insert(outcome);
        }
        for (index, (word, stored)) in self.words.iter_mut().zip(stored).enumerate() {
            model.watch.tick(index);
            *word = u32::from_le_bytes(*stored);
        }
        Ok(())
    }

    /// How many new queries have been answered, which is the number of the newest round.
    pub fn answered(&self) -> usize {
        self.words.at(field::ROUNDS) as usize
    }

    pub fn is_full(&self) -> bool {
        self.answered() >= self.shape.capacity
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        StopReason::from_code(self.words.at(field::STOP))
    }

    pub fn stop(&mut self, reason: StopReason) {
        self.words.put(field::STOP, reason.code());
    }

    pub fn facts(&self) -> FactList<'_> {
        FactList(self.get(field::facts(self.words.at(field::FACT_COUNT) as usize)))
    }

    /// Whether the facts that are regions were given on the model in use.
    pub fn is_about_this_model(&self) -> bool {
        read_wide(as_words(self.words), field::FINGERPRINT) == self.model.fingerprint()
    }

    /// What the ledger shows about an outcome. A region of another model shows nothing.
    pub fn shows(&self, outcome: Outcome) -> Option<Fact> {
        self.facts()
            .iter()
            .find(|fact| fact.outcome == outcome)
            .filter(|fact| fact.kind == Kind::Pin || self.is_about_this_model())
    }

    /// The dummies that stop at the next new query.
    pub fn newest_dummies(&self) -> Digests<'_> {
        self.digests(self.answered()..self.answered() + 1)
    }

    /// The dummies of the rounds before this one.
    pub fn dummies_before(&self, round: usize) -> Digests<'_> {
        self.digests(0..round)
    }

    /// The newest dummy for this side of this secret, if there is such a secret.
    pub fn into_dummy(self, secret: usize, value: bool) -> Option<Preorder<'m>> {
        let words = self.words.get(field::newest_dummies(self.shape))?;
        (secret < self.shape.secrets).then(|| self.shape.witness(words, secret, value))
    }

    /// Enters a round: all the facts as they now stand, and the dummies that fit them.
    pub fn enter(&mut self, round: usize, facts: FactList<'_>, dummies: &[u32]) {
        let (model, shape) = (self.model, self.shape);
        self.words.put(field::ROUNDS, round as u32);
        self.words.put(field::FACT_COUNT, facts.0.len() as u32);
        let header = as_words_mut(self.words);
        write_wide(header, field::FINGERPRINT, model.fingerprint());
        memory::copy(self.get_mut(field::facts(shape.outcomes)), facts.0);
        memory::copy(self.get_mut(field::newest_dummies(shape)), dummies);
        let digests = as_words_mut(self.get_mut(field::digests(shape, round..round + 1)));
        for side in 0..shape.witnesses() {
            let dummy = shape.witness(dummies, side / 2, side % 2 == 0);
            write_wide(digests, 2 * side, dummy.digest(model.watch));
        }
    }

    /// The bytes to store, with their checksum brought up to date.
    pub fn bytes(&mut self) -> &[u8] {
        let watch = self.model.watch;
        let used = self.get_mut(0..field::end(self.shape, self.answered()));
        FORMAT.finish(as_words_mut(used), watch);
        as_bytes(used)
    }

    fn digests(&self, rounds: Range<usize>) -> Digests<'_> {
        Digests(self.get(field::digests(self.shape, rounds)).as_chunks().0)
    }

    fn get(&self, field: Range<usize>) -> &[u32] {
        debug_assert!(field.end <= self.words.len());
        self.words.part(field)
    }

    fn get_mut(&mut self, field: Range<usize>) -> &mut [u32] {
        debug_assert!(field.end <= self.words.len());
        self.words.part_mut(field)
    }
}
