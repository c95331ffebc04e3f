//! Temporal goals, from the text of a formula to the preference on outcomes.

mod files;
mod lifts;
mod limits;
mod reference;
mod semantics;
// Each test binary uses a part of it.
#[allow(dead_code)]
#[path = "../input/support.rs"]
mod support;
mod syntax;
mod twins;
mod worlds;
