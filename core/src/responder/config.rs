//! A vehicle's private settings.

use crate::{Model, Outcome, Player, Statement, matrix};
use core::fmt;

/// How a responder looks for witnesses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u32)]
pub enum Policy {
    /// Remembers only the regions it gave, and searches all preorders that give the same. It stops least.
    #[default]
    Region = 0,
    /// Treats each answer as if it gave away the whole upper closure (the paper's Algorithm 4).
    Closure = 1,
    /// The scan of the paper's appendix, which tries [`Config::scan_limit`] combinations of closures.
    RegionScan = 2,
    /// Answers everything, and hides nothing.
    Off = 3,
}

/// One comparison within a secret: `better` ≻ `worse`.
///
/// A secret is the conjunction of the terms with its number. Terms are listed secret by secret, and
/// secrets are numbered from 0 without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct SecretTerm {
    /// The secret that this term belongs to.
    pub secret: u16,
    /// The outcome on the left of `>`.
    pub better: Outcome,
    /// The outcome on the right of `>`.
    pub worse: Outcome,
}

/// What a vehicle prefers and what it hides. The responder copies what it needs.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Config<'c> {
    /// Which player this vehicle is.
    pub player: Player,
    /// Statements with `>`, `>=` and `~`. The preference is the smallest preorder that holds them.
    pub prefers: &'c [Statement],
    /// The secrets (𝔘), each hidden on its own. With none, every query is answered.
    pub secrets: &'c [SecretTerm],
    /// Statements with `>` and `!>` that everyone knows to hold. Witnesses keep to them.
    pub known: &'c [Statement],
    /// How to look for witnesses.
    pub policy: Policy,
    /// The chance of a cover stop at each new query, in units of 2⁻³²; `u32::MAX` means always.
    pub cover: u32,
    /// The steps that the search or scan for one witness may take; 0 means 4,096 × outcomes², up to 2²⁴.
    /// Algorithm 3 on pins alone is polynomial, and is not cut short.
    pub budget: u32,
    /// The limit *l* of [`Policy::RegionScan`]; 0 means 100.
    pub scan_limit: u32,
    /// How many new queries the ledger can hold, after which it stops; 0 means all that can be asked,
    /// which is two for each outcome.
    pub capacity: u32,
}

impl<'c> Config<'c> {
    /// A vehicle with this preference, no secrets and the default policy.
    pub const fn new(player: Player, prefers: &'c [Statement]) -> Self {
        Config {
            player,
            prefers,
            secrets: &[],
            known: &[],
            policy: Policy::Region,
            cover: 0,
            budget: 0,
            scan_limit: 0,
            capacity: 0,
        }
    }

    /// The terms that need witnesses.
    pub(super) fn guarded(&self) -> &'c [SecretTerm] {
        if self.policy == Policy::Off {
            &[]
        } else {
            self.secrets
        }
    }
}

/// Shows nothing private, so that it cannot slip into a log.
impl fmt::Debug for Config<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Config")
            .field("player", &self.player)
            .field("policy", &self.policy)
            .finish_non_exhaustive()
    }
}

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
}
