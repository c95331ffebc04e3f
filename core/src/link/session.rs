//! How a vehicle tells a fresh request from a recording.

use super::frame::Stamp;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Freshness {
    /// The next request of the mediator that is being served.
    Continues,
    /// The first request of another mediator, made since the vehicle last acted.
    Opens,
    /// A request of the mediator being served, no newer than one that was seen.
    Repeated,
    /// It may be a recording, or the vehicle has rebooted. Its sender needs a new challenge.
    Unproven,
}

/// Only a fresh request changes this, so no recording can disturb a negotiation.
#[derive(Clone, Copy)]
pub(crate) struct Session {
    /// The newest request that was acted on.
    latest: Option<Stamp>,
    /// The vehicle's first stamp since then.
    challenges_from: Stamp,
}

impl Session {
    pub fn new(first: Stamp) -> Self {
        Session {
            latest: None,
            challenges_from: first,
        }
    }

    /// Judges an authentic request, and notes it if it is fresh. `next` is the stamp of the reply to come.
    pub fn admit(&mut self, stamp: Stamp, quote: &Stamp, next: Stamp) -> Freshness {
        let freshness = match self.latest {
            Some(latest) if latest.is_since(&stamp) => return Freshness::Repeated,
            Some(latest) if latest.run == stamp.run => Freshness::Continues,
            _ if quote.is_since(&self.challenges_from) => Freshness::Opens,
            _ => return Freshness::Unproven,
        };
        self.latest = Some(stamp);
        self.challenges_from = next;
        freshness
    }
}
