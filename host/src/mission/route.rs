//! A play in a few lines, however long it is.

use std::iter::once;

use nashveil_core::plan::Then;
use nashveil_core::{Node, Player};

use super::query::reached;
use super::{Course, Leg, Mission};
use crate::console::{counted, listed};
use crate::input::{Delivery, Layout, Place};
use crate::maps::Units;

/// A longer list of legs, or of places in one leg, loses its middle.
const MOST_LEGS: usize = 20;
const MOST_PLACES: usize = 10;
const MOST_IN_OUTLINE: usize = 6;
const SHORTENED: &str = " (shortened; --json has every step)";

/// A summary, then a line for each leg, or in a `[game]` for each player's turn.
pub fn describe_route(mission: &Mission, path: &[Node]) -> Vec<String> {
    let mut lines = match Course::of(mission, path).zip(mission.world.delivery()) {
        Some((course, delivery)) => describe_course(mission, delivery, &course),
        None => describe_turns(mission, path),
    };
    let model = &mission.model;
    let is_stuck =
        |end: Node| reached(model, |_| true).all(|it| model.outcome(it) == model.outcome(end));
    if !model.is_default_mission() && matches!(path, &[end] if is_stuck(end)) {
        lines.push("from this start, no play ends in another outcome".to_owned());
    }
    let closed = listed(mission.closed_names().iter(), MOST_PLACES);
    lines.extend((!closed.is_empty()).then(|| format!("closed: {closed}")));
    let only = listed(mission.only_names(), MOST_PLACES);
    lines.extend((!only.is_empty()).then(|| format!("only: {only}")));
    lines
}

/// A path on one line. It names landmarks, and does not search for the way between them.
pub(super) fn outline(mission: &Mission, path: &[Node]) -> String {
    let model = &mission.model;
    let is_inside = |node: Node| {
        let delivery = mission.world.delivery();
        delivery.is_some_and(|it| it.is_inside(model.state(node).0))
    };
    let turns = turns(mission, path);
    let turns = shortened(turns.len(), MOST_IN_OUTLINE, "turn", |index| {
        let turn = turns[index];
        let is_end = |step: usize| step == 0 || step + 1 == turn.len();
        let stops = (0..turn.len()).filter(|&step| is_end(step) || !is_inside(turn[step]));
        let stops: Vec<usize> = stops.collect();
        let places = shortened(stops.len(), MOST_IN_OUTLINE, "place", |stop| {
            mission.describe_place(turn[stops[stop]])
        });
        let player = mission.player_name(model.owner(turn[0]));
        let verb = if stops.len() == 1 { "stays at" } else { "goes" };
        format!("{player} {verb} {}", places.join(" -> "))
    });
    turns.join(", then ")
}

/// The stretches of a path that have one owner.
fn turns<'a>(mission: &Mission, path: &'a [Node]) -> Vec<&'a [Node]> {
    let owner = |node: &Node| mission.model.owner(*node);
    path.chunk_by(|one, next| owner(one) == owner(next))
        .collect()
}

impl Mission<'_> {
    /// Where `node` is: a place on a map, and in a `[game]` its state.
    pub fn place(&self, node: Node) -> Place {
        let state = self.model.state(node).0;
        let start = self.start_place().filter(|_| node == self.model.start());
        start.unwrap_or_else(|| self.world.delivery().map_or(state, |it| it.place_of(state)))
    }

    /// Where `node` is, for a person to read: by its destination or label if it has one.
    pub(super) fn describe_place(&self, node: Node) -> String {
        let (state, place) = (self.model.state(node).0, self.place(node));
        let Some(delivery) = self.world.delivery() else {
            return self.world.state_name(state);
        };
        let is_known_start = node == self.model.start() && !self.starts_somewhere();
        match delivery.name_at(place) {
            _ if delivery.is_inside(state) && !is_known_start => {
                format!("the {}", delivery.site_name(state))
            }
            Some(name) => name.to_owned(),
            None => delivery.layout.place_name(place),
        }
    }
}

fn describe_turns(mission: &Mission, path: &[Node]) -> Vec<String> {
    let model = &mission.model;
    let turns = turns(mission, path);
    let lines = shortened(turns.len(), MOST_LEGS, "leg", |index| {
        let (turn, owner) = (turns[index], model.owner(turns[index][0]));
        let states = shortened(turn.len(), MOST_PLACES, "waypoint", |step| {
            mission.world.state_name(model.state(turn[step]).0)
        });
        let then = turns.get(index + 1).map_or(Then::End, |_| Then::HandOver);
        line(mission, owner, &states.join(" -> "), then)
    });
    let mut summary = format!("route: {}", counted(path.len().saturating_sub(1), "move"));
    if turns.len() > MOST_LEGS || turns.iter().any(|turn| turn.len() > MOST_PLACES) {
        summary += SHORTENED;
    }
    once(summary).chain(lines).collect()
}

fn describe_course(mission: &Mission, delivery: &Delivery, course: &Course) -> Vec<String> {
    let (legs, has_zones) = (&course.legs, delivery.zones().is_some());
    let moves = |leg: &Leg| leg.places.len() - 1;
    let lines = shortened(legs.len(), MOST_LEGS, "leg", |index| {
        let leg = &legs[index];
        let stops = worth_naming(delivery, leg);
        let mut places = shortened(stops.len(), MOST_PLACES, "waypoint", |stop| {
            place_name(&delivery.layout, stops[stop])
        });
        let name = delivery.name_at(leg.to).filter(|_| has_zones);
        if let Some(name) = name.filter(|&name| name != delivery.layout.place_name(leg.to))
            && let Some(last) = places.last_mut()
        {
            *last = format!("{name} at {last}");
        }
        if index == 0 && mission.starts_somewhere() {
            let zone = delivery.site_name(mission.model.state(mission.model.start()).0);
            let from = format!("from somewhere in the {zone}");
            // The leg's one place is where the parcel changes hands, which need not be where it starts.
            match (places.len(), leg.then) {
                (1, Then::HandOver) => places.insert(0, from),
                _ => places[0] = from,
            }
        }
        line(mission, leg.holder, &places.join(" -> "), leg.then)
    });

    let handovers = counted(course.handovers().count(), "handover");
    let mut summary = match mission.starts_somewhere() {
        true => format!("route: {handovers}"),
        false => {
            let moves = counted(legs.iter().map(moves).sum(), "move");
            format!("route: {moves} and {handovers}")
        }
    };
    if let Some(cost) = course.cost {
        summary += &format!(", at a cost of {cost}");
    }
    if let Some(length) = course.length_m {
        summary += &format!(", {length:.1} m");
    }
    if course.lift_rides > 0 {
        summary += &format!(" and {}", counted(course.lift_rides, "lift ride"));
    }
    if (legs.iter()).any(|leg| delivery.layout.waypoint(leg.from).is_some()) {
        summary += &format!("; waypoints are {}", delivery.layout.units().describe());
    }
    if legs.len() > MOST_LEGS || (!has_zones && legs.iter().any(|leg| moves(leg) >= MOST_PLACES)) {
        summary += SHORTENED;
    }
    let warning = course.warning(mission).map(|it| format!("warning: {it}"));
    once(summary).chain(lines).chain(warning).collect()
}

fn line(mission: &Mission, holder: Player, places: &str, then: Then) -> String {
    let [own, other] = [holder, holder.other()].map(|player| mission.player_name(player));
    let close = match (then, mission.world.delivery()) {
        (Then::GoOn, _) => "goes on".to_owned(),
        (Then::HandOver, Some(_)) => format!("hands over to {other}"),
        (Then::HandOver, None) => format!("passes the turn to {other}"),
        _ => "ends the game".to_owned(),
    };
    format!("{own}: {places}, then {close}")
}

/// The places of a leg to print. With zones these are its ends. Without zones they are all its places, but
/// only the ends and corners of a long leg on a grid.
fn worth_naming(delivery: &Delivery, leg: &Leg) -> Vec<Place> {
    let (places, has_zones) = (&leg.places, delivery.zones().is_some());
    let is_long_on_a_grid =
        places.len() > MOST_PLACES && matches!(delivery.layout, Layout::Grid(_));
    if places.len() == 1 || !(has_zones || is_long_on_a_grid) {
        return places.clone();
    }
    // Cells are numbered row by row, so a straight line has equal differences.
    let turns = |three: &&[Place]| !has_zones && three[0] + three[2] != 2 * three[1];
    let corners = places.windows(3).filter(turns).map(|three| three[1]);
    once(leg.from).chain(corners).chain([leg.to]).collect()
}

fn place_name(layout: &Layout, place: Place) -> String {
    let name = layout.place_name(place);
    let is_in_degrees = layout.units() == Units::Degrees;
    let decimals = if is_in_degrees { 7 } else { 2 };
    match (layout, layout.waypoint(place)) {
        (Layout::Graph(graph), Some([x, y])) => {
            let level = layout.level(place).filter(|_| graph.levels.len() > 1);
            let level = level.map_or(String::new(), |it| format!(" on {it}"));
            format!("{name} ({x:.decimals$},{y:.decimals$}{level})")
        }
        _ => name,
    }
}

/// The texts of `count` items, or of the first and the last ones if there are more than `most`.
fn shortened(count: usize, most: usize, noun: &str, text: impl Fn(usize) -> String) -> Vec<String> {
    if count <= most {
        return (0..count).map(text).collect();
    }
    let kept = most / 2 - 1;
    let left_out = counted(count - 2 * kept, &format!("more {noun}"));
    let gap = format!("... {left_out} ...");
    let (head, tail) = ((0..kept).map(&text), (count - kept..count).map(&text));
    head.chain([gap]).chain(tail).collect()
}
