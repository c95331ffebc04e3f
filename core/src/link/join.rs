//! Joining the pieces of a plan in a fixed buffer.

use super::message::{PIECE, PlanPiece, put_piece};

pub(super) enum Progress {
    Needs(u32),
    Whole,
    TooLarge,
}

pub(super) struct Join<'a> {
    buffer: &'a mut [u8],
    total: usize,
    /// How many pieces are in, with no gap.
    pieces: u32,
}

impl<'a> Join<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Join {
            buffer,
            total: 0,
            pieces: 0,
        }
    }

    pub fn clear(&mut self) {
        (self.total, self.pieces) = (0, 0);
    }

    /// Whether `piece` is the start of a plan, or belongs to another one than those before.
    pub fn starts_anew(&self, piece: &PlanPiece<'_>) -> bool {
        piece.index == 0 || piece.total as usize != self.total
    }

    /// Keeps `piece` if it is the next one, and has the length that it must have.
    pub fn add(&mut self, piece: &PlanPiece<'_>) -> Progress {
        if self.starts_anew(piece) {
            (self.total, self.pieces) = (piece.total as usize, 0);
        }
        let Some(whole) = self.buffer.get_mut(..self.total) else {
            return Progress::TooLarge;
        };
        if piece.index == self.pieces && put_piece(whole, piece.index, piece.data).is_some() {
            self.pieces += 1;
        }
        if self.pieces as usize == self.total.div_ceil(PIECE) {
            Progress::Whole
        } else {
            Progress::Needs(self.pieces)
        }
    }

    pub fn bytes(&self) -> &[u8] {
        self.buffer.get(..self.total).unwrap_or_default()
    }
}
