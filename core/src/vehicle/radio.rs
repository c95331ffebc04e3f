//! Statuses over the air: which are fresh, who gets an answer, and when this vehicle's own is sent again.
//!
//! A vehicle keeps a session with one robot, its contact. Any other robot gets an answer to what it asks,
//! and changes nothing until the job takes it up.

use super::chart::Chart;
use super::job::terms::{Address, Status};
use super::job::{Effects, Job, Need};
use super::pace::Pace;
use super::status::{self, Dialect, Flags, Heard};
use crate::Stance;
use crate::link::frame::{Arrival, Dropped, Opened, Outbox, Sender, Stamp};
use crate::link::session::{Freshness, Session};
use crate::link::{Frame, Retries, RunId, Seal};

/// Once some robots have refused a mission, so many calls in a row without a free one end the search.
const LAST_CALLS: u32 = 8;

/// An answer to a status that was not acted on. It also serves as a challenge.
struct Reply {
    to: Heard,
    flags: Flags,
    /// A call to all is answered after a pause. The inner value is the pause's start, from the next poll on.
    pause: Option<Option<u32>>,
}

/// How a fresh status has come.
pub(super) struct News {
    /// Whether its sender had heard this vehicle's present status.
    pub is_answer: bool,
    wants_answer: bool,
    pub heard: Heard,
    session: Session,
}

/// What the clock calls for.
pub(super) enum Timer {
    Wait(u32),
    /// The tries have just run out.
    Silence,
}

pub(super) struct Radio<'a> {
    pub seal: Seal<'a>,
    pub outbox: Outbox,
    pub pace: Pace,
    pub chart: Chart,

    contact: Option<(Heard, Session)>,
    /// Another robot's status is fresh if it quotes this stamp or a later one.
    open_since: Stamp,
    reply: Option<Reply>,

    /// The first stamp since this vehicle's status changed.
    changed_since: Stamp,
    /// Whether the partner has heard that status.
    is_told: bool,
    /// A status is to be sent at once, with these flags.
    owed: Option<Flags>,
    /// How often the status has been sent since the partner last showed that it hears.
    sent: u32,
    /// When the wait for the next try began; none if it begins at the next poll.
    waits_since: Option<u32>,
    is_out_of_touch: bool,
}

impl<'a> Radio<'a> {
    /// It is of no use until it has been [started](Self::start).
    #[inline(always)]
    pub fn new(seal: Seal<'a>, retries: Retries, chart: Chart) -> Self {
        Radio {
            seal,
            outbox: Outbox::new(RunId::default()),
            pace: Pace::new(retries),
            chart,
            contact: None,
            open_since: Stamp::default(),
            reply: None,
            changed_since: Stamp::default(),
            is_told: false,
            owed: None,
            sent: 0,
            waits_since: None,
            is_out_of_touch: false,
        }
    }

    pub fn start(&mut self, run: RunId, job: &Job) {
        self.outbox = Outbox::for_vehicle(run);
        let player = job.own().player as u32;
        self.pace.stir(self.address() ^ player << 31);
        (self.changed_since, self.open_since) = (self.outbox.next, self.outbox.next);
        self.owed = Some(Flags::default());
    }

    pub fn address(&self) -> Address {
        self.outbox.next.address()
    }

    pub fn is_out_of_touch(&self) -> bool {
        self.is_out_of_touch
    }

    /// The contact's latest status, if it is this robot.
    pub fn heard_from(&self, robot: Option<Address>) -> Option<Heard> {
        let heard = self.contact.map(|(heard, _)| heard);
        heard.filter(|it| robot.is_none_or(|robot| robot == it.stamp.address()))
    }

    /// Does what the job asks for.
    pub fn heed(&mut self, job: &Job, effects: Effects) {
        if effects.tell {
            (self.changed_since, self.open_since) = (self.outbox.next, self.outbox.next);
        }
        if effects.tell || effects.nudge {
            (self.is_told, self.sent) = (false, 0);
            self.owed.get_or_insert_default();
        }
        // In a fleet, a new mission may be with another robot than the one that fell silent.
        self.is_out_of_touch &= !(effects.new_mission && job.own().is_in_fleet);
    }

    /// A fresh request or reply of the negotiation has come. The partner would send none without having heard.
    pub fn note_negotiation(&mut self) {
        self.is_told = true;
        self.note_partner();
    }

    fn note_partner(&mut self) {
        (self.sent, self.waits_since, self.is_out_of_touch) = (0, None, false);
    }

    /// The partner has left all tries unanswered.
    pub fn note_silence(&mut self, job: &Job) {
        self.is_out_of_touch = true;
        // The contact is forgotten, since a replacement may speak another dialect. A contact that was in a job is
        // kept: told of any other job, a released vehicle would fail its own as lost.
        if job.need() == Need::Farewell && self.contact.is_some_and(|(it, _)| it.claim.is_none()) {
            (self.contact, self.open_since) = (None, self.outbox.next);
        }
    }

    /// The mediator's first request answers the status that has just come, unless that has the released form.
    pub fn spare_answer(&mut self) {
        if (self.contact).is_some_and(|(it, _)| it.dialect != Dialect::Released) {
            self.owed = None;
        }
    }

    /// Opens a request or reply in an empty `copy`, if it is from the partner and not for a third robot.
    #[inline(never)]
    pub fn screen<'c>(
        &mut self,
        arrival: &Arrival<'_>,
        copy: &'c mut Frame,
        job: &Job,
    ) -> Result<Opened<'c>, Dropped> {
        let frame = arrival.open(self.seal, copy)?;
        let is_hello = frame.quote.run == RunId::default();
        let is_partners = job.state().partner == Some(frame.stamp.address());
        let is_for_us = frame.quote.address() == self.address();
        // A mediator's requests stand in for its statuses. If a reboot has made this vehicle forget the
        // mission, only an answer tells the mediator to propose it again.
        let is_request = frame.route.sender == Sender::Mediator;
        if !is_partners && is_for_us && is_request && job.own().is_in_fleet {
            self.reply = Some(Reply {
                to: Heard {
                    stamp: frame.stamp,
                    dialect: Dialect::Present(Stance::default()),
                    claim: None,
                },
                flags: Flags::default(),
                pause: None,
            });
        }
        if !is_partners || !is_hello && !is_for_us {
            return Err(Dropped::Misrouted);
        }
        Ok(frame)
    }

    /// Checks a message, and [reads](status::read) it into `status`. One that the job is not to act on may
    /// still get an answer.
    #[inline(never)]
    pub fn read(
        &mut self,
        arrival: &Arrival<'_>,
        job: &Job,
        status: &mut Status,
    ) -> Result<News, Dropped> {
        let (next, mut copy) = (self.outbox.next, Frame::new());
        let frame = arrival.open(self.seal, &mut copy)?;
        let (stamp, quote) = (frame.stamp, &frame.quote);
        let heading =
            status::read(frame.message, &self.chart, job, status).ok_or(Dropped::Malformed)?;
        let (from, flags) = (stamp.address(), heading.flags);
        let is_call = flags.has(Flags::CALLS);
        let is_released = heading.dialect == Dialect::Released;
        let listens = job.listens_to(from, status);
        // A released robot has no addresses. It takes any frame for its own, so a stranger gets none.
        let is_for_us = match is_released {
            true => listens && !job.own().is_in_fleet,
            false => is_call || quote.address() == self.address(),
        };
        if !is_for_us {
            return Err(Dropped::Misrouted);
        }

        let heard = Heard {
            stamp,
            dialect: heading.dialect,
            claim: status.claim(),
        };
        let known = self.contact.filter(|(it, _)| it.stamp.address() == from);
        let mut session = known.map_or(Session::new(self.open_since), |(_, session)| session);
        let is_call_to_fleet = is_call && job.own().is_in_fleet;
        let is_fresh = match session.admit(stamp, quote, next) {
            Freshness::Repeated => return Err(Dropped::Stale),
            Freshness::Unproven => false,
            // A proposer picks one of the robots that answer its call, and only then asks it.
            Freshness::Continues | Freshness::Opens => !heading.is_hello && !is_call_to_fleet,
        };
        if listens && is_fresh {
            if flags.has(Flags::ANSWERS) {
                self.pace.note_answer(quote, &next);
            }
            let is_answer = flags.has(Flags::ACKNOWLEDGES) && quote.is_since(&self.changed_since);
            return Ok(News {
                is_answer,
                wants_answer: flags.has(Flags::ASKS),
                heard,
                session,
            });
        }

        let is_taken = is_call_to_fleet && self.reply.is_some();
        if (flags.has(Flags::ASKS) || is_released) && !is_taken {
            let flags = (Flags::default().with(Flags::ACKNOWLEDGES, !listens))
                .with(Flags::ASKS, listens && !is_call)
                .with(Flags::ANSWERS, !is_call_to_fleet);
            // The partner takes the reply as fresh, so it must not be about the job that a recording names.
            let claim = known
                .filter(|_| listens)
                .map_or(heard.claim, |(it, _)| it.claim);
            self.reply = Some(Reply {
                to: Heard { claim, ..heard },
                flags,
                pause: is_call_to_fleet.then_some(None),
            });
        }
        match listens {
            true => Err(Dropped::Stale),
            false => Err(Dropped::Misrouted),
        }
    }

    /// Takes note of a status that `job` has acted on, with these `effects`.
    pub fn note_news(&mut self, news: &News, job: &Job, effects: Effects) {
        let (from, claim) = (Some(news.heard.stamp.address()), news.heard.claim);
        let (before, is_partner) = (self.heard_from(from), job.state().partner == from);
        self.is_out_of_touch = false;
        if is_partner || before.is_some() {
            if before.is_none() {
                self.open_since = self.outbox.next;
            }
            self.contact = Some((news.heard, news.session));
        }
        if is_partner {
            // A robot that answers a proposal without taking it up is no better than a silent one.
            if !matches!(job.need(), Need::Taker | Need::LastCalls) {
                self.is_told |= news.is_answer;
                // On a link that works only one way, the tries must still run out.
                if self.is_told {
                    self.note_partner();
                }
            }
            let is_behind = before.is_none_or(|it| it.claim != claim)
                && claim.is_some()
                && job.closing_for(from, claim).is_some();
            if is_behind || news.wants_answer {
                self.owed = Some(Flags::default().with(Flags::ANSWERS, true));
            }
        }
        self.heed(job, effects);
    }

    /// Writes the status that is due, if `frame` is still empty. While this vehicle mediates, its
    /// requests do the repeating.
    #[inline(never)]
    pub fn poll(
        &mut self,
        now: u32,
        job: &Job,
        stance: Stance,
        is_mediating: bool,
        frame: &mut Frame,
    ) -> Timer {
        let (need, partner) = (job.need(), job.state().partner);
        let calls_fleet = job.own().is_in_fleet && partner.is_none();
        let tries = match need {
            Need::LastCalls => self.pace.tries().min(LAST_CALLS),
            _ => self.pace.tries(),
        };
        if matches!(need, Need::Taker | Need::LastCalls) {
            self.is_told = false;
        } else if calls_fleet && need == Need::Farewell {
            (self.is_told, self.owed) = (true, None);
        }
        let gap = match need {
            _ if is_mediating => None,
            Need::News if self.is_told => Some(self.pace.calm_gap()),
            _ if self.is_told || need == Need::Farewell && self.sent > tries => None,
            _ => Some(self.pace.gap(self.sent) + u32::from(calls_fleet) * self.pace.all_turns()),
        };
        let waited = now.wrapping_sub(*self.waits_since.get_or_insert(now));
        let left = gap.map_or(u32::MAX, |gap| gap.saturating_sub(waited));
        if !frame.is_empty() {
            return Timer::Wait(0);
        }
        if left == 0 && self.owed.is_none() {
            // A first refusal cuts the tries to the last calls, and more than those may have been made already.
            if self.sent == tries || need == Need::LastCalls && self.sent > tries {
                self.sent += 1;
                return Timer::Silence;
            }
            (self.is_told, self.owed) = (false, Some(Flags::default()));
        }
        let Some(flags) = self.owed.take() else {
            return Timer::Wait(self.answer_stranger(now, job, stance, frame).min(left));
        };

        let unknown = Heard {
            stamp: partner.map_or(Stamp::default(), Stamp::naming),
            // Both kinds of vehicle answer the released form.
            dialect: match job.own().is_in_fleet {
                true => Dialect::Present(stance),
                false => Dialect::Released,
            },
            claim: None,
        };
        let heard = self.heard_from(partner).filter(|_| !calls_fleet);
        let flags = (flags.with(Flags::ASKS, !self.is_told))
            .with(Flags::ACKNOWLEDGES, heard.is_some())
            .with(Flags::CALLS, partner.is_none());
        if !self.is_told && (self.sent == 0 || left == 0) {
            (self.sent, self.waits_since) = (self.sent.saturating_add(1), Some(now));
        }
        let to = heard.unwrap_or(unknown);
        self.write(job, partner, &to, flags, stance, frame);
        Timer::Wait(0)
    }

    /// Writes the reply that is due, and gives how long to wait for it.
    fn answer_stranger(&mut self, now: u32, job: &Job, stance: Stance, frame: &mut Frame) -> u32 {
        let Some(reply) = &mut self.reply else {
            return u32::MAX;
        };
        let (to, flags) = (reply.to, reply.flags);
        let robot = Some(to.stamp.address());
        if let Some(since) = &mut reply.pause {
            let turn = self.pace.turn(job.is_free_for(robot));
            if let left @ 1.. = turn.saturating_sub(now.wrapping_sub(*since.get_or_insert(now))) {
                return left;
            }
        }
        self.reply = None;
        self.write(job, robot, &to, flags, stance, frame);
        0
    }

    #[inline(never)]
    fn write(
        &mut self,
        job: &Job,
        robot: Option<Address>,
        to: &Heard,
        flags: Flags,
        stance: Stance,
        frame: &mut Frame,
    ) {
        let status = &job.status_for(robot, to.claim);
        let route = (Sender::Partner, job.own().player);
        self.outbox.start(self.seal, route, &to.stamp, frame);
        status::write(status, flags, stance, to, &self.chart, job, frame);
        self.outbox.finish(self.seal, frame);
    }
}
