//! The bytes that the status and the stored progress are both made of.
//!
//! A *word* is four bytes, the lowest first. A *number* is seven bits to a byte, the lowest first, with the
//! top bit set in each byte but the last.

use super::duty::Failure;
use super::job::terms::{Closing, End, Mission, Number, Vote};
use crate::memory::NONE;
use crate::plan::Progress;
use crate::{Node, Outcome, Player, State};

/// The most bytes that a mission may take. With them a status still fits a frame.
const MISSION_BYTES: usize = 50;

/// The top bit of an end's byte.
const HAS_DEVIATOR: u8 = 0x80;
// Below these, an end's byte is the number of a failure.
const FINISHED: u8 = 0x7d;
const LEFT: u8 = 0x7e;
const GOES_ON: u8 = 0x7f;

pub(super) fn is_small_enough(mission: &Mission) -> bool {
    Writer::count(|to| to.mission(mission)) <= MISSION_BYTES
}

/// Writes into a slice. Bytes that do not fit are dropped, but still counted.
pub(super) struct Writer<'b> {
    bytes: &'b mut [u8],
    len: usize,
}

impl<'b> Writer<'b> {
    pub fn new(bytes: &'b mut [u8]) -> Self {
        Writer { bytes, len: 0 }
    }

    /// How many bytes `write` writes.
    pub fn count(write: impl FnOnce(&mut Writer<'_>)) -> usize {
        let mut counter = Writer::new(&mut []);
        write(&mut counter);
        counter.len
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(never)]
    pub fn byte(&mut self, value: u8) {
        if let Some(byte) = self.bytes.get_mut(self.len) {
            *byte = value;
        }
        self.len += 1;
    }

    #[inline(never)]
    pub fn word(&mut self, value: u32) {
        (0..4).for_each(|index| self.byte((value >> (8 * index)) as u8));
    }

    #[inline(never)]
    pub fn number(&mut self, mut value: u32) {
        while value >= 0x80 {
            self.byte(value as u8 | 0x80);
            value >>= 7;
        }
        self.byte(value as u8);
    }

    /// One more than `value`, so that `u32::MAX`, which stands for none, takes one byte.
    pub fn index(&mut self, value: u32) {
        self.number(value.wrapping_add(1));
    }

    /// A byte that says whether a word follows.
    pub fn optional(&mut self, value: Option<u32>) {
        self.byte(value.is_some().into());
        value.into_iter().for_each(|word| self.word(word));
    }

    pub fn mission(&mut self, mission: &Mission) {
        self.number(mission.start.0);
        self.byte((mission.only.len() << 4 | mission.closed.len()) as u8);
        mission.closed.iter().for_each(|&it| self.number(it));
        mission.only.iter().for_each(|it| self.number(it.0.into()));
    }

    pub fn progress(&mut self, progress: &Progress) {
        progress.0.iter().for_each(|&word| self.index(word));
    }

    pub fn offer(&mut self, state: Option<State>) {
        self.index(state.map_or(NONE, |state| state.0));
    }

    pub fn deviator(&mut self, deviator: Option<Player>) {
        self.byte(deviator.map_or(0, |it| it as u8 + 1));
    }

    /// Its first byte is never 0.
    pub fn closing(&mut self, closing: &Closing) {
        let end = match closing.end {
            End::Failed(failure) => failure as u8,
            End::Finished => FINISHED,
            End::Left => LEFT,
            End::GoesOn => GOES_ON,
        };
        self.byte(end | (u8::from(closing.has_deviator) * HAS_DEVIATOR));
        self.word(closing.number.0);
        self.index(closing.node.0);
    }
}

/// Reads from a slice. Past the end it gives zeros, and is then no longer [sound](Self::is_sound).
pub(super) struct Reader<'b> {
    bytes: &'b [u8],
    is_sound: bool,
}

impl<'b> Reader<'b> {
    pub fn new(bytes: &'b [u8]) -> Self {
        Reader {
            bytes,
            is_sound: true,
        }
    }

    /// Whether all that was read was there, and made sense.
    pub fn is_sound(&self) -> bool {
        self.is_sound
    }

    #[inline(never)]
    pub fn byte(&mut self) -> u8 {
        let byte = self.bytes.split_off_first();
        self.is_sound &= byte.is_some();
        byte.copied().unwrap_or(0)
    }

    #[inline(never)]
    pub fn word(&mut self) -> u32 {
        (0..4).fold(0, |word, index| {
            word | u32::from(self.byte()) << (8 * index)
        })
    }

    #[inline(never)]
    pub fn number(&mut self) -> u32 {
        let mut value = 0;
        for index in 0..5 {
            let byte = self.byte();
            value |= u32::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                return value;
            }
        }
        self.is_sound = false;
        value
    }

    /// Two words, the lower first.
    pub fn long(&mut self) -> u64 {
        u64::from(self.word()) | u64::from(self.word()) << 32
    }

    pub fn index(&mut self) -> u32 {
        self.number().wrapping_sub(1)
    }

    pub fn optional(&mut self) -> Option<u32> {
        (self.byte() != 0).then(|| self.word())
    }

    pub fn deviator(&mut self) -> Option<Player> {
        Player::from_index(usize::from(self.byte()).wrapping_sub(1))
    }

    pub fn vote(&mut self) -> Vote {
        match self.byte() {
            1 => Vote::Confirmed,
            2 => Vote::Blocked,
            other => {
                self.is_sound &= other == 0;
                Vote::Open
            }
        }
    }

    /// Fills in a `mission` that closes and names nothing yet.
    pub fn mission(&mut self, mission: &mut Mission) {
        mission.start = Node(self.number());
        let counts = self.byte();
        for _ in 0..counts & 0xf {
            let landmark = self.number();
            self.is_sound &= mission.closed.push(landmark).is_ok();
        }
        for _ in 0..counts >> 4 {
            let outcome = Outcome(u16::try_from(self.number()).unwrap_or(u16::MAX));
            self.is_sound &= mission.only.push(outcome).is_ok();
        }
    }

    pub fn progress(&mut self) -> Progress {
        Progress([self.index(), self.index(), self.index(), self.index()])
    }

    pub fn offer(&mut self) -> Option<State> {
        Some(State(self.index())).filter(|state| state.0 != NONE)
    }

    /// None if a zero stands in its place.
    pub fn closing(&mut self) -> Option<Closing> {
        let byte = self.byte();
        let end = match byte & !HAS_DEVIATOR {
            0 => return None,
            FINISHED => End::Finished,
            LEFT => End::Left,
            GOES_ON => End::GoesOn,
            code => End::Failed(Failure::from_code(code)),
        };
        Some(Closing {
            number: Number(self.word()),
            end,
            node: Node(self.index()),
            has_deviator: byte & HAS_DEVIATOR != 0,
        })
    }
}
