//! `prefers_goals` and `lift`: a preference on goals, extended to the outcomes.

use super::formula::Reader;
use super::prefltlf::Import;
use super::stated::{self, comparisons};
use super::world::World;
use crate::document::Value;
use crate::goals::Lift;
use crate::preorder::Preference;
use crate::text::{Limits, Result};

pub(super) fn read(
    prefers_goals: Value,
    lift: Option<Value>,
    world: &World,
    limits: &Limits,
) -> Result<Preference> {
    let Some(goals) = &world.naming.goals else {
        let error = prefers_goals.error("the world has no [goals]");
        return Err(error.with_hint("rank its outcomes with `prefers`"));
    };
    let (on_goals, default) = if prefers_goals.is_list() {
        let stated = comparisons(Some(prefers_goals), goals)?;
        (stated::preference(&goals.names, &stated)?, Lift::DEFAULT)
    } else {
        let labels = &world.alphabet.labels;
        let import = Import::load(prefers_goals, Reader { labels, limits })?;
        (import.preference(goals)?, Lift::PREFLTLF)
    };
    let lift = lift.map_or(Ok(default), |it| it.choice("lift", &Lift::NAMED))?;
    let at_least = lift.between(&goals.sets, goals.names.len(), |upper, lower| {
        on_goals.at_least(upper as u16, lower as u16)
    });
    Ok(Preference::from_fn(goals.sets.len(), |upper, lower| {
        at_least(upper.into(), lower.into())
    }))
}
