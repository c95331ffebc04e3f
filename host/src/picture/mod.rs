//! Pictures of a world and of a negotiation.

use crate::failure::{Failure, Result};
use crate::input::Preference;
use crate::mission::{Mission, Record};

/// One self-contained HTML page about a negotiation. The `preferences`, in the order of the players,
/// are private, and are given only if the user asked to see them.
pub fn report(
    _mission: &Mission,
    _record: &Record,
    _preferences: Option<[&Preference; 2]>,
) -> Result<String> {
    Err(Failure::machine("reports are not implemented yet"))
}
