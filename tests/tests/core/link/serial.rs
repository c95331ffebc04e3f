use nashveil_core::link::serial::{Decoder, MAX_ENCODED, encode};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::random::seeded;

fn decode(line: &[u8]) -> Vec<Vec<u8>> {
    let mut decoder = Decoder::new();
    line.iter()
        .filter_map(|&byte| decoder.push(byte).map(<[u8]>::to_vec))
        .collect()
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_frame_arrives_after_any_noise(
        noise in vec(any::<u8>(), 0..600),
        frame in vec(prop_oneof![Just(0), any::<u8>()], 1..=128),
    ) {
        let encoded = encode(&frame, &mut [0x55; MAX_ENCODED]).unwrap().to_vec();
        prop_assert_eq!(encoded.len(), frame.len() + 3);
        prop_assert!(!encoded[1..encoded.len() - 1].contains(&0));
        let frames = decode(&[noise, encoded].concat());
        prop_assert_eq!(frames.last(), Some(&frame));
    }
}

#[test]
fn the_encoding_is_cobs_and_long_runs_are_dropped() {
    let mut buffer = [0; MAX_ENCODED];
    assert_eq!(
        encode(&[0x11, 0x22, 0, 0x33], &mut buffer).unwrap(),
        [0, 3, 0x11, 0x22, 2, 0x33, 0]
    );
    assert_eq!(encode(&[1; 129], &mut buffer), None);
    assert!(decode(&[&[130][..], &[1; 129], &[0]].concat()).is_empty());
}
