//! What outlasts a vehicle's reboots: its settings and its flash.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use nashveil_core::link::Seal;
use nashveil_core::responder::Policy;
use nashveil_core::store::{Mirror, Padded, Slots, StoreError};
use nashveil_core::vehicle::{Config, Error, Mediation, Privacy};
use nashveil_core::{Model, Responder, Vehicle, Veil};
use nashveil_tests::order::Order;

use super::yard::{OUTCOMES, Yard};
use crate::bridge::{self, Settings, dirty};
use crate::flash::Chip;

#[derive(Clone)]
pub struct Shared {
    flash: Rc<RefCell<Padded<Chip>>>,
    pub writes: Rc<Cell<usize>>,
}

impl Slots for Shared {
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
        self.flash.borrow_mut().read(slot, buffer)
    }

    fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError> {
        self.writes.set(self.writes.get() + 1);
        self.flash.borrow_mut().write(slot, bytes)
    }
}

impl Shared {
    pub fn blank(bytes: usize) -> Shared {
        Shared {
            flash: Rc::new(RefCell::new(Padded(Chip::blank(bytes, 16)))),
            writes: Rc::default(),
        }
    }

    pub fn chip<T>(&self, act: impl FnOnce(&mut Chip) -> T) -> T {
        act(&mut self.flash.borrow_mut().0)
    }

    pub fn store(&self) -> Mirror<Shared> {
        Mirror::new(self.clone())
    }
}

pub type Running<'a> = Vehicle<'a, Mirror<Shared>>;

/// A ranking of all outcomes, the best first.
pub fn chain(ranking: [usize; OUTCOMES]) -> Order {
    Order::closure_of(
        OUTCOMES,
        &[0, 1, 2].map(|it| (ranking[it], ranking[it + 1])),
    )
}

/// A vehicle's private part.
pub struct Owner {
    pub settings: bridge::Vehicle,
    veil: Vec<u32>,
}

impl Owner {
    pub fn new(model: &Model, player: usize, order: Order, secrets: &[(usize, usize)]) -> Owner {
        let settings = Settings {
            player,
            secrets: secrets.iter().map(|&pair| vec![pair]).collect(),
            ..Settings::hiding(Policy::Region, 0, 1)
        };
        let settings = settings.with(&order);
        let mut veil = dirty(Veil::memory_words(OUTCOMES));
        let scratch = &mut dirty(Veil::scratch_words(OUTCOMES));
        Veil::new(model, &settings.config(), &mut veil, scratch).unwrap();
        Owner { settings, veil }
    }

    pub fn veil(&self, model: &Model) -> Veil<'_> {
        Veil::open(model, &self.veil).unwrap()
    }

    pub fn veiled(&self, model: &Model, concedes: bool) -> Privacy<'_> {
        Privacy::veil(self.settings.config().player, self.veil(model), concedes)
    }

    pub fn with_ledger(&self) -> Privacy<'_> {
        Privacy::ledger(self.settings.config(), None)
    }

    fn ledger_bytes(&self, model: &Model) -> usize {
        Responder::ledger_bytes(model, &self.settings.config())
    }
}

#[derive(Clone)]
pub struct Device<'a> {
    pub config: Config<'a>,
    pub progress: Shared,
    pub ledger: Shared,
}

impl<'a> Device<'a> {
    /// It mediates, and its flash is blank and just large enough.
    pub fn new(yard: &'a Yard, model: &'a Model<'a>, owner: &Owner, privacy: Privacy<'a>) -> Self {
        let mut config = Config::new(model, privacy, Seal::keyed(b"a key for a pair"));
        config.atlas = yard.atlas();
        config.mediation = Some(Mediation::new(Default::default()));
        Device {
            config,
            progress: Shared::blank(config.progress_bytes()),
            ledger: Shared::blank(owner.ledger_bytes(model)),
        }
    }

    pub fn provision(&self, identity: u32) -> Result<(), Error> {
        let (progress, ledger) = (&mut self.progress.store(), &mut self.ledger.store());
        let memory = &mut dirty(self.config.memory_words());
        Vehicle::provision(&self.config, identity, progress, Some(ledger), memory)
    }

    /// Takes just the memory that it needs from `pool`, and leaves nothing there of an earlier life.
    pub fn boot(&self, pool: &mut &'a mut [u32]) -> Result<Running<'a>, Error> {
        let memory = pool.split_off_mut(..self.config.memory_words()).unwrap();
        memory.fill(0xa5a5_5a5a);
        Vehicle::boot(
            &self.config,
            self.progress.store(),
            Some(self.ledger.store()),
            memory,
        )
    }
}
