//! The bytes of a frame, before anything is known of them.

use core::ops::Deref;

/// The most bytes in a frame. It is the payload of one MAVLink `TUNNEL` message.
pub const MAX_FRAME: usize = 128;

/// The bytes of one frame. Carry it whole, as one datagram or through [`serial`](super::serial).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame(heapless::Vec<u8, MAX_FRAME>);

impl Frame {
    pub(crate) const fn new() -> Self {
        Frame(heapless::Vec::new())
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(never)]
    pub(crate) fn append(&mut self, bytes: &[u8]) {
        let fits = self.0.extend_from_slice(bytes).is_ok();
        debug_assert!(fits, "a message is too long for a frame");
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

impl Deref for Frame {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

/// The first bytes of a frame: its route and its stamp. They are also the cipher's nonce.
pub(crate) type Header = [u8; 16];
