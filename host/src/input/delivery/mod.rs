//! The `[delivery]` section: a parcel, two vehicles, and the places they can take it.

mod approach;
mod cause;
mod clearance;
mod effect;
mod graph;
mod grid;
mod handovers;
mod joining;
mod lanes;
mod layout;
mod mask;
mod places;
mod positions;
mod states;
mod vehicle;

pub use states::Delivery;

use super::Context;
use crate::document::{Value, entries, fields};
use crate::game::{Alphabet, Game};
use crate::maps::{Layout, Place};
use crate::text::{InputError, Limit, Names, Result};
use crate::zones::{Chart, Lettering, Ruler, Zones};
use effect::Written;
use states::States;
use vehicle::{MapKeys, MapKind, Vehicle};

pub(super) fn read(section: Value, context: &mut Context) -> Result<(Game, Alphabet, Delivery)> {
    fields! { section =>
        start, destinations, handovers, labels, vehicles, map, cell_size, coordinates, units, zones,
        starts, handover_distance, lift_cost, lanes, levels
    }
    let start = section.require("start", start)?;
    let vehicles = Vehicle::read_both(vehicles, map, context)?;
    let kind = MapKind::shared_by(&vehicles, section)?;
    kind.refuse_unless(&[MapKind::Ros], cell_size)?;
    for key in [coordinates, units, lift_cost, lanes, levels] {
        kind.refuse_unless(&[MapKind::Graph], key)?;
    }
    kind.refuse_unless(&[MapKind::Graph, MapKind::Ros], handover_distance)?;
    let keys = MapKeys {
        section,
        kind,
        vehicles,
        cell_size,
        coordinates,
        units,
        levels,
        lift_cost,
        lanes,
        is_loaded: true,
        is_lenient: false,
    };
    let layout = layout::read(&keys, context)?;
    let has_zones = zones.map(Value::boolean).transpose()?.unwrap_or(false);
    let check_states = |count: usize| {
        map.unwrap_or(section)
            .at((context.limits).check(Limit::Nodes, count, "states on the map"))
    };
    if has_zones {
        states::check_names(&layout).map_err(|error| zones.unwrap_or(section).locate(error))?;
    } else {
        check_states(states::count(&layout))?;
    }
    if Ruler::of(&layout).is_coarse() {
        let cause = "the roads' lengths are so far apart that the short ones count as equal, and a route may not be the shortest";
        let hint = "bring the costs closer together, and give a road to avoid the cost `inf`";
        context.warn(keys.blame().error(cause).with_hint(hint));
    }

    let [at, holder] = start.fields(["at", "holder"])?;
    let holder = start
        .require("holder", holder)?
        .one_of("player", context.players)?;
    let who = format!("`{}`", &context.players[holder]);
    let written_at = start.require("at", at)?;
    let at = places::open_place(written_at, &layout, 1 << holder, &who)?;

    let written = Written {
        start: written_at,
        starts,
        destinations,
        handovers,
        labels,
    };

    let mut label_names = Names::default();
    let origin = destinations.unwrap_or(section).origin(0);
    let destinations = read_destinations(destinations, &layout, &mut label_names)?;
    let starts = starts.map_or(Ok(Vec::new()), |it| places::parts(it, &layout))?;
    let mut landmarks = [vec![at], places::singles(&starts, &layout)?].concat();
    let starts = places::set(&starts, &layout)?;
    let handovers = handovers::read(handovers, handover_distance, &layout, context)?;
    landmarks.extend(&handovers.listed);
    landmarks.extend(destinations.iter().flat_map(|it| &it.1));
    landmarks.extend(handovers.meetings.pairs().iter().flatten());
    if let Layout::Graph(graph) = &layout {
        landmarks.extend(graph.lane_middles());
    }
    let labels = read_labels(labels, &layout, &mut label_names)?;

    // `--closed` takes both kinds of name.
    let mut lanes = entries(lanes.filter(|it| it.is_table()))?;
    if let Some(lane) = lanes.find(|it| label_names.get(it.key().trim()).is_some()) {
        let cause = "a lane needs a name that no destination or label has";
        return Err(lane.locate_key(InputError::new(cause)));
    }

    let labelled = destinations.iter().chain(&labels).map(|it| it.1.as_slice());
    let (lettering, letters) = Lettering::of(labelled, layout.access());
    let chart = Chart {
        layout: &layout,
        lettering: &lettering,
        letters: &letters,
        landmarks: &landmarks,
        handovers: handovers.places.as_deref(),
        meetings: &handovers.meetings,
    };
    let (states, mut game) = if has_zones {
        let most_spans = context.limits.raised(Limit::Nodes);
        let (zones, game) = Zones::find(&chart, most_spans).map_err(|count| {
            let finding = format!("the map's open places fall into {count} stretches");
            map.unwrap_or(section)
                .locate(context.limits.exceeded(Limit::Nodes, &finding))
        })?;
        check_states(game.state_count())?;
        (States::Zones(zones), game)
    } else {
        states::place_by_place(&chart)
    };
    let delivery = Delivery {
        unloaded: layout::unloaded(&keys, &layout, context)?,
        roams: vehicles.map(|it| it.roams),
        layout,
        destinations: (destinations.iter().map(|it| (it.0.clone(), it.1[0]))).collect(),
        destination_places: destinations.into_iter().map(|it| it.1).collect(),
        handovers: handovers.places,
        meetings: handovers.meetings,
        labels,
        start: at,
        starts,
        states,
        origin,
    };
    game.start = delivery
        .state_at(at, holder as usize)
        .expect("the start is open to its holder");
    if !has_zones {
        game.starts = delivery.listed_starts().collect();
    }
    effect::check(&written, &keys, &game, &delivery, context)?;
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
) -> Result<Vec<(String, Vec<Place>)>> {
    let mut destinations = Vec::new();
    for destination in places::destinations(value)? {
        let places = places::destination(destination, layout)?;
        let name = if value.is_some_and(Value::is_table) {
            destination.key().trim().to_owned()
        } else if destination.is_list() {
            places::point(destination)?
                .map(|number| number.to_string())
                .join(",")
        } else {
            destination.name()?.to_owned()
        };
        destination.at_key(labels.declare("destination", &name))?;
        destinations.push((name, places));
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
        let places = places::set(&places::parts(label, layout)?, layout)?;
        if places.is_empty() {
            return Err(label.error("the label is on no place"));
        }
        labels.push((names[index].to_owned(), places));
    }
    Ok(labels)
}
