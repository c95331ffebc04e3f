//! Frames: a header that is never used twice, a body, and a tag or checksum.

use super::Seal;
use crate::Player;
use core::ops::Deref;

/// The most bytes in a frame. It is the payload of one MAVLink `TUNNEL` message.
pub const MAX_FRAME: usize = 128;

/// The bytes of one frame. Carry it whole, as one datagram or through [`serial`](super::serial).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame(heapless::Vec<u8, MAX_FRAME>);

impl Frame {
    pub(super) const fn new() -> Self {
        Frame(heapless::Vec::new())
    }

    pub(super) fn copy_of(bytes: &[u8]) -> Option<Self> {
        heapless::Vec::from_slice(bytes).ok().map(Frame)
    }

    #[inline(never)]
    pub(super) fn append(&mut self, bytes: &[u8]) {
        let fits = self.0.extend_from_slice(bytes).is_ok();
        debug_assert!(fits, "a message is too long for a frame");
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

impl Deref for Frame {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

/// Tells one life of a [`VehicleEnd`](super::VehicleEnd) or [`MediatorEnd`](super::MediatorEnd) from
/// every other.
///
/// **It must never be given twice under one key**, also not after a reboot: nonces would repeat, which
/// shows replies to a listener and lets a recording be played back. Take ten bytes from a true random
/// source, or use [`counted`](Self::counted). It need not be secret.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RunId(pub [u8; 10]);

impl RunId {
    /// For firmware with no random source. `device` differs between devices that hold the same key,
    /// `boot` is raised and stored before each boot's first use, and `start` counts the ends made since.
    pub const fn counted(device: u32, boot: u32, start: u16) -> RunId {
        let ([a, b, c, d], [e, f, g, h]) = (device.to_le_bytes(), boot.to_le_bytes());
        let [i, j] = start.to_le_bytes();
        RunId([a, b, c, d, e, f, g, h, i, j])
    }
}

/// Counts of frames since an end was made. They stop at `u32::MAX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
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
    /// Dropped: not a frame of this protocol, or not a message that this release knows.
    pub malformed: u32,
    /// Dropped: meant for another end, or sealed where this end is not, or the reverse.
    pub misrouted: u32,
    /// Dropped: damaged, forged or under another key.
    pub unauthentic: u32,
    /// Dropped: repeated, late or played back.
    pub stale: u32,
}

impl Traffic {
    pub(super) fn count_received(&mut self, bytes: &[u8], fate: Result<(), Dropped>) {
        let count = match fate {
            Ok(()) => {
                add(&mut self.received_bytes, bytes.len());
                &mut self.received
            }
            Err(Dropped::Malformed) => &mut self.malformed,
            Err(Dropped::Misrouted) => &mut self.misrouted,
            Err(Dropped::Unauthentic) => &mut self.unauthentic,
            Err(Dropped::Stale) => &mut self.stale,
        };
        add(count, 1);
    }
}

pub(super) fn add(count: &mut u32, more: usize) {
    *count = count.saturating_add(more as u32);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dropped {
    Malformed,
    Misrouted,
    Unauthentic,
    Stale,
}

/// A route and a stamp. It is also the cipher's nonce.
pub(super) type Header = [u8; 16];

/// Names one frame. A frame that quotes it was made later, so it serves as a challenge.
#[derive(Clone, Copy, Default)]
pub(super) struct Stamp {
    pub run: RunId,
    pub count: u64,
}

impl Stamp {
    /// Five bytes of count last for a century at 300 frames a second.
    const COUNTS: u64 = 1 << 40;

    pub fn read(bytes: &[u8; 15]) -> Stamp {
        let [run @ .., a, b, c, d, e] = *bytes;
        Stamp {
            run: RunId(run),
            count: u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]),
        }
    }

    pub fn write(&self, frame: &mut Frame) {
        let [count @ .., _, _, _] = self.count.to_le_bytes();
        frame.append(&self.run.0);
        frame.append(&count);
    }

    /// Whether it is from the same run as `first`, and no older.
    pub fn is_since(&self, first: &Stamp) -> bool {
        self.run == first.run && self.count >= first.count
    }
}

/// Who made a frame. Each device has values of its own, so that no two share a nonce and no frame
/// can be reflected or passed off as the other vehicle's, even if all hold one key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sender {
    Mediator = 0,
    Vehicle = 2,
    /// The vehicle that was not meant, saying so.
    OtherVehicle = 4,
}

/// A frame's first byte.
#[derive(Clone, Copy)]
pub(super) struct Route {
    /// The player that the mediator is talking to.
    pub player: Player,
    pub sender: Sender,
    pub keyed: bool,
}

impl Route {
    const MARK: u8 = 0xb0;
    const KEYED: u8 = 8;

    fn byte(self) -> u8 {
        let keyed = if self.keyed { Self::KEYED } else { 0 };
        Self::MARK | keyed | self.sender as u8 | self.player as u8
    }

    fn parse(byte: u8) -> Option<Route> {
        Some(Route {
            sender: match (byte ^ Self::MARK) & !(Self::KEYED | 1) {
                0 => Sender::Mediator,
                2 => Sender::Vehicle,
                4 => Sender::OtherVehicle,
                _ => return None,
            },
            player: Player::from_index(usize::from(byte & 1))?,
            keyed: byte & Self::KEYED != 0,
        })
    }
}

/// A frame whose header has been read, and not yet checked.
pub(super) struct Arrival {
    pub route: Route,
    pub stamp: Stamp,
    frame: Frame,
}

impl Arrival {
    pub fn parse(bytes: &[u8]) -> Result<Arrival, Dropped> {
        let [route, stamp @ ..]: &Header = bytes.first_chunk().ok_or(Dropped::Malformed)?;
        Ok(Arrival {
            route: Route::parse(*route).ok_or(Dropped::Malformed)?,
            stamp: Stamp::read(stamp),
            frame: Frame::copy_of(bytes).ok_or(Dropped::Malformed)?,
        })
    }

    /// Checks the frame, and gives the stamp that it quotes and its message.
    pub fn open(&mut self, seal: Seal<'_>) -> Result<(Stamp, &[u8]), Dropped> {
        if self.route.keyed != seal.is_keyed() {
            return Err(Dropped::Misrouted);
        }
        let body = seal.open(&mut self.frame).ok_or(Dropped::Unauthentic)?;
        let (quote, message) = body.split_first_chunk().ok_or(Dropped::Malformed)?;
        Ok((Stamp::read(quote), message))
    }
}

/// Stamps and seals what an end sends.
pub(super) struct Outbox {
    pub next: Stamp,
    pub traffic: Traffic,
}

impl Outbox {
    pub fn new(run: RunId) -> Self {
        Outbox {
            // An opening frame quotes zeros, which must not be a stamp of any run.
            next: Stamp { run, count: 1 },
            traffic: Traffic::default(),
        }
    }

    /// None once the stamps are used up: silence is better than a nonce used twice.
    pub fn send(
        &mut self,
        seal: Seal<'_>,
        (sender, player): (Sender, Player),
        quote: &Stamp,
        message: &[u8],
    ) -> Option<Frame> {
        if self.next.count >= Stamp::COUNTS {
            return None;
        }
        let route = Route {
            player,
            sender,
            keyed: seal.is_keyed(),
        };
        let mut frame = Frame::new();
        frame.append(&[route.byte()]);
        self.next.write(&mut frame);
        self.next.count += 1;
        quote.write(&mut frame);
        frame.append(message);
        seal.close(&mut frame)?;
        add(&mut self.traffic.sent, 1);
        add(&mut self.traffic.sent_bytes, frame.len());
        Some(frame)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_end_falls_silent_before_a_stamp_would_repeat() {
        let mut outbox = Outbox::new(RunId::default());
        outbox.next.count = Stamp::COUNTS - 1;
        let route = (Sender::Mediator, Player::First);
        let mut send = || outbox.send(Seal::unsealed(), route, &Stamp::default(), &[]);
        assert!(send().is_some());
        assert!(send().is_none());
    }
}
