//! `nashveil audit`.

use super::Context;
use crate::failure::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args, _context: &mut Context) -> Result<Status> {
    Err(Failure::machine("`audit` is not implemented yet"))
}
