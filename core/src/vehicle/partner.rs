//! Keeping the partner informed. Each vehicle repeats how its job stands until the other has heard it.
//!
//! A status says everything, so only the newest one counts, and one that is lost needs no mending.

use super::job::Job;
use crate::Player;
use crate::envelope::as_bytes;
use crate::link::frame::{Arrival, Dropped, Stamp};
use crate::link::message::Greeting;
use crate::link::session::{Freshness, Session};
use crate::link::{Frame, Retries, Seal};

const STATUS: u8 = 9;

/// The sender wants a status back.
const ASKS: u8 = 1;
/// The sender acted on the frame that it quotes.
const ACKNOWLEDGES: u8 = 2;
const MEDIATES: u8 = 4;

/// Once the tries have run out, it waits so many times as long between them.
const PATIENCE: u32 = 8;

/// What the partner said, besides its job.
pub(super) enum News {
    Status { mediates: bool },
    Mismatch,
}

/// What the clock calls for.
pub(super) enum Timer {
    Send,
    Wait(u32),
}

/// How much a vehicle needs to know that a partner who has heard its status is still there.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Concern {
    None,
    /// It waits for the partner, and will show if that falls silent.
    Waits,
    /// It will give up if the partner falls silent.
    GivesUp,
}

#[derive(Default)]
pub(super) struct Partner {
    /// It stands for the model and the sites. With other sites, the two would see one play in two ways.
    fingerprint: u64,
    session: Session,
    /// The newest status that was acted on.
    heard: Stamp,
    /// A frame that is not known to be fresh. A status that quotes it serves as a challenge.
    doubted: Option<Stamp>,
    /// The first stamp since this vehicle's status changed.
    since: Stamp,
    /// Whether the partner has heard that status.
    is_told: bool,
    /// Whether to send one at once.
    is_owed: bool,
    /// Whether to ask for one back, though the partner is told.
    is_probing: bool,
    /// Whether anything came since the clock was last read.
    is_stirring: bool,
    tries: u32,
    sent_at: u32,
    pub is_out_of_touch: bool,
}

impl Partner {
    /// `first` is the first stamp of this boot.
    pub fn begin(&mut self, fingerprint: u64, first: Stamp) {
        self.fingerprint = fingerprint;
        self.session = Session::new(first);
        self.must_hear(first);
    }

    /// This vehicle's status has changed. `next` is the stamp of its next frame.
    pub fn must_hear(&mut self, next: Stamp) {
        (self.since, self.is_told, self.is_owed, self.tries) = (next, false, true, 0);
    }

    /// A fresh frame has come.
    pub fn stirs(&mut self) {
        (self.tries, self.is_probing) = (0, false);
        (self.is_stirring, self.is_out_of_touch) = (true, false);
    }

    /// Whether all tries since the last change have gone unanswered.
    pub fn is_silent(&self, retries: Retries) -> bool {
        self.tries > retries.tries.max(1)
    }

    /// Says whether to send a status now, and counts the try.
    pub fn timer(&mut self, now: u32, retries: Retries, player: Player, concern: Concern) -> Timer {
        // On a shared channel, two vehicles that once spoke at the same time must not do so for ever.
        let timeout = (retries.timeout_ms).saturating_add(player as u32 * (retries.timeout_ms / 4));
        let slow = timeout.saturating_mul(PATIENCE);
        if core::mem::take(&mut self.is_stirring) && self.is_told {
            self.sent_at = now;
        }
        if !self.is_owed {
            let is_calm = concern == Concern::Waits && self.is_told && self.tries == 0;
            let pause = if is_calm || self.is_silent(retries) {
                slow
            } else {
                timeout
            };
            match pause.checked_sub(now.wrapping_sub(self.sent_at)) {
                _ if self.is_told && concern == Concern::None => return Timer::Wait(slow),
                Some(left @ 1..) => return Timer::Wait(left),
                _ => (self.tries, self.is_probing) = (self.tries.saturating_add(1), true),
            }
            self.is_out_of_touch |= self.is_silent(retries);
        }
        self.sent_at = now;
        Timer::Send
    }

    /// The stamp that the next status quotes.
    pub fn quote(&self) -> &Stamp {
        self.doubted.as_ref().unwrap_or(&self.heard)
    }

    /// Appends this vehicle's status.
    pub fn write(&mut self, job: &Job, mediates: bool, out: &mut Frame) {
        let (doubted, words) = (self.doubted.take(), job.words());
        let asks = !self.is_told || self.is_probing || doubted.is_some();
        let flags = (u8::from(asks) * ASKS)
            | (u8::from(doubted.is_none()) * ACKNOWLEDGES)
            | (u8::from(mediates) * MEDIATES);
        self.is_owed = false;
        Greeting::new(2, 2, self.fingerprint).write(STATUS, out);
        out.append(&[flags]);
        out.append(as_bytes(words.get(..Job::HEAD).unwrap_or_default()));
        out.append(as_bytes(words.get(job.told()).unwrap_or_default()));
    }

    /// Checks a status, and reads it into `job`. `next` is the stamp of this vehicle's next frame.
    #[inline(never)]
    pub fn read(
        &mut self,
        arrival: &Arrival<'_>,
        seal: Seal<'_>,
        next: Stamp,
        job: &mut Job,
    ) -> Result<News, Dropped> {
        let (stamp, mut copy) = (arrival.stamp(), Frame::new());
        let (quote, message) = arrival.open(seal, &mut copy)?;
        let (flags, news) = parse(message, self.fingerprint, job).ok_or(Dropped::Malformed)?;
        match self.session.admit(stamp, &quote, next) {
            Freshness::Repeated => return Err(Dropped::Stale),
            Freshness::Unproven => {
                (self.doubted, self.is_owed) = (Some(stamp), true);
                return Err(Dropped::Stale);
            }
            Freshness::Continues | Freshness::Opens => {}
        }
        (self.heard, self.doubted) = (stamp, None);
        self.is_told |= flags & ACKNOWLEDGES != 0 && quote.is_since(&self.since);
        self.is_owed |= flags & ASKS != 0;
        self.stirs();
        Ok(news)
    }
}

fn parse(message: &[u8], fingerprint: u64, job: &mut Job) -> Option<(u8, News)> {
    let (greeting, rest) = Greeting::parse(message.strip_prefix(&[STATUS])?)?;
    let (&flags, rest) = rest.split_first()?;
    if Greeting::new(2, 2, fingerprint)
        .mismatch(greeting)
        .is_some()
    {
        return Some((flags, News::Mismatch));
    }
    let mut given = rest.as_chunks().0.iter();
    let mut words = [0; Job::WORDS];
    let mut part = 0..Job::HEAD;
    for _ in 0..2 {
        for word in words.get_mut(part)? {
            *word = u32::from_le_bytes(*given.next()?);
        }
        job.read(&words)?;
        part = job.told();
    }
    let mediates = flags & MEDIATES != 0;
    Some((flags, News::Status { mediates }))
}
