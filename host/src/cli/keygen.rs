//! `nashveil keygen`: a key for one vehicle and the mediator.

use std::path::PathBuf;

use serde_json::json;

use super::Context;
use crate::failure::{Result, Status};
use crate::transport::key;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  nashveil keygen drone.key")]
pub struct Args {
    /// The file to write; it must not exist yet
    file: PathBuf,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    key::generate(&args.file)?;
    let file = args.file.display().to_string();
    let line = format!("wrote {file}: give it to the ends of one link, and to nobody else");
    context.report(&json!({ "file": file }), |console| console.line(line));
    Ok(Status::Done)
}
