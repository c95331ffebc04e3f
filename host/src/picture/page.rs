//! One HTML page that needs no other file, and runs no script.

use nashveil_core::{Node, Outcome};

use super::svg::escape;
use super::{Figures, Subject};
use crate::console::counted;
use crate::failure::Result;
use crate::mission::{Ending, describe_offer, describe_route, describe_verdict};

const TOO_LARGE: &str = "<p>This is too large to draw.</p>\n";
const ABOUT_REGIONS: &str = "An outcome has a plan if a route to it stays green for both vehicles.";
const ABOUT_OFFERS: &str = "The mediator offers the shortest route to an outcome. A vehicle objects \
    at the first place where it might gain by leaving that route, and the next offer avoids the place.";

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
    let conceded = subject.plan.and_then(|plan| mission.conceders(&plan));
    let conceded = conceded.map_or(String::new(), |it| format!(", conceded by {it}"));
    let [first, second] = &world.players;
    let title = escape(&format!("{first} and {second}{result}{conceded}"));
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
        page += "<h2>Transcript</h2>\n";
        page += &preformatted(&record.story(mission)?);
        page += &exchanges(subject, figures);
    } else if let Some(plan) = &subject.plan {
        let path: Vec<Node> = plan.path().collect();
        page += &preformatted(&describe_route(mission, &path));
    }

    let order = world.order.iter().copied().map(Outcome);
    let order: Vec<&str> = order.map(|it| mission.outcome_name(it)).collect();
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

/// A section with each region, and one with each offer.
fn exchanges(subject: &Subject, figures: &Figures) -> String {
    let (mission, mut regions, mut offers) = (subject.mission, String::new(), String::new());
    let mut count = 0;
    for (number, exchange, figure) in &figures.exchanges {
        let player = escape(mission.player_name(exchange.player));
        let outcome = escape(mission.outcome_name(exchange.query.outcome));
        let figure = figure.as_deref().unwrap_or(TOO_LARGE);
        let Some(route) = describe_offer(mission, exchange) else {
            regions += &format!("<h3>Query {number}: {player}, about {outcome}</h3>\n{figure}");
            continue;
        };
        let planned = subject.plan.map(|plan| plan.path().collect::<Vec<Node>>());
        let is_planned = exchange.offer.as_ref().map(|it| it.path()) == planned;
        let verdict = match exchange.answer.objection() {
            None if is_planned => "nobody objects, so this is the plan".to_owned(),
            _ => describe_verdict(mission, exchange),
        };
        count += 1;
        let talk = escape(&format!("{route}; {verdict}"));
        offers += &format!("<h3>Offer {count}: {outcome}</h3>\n<p>{talk}.</p>\n{figure}");
    }
    let section = |title: &str, about: &str, body: String| match body.is_empty() {
        true => body,
        false => format!("<h2>{title}</h2>\n<p>{about}</p>\n{body}"),
    };
    section("Regions", ABOUT_REGIONS, regions) + &section("Offers", ABOUT_OFFERS, offers)
}

fn preformatted(lines: &[String]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| escape(line)).collect();
    format!("<pre>{}</pre>\n", lines.join("\n"))
}
