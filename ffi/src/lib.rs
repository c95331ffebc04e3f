//! The C ABI. The doc comments on public items become `include/nashveil.h`, so they are written for C.
//!
//! Every call checks all its arguments before it writes anything. The rules that make the `unsafe` here
//! sound are the caller's to keep, and stand once, in `header/preamble.h`.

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

// The header lists the calls in this order; the blank lines keep rustfmt from sorting it.
pub mod vehicle;

pub mod result;

pub mod text;

pub mod detail;

pub mod model;

pub mod build;

pub mod atlas;

pub mod mission;

pub mod preference;

pub mod store;

pub mod protocol;

pub mod responder;

pub mod veil;

pub mod insight;

pub mod mediator;

pub mod offer;

pub mod plan;

pub mod verify;

pub mod executor;

pub mod legs;

pub mod link;

mod argument;
mod handle;
mod room;
#[cfg(not(test))]
mod runtime;
