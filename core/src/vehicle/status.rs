//! A status as a message: in the present form, or in the one that released vehicles speak.

use super::codec::{Reader, Writer};
use super::job::Job;
use super::job::terms::{Claim, Number, Phase, Status, Underway};
use super::released::{self, Words};
use crate::Stance;
use crate::link::{Frame, VERSION};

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

/// What stands for a vehicle's map. With other sites, two vehicles would see one play in two ways.
#[derive(Clone, Copy, Default)]
pub(super) struct Chart {
    /// That of the model and the sites.
    pub fingerprint: u64,
    /// A digest of where the landmarks are, or 0 if that is not known.
    pub survey: u32,
}

impl Chart {
    pub fn write(&self, to: &mut Writer<'_>) {
        to.word(self.fingerprint as u32);
        to.word(self.survey);
    }

    /// Reads another chart, and says whether it is of the same map.
    pub fn matches(&self, from: &mut Reader<'_>) -> bool {
        let (fingerprint, survey) = (from.word(), from.word());
        fingerprint == self.fingerprint as u32
            && (survey == self.survey || survey == 0 || self.survey == 0)
    }
}

pub(super) struct Message {
    pub flags: Flags,
    pub dialect: Dialect,
    pub status: Status,
    /// A new vehicle sent it in the released form, not knowing who listens. Its content is ignored, and it is
    /// answered in the present form.
    pub is_hello: bool,
}

/// Reads a status that has come for `job`.
pub(super) fn read(bytes: &[u8], chart: &Chart, job: &Job) -> Option<Message> {
    let from = &mut Reader::new(bytes);
    let mut message = Message {
        flags: Flags::default(),
        dialect: Dialect::Present(Stance::default()),
        status: Status {
            number: Number::default(),
            phase: Phase::Foreign,
            closing: None,
            can_mediate: false,
        },
        is_hello: false,
    };
    match from.byte() {
        STATUS => read_present(from, chart, &mut message)?,
        RELEASED_STATUS => read_released(from, chart, job, &mut message)?,
        _ => return None,
    }
    from.is_sound().then_some(message)
}

fn read_present(from: &mut Reader<'_>, chart: &Chart, message: &mut Message) -> Option<()> {
    let (oldest, _newest) = (from.byte(), from.byte());
    let is_same_map = chart.matches(from);
    message.flags = Flags(from.byte());
    let stance = Stance::from_byte(from.byte());
    let Some(stance) = stance.filter(|_| is_same_map && u16::from(oldest) <= VERSION) else {
        return Some(());
    };
    message.dialect = Dialect::Present(stance);
    let status = &mut message.status;
    status.can_mediate = message.flags.has(Flags::MEDIATES);
    (status.number, status.closing) = (Number(from.word()), from.closing());
    status.phase = match from.byte() {
        FREE => Phase::Free,
        UNREAD => Phase::Unread,
        BUSY => Phase::Busy,
        CONSIDERING => Phase::Considering,
        WILLING => Phase::Willing(from.mission()),
        ACCEPTED => Phase::Accepted(from.mission()),
        UNDERWAY => Phase::Underway(Underway {
            checksum: from.word(),
            step: from.number(),
            progress: from.progress(),
            offer: from.offer(),
            vote: from.vote(),
        }),
        _ => return None,
    };
    Some(())
}

fn read_released(
    from: &mut Reader<'_>,
    chart: &Chart,
    job: &Job,
    message: &mut Message,
) -> Option<()> {
    let newest = (from.word() >> 16) as u16;
    let fingerprint = u64::from(from.word()) | u64::from(from.word()) << 32;
    message.flags = Flags(from.byte());
    message.is_hello = newest >= OLDEST;
    if !message.is_hello {
        message.dialect = Dialect::Released;
        if newest == RELEASED && fingerprint == chart.fingerprint {
            let can_mediate = message.flags.has(Flags::MEDIATES);
            message.status = Words::read(from, false)?.into_status(job.state(), can_mediate);
        }
    }
    Some(())
}

/// A status that is to be sent.
pub(super) struct Letter<'l> {
    pub status: &'l Status,
    pub flags: Flags,
    /// With the sender's own stance.
    pub dialect: Dialect,
    /// The job that the listener last said it was in.
    pub claim: Option<Claim>,
}

/// Appends a status of `job`.
pub(super) fn write(letter: &Letter<'_>, chart: &Chart, job: &Job, frame: &mut Frame) {
    let (status, mut bytes) = (letter.status, [0; MESSAGE]);
    let flags = letter.flags.with(Flags::MEDIATES, status.can_mediate);
    let mut to = Writer::new(&mut bytes);
    match letter.dialect {
        Dialect::Released => {
            to.byte(RELEASED_STATUS);
            to.word(u32::from(VERSION) << 16 | u32::from(RELEASED));
            to.word(chart.fingerprint as u32);
            to.word((chart.fingerprint >> 32) as u32);
            to.byte(flags.0);
            released::write(&mut to, status, job, letter.claim);
        }
        Dialect::Present(stance) => {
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
    frame.append(bytes.get(..len).unwrap_or_default());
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
