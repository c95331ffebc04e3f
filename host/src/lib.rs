//! The inside of the `nashveil` tool. It is a library only so that tests, benchmarks and fuzzers
//! can reach it: the tool's interface is its command line, and nothing here is stable.
//!
//! [`input`] reads the users' files, with [`text`], [`maps`], [`zones`] and [`goals`] beneath it. [`mission`] joins
//! them to the core, and [`cli`] has a module for each command.
//! All printing goes through [`console`], and all writing through [`files`].
#![doc(hidden)]

pub mod audit;
pub mod cli;
pub mod console;
mod document;
pub mod failure;
pub mod files;
pub mod game;
pub mod goals;
pub mod input;
pub mod interrupt;
pub mod maps;
pub mod mission;
pub mod picture;
pub mod preorder;
pub mod progress;
pub mod text;
pub mod transport;
pub mod twins;
pub mod zones;
