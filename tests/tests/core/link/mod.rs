//! The link between real ends, over a simulated radio and against ends written from `docs/wire.md`.

mod lossy;
mod offers;
mod radio;
mod serial;
mod stranger;
mod versions;
mod wire;

use nashveil_core::link::Key;
use nashveil_core::responder::Policy;
use nashveil_tests::game::World;

use crate::bridge::{Settings, Vehicle, model_bytes};
use crate::random::{rng, tree};

const KEYS: [Key; 2] = [*b"first player key", *b"other player key"];

/// A model's bytes, and two vehicles with random preferences and a secret each.
fn parties(world: &World, seed: u64, policy: Policy) -> (Vec<u8>, [Vehicle; 2]) {
    let mut rng = rng(seed);
    let last = world.outcome_count - 1;
    let vehicles = [0, 1].map(|player| {
        let settings = Settings {
            player,
            ..Settings::hiding(policy, last, last - 1)
        };
        settings.with(&tree(&mut rng, world.outcome_count))
    });
    (model_bytes(world), vehicles)
}
