//! The `[delivery]` section: a package, two vehicles, and the places they can take it.

mod graph;
mod grid;
mod labels;
mod layout;
mod places;
mod vehicle;

pub use layout::{Graph, Grid, Layout, Place};

use super::Context;
use crate::document::{Value, entries};
use crate::game::{Alphabet, Game};
use crate::text::{InputError, Limit, Names, Origin, Result, unknown};
use vehicle::{MapKind, Vehicle};

/// What the states of a delivery game stand for.
///
/// There is a state for each place and each vehicle that can be there, in the order of the places
/// and then of the players. A state's holder is its owner in the [`Game`].
#[derive(Clone, Debug)]
pub struct Delivery {
    pub layout: Layout,
    /// Each destination's name and place. Destination `n` has label `n` of the [`Alphabet`].
    pub destinations: Vec<(String, Place)>,
    /// Where the package may change hands, ascending. `None` is everywhere.
    pub handovers: Option<Vec<Place>>,
    /// The extra labels, each with its places in ascending order.
    pub labels: Vec<(String, Vec<Place>)>,
    /// Each state's place.
    places: Vec<Place>,
    /// Where the destinations are declared.
    pub(super) origin: Origin,
}

impl Delivery {
    pub fn place_of(&self, state: u32) -> Place {
        self.places[state as usize]
    }

    /// The state in which `holder` has the package at `place`, if it can be there.
    pub fn state_at(&self, place: Place, holder: usize) -> Option<u32> {
        let first = self.places.partition_point(|&other| other < place) as u32;
        state_from(first, self.layout.access()[place as usize], holder)
    }

    pub(super) fn state_named(&self, name: &str, players: &[String; 2]) -> Option<u32> {
        (0..2).find_map(|holder| {
            let place = self.layout.place_named(held_by(name, &players[holder])?)?;
            self.state_at(place, holder)
        })
    }

    pub(super) fn find_state(&self, name: &str, players: &[String; 2]) -> Result<u32> {
        if let Some(state) = self.state_named(name, players) {
            return Ok(state);
        }
        for (holder, player) in players.iter().enumerate() {
            if let Some(place) = held_by(name, player) {
                let place = self.layout.find_place(place)?;
                return Err(self
                    .layout
                    .blocked(place, 1 << holder, &format!("`{player}`")));
            }
        }
        Err(match name.rsplit_once('@') {
            Some((_, holder)) => unknown("player", holder, players.iter().map(String::as_str)),
            None => InputError::new(format!("unknown state `{name}`")).with_hint(format!(
                "a state is PLACE@HOLDER, such as `{name}@{}`",
                players[0]
            )),
        })
    }
}

/// The place in `PLACE@HOLDER`, if the holder is `player`.
fn held_by<'a>(state: &'a str, player: &str) -> Option<&'a str> {
    state.strip_suffix(player)?.trim_end().strip_suffix('@')
}

/// The holder's state at a place whose states start at `first`.
fn state_from(first: u32, access: u8, holder: usize) -> Option<u32> {
    (access >> holder & 1 == 1).then_some(first + u32::from(holder == 1 && access & 1 == 1))
}

pub(super) fn read(section: Value, context: &mut Context) -> Result<(Game, Alphabet, Delivery)> {
    let [
        start,
        destinations,
        handovers,
        labels,
        vehicles,
        map,
        cell_size,
        coordinates,
    ] = section.fields([
        "start",
        "destinations",
        "handovers",
        "labels",
        "vehicles",
        "map",
        "cell_size",
        "coordinates",
    ])?;
    let start = section.require("start", start)?;
    let vehicles = Vehicle::read_both(vehicles, map, context)?;
    let kind = MapKind::shared_by(&vehicles, section)?;
    kind.refuse_unless(&[MapKind::Ros], cell_size)?;
    kind.refuse_unless(&[MapKind::Graph], coordinates)?;
    let layout = match kind {
        MapKind::MovingAi => Layout::Grid(grid::from_terrain(&vehicles, context)?),
        MapKind::Ros => Layout::Grid(grid::from_occupancy(&vehicles, cell_size, context)?),
        MapKind::Graph => Layout::Graph(graph::read(&vehicles, coordinates, context)?),
    };
    let states = layout
        .access()
        .iter()
        .map(|access| access.count_ones() as usize)
        .sum();
    let within_limit = context
        .limits
        .check(Limit::Nodes, states, "states on the map");
    within_limit.map_err(|error| map.unwrap_or(section).locate(error))?;

    let [at, holder] = start.fields(["at", "holder"])?;
    let holder = start
        .require("holder", holder)?
        .one_of("player", context.players)?;
    let who = format!("`{}`", &context.players[holder]);
    let at = places::open_place(start.require("at", at)?, &layout, 1 << holder, &who)?;

    let mut label_names = Names::default();
    let mut delivery = Delivery {
        destinations: read_destinations(destinations, &layout, &mut label_names)?,
        handovers: handovers
            .map(|value| places::set(value, &layout))
            .transpose()?,
        labels: read_labels(labels, &layout, &mut label_names)?,
        places: Vec::with_capacity(states),
        origin: destinations.unwrap_or(section).origin(0),
        layout,
    };
    let (place_letters, letters) = labels::letters(&delivery);
    let mut game = build_game(&mut delivery, &place_letters, states);
    game.start = delivery
        .state_at(at, holder as usize)
        .expect("the start is open to its holder");
    let alphabet = Alphabet {
        labels: label_names,
        letters,
    };
    Ok((game, alphabet, delivery))
}

fn read_destinations(
    value: Option<Value>,
    layout: &Layout,
    labels: &mut Names,
) -> Result<Vec<(String, Place)>> {
    let listed: Vec<Value> = match value {
        None => Vec::new(),
        Some(table) if table.is_table() => table.entries()?.collect(),
        Some(list) if list.is_list() => list.list()?.collect(),
        Some(other) => {
            return Err(other.expected("a list of places, or a table from name to place"));
        }
    };
    let mut destinations = Vec::new();
    for destination in listed {
        let place = places::place(destination, layout)?;
        let name = if value.is_some_and(Value::is_table) {
            destination.key().trim().to_owned()
        } else if destination.is_list() {
            places::point(destination)?
                .map(|number| number.to_string())
                .join(",")
        } else {
            destination.name()?.to_owned()
        };
        let declared = labels.declare("destination", &name);
        declared.map_err(|error| destination.locate_key(error))?;
        destinations.push((name, place));
    }
    Ok(destinations)
}

fn read_labels(
    table: Option<Value>,
    layout: &Layout,
    names: &mut Names,
) -> Result<Vec<(String, Vec<Place>)>> {
    let mut labels = Vec::new();
    for label in entries(table)? {
        let declared = names.declare("label", label.key());
        let index = declared.map_err(|error| {
            label.locate_key(error.with_hint("a destination's name is a label already"))
        })?;
        let places = places::set(label, layout)?;
        if places.is_empty() {
            return Err(label.error("the label is on no place"));
        }
        labels.push((names[index].to_owned(), places));
    }
    Ok(labels)
}

/// Numbers the states, which fills `delivery.places`, and lists their moves.
fn build_game(delivery: &mut Delivery, place_letters: &[u32], states: usize) -> Game {
    let access = delivery.layout.access();
    let mut first_state = Vec::with_capacity(access.len());
    for (place, access) in (0..).zip(access) {
        first_state.push(delivery.places.len() as u32);
        delivery
            .places
            .extend(std::iter::repeat_n(place, access.count_ones() as usize));
    }
    let state_at = |place: Place, holder| {
        state_from(first_state[place as usize], access[place as usize], holder)
    };
    let handovers = delivery.handovers.as_ref();

    let mut game = Game::with_capacity(states);
    let mut successors = Vec::new();
    for place in 0..access.len() as Place {
        for holder in (0..2).filter(|&holder| state_at(place, holder).is_some()) {
            let reach = |next: Place| successors.extend(state_at(next, holder));
            match &delivery.layout {
                Layout::Grid(grid) => grid::steps(grid, place, holder).for_each(reach),
                Layout::Graph(graph) => graph::steps(graph, place, holder).for_each(reach),
            }
            if handovers.is_none_or(|handovers| handovers.binary_search(&place).is_ok()) {
                successors.extend(state_at(place, 1 - holder));
            }
            game.push(holder as u8, place_letters[place as usize], &mut successors);
        }
    }
    game.moves.shrink_to_fit();
    game
}
