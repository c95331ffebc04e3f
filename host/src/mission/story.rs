//! A negotiation, told to a person. It draws on the record alone, so it holds nothing private.

use nashveil_core::{Ask, Component, Node, Plan, Player, Region};

use super::{Answer, Ending, Exchange, Mission, Negotiation, describe_route};
use crate::console::{counted, listed};

/// How many outcomes a line lists.
const MOST_NAMES: usize = 16;

pub(super) fn tell(mission: &Mission, record: &Negotiation, plan: Option<Plan>) -> Vec<String> {
    let mut lines = Vec::new();
    let census = Census::of(mission);
    let rounds = (record.transcript).chunk_by(|one, next| one.query.outcome == next.query.outcome);
    let mut rounds = rounds.peekable();
    while let Some(round) = rounds.next() {
        let outcome = mission.outcome_name(round[0].query.outcome);
        lines.push(format!("about {outcome}"));
        for exchange in round {
            lines.push(format!("  {}", census.describe(exchange)));
        }
        if rounds.peek().is_some() || record.ending == Ending::NoEquilibrium {
            lines.push(format!("  ruled out: {}", census.objection(round)));
        }
    }
    lines.push(String::new());
    match (plan, &record.ending) {
        (Some(plan), _) => tell_plan(mission, &plan, &mut lines),
        (None, &Ending::Stopped(player)) => {
            let player = mission.player_name(player);
            lines.push(format!("stopped: {player} would not answer"));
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
    lines
}

fn tell_plan(mission: &Mission, plan: &Plan, lines: &mut Vec<String>) {
    lines.push(format!("agreed: {}", mission.outcome_name(plan.outcome())));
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
            let component = model.component(node);
            sizes[component.index()] += 1;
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
        let question = match exchange.query.ask {
            Ask::Punishment => "which outcomes are better",
            _ => "where it can force nothing better",
        };
        let reply = match &exchange.answer {
            Answer::Stop => "stop".to_owned(),
            Answer::Losing(region) => {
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
    fn objection(&self, round: &[Exchange]) -> String {
        let model = &self.mission.model;
        let regions = round.iter().filter_map(|exchange| match &exchange.answer {
            Answer::Losing(region) => Some((exchange.player, region.view())),
            _ => None,
        });
        let regions: Vec<(Player, Region)> = regions.collect();
        let wins_at = |components: &[Component]| {
            let wins = |region: Region| !components.iter().any(|&it| region.contains(it));
            let winner = regions.iter().find(|&&(_, region)| wins(region));
            winner.map(|&(player, _)| self.mission.player_name(player))
        };
        let endings = &self.endings[round[0].query.outcome.index()];
        if endings.is_empty() {
            "no play ends there".to_owned()
        } else if let Some(player) = wins_at(&[model.component(model.start())]) {
            format!("{player} can force something better from the start")
        } else if let Some(player) = wins_at(endings) {
            format!("once the play is there, {player} can force something better")
        } else {
            let players = regions.iter().map(|it| self.mission.player_name(it.0));
            let players = players.collect::<Vec<_>>().join(" or ");
            format!("every route there passes a point where {players} can force something better")
        }
    }
}
