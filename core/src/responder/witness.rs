//! Finding a witness on each side of each secret (the paper's GenKPrefs).
//!
//! Nothing here can reach the true preference.

use super::config::Shape;
use super::facts::{Facts, Pass};
use super::record::{Digests, Fact, Kind};
use crate::bits::Matrix;
use crate::ids::Pair;
use crate::memory::{Carver, total};
use crate::preference::{Constraints, Generator};
use crate::watchdog::{Meter, OutOfSteps};
use crate::{SecretTerm, bits};

/// A secret's term as a word: the pair, and a flag on the last term of each secret.
pub(super) fn pack_term(term: &SecretTerm, is_last: bool) -> u32 {
    Pair::new(term.better, term.worse).pack() | u32::from(is_last) << Pair::BITS
}

/// All that a witness must fit.
pub(super) struct Premises<'p> {
    pub facts: &'p Facts<'p>,
    /// The packed facts, in the order first asked. All are loaded.
    pub listed: &'p [u32],
    pub known: &'p Constraints<'p>,
    /// The dummies so far. A witness must be none of them, or it would have stopped earlier.
    pub used: Digests<'p>,
}

/// One way for a secret to have a value: all its terms hold, or a chosen one does not.
#[derive(Clone, Copy)]
pub(super) struct Alibi<'p> {
    pub premises: &'p Premises<'p>,
    terms: &'p [u32],
    holds: bool,
}

impl<'p> Alibi<'p> {
    pub fn outcomes(&self) -> usize {
        self.premises.facts.model.outcome_count()
    }

    pub fn facts(&self) -> impl DoubleEndedIterator<Item = Fact> + use<'p> {
        self.premises.listed.iter().map(|&word| Fact::unpack(word))
    }

    /// The outcomes whose facts are regions.
    pub fn regions(&self) -> impl DoubleEndedIterator<Item = usize> + use<'p> {
        self.facts()
            .filter(|fact| fact.kind == Kind::Region)
            .map(|fact| fact.outcome)
    }

    /// Sets `constraints` to the pairs that are required or forbidden outright.
    pub fn write(&self, constraints: &mut Constraints<'_>) {
        let Premises { facts, known, .. } = self.premises;
        bits::assign(constraints.better.words_mut(), known.better.words());
        bits::assign(constraints.not_better.words_mut(), known.not_better.words());
        facts.model.watch.feed();
        for Fact { outcome, .. } in self.facts() {
            bits::unite(
                constraints.better.row_mut(outcome),
                facts.shown.better.row(outcome),
            );
            bits::unite(
                constraints.not_better.row_mut(outcome),
                facts.shown.not_better.row(outcome),
            );
        }
        let side = if self.holds {
            &mut constraints.better
        } else {
            &mut constraints.not_better
        };
        self.terms
            .iter()
            .for_each(|&term| side.insert(Pair::unpack(term)));
    }

    /// Algorithm 4, with each region replaced by the upper closure in its row of `closures`. On success
    /// the generator holds a fresh witness.
    pub fn generate(
        &self,
        closures: &Matrix<'_>,
        generator: &mut Generator<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        self.write(&mut generator.constraints);
        self.regions()
            .for_each(|outcome| generator.constraints.pin(outcome, closures.row(outcome)));
        generator.find(&|digest| !self.premises.used.contain(digest), meter)
    }
}

/// How to choose closures for the facts that are regions.
#[derive(Clone, Copy)]
pub(super) enum Method {
    /// There are no such facts.
    Pins,
    Search {
        budget: u32,
    },
    Scan {
        budget: u32,
        limit: u32,
    },
}

/// The side of a secret for which no witness was found.
#[derive(Clone, Copy)]
pub(super) struct Missing {
    pub secret: usize,
    pub value: bool,
    /// Whether the search was cut short, so that a witness may exist after all.
    pub out_of_steps: bool,
}

/// The working memory of the search and the scan, and the witnesses that they find.
pub(super) struct Finder<'m> {
    pub generator: Generator<'m>,
    /// The closures tried at present, and for the search the pairs that it has ruled out.
    pub trial: Constraints<'m>,
    pub trail: &'m mut [u32],
    /// Two preorders for each secret, true first.
    pub found: Matrix<'m>,
}

impl<'m> Finder<'m> {
    /// Each decision of the search settles a pair, so up to 17 outcomes this is never too few.
    fn trail_words(shape: &Shape) -> usize {
        shape.outcomes * (shape.outcomes - 1).min(16)
    }

    /// Of one more preorder than there are dummies, one is fresh (K).
    fn variations(shape: &Shape) -> usize {
        shape.dummies_after(shape.capacity).saturating_add(1)
    }

    pub fn words(shape: &Shape) -> usize {
        let outcomes = shape.outcomes;
        let found = shape
            .witnesses()
            .saturating_mul(Matrix::square_words(outcomes));
        total(&[
            Generator::memory_words(outcomes, Self::variations(shape)),
            Constraints::words(outcomes),
            Self::trail_words(shape),
            found,
        ])
    }

    pub fn carve(memory: &mut Carver<'m>, shape: &Shape) -> Self {
        Finder {
            generator: Generator::carve(memory, shape.outcomes, Self::variations(shape)),
            trial: Constraints::carve(memory, shape.outcomes),
            trail: memory.take(Self::trail_words(shape)),
            found: Matrix::carve(
                memory,
                shape.witnesses(),
                32 * Matrix::square_words(shape.outcomes),
            ),
        }
    }

    /// Fills `found`, or says what is missing.
    pub fn find_all(
        &mut self,
        premises: &Premises<'_>,
        terms: &[u32],
        method: Method,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Missing> {
        for (secret, terms) in terms
            .split_inclusive(|term| term >> Pair::BITS != 0)
            .enumerate()
        {
            for value in [true, false] {
                meter.allow(match method {
                    Method::Pins => None,
                    Method::Search { budget } | Method::Scan { budget, .. } => Some(budget),
                });
                let mut missing = Missing {
                    secret,
                    value,
                    out_of_steps: false,
                };
                let ways = if value { 1 } else { terms.len() };
                let found = (0..ways).any(|way| {
                    let terms = if value {
                        terms
                    } else {
                        terms.get(way..=way).unwrap_or_default()
                    };
                    let alibi = Alibi {
                        premises,
                        terms,
                        holds: value,
                    };
                    let result = match method {
                        Method::Pins => {
                            alibi.generate(&self.trial.better, &mut self.generator, meter)
                        }
                        Method::Search { .. } => self.search(&alibi, pass, meter),
                        Method::Scan { limit, .. } => self.scan(&alibi, limit, pass, meter),
                    };
                    missing.out_of_steps |= result.is_err();
                    result.unwrap_or(false)
                });
                if !found {
                    return Err(missing);
                }
                bits::assign(
                    self.found.row_mut(2 * secret + usize::from(!value)),
                    self.generator.current().words(),
                );
            }
        }
        Ok(())
    }
}
