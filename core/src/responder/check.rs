//! Checking a config, for a ledger and for a veil alike.

use super::config::{Config, SecretTerm};
use super::errors::SetupError;
use crate::preference::PreferenceError;
use crate::watchdog::Watch;
use crate::{Outcome, Relation, Statement};

impl Config<'_> {
    /// Checks the form of every statement and secret, for a model with so many outcomes. Starting a
    /// responder finds the same faults, but only once it has written to its memory.
    pub fn check(&self, outcomes: usize) -> Result<(), SetupError> {
        let is_invalid = |it: &Statement| it.preference(outcomes).is_none();
        match self.prefers.iter().position(is_invalid) {
            Some(index) => Err(SetupError::Preference(PreferenceError::Invalid(index))),
            None => self.check_public(outcomes),
        }
    }

    /// Checks the form of the known statements and of the secrets.
    pub(crate) fn check_public(&self, outcomes: usize) -> Result<(), SetupError> {
        let is_invalid = |it: &Statement| it.constraint(outcomes).is_none();
        match self.known.iter().position(is_invalid) {
            Some(index) => Err(SetupError::InvalidKnown(index)),
            None => check_secrets(self.secrets, outcomes),
        }
    }

    /// Checks that the preference fits what is known. `is_better` gives none where twins differ.
    pub(crate) fn check_known(
        &self,
        is_better: &dyn Fn(Outcome, Outcome) -> Option<bool>,
        watch: Watch<'_>,
    ) -> Result<(), SetupError> {
        for (index, known) in self.known.iter().enumerate() {
            watch.tick(index);
            if is_better(known.left, known.right) != Some(known.relation == Relation::BETTER) {
                return Err(SetupError::ContradictsKnown(index));
            }
        }
        Ok(())
    }
}

/// Checks that the terms name outcomes, and list the secrets in order without gaps.
pub(super) fn check_secrets(terms: &[SecretTerm], outcomes: usize) -> Result<(), SetupError> {
    let mut secrets = 0;
    for (index, term) in terms.iter().enumerate() {
        let number = u32::from(term.secret);
        let is_in_order = number == secrets || number + 1 == secrets;
        if !is_in_order || term.better.max(term.worse).index() >= outcomes {
            return Err(SetupError::InvalidSecret(index));
        }
        secrets = number + 1;
    }
    Ok(())
}
