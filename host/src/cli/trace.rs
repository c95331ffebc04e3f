//! `nashveil trace`: the outcome of one play.

use std::path::PathBuf;

use serde_json::json;

use super::Context;
use crate::failure::{Result, Status};
use crate::input::World;

const EXAMPLES: &str = "\
Examples:
  nashveil trace world.toml depot@drone,ridge@drone,ridge@truck,d@truck
  nashveil trace map.toml 0,0@drone,1,0@drone,1,0@truck";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// The states that the play visits, from the start state on; it ends at the last
    #[arg(value_name = "STATE,STATE,..", allow_hyphen_values = true)]
    states: String,
    /// Start here in place of the world's start
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    start: Option<String>,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let mut world = context.load_world(&args.world)?;
    if let Some(name) = &args.start {
        let start = world.find_state(name).map_err(|it| it.in_file("--start"))?;
        world.check_first_place(&args.states, name)?;
        world = World::load_starting_at(&args.world, &context.limits, start)?;
    }
    let outcome = world.trace_list(&args.states)?;
    let name = &world.outcomes[usize::from(outcome)];
    let line = format!("outcome: {name}");
    context.report(&json!({ "outcome": name }), |console| console.line(line));
    Ok(Status::Done)
}
