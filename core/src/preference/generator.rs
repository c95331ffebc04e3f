//! The paper's Algorithm 3: CheckConstraints and GenFromConstraints.

use super::{PreferenceError, Preorder, Relation, Statement};
use crate::bits::Matrix;
use crate::memory::{Carver, Cells, total};
use crate::watchdog::{Meter, OutOfSteps, Watch};
use crate::{MAX_OUTCOMES, bits, ids::Pair};

/// Constraints on the strict part of a preorder (𝒞).
pub(crate) struct Constraints<'m> {
    /// Row `q`: the outcomes that must be strictly preferred to `q`.
    pub better: Matrix<'m>,
    /// Row `q`: the outcomes that must not be.
    pub not_better: Matrix<'m>,
}

impl<'m> Constraints<'m> {
    pub const fn words(outcomes: usize) -> usize {
        Matrix::square_words(outcomes).saturating_mul(2)
    }

    pub fn carve(memory: &mut Carver<'m>, outcomes: usize) -> Self {
        Constraints {
            better: Matrix::square(memory, outcomes),
            not_better: Matrix::square(memory, outcomes),
        }
    }

    /// Sets the constraints to statements with `>` and `!>`, or gives the index of one that is neither.
    pub fn fill_from(
        &mut self,
        outcomes: usize,
        statements: &[Statement],
        watch: Watch<'_>,
    ) -> Result<(), usize> {
        self.better.words_mut().fill(0);
        self.not_better.words_mut().fill(0);
        for (index, statement) in statements.iter().enumerate() {
            watch.tick(index);
            match (statement.relation, statement.pair(outcomes)) {
                (Relation::BETTER, Some(pair)) => self.better.insert(pair),
                (Relation::NOT_BETTER, Some(pair)) => self.not_better.insert(pair),
                _ => return Err(index),
            }
        }
        Ok(())
    }

    /// Requires the upper closure of `outcome` to be just `closure`.
    pub fn pin(&mut self, outcome: usize, closure: &[u32]) {
        bits::unite(self.better.row_mut(outcome), closure);
        bits::combine(
            self.not_better.row_mut(outcome),
            closure,
            |banned, closure| banned | !closure,
        );
    }

    /// CheckConstraints: grows a preorder that has the required pairs into the smallest one that
    /// meets all the constraints, if there is one.
    fn settle(
        &self,
        order: &mut Matrix<'_>,
        outcomes: usize,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        loop {
            let mut grew = false;
            for worse in 0..outcomes {
                meter.spend(outcomes.div_ceil(8))?;
                if bits::ones(self.better.row(worse)).any(|better| order.has(worse, better)) {
                    return Ok(false);
                }
                for column in 0..bits::words_for(outcomes) {
                    let suspects =
                        [order.row(worse).at(column) & self.not_better.row(worse).at(column)];
                    for better in bits::ones(&suspects).map(|bit| 32 * column + bit) {
                        // A pair that is there and must not be strict can only become a tie.
                        if !order.has(worse, better) {
                            meter.spend(outcomes)?;
                            order.extend(
                                outcomes,
                                Pair {
                                    better: worse,
                                    worse: better,
                                },
                            );
                            grew = true;
                        }
                    }
                }
            }
            if !grew {
                return Ok(true);
            }
        }
    }

    /// A quick test for pairs that CheckConstraints would refuse in any preorder.
    fn rules_out(&self, Pair { better, worse }: Pair) -> bool {
        let apart = |a: usize, b: usize| bits::meet(self.better.row(a), self.not_better.row(b));
        // What beats the better one beats the worse one too, and a tie makes that go both ways.
        self.better.has(worse, better)
            || apart(better, worse)
            || (self.not_better.has(better, worse) && apart(worse, better))
    }
}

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
    smallest: Matrix<'m>,
    candidate: Matrix<'m>,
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
            Matrix::square_words(outcomes).saturating_mul(4),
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
            .fill_from(outcomes, constraints, Watch::default())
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
            smallest: Matrix::square(memory, outcomes),
            candidate: Matrix::square(memory, outcomes),
            found: memory.take(limit * 4).as_chunks_mut().0,
            outcomes,
            count: 0,
            parent: 0,
            pair: Pair {
                better: 0,
                worse: 0,
            },
        }
    }

    /// The preorder found last.
    pub(crate) fn current(&self) -> Preorder<'_> {
        Preorder::view(self.candidate.words(), self.outcomes)
    }

    /// Starts over, and stops at the first preorder whose digest is `wanted`.
    pub(crate) fn find(
        &mut self,
        wanted: &dyn Fn(u64) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        (self.count, self.parent, self.pair) = (
            0,
            0,
            Pair {
                better: 0,
                worse: 0,
            },
        );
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
            if let Some(digest) = self.record(pair, meter)? {
                return Ok(Some(digest));
            }
        }
        Ok(None)
    }

    /// Makes the smallest preorder the candidate, if there is one.
    fn make_smallest(&mut self, meter: &mut Meter<'_>) -> Result<Option<Pair>, OutOfSteps> {
        let outcomes = self.outcomes;
        meter.spend(outcomes * outcomes)?;
        bits::assign(self.candidate.words_mut(), self.constraints.better.words());
        self.candidate.insert_diagonal(outcomes);
        self.candidate.close(outcomes, meter.watch);
        let exists = self
            .constraints
            .settle(&mut self.candidate, outcomes, meter)?;
        bits::assign(self.smallest.words_mut(), self.candidate.words());
        Ok(exists.then_some(self.pair))
    }

    /// Makes the next variation that meets the constraints the candidate, and gives the pair that it adds.
    #[inline(never)]
    fn vary(&mut self, meter: &mut Meter<'_>) -> Result<Option<Pair>, OutOfSteps> {
        let outcomes = self.outcomes;
        while let Some(pair) = self.next_pair() {
            meter.spend(1)?;
            if self.smallest.has(pair.better, pair.worse) || self.constraints.rules_out(pair) {
                continue;
            }
            bits::assign(self.candidate.words_mut(), self.smallest.words());
            let (mut added, mut ancestor) = (pair, self.parent);
            loop {
                meter.spend(outcomes)?;
                self.candidate.extend(outcomes, added);
                if ancestor == 0 {
                    break;
                }
                let [parent, pair, ..] = self.found.at(ancestor);
                (added, ancestor) = (Pair::unpack(pair), parent as usize);
            }
            if self
                .constraints
                .settle(&mut self.candidate, outcomes, meter)?
            {
                return Ok(Some(pair));
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn next_pair(&mut self) -> Option<Pair> {
        if self.pair.worse >= self.outcomes {
            self.pair = Pair {
                better: self.pair.better + 1,
                worse: 0,
            };
        }
        if self.pair.better >= self.outcomes && self.parent < self.count {
            self.parent += 1;
            self.pair.better = 0;
        }
        if self.parent == self.count {
            return None;
        }
        let pair = self.pair;
        self.pair.worse += 1;
        Some(pair)
    }

    /// Notes the candidate and gives its digest, unless it was found before.
    fn record(&mut self, pair: Pair, meter: &mut Meter<'_>) -> Result<Option<u64>, OutOfSteps> {
        meter.spend(self.outcomes + self.count)?;
        let digest = self.current().digest(meter.watch);
        let (low, high) = (digest as u32, (digest >> 32) as u32);
        if self
            .found
            .iter()
            .take(self.count)
            .any(|&[_, _, a, b]| (a, b) == (low, high))
        {
            return Ok(None);
        }
        self.found
            .put(self.count, [self.parent as u32, pair.pack(), low, high]);
        self.count += 1;
        Ok(Some(digest))
    }
}
