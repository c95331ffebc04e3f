//! A play in a few lines, however long it is.

use nashveil_core::Node;

use super::Mission;
use crate::console::counted;
use crate::input::Layout;

/// A longer list of legs, or of places in one leg, loses its middle.
const MOST_LEGS: usize = 20;
const MOST_PLACES: usize = 10;

/// A summary, then a line for each leg: the stretch that one player moves before the other's turn.
pub fn describe_route(mission: &Mission, path: &[Node]) -> Vec<String> {
    let model = &mission.model;
    let legs = path.chunk_by(|&one, &next| model.owner(one) == model.owner(next));
    let legs: Vec<&[Node]> = legs.collect();
    let handovers = legs.len().saturating_sub(1);
    let lines = shortened(legs.len(), MOST_LEGS, "leg", |index| {
        describe_leg(mission, legs[index], index == handovers)
    });

    let steps = path.len().saturating_sub(1);
    let mut summary = match mission.world.delivery() {
        None => format!("route: {}", counted(steps, "move")),
        Some(_) => format!(
            "route: {} and {}",
            counted(steps - handovers, "move"),
            counted(handovers, "handover")
        ),
    };
    let waypoints: Option<Vec<_>> = path.iter().map(|&it| mission.waypoint(it)).collect();
    if let Some(waypoints) = waypoints {
        let stride =
            |pair: &[[f64; 2]]| libm::hypot(pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
        let length = waypoints
            .windows(2)
            .map(stride)
            .fold(0.0, |sum, it| sum + it);
        summary += &format!(", {length:.1} m; waypoints are x,y in metres");
    }
    if legs.len() > MOST_LEGS || legs.iter().any(|leg| leg.len() > MOST_PLACES) {
        summary += " (shortened; --json has every step)";
    }
    [summary].into_iter().chain(lines).collect()
}

fn describe_leg(mission: &Mission, leg: &[Node], is_last: bool) -> String {
    let owner = mission.model.owner(leg[0]);
    let [own, other] = [owner, owner.other()].map(|player| mission.player_name(player));
    let stops = landmarks(mission, leg);
    let places = shortened(stops.len(), MOST_PLACES, "waypoint", |index| {
        place_name(mission, stops[index])
    });
    let close = match (is_last, mission.world.delivery()) {
        (true, _) => "ends the game".to_owned(),
        (false, Some(_)) => format!("hands over to {other}"),
        (false, None) => format!("passes the turn to {other}"),
    };
    format!("{own}: {}, then {close}", places.join(" -> "))
}

/// The nodes worth naming: all of them, but of a long leg on a grid only its ends and corners.
fn landmarks(mission: &Mission, leg: &[Node]) -> Vec<Node> {
    let is_long_on_a_grid = |layout| leg.len() > MOST_PLACES && matches!(layout, &Layout::Grid(_));
    let delivery = mission.world.delivery();
    let Some(delivery) = delivery.filter(|it| is_long_on_a_grid(&it.layout)) else {
        return leg.to_vec();
    };
    // Cells are numbered row by row, so a straight line has equal differences.
    let cell = |node: Node| i64::from(delivery.place_of(mission.model.state(node).0));
    let turns = |three: &&[Node]| cell(three[0]) + cell(three[2]) != 2 * cell(three[1]);
    let corners = leg.windows(3).filter(turns).map(|three| three[1]);
    let (first, last) = (leg[0], leg[leg.len() - 1]);
    [first].into_iter().chain(corners).chain([last]).collect()
}

fn place_name(mission: &Mission, node: Node) -> String {
    let state = mission.model.state(node).0;
    let Some(delivery) = mission.world.delivery() else {
        return mission.world.state_name(state);
    };
    let name = delivery.layout.place_name(delivery.place_of(state));
    match (&delivery.layout, mission.waypoint(node)) {
        (Layout::Graph(_), Some([x, y])) => format!("{name} ({x:.2},{y:.2})"),
        _ => name,
    }
}

/// The texts of `count` items, or of the first and the last ones if there are more than `most`.
fn shortened(count: usize, most: usize, noun: &str, text: impl Fn(usize) -> String) -> Vec<String> {
    if count <= most {
        return (0..count).map(text).collect();
    }
    let kept = most / 2 - 1;
    let gap = format!(
        "... {} ...",
        counted(count - 2 * kept, &format!("more {noun}"))
    );
    let (head, tail) = ((0..kept).map(&text), (count - kept..count).map(&text));
    head.chain([gap]).chain(tail).collect()
}
