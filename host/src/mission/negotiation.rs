//! A negotiation within one process, and what any negotiation leaves behind.

use nashveil_core::mediator::{self, Purpose, Step};
use nashveil_core::{Ask, Mediator, Model, Node, Plan, Player, Query, Stance};
use serde::Serialize;
use serde_json::Value;

use super::course::CourseJson;
use super::offers::offer_of;
use super::{
    Answer, Course, Entropy, Mission, NodeName, OwnedOffer, Survey, Vehicle, query_kind, zeroed,
};
use crate::failure::{Failure, Result, Status};

/// All that the mediator saw. It holds nothing that a vehicle did not say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Negotiation {
    pub transcript: Vec<Exchange>,
    pub ending: Ending,
}

/// One question or offer, and its reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exchange {
    pub player: Player,
    pub query: Query,
    /// None for a question.
    pub offer: Option<OwnedOffer>,
    pub answer: Answer,
    pub purpose: Purpose,
    pub stance: Stance,
}

impl Exchange {
    /// What "better" means here, as in "nothing surely better".
    pub fn better(&self) -> &'static str {
        let concedes = self.offer.as_ref().is_some_and(|it| it.concedes);
        if concedes || matches!(self.query.ask, Ask::Sure | Ask::Concede) {
            "surely better"
        } else if self.stance.is_veiled() {
            "that may be better"
        } else {
            "better"
        }
    }

    /// Whether both are offers of one route.
    pub fn offers_as(&self, other: &Self) -> bool {
        let paths = [self, other].map(|it| it.offer.as_ref().map(OwnedOffer::path));
        paths[0].is_some() && paths[0] == paths[1]
    }

    /// An entry of the JSON's `transcript`.
    pub fn to_json<'a>(&self, mission: &Mission<'a>) -> ExchangeJson<'a> {
        ExchangeJson {
            player: mission.player_name(self.player),
            ask: query_kind(self.query),
            outcome: mission.outcome_name(self.query.outcome),
            path: (self.offer.as_ref()).map(|it| mission.node_names(it.path().into_iter())),
            reply: self.answer.kind(),
            at: self.answer.objection().map(|node| mission.node_name(node)),
        }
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

impl Mission<'_> {
    /// A mediator that measures routes by `survey`, in `memory`, whose content is replaced.
    pub fn mediator<'m>(
        &'m self,
        config: &mediator::Config,
        survey: &'m Survey,
        memory: &'m mut Vec<u32>,
    ) -> Result<Mediator<'m>> {
        *memory = zeroed(Mediator::memory_words(&self.model))?;
        let mut mediator = Mediator::new(&self.model, config, memory).map_err(Failure::internal)?;
        (mediator.measure_by(survey.atlas())).map_err(Failure::internal)?;
        Ok(mediator)
    }
}

/// Lets a mediator of its own talk to `vehicles`, which are in the order of the players.
pub fn negotiate(
    mission: &Mission,
    vehicles: &mut [Vehicle; 2],
    config: &mediator::Config,
    entropy: &mut Entropy,
) -> Result<Negotiation> {
    let (survey, mut memory) = (mission.survey()?, Vec::new());
    let mediator = mission.mediator(config, &survey, &mut memory)?;
    let negotiation = conduct(mediator, vehicles, entropy)?;
    drop(memory);
    if let Some(plan) = negotiation.plan(&mission.model)? {
        for vehicle in vehicles {
            if !vehicle.accepts(&plan)? {
                let player = mission.player_name(vehicle.responder.player());
                return Err(Failure::internal(format!("{player} refused the plan")));
            }
        }
    }
    Ok(negotiation)
}

/// Runs `mediator` to its end. Unlike [`negotiate`], it does not put the plan to the vehicles.
pub fn conduct(
    mut mediator: Mediator,
    vehicles: &mut [Vehicle; 2],
    entropy: &mut Entropy,
) -> Result<Negotiation> {
    for Vehicle { responder, .. } in &*vehicles {
        mediator.meet(responder.player(), responder.stance());
    }
    let mut transcript = Vec::new();
    let ending = loop {
        let (player, query, offer, answer) = match mediator.step() {
            Step::Ask(player, query) => {
                let answer = vehicles[player.index()].ask(query, entropy)?;
                (player, query, None, answer)
            }
            Step::Offer(player, offer) => {
                let answer = vehicles[player.index()].judge(&offer)?;
                let query = offer_of(offer.outcome());
                (player, query, Some(offer.into()), answer)
            }
            Step::Propose(plan) => break Ending::Agreed(plan.bytes().to_vec()),
            Step::NoEquilibrium => break Ending::NoEquilibrium,
            Step::Stopped(player) => break Ending::Stopped(player),
            Step::Withheld => break Ending::Withheld,
            other => return Err(Failure::internal(format!("unknown step {other:?}"))),
        };
        let purpose = mediator.purpose();
        (mediator.receive(player, answer.view())).map_err(Failure::internal)?;
        transcript.push(Exchange {
            player,
            query,
            offer,
            answer,
            purpose,
            stance: vehicles[player.index()].responder.stance(),
        });
    };
    Ok(Negotiation { transcript, ending })
}

impl Negotiation {
    /// The agreed plan, if there is one.
    pub fn plan<'a>(&'a self, model: &'a Model<'a>) -> Result<Option<Plan<'a>>> {
        let Ending::Agreed(bytes) = &self.ending else {
            return Ok(None);
        };
        (Plan::open(model, bytes).map(Some)).map_err(Failure::internal)
    }

    pub fn status(&self) -> Status {
        match self.ending {
            Ending::Agreed(_) => Status::Done,
            Ending::NoEquilibrium => Status::NoEquilibrium,
            Ending::Stopped(_) | Ending::Withheld => Status::Stopped,
        }
    }

    /// What `--json` prints.
    pub fn to_json<'a>(
        &self,
        mission: &Mission<'a>,
        link: Option<Value>,
    ) -> Result<impl Serialize + use<'a>> {
        let plan = self.plan(&mission.model)?;
        let (result, stopped_by) = match self.ending {
            Ending::Agreed(_) => ("agreed", None),
            Ending::NoEquilibrium => ("none", None),
            Ending::Withheld => ("withheld", None),
            Ending::Stopped(player) => ("stopped", Some(mission.player_name(player))),
        };
        let path: Vec<Node> = plan.iter().flat_map(Plan::path).collect();
        let course = Course::of(mission, &path).map(|course| course.to_json(mission));
        let transcript = self.transcript.iter().map(|it| it.to_json(mission));
        Ok(NegotiationJson {
            result,
            outcome: plan.map(|plan| mission.outcome_name(plan.outcome())),
            conceded: plan.map_or(Vec::new(), |plan| mission.conceded_names(&plan)),
            path: plan.map(|plan| mission.node_names(plan.path())),
            course,
            stopped_by,
            transcript: transcript.collect(),
            link,
        })
    }
}

#[derive(Serialize)]
struct NegotiationJson<'a> {
    result: &'static str,
    outcome: Option<&'a str>,
    conceded: Vec<&'a str>,
    path: Option<Vec<NodeName>>,
    #[serde(flatten)]
    course: Option<CourseJson<'a>>,
    stopped_by: Option<&'a str>,
    transcript: Vec<ExchangeJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<Value>,
}

/// A struct, since a long path takes several times the memory as a [`Value`].
#[derive(Serialize)]
pub struct ExchangeJson<'a> {
    player: &'a str,
    ask: &'static str,
    outcome: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<Vec<NodeName>>,
    reply: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<NodeName>,
}
