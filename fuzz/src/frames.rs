//! Frames at both ends of the link. The input is the changes to make to a real conversation, so that
//! they reach every state, behind the checksum too.

use nashveil_core::link::serial::Decoder;
use nashveil_core::link::{Action, MediatorEnd, Peer, Retries, RunId, Seal, VehicleEnd};
use nashveil_core::store::Forgetful;
use nashveil_core::{Mediator, Node, Outcome, Plan, Player, Responder, State, mediator};

use crate::Target;
use crate::stored::{config, grid};
use crate::vehicles::veil;

pub const TARGETS: [Target; 1] = [Target {
    name: "frames",
    run,
    seeds: || {
        [0, 1, 8, 16, 56, 80, 112, 248]
            .map(|flags| [vec![flags], vec![0; 63]].concat())
            .to_vec()
    },
}];

/// Takes an instruction from `script`, and does it to `frame`.
pub fn tamper(frame: &[u8], script: &mut &[u8], is_keyed: bool) -> Vec<u8> {
    let mut next = || script.split_off_first().copied().unwrap_or(0);
    let (mut frame, instruction) = (frame.to_vec(), next());
    let mut covered = frame.len() - 8;
    match instruction % 8 {
        0..4 => return frame,
        4 => frame[usize::from(next()) % covered] = next(),
        // A new message behind the true header and quote, or a whole new frame.
        5 | 6 => {
            frame.truncate(if instruction % 8 == 5 { 31 } else { 0 });
            frame.extend((0..next() % 140).map(|_| next()).collect::<Vec<u8>>());
            covered = frame.len();
        }
        _ => {
            let mut decoder = Decoder::new();
            let decoded = (0..next()).filter_map(|_| decoder.push(next()).map(<[u8]>::to_vec));
            return decoded.last().unwrap_or_default();
        }
    }
    if !is_keyed {
        frame.truncate(covered);
        frame.extend(xxhash_rust::xxh64::xxh64(&frame, 0).to_le_bytes());
    }
    frame
}

fn run(mut script: &[u8]) -> bool {
    let (model, flags) = (grid(), script.split_off_first().copied().unwrap_or(0));
    let is_keyed = flags & 6 == 6;
    let seal = if is_keyed {
        Seal::keyed(&[9; 16])
    } else {
        Seal::unsealed()
    };
    let [mut a, mut b, mut c, mut d, mut e, mut f, mut g] = [[7; 640]; 7];
    let closed = [State(4), State(9)];
    let named: &[Outcome] = if flags & 128 == 0 {
        &[]
    } else {
        &[Outcome(3), Outcome(8)]
    };
    let mission = match flags & 8 {
        0 => model.mission_to(model.start(), &[], named, &mut g),
        _ => model.mission_to(Node(3), &closed, named, &mut g),
    };
    let mission = mission.unwrap();
    let mut vehicles = [
        (Player::First, &mut a, &mut b),
        (Player::Second, &mut c, &mut d),
    ]
    .map(|(player, own, link)| {
        let responder = match flags >> 4 >> player.index() & 1 {
            0 => Responder::new(&model, &config(&model, player), own).unwrap(),
            _ => {
                let (words, own) = own.split_at_mut(64);
                let veil = veil(&model, player, words);
                match flags & 64 {
                    0 => Responder::veiled(&model, player, veil, true, own).unwrap(),
                    _ => Responder::for_offers(&model, player, veil, true).unwrap(),
                }
            }
        };
        let end = VehicleEnd::for_any_mission(&responder, seal, RunId([2; 10]), 2, link).unwrap();
        (responder, end)
    });
    let mut settings = mediator::Config::default();
    (settings.order, settings.plain) = (&[Outcome(2), Outcome(3), Outcome(8)], flags & 1 == 1);
    let mediator = Mediator::new(&mission, &settings, &mut e).unwrap();
    let peers = [Peer::Remote(seal); 2];
    let mut end =
        MediatorEnd::new(mediator, peers, Retries::default(), RunId([1; 10]), &mut f).unwrap();
    let mut now = 0_u32;
    loop {
        match end.poll(now) {
            Action::Send(player, frame) => {
                let (responder, far) = &mut vehicles[player.index()];
                let served = far.receive(
                    &tamper(&frame, &mut script, is_keyed),
                    responder,
                    0,
                    &mut Forgetful,
                );
                if let Some(reply) = served.unwrap().reply {
                    end.receive(&tamper(&reply, &mut script, is_keyed));
                }
                far.agreed_bytes()
                    .map(|it| Plan::open(&far.mission(), it).unwrap().outcome());
            }
            Action::Wait(milliseconds) => now += milliseconds,
            _ => return end.result().unwrap().is_ok(),
        }
    }
}
