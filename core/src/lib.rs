//! Two vehicles agree on a plan that neither gains by leaving, or learn that there is none, and each
//! keeps a secret about what it prefers.
//!
//! The method is that of Probine, Kulkarni and Topcu, *Privacy-preserving Nash Equilibrium Synthesis
//! with Partially Ordered Temporal Objectives*. This crate needs no allocator, does no I/O, does not
//! recurse and does not panic. All memory is the caller's, sized by a function of the model.
//!
//! Most firmware needs only a [`Vehicle`], which does whole jobs with a partner. It is made of the parts
//! shown here. Data flows one way: plain arrays → [`Model`] → [`Responder`]s and [`Mediator`] → [`Plan`] →
//! [`Executor`].
//!
//! ```
//! use nashveil_core::store::Forgetful;
//! use nashveil_core::mediator::{self, Step};
//! use nashveil_core::model::{Automaton, Game, Product};
//! use nashveil_core::responder::{self, SecretTerm};
//! use nashveil_core::{Mediator, Outcome, Plan, Player, Responder, State, Statement, Veil};
//!
//! // The drone keeps the parcel at the depot or passes it to the truck, which can drive it into town.
//! // The outcome is where the parcel is when its holder ends the game.
//! let [depot, ridge, town] = [0, 1, 2].map(Outcome);
//! let game = Game::new(State(0), &[0, 1, 1], &[0, 1, 2], &[0, 1, 2, 2], &[1, 2]);
//! let automaton = Automaton::new(0, 3, &[0, 1, 2, 0, 1, 2, 0, 1, 2], &[0, 1, 2], 3, 0);
//! let mut buffer = [0; Product::buffer_bytes(3, 2)];
//! let mut scratch = [0; Product::scratch_words(3, 3, 3, 3)];
//! let model = Product::build(&game, &automaton, &mut buffer, &mut scratch, None)?.prepare(&mut scratch)?;
//!
//! // The truck hides whether it would rather have the parcel at the ridge than at the depot.
//! let drone_prefers = [Statement::better(town, depot)];
//! let truck_prefers = [Statement::better(town, ridge), Statement::better(ridge, depot)];
//! let secret = [SecretTerm { secret: 0, better: ridge, worse: depot }];
//! let drone = responder::Config::new(Player::First, &drone_prefers);
//! let mut truck = responder::Config::new(Player::Second, &truck_prefers);
//! truck.secrets = &secret;
//!
//! let [mut a, mut b, mut c, mut d] = [[0; 256]; 4];
//! let veil = Veil::new(&model, &truck, &mut a, &mut scratch)?;
//! let mut vehicles = [
//!     Responder::new(&model, &drone, &mut b)?,
//!     Responder::veiled(&model, Player::Second, veil, false, &mut c)?,
//! ];
//! let mut mediator = Mediator::new(&model, &mediator::Config::default(), &mut d)?;
//! vehicles.iter().for_each(|vehicle| mediator.meet(vehicle.player(), vehicle.stance()));
//!
//! while let Step::Ask(player, query) = mediator.step() {
//!     let reply = vehicles[player.index()].ask(query, 0, &mut Forgetful)?;
//!     mediator.receive(player, reply)?;
//! }
//! let Step::Propose(plan) = mediator.step() else { panic!("this game has an equilibrium") };
//! assert_eq!(plan.outcome(), town);
//! for vehicle in &mut vehicles {
//!     assert!(vehicle.accepts(&plan, &mut scratch[..Plan::check_words(&model)], &mut Forgetful)?);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![warn(
    clippy::indexing_slicing,
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    clippy::unreachable
)]

// Small helpers are `inline(never)` on bare metal, where their many copies would cost flash.

// Ledgers and plans are kept in memory as the words that are stored.
#[cfg(any(target_endian = "big", target_pointer_width = "16"))]
compile_error!("Nashveil needs a little-endian target with at least 32-bit pointers");

mod atlas;
mod config;
mod envelope;
mod ids;
mod matrix;
mod memory;
mod protocol;
mod set;
mod watchdog;

pub mod leakage;
pub mod link;
pub mod mediator;
pub mod model;
pub mod plan;
pub mod preference;
pub mod responder;
pub mod solver;
pub mod store;
pub mod vehicle;
pub mod veil;

pub use atlas::{Atlas, Site, Way};
pub use envelope::FormatError;
pub use ids::{Component, MAX_OUTCOMES, Node, Outcome, Player, State};
pub use mediator::Mediator;
pub use memory::ShortMemory;
pub use model::Model;
pub use plan::{Executor, Offer, Plan};
pub use preference::{Preorder, Relation, Statement};
pub use protocol::{Ask, Moves, Query, Reply, Stance};
pub use responder::{Responder, SecretTerm};
pub use set::{OutcomeSet, Region};
/// The older name of [`store`], from when only ledgers were stored.
pub use store as ledger;
pub use vehicle::Vehicle;
pub use veil::Veil;
pub use watchdog::Watchdog;
