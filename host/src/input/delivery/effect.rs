//! Warnings for what a delivery names, but no play reaches or no vehicle could drive.

use super::cause::{Miss, Target, explain};
use super::section::Section;
use super::states::Delivery;
use super::{approach, handovers, places};
use crate::document::{Value, entries};
use crate::game::Game;
use crate::input::Context;
use crate::maps::Place;
use crate::text::{MOST_WARNINGS, Result};

/// Searches the game, which is small with zones. The map is searched only to explain a miss. `start` is
/// the value that gives the place of the start.
pub(super) fn check(
    start: Value,
    section: &Section,
    game: &Game,
    delivery: &Delivery,
    context: &mut Context,
) -> Result<()> {
    let (layout, keys) = (&delivery.layout, &section.keys);
    let destinations = places::destinations(keys.destinations)?;
    let mut named = [vec![start], destinations.clone()].concat();
    let labels = entries(keys.labels)?.map(Some);
    for set in [keys.starts, keys.handovers].into_iter().chain(labels) {
        named.extend(places::parts(set, layout)?);
    }
    handovers::warn_of_strangers(&named, delivery, context);

    let destinations = destinations.into_iter().zip(&delivery.destinations);
    let destinations = destinations
        .map(|(value, (name, places))| (value, format!("the destination `{name}`"), &places[..]));
    let labels = (entries(keys.labels)?.zip(&delivery.labels))
        .map(|(value, (name, places))| (value, format!("the label `{name}`"), &places[..]));
    let visits: Vec<(Value, String, &[Place])> = destinations.chain(labels).collect();
    approach::check(&visits, game, delivery, context);

    let reached = game.reached([game.start].into_iter().chain(delivery.listed_starts()));
    let is_reached = |&place: &Place| delivery.states_at(place).any(|it| reached[it as usize]);
    let from = delivery.whence();
    let (mut misses, mut more) = (Vec::new(), 0);
    let mut miss = |value: Value, cause: String, target: Target| {
        if misses.len() < MOST_WARNINGS {
            let warning = value.error(format!("{from}{cause}"));
            misses.push(Miss { target, warning });
        } else {
            more += 1;
        }
    };
    for holder in 0..2 {
        let mut states = game.owners.iter().zip(&reached);
        if !states.any(|(&owner, &reached)| reached && usize::from(owner) == holder) {
            let name = &context.players[holder as u32];
            let cause = format!("`{name}` can never hold the parcel");
            let value = keys.handovers.unwrap_or(section.blame());
            miss(value, cause, Target::Holder(holder));
        }
    }
    for (value, name, places) in visits.iter().filter(|it| !it.2.iter().any(is_reached)) {
        let cause = format!("no play reaches {name}");
        miss(*value, cause, Target::Visit(places.to_vec()));
    }
    for part in places::parts(keys.handovers, layout)? {
        let is_pair = handovers::is_pair(part, context.players);
        let places = match is_pair {
            true => handovers::pair(part, layout, context.players)?.to_vec(),
            false => places::set(&[part], layout)?,
        };
        let hands_over = |&place: &Place| {
            (0..2).any(|holder| {
                delivery
                    .state_at(place, holder)
                    .is_some_and(|it| reached[it as usize])
                    && delivery.takers(place, holder).next().is_some()
            })
        };
        if !places.iter().any(hands_over) {
            let name = match part.is_table() {
                true if is_pair => "at this meeting".to_owned(),
                true => "in this area".to_owned(),
                false => format!("at `{}`", layout.place_name(places[0])),
            };
            let cause = format!("no play hands the parcel over {name}");
            miss(part, cause, Target::Meet(places));
        }
    }

    let holder = game.owners[game.start as usize].into();
    explain(&mut misses, section, delivery, holder, context);
    misses.iter().for_each(|it| context.warn(&it.warning));
    if more > 0 {
        let file = section.blame().source().path().display();
        context.warn(format!(
            "{file}: {from}no play reaches {more} more of the destinations, handovers and labels"
        ));
    }
    Ok(())
}
