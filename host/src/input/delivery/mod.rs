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
mod mask;
mod places;
mod positions;
mod section;
mod states;

pub use states::Delivery;

use super::{Arena, Context};
use crate::document::{Value, entries};
use crate::game::{Alphabet, Game};
use crate::maps::{Format, Layout, Place};
use crate::text::{Failure, Limit, Names, Result};
use crate::zones::{Chart, Lettering, Ruler, Zones};
use section::Section;

pub(super) fn read(table: Value, context: &mut Context) -> Result<(Game, Alphabet, Arena)> {
    let section = Section::read(table, context)?;
    let (keys, limits) = (section.keys, context.limits);
    let layout = read_layout(&section, context)?;
    let has_zones = keys.zones.map_or(Ok(false), Value::boolean)?;
    let map = keys.map.unwrap_or(table);
    let check_states = |count| map.at(limits.check(Limit::Nodes, count, "states on the map"));
    match keys.zones {
        Some(zones) if has_zones => zones.at(states::check_names(&layout))?,
        _ => check_states(states::count(&layout))?,
    }
    if Ruler::of(&layout).is_coarse {
        let cause = "the roads' lengths are so far apart that the short ones count as equal, and a route may not be the shortest";
        let hint = "bring the costs closer together, and give a road to avoid the cost `inf`";
        context.warn(section.blame().error(cause).with_hint(hint));
    }

    let [at, holder] = section.start.fields(["at", "holder"])?;
    let holder = section.start.require("holder", holder)?;
    let holder = holder.one_of("player", context.players)?;
    let written_at = section.start.require("at", at)?;
    let at = places::own_place(written_at, &layout, holder, context.players)?;

    let mut label_names = Names::default();
    let destinations = read_destinations(keys.destinations, &layout, &mut label_names)?;
    let starts = places::parts(keys.starts, &layout)?;
    let mut landmarks = [vec![at], places::singles(&starts, &layout)?].concat();
    let starts = places::set(&starts, &layout)?;
    let handovers = handovers::read(&keys, &layout, &mut landmarks, context)?;
    landmarks.extend(destinations.iter().flat_map(|it| &it.1));
    landmarks.extend(handovers.meetings().iter().flatten());
    if let Layout::Graph(graph) = &layout {
        landmarks.extend(graph.lane_middles());
    }
    let labels = read_labels(keys.labels, &layout, &mut label_names)?;

    // `--closed` takes both kinds of name.
    let mut lanes = entries(keys.lanes.filter(|it| it.is_table()))?;
    if let Some(lane) = lanes.find(|it| label_names.get(it.key().trim()).is_some()) {
        let cause = "a lane needs a name that no destination or label has";
        return Err(lane.locate_key(Failure::input(cause)));
    }

    let labelled = destinations.iter().chain(&labels).map(|it| it.1.as_slice());
    let lettering = Lettering::of(labelled, layout.access());
    let chart = Chart {
        layout: &layout,
        lettering: &lettering,
        landmarks: &landmarks,
        handovers: &handovers,
    };
    let mut zones = None;
    let (mut game, places) = if has_zones {
        let found = Zones::find(&chart, limits.raised(Limit::Nodes));
        let (found, game) = found.map_err(|count| {
            let finding = format!("the map's open places fall into {count} stretches");
            map.locate(limits.exceeded(Limit::Nodes, &finding))
        })?;
        check_states(game.state_count())?;
        (game, zones.insert(found).places().collect())
    } else {
        states::place_by_place(&chart)
    };
    let delivery = Delivery {
        unloaded: unloaded_layout(section, &layout, context)?,
        roams: section.roams,
        layout,
        destinations,
        handovers,
        labels,
        start: at,
        starts,
        places,
        zones,
        origin: keys.destinations.unwrap_or(table).origin(0),
    };
    let start = delivery.state_at(at, holder as usize);
    game.start = start.expect("the start is open to its holder");
    if !has_zones {
        game.starts = delivery.listed_starts().collect();
    }
    effect::check(written_at, &section, &game, &delivery, context)?;
    let alphabet = Alphabet {
        labels: label_names,
        letters: lettering.letters,
    };
    Ok((game, alphabet, Arena::Delivery(Box::new(delivery))))
}

fn read_layout(section: &Section, context: &mut Context) -> Result<Layout> {
    Ok(match section.format {
        Format::MovingAi => Layout::Grid(grid::from_terrain(section, context)?),
        Format::Ros => Layout::Grid(grid::from_occupancy(section, context)?),
        Format::Roads => Layout::Graph(graph::read(section, context)?),
    })
}

/// The map for vehicles without the parcel, unless that is the `loaded` map too. The two number their
/// places alike, except for the middles of lanes.
fn unloaded_layout(
    mut section: Section,
    loaded: &Layout,
    context: &Context,
) -> Result<Option<Layout>> {
    let has_mask = (section.vehicles.iter()).any(|it| it.loaded_keepout.is_some());
    if !has_mask && !matches!(loaded, Layout::Graph(graph) if graph.has_load_rules) {
        return Ok(None);
    }
    section.is_loaded = false;
    read_layout(&section, &mut context.quiet()).map(Some)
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
            let [x, y] = places::point(destination)?;
            format!("{x},{y}")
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
        let places = places::set(&places::parts(Some(label), layout)?, layout)?;
        if places.is_empty() {
            return Err(label.error("the label is on no place"));
        }
        labels.push((names[index].to_owned(), places));
    }
    Ok(labels)
}
