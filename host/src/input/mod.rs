//! The world file and the player file.
//!
//! [`World::load`] turns a world file, and the maps and formulas it refers to, into plain arrays
//! for the core. [`PlayerFile::load`] reads one vehicle's private file against that world. Whatever
//! is wrong comes back as one [`Failure`].

mod automaton;
mod delivery;
mod game;
mod goals;
mod lifted;
mod outcomes;
mod play;
mod player;
mod player_text;
mod prefltlf;
mod reach;
mod secret;
mod settings;
mod stated;
mod statement;
mod steady;
mod world;

pub use delivery::Delivery;
pub use lifted::Lifted;
pub use player::PlayerFile;
pub use secret::Secret;
pub use settings::{Answers, Policy, Settings};
pub use world::{Arena, Choose, Known, World};

// The types in the signatures of this module's readers.
pub use crate::game::{Alphabet, Automaton, Game};
pub use crate::maps::{Graph, Grid, Layout, Place};
pub use crate::preorder::Preference;
pub use crate::text::{Failure, Limit, Limits, Names, Result, Source};

/// What the readers of a world's sections share.
struct Context<'a> {
    limits: &'a Limits,
    players: &'a Names,
    warnings: Vec<String>,
}

impl Context<'_> {
    /// For reading something again, without its warnings.
    fn quiet(&self) -> Self {
        Self {
            warnings: Vec::new(),
            ..*self
        }
    }

    /// Drops a warning that was given before, as two vehicles often read the same file.
    fn warn(&mut self, warning: impl ToString) {
        let warning = warning.to_string();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
