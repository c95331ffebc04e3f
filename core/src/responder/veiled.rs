//! The responder behind a veil. It remembers nothing, and its answers come from the two relations alone.

use super::AskError;
use crate::memory::Carver;
use crate::set::SetMut;
use crate::{Ask, Model, Plan, Player, Query, Reply, Veil, solver};

pub(super) struct Veiled<'a> {
    pub veil: Veil<'a>,
    /// Room for one pass of the solver.
    pub memory: &'a mut [u32],
}

impl Veiled<'_> {
    pub fn ask(
        &mut self,
        model: &Model<'_>,
        player: Player,
        query: Query,
    ) -> Result<Reply<'_>, AskError> {
        let surely = matches!(query.ask, Ask::Sure | Ask::Concede);
        let good = self
            .veil
            .better(query.outcome, surely)
            .ok_or(AskError::NoSuchOutcome)?;
        if !query.ask.wants_region() {
            return Ok(Reply::Better(good.into()));
        }
        let mut memory = Carver::checked_before(self.memory);
        let mut losing = SetMut::carve(&mut memory, model.component_count());
        solver::write_losing(model, player, good, &mut losing, memory.rest());
        let reply = if surely { Reply::Losing } else { Reply::Veiled };
        Ok(reply(losing.into_set().into()))
    }

    pub fn accepts(
        &self,
        player: Player,
        plan: &Plan<'_>,
        scratch: &mut [u32],
    ) -> Result<bool, AskError> {
        let good = self
            .veil
            .better(plan.outcome(), plan.conceded(player))
            .ok_or(AskError::OtherModel)?;
        plan.is_sound(player, good, scratch)
            .map_err(AskError::Scratch)
    }
}
