//! A negotiation, told to a person. It draws on the transcript alone, so it holds nothing private.

use nashveil_core::mediator::Purpose;
use nashveil_core::{Ask, Component, Node, Outcome, Plan, Player};

use super::query::{has_route, reached};
use super::route::outline;
use super::{Answer, Ending, Exchange, Mission, Negotiation, OwnedRegion, describe_route};
use crate::console::{counted, listed};
use crate::failure::{Result, Status};

/// How many outcomes a line lists.
const MOST_NAMES: usize = 16;

impl Negotiation {
    /// The negotiation as lines for a person.
    pub fn story(&self, mission: &Mission) -> Result<Vec<String>> {
        let (census, plan) = (Census::of(mission), self.plan(&mission.model)?);
        let mut lines = tell_rounds(&census, &self.transcript, plan)?;
        lines.push(String::new());
        match (plan, &self.ending) {
            (Some(plan), _) => tell_plan(mission, &plan, &mut lines),
            (None, &Ending::Stopped(player)) => {
                let player = mission.player_name(player);
                lines.push(format!("stopped: {player} would not answer"));
            }
            (None, Ending::Withheld) => {
                lines.push("withheld: no equilibrium keeps the secrets".to_owned());
            }
            (None, _) => tell_none(&census, &mut lines),
        }
        if self.status() == Status::Stopped {
            lines.push("  that leaves open whether an equilibrium exists".to_owned());
        }
        Ok(lines)
    }
}

fn tell_none(census: &Census, lines: &mut Vec<String>) {
    let mission = census.mission;
    let named = mission.model.named().map_or("", |_| " that counts");
    let reason = format!("every outcome{named} is ruled out");
    lines.push(format!("none: no equilibrium exists, as {reason}"));
    let outcomes = (0..).map(Outcome).zip(&census.endings);
    let unreached = outcomes.filter(|it| mission.model.counts(it.0) && it.1.is_empty());
    let unreached = listed(unreached.map(|it| mission.outcome_name(it.0)), MOST_NAMES);
    if !unreached.is_empty() {
        lines.push(format!("  no play ends in {unreached}"));
    }
}

/// Each round is one attempt at an outcome, or one search for something better than the plan in hand.
fn tell_rounds(
    census: &Census,
    transcript: &[Exchange],
    plan: Option<Plan>,
) -> Result<Vec<String>> {
    let rounds: Vec<&[Exchange]> = transcript.chunk_by(is_same_round).collect();
    let first_to = |purpose: Purpose| rounds.iter().position(|it| it[0].purpose == purpose);
    let (first_concession, first_weighing) = (first_to(Purpose::Concede), first_to(Purpose::Weigh));
    let compares = |index: usize| {
        first_weighing == Some(index) || rounds[index][0].purpose == Purpose::Compare
    };
    let last_about_plan = (rounds.iter())
        .rposition(|it| plan.is_some_and(|plan| it[0].query.outcome == plan.outcome()));
    let mut lines = Vec::new();
    for (index, round) in rounds.iter().enumerate() {
        let outcome = census.mission.outcome_name(round[0].query.outcome);
        if first_concession == Some(index) {
            let again = "no equilibrium keeps the secrets; going round again, with a concession";
            lines.push(again.to_owned());
        }
        lines.push(match round[0].purpose {
            _ if !compares(index) => format!("about {outcome}"),
            Purpose::Weigh => {
                format!("there is a plan for {outcome}; looking for a smaller concession")
            }
            _ => format!("there is a plan for {outcome}; looking for a better one for both"),
        });
        census.tell(round, &mut lines);
        let is_planned =
            last_about_plan == Some(index) || (index..rounds.len()).take(2).any(compares);
        if round.iter().any(|it| it.answer == Answer::Stop) {
            lines.extend(plan.map(|_| "  so the plan in hand stands".to_owned()));
        } else if !is_planned {
            lines.push(match census.obstacle(round)? {
                Some(obstacle) => format!("  ruled out: {obstacle}"),
                None => "  it has a plan, with a smaller concession".to_owned(),
            });
        }
    }
    Ok(lines)
}

/// Whether `next` belongs to the round of `one`. A round is about one outcome. A region query to the
/// first player begins a new round, unless it follows the weighing of a concession or an accepted offer.
fn is_same_round(one: &Exchange, next: &Exchange) -> bool {
    let goes_on = one.purpose == Purpose::Weigh || matches!(one.answer, Answer::Accepted(_));
    let begins =
        next.player == Player::First && matches!(next.query.ask, Ask::Region | Ask::Concede);
    one.query.outcome == next.query.outcome && (goes_on || (one.purpose == next.purpose && !begins))
}

/// The route that `exchange` offers, in words. There are none for a question.
pub fn describe_offer(mission: &Mission, exchange: &Exchange) -> Option<String> {
    Some(outline(mission, &exchange.offer.as_ref()?.path()))
}

/// The reply to an offer, in words.
pub fn describe_verdict(mission: &Mission, exchange: &Exchange) -> String {
    let player = mission.player_name(exchange.player);
    let concedes = exchange.offer.as_ref().is_some_and(|it| it.concedes);
    match exchange.answer.objection() {
        Some(node) => format!(
            "{player} objects: it would leave the route at {}, for something {}",
            mission.describe_place(node),
            exchange.better()
        ),
        None if concedes => format!("{player} accepts, as a concession"),
        None => format!("{player} accepts"),
    }
}

fn tell_plan(mission: &Mission, plan: &Plan, lines: &mut Vec<String>) {
    lines.push(format!("agreed: {}", mission.outcome_name(plan.outcome())));
    for player in mission.conceded_names(plan) {
        lines.push(format!(
            "  {player} conceded: it may gain by leaving the route, but only in a way that tells its secret"
        ));
    }
    let path: Vec<Node> = plan.path().collect();
    for line in describe_route(mission, &path) {
        lines.push(format!("  {line}"));
    }
    for punisher in Player::BOTH {
        let [own, other] = [punisher, punisher.other()].map(|it| mission.player_name(it));
        let response = match plan.punishment(punisher).len() {
            0 => "ends the game at its next turn".to_owned(),
            moves => format!("punishes it, with a move at {}", counted(moves, "node")),
        };
        lines.push(format!("  if {other} leaves the route, {own} {response}"));
    }
}

/// What the story needs to know of single nodes, gathered in one pass.
struct Census<'a> {
    mission: &'a Mission<'a>,
    /// The nodes in each component.
    sizes: Vec<u32>,
    /// For each outcome, the components in which a play can end with it. Some may be there twice.
    endings: Vec<Vec<Component>>,
}

impl<'a> Census<'a> {
    fn of(mission: &'a Mission<'a>) -> Self {
        let model = &mission.model;
        let mut sizes = vec![0; model.component_count()];
        let mut endings = vec![Vec::new(); model.outcome_count()];
        for node in mission.nodes() {
            sizes[model.component(node).index()] += 1;
        }
        for node in reached(model, |_| true) {
            let component = model.component(node);
            let endings = &mut endings[model.outcome(node).index()];
            if endings.last() != Some(&component) {
                endings.push(component);
            }
        }
        Self {
            mission,
            sizes,
            endings,
        }
    }

    /// An offer is told once, with each vehicle's reply below it. A vehicle that is asked again, for its
    /// part of the punishments, says nothing that the plan does not show.
    fn tell(&self, round: &[Exchange], lines: &mut Vec<String>) {
        let mut accepted: Vec<&Exchange> = Vec::new();
        for exchange in round {
            let Some(route) = describe_offer(self.mission, exchange) else {
                lines.push(format!("  {}", self.describe_question(exchange)));
                continue;
            };
            accepted.retain(|it| it.offers_as(exchange));
            if accepted.is_empty() {
                lines.push(format!("  offer: {route}"));
            }
            let objects = exchange.answer.objection().is_some();
            if objects || accepted.iter().all(|it| it.player != exchange.player) {
                lines.push(format!("    {}", describe_verdict(self.mission, exchange)));
            }
            match objects {
                true => accepted.clear(),
                false => accepted.push(exchange),
            }
        }
    }

    fn describe_question(&self, exchange: &Exchange) -> String {
        let better = exchange.better();
        let question = match exchange.query.ask {
            Ask::Punishment if exchange.stance.is_veiled() => {
                "which outcomes may be better".to_owned()
            }
            Ask::Punishment | Ask::Sure => format!("which outcomes are {better}"),
            _ => format!("where it can force nothing {better}"),
        };
        let reply = match &exchange.answer {
            Answer::Losing(region) | Answer::Veiled(region) => {
                let count: u32 = region.view().iter().map(|it| self.sizes[it.index()]).sum();
                let all = counted(self.mission.model.node_count(), "node");
                format!("{count} of {all}")
            }
            Answer::Better(better) => match self.mission.outcome_names(better.view()) {
                names if names.is_empty() => "nothing is".to_owned(),
                names => listed(names, MOST_NAMES),
            },
            other => other.kind().to_owned(),
        };
        let player = self.mission.player_name(exchange.player);
        format!("asked {player} {question}: {reply}")
    }

    /// Words for why the mediator found no path within the regions of this round. There are none if
    /// it found one, and then went on to a still smaller concession.
    fn obstacle(&self, round: &[Exchange]) -> Result<Option<String>> {
        let (outcome, is_weighed) = (round[0].query.outcome, round[0].purpose == Purpose::Weigh);
        let round = &round[round.partition_point(|it| it.purpose == Purpose::Weigh)..];
        if round.is_empty() {
            return Ok(Some("it would be no smaller a concession".to_owned()));
        }
        if round.iter().any(|it| it.answer.objection().is_some()) {
            return Ok(Some("no other route is left".to_owned()));
        }
        let model = &self.mission.model;
        let mut regions: Vec<(&Exchange, OwnedRegion)> = Vec::new();
        for exchange in round {
            let region = match &exchange.answer {
                _ if regions.iter().any(|it| it.0.player == exchange.player) => continue,
                Answer::Losing(region) | Answer::Veiled(region) => region.clone(),
                Answer::Better(good) => OwnedRegion::solve(model, exchange.player, good.view())?,
                _ => continue,
            };
            regions.push((exchange, region));
        }
        if is_weighed && has_route(model, regions.iter().map(|it| &it.1), outcome) {
            return Ok(None);
        }
        let name = |exchange: &Exchange| self.mission.player_name(exchange.player);
        let wins_at = |components: &[Component]| {
            let wins =
                |region: &OwnedRegion| !components.iter().any(|&it| region.view().contains(it));
            let (winner, _) = regions.iter().find(|(_, region)| wins(region))?;
            let (player, better) = (name(winner), winner.better());
            Some(format!("{player} can force something {better}"))
        };
        let endings = &self.endings[outcome.index()];
        Ok(Some(if endings.is_empty() {
            "no play ends there".to_owned()
        } else if let Some(wins) = wins_at(&[model.component(model.start())]) {
            format!("{wins} from the start")
        } else if let Some(wins) = wins_at(endings) {
            format!("once the play is there, {wins}")
        } else {
            let players: Vec<&str> = regions.iter().map(|it| name(it.0)).collect();
            let doubtful = |it: &&Exchange| {
                it.stance.is_veiled() && matches!(it.query.ask, Ask::Region | Ask::Punishment)
            };
            let doubted = round.iter().find(doubtful);
            let better = doubted.map_or("better", Exchange::better);
            let players = players.join(" or ");
            format!("every route there passes a point where {players} can force something {better}")
        }))
    }
}
