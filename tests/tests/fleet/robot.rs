//! A robot: its vehicle, its flash, and what its firmware remembers.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use nashveil_core::Vehicle;
use nashveil_core::store::{Load, LoadError, Store, StoreError};
use nashveil_core::vehicle::{Config, Duty, Error, Poll};

use crate::bridge::dirty;

/// What a power cut in a write leaves. A store promises one or the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    Old,
    New,
}

#[derive(Default)]
pub struct Flash {
    /// The progress and the ledger.
    contents: [Vec<u8>; 2],
    pub saves: usize,
    /// The power fails in the next write.
    pub cut: Option<Cut>,
}

pub struct Partition(Rc<RefCell<Flash>>, usize);

impl Store for Partition {
    fn save(&mut self, bytes: &[u8]) -> Result<(), StoreError> {
        let mut flash = self.0.borrow_mut();
        flash.saves += 1;
        if flash.cut != Some(Cut::Old) {
            flash.contents[self.1] = bytes.to_vec();
        }
        match flash.cut {
            Some(_) => Err(StoreError),
            None => Ok(()),
        }
    }
}

impl Load for Partition {
    fn load(&mut self, buffer: &mut [u8]) -> Result<usize, LoadError> {
        let stored = &self.0.borrow().contents[self.1];
        buffer[..stored.len()].copy_from_slice(stored);
        (Some(stored.len()).filter(|&len| len > 0)).ok_or(LoadError::Blank)
    }
}

pub struct Robot {
    pub player: usize,
    pub address: u32,
    pub vehicle: Vehicle<'static, Partition>,
    pub flash: Rc<RefCell<Flash>>,
    config: Config<'static>,

    /// When it wants to be polled, and when its firmware acts next.
    pub wakes: u64,
    pub acts: Option<u64>,
    pub is_dead: bool,
    pub out_of_range_until: u64,
    /// Its latest poll, without the frame and the wait, and since when that has stood.
    pub view: Option<Poll>,
    pub since: u64,

    pub job: Option<usize>,
    /// The jobs that it has proposed, by each number that they have had.
    pub proposed: HashMap<u32, usize>,
    pub jobs_taken: usize,
    /// The last job in which it played, if that failed.
    pub stranded: Option<usize>,
    /// The duty and the job that each ticket has stood for.
    pub tickets: HashMap<u32, (Duty, Option<usize>)>,
    /// The ticket of the last duty that it reported as done.
    pub spent: Option<u32>,
    /// The ticket of its latest handover.
    pub hand_over: u32,
    /// Its last report named a landmark, so an end now would count at that landmark.
    pub has_named_place: bool,
}

fn boot(
    config: &Config<'static>,
    flash: &Rc<RefCell<Flash>>,
) -> Result<Vehicle<'static, Partition>, Error> {
    let [progress, ledger] = [0, 1].map(|it| Partition(flash.clone(), it));
    let memory = dirty(config.memory_words()).leak();
    Vehicle::boot(config, progress, Some(ledger), memory)
}

impl Robot {
    pub fn new(config: Config<'static>, address: u32, now: u64) -> Robot {
        let flash = Rc::<RefCell<Flash>>::default();
        let [progress, ledger] = &mut [0, 1].map(|it| Partition(flash.clone(), it));
        let memory = &mut dirty(config.memory_words());
        Vehicle::provision(&config, address, progress, Some(ledger), memory).unwrap();
        Robot {
            player: config.privacy.player().index(),
            address,
            vehicle: boot(&config, &flash).unwrap(),
            flash,
            config,
            wakes: now,
            acts: None,
            is_dead: false,
            out_of_range_until: 0,
            view: None,
            since: now,
            job: None,
            proposed: HashMap::new(),
            jobs_taken: 0,
            stranded: None,
            tickets: HashMap::new(),
            spent: None,
            hand_over: 0,
            has_named_place: false,
        }
    }

    /// With a `cut`, the power fails once more during the boot.
    pub fn reboot(&mut self, cut: Option<Cut>) {
        if cut.is_some() {
            self.flash.borrow_mut().cut = cut;
            let error = boot(&self.config, &self.flash).err();
            assert_eq!(error, Some(Error::Store(StoreError)));
        }
        self.flash.borrow_mut().cut = None;
        self.vehicle = boot(&self.config, &self.flash).unwrap();
    }

    pub fn duty(&self) -> Duty {
        self.view.as_ref().map_or(Duty::Wait, |it| it.task)
    }

    pub fn ticket(&self) -> u32 {
        self.view.as_ref().unwrap().ticket
    }
}
