//! A holder of the key that sends statuses of its own making, in both forms of `docs/wire.md`.

use ascon_aead::AsconAead128;
use ascon_aead::aead::{AeadInOut, KeyInit};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use crate::sim::KEY;

const HEADER: usize = 16;
const QUOTE: usize = 15;
const PRESENT: u8 = 0x20;
const RELEASED: u8 = 9;

/// The message in a frame.
pub fn message_of(frame: &[u8]) -> Vec<u8> {
    let mut frame = frame.to_vec();
    let (header, rest) = frame.split_first_chunk_mut::<HEADER>().unwrap();
    let (body, tag) = rest.split_last_chunk_mut::<16>().unwrap();
    AsconAead128::new(&KEY.into())
        .decrypt_inout_detached(&(*header).into(), &[], body.into(), &(*tag).into())
        .unwrap();
    body[QUOTE..].to_vec()
}

pub fn is_status(message: &[u8]) -> bool {
    [PRESENT, RELEASED].contains(&message[0])
}

pub struct Forger {
    /// The route and the run of the robot that it poses as, in a boot that this never had.
    front: [u8; 11],
    count: u64,
    /// True statuses of both robots, the latest last. It takes the map's fingerprint and the plan from them.
    pub samples: Vec<Vec<u8>>,
}

impl Forger {
    pub fn posing_as(player: usize, address: u32, rng: &mut Pcg64) -> Forger {
        let mut front: [u8; 11] = rng.random();
        front[0] = 0xbe | player as u8;
        front[1..5].copy_from_slice(&address.to_le_bytes());
        Forger {
            front,
            count: 0,
            samples: Vec::new(),
        }
    }

    /// A frame that is fresh to the vehicle whose last frame was `heard`.
    pub fn seal(&mut self, heard: &[u8], message: &[u8]) -> Vec<u8> {
        self.count += 1;
        let header = [&self.front[..], &self.count.to_le_bytes()[..5]].concat();
        let nonce: [u8; HEADER] = header[..].try_into().unwrap();
        let mut body = [&heard[1..HEADER], message].concat();
        let tag = AsconAead128::new(&KEY.into())
            .encrypt_inout_detached(&nonce.into(), &[], body.as_mut_slice().into())
            .unwrap();
        [&header[..], &body, &tag].concat()
    }

    /// A status about `job`, or about one that is near or as far as can be.
    pub fn invent(&self, job: u32, is_released: bool, rng: &mut Pcg64) -> Vec<u8> {
        let job_number = |rng: &mut Pcg64| match rng.random_range(0..10) {
            0 => *[0, u32::MAX, job ^ 1 << 31].choose(rng).unwrap(),
            1 => job.wrapping_add(i32::MAX as u32 - rng.random_range(0..8)),
            2..5 => job.wrapping_add(rng.random_range(0..12)),
            _ => job,
        };
        let numbers = [job_number(rng), job_number(rng)];
        let sample = |kind| self.samples.iter().rev().find(|it| it[0] == kind);
        let present = sample(PRESENT).unwrap();
        // The status of a job under way has no closing, and then the plan's checksum and the play.
        let underway = (self.samples.iter().rev())
            .find(|it| it[0] == PRESENT && it[17..19] == [0, 6])
            .map_or(&[0; 11][..], |it| &it[19..]);
        let mut play = underway.to_vec();
        for byte in &mut play[4..] {
            if rng.random_bool(0.3) {
                *byte = rng.random_range(0..=byte.saturating_add(3).min(127));
            }
        }
        match sample(RELEASED).filter(|_| is_released) {
            Some(hello) => released(&hello[5..13], numbers, &play, rng),
            None => in_present_form(&present[..11], numbers, &play, rng),
        }
    }
}

fn in_present_form(front: &[u8], [job, closed]: [u32; 2], play: &[u8], rng: &mut Pcg64) -> Vec<u8> {
    let mut message = front.to_vec();
    message.extend([rng.random_range(0..32), rng.random_range(0..3)]);
    message.extend(job.to_le_bytes());
    if rng.random_bool(0.3) {
        let ends = [rng.random_range(1..20), 0x7d, 0x7e, 0x7f];
        message.push(ends.choose(rng).unwrap() | rng.random_range(0..2) << 7);
        message.extend(closed.to_le_bytes());
        message.push(rng.random_range(0..40));
    } else {
        message.push(0);
    }
    let phase = rng.random_range(0..10).min(6);
    message.push(phase);
    match phase {
        4 | 5 => {
            let (closed, named) = (rng.random_range(0..3), rng.random_range(0..2));
            message.extend([rng.random_range(0..40), named << 4 | closed]);
            message.extend((0..closed + named).map(|_| rng.random_range(0..12_u8)));
        }
        6 => message.extend(play),
        _ => {}
    }
    message
}

fn released(fingerprint: &[u8], [job, last]: [u32; 2], play: &[u8], rng: &mut Pcg64) -> Vec<u8> {
    let mut message = [
        &[RELEASED, 2, 0, 2, 0],
        fingerprint,
        &[rng.random_range(0..8)],
    ]
    .concat();
    let phase = *[0, 1, 2, 3, 4, 4, 4, 5].choose(rng).unwrap();
    let mut below = |bound: u8| rng.random_range(0..bound);
    let mut words = vec![
        job,
        u32::from_le_bytes([phase, below(20), play[10] % 3, below(3)]),
        u32::from_le_bytes([below(8), below(2), 0, 0]),
        last.wrapping_sub(4 * u32::from(below(2))),
        below(40).into(),
    ];
    let index = |&byte: &u8| u32::from(byte).wrapping_sub(1);
    if phase == 4 {
        let checksum = u32::from_le_bytes(*play.first_chunk().unwrap());
        words.extend([index(&play[5]), checksum, play[4].into()]);
        words.extend(play[5..10].iter().map(index));
        words.push(below(12).into());
    } else if (1..4).contains(&phase) {
        words.extend([below(40).into(), index(&below(3))]);
        words.extend([u32::MAX; 9]);
    }
    message.extend(words.iter().flat_map(|it| it.to_le_bytes()));
    message
}
