//! A negotiation within one process, and what any negotiation leaves behind.

use nashveil_core::mediator::{self, Purpose, Step};
use nashveil_core::{Mediator, Model, Node, Plan, Player, Query, Stance};
use serde::Serialize;

use super::{
    Answer, Course, Entropy, Mission, NodeName, Vehicle, better, query_kind, story, zeroed,
};
use crate::failure::{Failure, Result, Status};

/// All that the mediator saw. It holds nothing that a vehicle did not say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Negotiation {
    pub transcript: Vec<Exchange>,
    pub ending: Ending,
}

/// One query and its reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exchange {
    pub player: Player,
    pub query: Query,
    pub answer: Answer,
    pub purpose: Purpose,
    pub stance: Stance,
}

impl Exchange {
    /// What "better" means here, as in "nothing surely better".
    pub fn better(&self) -> &'static str {
        better(self.query, self.stance.is_veiled())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Both vehicles accepted the plan with these bytes.
    Agreed(Vec<u8>),
    NoEquilibrium,
    Stopped(Player),
    /// No equilibrium keeps the secrets, which is no proof that none exists.
    Withheld,
}

/// Lets the core's mediator question `vehicles`, which are in the order of the players.
pub fn negotiate(
    mission: &Mission,
    vehicles: &mut [Vehicle; 2],
    config: &mediator::Config,
    entropy: &mut Entropy,
) -> Result<Negotiation> {
    let model = &mission.model;
    let survey = mission.survey()?;
    let mut memory = zeroed(Mediator::memory_words(model))?;
    let mut mediator = Mediator::new(model, config, &mut memory).map_err(Failure::internal)?;
    mediator
        .measure_by(survey.atlas())
        .map_err(Failure::internal)?;
    for Vehicle { responder, .. } in &*vehicles {
        mediator.meet(responder.player(), responder.stance());
    }
    let mut transcript = Vec::new();
    let ending = loop {
        match mediator.step() {
            Step::Ask(player, query) => {
                let purpose = mediator.purpose();
                let answer = vehicles[player.index()].ask(query, entropy)?;
                let received = mediator.receive(player, answer.view());
                received.map_err(Failure::internal)?;
                transcript.push(Exchange {
                    player,
                    query,
                    answer,
                    purpose,
                    stance: vehicles[player.index()].responder.stance(),
                });
            }
            Step::Propose(plan) => break Ending::Agreed(plan.bytes().to_vec()),
            Step::NoEquilibrium => break Ending::NoEquilibrium,
            Step::Stopped(player) => break Ending::Stopped(player),
            Step::Withheld => break Ending::Withheld,
            other => return Err(Failure::internal(format!("unknown step {other:?}"))),
        }
    };
    drop(memory);

    let negotiation = Negotiation { transcript, ending };
    if let Some(plan) = negotiation.plan(model)? {
        for vehicle in vehicles {
            if !vehicle.accepts(&plan)? {
                let player = mission.player_name(vehicle.responder.player());
                return Err(Failure::internal(format!("{player} refused the plan")));
            }
        }
    }
    Ok(negotiation)
}

impl Negotiation {
    /// The agreed plan, if there is one.
    pub fn plan<'a>(&'a self, model: &'a Model<'a>) -> Result<Option<Plan<'a>>> {
        match &self.ending {
            Ending::Agreed(bytes) => Plan::open(model, bytes).map(Some),
            _ => Ok(None),
        }
        .map_err(Failure::internal)
    }

    pub fn status(&self) -> Status {
        match self.ending {
            Ending::Agreed(_) => Status::Done,
            Ending::NoEquilibrium => Status::NoEquilibrium,
            Ending::Stopped(_) | Ending::Withheld => Status::Stopped,
        }
    }

    /// The negotiation as lines for a person.
    pub fn story(&self, mission: &Mission) -> Result<Vec<String>> {
        story::tell(mission, self, self.plan(&mission.model)?)
    }

    /// What `--json` prints. To add fields, flatten it into a struct.
    pub fn to_json<'a>(&self, mission: &Mission<'a>) -> Result<impl Serialize + use<'a>> {
        let plan = self.plan(&mission.model)?;
        let (result, stopped_by) = match self.ending {
            Ending::Agreed(_) => ("agreed", None),
            Ending::NoEquilibrium => ("none", None),
            Ending::Withheld => ("withheld", None),
            Ending::Stopped(player) => ("stopped", Some(mission.player_name(player))),
        };
        let path: Vec<Node> = plan.iter().flat_map(Plan::path).collect();
        let course = Course::of(mission, &path).map(|course| course.to_json(mission));
        let transcript = self.transcript.iter().map(|exchange| ExchangeJson {
            player: mission.player_name(exchange.player),
            ask: query_kind(exchange.query),
            outcome: mission.outcome_name(exchange.query.outcome),
            reply: exchange.answer.kind(),
        });
        Ok(NegotiationJson {
            result,
            outcome: plan.map(|plan| mission.outcome_name(plan.outcome())),
            conceded: plan.map_or(Vec::new(), |plan| mission.conceded_names(&plan)),
            path: plan.map(|plan| mission.node_names(plan.path())),
            course,
            stopped_by,
            transcript: transcript.collect(),
        })
    }
}

#[derive(Serialize)]
struct NegotiationJson<'a, C> {
    result: &'static str,
    outcome: Option<&'a str>,
    conceded: Vec<&'a str>,
    path: Option<Vec<NodeName>>,
    #[serde(flatten)]
    course: Option<C>,
    stopped_by: Option<&'a str>,
    transcript: Vec<ExchangeJson<'a>>,
}

#[derive(Serialize)]
struct ExchangeJson<'a> {
    player: &'a str,
    ask: &'static str,
    outcome: &'a str,
    reply: &'static str,
}
