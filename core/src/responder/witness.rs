//! Finding a witness on each side of each secret (the paper's GenKPrefs).
//!
//! Nothing here can reach the true preference.

use super::facts::{Facts, Pass};
use super::ledger::{Digests, Fact};
use super::settings::{Settings, Shape};
use crate::config::Policy;
use crate::ids::Pair;
use crate::memory::{self, Carver, Cells, total};
use crate::preference::{Constraints, Generator};
use crate::watchdog::{Meter, OutOfSteps};
use crate::{Outcome, SecretTerm};

/// The secrets (𝔘), as a word for each term: its pair, and a flag on the last term of each secret.
pub(super) struct SecretTerms<'m>(pub &'m mut [u32]);

impl SecretTerms<'_> {
    /// Takes terms that have been checked.
    pub fn fill_from(&mut self, terms: &[SecretTerm]) {
        for (index, term) in terms.iter().enumerate() {
            let SecretTerm { better, worse, .. } = *term;
            let is_last = (terms.get(index + 1)).is_none_or(|next| next.secret != term.secret);
            let flag = u32::from(is_last) << Pair::BITS;
            self.0.put(index, Pair { better, worse }.pack() | flag);
        }
    }

    /// Each secret's terms.
    fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.0.split_inclusive(|term| term >> Pair::BITS != 0)
    }
}

/// All that a witness must fit.
pub(super) struct Premises<'p> {
    /// Every proposed fact has been loaded.
    pub facts: &'p Facts<'p>,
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

    /// The outcomes whose facts are regions.
    pub fn regions(&self) -> impl DoubleEndedIterator<Item = Outcome> + use<'p> {
        self.premises.facts.regions()
    }

    /// Sets `constraints` to the pairs that are required or forbidden outright.
    pub fn write(&self, constraints: &mut Constraints<'_>) {
        let Premises { facts, known, .. } = self.premises;
        let (shown, Constraints { better, not_better }) = (&facts.shown, &mut *constraints);
        better.assign(known.better.as_matrix());
        not_better.assign(known.not_better.as_matrix());
        facts.model.watch.feed();
        for Fact { outcome, .. } in facts.list().iter() {
            better.row_mut(outcome).unite(shown.better.row(outcome));
            not_better
                .row_mut(outcome)
                .unite(shown.not_better.row(outcome));
        }
        for &term in self.terms {
            constraints.require(Pair::unpack(term), self.holds);
        }
    }
}

/// The side of a secret for which no witness was found.
#[derive(Clone, Copy)]
pub(super) struct Missing {
    pub secret: usize,
    pub value: bool,
    /// Whether the search or scan was cut short, so that a witness may exist after all.
    pub out_of_steps: bool,
}

/// The working memory of the search and the scan, and the witnesses that they find.
pub(super) struct Finder<'m> {
    settings: &'m Settings<'m>,
    pub generator: Generator<'m>,
    /// The closures tried at present, and for the search the pairs that it has ruled out.
    pub trial: Constraints<'m>,
    pub trail: &'m mut [u32],
    /// One round's witnesses, as [`find_all`](Self::find_all) leaves them.
    pub found: &'m mut [u32],
}

impl<'m> Finder<'m> {
    /// The room for the search's decisions. Each settles a pair, so for up to 17 outcomes it never runs out.
    fn trail_words(shape: &Shape) -> usize {
        shape.outcomes * (shape.outcomes - 1).min(16)
    }

    /// How many preorders to generate (K): one more than there can be dummies, so that one is fresh.
    fn variations(shape: &Shape) -> usize {
        let rounds = shape.capacity + 1;
        rounds.saturating_mul(shape.witnesses()).saturating_add(1)
    }

    /// Without secrets there is nothing to find, and no finder is carved.
    pub fn words(shape: &Shape) -> usize {
        if shape.secrets == 0 {
            return 0;
        }
        total(&[
            Generator::memory_words(shape.outcomes, Self::variations(shape)),
            Constraints::words(shape.outcomes),
            Self::trail_words(shape),
            shape.round_words(),
        ])
    }

    pub fn carve(memory: &'m mut [u32], settings: &'m Settings<'m>) -> Self {
        let (memory, shape) = (&mut Carver::checked_before(memory), &settings.shape);
        Finder {
            settings,
            generator: Generator::carve(memory, shape.outcomes, Self::variations(shape)),
            trial: Constraints::carve(memory, shape.outcomes),
            trail: memory.take(Self::trail_words(shape)),
            found: memory.take(shape.round_words()),
        }
    }

    /// Finds a fresh witness for each side of each secret, or says which is missing.
    pub fn find_all(
        &mut self,
        premises: &Premises<'_>,
        secrets: &SecretTerms<'_>,
        pass: &mut Pass<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Missing> {
        let (settings, has_regions) = (self.settings, premises.facts.regions().next().is_some());
        for (secret, terms) in secrets.iter().enumerate() {
            for value in [true, false] {
                meter.allow(has_regions.then_some(settings.budget));
                let mut out_of_steps = false;
                // A secret holds if all its terms do, and fails if any one does.
                let ways = if value { 1 } else { terms.len() };
                let is_found = (0..ways).any(|way| {
                    let alibi = Alibi {
                        premises,
                        terms: if value { terms } else { terms.part(way..=way) },
                        holds: value,
                    };
                    let result = match settings.policy {
                        _ if !has_regions => self.generate(&alibi, meter),
                        Policy::RegionScan => self.scan(&alibi, settings.scan_limit, pass, meter),
                        _ => self.search(&alibi, pass, meter),
                    };
                    out_of_steps |= result.is_err();
                    result.unwrap_or(false)
                });
                if !is_found {
                    return Err(Missing {
                        secret,
                        value,
                        out_of_steps,
                    });
                }
                let place = settings.shape.witness_place(secret, value);
                memory::copy(self.found.part_mut(place), self.generator.current().words());
            }
        }
        Ok(())
    }

    /// Algorithm 4, with each region replaced by the closure that is on trial for it. On success the
    /// generator holds a fresh witness.
    pub fn generate(
        &mut self,
        alibi: &Alibi<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<bool, OutOfSteps> {
        let constraints = &mut self.generator.constraints;
        alibi.write(constraints);
        for outcome in alibi.regions() {
            constraints.pin(outcome, self.trial.better.row(outcome));
        }
        let is_fresh = |digest| !alibi.premises.used.contains(digest);
        self.generator.find(&is_fresh, meter)
    }
}
