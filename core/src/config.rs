//! A vehicle's private settings and their checks, for a ledger and for a veil alike.

use crate::preference::PreferenceError;
use crate::watchdog::Watch;
use crate::{FormatError, Outcome, Player, Relation, ShortMemory, Statement};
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
    pub(crate) fn guarded(&self) -> &'c [SecretTerm] {
        if self.policy == Policy::Off {
            &[]
        } else {
            self.secrets
        }
    }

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

/// Shows nothing private, so that it cannot slip into a log.
impl fmt::Debug for Config<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Config")
            .field("player", &self.player)
            .field("policy", &self.policy)
            .finish_non_exhaustive()
    }
}

/// Checks that the terms name outcomes, and list the secrets in order without gaps.
pub(crate) fn check_secrets(terms: &[SecretTerm], outcomes: usize) -> Result<(), SetupError> {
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

/// Why a responder could not start, or a veil could not be made, opened or changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The memory is too short.
    #[error(transparent)]
    Memory(ShortMemory),
    /// The statements of `prefers` are not a preference.
    #[error("in the preference, {0}")]
    Preference(PreferenceError),
    /// The known statement with this index has an outcome out of range, or a sign other than `>` and `!>`.
    #[error("known statement {0} has an outcome or a sign that is not allowed")]
    InvalidKnown(usize),
    /// The secret term with this index has an outcome out of range, or is out of order.
    #[error("secret term {0} has an outcome out of range, or is out of order")]
    InvalidSecret(usize),
    /// The preference contradicts the known statement with this index.
    #[error("the preference contradicts known statement {0}")]
    ContradictsKnown(usize),
    /// A secret has the same value in every preference that fits what is known, so it cannot be hidden.
    #[error(
        "secret {secret} cannot be hidden: it is {value} in every preference that fits what is known"
    )]
    SettledSecret {
        /// The secret's number.
        secret: usize,
        /// The value that it must have.
        value: bool,
    },
    /// The ledger is not intact.
    #[error("not a usable ledger: {0}")]
    Ledger(FormatError),
    /// The ledger is for a model with other outcomes.
    #[error("the ledger is for a model with other outcomes")]
    LedgerOutcomes,
    /// The ledger is for another player, preference, policy, or other secrets or known statements.
    #[error(
        "the ledger is for another player, preference or policy, or for other secrets or known statements"
    )]
    LedgerSettings,
    /// The ledger holds more answers than the capacity allows.
    #[error("the ledger holds more answers than the capacity allows")]
    LedgerCapacity,
    /// Under the veil, the known statement with this index holds for some twins and need not for others.
    #[error(
        "known statement {0} gives a secret away: the same is not known of every outcome that the secret compares"
    )]
    KnownTellsTwins(usize),
    /// The veil is not intact.
    #[error("not a usable veil: {0}")]
    Veil(FormatError),
    /// The veil is for a model with other outcomes.
    #[error("the veil is for a model with other outcomes")]
    VeilOutcomes,
    /// The outcome to put first or last is not one of the model's.
    #[error("the model has no such outcome")]
    NoSuchOutcome,
    /// A ledger was to be kept on a mission that names outcomes. It belongs on the whole model.
    #[error("a ledger is kept on the whole model, and this is a mission that names outcomes")]
    NamedOutcomes,
}
