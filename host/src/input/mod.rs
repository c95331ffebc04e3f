//! Reading the files that users write.
//!
//! [`World::load`] turns a world file, and the maps and formulas it refers to, into plain arrays
//! for the core. [`PlayerFile::load`] reads one vehicle's private file against that world. Whatever
//! is wrong comes back as one [`InputError`].

mod automaton;
mod comma_list;
mod delivery;
mod document;
mod error;
mod formula;
mod game;
mod goals;
mod lifted;
mod limits;
pub mod maps;
mod names;
mod outcomes;
mod player;
mod preference;
mod prefltlf;
mod source;
mod statement;
mod world;

pub use automaton::Automaton;
pub use delivery::{Delivery, Frame, Graph, Grid, Layout, Place};
pub use error::{InputError, Position, Result};
pub use game::{Alphabet, Game};
pub use limits::{Limit, Limits, MOST_OUTCOMES};
pub use names::{Names, nearest, unknown};
pub use player::{PlayerFile, Policy, Secret, Settings, player_file_text, statements_of};
pub use preference::Preference;
pub use source::{Origin, Source, read_bytes};
pub use world::{Arena, Known, World};

/// What the readers of a world's sections share.
struct Context<'a> {
    limits: &'a Limits,
    players: &'a Names,
    warnings: Vec<String>,
}

impl Context<'_> {
    /// Two vehicles often read the same file, which should warn once.
    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
