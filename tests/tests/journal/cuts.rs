//! Whenever and however often the power fails, a boot finds nothing older than the owner has seen.

use crate::chip::{BUFFER, Board, Chip, Stored, Tear};
use crate::versions;
use nashveil_core::store::{Load, LoadError, Store, StoreError};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64;
use std::collections::HashSet;

/// A chip, and what its owner knows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct History {
    chip: Chip,
    /// The newest version that a load has given, or whose save has succeeded.
    seen: usize,
    /// The newest version whose save has begun.
    begun: usize,
}

#[derive(Clone, Copy, Debug)]
enum Act {
    Save,
    Tidy,
}

impl History {
    fn of(chip: Chip, seen: usize) -> History {
        let begun = seen;
        History { chip, seen, begun }
    }

    fn number_of(&self, found: &[u8], versions: &[Vec<u8>]) -> usize {
        (self.seen..=self.begun)
            .find(|&it| versions[it] == found)
            .unwrap_or_else(|| panic!("a step back, or a record never saved: {self:?}"))
    }

    /// A boot and some acts, up to the cut. Says whether the life ended before the cut came.
    fn live(&mut self, versions: &[Vec<u8>], acts: &[Act], cut: (usize, Tear)) -> bool {
        let board = Board::new(&self.chip);
        board.cut_at(Some(cut));
        let mut store = board.store();
        let is_whole = match store.load(&mut [0xa5; BUFFER]) {
            Ok(found) => {
                self.seen = self.number_of(found, versions);
                self.check_both_slots(&board.chip(), versions);
                (acts.iter()).all(|&act| self.act(act, &mut store, &board, versions))
            }
            Err(error) => {
                assert_eq!(error, LoadError::Storage(StoreError), "{self:?}");
                false
            }
        };
        assert_eq!(is_whole, !board.0.borrow().is_off, "{self:?}");
        self.chip = board.chip();
        self.check_a_boot(versions);
        is_whole
    }

    fn act(&mut self, act: Act, store: &mut Stored, board: &Board, versions: &[Vec<u8>]) -> bool {
        let is_done = match act {
            Act::Save => {
                self.begun += 1;
                let saved = store.save(&versions[self.begun]);
                saved.map(|()| self.seen = self.begun).is_ok()
            }
            Act::Tidy => {
                let mut saved = versions[self.seen].clone();
                let tidied = store.tidy(&mut saved);
                assert_eq!(saved, versions[self.seen]);
                tidied.is_ok()
            }
        };
        if is_done {
            self.check_both_slots(&board.chip(), versions);
        }
        is_done
    }

    fn check_a_boot(&self, versions: &[Vec<u8>]) {
        for chip in [&self.chip, &self.chip.faded()] {
            let found = chip.load().unwrap_or_else(|it| panic!("{it}: {self:?}"));
            self.number_of(&found, versions);
        }
    }

    /// After any call that succeeds, either slot alone will do for good.
    fn check_both_slots(&self, chip: &Chip, versions: &[Vec<u8>]) {
        for lost in 0..2 {
            let found = chip.faded().without_slot(lost).load();
            assert_eq!(found.as_ref(), Ok(&versions[self.seen]), "{chip:?}");
        }
    }
}

/// Tries every cut in each of so many lives in a row.
fn cut_everywhere(starts: Vec<History>, lives: usize, acts: &[Act]) {
    let (versions, mut known, mut front) = (versions(64), HashSet::new(), starts);
    for _ in 0..lives {
        for history in std::mem::take(&mut front) {
            for tear in Tear::ALL {
                for step in 0.. {
                    let mut next = history.clone();
                    let is_whole = next.live(&versions, acts, (step, tear));
                    if known.insert(next.clone()) {
                        front.push(next);
                    }
                    if is_whole {
                        assert!(step > 0, "every boot writes");
                        break;
                    }
                }
            }
        }
    }
}

fn after_saves(slot_bytes: usize, last: usize) -> History {
    History::of(Chip::new(slot_bytes, 0xff).after(&versions(last + 1)), last)
}

#[test]
fn two_cuts_in_a_row_lose_nothing_however_full_the_slots_are() {
    let starts = (0..6).map(|last| after_saves(352, last)).collect();
    cut_everywhere(starts, 2, &[Act::Save]);
}

#[test]
fn a_cut_save_and_three_cuts_while_mending_lose_nothing() {
    let mut cut_saves = Vec::new();
    for step in 0..5 {
        for tear in [Tear::Weak, Tear::Unreadable] {
            let mut history = after_saves(352, 0);
            history.live(&versions(2), &[Act::Save], (step, tear));
            cut_saves.push(history);
        }
    }
    cut_everywhere(cut_saves, 3, &[]);
}

#[test]
fn cuts_while_erasing_ahead_lose_nothing() {
    let start = after_saves(480, 5);
    let board = Board::new(&start.chip);
    let (mut store, mut buffer) = (board.store(), [0; BUFFER]);
    store.load(&mut buffer).unwrap();
    store.tidy(&mut buffer).unwrap();
    assert_eq!(board.erases(), 2);
    cut_everywhere(vec![start], 2, &[Act::Tidy]);
}

#[test]
fn whole_copies_migrate_under_cuts_in_whatever_state_they_were_left() {
    let [old, new] = <[_; 2]>::try_from(versions(2)).unwrap();
    let mut marked = old.clone();
    marked[0] |= 0x80;
    let left: [[&[u8]; 2]; 6] = [
        [&old, &old],
        [&new, &old],
        [&new[..16], &old],
        [&new, &[]],
        [&marked, &old],
        [&old, &marked],
    ];
    let starts = left.map(|slots| History {
        chip: Chip::holding(352, slots),
        seen: 0,
        begun: 1,
    });
    for mut history in starts.clone() {
        history.live(&versions(3), &[Act::Save], (usize::MAX, Tear::Weak));
        assert!((0..2).all(|slot| history.chip.slot(slot).starts_with(b"NVJL")));
    }
    cut_everywhere(starts.to_vec(), 2, &[Act::Save]);
}

#[test]
fn cuts_lose_nothing_in_slots_too_small_for_some_chains() {
    // The short records get a chain here, and the long one is stored whole.
    let starts = (1..3).map(|last| after_saves(192, last)).collect();
    cut_everywhere(starts, 2, &[Act::Save]);
}

#[test]
fn long_runs_of_cuts_lose_nothing() {
    let versions = versions(500);
    for seed in 0..60 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let blank = *[0, 0xff].choose(&mut rng).unwrap();
        let chip = Chip::new(*[256, 480, 1024].choose(&mut rng).unwrap(), blank);
        let mut history = History::of(chip.after(&versions[..1]), 0);
        for _ in 0..150 {
            let acts = [(); 3].map(|()| *[Act::Save, Act::Tidy].choose(&mut rng).unwrap());
            let within = rng.random_range(1..24);
            let tear = *Tear::ALL.choose(&mut rng).unwrap();
            history.live(&versions, &acts, (rng.random_range(0..within), tear));
        }
        assert!(history.seen > 10);
    }
}

#[test]
fn a_failed_save_is_retried_without_risking_the_good_copy() {
    let versions = versions(8);
    let cuts = || {
        let tears = [Tear::NotBegun, Tear::Weak, Tear::Unreadable];
        (0..12).flat_map(move |step| tears.map(|it| (step, it)))
    };
    let pairs = cuts().flat_map(|first| cuts().map(move |second| (first, second)));
    // After version 0 the second save takes several units, and after version 1 the first does.
    for ((first, second), last) in pairs.flat_map(|it| [(it, 0), (it, 1)]) {
        let mut history = after_saves(352, last);
        let board = Board::new(&history.chip);
        let mut store = board.store();
        store.load(&mut [0; BUFFER]).unwrap();
        for cut in [Some(first), Some(second), None] {
            board.cut_at(cut);
            let is_saved = history.act(Act::Save, &mut store, &board, &versions);
            assert!(is_saved || cut.is_some());
            history.chip = board.chip();
            history.check_a_boot(&versions);
        }
    }
}
