//! Frames on a serial line.

use crate::prelude::*;
use core::ptr;
use nashveil_core::link::MAX_FRAME;
use nashveil_core::link::serial::{self, Decoder};

/// The most bytes that a frame takes on a serial line. Each takes three more than it has.
pub const NASHVEIL_MAX_ENCODED: usize = 131;

/// A handle: it finds the frames in the bytes that a serial line delivers. Noise costs the frames that it
/// touches, and no others.
#[repr(C)]
pub struct nashveil_decoder {
    private_alignment: u64,
    private_words: [usize; 48],
}

impl Handle for nashveil_decoder {
    type Value = Decoder;
    const KIND: Kind = Kind::Decoder;
}

/// Encodes a frame with COBS, between two zeros. `line` takes `NASHVEIL_MAX_ENCODED` bytes.
///
/// Errors: RANGE if `length` is over `NASHVEIL_MAX_FRAME`; SHORT, OVERLAP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_serial_encode(
    frame: *const u8,
    length: usize,
    line: *mut u8,
    line_bytes: usize,
    line_length: *mut usize,
) -> nashveil_result {
    call!(|| {
        let (frame, line_length) = (argument::array(frame, length)?, Out::new(line_length)?);
        let line = Room::new(line, line_bytes, &[Span::of(frame)])?;
        let line = line.at_least(NASHVEIL_MAX_ENCODED)?;
        require(length <= MAX_FRAME, NASHVEIL_ERROR_RANGE)?;
        let line = line.zeroed(&nashveil_watchdog::NONE).first_chunk_mut();
        let encoded = line.and_then(|line| serial::encode(frame, line));
        line_length.set(encoded.ok_or(NASHVEIL_ERROR_INTERNAL)?.len());
        Ok(())
    })
}

/// Starts a decoder, between frames.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_decoder_new(decoder: *mut nashveil_decoder) -> nashveil_result {
    call!(|| {
        handle::start(decoder)?.finish(Decoder::new(), Anchor::NONE, Basis::NONE);
        Ok(())
    })
}

/// Takes the line's next byte. If that completes a frame, `*length` is not 0. The frame may still be
/// damaged; the end that receives it will tell.
///
/// Ownership: `*frame` points into the decoder, until the next byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_decoder_push(
    decoder: *mut nashveil_decoder,
    byte: u8,
    frame: *mut *const u8,
    length: *mut usize,
) -> nashveil_result {
    call!(|| {
        let mut decoder = handle::enter(decoder)?;
        let (frame, length) = (Out::new(frame)?, Out::new(length)?);
        let found = decoder.push(byte);
        frame.set(found.map_or(ptr::null(), <[u8]>::as_ptr));
        length.set(found.map_or(0, <[u8]>::len));
        Ok(())
    })
}

/// Counts the runs of bytes between zeros that were too long, or not COBS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_decoder_dropped(
    decoder: *const nashveil_decoder,
    dropped: *mut u32,
) -> nashveil_result {
    call!(|| {
        let count = handle::get(decoder)?.dropped();
        argument::write(dropped, count)
    })
}
