//! Provisioning, the boot, and what is stored.

use nashveil_core::store::LoadError;
use nashveil_core::vehicle::{Duty, Error, Failure, Report, Sizes};
use nashveil_core::{FormatError, Outcome, Player, Vehicle};

use super::device::{Device, Owner, Shared, chain};
use super::jobs::{DELIVERED, Pair, hospital, with_devices, with_pair};
use super::yard::Yard;
use crate::bridge::{dirty, open, reseal};
use crate::flash::{Chip, Tear};

fn boot(device: &Device) -> Result<Duty, Error> {
    let mut pool = dirty(device.config.memory_words());
    Ok(device.boot(&mut &mut pool[..])?.poll(0)?.task)
}

#[test]
fn a_vehicle_boots_only_once_provisioned_and_is_provisioned_only_once() {
    with_devices(|[mut device, _], owners, _| {
        device.config.privacy = owners[0].with_ledger();
        assert_eq!(boot(&device), Err(Error::Load(LoadError::Blank)));
        device.provision(1).unwrap();
        assert_eq!(boot(&device), Ok(Duty::Idle));
        assert_eq!(device.provision(2), Err(Error::Provisioned));

        let mut short = dirty(device.config.memory_words() - 1);
        let (progress, ledger) = (device.progress.store(), Some(device.ledger.store()));
        assert!(matches!(
            Vehicle::boot(&device.config, progress, ledger, &mut short),
            Err(Error::Memory(_))
        ));
        let memory = &mut dirty(device.config.memory_words());
        assert!(matches!(
            Vehicle::boot(&device.config, device.progress.store(), None, memory),
            Err(Error::Config)
        ));

        device.ledger = Shared::blank(1000);
        assert_eq!(boot(&device), Err(Error::Load(LoadError::Blank)));
        assert_eq!(device.provision(2), Err(Error::Provisioned));
        device
            .progress
            .chip(|chip| (0..2).for_each(|slot| chip.flip(slot, 30)));
        assert!(matches!(
            device.provision(2),
            Err(Error::Load(LoadError::Damaged(_)))
        ));
    });
}

#[test]
fn a_ledger_is_kept_from_job_to_job_and_through_provisioning() {
    with_devices(|mut devices, owners, _| {
        devices[1].config.privacy = owners[1].with_ledger();
        let mut pair = Pair::new(devices);
        let ledger = |pair: &Pair| pair.devices[1].ledger.chip(|chip| chip.load().unwrap());
        let empty = ledger(&pair);
        let ledgers = [0, 1].map(|proposer| {
            pair.propose(proposer, &[]);
            assert!(matches!(
                pair.finish(),
                [Duty::Finished(_), Duty::Finished(_)]
            ));
            pair.reboot(1);
            ledger(&pair)
        });
        assert!(ledgers[0] != empty && ledgers[0] == ledgers[1]);
        pair.devices[1].progress = Shared::blank(pair.devices[1].config.progress_bytes());
        pair.devices[1].provision(8).unwrap();
        assert_eq!(ledger(&pair), ledgers[0]);
    });
}

#[test]
fn a_job_with_two_legs_takes_eight_saves() {
    with_pair(|pair| {
        let writes = |pair: &Pair| pair.devices.each_ref().map(|it| it.progress.writes.get());
        let before = writes(pair);
        pair.propose(0, &[]);
        assert_eq!(pair.finish(), DELIVERED);
        assert_eq!(writes(pair), before.map(|it| it + 2 * 8));
    });
}

#[test]
fn the_sizes_can_be_known_without_the_config() {
    with_devices(|[mut device, _], owners, model| {
        let mut sizes = Sizes::default();
        sizes.mediates = true;
        assert_eq!(sizes.memory_words(model), device.config.memory_words());
        let settings = owners[0].settings.config();
        (sizes.mediates, sizes.closed, sizes.ledger) = (false, 1, Some(&settings));
        (device.config.mediation, device.config.closed) = (None, 1);
        device.config.privacy = owners[0].with_ledger();
        assert_eq!(sizes.memory_words(model), device.config.memory_words());
        assert_eq!(sizes.progress_bytes(model), device.config.progress_bytes());
    });
}

#[test]
fn nothing_leaves_until_the_store_works_again() {
    with_pair(|pair| {
        pair.until_handover();
        let ticket = pair.poll(1).ticket;
        pair.devices[1]
            .progress
            .chip(|chip| chip.cut = Some((0, Tear::Garbled)));
        assert!(matches!(
            pair.vehicles[1].report(Report::Done(ticket)),
            Err(Error::Store(_))
        ));
        assert!(matches!(pair.vehicles[1].poll(0), Err(Error::Store(_))));
        pair.devices[1].progress.chip(|chip| chip.cut = None);
        assert!(pair.poll(1).taking_over);
        pair.reboot(1);
        assert!(pair.poll(1).taking_over);
    });
}

#[test]
fn a_job_is_lost_with_its_model_but_the_count_of_boots_is_not() {
    with_devices(|devices, owners, _| {
        let mut pair = Pair::new(devices);
        pair.propose(0, &[]);
        pair.work_until(|task| matches!(task, Duty::GoTo { .. }));
        pair.reboot(0);
        let run = |pair: &mut Pair| pair.poll(0).frame.unwrap()[1..11].to_vec();
        let before = run(&mut pair);
        let yard = Box::leak(Box::new(Yard::new(
            &[0; 5],
            &[(0, vec![0, 1, 2]), (1, vec![1, 2, 3, 4]), (0, vec![3, 4])],
        )));
        let model = Box::leak(Box::new(open(&yard.bytes)));
        let stored = pair.devices[0].progress.chip(|chip| chip.load().unwrap());
        pair.devices[0] = Device::new(yard, model, &owners[0], owners[0].veiled(model, false));
        pair.devices[0]
            .progress
            .chip(|chip| *chip = Chip::holding(&stored, 2000, 8));
        pair.reboot(0);
        assert!(run(&mut pair) > before);
        let poll = pair.poll(0);
        assert_eq!(
            (poll.task, poll.holder),
            (Duty::Failed(Failure::Lost), Player::First)
        );
    });
}

/// The second vehicle in the hospital, having confirmed a handover.
#[test]
fn progress_of_each_version_opens() {
    opens(include_bytes!("../../../samples/hospital.v1.progress"));
    opens(include_bytes!("../../../samples/hospital.v2.progress"));
}

fn opens(sample: &[u8]) {
    with_pair(|pair| {
        pair.devices[1]
            .progress
            .chip(|chip| *chip = Chip::holding(sample, 2000, 8));
        pair.reboot(1);
        let poll = pair.poll(1);
        assert_eq!(
            (poll.task, poll.holder, poll.taking_over),
            (Duty::Wait, Player::First, true)
        );
        let outcome = pair.vehicles[1]
            .with_plan(|plan| plan.outcome())
            .map(Duty::Finished);
        assert_eq!(
            (outcome, hospital().state_at(poll.landmark, 1).is_some()),
            (Some(DELIVERED[0]), true)
        );

        let mut newer = sample.to_vec();
        newer[4] = 3;
        reseal(&mut newer);
        pair.devices[1]
            .progress
            .chip(|chip| *chip = Chip::holding(&newer, 2000, 8));
        let version = FormatError::Version {
            expected: 2,
            found: 3,
        };
        assert_eq!(boot(&pair.devices[1]), Err(Error::Progress(version)));
    });
}

/// The record is sound, but the plan at its end is not the one that the job agreed on.
#[test]
fn a_job_does_not_go_on_with_a_changed_plan() {
    with_pair(|pair| {
        let mut stored = include_bytes!("../../../samples/hospital.v2.progress").to_vec();
        // The plan follows 35 words of header, and has its checksum in its third word.
        stored[4 * (35 + 2)] ^= 1;
        reseal(&mut stored);
        pair.devices[1]
            .progress
            .chip(|chip| *chip = Chip::holding(&stored, 2000, 8));
        assert_eq!(boot(&pair.devices[1]), Ok(Duty::Failed(Failure::Custody)));
    });
}

#[test]
fn a_ledger_that_guards_nothing_stops_no_boot() {
    with_devices(|[mut device, _], owners, model| {
        device.config.privacy = owners[0].with_ledger();
        device.provision(1).unwrap();
        let guarding = device.ledger.chip(|chip| chip.load().unwrap());
        for ranking in [[1, 2, 3, 0], [3, 2, 1, 0]] {
            let owner = Box::leak(Box::new(Owner::new(model, 0, chain(ranking), &[])));
            device.config.privacy = owner.with_ledger();
            assert_eq!(boot(&device), Ok(Duty::Idle));
            let memory = &mut dirty(device.config.memory_words());
            assert!(Vehicle::boot(&device.config, device.progress.store(), None, memory).is_ok());
        }
        assert_eq!(device.ledger.chip(|chip| chip.load().unwrap()), guarding);
    });
}

#[test]
fn a_veil_that_was_set_lasts_through_a_reboot_or_fails_the_job() {
    for (plan_bytes, result) in [
        (0, Duty::Finished(Outcome(2))),
        (40, Duty::Failed(Failure::NoRoom)),
    ] {
        with_devices(|mut devices, _, model| {
            devices[1].config.plan_bytes = plan_bytes;
            let mut pair = Pair::new(devices);
            let owner = Owner::new(model, 1, chain([2, 1, 3, 0]), &[(1, 3)]);
            pair.vehicles[1].set_veil(owner.veil(model), false).unwrap();
            pair.propose(1, &[]);
            pair.reboot(1);
            assert_eq!(pair.finish(), [result; 2]);
        });
    }
}
