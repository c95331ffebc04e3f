//! A status as a message: in the present form, or in the one that released vehicles speak.

use super::chart::Chart;
use super::codec::{Reader, Writer};
use super::job::Job;
use super::job::terms::{Claim, Mission, Number, Phase, Status, Underway};
use super::released;
use crate::Stance;
use crate::link::frame::Stamp;
use crate::link::{Frame, VERSION};
use crate::memory::Cells;

const RELEASED_STATUS: u8 = 9;
const STATUS: u8 = 0x20;

/// The first version of the wire that has [`STATUS`].
const OLDEST: u16 = 3;
/// The version that released vehicles speak.
const RELEASED: u16 = 2;

/// The most bytes in a message.
const MESSAGE: usize = 81;

const FREE: u8 = 0;
const UNREAD: u8 = 1;
const BUSY: u8 = 2;
const CONSIDERING: u8 = 3;
const WILLING: u8 = 4;
const ACCEPTED: u8 = 5;
const UNDERWAY: u8 = 6;

/// What a status says about itself.
#[derive(Clone, Copy, Default)]
pub(super) struct Flags(u8);

impl Flags {
    /// The sender wants a status back.
    pub const ASKS: u8 = 1;
    /// The sender has acted on the frame that it quotes.
    pub const ACKNOWLEDGES: u8 = 2;
    const MEDIATES: u8 = 4;
    /// It is for whoever listens, and not only for the robot that it quotes.
    pub const CALLS: u8 = 8;
    /// It was sent at once, so it shows how long a round trip takes.
    pub const ANSWERS: u8 = 16;

    pub fn with(self, flag: u8, is_set: bool) -> Flags {
        Flags(self.0 | (u8::from(is_set) * flag))
    }

    pub fn has(self, flag: u8) -> bool {
        self.0 & flag != 0
    }
}

/// The form that another robot understands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Released,
    /// It also tells its stance, so a mediator needs no hello.
    Present(Stance),
}

/// The latest status of another robot's, as far as an answer depends on it.
#[derive(Clone, Copy)]
pub(super) struct Heard {
    pub stamp: Stamp,
    pub dialect: Dialect,
    /// The job that the robot said it was in.
    pub claim: Option<Claim>,
}

/// How a status has come.
pub(super) struct Heading {
    pub flags: Flags,
    pub dialect: Dialect,
    /// A new vehicle sent it in the released form, not knowing who listens. Its content is ignored, and it is
    /// answered in the present form.
    pub is_hello: bool,
}

/// Reads a message that has come for `job`. `status` is [foreign](Status::FOREIGN), and stays so if the sender
/// has another map or version.
#[inline(never)]
pub(super) fn read(bytes: &[u8], chart: &Chart, job: &Job, status: &mut Status) -> Option<Heading> {
    let from = &mut Reader::new(bytes);
    let (mut dialect, mut is_hello) = (Dialect::Present(Stance::default()), false);
    let flags;
    match from.byte() {
        STATUS => {
            let (oldest, _newest) = (u16::from(from.byte()), from.byte());
            let is_understood = chart.matches(from) && oldest <= VERSION;
            flags = Flags(from.byte());
            if let Some(stance) = Stance::from_byte(from.byte()).filter(|_| is_understood) {
                dialect = Dialect::Present(stance);
                read_present(from, status)?;
            }
        }
        RELEASED_STATUS => {
            let (newest, fingerprint) = ((from.word() >> 16) as u16, from.long());
            (flags, is_hello) = (Flags(from.byte()), newest >= OLDEST);
            if !is_hello {
                dialect = Dialect::Released;
            }
            if newest == RELEASED && fingerprint == chart.fingerprint {
                released::read_status(from, job.state(), status)?;
            }
        }
        _ => return None,
    }
    status.can_mediate = flags.has(Flags::MEDIATES);
    from.is_sound().then_some(Heading {
        flags,
        dialect,
        is_hello,
    })
}

fn read_present(from: &mut Reader<'_>, status: &mut Status) -> Option<()> {
    (status.number, status.closing) = (Number(from.word()), from.closing());
    status.phase = match from.byte() {
        FREE => Phase::Free,
        UNREAD => Phase::Unread,
        BUSY => Phase::Busy,
        CONSIDERING => Phase::Considering,
        WILLING => Phase::Willing(Mission::default()),
        ACCEPTED => Phase::Accepted(Mission::default()),
        UNDERWAY => Phase::Underway(Underway {
            checksum: from.word(),
            step: from.number(),
            progress: from.progress(),
            offer: from.offer(),
            vote: from.vote(),
        }),
        _ => return None,
    };
    if let Phase::Willing(mission) | Phase::Accepted(mission) = &mut status.phase {
        from.mission(mission);
    }
    Some(())
}

/// Appends a `status` of `job`, in the dialect that its listener was last `heard` in. `stance` is the sender's.
pub(super) fn write(
    status: &Status,
    flags: Flags,
    stance: Stance,
    heard: &Heard,
    chart: &Chart,
    job: &Job,
    frame: &mut Frame,
) {
    let flags = flags.with(Flags::MEDIATES, status.can_mediate);
    let mut bytes = [0; MESSAGE];
    let mut to = Writer::new(&mut bytes);
    match heard.dialect {
        Dialect::Released => {
            to.byte(RELEASED_STATUS);
            to.word(u32::from(VERSION) << 16 | u32::from(RELEASED));
            to.word(chart.fingerprint as u32);
            to.word((chart.fingerprint >> 32) as u32);
            to.byte(flags.0);
            released::write_status(&mut to, status, job, heard.claim);
        }
        Dialect::Present(_) => {
            to.byte(STATUS);
            to.byte(OLDEST as u8);
            to.byte(VERSION as u8);
            chart.write(&mut to);
            to.byte(flags.0);
            to.byte(stance as u8);
            write_present(&mut to, status);
        }
    }
    let len = to.len();
    frame.append(bytes.part(..len));
}

fn write_present(to: &mut Writer<'_>, status: &Status) {
    to.word(status.number.0);
    match &status.closing {
        Some(closing) => to.closing(closing),
        None => to.byte(0),
    }
    to.byte(match status.phase {
        Phase::Free => FREE,
        Phase::Unread => UNREAD,
        Phase::Busy | Phase::Foreign => BUSY,
        Phase::Considering => CONSIDERING,
        Phase::Willing(_) => WILLING,
        Phase::Accepted(_) => ACCEPTED,
        Phase::Underway(_) => UNDERWAY,
    });
    match &status.phase {
        Phase::Willing(mission) | Phase::Accepted(mission) => to.mission(mission),
        Phase::Underway(play) => {
            to.word(play.checksum);
            to.number(play.step);
            to.progress(&play.progress);
            to.offer(play.offer);
            to.byte(play.vote as u8);
        }
        _ => {}
    }
}
