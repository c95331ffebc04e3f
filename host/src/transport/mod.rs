//! Carrying the link's frames between processes. What they say is the core's business.

pub mod key;
mod serial;
mod udp;

pub use serial::Serial;
pub use udp::Udp;

use std::time::Duration;

use nashveil_core::link::Traffic;
use serde_json::{Value, json};

use crate::console::{Console, counted};
use crate::failure::{Failure, Result};

/// A way to one other end.
pub trait Line {
    /// Sends a frame. One that cannot be delivered is lost, as on a radio.
    fn send(&mut self, frame: &[u8]) -> Result<()>;

    /// The next frame, unless `patience` runs out. It may also give up sooner.
    fn receive(&mut self, patience: Duration) -> Result<Option<Vec<u8>>>;

    /// The address or the device, for messages.
    fn name(&self) -> String;

    /// What has gone wrong below the frames, if anything.
    fn trouble(&self) -> Option<String>;
}

/// Fills `bytes` from the system's source of secrets.
fn randomise(bytes: &mut [u8]) -> Result<()> {
    getrandom::fill(bytes)
        .map_err(|error| Failure::machine(format!("the system gives no random numbers: {error}")))
}

/// Random bytes that need not be wiped after use.
pub fn random_bytes<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    randomise(&mut bytes).map(|()| bytes)
}

/// How the link fared in one negotiation.
pub struct Account<'a> {
    pub traffic: Traffic,
    /// The players who may not know the result.
    pub unconfirmed: Vec<&'a str>,
}

impl Account<'_> {
    pub fn to_json(&self) -> Value {
        let traffic = self.traffic;
        json!({
            "sent": traffic.sent,
            "sent_bytes": traffic.sent_bytes,
            "resent": traffic.resent,
            "received": traffic.received,
            "received_bytes": traffic.received_bytes,
            "dropped": {
                "malformed": traffic.malformed,
                "misrouted": traffic.misrouted,
                "unauthentic": traffic.unauthentic,
                "stale": traffic.stale,
            },
            "unconfirmed": self.unconfirmed,
        })
    }

    pub fn tell(&self, console: &mut Console) {
        console.line(format!(
            "link: {}, {} bytes out and {} back; {} sent again",
            counted(self.traffic.received as usize, "round trip"),
            self.traffic.sent_bytes,
            self.traffic.received_bytes,
            counted(self.traffic.resent as usize, "request"),
        ));
        console.lines(describe_drops(self.traffic).map(|drops| format!("  {drops}")));
    }
}

/// The dropped frames by cause, if there are any.
pub fn describe_drops(traffic: Traffic) -> Option<String> {
    let misrouted = "for another end, or sealed on one side only";
    let causes = [
        (traffic.unauthentic, "damaged or under another key"),
        (traffic.misrouted, misrouted),
        (traffic.malformed, "not of this protocol"),
        (traffic.stale, "late or repeated"),
    ];
    let found = causes.iter().filter(|(count, _)| *count > 0);
    let counts = Vec::from_iter(found.map(|(count, why)| format!("{count} {why}")));
    (!counts.is_empty()).then(|| format!("dropped frames: {}", counts.join("; ")))
}

/// Whether a read only found nothing.
fn is_silence(error: &std::io::Error) -> bool {
    use std::io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    matches!(error.kind(), WouldBlock | TimedOut | Interrupted)
}
