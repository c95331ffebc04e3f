//! What protects a frame: a cipher against strangers, or only a checksum against damage.

use super::bytes::{Frame, Header};
use crate::{envelope, watchdog::Watch};
use ascon_aead::AsconAead128;
use ascon_aead::aead::{AeadInOut, KeyInit};
use core::fmt;

/// The length of a key.
pub const KEY_BYTES: usize = 16;

/// The secret that one vehicle shares with the mediator. It must be uniformly random.
pub type Key = [u8; KEY_BYTES];

type Tag = [u8; 16];
type Checksum = [u8; 8];

/// How the frames between the mediator and one vehicle are protected. Both must choose the same.
#[derive(Clone, Copy)]
pub struct Seal<'a>(Option<&'a dyn Cipher>);

/// Only [`Seal::keyed`] names an implementation, so firmware that never calls it links none. All of it
/// is `inline`, which has it compiled at the optimisation level of the crate that does.
trait Cipher: Sync {
    fn encrypt(&self, nonce: &Header, body: &mut [u8]) -> Option<Tag>;
    fn decrypt(&self, nonce: &Header, body: &mut [u8], tag: &Tag) -> Option<()>;
}

impl Cipher for Key {
    #[inline]
    fn encrypt(&self, nonce: &Header, body: &mut [u8]) -> Option<Tag> {
        AsconAead128::new(self.into())
            .encrypt_inout_detached(nonce.into(), &[], body.into())
            .ok()
            .map(Tag::from)
    }

    #[inline]
    fn decrypt(&self, nonce: &Header, body: &mut [u8], tag: &Tag) -> Option<()> {
        AsconAead128::new(self.into())
            .decrypt_inout_detached(nonce.into(), &[], body.into(), tag.into())
            .ok()
    }
}

impl<'a> Seal<'a> {
    /// Encrypts and authenticates every frame with Ascon-AEAD128 (NIST SP 800-232).
    #[inline]
    pub const fn keyed(key: &'a Key) -> Self {
        Seal(Some(key))
    }

    /// Adds only a checksum, for a link that is already secure. Whoever can reach it can read the
    /// replies and spend the vehicle's privacy.
    pub const fn unsealed() -> Self {
        Seal(None)
    }

    pub(crate) fn is_keyed(self) -> bool {
        self.0.is_some()
    }

    /// Completes a frame that holds a header and a body.
    pub(crate) fn close(self, frame: &mut Frame) -> Option<()> {
        match self.0 {
            Some(cipher) => {
                let (header, body) = frame.bytes_mut().split_first_chunk_mut()?;
                let tag = cipher.encrypt(header, body)?;
                frame.append(&tag);
            }
            None => frame.append(&checksum(frame)),
        }
        Some(())
    }

    /// The body of a frame, if the frame is as its sender closed it.
    pub(crate) fn open(self, frame: &mut Frame) -> Option<&[u8]> {
        match self.0 {
            Some(cipher) => {
                let (header, rest) = frame.bytes_mut().split_first_chunk_mut()?;
                let (body, tag) = rest.split_last_chunk_mut()?;
                cipher.decrypt(header, body, tag)?;
                Some(body)
            }
            None => {
                let (covered, stated) = frame.split_last_chunk()?;
                covered
                    .get(size_of::<Header>()..)
                    .filter(|_| checksum(covered) == *stated)
            }
        }
    }
}

fn checksum(bytes: &[u8]) -> Checksum {
    envelope::digest(bytes, 0, Watch::default()).to_le_bytes()
}

/// Does not show the key.
impl fmt::Debug for Seal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_keyed() { "Keyed" } else { "Unsealed" })
    }
}
