//! The cipher is generic, so it is compiled in whichever crate first names it. At the archive's
//! `opt-level = "z"` its bounds checks would stay in as panic paths. This crate has a level of its own.

#![no_std]

use nashveil_core::link::{Key, Seal};

/// As [`Seal::keyed`].
#[inline(never)]
pub fn keyed(key: &Key) -> Seal<'_> {
    Seal::keyed(key)
}
