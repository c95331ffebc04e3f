//! The core against the reference.

mod bridge;
mod flash;
mod job;
mod random;

mod boundaries;
mod costs;
mod executor;
mod fleet_formats;
mod formats;
mod ledger;
mod legs;
mod link;
mod mediator;
mod missions;
mod model;
mod named;
mod offers;
mod plans;
mod preorders;
mod privacy;
mod responder;
mod search;
mod solvers;
mod vehicle;
mod veil;
mod veiled_plans;
