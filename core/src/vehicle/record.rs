//! A vehicle's progress as it is stored: a header, and then the job's plan if it has one.

use super::job::Job;
use crate::envelope::{BODY, Format, FormatError, as_bytes, as_words_mut, read, read_wide};
use crate::memory::copy;
use crate::{Model, Player};

const FORMAT: Format = Format {
    magic: *b"NVPG",
    version: 1,
};

const IDENTITY: usize = BODY;
const BOOTS: usize = BODY + 1;
const FINGERPRINT: usize = BODY + 2;
const PLAYER: usize = BODY + 4;
const JOB: usize = BODY + 5;
pub(super) const HEADER: usize = JOB + Job::WORDS;

/// What makes each life of a vehicle's radio differ from all others.
#[derive(Clone, Copy, Default)]
pub(super) struct Life {
    pub identity: u32,
    pub boots: u32,
}

pub(super) struct Stored {
    pub life: Life,
    /// Whether the job was this player's, on this model.
    pub is_current: bool,
    pub plan_bytes: usize,
}

/// Checks the `len` bytes at the front of `record`, and reads their `job`.
pub(super) fn open(
    record: &[u32],
    len: usize,
    (model, player): (&Model<'_>, Player),
    job: &mut Job,
) -> Result<Stored, FormatError> {
    let words = FORMAT.open(as_bytes(record).get(..len).unwrap_or_default(), model.watch)?;
    let plan = words.get(HEADER..).ok_or(DAMAGED_JOB)?;
    let stored = record.get(JOB..).and_then(|it| it.first_chunk());
    stored.and_then(|it| job.read(it)).ok_or(DAMAGED_JOB)?;
    Ok(Stored {
        life: Life {
            identity: read(words, IDENTITY),
            boots: read(words, BOOTS),
        },
        is_current: read_wide(words, FINGERPRINT) == model.fingerprint()
            && read(words, PLAYER) == player as u32,
        plan_bytes: 4 * plan.len(),
    })
}

pub(super) const DAMAGED_JOB: FormatError = FormatError::Content { byte: 4 * JOB };

/// Fills in the header of `record`, which has a plan of `plan_bytes` after it. Gives the bytes to store.
pub(super) fn complete<'r>(
    record: &'r mut [u32],
    (model, player): (&Model<'_>, Player),
    life: Life,
    job: &Job,
    plan_bytes: usize,
) -> &'r [u8] {
    let record = record
        .get_mut(..HEADER + plan_bytes / 4)
        .unwrap_or_default();
    let (low, high) = (
        model.fingerprint() as u32,
        (model.fingerprint() >> 32) as u32,
    );
    let front = [life.identity, life.boots, low, high, player as u32];
    copy(record.get_mut(IDENTITY..).unwrap_or_default(), &front);
    copy(record.get_mut(JOB..).unwrap_or_default(), &job.words());
    FORMAT.finish(as_words_mut(record), model.watch);
    as_bytes(record)
}

/// The room for the plan.
pub(super) fn plan_room(record: &mut [u32]) -> &mut [u8] {
    as_words_mut(record.get_mut(HEADER..).unwrap_or_default()).as_flattened_mut()
}

pub(super) fn plan(record: &[u32], plan_bytes: usize) -> &[u8] {
    let room = as_bytes(record.get(HEADER..).unwrap_or_default());
    room.get(..plan_bytes).unwrap_or_default()
}
