//! Telling a vehicle the mission: its start, the set of its named outcomes if it has one, and its closed states.
//!
//! An empty piece follows the last one. So the vehicle's owner has seen the mission before the receipt
//! that takes it is made, and before any vehicle is asked anything.

use super::Event;
use super::join::Join;
use super::message::{PIECE, Piece, Receipt, Request};
use super::service::Noted;
use crate::envelope::as_words_mut;
use crate::memory::{Cells, total};
use crate::model::Written;
use crate::{Model, Node, OutcomeSet, State};

fn bytes_of(mission: &Model<'_>) -> usize {
    4 * (1 + mission.named_set().len() + mission.closed().len())
}

pub(super) fn pieces(mission: &Model<'_>) -> usize {
    bytes_of(mission).div_ceil(PIECE) + 1
}

pub(super) fn request<'b>(
    mission: &Model<'_>,
    index: u32,
    buffer: &'b mut [u8; PIECE],
) -> Request<'b> {
    let mut words = ([mission.start().0].into_iter())
        .chain(mission.named_set().iter().copied())
        .chain(mission.closed().map(|state| state.0));
    Request::Mission {
        piece: Piece::of_words(&mut words, bytes_of(mission), index, buffer),
        is_named: mission.named().is_some(),
    }
}

/// The mission of one negotiation, at a vehicle. Once it is whole, nothing changes it.
#[derive(Default)]
pub(super) struct Briefing<'a> {
    /// The pieces, and then room for the mission's model. It is empty if no mission is taken.
    memory: &'a mut [u32],
    most_closed: u32,
    /// The words that the pieces have for named outcomes; with none, such a mission is declined.
    most_named: u16,
    join: Join,
    told: Option<Written>,
    /// How many words of named outcomes were told.
    named: u16,
}

impl<'a> Briefing<'a> {
    pub fn words(model: &Model<'_>, closed: usize) -> usize {
        total(&[1, closed, model.mission_words(closed)])
    }

    /// `memory` takes [`words`](Self::words), and `most_named` more.
    pub fn new(memory: &'a mut [u32], most_closed: usize, most_named: usize) -> Self {
        Briefing {
            memory,
            most_closed: most_closed as u32,
            most_named: most_named as u16,
            ..Self::default()
        }
    }

    pub fn clear(&mut self) {
        (self.join, self.told, self.named) = Default::default();
    }

    fn list_words(&self) -> usize {
        1 + usize::from(self.most_named) + self.most_closed as usize
    }

    /// The mission that was told, or else the model's own.
    pub fn mission<'s>(&'s self, model: &Model<'s>) -> Model<'s> {
        let (Some(told), Some(room)) = (self.told, self.memory.get(self.list_words()..)) else {
            return *model;
        };
        let mission = model.mission_written(told, room);
        let words = self.memory.part(1..=usize::from(self.named));
        let named = OutcomeSet::from_words(words).exactly(model.outcome_count());
        named.map_or(mission, |named| mission.naming(named))
    }

    pub fn add(&mut self, piece: &Piece<'_>, is_named: bool, model: &Model<'_>) -> Noted {
        let list_words = self.list_words();
        let (list, room) = match self.memory.split_at_mut_checked(list_words) {
            Some(parts) if !is_named || self.most_named != 0 => parts,
            _ => return (Receipt::Declined, None),
        };
        let pieces = self.join.len().div_ceil(PIECE) as u32;
        if self.told.is_some() {
            return match piece.index < pieces {
                true => (Receipt::Needs(piece.index + 1), None),
                false => (Receipt::Accepted, None),
            };
        }
        if let Err(receipt) = self.join.add(piece, as_words_mut(list).as_flattened_mut()) {
            return (receipt, None);
        }
        self.named = if is_named { self.most_named } else { 0 };
        let words = list.part(..self.join.len() / 4);
        self.told = words.split_first().and_then(|(&start, rest)| {
            let (named, closed) = rest.split_at_checked(self.named.into())?;
            let named = OutcomeSet::from_words(named);
            if is_named && named.exactly(model.outcome_count())?.is_empty() {
                return None;
            }
            let mut closed = closed.iter().map(|&state| State(state));
            let written = model.write_mission(Node(start), &mut closed, &[], room);
            written.ok()
        });
        match self.told {
            Some(_) => (Receipt::Needs(piece.index + 1), Some(Event::Mission)),
            None => (Receipt::Declined, None),
        }
    }
}
