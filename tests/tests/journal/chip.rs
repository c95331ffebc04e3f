//! NOR flash with error correction, which loses power at a chosen step.

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use nashveil_core::store::{Journal, LoadError, Mirror, Nor, Store};
use std::{cell::RefCell, ops::Range, rc::Rc};

pub const UNIT: usize = 32;
/// More than any record here, and no more than any slot.
pub const BUFFER: usize = 96;

/// What a cut leaves of the erase or the write under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tear {
    NotBegun,
    FirstHalf,
    SecondHalf,
    Unreadable,
    /// It looks done. A write then fades to an error, and an erase takes no write.
    Weak,
    /// A write reads well so often, and then with a wrong bit.
    Fickle(u8),
    /// A write looks as if it had not begun, but the unit takes no other.
    Hidden,
}

impl Tear {
    pub const ALL: [Tear; 9] = [
        Tear::NotBegun,
        Tear::FirstHalf,
        Tear::SecondHalf,
        Tear::Unreadable,
        Tear::Weak,
        Tear::Fickle(1),
        Tear::Fickle(2),
        Tear::Fickle(5),
        Tear::Hidden,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Health {
    Erased,
    Written,
    Torn(Tear),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Chip {
    /// Both slots.
    pub bytes: Vec<u8>,
    health: Vec<Health>,
    blank: u8,
}

impl Chip {
    /// Erased bytes have the value `blank`.
    pub fn new(slot_bytes: usize, blank: u8) -> Chip {
        Chip {
            bytes: vec![blank; 2 * slot_bytes],
            health: vec![Health::Erased; 2 * slot_bytes / UNIT],
            blank,
        }
    }

    /// With `contents` at the start of each slot.
    pub fn holding(slot_bytes: usize, contents: [&[u8]; 2]) -> Chip {
        let mut chip = Chip::new(slot_bytes, 0xff);
        for (start, bytes) in [0, slot_bytes].into_iter().zip(contents) {
            chip.bytes[start..][..bytes.len()].copy_from_slice(bytes);
        }
        for (health, unit) in chip.health.iter_mut().zip(chip.bytes.chunks(UNIT)) {
            if unit != [0xff; UNIT] {
                *health = Health::Written;
            }
        }
        chip
    }

    pub fn slot_bytes(&self) -> usize {
        self.bytes.len() / 2
    }

    pub fn slot(&self, slot: usize) -> &[u8] {
        &self.bytes[slot * self.slot_bytes()..][..self.slot_bytes()]
    }

    /// The numbers, on the whole chip, of a slot's units that are not erased.
    pub fn used(&self, slot: usize) -> Vec<usize> {
        let units = self.slot_bytes() / UNIT;
        (slot * units..(slot + 1) * units)
            .filter(|&unit| self.health[unit] != Health::Erased)
            .collect()
    }

    pub fn spoil(&mut self, unit: usize) {
        self.health[unit] = Health::Torn(Tear::Unreadable);
    }

    pub fn wipe(&mut self, units: Range<usize>) {
        self.bytes[units.start * UNIT..units.end * UNIT].fill(self.blank);
        self.health[units].fill(Health::Erased);
    }

    pub fn without_slot(&self, slot: usize) -> Chip {
        let mut chip = self.clone();
        chip.spoil(slot * self.slot_bytes() / UNIT);
        chip
    }

    /// The chip once nothing that a cut left weak reads well.
    pub fn faded(&self) -> Chip {
        let mut chip = self.clone();
        for health in &mut chip.health {
            *health = match *health {
                Health::Torn(Tear::Weak) => Health::Torn(Tear::Unreadable),
                Health::Torn(Tear::Fickle(_)) => Health::Torn(Tear::Fickle(0)),
                other => other,
            };
        }
        chip
    }

    /// What a boot would find, without changing this chip.
    pub fn load(&self) -> Result<Vec<u8>, LoadError> {
        let buffer = &mut vec![0xa5; self.slot_bytes()];
        (Board::new(self).store().load(buffer)).map(<[u8]>::to_vec)
    }

    /// The chip after these saves, in one life.
    pub fn after(&self, records: &[Vec<u8>]) -> Chip {
        let board = Board::new(self);
        let mut store = board.store();
        records.iter().for_each(|it| store.save(it).unwrap());
        board.chip()
    }
}

#[derive(Debug)]
pub struct Powered {
    pub chip: Chip,
    /// How many erases and writes succeed, and how the next one ends.
    pub cut: Option<(usize, Tear)>,
    /// Once it is cut, all fails.
    pub is_off: bool,
    /// A worn byte, which takes no write and reports no error.
    pub stuck: Option<usize>,
    pub erases: usize,
    pub writes: usize,
    pub reads: usize,
}

impl Powered {
    /// How this step is torn, if it is.
    fn step(&mut self) -> Option<Tear> {
        let (steps, tear) = self.cut.take()?;
        self.cut = steps.checked_sub(1).map(|steps| (steps, tear));
        self.is_off = self.cut.is_none();
        self.is_off.then_some(tear)
    }

    fn status(&self) -> Result<(), NorFlashErrorKind> {
        (!self.is_off).then_some(()).ok_or(NorFlashErrorKind::Other)
    }
}

/// A chip with power, shared between a store and its test.
#[derive(Clone, Debug)]
pub struct Board(pub Rc<RefCell<Powered>>);

pub type Stored = Mirror<Journal<Nor<Board>>>;

impl Board {
    pub fn new(chip: &Chip) -> Board {
        Board(Rc::new(RefCell::new(Powered {
            chip: chip.clone(),
            cut: None,
            is_off: false,
            stuck: None,
            erases: 0,
            writes: 0,
            reads: 0,
        })))
    }

    /// Also brings the power back.
    pub fn cut_at(&self, cut: Option<(usize, Tear)>) {
        let mut it = self.0.borrow_mut();
        (it.cut, it.is_off) = (cut, false);
    }

    pub fn store(&self) -> Stored {
        let slots = Nor::new(self.clone(), 0..self.capacity() as u32).unwrap();
        Mirror::new(Journal::new(slots))
    }

    pub fn chip(&self) -> Chip {
        self.0.borrow().chip.clone()
    }

    pub fn erases(&self) -> usize {
        self.0.borrow().erases
    }
}

impl ErrorType for Board {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Board {
    const READ_SIZE: usize = 4;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        let (offset, it) = (offset as usize, &mut *self.0.borrow_mut());
        assert!(offset.is_multiple_of(UNIT) && bytes.len() == UNIT);
        it.status()?;
        it.reads += 1;
        bytes.copy_from_slice(&it.chip.bytes[offset..][..UNIT]);
        match &mut it.chip.health[offset / UNIT] {
            Health::Torn(Tear::Unreadable) => return Err(NorFlashErrorKind::Other),
            Health::Torn(Tear::Fickle(0)) => bytes[5] ^= 4,
            Health::Torn(Tear::Fickle(reads)) => *reads -= 1,
            _ => {}
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.borrow().chip.bytes.len()
    }
}

impl NorFlash for Board {
    const WRITE_SIZE: usize = 16;
    const ERASE_SIZE: usize = UNIT;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        let (from, to, it) = (from as usize, to as usize, &mut *self.0.borrow_mut());
        assert!(from.is_multiple_of(UNIT) && to.is_multiple_of(UNIT));
        it.status()?;
        it.erases += 1;
        let (first, end) = (from / UNIT, to / UNIT);
        let (units, health) = match it.step() {
            None => (first..end, Health::Erased),
            Some(Tear::NotBegun) => (first..first, Health::Erased),
            Some(Tear::FirstHalf) => (first..first.midpoint(end), Health::Erased),
            Some(Tear::SecondHalf) => (first.midpoint(end)..end, Health::Erased),
            Some(Tear::Weak | Tear::Hidden) => (first..end, Health::Torn(Tear::Hidden)),
            Some(tear) => (first..end, Health::Torn(tear)),
        };
        it.chip.wipe(units.clone());
        it.chip.health[units].fill(health);
        it.status()
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        let (offset, it) = (offset as usize, &mut *self.0.borrow_mut());
        assert!(offset.is_multiple_of(UNIT) && bytes.len() == UNIT);
        assert!(bytes.as_ptr().addr().is_multiple_of(8));
        it.status()?;
        match it.chip.health[offset / UNIT] {
            Health::Erased => it.writes += 1,
            Health::Torn(Tear::Hidden) => return Err(NorFlashErrorKind::Other),
            other => panic!("a unit that is {other:?} is programmed"),
        }
        let (part, health) = match it.step() {
            None => (0..UNIT, Health::Written),
            Some(Tear::NotBegun) => (0..0, Health::Erased),
            Some(Tear::Hidden) => (0..0, Health::Torn(Tear::Hidden)),
            Some(Tear::FirstHalf) => (0..UNIT / 2, Health::Written),
            Some(Tear::SecondHalf) => (UNIT / 2..UNIT, Health::Written),
            Some(tear) => (0..UNIT, Health::Torn(tear)),
        };
        it.chip.bytes[offset..][part.clone()].copy_from_slice(&bytes[part]);
        it.chip.health[offset / UNIT] = health;
        if let Some(stuck) = it.stuck {
            it.chip.bytes[stuck] = it.chip.blank;
        }
        it.status()
    }
}
