//! The responder behind a veil. It remembers nothing, and its answers come from the two relations alone.

use super::errors::AskError;
use crate::memory::Carver;
use crate::set::SetMut;
use crate::{Ask, Model, Plan, Player, Query, Reply, Stance, Veil, solver};

pub(super) struct Veiled<'a> {
    pub veil: Veil<'a>,
    pub answers: Answers,
    /// Room for one pass of the solver, if it answers questions.
    pub memory: &'a mut [u32],
}

/// What a veiled responder answers. Firmware links only the calls of the constants that it names.
#[derive(Clone, Copy)]
pub(crate) struct Answers(pub(super) &'static VeilCalls);

pub(super) struct VeilCalls {
    pub ask: Option<AskCall>,
    pub accepts: fn(Veil<'_>, Player, &Plan<'_>, &mut [u32]) -> Result<bool, AskError>,
}

type AskCall =
    for<'r> fn(&'r mut Veiled<'_>, &Model<'_>, Player, Query) -> Result<Reply<'r>, AskError>;

impl Answers {
    /// Questions, and offers too.
    pub const QUESTIONS: Answers = Answers(&VeilCalls {
        ask: Some(ask),
        accepts,
    });
    /// Offers alone.
    pub const OFFERS: Answers = Answers(&VeilCalls { ask: None, accepts });

    /// The words that the responder needs.
    pub fn words(self, model: &Model<'_>) -> usize {
        (self.0.ask).map_or(0, |_| solver::losing_region_words(model))
    }

    pub const fn stance(self, concedes: bool) -> Stance {
        Stance::veiled(self.0.ask.is_none(), concedes)
    }
}

fn ask<'r>(
    veiled: &'r mut Veiled<'_>,
    model: &Model<'_>,
    player: Player,
    query: Query,
) -> Result<Reply<'r>, AskError> {
    let surely = matches!(query.ask, Ask::Sure | Ask::Concede);
    let good = (veiled.veil.better(query.outcome, surely)).ok_or(AskError::NoSuchOutcome)?;
    if !query.ask.wants_region() {
        return Ok(Reply::Better(good.into()));
    }
    let mut memory = Carver::checked_before(veiled.memory);
    let mut losing = SetMut::carve(&mut memory, model.component_count());
    solver::write_losing(model, player, good, &mut losing, memory.rest());
    let reply = if surely { Reply::Losing } else { Reply::Veiled };
    Ok(reply(losing.into_set().into()))
}

fn accepts(
    veil: Veil<'_>,
    player: Player,
    plan: &Plan<'_>,
    scratch: &mut [u32],
) -> Result<bool, AskError> {
    let good = (veil.better(plan.outcome(), plan.conceded(player))).ok_or(AskError::OtherModel)?;
    plan.is_sound(player, good, scratch)
        .map_err(AskError::Scratch)
}
