//! Someone who hears every frame and can send any, but has no key.

use nashveil_core::responder::Policy;
use nashveil_tests::game::World;

use super::parties;
use super::radio::{End, Setup, negotiate};
use super::wire::{Framer, greeting, with_vehicle};
use crate::bridge::open;
use crate::random::rng;

const ASK: [u8; 8] = [3, 0, 1, 0, 0, 0, 0, 0];

#[test]
fn a_recording_gets_nothing_answered_after_a_reboot() {
    let (bytes, vehicles) = parties(&World::grid(3, 3), 1, Policy::Region);
    let model = open(&bytes);
    let recorded = negotiate(&model, &vehicles, Setup::default(), &mut rng(0));
    assert!(matches!(recorded.end, Ok(End::Agreed(_))) && !recorded.ledgers[0].is_empty());
    let (traffic, ledger) = with_vehicle(&model, &vehicles[0], (9, 512), |vehicle| {
        for (_, _, frame) in recorded.frames.iter().chain(&recorded.frames) {
            let served = vehicle(frame);
            assert_eq!(served.event, None);
            assert!(
                served
                    .reply
                    .is_none_or(|reply| Framer::new(0, 0).read(&reply)[0] == 2)
            );
        }
    });
    assert!(ledger.is_empty() && traffic.stale > 0 && traffic.misrouted > 0);
}

#[test]
fn a_request_counts_once_and_not_after_the_next_negotiation_has_begun() {
    let (bytes, vehicles) = parties(&World::grid(3, 3), 1, Policy::Region);
    let model = open(&bytes);
    with_vehicle(&model, &vehicles[0], (9, 512), |vehicle| {
        let mut withheld = Vec::new();
        for run in [1, 2] {
            let mut mediator = Framer::new(0xb8, run);
            let hello = mediator.frame(&greeting(1, 1, model.fingerprint()));
            mediator.read(&vehicle(&hello).reply.unwrap());
            let ask = mediator.frame(&ASK);
            assert!(vehicle(&ask).event.is_some());
            assert_eq!(vehicle(&ask).reply, None);
            withheld.push(mediator.frame(&[3, 1, 2, 0, 0, 0, 0, 0]));
        }
        assert_eq!(vehicle(&withheld[0]).event, None);
        assert!(vehicle(&withheld[1]).event.is_some());
    });
}

#[test]
fn every_changed_bit_is_dropped_and_counted_by_cause() {
    let (bytes, vehicles) = parties(&World::grid(3, 3), 1, Policy::Region);
    let model = open(&bytes);
    let (traffic, ledger) = with_vehicle(&model, &vehicles[0], (9, 512), |vehicle| {
        let mut mediator = Framer::new(0xb8, 1);
        let hello = mediator.frame(&greeting(1, 1, model.fingerprint()));
        mediator.read(&vehicle(&hello).reply.unwrap());
        let ask = mediator.frame(&ASK);
        for bit in 0..8 * ask.len() {
            let mut changed = ask.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(vehicle(&changed), Default::default());
        }
    });
    assert!(ledger.is_empty());
    // Four bits of the first byte are its mark, and four its route. The frame has 54 more bytes.
    assert_eq!(
        (traffic.malformed, traffic.misrouted, traffic.unauthentic),
        (4, 4, 8 * 54)
    );
}

#[test]
fn only_an_unsealed_link_shows_the_plan() {
    let (bytes, vehicles) = parties(&World::grid(3, 3), 1, Policy::Region);
    for unsealed in [true, false] {
        let setup = Setup {
            unsealed,
            ..Setup::default()
        };
        let frames = negotiate(&open(&bytes), &vehicles, setup, &mut rng(0)).frames;
        let shows = |frame: &[u8]| frame.windows(4).any(|it| it == b"NVPL");
        assert_eq!(frames.iter().any(|it| shows(&it.2)), unsealed);
    }
}
