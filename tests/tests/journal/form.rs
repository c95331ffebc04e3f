//! The stored form, against a reader that is written from docs/flash.md.

use crate::chip::{Board, Chip, UNIT};
use crate::enveloped;
use nashveil_core::store::{Journal, LoadError, Mirror, Nor, Store, StoreError};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use xxhash_rust::xxh64::xxh64;

/// Two slots of 1 KiB: `PROGRESS` was saved, then loaded, and then `LEDGER` was saved over it.
const JOURNAL_V1: &[u8] = include_bytes!("../../samples/grid.v1.journal");
const PROGRESS: &[u8] = include_bytes!("../../samples/hospital.v1.progress");
const LEDGER: &[u8] = include_bytes!("../../samples/grid.v1.ledger");

/// The bytes after each save in a sound slot, with zeros up to `len`.
fn saves_in(slot: &[u8], len: usize) -> Vec<Vec<u8>> {
    let (header, rest) = (&slot[..UNIT], &slot[2 * UNIT..]);
    assert_eq!(slot[UNIT..2 * UNIT], [header[31]; UNIT]);
    assert_eq!(header[..31], [&b"NVJL\x01"[..], &[0; 26]].concat());
    let mut units: Vec<&[u8]> = rest.chunks(UNIT).collect();
    units.retain(|unit| *unit != [header[31]; UNIT]);
    units.dedup();
    let (mut check, mut streams) = (0, Vec::<Vec<u8>>::new());
    for unit in units {
        check = xxh64(&unit[..28], u64::from(check)) as u32;
        assert_eq!(unit[28..], check.to_le_bytes());
        if unit[0] & 1 == 1 {
            streams.push(Vec::new());
        }
        streams.last_mut().unwrap().extend(&unit[2..28]);
    }
    let mut record = vec![0; len];
    let apply = |stream: &Vec<u8>| {
        let (mut bytes, mut index) = (stream.iter(), 0);
        while let Some(control) = bytes.next() {
            let (skip, run) = (usize::from(control / 16), control % 16);
            index += if run == 0 { 16 * skip } else { skip };
            for _ in 0..run {
                record[index] = *bytes.next().unwrap();
                index += 1;
            }
        }
        record.clone()
    };
    streams.iter().map(apply).collect()
}

#[test]
fn a_journal_of_version_1_opens_whole() {
    let (first, second) = JOURNAL_V1.split_at(1024);
    let chip = Chip::holding(1024, [first, second]);
    for slot in 0..2 {
        assert_eq!(chip.without_slot(slot).load().unwrap(), LEDGER);
        let saves = saves_in(chip.slot(slot), LEDGER.len());
        assert!(saves.len() == 2 && saves[0].starts_with(PROGRESS) && saves[1] == LEDGER);
    }
}

#[test]
fn a_later_version_is_neither_blank_nor_overwritten() {
    let mut slot = JOURNAL_V1[..1024].to_vec();
    slot[4] = 2;
    let board = Board::new(&Chip::holding(1024, [&slot, &slot]));
    let error = board.store().load(&mut [0; 512]).err();
    assert!(matches!(error, Some(LoadError::Damaged(_))));
    assert_eq!(board.erases(), 0);
}

#[test]
fn records_of_any_length_and_any_changes_are_stored_as_documented() {
    let mut rng = Pcg64::seed_from_u64(2);
    let board = Board::new(&Chip::new(16 << 10, 0xff));
    let (mut store, mut body) = (board.store(), Vec::new());
    for _ in 0..150 {
        if rng.random_bool(0.3) {
            body.resize(4 * rng.random_range(0..1500), 0);
        }
        for _ in 0..rng.random_range(0..8) {
            let (start, run) = (rng.random_range(0..=body.len()), rng.random_range(0..9));
            let changed = body.iter_mut().skip(start).take(1 << run);
            changed.for_each(|byte| *byte = rng.random());
        }
        let record = enveloped(&body);
        store.save(&record).unwrap();
        let chip = board.chip();
        assert_eq!(chip.load().unwrap(), record);
        assert!((saves_in(chip.slot(0), 6020).last().unwrap()).starts_with(&record));
    }
    assert!((4..30).contains(&board.erases()));
}

#[test]
fn a_record_fits_every_slot_that_is_as_large() {
    for (len, period) in (0..12).flat_map(|it| [1, 2, 16, 17, 31].map(|period| (188 * it, period)))
    {
        // Zeros between runs of other bytes are what costs the most control bytes.
        let body: Vec<u8> = (1..=len)
            .map(|it| u8::from(it % period != 0 || period == 1))
            .collect();
        let record = enveloped(&body);
        let least = record.len().next_multiple_of(UNIT);
        for slot_bytes in (least..least * 3 / 2 + 160).step_by(UNIT) {
            let chip = Chip::new(slot_bytes, 0xff).after(std::slice::from_ref(&record));
            assert_eq!(chip.load().unwrap(), record);
        }
        let board = Board::new(&Chip::new(least, 0xff));
        let too_long = enveloped(&vec![1; least]);
        assert_eq!(
            (board.store().save(&too_long), board.erases()),
            (Err(StoreError), 0)
        );
    }
}

#[test]
fn the_adapter_keeps_to_its_range() {
    let board = Board::new(&Chip::new(512, 0xff));
    #[expect(clippy::reversed_empty_ranges)]
    for range in [0..0, 512..0, 16..528, 0..96, 512..1088] {
        assert!(Nor::new(board.clone(), range).is_none());
    }
    let slots = Nor::new(board.clone(), 256..768).unwrap();
    let record = enveloped(&[1; 8]);
    Mirror::new(Journal::new(slots)).save(&record).unwrap();
    let bytes = board.chip().bytes;
    assert!((bytes[..256].iter().chain(&bytes[768..])).all(|&it| it == 0xff));
    let inner = Chip::holding(256, [&bytes[256..512], &bytes[512..768]]);
    (0..2).for_each(|lost| assert_eq!(inner.without_slot(lost).load().unwrap(), record));
}
