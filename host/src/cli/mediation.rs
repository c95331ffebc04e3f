//! The flags and the output that `negotiate` and `mediate` share.

use std::path::PathBuf;

use nashveil_core::{Outcome, mediator};
use serde::Serialize;
use serde_json::Value;

use super::Context;
use crate::failure::{Result, Status};
use crate::files::{self, Access};
use crate::input::{Choose, Preference, World};
use crate::mission::{Mission, Negotiation, Profile, only_offers, plan_file};
use crate::picture;

#[derive(clap::Args)]
pub struct Mediation {
    /// The outcomes to try first, in place of the world's `order`
    #[arg(long, value_name = "O,O,..", allow_hyphen_values = true)]
    order: Option<String>,
    /// Run the paper's Algorithm 1 as written, which asks more
    #[arg(long)]
    plain: bool,
    /// Which equilibrium to settle on, in place of the world's `choose`
    #[arg(long, value_name = "first|best")]
    choose: Option<Choose>,
    /// Write the agreed plan as JSON, for `verify`
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Write a web page with the route, the transcript, and each offer and region; or the route alone, to FILE.svg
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
    negotiation: R,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<Value>,
}

impl From<Choose> for mediator::Choose {
    fn from(choose: Choose) -> Self {
        match choose {
            Choose::First => Self::First,
            Choose::Best => Self::Best,
        }
    }
}

/// All outcomes, in the order of `--order` or else of the world.
pub(super) fn read_order(list: Option<&str>, world: &World) -> Result<Vec<Outcome>> {
    let order = match list {
        Some(list) => (world.resolve_order(list)).map_err(|error| error.in_file("--order"))?,
        None => world.order.clone(),
    };
    Ok(order.into_iter().map(Outcome).collect())
}

/// A mediator's settings. Those that need questions are refused if a profile answers only offers.
pub(super) fn configure<'c>(
    world: &World,
    order: &'c [Outcome],
    choose: Option<Choose>,
    plain: bool,
    profiles: &[Profile],
) -> Result<mediator::Config<'c>> {
    let mut config = mediator::Config::default();
    (config.order, config.plain) = (order, plain);
    config.choose = (choose.or(world.choose)).map_or(mediator::Choose::Auto, Into::into);
    let asks_questions = plain || config.choose == mediator::Choose::Best;
    match profiles.iter().find(|it| it.answers_offers()) {
        Some(it) if asks_questions => Err(only_offers(&world.players[it.file.player])),
        _ => Ok(config),
    }
}

impl Mediation {
    /// Checks the flags before any privacy is spent, and gives the order for the mediator.
    pub fn prepare(&self, world: &World, context: &mut Context) -> Result<Vec<Outcome>> {
        for path in self.plan.iter().chain(&self.report) {
            context.claim_output(path)?;
        }
        read_order(self.order.as_deref(), world)
    }

    /// The mediator's settings, with the `order` that [`prepare`](Self::prepare) gave. They must suit
    /// the `profiles` at hand.
    pub fn config<'c>(
        &self,
        world: &World,
        order: &'c [Outcome],
        profiles: &[Profile],
    ) -> Result<mediator::Config<'c>> {
        configure(world, order, self.choose, self.plain, profiles)
    }

    /// Writes the plan and the report, prints the negotiation, and gives the exit status.
    pub fn conclude(
        &self,
        mission: &Mission,
        negotiation: &Negotiation,
        extras: Extras,
        context: &mut Context,
    ) -> Result<Status> {
        let plan = negotiation.plan(&mission.model)?;
        if let (Some(path), Some(plan)) = (&self.plan, &plan) {
            files::replace(path, Access::Public, |out| {
                plan_file::write(mission, plan, out)
            })?;
        }
        let subject = picture::Subject {
            mission,
            plan,
            record: Some(negotiation),
            preferences: extras.preferences,
        };
        if let Some(path) = &self.report {
            subject.write(path)?;
        }
        if let Some(folder) = &self.figures {
            subject.write_figures(folder)?;
        }
        if context.json {
            let (negotiation, link) = (negotiation.to_json(mission)?, extras.link);
            context.console.json(&Output { negotiation, link });
        }
        if context.wants_lines() {
            context.console.lines(negotiation.story(mission)?);
        }
        if let (Some(path), None) = (&self.plan, &plan) {
            let note = format!("there is no plan, so {} is not written", path.display());
            context.console.note(note);
        }
        Ok(negotiation.status())
    }
}
