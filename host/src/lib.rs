//! The inside of the `nashveil` tool. It is a library only so that tests, benchmarks and fuzzers
//! can reach it: the tool's interface is its command line, and nothing here is stable.
#![doc(hidden)]

pub mod goals;
pub mod input;
