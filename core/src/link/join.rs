//! Joining the pieces of a mission, an offer or a plan in a fixed buffer.

use super::message::{PIECE, Piece, Receipt, put_piece};

#[derive(Clone, Copy, Default)]
pub(super) struct Join {
    total: u32,
    /// How many pieces are in, with no gap.
    pieces: u32,
}

impl Join {
    /// Whether `piece` is the start of a whole, or belongs to another one than those before.
    pub fn starts_anew(&self, piece: &Piece<'_>) -> bool {
        piece.index == 0 || piece.total != self.total
    }

    /// Keeps `piece` if it is the next one, and has the length that it must have. Unless the whole is
    /// then in `buffer`, it gives the receipt to send.
    pub fn add(&mut self, piece: &Piece<'_>, buffer: &mut [u8]) -> Result<(), Receipt> {
        if self.starts_anew(piece) {
            (self.total, self.pieces) = (piece.total, 0);
        }
        let whole = buffer.get_mut(..self.len()).ok_or(Receipt::TooLarge)?;
        if piece.index == self.pieces && put_piece(whole, piece.index, piece.data).is_some() {
            self.pieces += 1;
        }
        match self.pieces as usize == self.len().div_ceil(PIECE) {
            true => Ok(()),
            false => Err(Receipt::Needs(self.pieces)),
        }
    }

    /// The length of the whole, in bytes.
    pub fn len(&self) -> usize {
        self.total as usize
    }
}
