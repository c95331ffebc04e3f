//! One copy may decay anywhere. If both do, that is an error, and never an older record.

use crate::chip::{BUFFER, Board, Chip, UNIT};
use crate::versions;
use nashveil_core::FormatError;
use nashveil_core::store::{LoadError, Store, StoreError};

/// Each way for one slot to go bad: a bit of any byte, and any unit unreadable, zeroed or wiped.
fn decays(chip: &Chip, slot: usize) -> Vec<Chip> {
    let changed = |change: &dyn Fn(&mut Chip)| {
        let mut chip = chip.clone();
        change(&mut chip);
        chip
    };
    let bytes = slot * chip.slot_bytes()..(slot + 1) * chip.slot_bytes();
    let mut all: Vec<Chip> = (bytes.clone())
        .map(|index| changed(&|it| it.bytes[index] ^= 1 << (index % 8)))
        .collect();
    for unit in chip.used(slot) {
        all.push(changed(&|it| it.spoil(unit)));
        all.push(changed(&|it| it.bytes[unit * UNIT..][..UNIT].fill(0)));
        all.push(changed(&|it| it.wipe(unit..unit + 1)));
        all.push(changed(&|it| it.wipe(unit..bytes.end / UNIT)));
    }
    all
}

fn assert_each_slot_holds(chip: &Chip, record: &Vec<u8>) {
    (0..2).for_each(|lost| assert_eq!(chip.without_slot(lost).load().as_ref(), Ok(record)));
}

#[test]
fn a_boot_mends_a_decayed_slot() {
    for count in 1..8 {
        let versions = versions(count);
        let chip = Chip::new(512, 0xff).after(&versions);
        for decayed in (0..2).flat_map(|slot| decays(&chip, slot)) {
            let board = Board::new(&decayed);
            let found = board.store().load(&mut [0; BUFFER]).map(<[u8]>::to_vec);
            assert_eq!(found.as_ref(), Ok(&versions[count - 1]));
            assert_each_slot_holds(&board.chip(), &versions[count - 1]);
        }
    }
}

#[test]
fn a_save_mends_a_slot_that_has_decayed_since_the_boot() {
    let versions = versions(5);
    let chip = Chip::new(512, 0xff).after(&versions[..4]);
    let booted = || {
        let board = Board::new(&chip);
        let mut store = board.store();
        store.load(&mut [0; BUFFER]).unwrap();
        (board, store)
    };
    for decayed in (0..2).flat_map(|slot| decays(&booted().0.chip(), slot)) {
        let (board, mut store) = booted();
        board.0.borrow_mut().chip = decayed;
        store.save(&versions[4]).unwrap();
        assert_each_slot_holds(&board.chip(), &versions[4]);
        assert_eq!(board.chip().load().as_ref(), Ok(&versions[4]));
    }
}

#[test]
fn a_slot_that_lags_is_not_used_even_if_the_other_is_damaged() {
    let chip = Chip::new(512, 0xff).after(&versions(2));
    let later = Chip::new(512, 0xff).after(&versions(5));
    for slot in 0..2 {
        let mut both = later.clone();
        both.wipe(chip.used(slot).last().unwrap() + 1..16 * (slot + 1));
        both.spoil(*both.used(1 - slot).last().unwrap());
        assert!(matches!(both.load(), Err(LoadError::Damaged(_))));
    }
}

#[test]
fn two_decayed_slots_are_an_error() {
    let chip = Chip::new(512, 0xff).after(&versions(5));
    for first in chip.used(0) {
        for second in chip.used(1) {
            let mut flipped = chip.clone();
            (
                flipped.bytes[first * UNIT + 3],
                flipped.bytes[second * UNIT + 3],
            ) = (
                !chip.bytes[first * UNIT + 3],
                !chip.bytes[second * UNIT + 3],
            );
            assert!(matches!(flipped.load(), Err(LoadError::Damaged(_))));
        }
    }
    let mut zeroed = chip.clone();
    for slot in 0..2 {
        zeroed.bytes[chip.used(slot).last().unwrap() * UNIT..][..UNIT].fill(0);
    }
    assert_eq!(
        zeroed.load(),
        Err(LoadError::Damaged(FormatError::Checksum))
    );
    let unreadable = chip.without_slot(0).without_slot(1);
    assert_eq!(unreadable.load(), Err(LoadError::Storage(StoreError)));
}

#[test]
fn only_erased_slots_are_blank() {
    for blank in [0, 0xff] {
        let chip = Chip::new(512, blank);
        assert_eq!(chip.load(), Err(LoadError::Blank));
        let found = chip.without_slot(1).load();
        assert!(matches!(found, Err(LoadError::Damaged(_))));
    }
}

#[test]
fn a_save_fails_if_the_flash_does_not_keep_it() {
    let board = Board::new(&Chip::new(512, 0xff));
    board.0.borrow_mut().stuck = Some(2 * UNIT + 3);
    assert_eq!(board.store().save(&versions(1)[0]), Err(StoreError));
}
