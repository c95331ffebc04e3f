//! The tables that tie a model to its map, and those from which a board can build the model itself.

use nashveil_core::{Site, Way};

use super::public::Public;
use super::syntax::literal;
use super::table::{Struct, Table, numbers};
use crate::input::{Layout, Place, World};
use crate::mission::{Gazetteer, Landmark};

/// Each state's cell and waypoint, where the map has those.
pub fn states<'a>(name: &str, upper: &str, world: &'a World) -> Vec<Table<'a>> {
    let Some(delivery) = world.delivery() else {
        return Vec::new();
    };
    let (mut tables, layout) = (Vec::new(), &delivery.layout);
    let places = (0..world.game.state_count() as u32).map(|state| delivery.place_of(state));
    if let Layout::Grid(grid) = layout {
        let cells = places.clone().map(|place| grid.cell(place));
        tables.push(Table::new(
            "Each state's column and row, from 0 at the top left. Its holder is the node's owner.",
            format!("uint32_t {name}_state_cells[{upper}_STATES][2]"),
            cells.map(|(column, row)| format!("{{{column}, {row}}}")),
        ));
    }
    let waypoints = places.map(|place| layout.waypoint(place));
    if waypoints.clone().all(|waypoint| waypoint.is_some()) {
        tables.push(Table::new(
            format!("Each state's {}.", layout.units().describe()),
            format!("double {name}_state_waypoints[{upper}_STATES][2]"),
            waypoints.flatten().map(point),
        ));
    }
    tables
}

fn point([x, y]: [f64; 2]) -> String {
    format!("{{{x:?}, {y:?}}}")
}

pub fn atlas<'a>(name: &str, Gazetteer { sites, ways, .. }: &'a Gazetteer) -> Vec<Table<'a>> {
    let site = |site: &Site| format!("{{{}, {}u, {}}}", site.landmark, site.start, site.inside);
    let way = |way: &Way| {
        let [from, via, to] = [way.from.0, way.via.0, way.to.0];
        format!("{{{from}, {via}, {to}, {}u}}", way.length)
    };
    let atlas = |kind: &str| Struct::new("nashveil_atlas", &format!("{name}_{kind}"));
    let mut tables = atlas("atlas")
        .array("nashveil_site", "sites", sites.iter().map(site))
        .field("site_count", sites.len())
        .array("nashveil_way", "ways", ways.iter().map(way))
        .field("way_count", ways.len())
        .tables("Each state's landmark and start node, and the lengths of the ways between them.");
    tables.extend(
        atlas("sites")
            .field("sites", if sites.is_empty() { "NULL" } else { "sites" })
            .field("site_count", sites.len())
            .tables("The same without the lengths, which only a mediator needs."),
    );
    tables
}

/// A landmark's name, and its vehicle's if each has its own place of that name.
pub fn distinct_name(world: &World, gazetteer: &Gazetteer, number: usize) -> String {
    let Landmark { name, place, .. } = &gazetteer.landmarks[number];
    let on_map = world.delivery().zip(*place);
    match on_map.and_then(|(delivery, place)| delivery.sole_user(place)) {
        Some(player) => format!("{name}@{}", world.players[player]),
        None => name.clone(),
    }
}

/// What a vehicle's own navigation needs for its legs.
pub fn landmarks<'a>(public: &'a Public) -> Vec<Table<'a>> {
    let (Public { name, upper, .. }, world) = (public, public.mission.world);
    let (landmarks, keep_out) = (&public.gazetteer.landmarks, &public.gazetteer.keep_out);
    let layout = world.delivery().map(|delivery| &delivery.layout);
    let has_waypoints = |layout: &Layout| {
        (landmarks.iter()).any(|it| it.place.and_then(|it| layout.waypoint(it)).is_some())
    };
    let units = match layout {
        Some(layout) if has_waypoints(layout) => {
            format!("{}; 0, 0 if it has none", layout.units().describe())
        }
        Some(Layout::Grid(_)) => "column and row, from 0 at the top left".to_owned(),
        _ => "position, which is 0, 0 as this world has no coordinates".to_owned(),
    };
    let position = move |place: Option<Place>| {
        point(match layout.zip(place) {
            Some((Layout::Grid(grid), place)) if grid.frame.is_none() => grid.point(place),
            Some((layout, place)) => layout.waypoint(place).unwrap_or_default(),
            None => [0.0; 2],
        })
    };

    let points = landmarks.iter().map(move |it| {
        let (name, position) = (literal(&it.name), position(it.place));
        format!("{{{name}, {position}}}")
    });
    let areas = keep_out.iter().map(move |area| {
        let (zone, name) = (area.zone.0, literal(&area_name(world, area.state)));
        let [first, last] = area.corners.map(Some).map(position);
        format!("{{{zone}, {name}, {{{first}, {last}}}}}")
    });
    let area_count = keep_out.len() + 1;
    let mut tables = vec![
        Table::new(
            format!("Each landmark's name, and its {units}."),
            format!("nashveil_landmark {name}_landmarks[{upper}_LANDMARKS]"),
            points,
        ),
        Table::new(
            "What to keep out of in each zone, sorted by zone. The last entry's zone is NASHVEIL_NONE.",
            format!("nashveil_keep_out {name}_keep_out[{area_count}]"),
            areas.chain(["{NASHVEIL_NONE, NULL, {{0, 0}, {0, 0}}}".to_owned()]),
        ),
    ];
    if let Some(layout) = layout.filter(|it| it.level(0).is_some()) {
        let level = move |place: Place| literal(layout.level(place).unwrap_or_default());
        let areas = keep_out.iter().map(move |it| level(it.corners[0]));
        tables.push(Table::new(
            "The level that each landmark is on.",
            format!("char *const {name}_landmark_levels[{upper}_LANDMARKS]"),
            landmarks.iter().filter_map(|it| it.place).map(level),
        ));
        tables.push(Table::new(
            format!("The level of each entry of {name}_keep_out."),
            format!("char *const {name}_keep_out_levels[{area_count}]"),
            areas.chain(["NULL".to_owned()]),
        ));
    }
    tables
}

/// The labels at a state. If there are none, the name of the landmark or zone.
fn area_name(world: &World, state: u32) -> String {
    let labels = world.alphabet.names(world.game.letters[state as usize]);
    match world.delivery() {
        Some(delivery) if labels.is_empty() => delivery.site_name(state),
        _ => labels.join("+"),
    }
}

/// The game and the automaton.
pub fn sources<'a>(name: &str, upper: &str, world: &'a World) -> Vec<Table<'a>> {
    let (game, automaton) = (&world.game, &world.automaton);
    let mut tables = Struct::sized("nashveil_game", &format!("{name}_game"))
        .field("start", game.start)
        .field("state_count", game.state_count())
        .array("uint8_t", "owners", numbers(&game.owners))
        .array("uint32_t", "letters", numbers(&game.letters))
        .array("uint32_t", "first_move", numbers(&game.first_move))
        .array("uint32_t", "moves", numbers(&game.moves))
        .field("move_count", game.moves.len())
        .array("uint32_t", "starts", numbers(&game.starts))
        .field("start_count", game.starts.len())
        .tables("For nashveil_model_build, which makes the same model of this and the automaton.");
    tables.extend(
        Struct::sized("nashveil_automaton", &format!("{name}_automaton"))
            .field("start", automaton.start)
            .field("state_count", automaton.outcomes.len())
            .field("letter_count", automaton.letter_count)
            .field("outcome_count", format!("{upper}_OUTCOMES"))
            .array("uint32_t", "next", numbers(&automaton.next))
            .array("uint16_t", "outcomes", numbers(&automaton.outcomes))
            .field("outcome_key", format!("{upper}_OUTCOME_KEY"))
            .tables("It follows the play, and names the outcome."),
    );
    tables
}
