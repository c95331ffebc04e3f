//! Solving the games behind the queries.
//!
//! For a player and an outcome `q`, an outcome is *good* if the player strictly prefers it to `q`.
//! [`losing_region`] solves that game in one pass over components. [`equilibria`] does so for 64
//! outcomes at a time. [`buchi`] is the textbook algorithm, for any Büchi game.

pub mod buchi;
mod equilibria;
mod one_pass;
pub(crate) mod reading;
pub(crate) mod reverse;

pub use equilibria::{SolveError, equilibria, equilibria_words, is_pareto};
pub use one_pass::{losing_region, losing_region_words};

pub(crate) use one_pass::{Loses, has_path, rule, write_losing};
