//! The flags that choose one of a world's missions.

use crate::failure::Result;
use crate::input::World;
use crate::mission::{Mission, Terms};

#[derive(clap::Args)]
pub struct MissionFlags {
    /// Start here, as PLACE@HOLDER on a map: at one of `starts`, or with zones at any open place
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    start: Option<String>,
    /// Let no route enter this landmark, label or state; repeat it for more
    #[arg(long, value_name = "LANDMARK", allow_hyphen_values = true)]
    closed: Vec<String>,
    /// Count only this outcome as done, so that no plan ends in another; repeat it for more
    #[arg(long, value_name = "OUTCOME", allow_hyphen_values = true)]
    only: Vec<String>,
}

impl MissionFlags {
    pub fn terms(&self, world: &World) -> Result<Terms> {
        Terms::read(world, self.start.as_deref(), &self.closed)?.naming(world, &self.only)
    }

    /// The mission that the flags ask for, in the model of `mission`.
    pub fn apply<'a>(
        &self,
        mission: &Mission<'a>,
        memory: &'a mut Vec<u32>,
    ) -> Result<Mission<'a>> {
        mission.with(&self.terms(mission.world)?, memory)
    }
}
