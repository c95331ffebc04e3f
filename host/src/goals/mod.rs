//! Temporal goals: from LTLf text to the automaton that gives each play its outcome.
//!
//! | to | use |
//! |---|---|
//! | read a formula, or a rule's Boolean condition | [`Formula::parse`] |
//! | look its labels up in the game | [`Formula::bind`], which gives a [`Goal`] |
//! | test a condition on one label set | [`Goal::holds_on`] |
//! | build the automaton and the outcomes | [`compile`] |
//! | extend a preference on goals to outcomes | [`Lift::between`] |
//! | split a `.prefltlf` file into formulas and statements | [`prefltlf::parse`] |
//!
//! Nothing here reads a file. A [`SyntaxError`] has a byte offset into the text that was given.

mod bdd;
mod dfa;
mod goal;
mod lexer;
mod lift;
mod outcomes;
mod parser;
pub mod prefltlf;
mod steady;
mod syntax;

pub use goal::Goal;
pub use lift::Lift;
pub use outcomes::{Bounds, Compiled, GoalSet, TooLarge, compile, unsteady};
pub use steady::Unsteady;
pub use syntax::{Dialect, Formula, SyntaxError};
