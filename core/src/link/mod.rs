//! The protocol over a lossy link: bytes in, bytes out, and time as an argument.
//!
//! A [`MediatorEnd`] sends one request at a time and repeats it until it is answered. A [`VehicleEnd`]
//! only ever replies, so it needs no clock. `docs/wire.md` specifies the bytes, and `docs/link.md` says
//! what each result lets a vehicle assume.
//!
//! Here the drone is the mediator too, and the truck is at the other end of a radio:
//!
//! ```
#![doc = include_str!("../parcel.txt")]
//! use nashveil_core::store::Forgetful;
//! use nashveil_core::link::{Action, Conclusion, MediatorEnd, Peer, Retries, RunId, Seal, VehicleEnd};
//! use nashveil_core::{Mediator, Plan, Player, Responder, Statement, responder};
//!
//! # let prefers = [Statement::better(town, depot)];
//! # let [mut a, mut b, mut c, mut d, mut e, mut scratch] = [[0; 256]; 6];
//! # let mut drone = Responder::new(&model, &responder::Config::new(Player::First, &prefers), &mut a)?;
//! # let mut truck = Responder::new(&model, &responder::Config::new(Player::Second, &prefers), &mut b)?;
//! # let (key, boots) = ([7; 16], 1);
//! let seal = Seal::keyed(&key);
//! let mut far = VehicleEnd::new(&truck, seal, RunId::counted(2, boots, 0), &mut c)?;
//!
//! let mediator = Mediator::new(&model, &Default::default(), &mut d)?;
//! let (peers, run) = ([Peer::Local, Peer::Remote(seal)], RunId::counted(1, boots, 0));
//! let mut near = MediatorEnd::new(mediator, peers, Retries::default(), run, &mut e)?;
//!
//! let mut now = 0;
//! loop {
//!     match near.poll(now) {
//!         Action::Send(_, request) => {
//!             if let Some(reply) = far.receive(&request, &mut truck, 0, &mut Forgetful)?.reply {
//!                 near.receive(&reply);
//!             }
//!         }
//!         Action::Local(_) => _ = near.consult(&mut drone, 0, &mut scratch, &mut Forgetful)?,
//!         Action::Wait(milliseconds) => now += milliseconds,
//!         Action::Done => break,
//!     }
//! }
//! let Some(Ok(Conclusion::Agreed(plan))) = near.result() else { panic!("no agreement") };
//! assert_eq!(far.agreed_plan().map(|plan| plan.bytes()), Some(plan.bytes()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod briefing;
mod bytes;
pub(crate) mod exchange;
pub(crate) mod frame;
mod join;
mod mediator;
pub(crate) mod message;
mod results;
mod seal;
pub(crate) mod service;
pub(crate) mod session;
pub(crate) mod talk;
mod vehicle;

pub mod serial;

pub use bytes::{Frame, MAX_FRAME};
pub use exchange::Retries;
pub use frame::{RunId, Traffic};
pub use mediator::{Action, MediatorEnd};
pub use results::{
    Conclusion, Ending, Event, Fault, Heard, LinkError, Mismatch, ServeError, Served,
};
pub use seal::{KEY_BYTES, Key, Seal};
pub use talk::Peer;
pub use vehicle::VehicleEnd;

/// The newest version of the protocol. An end also speaks version 2 unless it answers only offers, and
/// version 1 unless it is veiled.
pub const VERSION: u16 = 3;
