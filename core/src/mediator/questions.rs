//! Learning a region by asking for it.
//!
//! Every answer spends privacy, so by default the mediator spares the second player when the first one's
//! region leaves no path, and derives the punishments from the regions where it can.

use super::debate::{Asking, Awaited, Want};
use super::evidence::Within::{Anywhere, Punishable, Reported};
use super::{Mediator, ReplyError};
use crate::envelope::as_words_mut;
use crate::plan::PlanWriter;
use crate::set::Set;
use crate::{Ask, Outcome, Player, Reply, Stance};

/// Only [`Mediator::new`] names these calls, so that firmware which makes only offers links none of them.
pub(super) struct Questions {
    pub take_answer: TakeAnswer,
    pub offer_within_region: fn(&mut Mediator<'_>, Player) -> Awaited,
}

type TakeAnswer =
    fn(&mut Mediator<'_>, Player, Want, Reply<'_>) -> Result<Option<Awaited>, ReplyError>;

pub(super) const QUESTIONS: Questions = Questions {
    take_answer: |mediator, player, want, reply| mediator.take_answer(player, want, reply),
    offer_within_region: |mediator, asked| mediator.offer_within_region(asked),
};

impl Mediator<'_> {
    /// A responder's regions are about the whole model, and say little once states are closed or outcomes
    /// named. Then the mediator asks for the good outcomes, and works out the region itself.
    pub(super) fn asks_regions(&self) -> bool {
        self.model().keeps_regions()
    }

    pub(super) fn ask_for(&self, player: Player, want: Want) -> Ask {
        let surely = match want {
            Want::Region | Want::Punishment => player.of(self.debate.conceding),
            Want::Better => self.debate.stance(player).is_veiled(),
            Want::Weight => false,
        };
        match (want == Want::Region && self.asks_regions(), surely) {
            (true, false) => Ask::Region,
            (true, true) => Ask::Concede,
            (false, false) => Ask::Punishment,
            (false, true) => Ask::Sure,
        }
    }

    fn take_answer(
        &mut self,
        player: Player,
        want: Want,
        reply: Reply<'_>,
    ) -> Result<Option<Awaited>, ReplyError> {
        let (model, outcome) = (self.model(), self.agenda.current());
        let malformed = ReplyError::Malformed(player);
        match (self.ask_for(player, want), reply) {
            (Ask::Region | Ask::Concede, Reply::Losing(region))
            | (Ask::Region, Reply::Veiled(region)) => {
                let region = region.exactly(model.component_count()).ok_or(malformed)?;
                self.evidence.take_region(player, outcome, region)?;
            }
            (Ask::Punishment | Ask::Sure, Reply::Better(better)) => {
                let better = better.exactly(model.outcome_count()).ok_or(malformed)?;
                self.take_better(player, want, better)?;
            }
            _ => return Err(malformed),
        }
        if matches!(reply, Reply::Veiled(_)) && !self.debate.stance(player).is_veiled() {
            *player.of(self.debate.stances.each_mut()) = Some(Stance::Veiled);
        }
        Ok(match (want, player) {
            _ if self.makes_offers() => {
                if want == Want::Region {
                    self.debate.has_region = true;
                    self.derive_punishable(player);
                }
                self.next_offer()
            }
            (Want::Region, _) => self.after_region(player),
            (Want::Punishment, Player::First) if self.debate.plain => {
                Some(Awaited::Answer(Player::Second, Want::Punishment))
            }
            (Want::Punishment, _) => self.plan_or_ask(),
            (Want::Better, _) => (player == self.first_to_improve() && self.agenda.has_next())
                .then_some(Awaited::Answer(player.other(), Want::Better)),
            (Want::Weight, _) => self.after_weight(player),
        })
    }

    fn take_better(
        &mut self,
        player: Player,
        want: Want,
        better: Set<'_, Outcome>,
    ) -> Result<(), ReplyError> {
        let model = self.model();
        if better.contains(self.agenda.current()) {
            return Err(ReplyError::Impossible(player));
        }
        match want {
            Want::Region | Want::Punishment => {
                let has_reported = want == Want::Punishment;
                return self.evidence.take_closure(player, better, has_reported);
            }
            // "Surely better" is transitive, so what is dropped here is never wanted again.
            Want::Better => self.agenda.keep(better, model.watch),
            Want::Weight => {
                self.debate.weight += better.iter().filter(|&it| model.counts(it)).count() as u16;
            }
        }
        Ok(())
    }

    fn after_region(&mut self, player: Player) -> Option<Awaited> {
        let (outcome, plain) = (self.agenda.current(), self.debate.plain);
        match player {
            Player::First => (plain || self.evidence.has_path(outcome, [Reported, Anywhere]))
                .then_some(Awaited::Answer(Player::Second, Want::Region)),
            Player::Second if !self.evidence.has_path(outcome, [Reported; 2]) => None,
            Player::Second if plain => Some(Awaited::Answer(Player::First, Want::Punishment)),
            Player::Second => {
                self.derive_punishable(Player::First);
                self.derive_punishable(Player::Second);
                self.plan_or_ask()
            }
        }
    }

    /// Works out from a player's region where it can be punished. A player that was asked for its good
    /// outcomes instead has shown that already.
    fn derive_punishable(&mut self, player: Player) {
        if self.asks_regions() {
            self.evidence
                .derive_punishable(player, self.agenda.current());
        }
    }

    /// Tries the current outcome if it would be a smaller concession than the plan in hand.
    fn after_weight(&mut self, player: Player) -> Option<Awaited> {
        let debate = &mut self.debate;
        match debate.least {
            Some(least) if least <= debate.weight => None,
            _ if player == Player::First && debate.conceding == [true; 2] => {
                Some(Awaited::Answer(Player::Second, Want::Weight))
            }
            Some(_) => Some(Awaited::Answer(Player::First, Want::Region)),
            // It is the plan in hand that has been weighed.
            None => {
                debate.least = Some(debate.weight);
                None
            }
        }
    }

    /// Whom to ask for its good outcomes, if a path or a shorter one needs punishments that are not known
    /// yet. That answer makes a player's whole region punishable, so nobody is asked twice.
    fn whose_closure_is_needed(&mut self) -> Option<Player> {
        let (outcome, evidence) = (self.agenda.current(), &mut self.evidence);
        if !evidence.has_path(outcome, [Punishable; 2]) {
            let second_suffices = !evidence.has_path(outcome, [Reported, Punishable])
                && evidence.has_path(outcome, [Punishable, Reported]);
            return Some(if second_suffices {
                Player::Second
            } else {
                Player::First
            });
        }
        // A shorter route is worth a query, but not one that spends a ledger.
        let may_ask = Player::BOTH
            .map(|it| self.atlas.has_lengths() && self.debate.stance(it) != Stance::Ledger);
        evidence.who_could_shorten(outcome, self.atlas, may_ask)
    }

    /// Offers the other player a path with the punishment for `asked`, whose region is known, or first asks
    /// for a closure that this needs.
    fn offer_within_region(&mut self, asked: Player) -> Awaited {
        if let Some(player) = self.whose_closure_is_needed() {
            return Awaited::Answer(player, Want::Punishment);
        }
        self.draft();
        let writer = &mut PlanWriter::resume(as_words_mut(self.plan));
        (self.evidence).write_punishments(Player::BOTH.map(|it| it == asked), writer);
        Awaited::Verdict(asked.other(), Asking::Last)
    }

    /// Completes the plan and looks for a better one, or asks a player whose closure is needed.
    fn plan_or_ask(&mut self) -> Option<Awaited> {
        if let Some(player) = self.whose_closure_is_needed() {
            return Some(Awaited::Answer(player, Want::Punishment));
        }
        self.write_plan();
        let stances = Player::BOTH.map(|player| self.debate.stance(player));
        let debate = &mut self.debate;
        match debate.least {
            _ if !debate.choose.improves(stances) || !self.agenda.has_next() => {
                Some(Awaited::Nothing)
            }
            _ if !debate.has_concession() => {
                Some(Awaited::Answer(self.first_to_improve(), Want::Better))
            }
            // Whatever is surely better has fewer outcomes above it, so the least concession cannot be improved on.
            None => Some(debate.weigh()),
            Some(_) => {
                debate.least = Some(debate.weight);
                None
            }
        }
    }

    /// If the plan does not fit, its path is cut short where it passes a node twice. Then it always fits.
    fn write_plan(&mut self) {
        let (model, outcome) = (self.model(), self.agenda.current());
        self.debate.has_plan = [true, false].into_iter().any(|repeats| {
            let words = as_words_mut(self.plan);
            let mut writer = self
                .evidence
                .write_path(outcome, self.atlas, repeats, words);
            self.evidence.write_punishments([true; 2], &mut writer);
            writer.finish(model, self.debate.conceding).is_ok()
        });
    }

    /// A ledger is asked last, so that it is spared if the other player names nothing better.
    fn first_to_improve(&self) -> Player {
        match Player::BOTH.map(|player| self.debate.stance(player) == Stance::Ledger) {
            [true, false] => Player::Second,
            _ => Player::First,
        }
    }
}
