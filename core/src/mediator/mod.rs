//! The mediator: it asks about one outcome after another until one has an equilibrium.
//!
//! An equilibrium ends in `q` just when a path from the start to `q` stays in both players' losing
//! regions for `q`. Every answer spends privacy, so by default the mediator skips outcomes that no play
//! reaches, spares the second player when the first one's region leaves no path, and derives the
//! punishments from the regions where it can.

mod planner;
mod types;

pub use types::{Config, ReplyError, SetupError, Step};

use crate::envelope::{as_words, as_words_mut};
use crate::ids;
use crate::matrix::MatrixMut;
use crate::memory::{Carver, Cells, total};
use crate::set::{self, Set, SetMut};
use crate::solver::{self, reading::Reading};
use crate::{Ask, Component, Model, Outcome, Plan, Player, Query, Reply};

#[derive(Clone, Copy)]
enum Phase {
    Asking(Player, Ask),
    Planned,
    NoEquilibrium,
    Stopped(Player),
}

/// The paper's Algorithm 1 as a state machine with no I/O. It learns only what the replies say.
///
/// The [crate's front page](crate) shows a whole negotiation.
pub struct Mediator<'a> {
    model: &'a Model<'a>,
    plain: bool,
    phase: Phase,
    /// The outcomes not yet ruled out; the first is under discussion.
    agenda: &'a [u32],
    /// For each player, the region that it reported.
    reported: MatrixMut<'a, Player, Component>,
    /// For each player, the outcomes that may be good for all the mediator knows.
    good: MatrixMut<'a, Player, Outcome>,
    /// For each player, the losing region if all of those are good. There a punishment is known.
    punishable: MatrixMut<'a, Player, Component>,
    allowed: SetMut<'a, Component>,
    plan: &'a mut [u32],
    scratch: &'a mut [u32],
}

/// Which of a player's two regions a path must keep to.
#[derive(Clone, Copy)]
enum Within {
    Reported,
    Punishable,
}

impl<'a> Mediator<'a> {
    /// The words that a mediator needs: about six for each node and one for each edge.
    pub fn memory_words(model: &Model<'_>) -> usize {
        let (outcomes, components) = (model.outcome_count(), model.component_count());
        let scratch = planner::scratch_words(model).max(Reading::check_words(model));
        total(&[
            outcomes,
            2 * set::words_for(outcomes),
            5 * set::words_for(components),
            Plan::max_bytes(model) / 4,
            scratch,
        ])
    }

    /// Starts a negotiation.
    pub fn new(
        model: &'a Model<'a>,
        config: &Config<'_>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        let (outcomes, components) = (model.outcome_count(), model.component_count());
        let mut memory =
            Carver::new(memory, Self::memory_words(model)).map_err(SetupError::Memory)?;
        if let Some(index) = config
            .order
            .iter()
            .position(|outcome| outcome.index() >= outcomes)
        {
            return Err(SetupError::Order(index));
        }
        let agenda = memory.take(outcomes);
        let mut good = MatrixMut::carve(&mut memory, 2, outcomes);
        let mut mediator = Mediator {
            model,
            plain: config.plain,
            phase: Phase::NoEquilibrium,
            agenda: write_agenda(model, config, agenda, good.row_mut(Player::First)),
            good,
            reported: MatrixMut::carve(&mut memory, 2, components),
            punishable: MatrixMut::carve(&mut memory, 2, components),
            allowed: SetMut::carve(&mut memory, components),
            plan: memory.take(Plan::max_bytes(model) / 4),
            scratch: memory.rest(),
        };
        mediator.phase = mediator.open_discussion();
        Ok(mediator)
    }

    /// The model that the negotiation is about.
    pub fn model(&self) -> &'a Model<'a> {
        self.model
    }

    /// What to do next, or how the negotiation ended. It changes only when a reply is taken.
    pub fn step(&self) -> Step<'_> {
        match self.phase {
            Phase::Asking(player, ask) => Step::Ask(
                player,
                Query {
                    ask,
                    outcome: self.outcome(),
                },
            ),
            Phase::Planned => Step::Propose(Plan::written(self.model, as_words(self.plan))),
            Phase::NoEquilibrium => Step::NoEquilibrium,
            Phase::Stopped(player) => Step::Stopped(player),
        }
    }

    /// Takes a player's reply to the current query.
    pub fn receive(&mut self, player: Player, reply: Reply<'_>) -> Result<(), ReplyError> {
        let ask = match self.phase {
            Phase::Asking(asked, ask) if asked == player => ask,
            _ => return Err(ReplyError::NotAsked(player)),
        };
        self.phase = match (ask, reply) {
            (_, Reply::Stop) => Phase::Stopped(player),
            (Ask::Region, Reply::Losing(region)) => {
                let region = region.exactly(self.model.component_count());
                self.take_region(player, region.ok_or(ReplyError::Malformed(player))?)?;
                self.after_region(player)
            }
            (Ask::Punishment, Reply::Better(better)) => {
                let better = better.exactly(self.model.outcome_count());
                self.take_closure(player, better.ok_or(ReplyError::Malformed(player))?)?;
                if self.plain && player == Player::First {
                    Phase::Asking(Player::Second, Ask::Punishment)
                } else {
                    self.plan_or_ask()
                }
            }
            _ => return Err(ReplyError::Malformed(player)),
        };
        Ok(())
    }

    fn outcome(&self) -> Outcome {
        Outcome(self.agenda.first().copied().unwrap_or(0) as u16)
    }

    fn open_discussion(&self) -> Phase {
        if self.agenda.is_empty() {
            Phase::NoEquilibrium
        } else {
            Phase::Asking(Player::First, Ask::Region)
        }
    }

    fn take_region(
        &mut self,
        player: Player,
        region: Set<'_, Component>,
    ) -> Result<(), ReplyError> {
        if (Reading {
            model: self.model,
            player,
            outcome: self.outcome(),
            region,
        })
        .is_impossible(self.scratch)
        {
            return Err(ReplyError::Impossible(player));
        }
        self.reported.row_mut(player).assign(region);
        Ok(())
    }

    fn take_closure(&mut self, player: Player, better: Set<'_, Outcome>) -> Result<(), ReplyError> {
        solver::write_losing(self.model, player, better, &mut self.allowed, self.scratch);
        if better.contains(self.outcome()) || self.allowed.as_set() != self.reported.row(player) {
            return Err(ReplyError::Impossible(player));
        }
        self.good.row_mut(player).assign(better);
        self.punishable
            .row_mut(player)
            .assign(self.allowed.as_set());
        Ok(())
    }

    fn after_region(&mut self, player: Player) -> Phase {
        let still_possible = match player {
            Player::First if self.plain => true,
            Player::First => {
                self.allowed.assign(self.reported.row(player));
                solver::has_path(self.model, self.outcome(), &mut self.allowed, self.scratch)
            }
            Player::Second => self.has_path([Within::Reported; 2]),
        };
        if !still_possible {
            self.agenda = self.agenda.get(1..).unwrap_or_default();
            return self.open_discussion();
        }
        match player {
            Player::First => Phase::Asking(Player::Second, Ask::Region),
            Player::Second if self.plain => Phase::Asking(Player::First, Ask::Punishment),
            Player::Second => {
                Player::BOTH
                    .into_iter()
                    .for_each(|player| self.derive_punishable(player));
                self.plan_or_ask()
            }
        }
    }

    /// Solves the player's game as if everything were good that its region does not show to be bad.
    /// A punishment in that game is one in the real game too.
    fn derive_punishable(&mut self, player: Player) {
        let (model, outcome) = (self.model, self.outcome());
        let mut good = self.good.row_mut(player);
        Reading {
            model,
            player,
            outcome,
            region: self.reported.row(player),
        }
        .write_not_good(&mut good);
        good.complement();
        solver::write_losing(
            model,
            player,
            good.as_set(),
            &mut self.punishable.row_mut(player),
            self.scratch,
        );
    }

    /// Completes the plan, or asks a player whose closure is needed. A closure makes that player's two
    /// regions equal, so nobody is asked twice.
    fn plan_or_ask(&mut self) -> Phase {
        use Within::{Punishable, Reported};
        if self.has_path([Punishable; 2]) {
            self.intersect([Punishable; 2]);
            let good = Player::BOTH.map(|player| self.good.row(player));
            planner::write_plan(
                self.model,
                self.outcome(),
                self.allowed.as_set(),
                good,
                as_words_mut(self.plan),
                self.scratch,
            );
            return Phase::Planned;
        }
        let second_suffices =
            !self.has_path([Reported, Punishable]) && self.has_path([Punishable, Reported]);
        Phase::Asking(
            if second_suffices {
                Player::Second
            } else {
                Player::First
            },
            Ask::Punishment,
        )
    }

    fn intersect(&mut self, within: [Within; 2]) {
        let region = |player: Player| match player.of(within) {
            Within::Reported => self.reported.row(player),
            Within::Punishable => self.punishable.row(player),
        };
        self.allowed.assign(region(Player::First));
        self.allowed.intersect(region(Player::Second));
    }

    fn has_path(&mut self, within: [Within; 2]) -> bool {
        self.intersect(within);
        solver::has_path(self.model, self.outcome(), &mut self.allowed, self.scratch)
    }
}

/// Lists the outcomes to try, each once. `unlisted` is scratch for a set of outcomes.
fn write_agenda<'m>(
    model: &Model<'_>,
    config: &Config<'_>,
    agenda: &'m mut [u32],
    mut unlisted: SetMut<'_, Outcome>,
) -> &'m [u32] {
    unlisted.clear();
    if config.plain {
        unlisted.complement();
    }
    for component in model.components() {
        model
            .outcomes_in(component)
            .for_each(|outcome| unlisted.insert(outcome));
    }
    let mut len = 0;
    for outcome in config
        .order
        .iter()
        .copied()
        .chain(ids::first(model.outcome_count()))
    {
        if unlisted.contains(outcome) {
            unlisted.remove(outcome);
            agenda.put(len, outcome.0.into());
            len += 1;
        }
    }
    agenda.get(..len).unwrap_or_default()
}
