//! Frames on a serial line: COBS, with a zero before and after each frame.
//!
//! A zero never occurs inside a frame, so noise costs the frames that it touches and no others.
//!
//! ```
//! use nashveil_core::link::serial::{Decoder, MAX_ENCODED, encode};
//!
//! let (mut line, mut decoder) = ([0; MAX_ENCODED], Decoder::new());
//! let line = encode(b"a\0frame", &mut line).unwrap();
//! let frames = b"noise".iter().chain(line).filter_map(|&byte| decoder.push(byte).map(<[u8]>::to_vec));
//! assert_eq!(frames.collect::<Vec<_>>(), [b"a\0frame"]);
//! assert_eq!(decoder.dropped(), 1);
//! ```

use super::MAX_FRAME;
use cobs::{DecodeResult, DecoderState};

/// The most bytes that a frame takes on the line. Each takes three more than it has.
pub const MAX_ENCODED: usize = MAX_FRAME + 3;

/// The bytes to write for `frame`; none if it is longer than [`MAX_FRAME`].
pub fn encode<'b>(frame: &[u8], buffer: &'b mut [u8; MAX_ENCODED]) -> Option<&'b [u8]> {
    if frame.len() > MAX_FRAME {
        return None;
    }
    buffer.fill(0);
    let [_, inside @ .., _] = buffer;
    let len = cobs::try_encode(frame, inside).ok()?;
    buffer.get(..len + 2)
}

/// Finds the frames in the bytes that a line delivers.
#[derive(Debug)]
pub struct Decoder {
    state: DecoderState,
    frame: [u8; MAX_FRAME],
    /// It counts on past the buffer, which marks a frame that is too long.
    len: usize,
    dropped: u32,
}

impl Decoder {
    /// A decoder that is between frames.
    pub const fn new() -> Self {
        Decoder {
            state: DecoderState::Idle,
            frame: [0; MAX_FRAME],
            len: 0,
            dropped: 0,
        }
    }

    /// Takes the next byte, and gives the frame that it completes. The frame may still be damaged; the
    /// end that receives it will tell.
    pub fn push(&mut self, byte: u8) -> Option<&[u8]> {
        match self.state.feed(byte) {
            Ok(DecodeResult::NoData) => {}
            Ok(DecodeResult::DataStart) => self.len = 0,
            Ok(DecodeResult::DataContinue(byte)) => {
                if let Some(cell) = self.frame.get_mut(self.len) {
                    *cell = byte;
                }
                self.len = self.len.saturating_add(1);
            }
            Ok(DecodeResult::DataComplete) if self.len <= MAX_FRAME => {
                return self.frame.get(..self.len);
            }
            Ok(DecodeResult::DataComplete) | Err(_) => super::frame::add(&mut self.dropped, 1),
        }
        None
    }

    /// How many runs of bytes between zeros were too long, or not COBS.
    pub fn dropped(&self) -> u32 {
        self.dropped
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}
