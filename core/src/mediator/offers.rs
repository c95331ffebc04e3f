//! Learning a region by offering paths.
//!
//! The region starts as everywhere. The mediator offers the shortest path within it, and takes out the
//! component of each node that is objected to. Only what is outside the true region is ever taken out, so
//! the first path that stands is a shortest one within the true region, and if none is left there is none.

use super::debate::{Asking, Awaited, Want};
use super::evidence::Within;
use super::{Mediator, ReplyError};
use crate::envelope::{as_words, as_words_mut};
use crate::plan::{PlanWriter, path_in};
use crate::{Model, Moves, Offer, Player, Reply};

impl Mediator<'_> {
    pub(crate) fn makes_only_offers(&self) -> bool {
        self.questions.is_none()
    }

    pub(super) fn gets_offers(&self, player: Player) -> bool {
        self.makes_only_offers() || self.debate.stance(player).answers_only_offers()
    }

    pub(super) fn makes_offers(&self) -> bool {
        Player::BOTH.into_iter().any(|it| self.gets_offers(it))
    }

    pub(super) fn offer(&self, player: Player, asking: Asking) -> Offer<'_> {
        let (concedes, wants_moves) = (player.of(self.debate.conceding), asking != Asking::First);
        let path = path_in(as_words(self.plan));
        Offer::unchecked(self.model(), path, concedes, wants_moves)
    }

    pub(super) fn first_offer(&mut self) -> Option<Awaited> {
        self.evidence.assume_everywhere();
        (self.debate.has_region, self.debate.repeats) = (false, true);
        self.next_offer()
    }

    /// Offers the shortest path that is left. If one player answers questions, it may have to be asked first.
    pub(super) fn next_offer(&mut self) -> Option<Awaited> {
        let (outcome, first) = (self.agenda.current(), self.debate.first);
        if !self.evidence.has_path(outcome, [Within::Reported; 2]) {
            return None;
        }
        let asked = Player::BOTH.into_iter().find(|&it| !self.gets_offers(it));
        match asked.zip(self.questions) {
            Some((asked, questions)) if self.debate.has_region => {
                Some((questions.offer_within_region)(self, asked))
            }
            Some((asked, _)) if asked == first => Some(Awaited::Answer(asked, Want::Region)),
            _ => {
                self.draft();
                Some(Awaited::Verdict(first, Asking::First))
            }
        }
    }

    pub(super) fn draft(&mut self) {
        let (outcome, words) = (self.agenda.current(), as_words_mut(self.plan));
        (self.evidence).write_path(outcome, self.atlas, self.debate.repeats, words);
    }

    pub(super) fn take_verdict(
        &mut self,
        player: Player,
        asking: Asking,
        reply: Reply<'_>,
    ) -> Result<Option<Awaited>, ReplyError> {
        let (model, offer) = (self.model(), self.offer(player, asking));
        match reply {
            Reply::Objected(at) if offer.path().any(|it| it == at) && model.owner(at) == player => {
                self.evidence.take_objection(player, model.component(at));
                Ok(self.next_offer())
            }
            Reply::Objected(_) => Err(ReplyError::Impossible(player)),
            Reply::Accepted(moves) => {
                add_moves(model, self.plan, player, asking, moves)?;
                Ok(self.after_acceptance(player, asking))
            }
            _ => Err(ReplyError::Malformed(player)),
        }
    }

    /// Room in which a link can join the pieces of any moves, while a verdict is awaited.
    pub(crate) fn room_for_moves(&mut self) -> &mut [u32] {
        self.evidence.scratch
    }

    /// As [`receive`](Self::receive), for an acceptance whose moves are so many words of that room.
    pub(crate) fn receive_joined(
        &mut self,
        player: Player,
        words: usize,
    ) -> Result<(), ReplyError> {
        let (model, joined) = (self.model(), self.evidence.scratch.get(..words));
        match (self.debate.awaited, joined.map(Moves::from_words)) {
            (Awaited::Verdict(asked, asking), Some(moves)) if asked == player => {
                add_moves(model, self.plan, player, asking, moves)?;
                let next = self.after_acceptance(player, asking);
                self.go_on(next);
                Ok(())
            }
            _ => Err(ReplyError::Malformed(player)),
        }
    }

    fn after_acceptance(&mut self, player: Player, asking: Asking) -> Option<Awaited> {
        let (model, other) = (self.model(), player.other());
        match (asking, self.gets_offers(other)) {
            (Asking::First, true) => return Some(Awaited::Verdict(other, Asking::Last)),
            (Asking::First, false) => return Some(Awaited::Answer(other, Want::Region)),
            (Asking::Last, true) => return Some(Awaited::Verdict(other, Asking::Again)),
            (Asking::Last, false) | (Asking::Again, _) => {}
        }
        let writer = PlanWriter::resume(as_words_mut(self.plan));
        if writer.finish(model, self.debate.conceding).is_ok() {
            self.debate.has_plan = true;
            return Some(Awaited::Nothing);
        }
        // The plan does not fit. One whose path has no node twice always does, so offer that path.
        self.debate.repeats = false;
        self.next_offer()
    }
}

/// Adds the moves with which `player` accepted to the draft, if they can be its punishment.
fn add_moves(
    model: &Model<'_>,
    draft: &mut [u32],
    player: Player,
    asking: Asking,
    moves: Moves<'_>,
) -> Result<(), ReplyError> {
    let words = moves.words().len();
    if !words.is_multiple_of(2) || (asking == Asking::First && words != 0) {
        return Err(ReplyError::Malformed(player));
    }
    let mut writer = PlanWriter::resume(as_words_mut(draft));
    let is_added = writer.add_punishment(model, player.other(), moves);
    is_added.then_some(()).ok_or(ReplyError::Impossible(player))
}
