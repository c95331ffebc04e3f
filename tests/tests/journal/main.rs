//! Saves that are appended within a slot, on a simulated NOR flash.

mod chip;

mod cuts;
mod decay;
mod form;
mod wear;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use xxhash_rust::xxh64::xxh64;

/// `body` in an envelope, as docs/formats.md has it.
fn enveloped(body: &[u8]) -> Vec<u8> {
    let front = *b"NVPG\x01\0\0\0";
    let rest = [&(5 + body.len() as u32 / 4).to_le_bytes(), body].concat();
    let checksum = (rest.chunks(4096)).fold(u64::from_le_bytes(front), |seed, it| xxh64(it, seed));
    [&front, &checksum.to_le_bytes(), &rest[..]].concat()
}

/// Records that all differ. Some change one byte, some grow by several units, and some shrink.
fn versions(count: usize) -> Vec<Vec<u8>> {
    let mut rng = Pcg64::seed_from_u64(1);
    (0..count as u32)
        .map(|number| {
            let mut body = [number.to_le_bytes(), [7; 4]].concat();
            let tail = [0, 0, 40, 0, 8][number as usize % 5];
            body.extend((0..tail).map(|_| rng.random::<u8>()));
            enveloped(&body)
        })
        .collect()
}
