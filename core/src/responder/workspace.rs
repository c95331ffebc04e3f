//! A responder's memory, and setting it up.

use super::config::{Config, Policy, Shape};
use super::errors::SetupError;
use super::facts::{Facts, Pass};
use super::record::{Fact, Record};
use super::witness::{Finder, pack_term};
use crate::bits::Matrix;
use crate::envelope::{as_bytes, digest};
use crate::memory::{Carver, Cells, total};
use crate::preference::{self, Constraints};
use crate::{Model, Player, Preorder, Relation};

/// The settings that are not arrays.
#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub model: &'a Model<'a>,
    pub shape: Shape,
    pub player: Player,
    pub policy: Policy,
    pub cover: u32,
    pub budget: u32,
    pub scan_limit: u32,
}

impl<'a> Settings<'a> {
    pub fn new(model: &'a Model<'a>, config: &Config<'_>) -> Self {
        let outcomes = model.outcome_count();
        let or = |value: u32, default: u32| if value == 0 { default } else { value };
        Settings {
            model,
            shape: Shape::of(outcomes, config),
            player: config.player,
            policy: config.policy,
            cover: config.cover,
            budget: or(config.budget, 4096 * (outcomes * outcomes).min(4096) as u32),
            scan_limit: or(config.scan_limit, 100),
        }
    }
}

/// Views of the caller's memory. They are made afresh for each call, so that a responder is small
/// enough to build on any stack.
pub(super) struct Workspace<'m> {
    settings: &'m Settings<'m>,
    pub record: Record<'m>,
    pub facts: Facts<'m>,
    pub pass: Pass<'m>,
    pub known: Constraints<'m>,
    pub preference: Matrix<'m>,
    pub terms: &'m mut [u32],
    /// The facts as they would stand if the query in hand were answered.
    pub proposed: &'m mut [u32],
    /// For the [`Finder`], which only a new query needs.
    pub rest: &'m mut [u32],
}

impl<'m> Workspace<'m> {
    pub fn words(model: &Model<'_>, shape: &Shape) -> usize {
        let outcomes = shape.outcomes;
        let finder = if shape.secrets == 0 {
            0
        } else {
            Finder::words(shape)
        };
        total(&[
            Record::words(shape),
            Facts::words(model),
            Pass::words(model),
            Constraints::words(outcomes),
            Matrix::square_words(outcomes),
            shape.terms,
            outcomes,
            finder,
        ])
    }

    #[inline(never)]
    pub fn carve(settings: &'m Settings<'m>, memory: &'m mut [u32]) -> Self {
        Self::carve_here(settings, memory)
    }

    /// As [`carve`](Self::carve), but only the views that the caller uses take room on its stack.
    #[inline(always)]
    pub fn carve_here(settings: &'m Settings<'m>, memory: &'m mut [u32]) -> Self {
        let (model, shape) = (settings.model, &settings.shape);
        let mut memory = Carver::checked_before(memory);
        Workspace {
            settings,
            record: Record::carve(&mut memory, shape),
            facts: Facts::carve(&mut memory, model, settings.player),
            pass: Pass::carve(&mut memory, model),
            known: Constraints::carve(&mut memory, shape.outcomes),
            preference: Matrix::square(&mut memory, shape.outcomes),
            terms: memory.take(shape.terms),
            proposed: memory.take(shape.outcomes),
            rest: memory.rest(),
        }
    }

    /// Checks and copies the configuration, and starts a ledger or takes over a stored one.
    pub fn set_up(&mut self, config: &Config<'_>, ledger: Option<&[u8]>) -> Result<(), SetupError> {
        let model = self.settings.model;
        self.copy(config)?;
        self.facts.forget_all();
        let policy = match config.policy {
            Policy::Region => 0,
            Policy::Closure => 1,
            Policy::RegionScan => 2,
            Policy::Off => 3,
        };
        let tied_to = [
            self.preference.words(),
            self.known.better.words(),
            self.known.not_better.words(),
            self.terms,
        ];
        let tie = tied_to
            .iter()
            .fold(2 * policy + config.player.index() as u64, |seed, words| {
                digest(as_bytes(words), seed, model.watch)
            });
        if let Some(bytes) = ledger {
            return self.record.restore(model, tie, bytes, self.pass.outcomes);
        }
        self.record.begin(model, tie);
        Ok(())
    }

    fn copy(&mut self, config: &Config<'_>) -> Result<(), SetupError> {
        let (watch, outcomes) = (self.settings.model.watch, self.settings.shape.outcomes);
        preference::fill_from(&mut self.preference, outcomes, config.prefers, watch)
            .map_err(SetupError::Preference)?;
        self.known
            .fill_from(outcomes, config.known, watch)
            .map_err(SetupError::InvalidKnown)?;
        let preference = Preorder::view(self.preference.words(), outcomes);
        for (index, known) in config.known.iter().enumerate() {
            watch.tick(index);
            if preference.is_better(known.left, known.right) != (known.relation == Relation::BETTER)
            {
                return Err(SetupError::ContradictsKnown(index));
            }
        }
        let (terms, mut expected) = (config.guarded(), 0);
        for (index, term) in terms.iter().enumerate() {
            if u32::from(term.secret) != expected
                || term.better.index().max(term.worse.index()) >= outcomes
            {
                return Err(SetupError::InvalidSecret(index));
            }
            let is_last = terms
                .get(index + 1)
                .is_none_or(|next| next.secret != term.secret);
            self.terms.put(index, pack_term(term, is_last));
            expected += u32::from(is_last);
        }
        Ok(())
    }

    /// Writes the true upper closure of `outcome` to `pass.outcomes`.
    pub fn write_closure(&mut self, outcome: usize) {
        Preorder::view(self.preference.words(), self.settings.shape.outcomes)
            .write_better_than(outcome, self.pass.outcomes);
    }

    pub fn load(&mut self, fact: Fact) {
        self.facts.load(
            fact,
            &Preorder::view(self.preference.words(), self.settings.shape.outcomes),
            &mut self.pass,
        );
    }
}
