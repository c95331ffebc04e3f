//! How long to wait for an answer: fitted to the round trips seen, and never in step with another robot.

use crate::link::Retries;
use crate::link::frame::Stamp;

/// How often a vehicle that only waits asks after its partner, and tries one that is out of touch.
const MINUTE_MS: u32 = 60_000;

/// The longest timeout, over four hours. The limit keeps the sums below from overflowing.
const LONGEST_MS: u32 = 1 << 24;

/// The times of so many of the latest frames are kept.
const REMEMBERED: usize = 4;

#[derive(Default)]
pub(super) struct Pace {
    retries: Retries,
    /// Smoothed; 0 until one has been seen.
    round_trip_ms: u32,
    /// When the latest frames left, each at its serial number's place.
    sent_at: [u32; REMEMBERED],
    /// When the frame left whose answer has come since the clock was last read.
    echo: Option<u32>,
    /// The source of jitter, which differs from robot to robot and from frame to frame.
    seed: u32,
}

impl Pace {
    pub fn new(retries: Retries) -> Pace {
        Pace {
            retries,
            ..Pace::default()
        }
    }

    /// Makes the jitter this robot's own.
    pub fn stir(&mut self, value: u32) {
        self.seed = (self.seed.rotate_left(15) ^ value).wrapping_mul(0x9e37_79b1);
    }

    /// The frame before the one with the stamp `next` leaves now.
    pub fn note_sent(&mut self, next: &Stamp, now: u32) {
        let serial = next.serial().wrapping_sub(1);
        if let Some(time) = self.sent_at.get_mut(serial as usize % REMEMBERED) {
            *time = now;
        }
        self.stir(serial);
    }

    /// An answer to the frame with the stamp `quote` has come. `next` is the stamp of the next one to leave.
    pub fn note_answer(&mut self, quote: &Stamp, next: &Stamp) {
        let age = next.serial().wrapping_sub(quote.serial()) as usize;
        if quote.run == next.run && (1..=REMEMBERED).contains(&age) {
            let place = quote.serial() as usize % REMEMBERED;
            self.echo = self.sent_at.get(place).copied();
        }
    }

    /// Takes the time of a poll. If an answer has come since the last poll, its round trip ends now.
    pub fn note_time(&mut self, now: u32) {
        if let Some(sent_at) = self.echo.take() {
            // Firmware that was busy for a while must not make the link look slow for long.
            let sample = now.wrapping_sub(sent_at).min(2 * self.timeout());
            self.round_trip_ms = self.round_trip_ms.midpoint(sample);
        }
    }

    /// How often one frame is sent before the partner counts as out of touch.
    pub fn tries(&self) -> u32 {
        self.retries.tries.max(1)
    }

    /// The longest that the firmware is told to wait, since it has other things to look at too.
    pub fn longest_wait(&self) -> u32 {
        self.retries.timeout_ms.saturating_mul(8)
    }

    fn timeout(&self) -> u32 {
        (self.retries.timeout_ms.max(2 * self.round_trip_ms)).clamp(1, LONGEST_MS)
    }

    /// `least`, and up to `spread` more.
    fn jittered(&self, least: u32, spread: u32) -> u32 {
        least + ((u64::from(self.seed) * u64::from(spread)) >> 32) as u32
    }

    /// How long to wait once a frame has been sent so many times.
    pub fn gap(&self, sent: u32) -> u32 {
        let timeout = self.timeout();
        match sent.checked_sub(self.tries()) {
            Some(7..) => self.calm_gap(),
            // Once the tries have run out, the gaps double.
            Some(more @ 1..) => {
                let gap = (timeout << (more + 1)).min(self.calm_ms());
                self.jittered(gap, gap / 4)
            }
            _ if sent <= 1 => self.jittered(timeout, timeout / 2),
            // On a half-duplex radio, repeats must leave room for an answer that is slower than thought.
            _ => self.jittered(timeout + timeout / 2, timeout + timeout / 2),
        }
    }

    /// How long to wait before asking a partner that has heard everything whether it is still there.
    pub fn calm_gap(&self) -> u32 {
        self.jittered(self.calm_ms(), self.calm_ms() / 4)
    }

    fn calm_ms(&self) -> u32 {
        MINUTE_MS.max(4 * self.timeout())
    }

    /// How long a robot waits before it answers a call to all. Those that are free go first.
    pub fn turn(&self, is_free: bool) -> u32 {
        self.jittered(u32::from(!is_free) * self.timeout(), self.timeout())
    }

    /// How much longer a call to all waits, so that each robot has had its turn.
    pub fn all_turns(&self) -> u32 {
        2 * self.timeout()
    }
}
