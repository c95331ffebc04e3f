//! A vehicle's progress as it is stored: a header with the job, then its plan, then a veil that was set for it.

use super::chart::Chart;
use super::codec::{Reader, Writer};
use super::duty::Failure;
use super::job::Job;
use super::job::play::{Hold, Part, Play};
use super::job::state::{Ended, JobState, Kept, Search, Stage};
use super::job::terms::{Agreement, Gate, NOWHERE, Number, Position};
use super::layout::HEADER;
use super::privacy::Origin;
use super::released;
use crate::envelope::{self, BODY, Format, FormatError, as_bytes, as_words_mut};
use crate::link::RunId;
use crate::memory::{Cells, copy};
use crate::{Model, Node, Player};

const FORMAT: Format = Format {
    magic: *b"NVPG",
    version: 2,
};

pub(super) const DAMAGED: FormatError = FormatError::Content { byte: 4 * BODY };

const OVER: u8 = 0;
const PROPOSING: u8 = 1;
const ACCEPTED: u8 = 2;
const PLAYING: u8 = 3;
const WILLING: u8 = 4;
const CONSIDERING: u8 = 5;

/// What makes each life of a vehicle's radio differ from all others.
#[derive(Clone, Copy, Default)]
pub(super) struct Life {
    pub identity: u32,
    pub boots: u32,
    pub salt: u16,
}

impl Life {
    pub const fn run(self) -> RunId {
        RunId::counted(self.identity, self.boots, self.salt)
    }

    pub const fn of(RunId([a, b, c, d, e, f, g, h, i, j]): RunId) -> Life {
        Life {
            identity: u32::from_le_bytes([a, b, c, d]),
            boots: u32::from_le_bytes([e, f, g, h]),
            salt: u16::from_le_bytes([i, j]),
        }
    }
}

/// What a record holds besides the job.
#[derive(Default)]
pub(super) struct Contents {
    pub life: Life,
    pub plan_words: usize,
    pub veil: Origin,
    pub concedes: bool,
}

/// Checks the `len` bytes at the front of `record`, and reads their job into a [fresh](JobState::fresh) `job`.
/// Also says whether that job was this player's, on this map.
#[inline(never)]
pub(super) fn open(
    record: &[u32],
    len: usize,
    model: &Model<'_>,
    chart: &Chart,
    job: &mut Job,
) -> Result<(Contents, bool), FormatError> {
    let bytes = as_bytes(record).part(..len);
    let words = FORMAT.open(bytes, model.watch)?;
    let from = &mut Reader::new(bytes.get(4 * BODY..4 * HEADER).ok_or(DAMAGED)?);
    let mut contents = Contents::default();
    (contents.life.identity, contents.life.boots) = (from.word(), from.word());
    contents.plan_words = words.len().saturating_sub(HEADER);
    let (own, job) = (job.own().player, job.state_to_restore());
    let is_current = match envelope::version(words) {
        1 => released::read_progress(from, model, own, job),
        _ => read_rest(from, chart, own, &mut contents, job),
    };
    let is_current = is_current.filter(|_| from.is_sound()).ok_or(DAMAGED)?;
    Ok((contents, is_current))
}

fn read_rest(
    from: &mut Reader<'_>,
    chart: &Chart,
    own: Player,
    contents: &mut Contents,
    job: &mut JobState,
) -> Option<bool> {
    contents.life.salt = from.number() as u16;
    let is_same_map = chart.matches(from);
    let [is_second, concedes, is_set, is_lost] = flags(from.byte());
    contents.concedes = concedes;
    contents.veil = match (is_set, is_lost) {
        (true, _) => Origin::Set,
        (_, true) => Origin::Lost,
        _ => Origin::Config,
    };
    contents.plan_words = contents.plan_words.min(from.number() as usize);
    let player = player(is_second);
    read_job(from, player, job)?;
    Some(is_same_map && player == own)
}

/// Fills in `record`, which has the plan after its header, and gives the bytes to store. `veil` is stored
/// too if it was set and there is room.
pub(super) fn complete<'r>(
    record: &'r mut [u32],
    model: &Model<'_>,
    chart: &Chart,
    contents: &Contents,
    job: &Job,
    veil: &[u32],
) -> &'r [u8] {
    let mut len = HEADER + contents.plan_words;
    let (is_set, is_lost) = match (contents.veil, record.get_mut(len..len + veil.len())) {
        (Origin::Set, Some(room)) => {
            copy(room, veil);
            len += veil.len();
            (true, false)
        }
        (origin, _) => (false, origin != Origin::Config),
    };
    let record = record.part_mut(..len);
    let header = record.part_mut(BODY..HEADER);
    header.fill(0);
    let to = &mut Writer::new(as_words_mut(header).as_flattened_mut());
    to.word(contents.life.identity);
    to.word(contents.life.boots);
    to.number(contents.life.salt.into());
    chart.write(to);
    let concedes = is_set && contents.concedes;
    let is_second = job.own().player == Player::Second;
    to.byte(bits([is_second, concedes, is_set, is_lost]));
    to.number(contents.plan_words as u32);
    write_job(to, job.state());
    debug_assert!(
        to.len() <= 4 * (HEADER - BODY),
        "a job is too long for the header"
    );
    FORMAT.finish(as_words_mut(record), model.watch);
    as_bytes(record)
}

fn bits([a, b, c, d]: [bool; 4]) -> u8 {
    u8::from(a) | u8::from(b) << 1 | u8::from(c) << 2 | u8::from(d) << 3
}

fn flags(byte: u8) -> [bool; 4] {
    [byte & 1 != 0, byte & 2 != 0, byte & 4 != 0, byte & 8 != 0]
}

fn player(is_second: bool) -> Player {
    match is_second {
        true => Player::Second,
        false => Player::First,
    }
}

fn write_job(to: &mut Writer<'_>, job: &JobState) {
    // The kept results come first: they stay the same through a job, and a save costs only the bytes that change.
    let in_hand = Writer::count(|to| write_in_hand(to, job));
    let mut room = (4 * (HEADER - BODY)).saturating_sub(to.len() + in_hand + 1);
    // With very long missions the oldest results find no room.
    for kept in &job.unheard {
        if let Some(left) = room.checked_sub(Writer::count(|to| write_kept(to, kept))) {
            write_kept(to, kept);
            room = left;
        }
    }
    to.byte(0);
    write_in_hand(to, job);
}

fn write_kept(to: &mut Writer<'_>, kept: &Kept) {
    to.closing(&kept.closing);
    to.optional(kept.partner);
    write_follows(to, kept.closing.number, kept.follows);
    to.byte(kept.had_plan.into());
}

fn read_kept(from: &mut Reader<'_>) -> Option<Kept> {
    let closing = from.closing()?;
    Some(Kept {
        closing,
        partner: from.optional(),
        follows: read_follows(from, closing.number),
        had_plan: from.byte() != 0,
    })
}

/// Writes how far `follows` is before `number`, or 0 if there is none.
fn write_follows(to: &mut Writer<'_>, number: Number, follows: Option<Number>) {
    to.number(follows.map_or(0, |it| number.0.wrapping_sub(it.0)));
}

fn read_follows(from: &mut Reader<'_>, number: Number) -> Option<Number> {
    Some(Number(number.0.wrapping_sub(from.number()))).filter(|it| *it != number)
}

fn write_in_hand(to: &mut Writer<'_>, job: &JobState) {
    to.optional(job.partner);
    to.word(job.number.0);
    write_follows(to, job.number, job.follows);
    to.mission(&job.mission);
    for node in job.stranded.nodes {
        to.index(node.unwrap_or(NOWHERE).0);
    }
    let (stage, flag) = match &job.stage {
        Stage::Over(ended) => (OVER, ended.is_read),
        Stage::Proposing(search) => (PROPOSING, search.is_open),
        Stage::Accepted { .. } => (ACCEPTED, false),
        Stage::Playing(play) => (PLAYING, play.part.holds()),
        Stage::Willing(_) => (WILLING, false),
        Stage::Considering { partner_mediates } => (CONSIDERING, *partner_mediates),
    };
    let is_second = job.first_holder == Player::Second;
    to.byte(stage << 4 | bits([flag, is_second, job.stranded.is_adrift, false]));

    if let Some(plan) = job.stage.plan() {
        to.word(plan.checksum);
        to.byte(plan.conceded);
    }
    match &job.stage {
        Stage::Over(ended) => {
            write_kept(to, &ended.result);
            to.deviator(ended.deviator);
            let is_second = ended.holder == Player::Second;
            to.byte(ended.conceded << 4 | bits([is_second, ended.is_heard, false, false]));
        }
        Stage::Playing(play) => {
            let hold = play.part.hold();
            to.number(play.step);
            to.progress(&play.position.progress);
            to.deviator(play.position.deviator);
            to.offer(play.part.offer().map(|gate| gate.state));
            to.byte(play.part.vote() as u8);
            let alone = hold.alone.map_or(0, |it| it as u8);
            to.byte(alone << 2 | bits([hold.is_adrift, hold.is_placed, false, false]));
        }
        _ => {}
    }
}

fn read_job(from: &mut Reader<'_>, own: Player, job: &mut JobState) -> Option<()> {
    while let Some(kept) = read_kept(from) {
        job.unheard.push(kept).ok()?;
    }
    (job.partner, job.number) = (from.optional(), Number(from.word()));
    job.follows = read_follows(from, job.number);
    from.mission(&mut job.mission);
    for node in &mut job.stranded.nodes {
        *node = Some(Node(from.index())).filter(|it| *it != NOWHERE);
    }
    let byte = from.byte();
    let [flag, is_second, is_adrift, _] = flags(byte);
    (job.first_holder, job.stranded.is_adrift) = (player(is_second), is_adrift);
    job.stage = read_stage(from, byte >> 4, flag, own)?;
    Some(())
}

#[inline(never)]
fn read_stage(from: &mut Reader<'_>, stage: u8, flag: bool, own: Player) -> Option<Stage> {
    let mut plan = || Agreement {
        checksum: from.word(),
        conceded: from.byte(),
    };
    Some(match stage {
        OVER => Stage::Over(read_ended(from, flag)?),
        PROPOSING => Stage::Proposing(Search::new(flag)),
        WILLING => Stage::Willing(None),
        CONSIDERING => Stage::Considering {
            partner_mediates: flag,
        },
        ACCEPTED => Stage::Accepted {
            plan: plan(),
            is_asked: false,
        },
        PLAYING => {
            let (plan, holder) = (plan(), if flag { own } else { own.other() });
            let step = from.number();
            let position = Position::stored(from.progress(), holder, from.deviator());
            let (gate, vote, byte) = (from.offer().map(Gate::stored), from.vote(), from.byte());
            let [is_adrift, is_placed, ..] = flags(byte);
            let hold = Hold {
                is_adrift,
                is_placed,
                alone: (byte >> 2 != 0).then(|| Failure::from_code(byte >> 2)),
            };
            Stage::Playing(Play {
                plan,
                step,
                position,
                part: Part::stored(flag, gate, vote, hold),
            })
        }
        _ => return None,
    })
}

fn read_ended(from: &mut Reader<'_>, is_read: bool) -> Option<Ended> {
    let (result, deviator, byte) = (read_kept(from)?, from.deviator(), from.byte());
    let [is_second, is_heard, ..] = flags(byte);
    Some(Ended {
        result,
        holder: player(is_second),
        deviator,
        conceded: byte >> 4,
        is_read,
        is_heard,
        is_awaited: false,
    })
}
