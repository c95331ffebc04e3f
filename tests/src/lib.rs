//! A slow, obvious reference, written from the paper's definitions. It shares no code with the core.

pub mod equilibrium;
pub mod game;
pub mod order;
pub mod veil;
