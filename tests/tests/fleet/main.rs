//! Whole vehicles on a simulated channel, beside a record of where each parcel truly is.
//!
//! The firmware moves the parcel and reports what it did. Every poll is then held against the promises of
//! `docs/vehicle.md`. A check that fails prints the seed and the story of its job. For other sites and
//! other luck, set `NASHVEIL_ROUND` to any number.

#[allow(dead_code)]
#[path = "../core/bridge.rs"]
mod bridge;

mod channel;
mod firmware;
mod forger;
mod mishaps;
mod promises;
mod robot;
mod sim;
mod site;
mod truth;

mod faulty;
mod fleets;
mod pairs;
mod radio;

const SECOND: u64 = 1000;
const MINUTE: u64 = 60 * SECOND;
const HOUR: u64 = 60 * MINUTE;
