//! Zones, missions and legs: on random maps against the reference, and through the real binary.

#[path = "../support/mod.rs"]
mod support;

mod commands;
mod driving;
mod equivalence;
mod fleets;
mod maps;
mod radius;
mod search;
mod stability;
mod trial;
