//! What a responder with a ledger keeps of its config, besides the arrays.

use crate::config::{Config, Policy};
use crate::matrix::{self, Matrix};
use crate::memory::Cells;
use crate::{Model, Player, Preorder};
use core::ops::Range;

/// The config's numbers, with their defaults filled in.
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

/// The sizes that lay out a responder's memory.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub outcomes: usize,
    pub terms: usize,
    pub secrets: usize,
    pub capacity: usize,
}

impl Shape {
    pub fn of(outcomes: usize, config: &Config<'_>) -> Shape {
        let terms = config.guarded();
        let most = 2 * outcomes;
        Shape {
            outcomes,
            terms: terms.len(),
            secrets: terms.last().map_or(0, |last| usize::from(last.secret) + 1),
            capacity: if config.capacity == 0 || terms.is_empty() {
                most
            } else {
                most.min(config.capacity as usize)
            },
        }
    }

    /// Each round draws a witness on each side of each secret.
    pub fn witnesses(&self) -> usize {
        2 * self.secrets
    }

    /// The words that one round's witnesses take.
    pub fn round_words(&self) -> usize {
        self.witnesses()
            .saturating_mul(matrix::square_words(self.outcomes))
    }

    /// Where a round's words hold the witness for this side of this secret. The true side comes first.
    pub fn witness_place(&self, secret: usize, value: bool) -> Range<usize> {
        let size = matrix::square_words(self.outcomes);
        let start = (2 * secret + usize::from(!value)) * size;
        start..start + size
    }

    pub fn witness<'r>(&self, round: &'r [u32], secret: usize, value: bool) -> Preorder<'r> {
        let words = round.part(self.witness_place(secret, value));
        Preorder::view(Matrix::view(words, self.outcomes))
    }
}
