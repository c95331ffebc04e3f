//! Preferences: preorders on outcomes, and the preorders that fit given constraints.

mod constraints;
mod generator;
mod preorder;
mod statement;

pub use generator::Generator;
pub use preorder::Preorder;
pub use statement::{PreferenceError, Relation, Statement};

pub(crate) use constraints::Constraints;
pub(crate) use preorder::write_closure;
