//! What both ends of the link have: frames, seals, runs and counts.

use crate::prelude::*;
use nashveil_core::link::{self, Frame, Retries, RunId, Seal, Traffic};

/// The most bytes in a frame. It is the payload of one MAVLink TUNNEL message.
pub const NASHVEIL_MAX_FRAME: usize = 128;
/// The bytes in a key.
pub const NASHVEIL_KEY_BYTES: usize = 16;
const _: () =
    assert!(NASHVEIL_MAX_FRAME == link::MAX_FRAME && NASHVEIL_KEY_BYTES == link::KEY_BYTES);

/// A frame to send. Carry it whole: as one datagram, or through `nashveil_serial_encode`.
#[repr(C)]
pub struct nashveil_frame {
    /// How many of `bytes` to send; 0 if there is nothing.
    pub length: u32,
    /// The frame.
    pub bytes: [u8; NASHVEIL_MAX_FRAME],
}

impl nashveil_frame {
    pub(crate) fn of(frame: Option<&Frame>) -> Self {
        let mut bytes = [0; NASHVEIL_MAX_FRAME];
        let copied = argument::copy(frame.map_or(&[], |frame| frame), &mut bytes);
        let length = copied.map_or(0, |it| it.len() as u32);
        nashveil_frame { length, bytes }
    }
}

/// A handle: how the frames between the mediator and one vehicle are protected. Both must choose the same.
#[repr(C)]
pub struct nashveil_seal {
    private_alignment: u64,
    private_words: [usize; 12],
}

impl Handle for nashveil_seal {
    type Value = Seal<'static>;
    const KIND: Kind = Kind::Seal;
}

pub(crate) unsafe fn keyed(key: *const u8) -> Checked<Seal<'static>> {
    // SAFETY: passed on. An array of bytes has any alignment.
    let key = unsafe { key.cast::<[u8; NASHVEIL_KEY_BYTES]>().as_ref() };
    Ok(nashveil_ffi_cipher::keyed(key.ok_or(NASHVEIL_ERROR_NULL)?))
}

/// Starts a seal that encrypts and authenticates every frame with Ascon-AEAD128. `key` is
/// `NASHVEIL_KEY_BYTES` random bytes that only this vehicle and the mediator hold. The cipher is linked
/// only if this is called.
///
/// Ownership: keeps `key`, as do the ends made with the seal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_seal_keyed(
    seal: *mut nashveil_seal,
    key: *const u8,
) -> nashveil_result {
    call!(|| {
        let starting = handle::start(seal)?;
        starting.finish(keyed(key)?, Anchor::NONE, Basis::NONE);
        Ok(())
    })
}

/// Starts a seal that adds only a checksum, for a link that is already secure. Whoever can reach that link
/// can read the replies and spend the vehicle's privacy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_seal_none(seal: *mut nashveil_seal) -> nashveil_result {
    call!(|| {
        handle::start(seal)?.finish(Seal::unsealed(), Anchor::NONE, Basis::NONE);
        Ok(())
    })
}

/// Tells one start of an end from every other. NEVER GIVE THE SAME ONE TWICE UNDER A KEY, also not after a
/// reboot: nonces would repeat, which shows replies to a listener and lets a recording be played back.
/// Fill it from a true random source, or with `nashveil_run_counted`. It need not be secret.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_run {
    /// Not all zeros.
    pub bytes: [u8; 10],
}

impl nashveil_run {
    /// All zeros is what a caller gives who forgot to fill it.
    pub(crate) fn to_core(self) -> Checked<RunId> {
        require(self.bytes != [0; 10], NASHVEIL_ERROR_RANGE).map(|()| RunId(self.bytes))
    }
}

/// Makes a run for firmware with no random source. `device` differs between devices that hold the same
/// key. `boot` counts boots from 1, and is stored before it is used. `start` counts the ends started since.
///
/// Errors: RANGE if `boot` is 0 or `start` is over 65,535.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_run_counted(
    device: u32,
    boot: u32,
    start: u32,
    made: *mut nashveil_run,
) -> nashveil_result {
    call!(|| {
        let made = Out::new(made)?;
        require(boot != 0 && start <= u16::MAX.into(), NASHVEIL_ERROR_RANGE)?;
        let RunId(bytes) = RunId::counted(device, boot, start as u16);
        made.set(nashveil_run { bytes });
        Ok(())
    })
}

/// With the default in place of each 0.
pub(crate) fn retries(timeout_ms: u32, tries: u32) -> Retries {
    let mut retries = Retries::default();
    if timeout_ms != 0 {
        retries.timeout_ms = timeout_ms;
    }
    if tries != 0 {
        retries.tries = tries;
    }
    retries
}

/// Counts of frames since a vehicle or an end was started. They stop at `UINT32_MAX`.
#[repr(C)]
pub struct nashveil_traffic {
    /// Frames sent.
    pub sent: u32,
    /// The bytes in them.
    pub sent_bytes: u32,
    /// Of those frames, requests that were repeated for want of a reply.
    pub resent: u32,
    /// Frames received and used.
    pub received: u32,
    /// The bytes in them.
    pub received_bytes: u32,
    /// Dropped: not a frame of this protocol.
    pub malformed: u32,
    /// Dropped: meant for another end, or sealed where this end is not, or the reverse.
    pub misrouted: u32,
    /// Dropped: damaged, forged or under another key.
    pub unauthentic: u32,
    /// Dropped: repeated, late or played back.
    pub stale: u32,
}

impl nashveil_traffic {
    pub(crate) fn of(traffic: Traffic) -> Self {
        nashveil_traffic {
            sent: traffic.sent,
            sent_bytes: traffic.sent_bytes,
            resent: traffic.resent,
            received: traffic.received,
            received_bytes: traffic.received_bytes,
            malformed: traffic.malformed,
            misrouted: traffic.misrouted,
            unauthentic: traffic.unauthentic,
            stale: traffic.stale,
        }
    }
}
