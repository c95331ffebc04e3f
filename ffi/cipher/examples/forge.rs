//! The link's cipher for the C tests, which forge the frames of a partner that holds the key.

use ascon_aead::AsconAead128;
use ascon_aead::aead::{AeadInOut, KeyInit};

/// A key, a nonce or a tag.
type Block = [u8; 16];

/// # Safety
/// `frame` has `length` bytes that nothing else uses.
unsafe fn split<'f>(
    frame: *mut u8,
    length: usize,
) -> Option<(&'f Block, &'f mut [u8], &'f mut Block)> {
    // SAFETY: passed on.
    let frame = unsafe { std::slice::from_raw_parts_mut(frame, length) };
    let (nonce, rest) = frame.split_first_chunk_mut()?;
    let (body, tag) = rest.split_last_chunk_mut()?;
    Some((nonce, body, tag))
}

/// Decrypts a frame in place, if it is authentic.
///
/// # Safety
/// As for [`split`].
#[unsafe(no_mangle)]
unsafe extern "C" fn forge_open(key: &Block, frame: *mut u8, length: usize) -> bool {
    // SAFETY: passed on.
    unsafe { split(frame, length) }.is_some_and(|(nonce, body, tag)| {
        AsconAead128::new(key.into())
            .decrypt_inout_detached(nonce.into(), &[], body.into(), (&*tag).into())
            .is_ok()
    })
}

/// Encrypts a frame in place, and writes the tag over its last bytes.
///
/// # Safety
/// As for [`split`].
#[unsafe(no_mangle)]
unsafe extern "C" fn forge_seal(key: &Block, frame: *mut u8, length: usize) -> bool {
    // SAFETY: passed on.
    unsafe { split(frame, length) }.is_some_and(|(nonce, body, tag)| {
        AsconAead128::new(key.into())
            .encrypt_inout_detached(nonce.into(), &[], body.into())
            .map(|made| *tag = made.into())
            .is_ok()
    })
}
