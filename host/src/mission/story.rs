//! A negotiation, told to a person. It draws on the transcript alone, so it holds nothing private.

use nashveil_core::mediator::Purpose;
use nashveil_core::{Ask, Component, Node, Plan, Player};

use super::query::reached;
use super::{Answer, Ending, Exchange, Mission, Negotiation, OwnedRegion, describe_route};
use crate::console::{counted, listed};
use crate::failure::Result;

/// How many outcomes a line lists.
const MOST_NAMES: usize = 16;

pub(super) fn tell(
    mission: &Mission,
    negotiation: &Negotiation,
    plan: Option<Plan>,
) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    let census = Census::of(mission);
    let rounds: Vec<&[Exchange]> = negotiation.transcript.chunk_by(is_same_round).collect();
    let last_about_plan = plan.and_then(|plan| {
        rounds
            .iter()
            .rposition(|it| it[0].query.outcome == plan.outcome())
    });
    let mut previous = Purpose::Seek;
    for (index, round) in rounds.iter().enumerate() {
        let (outcome, purpose) = (
            mission.outcome_name(round[0].query.outcome),
            round[0].purpose,
        );
        if std::mem::replace(&mut previous, purpose) != purpose && purpose == Purpose::Concede {
            lines.push(
                "no equilibrium keeps the secrets; going round again, with a concession".to_owned(),
            );
        }
        lines.push(match purpose {
            Purpose::Compare => {
                format!("there is a plan for {outcome}; looking for a better one for both")
            }
            _ => format!("about {outcome}"),
        });
        for exchange in *round {
            lines.push(format!("  {}", census.describe(exchange)));
        }
        let is_planned = last_about_plan == Some(index)
            || (rounds.get(index + 1)).is_some_and(|next| next[0].purpose == Purpose::Compare);
        if round.iter().any(|it| it.answer == Answer::Stop) {
            lines.extend(plan.map(|_| "  so the plan in hand stands".to_owned()));
        } else if purpose != Purpose::Compare && !is_planned {
            lines.push(format!("  ruled out: {}", census.objection(round)?));
        }
    }
    lines.push(String::new());
    match (plan, &negotiation.ending) {
        (Some(plan), _) => tell_plan(mission, &plan, &mut lines),
        (None, &Ending::Stopped(player)) => {
            let player = mission.player_name(player);
            lines.push(format!("stopped: {player} would not answer"));
            lines.push("  that leaves open whether an equilibrium exists".to_owned());
        }
        (None, Ending::Withheld) => {
            lines.push("withheld: no equilibrium keeps the secrets".to_owned());
            lines.push("  that leaves open whether an equilibrium exists".to_owned());
        }
        (None, _) => {
            lines.push("none: no equilibrium exists, as every outcome is ruled out".to_owned());
            let outcomes = mission.world.outcomes.iter().zip(&census.endings);
            let unreached = outcomes.filter(|(_, endings)| endings.is_empty());
            let unreached = listed(unreached.map(|(name, _)| name), MOST_NAMES);
            if !unreached.is_empty() {
                lines.push(format!("  no play ends in {unreached}"));
            }
        }
    }
    Ok(lines)
}

/// Each attempt at an outcome begins with the first player's region.
fn is_same_round(one: &Exchange, next: &Exchange) -> bool {
    let begins =
        next.player == Player::First && matches!(next.query.ask, Ask::Region | Ask::Concede);
    (one.query.outcome, one.purpose) == (next.query.outcome, next.purpose) && !begins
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

    fn describe(&self, exchange: &Exchange) -> String {
        let better = exchange.better();
        let question = match exchange.query.ask {
            Ask::Punishment if exchange.stance.is_veiled() => {
                "which outcomes may be better".to_owned()
            }
            Ask::Punishment | Ask::Sure => format!("which outcomes are {better}"),
            _ => format!("where it can force nothing {better}"),
        };
        let reply = match &exchange.answer {
            Answer::Stop => "stop".to_owned(),
            Answer::Losing(region) | Answer::Veiled(region) => {
                let count: u32 = region.view().iter().map(|it| self.sizes[it.index()]).sum();
                let all = counted(self.mission.model.node_count(), "node");
                format!("{count} of {all}")
            }
            Answer::Better(better) => {
                let names = better.view().iter().map(|it| self.mission.outcome_name(it));
                Some(listed(names, MOST_NAMES))
                    .filter(|names| !names.is_empty())
                    .unwrap_or_else(|| "nothing is".to_owned())
            }
        };
        let player = self.mission.player_name(exchange.player);
        format!("asked {player} {question}: {reply}")
    }

    /// Words for why the mediator found no path within the regions of this round.
    fn objection(&self, round: &[Exchange]) -> Result<String> {
        let model = &self.mission.model;
        let mut regions: Vec<(&Exchange, OwnedRegion)> = Vec::new();
        for exchange in round {
            let region = match &exchange.answer {
                _ if regions.iter().any(|it| it.0.player == exchange.player) => continue,
                Answer::Losing(region) | Answer::Veiled(region) => region.clone(),
                Answer::Better(good) => OwnedRegion::solve(model, exchange.player, good.view())?,
                Answer::Stop => continue,
            };
            regions.push((exchange, region));
        }
        let name = |exchange: &Exchange| self.mission.player_name(exchange.player);
        let wins_at = |components: &[Component]| {
            let wins =
                |region: &OwnedRegion| !components.iter().any(|&it| region.view().contains(it));
            let (winner, _) = regions.iter().find(|(_, region)| wins(region))?;
            Some(format!(
                "{} can force something {}",
                name(winner),
                winner.better()
            ))
        };
        let endings = &self.endings[round[0].query.outcome.index()];
        Ok(if endings.is_empty() {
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
            let better = round
                .iter()
                .find(doubtful)
                .map_or("better", Exchange::better);
            let players = players.join(" or ");
            format!("every route there passes a point where {players} can force something {better}")
        })
    }
}
