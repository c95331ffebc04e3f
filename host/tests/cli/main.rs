//! The commands, through the real binary.

#[path = "../support/mod.rs"]
mod support;

mod ask;
mod audit;
mod clipping;
mod compile;
mod draw;
mod errors;
mod export;
mod ledger;
mod link;
mod negotiate;
mod offers;
mod only;
mod output;
mod power_cut;
mod routes;
mod solve;
mod veil;
mod verify;
mod worlds;
