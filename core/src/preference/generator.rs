//! The paper's Algorithm 3: the preorders that meet some constraints.

use super::{Constraints, PreferenceError, Preorder, Statement};
use crate::matrix::{self, MatrixMut};
use crate::memory::{Carver, Cells, total};
use crate::watchdog::{Meter, OutOfSteps, Watch};
use crate::{MAX_OUTCOMES, Outcome, ids::Pair};

/// The words that stand for a preorder found: its parent, the pair added to that, and its digest.
/// CheckConstraints is a closure operator, so the pairs along the line of parents rebuild it.
type Lineage = [u32; 4];

/// Lists the preorders that meet some constraints, each once and the smallest first
/// (GenFromConstraints). Preorders are told apart by a 64-bit digest.
///
/// ```
/// use nashveil_core::preference::Generator;
///
/// let mut memory = [0; Generator::memory_words(3, 100)];
/// let mut preorders = Generator::new(3, &[], 100, &mut memory)?;
/// let mut count = 0;
/// while preorders.next_preorder().is_some() {
///     count += 1;
/// }
/// assert_eq!(count, 29);
/// # Ok::<(), nashveil_core::preference::PreferenceError>(())
/// ```
pub struct Generator<'m> {
    pub(crate) constraints: Constraints<'m>,
    smallest: MatrixMut<'m>,
    candidate: MatrixMut<'m>,
    found: &'m mut [Lineage],
    outcomes: usize,
    count: usize,
    /// The preorder that is being varied, and the next pair to add to it.
    parent: usize,
    pair: Pair,
}

impl<'m> Generator<'m> {
    /// The words needed to list up to `limit` preorders.
    pub const fn memory_words(outcomes: usize, limit: usize) -> usize {
        total(&[
            matrix::square_words(outcomes).saturating_mul(4),
            limit.saturating_mul(4),
        ])
    }

    /// Prepares to list up to `limit` (K) preorders. The constraints use `>` and `!>`.
    pub fn new(
        outcomes: usize,
        constraints: &[Statement],
        limit: usize,
        memory: &'m mut [u32],
    ) -> Result<Self, PreferenceError> {
        if outcomes > MAX_OUTCOMES {
            return Err(PreferenceError::TooManyOutcomes);
        }
        let mut memory = Carver::new(memory, Self::memory_words(outcomes, limit))
            .map_err(PreferenceError::Memory)?;
        let mut generator = Self::carve(&mut memory, outcomes, limit);
        generator
            .constraints
            .fill_from(constraints, Watch::default())
            .map_err(PreferenceError::Invalid)?;
        Ok(generator)
    }

    /// The next preorder, or none once `limit` or all of them have been given.
    pub fn next_preorder(&mut self) -> Option<Preorder<'_>> {
        self.advance(&mut Meter::unlimited(Watch::default()))
            .ok()??;
        Some(self.current())
    }

    pub(crate) fn carve(memory: &mut Carver<'m>, outcomes: usize, limit: usize) -> Self {
        Generator {
            constraints: Constraints::carve(memory, outcomes),
            smallest: MatrixMut::square(memory, outcomes),
            candidate: MatrixMut::square(memory, outcomes),
            found: memory.take(limit * 4).as_chunks_mut().0,
            outcomes,
            count: 0,
            parent: 0,
            pair: Pair::default(),
        }
    }

    /// The preorder found last.
    pub(crate) fn current(&self) -> Preorder<'_> {
        Preorder::of(&self.candidate)
    }

    /// Starts over, and stops at the first preorder whose digest is `wanted`.
    pub(crate) fn find(
        &mut self,
        wanted: &dyn Fn(u64) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        (self.count, self.parent, self.pair) = (0, 0, Pair::default());
        while let Some(digest) = self.advance(meter)? {
            if wanted(digest) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn advance(&mut self, meter: &mut Meter<'_>) -> Result<Option<u64>, OutOfSteps> {
        while self.count < self.found.len() {
            let made = if self.count == 0 {
                self.make_smallest(meter)?
            } else {
                self.vary(meter)?
            };
            let Some(pair) = made else { break };
            if let Some(digest) = self.note(pair, meter)? {
                return Ok(Some(digest));
            }
        }
        Ok(None)
    }

    /// Makes the smallest preorder the candidate, if there is one.
    fn make_smallest(&mut self, meter: &mut Meter<'_>) -> Result<Option<Pair>, OutOfSteps> {
        let outcomes = self.outcomes;
        meter.spend(outcomes * outcomes)?;
        self.candidate.assign(self.constraints.better.as_matrix());
        self.candidate.insert_diagonal();
        self.candidate.close(meter.watch);
        let exists = self.constraints.settle(&mut self.candidate, meter)?;
        self.smallest.assign(self.candidate.as_matrix());
        Ok(exists.then_some(self.pair))
    }

    /// Makes the next variation that meets the constraints the candidate, and gives the pair that it adds.
    fn vary(&mut self, meter: &mut Meter<'_>) -> Result<Option<Pair>, OutOfSteps> {
        let outcomes = self.outcomes;
        while let Some(pair) = self.next_pair() {
            meter.spend(1)?;
            if self.smallest.has(pair.better, pair.worse) || self.constraints.rules_out(pair) {
                continue;
            }
            self.candidate.assign(self.smallest.as_matrix());
            let (mut added, mut ancestor) = (pair, self.parent);
            loop {
                meter.spend(outcomes)?;
                self.candidate.extend(added.better, added.worse);
                if ancestor == 0 {
                    break;
                }
                let [parent, pair, ..] = self.found.at(ancestor);
                (added, ancestor) = (Pair::unpack(pair), parent as usize);
            }
            if self.constraints.settle(&mut self.candidate, meter)? {
                return Ok(Some(pair));
            }
        }
        Ok(None)
    }

    fn next_pair(&mut self) -> Option<Pair> {
        if self.pair.worse.index() >= self.outcomes {
            self.pair.better.0 += 1;
            self.pair.worse = Outcome(0);
        }
        if self.pair.better.index() >= self.outcomes && self.parent < self.count {
            self.parent += 1;
            self.pair.better = Outcome(0);
        }
        if self.parent == self.count {
            return None;
        }
        let pair = self.pair;
        self.pair.worse.0 += 1;
        Some(pair)
    }

    /// Notes the candidate and gives its digest, unless it was found before.
    fn note(&mut self, pair: Pair, meter: &mut Meter<'_>) -> Result<Option<u64>, OutOfSteps> {
        meter.spend(self.outcomes + self.count)?;
        let digest = self.current().digest(meter.watch);
        let (low, high) = (digest as u32, (digest >> 32) as u32);
        let mut earlier = self.found.iter().take(self.count);
        if earlier.any(|&[_, _, a, b]| (a, b) == (low, high)) {
            return Ok(None);
        }
        self.found
            .put(self.count, [self.parent as u32, pair.pack(), low, high]);
        self.count += 1;
        Ok(Some(digest))
    }
}
