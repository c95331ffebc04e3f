//! A config's preference and known statements, checked and closed.

use super::config::{Config, SecretTerm};
use super::errors::SetupError;
use crate::matrix::{self, MatrixMut};
use crate::memory::{Carver, total};
use crate::preference::{self, Constraints};
use crate::watchdog::Watch;
use crate::{Preorder, Relation};

/// What a vehicle prefers, and how much of that everyone knows.
pub(crate) struct Private<'m> {
    order: MatrixMut<'m>,
    pub known: Constraints<'m>,
}

impl<'m> Private<'m> {
    pub const fn words(outcomes: usize) -> usize {
        total(&[matrix::square_words(outcomes), Constraints::words(outcomes)])
    }

    pub fn carve(memory: &mut Carver<'m>, outcomes: usize) -> Self {
        Private {
            order: MatrixMut::square(memory, outcomes),
            known: Constraints::carve(memory, outcomes),
        }
    }

    /// Checks all of a config, with `terms` as its secrets, and takes its statements.
    pub fn fill_from(
        &mut self,
        config: &Config<'_>,
        terms: &[SecretTerm],
        watch: Watch<'_>,
    ) -> Result<(), SetupError> {
        preference::write_closure(&mut self.order, config.prefers, watch)
            .map_err(SetupError::Preference)?;
        self.known
            .fill_from(config.known, watch)
            .map_err(SetupError::InvalidKnown)?;
        let order = self.order();
        for (index, known) in config.known.iter().enumerate() {
            watch.tick(index);
            if order.is_better(known.left, known.right) != (known.relation == Relation::BETTER) {
                return Err(SetupError::ContradictsKnown(index));
            }
        }
        let mut secrets = 0;
        for (index, term) in terms.iter().enumerate() {
            let number = u32::from(term.secret);
            let is_in_order = number == secrets || number + 1 == secrets;
            if !is_in_order || term.better.max(term.worse).index() >= order.outcome_count() {
                return Err(SetupError::InvalidSecret(index));
            }
            secrets = number + 1;
        }
        Ok(())
    }

    /// The true preference (E).
    pub fn order(&self) -> Preorder<'_> {
        Preorder::view(self.order.as_matrix())
    }
}
