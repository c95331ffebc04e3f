//! One HTML page that needs no other file, and runs no script.

use nashveil_core::Node;

use super::svg::escape;
use super::{Figures, Subject};
use crate::console::counted;
use crate::failure::Result;
use crate::mission::{Ending, describe_route};

const TOO_LARGE: &str = "<p>This is too large to draw.</p>\n";

pub fn render(subject: &Subject, figures: &Figures) -> Result<String> {
    let (mission, world) = (subject.mission, subject.mission.world);
    let result = match (&subject.plan, subject.record.map(|it| &it.ending)) {
        (Some(plan), Some(_)) => format!(": agreed on {}", mission.outcome_name(plan.outcome())),
        (Some(plan), None) => format!(": a plan for {}", mission.outcome_name(plan.outcome())),
        (_, Some(&Ending::Stopped(player))) => {
            format!(": stopped by {}", mission.player_name(player))
        }
        (_, Some(Ending::Withheld)) => ": withheld".to_owned(),
        (_, Some(_)) => ": no equilibrium".to_owned(),
        (None, None) => String::new(),
    };
    let conceded = subject
        .plan
        .iter()
        .flat_map(|plan| mission.conceded_names(plan));
    let conceded = match conceded.collect::<Vec<_>>().join(" and ") {
        players if players.is_empty() => players,
        players => format!(", conceded by {players}"),
    };
    let title = escape(&format!(
        "{} and {}{result}{conceded}",
        world.players[0], world.players[1]
    ));
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n\
        <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n\
        <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n",
        include_str!("page.css")
    );
    if !subject.preferences.is_empty() {
        page +=
            "<p class=\"private\">This page shows private preferences. Do not pass it on.</p>\n";
    }
    page += &figures.map;

    if let Some(record) = subject.record {
        page += &format!(
            "<h2>Transcript</h2>\n{}<h2>Regions</h2>\n",
            preformatted(&record.story(mission)?)
        );
        page += "<p>An outcome has a plan if a route to it stays green for both vehicles.</p>\n";
        for (number, (exchange, figure)) in
            (1..).zip(record.transcript.iter().zip(&figures.regions))
        {
            if exchange.answer.region().is_some() {
                let player = escape(mission.player_name(exchange.player));
                let outcome = escape(mission.outcome_name(exchange.query.outcome));
                page += &format!("<h3>Query {number}: {player}, about {outcome}</h3>\n");
                page += figure.as_deref().unwrap_or(TOO_LARGE);
            }
        }
    } else if let Some(plan) = &subject.plan {
        page += &preformatted(&describe_route(
            mission,
            &plan.path().collect::<Vec<Node>>(),
        ));
    }

    let order: Vec<&str> = world
        .order
        .iter()
        .map(|&it| &*world.outcomes[usize::from(it)])
        .collect();
    page += &format!(
        "<h2>Outcomes</h2>\n<p>In the world's order: {}.</p>\n<h2>Automaton</h2>\n\
        <p>It has {}, starts in the yellow one, and reads the labels at each step. \
        Where no arrow applies, it stays.</p>\n<div class=\"wide\">{}</div>\n",
        escape(&order.join(", ")),
        counted(world.automaton.outcomes.len(), "state"),
        figures.automaton.as_deref().unwrap_or(TOO_LARGE)
    );
    for (&(player, _), figure) in subject.preferences.iter().zip(&figures.preferences) {
        page += &format!(
            "<h2>What {} prefers</h2>\n<p>Arrows lead to worse outcomes. Those in one box are equally good.</p>\n{}",
            escape(&world.players[player]),
            figure.as_deref().unwrap_or(TOO_LARGE)
        );
    }
    Ok(page + "</body>\n</html>\n")
}

fn preformatted(lines: &[String]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| escape(line)).collect();
    format!("<pre>{}</pre>\n", lines.join("\n"))
}
