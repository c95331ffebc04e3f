//! The flags and the output that `negotiate` and `mediate` share.

use std::path::PathBuf;

use nashveil_core::{Outcome, mediator};
use serde_json::Value;

use super::Context;
use crate::failure::{Result, Status};
use crate::input::{Choose, Preference, World};
use crate::mission::{Mission, Negotiation, Profile, only_offers, plan_file};
use crate::picture;

#[derive(clap::Args, Default)]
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

impl From<Choose> for mediator::Choose {
    fn from(choose: Choose) -> Self {
        match choose {
            Choose::First => Self::First,
            Choose::Best => Self::Best,
        }
    }
}

/// The private preferences, for a picture.
pub fn preferences(profiles: &[Profile]) -> Vec<(usize, &Preference)> {
    let files = profiles.iter().map(|it| &it.file);
    files.map(|it| (it.player, &it.preference)).collect()
}

impl Mediation {
    /// With no flag but `--order`.
    pub fn in_order(order: Option<String>) -> Self {
        Self {
            order,
            ..Self::default()
        }
    }

    /// Checks the flags before any privacy is spent, and gives the mediator's settings. They must
    /// suit the `profiles` at hand. The content of `order` is replaced.
    pub fn prepare<'o>(
        &self,
        world: &World,
        profiles: &[Profile],
        order: &'o mut Vec<Outcome>,
        context: &mut Context,
    ) -> Result<mediator::Config<'o>> {
        context.claim(self.plan.iter().chain(&self.report))?;
        let numbers = match &self.order {
            Some(list) => (world.resolve_order(list)).map_err(|error| error.in_file("--order"))?,
            None => world.order.clone(),
        };
        *order = numbers.into_iter().map(Outcome).collect();
        let mut config = mediator::Config::default();
        (config.order, config.plain) = (order, self.plain);
        config.choose = (self.choose.or(world.choose)).map_or(mediator::Choose::Auto, Into::into);
        let asks_questions = self.plain || config.choose == mediator::Choose::Best;
        match profiles.iter().find(|it| it.answers_offers()) {
            Some(it) if asks_questions => Err(only_offers(&world.players[it.file.player])),
            _ => Ok(config),
        }
    }

    /// Writes the plan and the report, prints the negotiation, and gives the exit status. The report
    /// has the preferences of the `shown` profiles, and the JSON has `link`.
    pub fn conclude(
        &self,
        mission: &Mission,
        negotiation: &Negotiation,
        shown: &[Profile],
        link: Option<Value>,
        context: &mut Context,
    ) -> Result<Status> {
        let plan = negotiation.plan(&mission.model)?;
        if let (Some(path), Some(plan)) = (&self.plan, &plan) {
            plan_file::save(path, mission, plan)?;
        }
        let subject = picture::Subject {
            mission,
            plan,
            record: Some(negotiation),
            preferences: preferences(shown),
        };
        if let Some(path) = &self.report {
            subject.write(path)?;
        }
        if let Some(folder) = &self.figures {
            subject.write_figures(folder)?;
        }
        if context.json {
            context.console.json(&negotiation.to_json(mission, link)?);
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
