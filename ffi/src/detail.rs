//! What a number alone cannot say about an error.

use crate::result::*;
use nashveil_core::{FormatError, ShortMemory};

/// No one input is at fault.
pub const NASHVEIL_INPUT_NONE: u32 = 0;
/// `memory`.
pub const NASHVEIL_INPUT_MEMORY: u32 = 1;
/// `scratch`.
pub const NASHVEIL_INPUT_SCRATCH: u32 = 2;
/// `buffer`.
pub const NASHVEIL_INPUT_BUFFER: u32 = 3;
/// A configuration's `player`.
pub const NASHVEIL_INPUT_PLAYER: u32 = 4;
/// A configuration's `policy`.
pub const NASHVEIL_INPUT_POLICY: u32 = 5;
/// A configuration's `prefers`.
pub const NASHVEIL_INPUT_PREFERS: u32 = 6;
/// A configuration's `secrets`.
pub const NASHVEIL_INPUT_SECRETS: u32 = 7;
/// A configuration's `known`.
pub const NASHVEIL_INPUT_KNOWN: u32 = 8;
/// The mediator's `order`.
pub const NASHVEIL_INPUT_ORDER: u32 = 9;
/// The mediator's `plain`.
pub const NASHVEIL_INPUT_PLAIN: u32 = 10;
/// The game's `start`.
pub const NASHVEIL_INPUT_GAME_START: u32 = 11;
/// The game's `owners`.
pub const NASHVEIL_INPUT_OWNERS: u32 = 12;
/// The game's `letters`.
pub const NASHVEIL_INPUT_LETTERS: u32 = 13;
/// The game's `first_move`.
pub const NASHVEIL_INPUT_FIRST_MOVE: u32 = 14;
/// The game's `moves`.
pub const NASHVEIL_INPUT_MOVES: u32 = 15;
/// The automaton's `start`.
pub const NASHVEIL_INPUT_AUTOMATON_START: u32 = 16;
/// The automaton's `next`.
pub const NASHVEIL_INPUT_NEXT: u32 = 17;
/// The automaton's `outcomes`.
pub const NASHVEIL_INPUT_OUTCOMES: u32 = 18;
/// The automaton's `outcome_count`.
pub const NASHVEIL_INPUT_OUTCOME_COUNT: u32 = 19;
/// The game's `starts`.
pub const NASHVEIL_INPUT_STARTS: u32 = 20;
/// The mediator's `choose`.
pub const NASHVEIL_INPUT_CHOOSE: u32 = 21;
/// A mission's `named`.
pub const NASHVEIL_INPUT_NAMED: u32 = 22;

/// More about an error. A call that takes a `detail` accepts null for it, and writes it only when it
/// fails. Each `NASHVEIL_ERROR_*` says which fields it sets; the rest are 0.
///
/// The detail of an error in a preference is as private as the preference.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct nashveil_detail {
    /// The `NASHVEIL_INPUT_*` at fault.
    pub input: u32,
    /// The entry at fault, from 0.
    pub index: u32,
    /// What was needed.
    pub expected: u64,
    /// What was there.
    pub found: u64,
}

// Each of these notes the detail, and gives the result to fail with.
impl nashveil_detail {
    pub(crate) fn entry(
        &mut self,
        error: nashveil_result,
        input: u32,
        index: usize,
    ) -> nashveil_result {
        self.input = input;
        self.index = u32::try_from(index).unwrap_or(u32::MAX);
        error
    }

    pub(crate) fn range(&mut self, input: u32, index: usize) -> nashveil_result {
        self.entry(NASHVEIL_ERROR_RANGE, input, index)
    }

    pub(crate) fn mismatch(
        &mut self,
        error: nashveil_result,
        expected: u64,
        found: u64,
    ) -> nashveil_result {
        self.expected = expected;
        self.found = found;
        error
    }

    pub(crate) fn short(&mut self, input: u32, short: ShortMemory) -> nashveil_result {
        self.input = input;
        let (needed, given) = (short.needed as u64, short.given as u64);
        self.mismatch(NASHVEIL_ERROR_SHORT, needed, given)
    }

    pub(crate) fn format(&mut self, error: FormatError) -> nashveil_result {
        match error {
            FormatError::Magic => NASHVEIL_ERROR_MAGIC,
            FormatError::Version { expected, found } => {
                self.mismatch(NASHVEIL_ERROR_VERSION, expected.into(), found.into())
            }
            FormatError::Length { expected, found } => {
                self.mismatch(NASHVEIL_ERROR_LENGTH, expected as u64, found as u64)
            }
            FormatError::Checksum => NASHVEIL_ERROR_CHECKSUM,
            FormatError::Content { byte } => {
                self.entry(NASHVEIL_ERROR_CONTENT, NASHVEIL_INPUT_NONE, byte)
            }
            _ => NASHVEIL_ERROR_INTERNAL,
        }
    }
}

/// Runs the body of a call, and hands the detail to the caller if the body fails.
///
/// # Safety
/// `out` is null, misaligned or writable.
#[inline(always)]
pub(crate) unsafe fn explain(
    out: *mut nashveil_detail,
    body: impl FnOnce(&mut nashveil_detail) -> Checked,
) -> nashveil_result {
    if !out.is_aligned() {
        return NASHVEIL_ERROR_MISALIGNED;
    }
    let mut detail = nashveil_detail::default();
    let result = run(|| body(&mut detail));
    // SAFETY: passed on, and it is not misaligned.
    unsafe { conclude(result, &detail, out) }
}

/// # Safety
/// `out` is null or writable.
#[inline(never)]
unsafe fn conclude(
    result: nashveil_result,
    detail: &nashveil_detail,
    out: *mut nashveil_detail,
) -> nashveil_result {
    if result != NASHVEIL_OK && !out.is_null() {
        // SAFETY: it is not null.
        unsafe { out.write(*detail) };
    }
    result
}
