//! A config's preference and known statements, checked and closed.

use crate::Preorder;
use crate::config::{Config, SetupError, check_secrets};
use crate::matrix::{self, MatrixMut};
use crate::memory::{Carver, total};
use crate::preference::{self, Constraints};
use crate::watchdog::Watch;

/// What a vehicle prefers, and how much of that everyone knows.
pub(super) struct Preference<'m> {
    order: MatrixMut<'m>,
    pub known: Constraints<'m>,
}

impl<'m> Preference<'m> {
    pub const fn words(outcomes: usize) -> usize {
        total(&[matrix::square_words(outcomes), Constraints::words(outcomes)])
    }

    pub fn carve(memory: &mut Carver<'m>, outcomes: usize) -> Self {
        Preference {
            order: MatrixMut::square(memory, outcomes),
            known: Constraints::carve(memory, outcomes),
        }
    }

    /// Checks all of a config, and takes its statements.
    pub fn fill_from(&mut self, config: &Config<'_>, watch: Watch<'_>) -> Result<(), SetupError> {
        preference::write_closure(&mut self.order, config.prefers, watch)
            .map_err(SetupError::Preference)?;
        self.known
            .fill_from(config.known, watch)
            .map_err(SetupError::InvalidKnown)?;
        let order = self.order();
        config.check_known(&|left, right| Some(order.is_better(left, right)), watch)?;
        check_secrets(config.guarded(), order.outcome_count())
    }

    /// The true preference (E).
    pub fn order(&self) -> Preorder<'_> {
        Preorder::view(self.order.as_matrix())
    }
}
