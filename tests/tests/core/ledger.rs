//! The ledger across restarts, power cuts, decay and changes of map.

use crate::bridge::*;
use crate::random::{self, orders, queries, seeded, worlds};
use nashveil_core::ledger::{Forgetful, LoadError, Mirror, Slots, Store, StoreError};
use nashveil_core::responder::{AskError, Policy, SetupError};
use nashveil_core::{Model, Outcome, Plan, Query, Responder};
use nashveil_tests::{equilibrium::Profile, game::World, order::Order};
use proptest::prelude::*;

fn ranking() -> Order {
    Order::closure_of(4, &[(0, 1), (1, 3), (2, 3)])
}

fn vehicle() -> Vehicle {
    Settings::hiding(Policy::Region, 0, 1).with(&ranking())
}

/// NOR flash that erases and programs one byte at a time, until the power fails.
#[derive(Clone)]
struct Flash {
    slots: [Vec<u8>; 2],
    bytes_until_cut: usize,
}

impl Flash {
    fn blank(size: usize) -> Flash {
        Flash {
            slots: [vec![0xff; size], vec![0xff; size]],
            bytes_until_cut: usize::MAX,
        }
    }

    fn powered_for(&self, bytes_until_cut: usize) -> Mirror<Flash> {
        Mirror::new(Flash {
            slots: self.slots.clone(),
            bytes_until_cut,
        })
    }

    fn load(&self) -> Result<Vec<u8>, LoadError> {
        self.powered_for(usize::MAX)
            .load(&mut vec![0; self.slots[0].len()])
            .map(<[u8]>::to_vec)
    }
}

impl Slots for Flash {
    fn read(&mut self, slot: usize, buffer: &mut [u8]) -> Result<(), StoreError> {
        buffer.copy_from_slice(&self.slots[slot][..buffer.len()]);
        Ok(())
    }

    fn write(&mut self, slot: usize, bytes: &[u8]) -> Result<(), StoreError> {
        let erasing = (0..self.slots[slot].len()).rev().map(|index| (index, 0xff));
        for (index, byte) in erasing.chain(bytes.iter().copied().enumerate()) {
            let Some(left) = self.bytes_until_cut.checked_sub(1) else {
                // The byte under way is left half done.
                self.slots[slot][index] = byte | 0x55;
                return Err(StoreError);
            };
            (self.slots[slot][index], self.bytes_until_cut) = (byte, left);
        }
        Ok(())
    }
}

/// Boots from flash and answers until the power fails. Gives the flash, and the replies that got out.
fn run_until_cut(
    model: &Model,
    flash: &Flash,
    cut: usize,
    queries: &[Query],
) -> (Flash, Vec<Said>) {
    let (mut mirror, mut buffer) = (flash.powered_for(cut), vec![0; flash.slots[0].len()]);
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
    (mirror.slots().clone(), sent)
}

#[test]
fn no_power_cut_at_any_byte_loses_an_answer() {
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
    let remembers = |flash: &Flash, sent: usize| {
        assert!(
            stages[sent..].contains(&flash.load().unwrap()),
            "forgot one of {sent} replies"
        )
    };
    let mut fresh = Mirror::new(Flash::blank(Responder::ledger_bytes(
        &model,
        &vehicle().config(),
    )));
    fresh.save(&stages[0]).unwrap();

    for cut in 0.. {
        let (flash, sent) = run_until_cut(&model, fresh.slots(), cut, &queries);
        remembers(&flash, sent.len());
        // The power may fail again while the copies are being mended, and then one of them may decay.
        for second_cut in (cut % 13..1200).step_by(13) {
            let (mut flash, sent_again) = run_until_cut(&model, &flash, second_cut, &queries);
            let sent = sent.len().max(sent_again.len());
            remembers(&flash, sent);
            flash.slots[second_cut % 2][40] ^= 4;
            if flash.load().is_ok() {
                remembers(&flash, sent);
            }
        }
        if sent.len() == queries.len() {
            assert!(cut > 3 * 2 * stages[0].len());
            break;
        }
    }
}

#[test]
fn a_failed_save_is_retried_without_risking_the_good_copy() {
    let bytes = model_bytes(&World::grid(2, 2));
    let ledger = vehicle().run(&open(&bytes), None, ledger_of).unwrap();
    let mut fresh = Mirror::new(Flash::blank(ledger.len()));
    fresh.save(&ledger).unwrap();
    for (first_cut, second_cut) in
        (0..4 * ledger.len()).flat_map(|first| [(first, 5), (first, 2 * ledger.len() + 5)])
    {
        let mut mirror = fresh.slots().powered_for(first_cut);
        assert_eq!(mirror.save(&ledger), Err(StoreError));
        mirror.slots().bytes_until_cut = second_cut;
        assert_eq!(mirror.save(&ledger), Err(StoreError));
        assert_eq!(mirror.slots().load().unwrap(), ledger);
    }
}

#[test]
fn one_decayed_copy_is_mended_and_two_are_an_error() {
    let bytes = model_bytes(&World::grid(2, 2));
    let ledger = vehicle().run(&open(&bytes), None, ledger_of).unwrap();
    assert_eq!(Flash::blank(300).load(), Err(LoadError::Blank));
    let mut whole = Mirror::new(Flash::blank(300));
    whole.save(&ledger).unwrap();
    for (slot, index) in (0..2).flat_map(|slot| (0..ledger.len()).map(move |index| (slot, index))) {
        let mut mirror = whole.slots().powered_for(usize::MAX);
        mirror.slots().slots[slot][index] ^= 1;
        let mut both = mirror.slots().clone();
        assert_eq!(mirror.load(&mut [0; 300]).unwrap(), ledger);
        assert_eq!(mirror.slots().slots, whole.slots().slots);
        both.slots[1 - slot].fill(0xff);
        assert!(matches!(both.load(), Err(LoadError::Damaged(_))));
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
        let (mut broken, query) = (Flash::blank(300).powered_for(0), Query::region(Outcome(3)));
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
