//! A short run of every target on seeded changes to its seeds.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

fn mutate(bytes: &mut Vec<u8>, rng: &mut Pcg64) {
    let at = rng.random_range(0..bytes.len());
    let other = bytes[rng.random_range(0..bytes.len())];
    match rng.random_range(0..8) {
        0 => bytes[at] = rng.random(),
        1 => bytes.insert(at, other),
        2 if bytes.len() > 1 => _ = bytes.remove(at),
        3 => bytes.truncate(at + 1),
        4 => bytes[at] = other,
        5 => bytes[at / 4 * 4] = rng.random_range(0..20),
        _ => bytes[at] ^= 1 << rng.random_range(0..3),
    }
}

#[test]
fn no_reader_panics_and_each_takes_some_of_what_it_gets() {
    for target in nashveil_fuzz::targets() {
        let (seeds, mut rng) = ((target.seeds)(), Pcg64::seed_from_u64(1));
        assert!(
            seeds.iter().all(|seed| (target.run)(seed)),
            "{} refuses a seed",
            target.name
        );
        let taken = (0..600).filter(|_| {
            let mut bytes = seeds.choose(&mut rng).unwrap().clone();
            (0..rng.random_range(1..4)).for_each(|_| mutate(&mut bytes, &mut rng));
            !seeds.contains(&bytes) & (target.run)(&bytes)
        });
        assert!(taken.count() > 0, "{} takes nothing new", target.name);
    }
}
