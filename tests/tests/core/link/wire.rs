//! Ends written from `docs/wire.md`, which can also break its rules, against the real ones.

use ascon_aead::AsconAead128;
use ascon_aead::aead::{AeadInOut, KeyInit};
use nashveil_core::link::*;
use nashveil_core::responder::Policy;
use nashveil_core::store::Forgetful;
use nashveil_core::{Mediator, Model, Plan, Player, Responder};
use nashveil_tests::game::World;

use super::{KEYS, parties};
use crate::bridge::{Kept, Vehicle, dirty, open};

/// One end's frames, under the first player's key.
pub struct Framer {
    route: u8,
    run: [u8; 10],
    count: u64,
    /// The stamp to quote.
    pub quote: Vec<u8>,
}

impl Framer {
    pub fn new(route: u8, run: u8) -> Self {
        Framer {
            route,
            run: [run; 10],
            count: 0,
            quote: vec![0; 15],
        }
    }

    pub fn frame(&mut self, message: &[u8]) -> Vec<u8> {
        self.count += 1;
        let header = [&[self.route][..], &self.run, &self.count.to_le_bytes()[..5]].concat();
        let mut body = [&self.quote, message].concat();
        let tag = cipher()
            .encrypt_inout_detached(
                header[..].try_into().unwrap(),
                &[],
                body[..].as_mut().into(),
            )
            .unwrap();
        [&header, &body, &tag[..]].concat()
    }

    /// Gives the frame's message, and quotes its stamp from now on.
    pub fn read(&mut self, frame: &[u8]) -> Vec<u8> {
        self.quote = frame[1..16].to_vec();
        let (header, rest) = frame.split_at(16);
        let (body, tag) = rest.split_at(rest.len() - 16);
        let mut body = body.to_vec();
        cipher()
            .decrypt_inout_detached(
                header.try_into().unwrap(),
                &[],
                body[..].as_mut().into(),
                tag.try_into().unwrap(),
            )
            .unwrap();
        body.split_off(15)
    }
}

fn cipher() -> AsconAead128 {
    AsconAead128::new(&KEYS[0].into())
}

pub fn greeting(kind: u8, version: u8, fingerprint: u64) -> Vec<u8> {
    [
        &[kind, version, 0, version, 0][..],
        &fingerprint.to_le_bytes(),
    ]
    .concat()
}

/// Gives `talk` a real first vehicle, as a function from a frame to what it makes of it.
pub fn with_vehicle(
    model: &Model,
    vehicle: &Vehicle,
    (run, plan_bytes): (u8, usize),
    talk: impl FnOnce(&mut dyn FnMut(&[u8]) -> Served),
) -> (Traffic, Vec<u8>) {
    let config = vehicle.config();
    let mut memory = dirty(Responder::memory_words(model, &config));
    let mut responder = Responder::new(model, &config, &mut memory).unwrap();
    let mut memory = dirty(VehicleEnd::memory_words(model, plan_bytes));
    let seal = Seal::keyed(&KEYS[0]);
    let mut end = VehicleEnd::new(&responder, seal, RunId([run; 10]), &mut memory).unwrap();
    let mut kept = Kept::default();
    talk(&mut |frame| end.receive(frame, &mut responder, 0, &mut kept).unwrap());
    (end.traffic(), kept.0)
}

/// Lets a real mediator, with the second vehicle on board, talk to a first one that is `script`.
fn against(script: impl Fn(&Model, &[u8]) -> Vec<u8>) -> LinkError {
    let (bytes, vehicles) = parties(&World::grid(3, 3), 1, Policy::Off);
    let model = &open(&bytes);
    let [mut a, mut b, mut c, mut scratch] = [(); 4].map(|()| dirty(4096));
    let mut local = Responder::new(model, &vehicles[1].config(), &mut a).unwrap();
    let mediator = Mediator::new(model, &Default::default(), &mut b).unwrap();
    let peers = [Peer::Remote(Seal::keyed(&KEYS[0])), Peer::Local];
    let mut end =
        MediatorEnd::new(mediator, peers, Retries::default(), RunId([1; 10]), &mut c).unwrap();
    let (mut framer, mut now) = (Framer::new(0xba, 2), 0);
    loop {
        match end.poll(now) {
            Action::Send(_, frame) => {
                let reply = script(model, &framer.read(&frame));
                end.receive(&framer.frame(&reply));
            }
            Action::Local(_) => {
                _ = end
                    .consult(&mut local, 0, &mut scratch, &mut Forgetful)
                    .unwrap()
            }
            Action::Wait(milliseconds) => now += milliseconds,
            Action::Done => break,
        }
    }
    let error = end.result().unwrap().unwrap_err();
    assert_eq!(error.player, Player::First);
    error
}

/// A vehicle that gives `answer` to every query, and the receipt `status` to every piece of a plan.
fn saying(answer: &'static [u8], status: u8) -> impl Fn(&Model, &[u8]) -> Vec<u8> {
    move |model, request| match request[0] {
        1 => greeting(2, 1, model.fingerprint()),
        3 => answer.to_vec(),
        5 => vec![6, status, 0, 0, 0, 0],
        _ => vec![6, 4, 0, 0, 0, 0],
    }
}

#[test]
fn a_mismatch_says_which() {
    let version = against(|model, _| greeting(2, 9, model.fingerprint()));
    assert_eq!(
        version.fault,
        Fault::Mismatch(Mismatch::Version {
            oldest: 9,
            newest: 9
        })
    );
    let model = against(|_, _| greeting(2, 1, 77));
    assert!(matches!(
        model.fault,
        Fault::Mismatch(Mismatch::Model { found: 77, .. })
    ));
}

#[test]
fn a_reply_that_no_preference_gives_is_rejected_and_names_its_sender() {
    // Not closed: a losing row without the columns. Then a bit past the end, and a wrong length.
    for answer in [
        &[4, 0, 0b000_001][..],
        &[4, 0, 0b1_111_111],
        &[4, 0, 0b111_111, 0],
        &[9],
    ] {
        let error = against(saying(answer, 1));
        assert_eq!(error.fault, Fault::Impossible);
        assert!(error.to_string().starts_with("player 1 sent a reply"));
    }
}

#[test]
fn there_is_no_agreement_unless_the_vehicle_accepts() {
    let indifferent = &[4, 0, 0b111_111];
    assert_eq!(against(saying(indifferent, 2)).fault, Fault::Refused);
    assert_eq!(against(saying(indifferent, 3)).fault, Fault::PlanTooLarge);
    // It asks for the first piece for ever.
    assert_eq!(against(saying(indifferent, 0)).fault, Fault::Dead);
}

#[test]
fn a_vehicle_takes_no_agreement_that_it_did_not_accept() {
    let (bytes, vehicles) = parties(&World::grid(3, 3), 1, Policy::Region);
    let model = open(&bytes);
    let mut buffer = [0; 64];
    let unproven = Plan::write(&model, &[model.start()], [&[], &[]], &mut buffer)
        .unwrap()
        .bytes();
    let propose =
        |total: usize| [&[5][..], &(total as u32).to_le_bytes(), &[0; 4], unproven].concat();
    with_vehicle(&model, &vehicles[0], (2, 64), |vehicle| {
        let mut mediator = Framer::new(0xb8, 1);
        let mut call = |message: &[u8]| {
            let served = vehicle(&mediator.frame(message));
            (
                mediator.read(&served.reply.unwrap())[..2].to_vec(),
                served.event,
            )
        };
        call(&greeting(1, 1, model.fingerprint()));
        assert_eq!(call(&[7, 0]), (vec![6, 0], None));
        assert_eq!(
            call(&propose(unproven.len())),
            (vec![6, 2], Some(Event::Refused))
        );
        assert_eq!(call(&[7, 0]), (vec![6, 0], None));
        assert_eq!(
            call(&propose(68)),
            (vec![6, 3], Some(Event::PlanTooLarge(68)))
        );
    });
}

#[test]
fn the_vectors_in_the_manual_are_what_the_ends_send() {
    let manual = include_str!("../../../../docs/wire.md");
    let model = open(include_bytes!("../../../samples/grid.v1.model"));
    let vehicles = parties(&World::grid(3, 3), 1, Policy::Off).1;
    let hex = |bytes: &[u8]| {
        bytes
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect::<String>()
    };
    let mut lines = String::new();
    with_vehicle(&model, &vehicles[0], (2, 256), |vehicle| {
        let mut mediator = Framer::new(0xb8, 1);
        let mut hello = greeting(1, 1, model.fingerprint());
        hello[3] = 3;
        for (names, message) in [
            (["hello", "welcome"], &hello[..]),
            (["ask", "answer"], &[3, 0, 4, 0, 0, 0, 0, 0]),
        ] {
            let request = mediator.frame(message);
            let reply = vehicle(&request).reply.unwrap();
            let both = [
                (message.to_vec(), request),
                (mediator.read(&reply), reply.to_vec()),
            ];
            for (name, (message, frame)) in names.iter().zip(both) {
                lines += &format!("{name:8}{}\n        {}\n", hex(&message), hex(&frame));
            }
        }
    });
    let [mut a, mut b] = [(); 2].map(|()| dirty(4096));
    let mediator = Mediator::new(&model, &Default::default(), &mut a).unwrap();
    let peers = [Peer::Remote(Seal::unsealed()); 2];
    let mut end =
        MediatorEnd::new(mediator, peers, Retries::default(), RunId([1; 10]), &mut b).unwrap();
    let Action::Send(_, hello) = end.poll(0) else {
        panic!()
    };
    let (covered, checksum) = hello.split_at(hello.len() - 8);
    assert_eq!(
        checksum,
        xxhash_rust::xxh64::xxh64(covered, 0).to_le_bytes()
    );
    let on_the_line = hex(serial::encode(&hello, &mut [0; serial::MAX_ENCODED]).unwrap());
    lines += &format!(
        "\nunsealed hello, and the same on a serial line\n        {}\n        {on_the_line}\n",
        hex(&hello)
    );
    assert!(manual.contains(&lines), "docs/wire.md lacks:\n{lines}");
}
