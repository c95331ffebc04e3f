//! Warnings for what a delivery names, but no play reaches.

use super::cause::{Target, explain};
use super::places::{self, EITHER};
use super::states::Delivery;
use super::vehicle::MapKeys;
use crate::document::{Value, entries};
use crate::game::Game;
use crate::input::Context;
use crate::maps::Place;
use crate::text::Result;

/// Past this many, the warnings are only counted.
const MOST_WARNINGS: usize = 8;

/// The keys of `[delivery]` that name places.
pub(super) struct Written<'a> {
    pub destinations: Option<Value<'a>>,
    pub handovers: Option<Value<'a>>,
    pub labels: Option<Value<'a>>,
}

/// This searches the game, which with zones is small. Only a miss makes it search the map.
pub(super) fn check(
    written: &Written,
    keys: &MapKeys,
    game: &Game,
    delivery: &Delivery,
    context: &mut Context,
) -> Result<()> {
    let layout = &delivery.layout;
    let reached = game.reached([game.start].into_iter().chain(delivery.listed_starts()));
    let is_reached = |&place: &Place| delivery.states_at(place).any(|it| reached[it as usize]);
    let mut misses: Vec<(Value, String, Target)> = Vec::new();
    let mut more = 0;
    let mut miss = |value, cause, target| match misses.len() < MOST_WARNINGS {
        true => misses.push((value, cause, target)),
        false => more += 1,
    };

    for holder in 0..2 {
        let mut states = game.owners.iter().zip(&reached);
        if !states.any(|(&owner, &reached)| reached && usize::from(owner) == holder) {
            let cause = format!(
                "`{}` can never hold the parcel",
                &context.players[holder as u32]
            );
            miss(
                written.handovers.unwrap_or(keys.blame()),
                cause,
                Target::Holder(holder),
            );
        }
    }
    for (value, (name, place)) in places::destinations(written.destinations)?
        .into_iter()
        .zip(&delivery.destinations)
    {
        if !is_reached(place) {
            miss(
                value,
                format!("no play reaches the destination `{name}`"),
                Target::Visit(vec![*place]),
            );
        }
    }
    let handovers = written
        .handovers
        .map(|set| places::parts(set, layout))
        .transpose()?;
    for part in handovers.into_iter().flatten() {
        let places = places::set(part, layout)?;
        let mut shared = places
            .iter()
            .filter(|&&it| layout.access()[it as usize] == EITHER);
        if !shared.any(is_reached) {
            let name = if part.is_table() {
                "in this area".to_owned()
            } else {
                format!("at `{}`", layout.place_name(places[0]))
            };
            miss(
                part,
                format!("no play hands the parcel over {name}"),
                Target::Meet(places),
            );
        }
    }
    for (value, (name, places)) in entries(written.labels)?.zip(&delivery.labels) {
        if !places.iter().any(is_reached) {
            miss(
                value,
                format!("no play reaches the label `{name}`"),
                Target::Visit(places.clone()),
            );
        }
    }

    let targets: Vec<&Target> = misses.iter().map(|miss| &miss.2).collect();
    let holder = game.owners[game.start as usize].into();
    let hints = explain(&targets, keys, delivery, holder, context);
    let from = delivery.whence();
    for ((value, cause, _), hint) in misses.iter().zip(hints) {
        context.warn(
            value
                .error(format!("{from}{cause}"))
                .with_hint(hint)
                .to_string(),
        );
    }
    if more > 0 {
        let file = keys.blame().source().path().display();
        context.warn(format!(
            "{file}: {from}no play reaches {more} more of the destinations, handovers and labels"
        ));
    }
    Ok(())
}
