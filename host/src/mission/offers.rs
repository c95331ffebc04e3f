//! Offers as the tool keeps them, and offers put to one vehicle with no partner.

use nashveil_core::mediator::{self, Purpose, Step};
use nashveil_core::{
    Ask, Mediator, Model, Moves, Node, Offer, Outcome, Player, Query, Reply, Stance,
};

use super::{Exchange, Mission, Vehicle, zeroed};
use crate::failure::{Failure, Result};

/// An [`Offer`] with its own memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OwnedOffer {
    path: Vec<u32>,
    /// Whether the vehicle that gets it is asked to concede.
    pub concedes: bool,
    wants_moves: bool,
}

impl OwnedOffer {
    pub fn view<'a>(&'a self, model: &'a Model<'a>) -> Result<Offer<'a>> {
        Offer::new(model, &self.path, self.concedes, self.wants_moves).map_err(Failure::internal)
    }

    pub fn path(&self) -> Vec<Node> {
        self.path.iter().copied().map(Node).collect()
    }
}

impl From<Offer<'_>> for OwnedOffer {
    fn from(offer: Offer) -> Self {
        Self {
            path: offer.path().map(|node| node.0).collect(),
            concedes: offer.concedes(),
            wants_moves: offer.wants_moves(),
        }
    }
}

/// The entry `offer:OUTCOME` in a list of queries. It has no path, so no responder is ever asked it.
pub(super) fn offer_of(outcome: Outcome) -> Query {
    let mut query = Query::region(outcome);
    query.ask = Ask::Offer;
    query
}

/// Offers `outcome` to `vehicle` by the route with the fewest moves, and by another after each
/// objection, until the vehicle accepts or no route is left.
pub(super) fn haggle(
    mission: &Mission,
    vehicle: &Vehicle,
    outcome: Outcome,
) -> Result<Vec<Exchange>> {
    let (player, stance) = (vehicle.responder.player(), vehicle.responder.stance());
    let (order, mut config) = ([outcome], mediator::Config::default());
    config.order = &order;
    let mut memory = zeroed(Mediator::memory_words(&mission.model))?;
    let mut mediator =
        Mediator::by_offers(&mission.model, &config, &mut memory).map_err(Failure::internal)?;
    for player in Player::BOTH {
        mediator.meet(player, Stance::Offers);
    }
    mediator.consult_first(player.other());
    let mut exchanges: Vec<Exchange> = Vec::new();
    while let Step::Offer(asked, offer) = mediator.step()
        && offer.outcome() == outcome
    {
        if asked != player {
            let taken = mediator.receive(asked, Reply::Accepted(Moves::default()));
            taken.map_err(Failure::internal)?;
            continue;
        }
        let answer = vehicle.judge(&offer)?;
        exchanges.push(Exchange {
            player,
            query: offer_of(outcome),
            offer: Some(offer.into()),
            answer: answer.clone(),
            purpose: Purpose::Seek,
            stance,
        });
        if answer.objection().is_none() {
            break;
        }
        (mediator.receive(player, answer.view())).map_err(Failure::internal)?;
    }
    Ok(exchanges)
}

/// The refusal of `best` or `--plain`, beside a vehicle that answers only offers.
pub fn only_offers(player: &str) -> Failure {
    let cause =
        format!("`{player}` answers only offers, and both `best` and --plain ask questions");
    Failure::input(cause)
        .with_hint("choose `first`, with --choose or in the world file, and leave out --plain")
}
