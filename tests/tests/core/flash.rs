//! Flash with ECC, which is programmed in whole units and loses power at a chosen step.

use nashveil_core::store::{Flash, LoadError, Mirror, Padded, Store, StoreError, WRITE_UNIT};

/// What a cut leaves of the unit under way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tear {
    Garbled,
    /// Reading it is an error.
    Unreadable,
    /// It reads as it should, until the chip has [`faded`](Chip::faded).
    Weak,
}

impl Tear {
    pub const ALL: [Tear; 3] = [Tear::Garbled, Tear::Unreadable, Tear::Weak];
}

/// How many steps succeed, of which an erase and each unit take one, and how the next one ends.
pub type Cut = (usize, Tear);

#[derive(Clone, Debug, PartialEq)]
pub struct Chip {
    slots: [Vec<u8>; 2],
    torn: [Option<Tear>; 2],
    unit: usize,
    pub cut: Option<Cut>,
}

impl Chip {
    pub fn blank(bytes: usize, unit: usize) -> Chip {
        Chip {
            slots: [(); 2].map(|()| vec![0xff; bytes.next_multiple_of(WRITE_UNIT)]),
            torn: [None; 2],
            unit,
            cut: None,
        }
    }

    pub fn holding(data: &[u8], bytes: usize, unit: usize) -> Chip {
        let mut mirror = Mirror::new(Padded(Chip::blank(bytes, unit)));
        mirror.save(data).unwrap();
        mirror.slots().0.clone()
    }

    pub fn slot_bytes(&self) -> usize {
        self.slots[0].len()
    }

    pub fn powered_until(&self, cut: Cut) -> Mirror<Padded<Chip>> {
        let cut = Some(cut);
        Mirror::new(Padded(Chip {
            cut,
            ..self.clone()
        }))
    }

    /// What a boot would find, without changing this chip.
    pub fn load(&self) -> Result<Vec<u8>, LoadError> {
        self.powered_until((usize::MAX, Tear::Garbled))
            .load(&mut vec![0; self.slot_bytes()])
            .map(<[u8]>::to_vec)
    }

    /// The chip once its weak units can no longer be read.
    pub fn faded(&self) -> Chip {
        let fade = |tear| match tear {
            Some(Tear::Weak) => Some(Tear::Unreadable),
            other => other,
        };
        let torn = self.torn.map(fade);
        Chip {
            torn,
            ..self.clone()
        }
    }

    pub fn flip(&mut self, slot: usize, index: usize) {
        self.slots[slot][index] ^= 1;
    }

    pub fn spoil(&mut self, slot: usize) {
        self.torn[slot] = Some(Tear::Unreadable);
    }

    /// Sets the bytes at `offset`, unless the power fails.
    fn step(&mut self, slot: usize, offset: usize, bytes: &[u8]) -> Result<(), StoreError> {
        let cells = &mut self.slots[slot][offset..offset + bytes.len()];
        cells.copy_from_slice(bytes);
        match &mut self.cut {
            Some((0, tear)) => {
                if *tear == Tear::Garbled {
                    cells.iter_mut().for_each(|cell| *cell ^= 0x55);
                }
                self.torn[slot] = Some(*tear);
                return Err(StoreError);
            }
            Some((steps, _)) => *steps -= 1,
            None => {}
        }
        Ok(())
    }
}

impl Flash for Chip {
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
        if self.torn[slot] == Some(Tear::Unreadable) {
            return Err(StoreError);
        }
        buffer.copy_from_slice(&self.slots[slot][..buffer.len()]);
        Ok(())
    }

    fn erase(&mut self, slot: usize) -> Result<(), StoreError> {
        self.torn[slot] = None;
        self.step(slot, 0, &vec![0xff; self.slot_bytes()])
    }

    fn program(
        &mut self,
        slot: usize,
        offset: usize,
        bytes: &[u8; WRITE_UNIT],
    ) -> Result<(), StoreError> {
        assert!(offset.is_multiple_of(self.unit) && bytes.len().is_multiple_of(self.unit));
        for (index, unit) in bytes.chunks(self.unit).enumerate() {
            let offset = offset + index * self.unit;
            let cells = &self.slots[slot][offset..offset + self.unit];
            assert!(cells.iter().all(|&cell| cell == 0xff), "it is not erased");
            self.step(slot, offset, unit)?;
        }
        Ok(())
    }
}
