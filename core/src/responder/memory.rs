//! A responder's memory: what it has said, what it must not say, and room to think.

use super::facts::{Facts, Pass};
use super::ledger::Ledger;
use super::settings::{Settings, Shape};
use super::witness::{Finder, SecretTerms};
use crate::config::{Config, SetupError, check_secrets};
use crate::envelope::{as_bytes, digest};
use crate::matrix::{self, MatrixMut};
use crate::memory::{Carver, total};
use crate::preference::{Constraints, write_closure};
use crate::{Model, Preorder};

/// Views of the caller's memory. They are made afresh for each call, so that a responder fits the
/// handle that C has for it.
pub(super) struct Workspace<'m> {
    /// It comes first in the memory, so that it can be carved alone.
    pub ledger: Ledger<'m>,
    /// The true preference (E), as a [`Preorder`]'s matrix.
    pub preference: MatrixMut<'m>,
    /// How much of it everyone knows.
    pub known: Constraints<'m>,
    pub secrets: SecretTerms<'m>,
    // The rest can be worked out again from the ledger and the preference.
    pub facts: Facts<'m>,
    pub pass: Pass<'m>,
    /// For the [`Finder`], which only a new query needs.
    pub rest: &'m mut [u32],
}

impl<'m> Workspace<'m> {
    pub fn words(model: &Model<'_>, shape: &Shape) -> usize {
        total(&[
            Ledger::words(shape),
            matrix::square_words(shape.outcomes),
            Constraints::words(shape.outcomes),
            shape.terms,
            Facts::words(model),
            Pass::words(model),
            Finder::words(shape),
        ])
    }

    pub fn carve(settings: &'m Settings<'m>, memory: &'m mut [u32]) -> Self {
        let (model, shape) = (settings.model, &settings.shape);
        let mut memory = Carver::checked_before(memory);
        Workspace {
            ledger: Ledger::carve(&mut memory, settings),
            preference: MatrixMut::square(&mut memory, shape.outcomes),
            known: Constraints::carve(&mut memory, shape.outcomes),
            secrets: SecretTerms(memory.take(shape.terms)),
            facts: Facts::carve(&mut memory, model, settings.player),
            pass: Pass::carve(&mut memory, model),
            rest: memory.rest(),
        }
    }

    /// Checks and copies the config, and starts a ledger or takes over a stored one.
    pub fn set_up(&mut self, config: &Config<'_>, stored: Option<&[u8]>) -> Result<(), SetupError> {
        let watch = self.facts.model.watch;
        write_closure(&mut self.preference, config.prefers, watch)
            .map_err(SetupError::Preference)?;
        (self.known.fill_from(config.known, watch)).map_err(SetupError::InvalidKnown)?;
        let order = Preorder::of(&self.preference);
        config.check_known(&|left, right| Some(order.is_better(left, right)), watch)?;
        check_secrets(config.guarded(), order.outcome_count())?;
        self.secrets.fill_from(config.guarded());
        self.facts.forget_all();
        // Stored ledgers depend on the policies' numbers.
        let seed = 2 * config.policy as u64 + config.player.index() as u64;
        let tied_to = [
            order.words(),
            self.known.better.as_matrix().words(),
            self.known.not_better.as_matrix().words(),
            self.secrets.0,
        ];
        let tie = (tied_to.iter()).fold(seed, |seed, words| digest(as_bytes(words), seed, watch));
        if let Some(bytes) = stored {
            return self.ledger.restore(tie, bytes, &mut self.pass.outcomes);
        }
        self.ledger.begin(tie);
        Ok(())
    }
}
