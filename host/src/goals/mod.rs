//! Temporal goals: from LTLf text to the automaton that gives each play its outcome.
//!
//! A `Reader` turns a formula, or a rule's Boolean condition, into a `Goal` over the game's labels.
//! `Goals::compile` builds the automaton and the outcomes. [`Lift::between`] extends a preference on
//! goals to the outcomes.

mod bdd;
mod dfa;
mod goal;
mod lexer;
mod lift;
mod outcomes;
mod parser;
mod syntax;

pub(crate) use goal::Goal;
pub use lift::Lift;
pub use outcomes::GoalSet;
pub(crate) use outcomes::Goals;
pub(crate) use parser::Reader;
pub(crate) use syntax::Dialect;
