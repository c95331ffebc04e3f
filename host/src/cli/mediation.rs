//! The flags and the output that `negotiate` and `mediate` share.

use std::path::PathBuf;

use nashveil_core::Outcome;
use serde::Serialize;
use serde_json::Value;

use super::Context;
use crate::failure::{Result, Status};
use crate::files::{self, Access};
use crate::input::{Preference, World};
use crate::mission::{Mission, Negotiation, plan_file};
use crate::picture;

#[derive(clap::Args)]
pub struct Mediation {
    /// The outcomes to try first, in place of the world's `order`
    #[arg(long, value_name = "O,O,..", allow_hyphen_values = true)]
    order: Option<String>,
    /// Run the paper's Algorithm 1 as written, which asks more
    #[arg(long)]
    pub plain: bool,
    /// Write the agreed plan as JSON, for `verify`
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Write a web page with the route, the regions and the transcript; or the route alone, to FILE.svg
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write each figure of the report to an SVG file in this folder
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
}

/// What only one of the commands has to show.
#[derive(Default)]
pub struct Extras<'a> {
    /// For the report, if the user asked to see them.
    pub preferences: Vec<(usize, &'a Preference)>,
    /// For the JSON.
    pub link: Option<Value>,
}

#[derive(Serialize)]
struct Output<R> {
    #[serde(flatten)]
    record: R,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<Value>,
}

impl Mediation {
    /// Checks the flags before any privacy is spent, and gives the order for the mediator.
    pub fn prepare(&self, world: &World, context: &mut Context) -> Result<Vec<Outcome>> {
        for path in self.plan.iter().chain(&self.report) {
            context.claim_output(path)?;
        }
        let order = match &self.order {
            Some(list) => (world.resolve_order(list)).map_err(|error| error.in_file("--order"))?,
            None => world.order.clone(),
        };
        Ok(order.into_iter().map(Outcome).collect())
    }

    /// Writes the plan and the report, prints the record, and gives the exit status.
    pub fn conclude(
        &self,
        mission: &Mission,
        record: &Negotiation,
        extras: Extras,
        context: &mut Context,
    ) -> Result<Status> {
        let plan = record.plan(&mission.model)?;
        if let (Some(path), Some(plan)) = (&self.plan, &plan) {
            files::replace(path, Access::Public, |out| {
                plan_file::write(mission, plan, out)
            })?;
        }
        let subject = picture::Subject {
            mission,
            plan,
            record: Some(record),
            preferences: extras.preferences,
        };
        if let Some(path) = &self.report {
            subject.write(path)?;
        }
        if let Some(folder) = &self.figures {
            subject.write_figures(folder)?;
        }
        if context.json {
            let (record, link) = (record.to_json(mission)?, extras.link);
            context.console.json(&Output { record, link });
        } else {
            record
                .story(mission)?
                .iter()
                .for_each(|line| context.console.line(line));
        }
        if let (Some(path), None) = (&self.plan, &plan) {
            let note = format!("there is no plan, so {} is not written", path.display());
            context.console.note(note);
        }
        Ok(record.status())
    }
}
