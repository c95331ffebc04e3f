//! What the replies about one outcome show, and whether that is enough for a plan.

use super::{ReplyError, planner, route::Route};
use crate::envelope::Word;
use crate::matrix::MatrixMut;
use crate::memory::{Carver, total};
use crate::plan::PlanWriter;
use crate::set::{self, Set, SetMut};
use crate::solver::{self, reading::Reading};
use crate::{Atlas, Component, Model, Outcome, Player};
use Within::{Anywhere, Punishable, Reported};

pub(super) struct Evidence<'a> {
    pub model: &'a Model<'a>,
    /// For each player, its losing region.
    reported: MatrixMut<'a, Player, Component>,
    /// For each player, the outcomes that may be good for all the mediator knows.
    good: MatrixMut<'a, Player, Outcome>,
    /// For each player, its losing region if all those outcomes were good. Within it, a punishment is known.
    punishable: MatrixMut<'a, Player, Component>,
    allowed: SetMut<'a, Component>,
    pub scratch: &'a mut [u32],
}

/// Which of a player's regions a path must keep to.
#[derive(Clone, Copy)]
pub(super) enum Within {
    Anywhere,
    Reported,
    Punishable,
}

impl<'a> Evidence<'a> {
    pub fn words(model: &Model<'_>) -> usize {
        total(&[
            2 * set::words_for(model.outcome_count()),
            5 * set::words_for(model.component_count()),
            planner::scratch_words(model).max(Reading::check_words(model)),
        ])
    }

    pub fn carve(model: &'a Model<'a>, mut memory: Carver<'a>) -> Self {
        let components = model.component_count();
        Evidence {
            model,
            good: MatrixMut::carve(&mut memory, 2, model.outcome_count()),
            reported: MatrixMut::carve(&mut memory, 2, components),
            punishable: MatrixMut::carve(&mut memory, 2, components),
            allowed: SetMut::carve(&mut memory, components),
            scratch: memory.rest(),
        }
    }

    /// Of the outcomes that count, those that a play can reach from the start, or with `all` every one.
    pub fn outcomes(&mut self, all: bool) -> SetMut<'_, Outcome> {
        let model = self.model;
        // A search for an outcome that does not exist takes all that it reaches out of `allowed`.
        self.has_path(Outcome(u16::MAX), [Anywhere; 2]);
        let mut outcomes = self.good.row_mut(Player::First);
        outcomes.clear();
        if all {
            outcomes.complement();
        }
        for component in model.components().filter(|&it| !self.allowed.contains(it)) {
            model
                .outcomes_in(component)
                .for_each(|outcome| outcomes.insert(outcome));
        }
        model.keep_named(&mut outcomes);
        outcomes
    }

    /// Takes each player's regions to be everywhere, as long as it has said nothing against that.
    pub fn assume_everywhere(&mut self) {
        self.allow([Anywhere; 2]);
        let everywhere = self.allowed.as_set();
        for player in Player::BOTH {
            self.reported.row_mut(player).assign(everywhere);
            self.punishable.row_mut(player).assign(everywhere);
        }
    }

    pub fn take_objection(&mut self, player: Player, component: Component) {
        self.reported.row_mut(player).remove(component);
        self.punishable.row_mut(player).remove(component);
    }

    pub fn take_region(
        &mut self,
        player: Player,
        outcome: Outcome,
        region: Set<'_, Component>,
    ) -> Result<(), ReplyError> {
        if Reading::new(self.model, player, region).is_impossible(outcome, self.scratch) {
            return Err(ReplyError::Impossible(player));
        }
        self.reported.row_mut(player).assign(region);
        Ok(())
    }

    /// Solves the player's game as if everything were good that its region does not show to be bad.
    /// A punishment in that game is one in the real game too.
    pub fn derive_punishable(&mut self, player: Player, outcome: Outcome) {
        let mut good = self.good.row_mut(player);
        Reading::new(self.model, player, self.reported.row(player))
            .write_not_good(outcome, &mut good);
        good.complement();
        let punishable = &mut self.punishable.row_mut(player);
        solver::write_losing(self.model, player, good.as_set(), punishable, self.scratch);
    }

    /// Takes the good outcomes themselves, which make the player's two regions equal. If it has reported
    /// a region, they must give just that.
    pub fn take_closure(
        &mut self,
        player: Player,
        better: Set<'_, Outcome>,
        has_reported: bool,
    ) -> Result<(), ReplyError> {
        solver::write_losing(self.model, player, better, &mut self.allowed, self.scratch);
        let losing = self.allowed.as_set();
        if has_reported && losing != self.reported.row(player) {
            return Err(ReplyError::Impossible(player));
        }
        self.good.row_mut(player).assign(better);
        self.reported.row_mut(player).assign(losing);
        self.punishable.row_mut(player).assign(losing);
        Ok(())
    }

    pub fn has_path(&mut self, outcome: Outcome, within: [Within; 2]) -> bool {
        self.allow(within);
        solver::has_path(self.model, outcome, &mut self.allowed, self.scratch)
    }

    /// One of the players that `may_ask`, if their closures would open a shorter route.
    pub fn who_could_shorten(
        &mut self,
        outcome: Outcome,
        atlas: Atlas<'_>,
        may_ask: [bool; 2],
    ) -> Option<Player> {
        let player = (Player::BOTH.into_iter())
            .find(|&it| it.of(may_ask) && self.reported.row(it) != self.punishable.row(it))?;
        let if_asked = may_ask.map(|asked| if asked { Reported } else { Punishable });
        let [known, possible] = [[Punishable; 2], if_asked].map(|within| {
            self.allow(within);
            self.route(outcome, atlas).length()
        });
        (possible < known).then_some(player)
    }

    /// Begins a plan with the shortest path within both punishable regions, which must have one. `repeats`
    /// is as for [`Route::into_path`].
    pub fn write_path<'w>(
        &mut self,
        outcome: Outcome,
        atlas: Atlas<'_>,
        repeats: bool,
        words: &'w mut [Word],
    ) -> PlanWriter<'w> {
        let watch = self.model.watch;
        self.allow([Punishable; 2]);
        PlanWriter::new(words, self.route(outcome, atlas).into_path(repeats), watch)
    }

    /// Adds the punishments for those players that have `answered` questions.
    pub fn write_punishments(&mut self, answered: [bool; 2], writer: &mut PlanWriter<'_>) {
        let good = Player::BOTH.map(|it| it.of(answered).then(|| self.good.row(it)));
        planner::write_punishments(self.model, good, writer, self.scratch);
    }

    fn route<'w>(&'w mut self, outcome: Outcome, atlas: Atlas<'w>) -> Route<'w> {
        let allowed = self.allowed.as_set();
        Route::find(self.model, atlas, outcome, allowed, self.scratch)
    }

    fn allow(&mut self, within: [Within; 2]) {
        self.allowed.clear_watched(self.model.watch);
        self.allowed.complement();
        for player in Player::BOTH {
            match player.of(within) {
                Anywhere => {}
                Reported => self.allowed.intersect(self.reported.row(player)),
                Punishable => self.allowed.intersect(self.punishable.row(player)),
            }
        }
    }
}
