//! One request, repeated until it is answered or the tries run out.

use super::frame::Stamp;

/// How long the mediator keeps trying. Start from `Retries::default()`: 32 tries, 250 ms apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Retries {
    /// How long to wait for a reply before a request is sent again. Choose more than a round trip of
    /// two full frames; a reply that takes longer still counts.
    pub timeout_ms: u32,
    /// How often one request is sent, at least once, before the link counts as dead. It is also how
    /// often in one negotiation a vehicle may have forgotten where it was.
    pub tries: u32,
}

impl Default for Retries {
    fn default() -> Self {
        Retries {
            timeout_ms: 250,
            tries: 32,
        }
    }
}

pub(crate) enum Due {
    First,
    Again,
    In(u32),
    Never,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Exchange {
    /// The stamp of the first try. A reply to any try will do.
    first: Stamp,
    tries: u32,
    sent_at: u32,
    /// Whether the vehicle that was not meant has answered.
    pub reached_other: bool,
}

impl Exchange {
    pub fn new(first: Stamp) -> Self {
        Exchange {
            first,
            ..Exchange::default()
        }
    }

    /// Says when the request is to be sent, and counts a try if that is now.
    pub fn due(&mut self, now: u32, retries: Retries) -> Due {
        let waited = now.wrapping_sub(self.sent_at);
        let due = match self.tries {
            0 => Due::First,
            _ if waited < retries.timeout_ms => return Due::In(retries.timeout_ms - waited),
            tries if tries < retries.tries => Due::Again,
            _ => return Due::Never,
        };
        self.tries += 1;
        self.sent_at = now;
        due
    }

    /// How often the request has been sent.
    pub fn tries(&self) -> u32 {
        self.tries
    }

    pub fn is_answered_by(&self, quote: &Stamp) -> bool {
        self.tries > 0 && quote.is_since(&self.first)
    }
}
