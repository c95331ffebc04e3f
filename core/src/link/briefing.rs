//! Telling a vehicle the mission: its start and then its closed states, a word each.
//!
//! An empty piece follows the last one. So the vehicle's owner has seen the mission before the receipt
//! that takes it is made, and before any vehicle is asked anything.

use super::Event;
use super::join::{Join, Joined};
use super::message::{PIECE, Piece, Receipt};
use crate::envelope::as_words_mut;
use crate::memory::total;
use crate::model::Written;
use crate::{Model, Node, State};

fn bytes_of(mission: &Model<'_>) -> usize {
    4 + 4 * mission.closed().len()
}

pub(super) fn pieces(mission: &Model<'_>) -> usize {
    bytes_of(mission).div_ceil(PIECE) + 1
}

pub(super) fn piece<'b>(mission: &Model<'_>, index: u32, buffer: &'b mut [u8; PIECE]) -> Piece<'b> {
    let words = [mission.start().0].into_iter();
    let words = words.chain(mission.closed().map(|state| state.0));
    let mut len = 0;
    for (cell, word) in
        (buffer.as_chunks_mut().0.iter_mut()).zip(words.skip(index as usize * PIECE / 4))
    {
        (*cell, len) = (word.to_le_bytes(), len + 4);
    }
    Piece {
        total: bytes_of(mission) as u32,
        index,
        data: buffer.get(..len).unwrap_or_default(),
    }
}

/// The mission of one negotiation, at a vehicle. Once it is whole, nothing changes it.
pub(super) struct Briefing<'a> {
    /// The pieces, and then room for the mission's model. It is empty if no mission is taken.
    memory: &'a mut [u32],
    most_closed: u32,
    join: Join,
    told: Option<Written>,
}

impl<'a> Briefing<'a> {
    pub fn words(model: &Model<'_>, closed: usize) -> usize {
        total(&[1, closed, model.mission_words(closed)])
    }

    pub fn new(memory: &'a mut [u32], most_closed: usize) -> Self {
        Briefing {
            memory,
            most_closed: most_closed as u32,
            join: Join::default(),
            told: None,
        }
    }

    pub fn clear(&mut self) {
        (self.join, self.told) = Default::default();
    }

    /// The mission that was told, or else the model's own.
    pub fn mission<'s>(&'s self, model: &Model<'s>) -> Model<'s> {
        match (self.told, self.memory.get(1 + self.most_closed as usize..)) {
            (Some(told), Some(room)) => model.mission_written(told, room),
            _ => *model,
        }
    }

    pub fn add(&mut self, piece: &Piece<'_>, model: &Model<'_>) -> (Receipt, Option<Event>) {
        let Some((list, room)) = self
            .memory
            .split_at_mut_checked(1 + self.most_closed as usize)
        else {
            return (Receipt::Declined, None);
        };
        let pieces = self.join.len().div_ceil(PIECE) as u32;
        if self.told.is_some() {
            return match piece.index < pieces {
                true => (Receipt::Needs(piece.index + 1), None),
                false => (Receipt::Accepted, None),
            };
        }
        match self.join.add(piece, as_words_mut(list).as_flattened_mut()) {
            Joined::Needs(index) => return (Receipt::Needs(index), None),
            Joined::TooLarge => return (Receipt::TooLarge, None),
            Joined::Whole => {}
        }
        let words = list.get(..self.join.len() / 4).unwrap_or_default();
        self.told = words.split_first().and_then(|(&start, closed)| {
            let mut closed = closed.iter().map(|&state| State(state));
            model.write_mission(Node(start), &mut closed, room).ok()
        });
        match self.told {
            Some(_) => (Receipt::Needs(piece.index + 1), Some(Event::Mission)),
            None => (Receipt::Declined, None),
        }
    }
}
