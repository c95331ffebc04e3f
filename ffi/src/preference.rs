//! A vehicle's private settings.

use crate::argument::array;
use crate::prelude::*;
use core::mem::offset_of;
use nashveil_core::preference::PreferenceError;
use nashveil_core::responder::{Config, Policy, SetupError};
use nashveil_core::{Model, Outcome, Preorder, Relation, SecretTerm, Statement};

/// `left > right`: strictly preferred.
pub const NASHVEIL_BETTER: u16 = 0;
/// `left >= right`: at least as good.
pub const NASHVEIL_AT_LEAST: u16 = 1;
/// `left ~ right`: each is at least as good as the other.
pub const NASHVEIL_SAME: u16 = 2;
/// `left !> right`: not strictly preferred.
pub const NASHVEIL_NOT_BETTER: u16 = 3;
/// `right > left`. It appears only as the result of a comparison.
pub const NASHVEIL_WORSE: u16 = 4;
/// Neither is at least as good as the other. It appears only as the result of a comparison.
pub const NASHVEIL_INCOMPARABLE: u16 = 5;

/// Remembers only the regions that it gave, and searches all preferences that give them. It stops least.
pub const NASHVEIL_POLICY_REGION: u32 = 0;
/// Treats each answer as if it gave away every outcome that is preferred to the one asked about.
pub const NASHVEIL_POLICY_CLOSURE: u32 = 1;
/// Remembers regions, and scans up to `scan_limit` combinations for witnesses.
pub const NASHVEIL_POLICY_REGION_SCAN: u32 = 2;
/// Answers everything, and hides nothing.
pub const NASHVEIL_POLICY_OFF: u32 = 3;

/// A comparison of two outcomes, such as `{ A, NASHVEIL_BETTER, B }`.
#[repr(C)]
pub struct nashveil_statement {
    /// The outcome on the left of the sign.
    pub left: u16,
    /// The sign.
    pub relation: u16,
    /// The outcome on the right of the sign.
    pub right: u16,
}

/// One comparison within a secret: `better > worse`. A secret is the conjunction of the terms with its
/// number. List the terms secret by secret, and number the secrets from 0 without gaps.
#[repr(C)]
pub struct nashveil_secret_term {
    /// The secret that this term belongs to.
    pub secret: u16,
    /// The outcome on the left of `>`.
    pub better: u16,
    /// The outcome on the right of `>`.
    pub worse: u16,
}

// The core reads the caller's arrays in place.
const _: () = {
    assert!(size_of::<nashveil_statement>() == size_of::<Statement>());
    assert!(offset_of!(nashveil_statement, relation) == offset_of!(Statement, relation));
    assert!(offset_of!(nashveil_statement, right) == offset_of!(Statement, right));
    assert!(size_of::<nashveil_secret_term>() == size_of::<SecretTerm>());
    assert!(offset_of!(nashveil_secret_term, better) == offset_of!(SecretTerm, better));
    assert!(offset_of!(nashveil_secret_term, worse) == offset_of!(SecretTerm, worse));
    assert!(NASHVEIL_BETTER == Relation::BETTER.0 && NASHVEIL_AT_LEAST == Relation::AT_LEAST.0);
    assert!(NASHVEIL_SAME == Relation::SAME.0 && NASHVEIL_NOT_BETTER == Relation::NOT_BETTER.0);
};

/// What a vehicle prefers and what it hides: its private part. `nashveil compile` writes one from a
/// player file; by hand, start from `NASHVEIL_RESPONDER_CONFIG_INIT`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_responder_config {
    /// `sizeof(nashveil_responder_config)`. The fields from `known` on may be cut off.
    pub size: usize,
    /// Which player this vehicle is: 0 or 1.
    pub player: u32,
    /// A `NASHVEIL_POLICY_*`.
    pub policy: u32,
    /// Statements with BETTER, AT_LEAST and SAME. The preference is the smallest preorder that holds them.
    pub prefers: *const nashveil_statement,
    /// How many entries `prefers` has.
    pub prefers_count: usize,
    /// The secrets, each hidden on its own. With none, every query is answered.
    pub secrets: *const nashveil_secret_term,
    /// How many entries `secrets` has.
    pub secrets_count: usize,
    /// Statements with BETTER and NOT_BETTER that everyone knows to hold. Witnesses keep to them.
    pub known: *const nashveil_statement,
    /// How many entries `known` has.
    pub known_count: usize,
    /// The chance of a cover stop at each new query, in units of 2^-32; `UINT32_MAX` means always.
    pub cover: u32,
    /// The steps that the search for one witness may take; 0 means 4096 * outcomes^2, up to 2^24.
    pub budget: u32,
    /// The limit of `NASHVEIL_POLICY_REGION_SCAN`; 0 means 100.
    pub scan_limit: u32,
    /// How many new queries the ledger holds before the responder stops; 0 means all that can be asked,
    /// which is two for each outcome.
    pub capacity: u32,
}

// SAFETY: numbers and raw pointers, ending in an even count of `u32`.
unsafe impl Growable for nashveil_responder_config {
    // Cutting off the secrets would silently turn privacy off.
    const REQUIRED: usize = offset_of!(Self, known);
}

/// The core's configuration. Ranges are checked here, because the core finds them only once it has
/// begun to write to the responder's memory.
pub(crate) unsafe fn read_config<'a>(
    config: *const nashveil_responder_config,
    model: &Model<'_>,
    detail: &mut nashveil_detail,
) -> Checked<Config<'a>> {
    // SAFETY: passed on. The entries are laid out as the core's, which take any numbers.
    let (given, prefers, secrets, known) = unsafe {
        let given = argument::read_growable(config)?;
        (
            given,
            array(given.prefers.cast(), given.prefers_count)?,
            array(given.secrets.cast(), given.secrets_count)?,
            array(given.known.cast(), given.known_count)?,
        )
    };
    let player =
        argument::player(given.player).map_err(|_| detail.range(NASHVEIL_INPUT_PLAYER, 0))?;
    let mut config = Config::new(player, prefers);
    (config.secrets, config.known) = (secrets, known);
    config.policy = match given.policy {
        NASHVEIL_POLICY_REGION => Policy::Region,
        NASHVEIL_POLICY_CLOSURE => Policy::Closure,
        NASHVEIL_POLICY_REGION_SCAN => Policy::RegionScan,
        NASHVEIL_POLICY_OFF => Policy::Off,
        _ => return Err(detail.range(NASHVEIL_INPUT_POLICY, 0)),
    };
    config.cover = given.cover;
    config.budget = given.budget;
    config.scan_limit = given.scan_limit;
    config.capacity = given.capacity;

    match config.check(model.outcome_count()) {
        Ok(()) => Ok(config),
        Err(SetupError::Preference(PreferenceError::Invalid(index))) => {
            Err(detail.range(NASHVEIL_INPUT_PREFERS, index))
        }
        Err(SetupError::InvalidKnown(index)) => Err(detail.range(NASHVEIL_INPUT_KNOWN, index)),
        Err(SetupError::InvalidSecret(index)) => Err(detail.range(NASHVEIL_INPUT_SECRETS, index)),
        Err(_) => Err(NASHVEIL_ERROR_INTERNAL),
    }
}

pub(crate) fn preference_error(
    error: PreferenceError,
    detail: &mut nashveil_detail,
) -> nashveil_result {
    let input = NASHVEIL_INPUT_PREFERS;
    match error {
        PreferenceError::Undone(at) => detail.entry(NASHVEIL_ERROR_PREFERENCE_CYCLE, input, at),
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}

/// How `left` stands to `right`.
pub(crate) fn compare(preference: &Preorder<'_>, left: Outcome, right: Outcome) -> u32 {
    let at_least = |left, right| preference.is_at_least(left, right);
    u32::from(match (at_least(left, right), at_least(right, left)) {
        (true, false) => NASHVEIL_BETTER,
        (true, true) => NASHVEIL_SAME,
        (false, true) => NASHVEIL_WORSE,
        (false, false) => NASHVEIL_INCOMPARABLE,
    })
}
