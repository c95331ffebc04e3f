//! `nashveil draw`: a world, and perhaps a plan, as a page or as SVG.

use std::path::PathBuf;

use serde_json::json;

use super::Context;
use super::mediation::preferences;
use super::terms::MissionFlags;
use crate::failure::{Failure, Result, Status};
use crate::mission::plan_file::PlanFile;
use crate::picture::{self, Subject};

const EXAMPLES: &str = "\
Examples:
  nashveil draw world.toml                                    writes world.html
  nashveil draw world.toml --plan plan.json --out route.svg
  nashveil draw world.toml --preferences drone.toml --figures figures

`negotiate --report FILE.html` adds the transcript and each query's region.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The world file
    world: PathBuf,
    /// Draw the route of this plan, as `negotiate --plan` writes it
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Also draw the private preference in this player file
    #[arg(long, value_name = "FILE")]
    preferences: Vec<PathBuf>,
    /// The page to write, or FILE.svg for the map alone [default: the world's name, with .html]
    #[arg(long, short, value_name = "FILE.html")]
    out: Option<PathBuf>,
    /// Also write each figure to an SVG file in this folder
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
    #[command(flatten)]
    terms: MissionFlags,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Status> {
    let world = context.load_world(&args.world)?;
    let profiles = (args.preferences.iter()).map(|path| context.load_player(path, &world));
    let profiles = profiles.collect::<Result<Vec<_>>>()?;
    let default = PathBuf::from(args.world.file_name().unwrap_or_default()).with_extension("html");
    let out = args.out.as_ref().unwrap_or(&default);
    let load_plan = |path| PlanFile::load(path, &context.limits);
    let plan_file = args.plan.as_deref().map(load_plan).transpose()?;
    context.claim(args.plan.iter().chain([out]))?;
    let (mut buffer, mut copy, mut bytes) = (Vec::new(), Vec::new(), Vec::new());
    let mission = context.build_mission(&world, &mut buffer)?;
    let misfit = |reason: String| {
        let failure = Failure::input(format!("the plan does not fit this world: {reason}"));
        args.plan.iter().fold(failure, Failure::in_file)
    };
    let mut terms = args.terms.terms(&world)?;
    if let Some(file) = &plan_file {
        terms = terms.or(file.terms(&world).map_err(misfit)?);
    }
    let mission = mission.with(&terms, &mut copy)?;
    let plan = plan_file.map(|file| file.resolve(&mission, &mut bytes));
    let subject = Subject {
        mission: &mission,
        plan: plan.transpose().map_err(misfit)?,
        record: None,
        preferences: preferences(&profiles),
    };
    subject.write(out)?;
    match &args.figures {
        Some(folder) => subject.write_figures(folder)?,
        None if picture::is_svg(out) && !profiles.is_empty() => {
            let warning = "an SVG file holds the map alone; add --figures DIR for the preferences";
            context.console.warn(warning);
        }
        None => {}
    }
    let file = out.display().to_string();
    let line = format!("wrote {file}");
    context.report(&json!({ "file": file }), |console| console.line(line));
    Ok(Status::Done)
}
