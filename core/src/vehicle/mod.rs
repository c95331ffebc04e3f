//! A whole vehicle in one object: from the boot, through any number of missions, to the last handover.
//!
//! Two [`Vehicle`]s talk to each other. Each does no I/O but through its stores, and has no clock: the
//! firmware gives it frames and the time, and gets back frames to send and a [`Duty`]. `docs/vehicle.md`
//! says how a job runs, and what each side takes on trust.
//!
//! ```
#![doc = include_str!("../parcel.txt")]
//! use nashveil_core::store::{Mirror, Slots, StoreError};
//! use nashveil_core::link::Seal;
//! use nashveil_core::vehicle::{Config, Duty, Mediation, Privacy, Report};
//! use nashveil_core::{Player, Statement, Vehicle, Veil, responder};
//!
//! # struct Ram([[u8; 256]; 2]);
//! # impl Slots for Ram {
//! #     fn read(&mut self, slot: usize, to: &mut [u8]) -> Result<(), StoreError> { Ok(to.copy_from_slice(&self.0[slot][..to.len()])) }
//! #     fn write(&mut self, slot: usize, from: &[u8]) -> Result<(), StoreError> { Ok(self.0[slot][..from.len()].copy_from_slice(from)) }
//! # }
//! # let flash = || Ram([[0xff; 256]; 2]);
//! # let (prefers, mut words) = ([Statement::better(town, depot), Statement::better(town, ridge)], [0; Veil::memory_words(3)]);
//! # let veil = Veil::new(&model, &responder::Config::new(Player::First, &prefers), &mut words, &mut [0; 256])?;
//! # let (key, mut memories) = ([7; 16], [[0; 512]; 2]);
//! let mut vehicles = Vec::new();
//! for (player, memory) in Player::BOTH.into_iter().zip(&mut memories) {
//!     let mut config = Config::new(&model, Privacy::veil(player, veil, false), Seal::keyed(&key));
//!     config.mediation = Some(Mediation::new(Default::default()));
//!     let mut store = Mirror::new(flash());
//!     Vehicle::provision(&config, 1000 + player as u32, &mut store, None, memory)?; // Once, at the factory.
//!     vehicles.push(Vehicle::boot(&config, store, None, memory)?);
//! }
//!
//! vehicles[0].propose(model.start(), &[])?;
//! let mut results = Vec::new();
//! for now in 0..100 {
//!     let (own, other) = (now as usize % 2, 1 - now as usize % 2);
//!     let poll = vehicles[own].poll(now)?;
//!     if let Some(frame) = poll.frame {
//!         vehicles[other].receive(&frame)?;
//!     }
//!     match poll.task {
//!         Duty::Idle | Duty::Wait => {}
//!         Duty::Finished(outcome) => results.push((outcome, poll.holder)),
//!         Duty::Failed(why) => panic!("{why}"),
//!         _ => vehicles[own].report(Report::Done(poll.ticket))?, // Here the firmware drives, or hands over.
//!     }
//! }
//! assert_eq!(results.last(), Some(&(town, Player::Second)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod boot;
mod chart;
mod codec;
mod config;
mod duty;
mod engine;
mod job;
mod layout;
mod mediation;
mod pace;
mod privacy;
mod radio;
mod record;
mod released;
mod status;
mod terrain;
mod tickets;

pub use config::{Config, Sizes};
/// The older name of [`Duty`].
pub use duty::Duty as Task;
pub use duty::{Conceded, Duty, Error, Failure, MAX_CLOSED, MAX_NAMED, Poll, Proposal, Report};
pub use mediation::Mediation;
pub use privacy::Privacy;

use crate::link::{Frame, Traffic};
use crate::store::{Forgetful, Load, Store};
use crate::{Node, Outcome, Plan, Player, Veil};
use core::mem::MaybeUninit;
use engine::Engine;
use job::Event;
use job::terms::Course;

/// One vehicle. Every call stores what it changed before it returns.
///
/// The [module's page](self) shows a whole job.
pub struct Vehicle<'a, S> {
    engine: Engine<'a>,
    progress: S,
    ledger: Option<S>,
}

impl<'a, S: Load> Vehicle<'a, S> {
    /// Sets up blank stores, once in a device's life. `ledger` is for [`Privacy::ledger`] alone; a ledger
    /// that is already there is kept. `memory` is as for [`boot`](Self::boot), and is free afterwards.
    ///
    /// `identity` is the robot's address, which no other robot under this key may have. With the count of
    /// boots it keeps nonces apart. So **without [`Config::random`], no provisioning under this key may have
    /// had it before**, not even on this device before a wipe.
    pub fn provision(
        config: &Config<'_>,
        identity: u32,
        progress: &mut S,
        ledger: Option<&mut S>,
        memory: &mut [u32],
    ) -> Result<(), Error> {
        boot::provision(config, identity, progress, ledger.map(|it| it as _), memory)
    }

    /// Goes on from the stores, in the middle of a job if there is one. It never starts afresh: a blank or
    /// damaged store is an error. `memory` takes [`Config::memory_words`].
    pub fn boot(
        config: &Config<'a>,
        progress: S,
        ledger: Option<S>,
        memory: &'a mut [u32],
    ) -> Result<Self, Error> {
        let mut vehicle = Self::new(config, progress, ledger);
        vehicle.start(config, memory).map(|()| vehicle)
    }

    /// As [`boot`](Self::boot), in a place of the caller's, for a stack with no room to move a vehicle
    /// about. After an error the stores are not dropped.
    pub fn boot_in<'p>(
        place: &'p mut MaybeUninit<Self>,
        config: &Config<'a>,
        progress: S,
        ledger: Option<S>,
        memory: &'a mut [u32],
    ) -> Result<&'p mut Self, Error> {
        let vehicle = Self::place(place, config, progress, ledger);
        vehicle.start(config, memory).map(|()| vehicle)
    }

    #[inline(always)]
    fn new(config: &Config<'a>, progress: S, ledger: Option<S>) -> Self {
        Vehicle {
            engine: Engine::new(config),
            progress,
            ledger,
        }
    }

    /// If the compiler builds the vehicle on the stack first, that frame is gone before the boot.
    #[inline(never)]
    fn place<'p>(
        place: &'p mut MaybeUninit<Self>,
        config: &Config<'a>,
        progress: S,
        ledger: Option<S>,
    ) -> &'p mut Self {
        place.write(Self::new(config, progress, ledger))
    }

    fn start(&mut self, config: &Config<'a>, memory: &'a mut [u32]) -> Result<(), Error> {
        let ledger = self.ledger.as_mut().map(|it| it as _);
        self.engine.boot(config, &mut self.progress, ledger, memory)
    }

    /// Takes any bytes that arrived as one frame. A bad frame is no error: it is dropped and counted.
    pub fn receive(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let taken = (self.engine).receive(bytes, or_none(&mut self.ledger, &mut Forgetful));
        self.save().and(taken)
    }

    /// Says what to send and what to do. Call it after every other call, and when its wait is over.
    /// `now` is a clock in milliseconds, which may wrap around.
    pub fn poll(&mut self, now: u32) -> Result<Poll, Error> {
        let (mut none, mut frame) = (Forgetful, Frame::new());
        let ledger = or_none(&mut self.ledger, &mut none);
        let wait_ms = (self.engine).advance(now, &mut frame, &mut self.progress, ledger)?;
        Ok(self.engine.show(&frame, wait_ms))
    }

    /// Proposes a mission. The duty must be [`Duty::Idle`]. If two vehicles propose to each other at once,
    /// one proposal fails as [`Failure::Superseded`].
    pub fn propose_mission(&mut self, proposal: &Proposal<'_>) -> Result<(), Error> {
        self.engine.handle(Event::Propose(proposal))?;
        self.save()
    }

    /// Short for [`propose_mission`](Self::propose_mission), to any robot and with no outcome named.
    pub fn propose(&mut self, start: Node, closed: &[u32]) -> Result<(), Error> {
        self.propose_mission(&Proposal {
            closed,
            ..Proposal::new(start)
        })
    }

    /// Takes note of what happened.
    pub fn report(&mut self, report: Report) -> Result<(), Error> {
        self.engine.report(report)?;
        self.save()
    }

    fn save(&mut self) -> Result<(), Error> {
        self.engine.save(&mut self.progress)
    }
}

impl<S> Vehicle<'_, S> {
    /// This robot's address, which is the identity that it was provisioned with.
    pub fn address(&self) -> u32 {
        self.engine.radio().address()
    }

    /// The start of a new job in which `holder` has the parcel at `landmark`, if the model has one.
    pub fn start_at(&self, landmark: u32, holder: Player) -> Option<Node> {
        let terrain = self.engine.terrain();
        terrain.start_in(terrain.state_at(landmark, holder)?)
    }

    /// The start of a mission that goes on from the last job that began and failed, so that the labels which
    /// the parcel has passed still count. It lasts until another job begins.
    ///
    /// There is none unless `holder` had the parcel and this vehicle knows where. After [`Failure::Custody`]
    /// there is one for each player: look who has the parcel.
    pub fn resume_at(&self, holder: Player) -> Option<Node> {
        holder.of(self.engine.job().state().stranded.nodes)
    }

    /// Copies another veil over the present one, between jobs or while it [considers](Duty::Consider) one.
    /// Make it from the usual veil with [`Veil::put`]: one built from a changed ranking can give the secret away.
    ///
    /// The veil is stored with the job in hand, so the progress's slots are then as private as the veil. A
    /// boot between jobs takes the config's veil again. If the progress has no room for the veil, a
    /// negotiation after a reboot fails as [`Failure::NoRoom`].
    pub fn set_veil(&mut self, veil: Veil<'_>, concedes: bool) -> Result<(), Error> {
        self.engine.set_veil(veil, concedes)
    }

    /// The landmarks that the job's mission closes.
    pub fn closed(&self) -> &[u32] {
        &self.engine.job().state().mission.closed
    }

    /// The outcomes that the job's mission names. If there are none, all count.
    pub fn only(&self) -> &[Outcome] {
        &self.engine.job().state().mission.only
    }

    /// Shows `look` the agreed plan, while a job is under way.
    pub fn with_plan<T>(&self, look: impl FnOnce(Plan<'_>) -> T) -> Option<T> {
        let (mission, bytes) = (self.engine.terrain().mission(), self.plan_bytes()?);
        Some(look(Plan::written(&mission, bytes.as_chunks().0)))
    }

    /// The bytes of that plan.
    pub fn plan_bytes(&self) -> Option<&[u8]> {
        (self.engine.job().state().stage.play()).map(|_| self.engine.terrain().plan())
    }

    /// The frames since the boot. Those of a third robot count as misrouted.
    pub fn traffic(&self) -> Traffic {
        self.engine.radio().outbox.traffic
    }
}

/// A veiled vehicle has no ledger, and never saves one.
fn or_none<'s>(ledger: &'s mut Option<impl Store>, none: &'s mut Forgetful) -> &'s mut dyn Store {
    match ledger {
        Some(store) => store,
        None => none,
    }
}
