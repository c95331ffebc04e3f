//! The core against the reference.

mod bridge;
mod flash;
mod random;

mod boundaries;
mod executor;
mod formats;
mod ledger;
mod link;
mod mediator;
mod model;
mod plans;
mod preorders;
mod privacy;
mod responder;
mod search;
mod solvers;
