//! Frames: a header that is never used twice, a body, and a tag or checksum.

use super::Seal;
use super::bytes::{Frame, Header, MAX_FRAME};
use crate::Player;

/// Tells one life of a [`VehicleEnd`](super::VehicleEnd) or [`MediatorEnd`](super::MediatorEnd) from
/// every other.
///
/// **It must never be given twice under one key**, also not after a reboot: nonces would repeat, which
/// shows replies to a listener and lets a recording be played back. Take ten bytes from a true random
/// source, or use [`counted`](Self::counted). It need not be secret.
///
/// All zeros, the default, is what a caller gives who forgot to fill it. An end with that run sends nothing
/// under a key, and reports `ZeroRun`.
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

    pub(crate) fn suits(self, seal: Seal<'_>) -> bool {
        !seal.is_keyed() || self != RunId::default()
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
    pub(crate) fn count_received(&mut self, bytes: &[u8], fate: Result<(), Dropped>) {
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

pub(crate) fn add(count: &mut u32, more: usize) {
    *count = count.saturating_add(more as u32);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dropped {
    Malformed,
    Misrouted,
    Unauthentic,
    Stale,
}

/// Names one frame. A frame that quotes it was made later, so it serves as a challenge.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stamp {
    pub run: RunId,
    /// Five bytes last for a century at 300 frames a second.
    count: [u8; 5],
}

impl Stamp {
    fn read(bytes: &[u8; 15]) -> Stamp {
        let [run @ .., a, b, c, d, e] = *bytes;
        Stamp {
            run: RunId(run),
            count: [a, b, c, d, e],
        }
    }

    pub fn write(&self, frame: &mut Frame) {
        frame.append(&self.run.0);
        frame.append(&self.count);
    }

    fn count(&self) -> u64 {
        let [a, b, c, d, e] = self.count;
        u64::from_le_bytes([a, b, c, d, e, 0, 0, 0])
    }

    /// The stamp after this one, unless the counts are used up.
    fn next(&self) -> Option<Stamp> {
        let [count @ .., overflow, _, _] = (self.count() + 1).to_le_bytes();
        (overflow == 0).then_some(Stamp { count, ..*self })
    }

    /// A stamp that no frame has. It only names the vehicle with this address.
    pub fn naming(address: u32) -> Stamp {
        Stamp {
            run: RunId::counted(address, 0, 0),
            count: [0; 5],
        }
    }

    /// The address of the [`Vehicle`](crate::Vehicle) that made it.
    pub fn address(&self) -> u32 {
        let [a, b, c, d, ..] = self.run.0;
        u32::from_le_bytes([a, b, c, d])
    }

    /// The low bits of its count.
    pub fn serial(&self) -> u32 {
        self.count() as u32
    }

    /// Whether it is from the same run as `first`, and no older.
    pub fn is_since(&self, first: &Stamp) -> bool {
        self.run == first.run && self.count() >= first.count()
    }
}

/// Who made a frame. Each device has values of its own, so that no two share a nonce and no frame
/// can be reflected or passed off as the other vehicle's, even if all hold one key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sender {
    Mediator = 0,
    Vehicle = 2,
    /// The vehicle that was not meant, saying so.
    OtherVehicle = 4,
    /// A [`Vehicle`](crate::Vehicle), telling its partner how the job stands.
    Partner = 6,
}

/// A frame's first byte.
#[derive(Clone, Copy)]
pub(crate) struct Routing {
    /// The player that the mediator is talking to, or the partner that is talking.
    pub player: Player,
    pub sender: Sender,
    keyed: bool,
}

impl Routing {
    const MARK: u8 = 0xb0;
    const KEYED: u8 = 8;

    fn byte(sender: Sender, player: Player, seal: Seal<'_>) -> u8 {
        let keyed = if seal.is_keyed() { Self::KEYED } else { 0 };
        Self::MARK | keyed | sender as u8 | player as u8
    }

    fn parse(byte: u8) -> Option<Routing> {
        Some(Routing {
            sender: match (byte ^ Self::MARK) & !(Self::KEYED | 1) {
                0 => Sender::Mediator,
                2 => Sender::Vehicle,
                4 => Sender::OtherVehicle,
                6 => Sender::Partner,
                _ => return None,
            },
            player: Player::from_index(usize::from(byte & 1))?,
            keyed: byte & Self::KEYED != 0,
        })
    }
}

/// A frame whose header has been read, and not yet checked.
pub(crate) struct Arrival<'b> {
    pub route: Routing,
    stamp: &'b [u8; 15],
    bytes: &'b [u8],
}

/// A frame that has been found authentic.
pub(crate) struct Opened<'c> {
    pub route: Routing,
    pub stamp: Stamp,
    /// The stamp of an earlier frame of the receiver's.
    pub quote: Stamp,
    pub message: &'c [u8],
}

impl<'b> Arrival<'b> {
    pub fn parse(bytes: &'b [u8]) -> Result<Self, Dropped> {
        let header = bytes.first_chunk().filter(|_| bytes.len() <= MAX_FRAME);
        let [route, stamp @ ..]: &Header = header.ok_or(Dropped::Malformed)?;
        Ok(Arrival {
            route: Routing::parse(*route).ok_or(Dropped::Malformed)?,
            stamp,
            bytes,
        })
    }

    /// Checks the frame in an empty `copy`.
    pub fn open<'c>(&self, seal: Seal<'_>, copy: &'c mut Frame) -> Result<Opened<'c>, Dropped> {
        if self.route.keyed != seal.is_keyed() {
            return Err(Dropped::Misrouted);
        }
        copy.append(self.bytes);
        let body = seal.open(copy).ok_or(Dropped::Unauthentic)?;
        let (quote, message) = body.split_first_chunk().ok_or(Dropped::Malformed)?;
        Ok(Opened {
            route: self.route,
            stamp: Stamp::read(self.stamp),
            quote: Stamp::read(quote),
            message,
        })
    }
}

/// Stamps and seals what an end sends.
pub(crate) struct Outbox {
    pub next: Stamp,
    pub traffic: Traffic,
}

impl Outbox {
    pub fn new(run: RunId) -> Self {
        Outbox {
            // An opening frame quotes zeros, which must not be a stamp of any run.
            next: Stamp {
                run,
                count: [1, 0, 0, 0, 0],
            },
            traffic: Traffic::default(),
        }
    }

    /// For a [`Vehicle`](crate::Vehicle). Its counts begin halfway up, where no other end ever comes. So
    /// firmware that has used the same run on the low-level link repeats no nonce.
    pub fn for_vehicle(run: RunId) -> Self {
        let mut outbox = Outbox::new(run);
        outbox.next.count = [1, 0, 0, 0, 0x80];
        outbox
    }

    /// Writes a frame's header over `frame`. Append the message, and then [`finish`](Self::finish) it.
    pub fn start(
        &self,
        seal: Seal<'_>,
        (sender, player): (Sender, Player),
        quote: &Stamp,
        frame: &mut Frame,
    ) {
        frame.clear();
        frame.append(&[Routing::byte(sender, player, seal)]);
        self.next.write(frame);
        quote.write(frame);
    }

    /// Empties the frame once the stamps are used up: silence is better than a nonce used twice.
    pub fn finish(&mut self, seal: Seal<'_>, frame: &mut Frame) {
        match self.next.next().filter(|_| seal.close(frame).is_some()) {
            Some(following) => {
                self.next = following;
                add(&mut self.traffic.sent, 1);
                add(&mut self.traffic.sent_bytes, frame.len());
            }
            None => frame.clear(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_end_falls_silent_before_a_stamp_would_repeat() {
        let mut outbox = Outbox::new(RunId::default());
        outbox.next.count = [0xfe, 0xff, 0xff, 0xff, 0xff];
        let route = (Sender::Mediator, Player::First);
        let mut send = || {
            let mut frame = Frame::new();
            outbox.start(Seal::unsealed(), route, &Stamp::default(), &mut frame);
            outbox.finish(Seal::unsealed(), &mut frame);
            !frame.is_empty()
        };
        assert!(send());
        assert!(!send());
    }
}
