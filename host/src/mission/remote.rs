//! A negotiation over the link.

use std::time::{Duration, Instant};

use nashveil_core::link::{
    Action, Conclusion, Fault, Key, LinkError, MediatorEnd, Mismatch, Peer, Retries, RunId, Seal,
    Traffic,
};
use nashveil_core::mediator::{self, Step};
use nashveil_core::{Plan, Player};
use zeroize::Zeroizing;

use super::offers::only_offers;
use super::{Ending, Exchange, Mission, Negotiation, Vehicle, zeroed};
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use crate::transport::{self, Account, Line};

/// A vehicle at the far end of a line.
pub struct Party {
    pub line: Box<dyn Line>,
    /// None on a link that is already secure.
    pub key: Option<Zeroizing<Key>>,
}

/// Talks to the `parties`, in the order of the players. Where there is none, `local` answers.
pub fn mediate<'a>(
    mission: &Mission<'a>,
    mut parties: [Option<Party>; 2],
    mut local: Option<&mut Vehicle>,
    config: &mediator::Config,
    retries: Retries,
) -> Result<(Negotiation, Account<'a>)> {
    let _progress = Progress::start("mediating");
    let [first, second] = parties.each_mut().map(|party| match party {
        Some(Party { line, key }) => {
            let seal = key.as_deref().map_or(Seal::unsealed(), Seal::keyed);
            (Some(line.as_mut()), Peer::Remote(seal))
        }
        None => (None, Peer::Local),
    });
    let (mut lines, peers) = ([first.0, second.0], [first.1, second.1]);
    let model = &mission.model;
    let (survey, mut memory) = (mission.survey()?, Vec::new());
    let mut mediator = mission.mediator(config, &survey, &mut memory)?;
    if let Some(Vehicle { responder, .. }) = &local {
        mediator.meet(responder.player(), responder.stance());
    }
    let mut memory = zeroed(MediatorEnd::memory_words(model))?;
    let run = RunId(transport::random_bytes()?);
    let mut end =
        MediatorEnd::new(mediator, peers, retries, run, &mut memory).map_err(Failure::internal)?;

    let mut scratch = zeroed(Plan::check_words(model))?;
    let (start, mut called, mut transcript) = (Instant::now(), Player::First, Vec::new());
    let misplaced = || Failure::internal("a player is neither local nor remote");
    loop {
        let action = end.poll(start.elapsed().as_millis() as u32);
        // Once the reply is taken, the mediator has moved on from its offer.
        let offer = match end.mediator().step() {
            Step::Offer(_, offer) => Some(offer.into()),
            _ => None,
        };
        let heard = match action {
            Action::Send(player, frame) => {
                called = player;
                let line = lines[player.index()].as_mut().ok_or_else(misplaced)?;
                line.send(&frame)?;
                None
            }
            Action::Wait(milliseconds) => {
                let line = lines[called.index()].as_mut().ok_or_else(misplaced)?;
                let frame = line.receive(Duration::from_millis(milliseconds.into()))?;
                frame.and_then(|frame| end.receive(&frame))
            }
            Action::Local(_) => {
                let vehicle = local.as_mut().ok_or_else(misplaced)?;
                vehicle.consult(&mut end, &mut scratch)?
            }
            Action::Done => break,
        };
        transcript.extend(heard.map(|heard| Exchange {
            player: heard.player,
            query: heard.query,
            offer,
            answer: heard.reply.into(),
            purpose: heard.purpose,
            stance: heard.stance,
        }));
    }

    let ending = match end.result() {
        Some(Ok(Conclusion::Agreed(plan))) => Ending::Agreed(plan.bytes().to_vec()),
        Some(Ok(Conclusion::NoEquilibrium)) => Ending::NoEquilibrium,
        Some(Ok(Conclusion::Stopped(player))) => Ending::Stopped(player),
        Some(Ok(Conclusion::Withheld)) => Ending::Withheld,
        Some(Err(error)) => {
            let line = lines[error.player.index()].as_deref();
            return Err(explain(error, mission, line, end.traffic()));
        }
        other => return Err(Failure::internal(format!("unknown result {other:?}"))),
    };
    let unconfirmed = Player::BOTH.into_iter().filter(|&it| !end.confirmed(it));
    let account = Account {
        traffic: end.traffic(),
        unconfirmed: unconfirmed.map(|it| mission.player_name(it)).collect(),
    };
    Ok((Negotiation { transcript, ending }, account))
}

fn explain(
    error: LinkError,
    mission: &Mission,
    line: Option<&dyn Line>,
    traffic: Traffic,
) -> Failure {
    let place = line.map_or(String::new(), |line| format!(" at {}", line.name()));
    let player = mission.player_name(error.player);
    if error.fault == Fault::Mismatch(Mismatch::Offers) {
        return only_offers(player);
    }
    let advice = match error.fault {
        Fault::Dead => "check that it runs there, with the same key and a ledger that it can write",
        Fault::Mismatch(Mismatch::Model { .. }) => "all ends need the same world file and maps",
        Fault::Mismatch(Mismatch::Version { .. } | Mismatch::Mission | Mismatch::Named) => {
            "update the older end"
        }
        Fault::Declined => {
            "its owner takes another start, other closed landmarks or other outcomes"
        }
        _ => "this says nothing about whether an equilibrium exists",
    };
    let mut hint = vec![advice.to_owned()];
    hint.extend(line.and_then(Line::trouble));
    hint.extend(transport::describe_drops(traffic));
    Failure::machine(format!("{player}{place} {}", error.fault)).with_hint(hint.join("; "))
}
