//! The C ABI. The doc comments on public items become the headers in `include/`, so they are written for C.
//!
//! Every call checks all its arguments before it writes anything. The rules that make the `unsafe` here
//! sound are the caller's to keep, and stand once, in `header/nashveil_common.h`. An `unsafe fn` with no
//! section on safety takes pointers that come from C, and asks just those rules of them.

#![cfg_attr(not(test), no_std)]
#![warn(missing_docs)]
#![warn(
    clippy::indexing_slicing,
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    clippy::unreachable,
    clippy::undocumented_unsafe_blocks
)]
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

#[macro_use]
mod call;

pub mod atlas;
pub mod build;
pub mod detail;
pub mod executor;
pub mod insight;
pub mod legs;
pub mod link;
pub mod mediator;
pub mod mission;
pub mod model;
pub mod offer;
pub mod plan;
pub mod preference;
pub mod protocol;
pub mod responder;
pub mod result;
pub mod store;
pub mod text;
pub mod vehicle;
pub mod veil;
pub mod verify;

mod argument;
mod handle;
mod prelude;
mod room;
#[cfg(not(test))]
mod runtime;
