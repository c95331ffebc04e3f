//! The ledger across restarts, power cuts, decay and changes of map.

use crate::bridge::*;
use crate::flash::{Chip, Cut, Tear};
use crate::random::{self, orders, queries, seeded, worlds};
use nashveil_core::responder::{AskError, Policy, SetupError};
use nashveil_core::store::{Flash, Forgetful, LoadError, Mirror, Padded, Store, StoreError};
use nashveil_core::{Model, Outcome, Plan, Query, Responder};
use nashveil_tests::{equilibrium::Profile, game::World, order::Order};
use proptest::prelude::*;

fn ranking() -> Order {
    Order::closure_of(4, &[(0, 1), (1, 3), (2, 3)])
}

fn vehicle() -> Vehicle {
    Settings::hiding(Policy::Region, 0, 1).with(&ranking())
}

/// Boots from flash and answers until the power fails. Gives the flash, and the replies that got out.
fn run_until_cut(model: &Model, flash: &Chip, cut: Cut, queries: &[Query]) -> (Chip, Vec<Said>) {
    let (mut mirror, mut buffer) = (flash.powered_until(cut), vec![0; flash.slot_bytes()]);
    let sent = match mirror.load(&mut buffer) {
        Ok(ledger) => vehicle()
            .run(model, Some(ledger), |responder| {
                queries
                    .iter()
                    .map_while(|&query| responder.ask(query, 0, &mut mirror).ok().map(Said::from))
                    .collect()
            })
            .unwrap(),
        Err(error) => {
            assert_eq!(error, LoadError::Storage(StoreError));
            vec![]
        }
    };
    (mirror.slots().0.clone(), sent)
}

#[test]
fn no_power_cut_at_any_step_loses_an_answer() {
    let bytes = model_bytes(&World::grid(2, 2));
    let model = open(&bytes);
    let queries = [
        Query::region(Outcome(3)),
        Query::region(Outcome(2)),
        Query::punishment(Outcome(1)),
    ];
    // The ledger after each number of replies, the last of which is a stop.
    let stages = vehicle().run(&model, None, |responder| {
        let mut stages = vec![ledger_of(responder)];
        for (index, &query) in queries.iter().enumerate() {
            assert_eq!(ask(responder, query) == Said::Stop, index == 2);
            stages.push(ledger_of(responder));
        }
        stages
    });
    let stages = stages.unwrap();
    let remembers = |flash: &Chip, sent: usize| {
        assert!(
            stages[sent..].contains(&flash.load().unwrap()),
            "forgot one of {sent} replies"
        )
    };
    let size = Responder::ledger_bytes(&model, &vehicle().config());
    for (unit, tear) in [8, 16, 32].into_iter().zip(Tear::ALL) {
        let fresh = Chip::holding(&stages[0], size, unit);
        for step in 0.. {
            let (flash, sent) = run_until_cut(&model, &fresh, (step, tear), &queries);
            remembers(&flash, sent.len());
            // The power may fail again while the copies are being mended, and then one of them may decay.
            for again in (step % 3..200).step_by(3) {
                let cut = (again, Tear::ALL[again / 3 % 3]);
                let (mut flash, sent_again) = run_until_cut(&model, &flash, cut, &queries);
                let sent = sent.len().max(sent_again.len());
                remembers(&flash, sent);
                flash.flip(again % 2, 40);
                if flash.load().is_ok() {
                    remembers(&flash, sent);
                }
            }
            if sent.len() == queries.len() {
                assert!(step > 3 * 2 * stages[0].len() / unit);
                break;
            }
        }
    }
}

/// Boots, saves the next version, and loses power, at every step and in every way, `depth` times in a
/// row. `floor` is the newest version that was ever loaded or fully saved.
fn cut_again_and_again(flash: &Chip, versions: &[Vec<u8>], floor: usize, depth: usize) {
    for tear in Tear::ALL {
        for step in 0.. {
            let (mut mirror, mut floor) = (flash.powered_until((step, tear)), floor);
            let mut is_saved = false;
            match mirror.load(&mut vec![0; flash.slot_bytes()]) {
                Ok(found) => {
                    let found = versions.iter().position(|it| it == found).unwrap();
                    assert!(found >= floor, "went back to an older version");
                    is_saved = mirror.save(&versions[found + 1]).is_ok();
                    floor = found + usize::from(is_saved);
                }
                Err(error) => assert_eq!(error, LoadError::Storage(StoreError)),
            }
            let flash = &mirror.slots().0;
            assert!(versions[floor..].contains(&flash.faded().load().unwrap()));
            if is_saved {
                break;
            } else if depth > 1 {
                cut_again_and_again(flash, versions, floor, depth - 1);
            }
        }
    }
}

#[test]
fn a_torn_copy_that_reads_well_is_never_the_only_one() {
    // The shortest data with an envelope, as docs/formats.md has it, so that every cut can be tried.
    let versions: Vec<Vec<u8>> = (0..6)
        .map(|version| {
            let (front, rest) = (*b"NVLG\x01\0\0\0", [6, 0, 0, 0, version, 0, 0, 0]);
            let checksum = xxhash_rust::xxh64::xxh64(&rest, u64::from_le_bytes(front));
            [front, checksum.to_le_bytes(), rest].concat()
        })
        .collect();
    cut_again_and_again(&Chip::holding(&versions[0], 24, 32), &versions, 0, 3);
}

#[test]
fn a_failed_save_is_retried_without_risking_the_good_copy() {
    let bytes = model_bytes(&World::grid(2, 2));
    let ledger = vehicle().run(&open(&bytes), None, ledger_of).unwrap();
    let fresh = Chip::holding(&ledger, ledger.len(), 8);
    let one_slot = 1 + fresh.slot_bytes() / 8;
    for (first, second) in (0..2 * one_slot).flat_map(|first| [(first, 5), (first, one_slot + 5)]) {
        let mut mirror = fresh.powered_until((first, Tear::Unreadable));
        assert_eq!(mirror.save(&ledger), Err(StoreError));
        mirror.slots().0.cut = Some((second, Tear::Garbled));
        assert_eq!(mirror.save(&ledger), Err(StoreError));
        assert_eq!(mirror.slots().0.load().unwrap(), ledger);
    }
}

#[test]
fn one_decayed_copy_is_mended_and_two_are_an_error() {
    let bytes = model_bytes(&World::grid(2, 2));
    let ledger = vehicle().run(&open(&bytes), None, ledger_of).unwrap();
    assert_eq!(Chip::blank(300, 8).load(), Err(LoadError::Blank));
    let whole = Chip::holding(&ledger, 300, 8);
    for (slot, index) in (0..2).flat_map(|slot| (0..ledger.len()).map(move |index| (slot, index))) {
        let mut decayed = whole.clone();
        decayed.flip(slot, index);
        let mut mirror = Mirror::new(Padded(decayed.clone()));
        assert_eq!(mirror.load(&mut [0; 300]).unwrap(), ledger);
        assert_eq!(mirror.slots().0, whole);
        decayed.erase(1 - slot).unwrap();
        assert!(matches!(decayed.load(), Err(LoadError::Damaged(_))));
    }
}

#[test]
fn an_unreadable_slot_is_damaged_and_never_blank() {
    let bytes = model_bytes(&World::grid(2, 2));
    let ledger = vehicle().run(&open(&bytes), None, ledger_of).unwrap();
    assert_ne!(ledger.len() % 8, 0, "it would fit the write units as it is");
    for slot in 0..2 {
        let (mut whole, mut blank) = (Chip::holding(&ledger, 300, 16), Chip::blank(300, 16));
        whole.spoil(slot);
        assert_eq!(whole.load().unwrap(), ledger);
        blank.spoil(slot);
        assert!(matches!(blank.load(), Err(LoadError::Damaged(_))));
        whole.spoil(1 - slot);
        assert_eq!(whole.load(), Err(LoadError::Storage(StoreError)));
    }
}

#[test]
fn nothing_gets_out_while_the_store_fails() {
    let bytes = model_bytes(&World::grid(2, 2));
    let model = open(&bytes);
    let plan = plan_bytes(
        &model,
        &Profile {
            path: vec![0],
            punishments: Default::default(),
        },
    )
    .unwrap();
    let run = |responder: &mut Responder| {
        let mut broken = Chip::blank(300, 8).powered_until((0, Tear::Garbled));
        let query = Query::region(Outcome(3));
        for _ in 0..2 {
            assert_eq!(
                responder.ask(query, 0, &mut broken),
                Err(AskError::Store(StoreError))
            );
        }
        assert_eq!(
            responder.accepts(
                &Plan::open(&model, &plan).unwrap(),
                &mut dirty(99),
                &mut broken
            ),
            Err(AskError::Store(StoreError))
        );
        let mut kept = Kept::default();
        let said = Said::from(responder.ask(query, 0, &mut kept).unwrap());
        assert!(said != Said::Stop && kept.0 == ledger_of(responder));
        // A repeat writes nothing, so it does not wear the flash.
        assert_eq!(
            responder.ask(query, 0, &mut broken).map(Said::from),
            Ok(said)
        );
    };
    vehicle().run(&model, None, run).unwrap();
}

#[test]
fn a_ledger_opens_only_intact_and_for_what_it_was_made_for() {
    let (bytes, mut renamed) = (
        model_bytes(&World::grid(2, 2)),
        Arrays::of(&World::grid(2, 2)),
    );
    let model = open(&bytes);
    let after_two = |responder: &mut Responder| {
        [3, 2]
            .map(Outcome)
            .map(Query::region)
            .into_iter()
            .for_each(|query| assert_ne!(ask(responder, query), Said::Stop));
        ledger_of(responder)
    };
    let ledger = vehicle().run(&model, None, after_two).unwrap();
    let restore = |vehicle: Vehicle, model: &Model, ledger: &[u8]| {
        vehicle.run(model, Some(ledger), |responder| responder.answered())
    };
    for index in 0..ledger.len() {
        let mut damaged = ledger.clone();
        damaged[index] ^= 0x20;
        assert!(matches!(
            restore(vehicle(), &model, &damaged),
            Err(SetupError::Ledger(_))
        ));
        assert!(matches!(
            restore(vehicle(), &model, &ledger[..index]),
            Err(SetupError::Ledger(_))
        ));
    }
    let same = Settings::hiding(Policy::Region, 0, 1);
    let others = [
        same.with(&Order::closure_of(4, &[(0, 1)])),
        Settings::hiding(Policy::Closure, 0, 1).with(&ranking()),
        Settings::hiding(Policy::Off, 0, 1).with(&ranking()),
        Settings::hiding(Policy::Region, 0, 2).with(&ranking()),
        Settings {
            player: 1,
            ..same.clone()
        }
        .with(&ranking()),
        Settings {
            known: vec![(2, 3, true)],
            ..same.clone()
        }
        .with(&ranking()),
    ];
    for other in others {
        assert_eq!(
            restore(other, &model, &ledger),
            Err(SetupError::LedgerSettings)
        );
    }
    renamed.key += 1;
    assert_eq!(
        restore(
            vehicle(),
            &open(&renamed.build(4096, 256, None).unwrap()),
            &ledger
        ),
        Err(SetupError::LedgerOutcomes)
    );
    assert_eq!(
        restore(
            Settings {
                capacity: 1,
                ..same.clone()
            }
            .with(&ranking()),
            &model,
            &ledger
        ),
        Err(SetupError::LedgerCapacity)
    );
    assert_eq!(
        restore(
            Settings {
                capacity: 2,
                budget: 5,
                cover: 9,
                ..same
            }
            .with(&ranking()),
            &model,
            &ledger
        ),
        Ok(2)
    );
}

#[test]
fn after_a_change_of_map_the_old_answers_count_as_pins() {
    let (grid, mut rng) = (World::grid(3, 3), random::rng(11));
    let mut closed = grid.clone();
    closed.moves[0].retain(|&to| to != 2);
    let (before, after) = (model_bytes(&grid), model_bytes(&closed));
    let (old, new) = (Query::region(Outcome(8)), Query::region(Outcome(7)));
    let mut went_on = 0;
    for order in (0..200).map(|_| random::tree(&mut rng, 9)) {
        let (vehicle, mut kept) = (
            Settings::hiding(Policy::Region, 0, 1).with(&order),
            Kept::default(),
        );
        let first = vehicle
            .run(&open(&before), None, |responder| {
                Said::from(responder.ask(old, 0, &mut kept).unwrap())
            })
            .unwrap();
        let on_the_new_map = |responder: &mut Responder| {
            let said = ask(responder, new);
            if said != Said::Stop {
                went_on += 1;
                assert_eq!(said, truth(&closed, &open(&after), 0, &order, new));
                assert!([true, false].iter().all(|&value| {
                    order_of(responder.witness(0, value).unwrap()).good(8) == order.good(8)
                }));
                assert_eq!(
                    (ask(responder, old), responder.answered()),
                    (truth(&closed, &open(&after), 0, &order, old), 2)
                );
            }
            ledger_of(responder)
        };
        let ledger = vehicle
            .run(&open(&after), Some(&kept.0), on_the_new_map)
            .unwrap();
        assert_eq!(
            vehicle.run(&open(&before), Some(&ledger), |responder| ask(
                responder, old
            )),
            Ok(first)
        );
    }
    assert!(went_on > 150);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn restarts_and_verdicts_change_no_reply(
        world in worlds(10, 5), order in orders(5), queries in queries(5, 12), budget in prop::sample::select(vec![0, 1, 120, 250]),
        policy in prop::sample::select(vec![Policy::Region, Policy::Closure, Policy::RegionScan]),
    ) {
        let (game, bytes, mut rng) = (world.product(), model_bytes(&world), random::rng(12));
        let model = open(&bytes);
        let vehicle = Settings { budget, ..Settings::hiding(policy, 0, 1) }.with(&order);
        let run = |running: &mut Responder| {
            for &query in &queries {
                let plan = plan_bytes(&model, &random::profile(&mut rng, &game)).unwrap();
                let act = |responder: &mut Responder| {
                    let verdict = responder.accepts(&Plan::open(&model, &plan).unwrap(), &mut dirty(200), &mut Forgetful);
                    (verdict, ask(responder, query), ledger_of(responder), responder.effort())
                };
                let restarted = vehicle.run(&model, Some(&ledger_of(running)), act).unwrap();
                assert_eq!(act(running), restarted);
            }
        };
        vehicle.run(&model, None, run).unwrap();
    }
}
