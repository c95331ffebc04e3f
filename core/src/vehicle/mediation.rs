//! A vehicle as the mediator. Only [`Mediation::new`](super::Mediation::new) names these functions.
//!
//! The statuses tell the mission and the result, so the link's own briefing and ending are left out.

use super::engine::Engine;
use super::{Error, Failure, record};
use crate::ledger::{Store, StoreError};
use crate::link::talk::Talk;
use crate::link::{Action, Ending, Fault, Frame, LinkError, MediatorEnd, Peer};
use crate::mediator::Paused;
use crate::memory::total;
use crate::set::words_for;
use crate::{Mediator, Model, Player};

#[derive(Clone, Copy)]
pub(super) enum Session {
    /// It begins at the next poll.
    Due,
    Running(Paused, Talk),
}

pub(super) enum Input<'f> {
    Frame(&'f [u8]),
    Time(u32),
}

/// A frame to send, and how long to wait.
type Output = (Option<Frame>, u32);

pub(super) type Drive = fn(&mut Engine<'_>, Input<'_>, &mut dyn Store) -> Result<Output, Error>;

/// The words for any mission with up to so many closed states.
pub(super) fn words(model: &Model<'_>, closed: usize) -> usize {
    let own = total(&[
        Mediator::memory_words(model),
        MediatorEnd::memory_words(model),
    ]);
    // Closing can make each node a component, which takes a word and a bit in up to eight sets.
    let nodes = if closed == 0 { 0 } else { model.node_count() };
    total(&[own, closed, nodes, 8 * words_for(nodes)])
}

pub(super) fn drive(
    engine: &mut Engine<'_>,
    input: Input<'_>,
    ledger: &mut dyn Store,
) -> Result<Output, Error> {
    let mut output = (None, 0);
    let result = match exchange(engine, input, ledger, &mut output)? {
        None => return Ok(output),
        Some(Ok(plan_bytes)) => {
            engine.note_plan(plan_bytes);
            engine.begin().ok_or(Failure::NoRoom)
        }
        Some(Err(failure)) => Err(failure),
    };
    if let Err(failure) = result {
        engine.partner.is_out_of_touch |= failure == Failure::Silent;
        engine.finish(Some(failure));
    }
    Ok((None, 0))
}

/// Runs the mediator as far as `input` takes it. Once it has a result, that is a failure or the length of
/// the agreed plan, which is then in the record.
#[inline(never)]
fn exchange(
    engine: &mut Engine<'_>,
    input: Input<'_>,
    ledger: &mut dyn Store,
    output: &mut Output,
) -> Result<Option<Result<usize, Failure>>, Error> {
    let (parts, player) = (engine.layout.carve(engine.memory), engine.player);
    let mission = engine.model.mission_written(engine.mission, parts.mission);
    let room = parts
        .mediator
        .split_at_mut_checked(MediatorEnd::memory_words(&mission));
    let ((answer, memory), config) = (
        room.unwrap_or_default(),
        engine.mediation.map(|it| it.config),
    );
    let (mediator, talk) = match engine.session {
        Some(Session::Running(paused, talk)) => (
            Mediator::resume(&mission, engine.atlas, paused, memory),
            talk,
        ),
        _ => {
            let Ok(mut mediator) = Mediator::new(&mission, &config.unwrap_or_default(), memory)
            else {
                return Ok(Some(Err(Failure::NoRoom)));
            };
            mediator
                .measure_by(engine.atlas)
                .map_err(|_| Error::Config)?;
            (
                mediator,
                Talk::new(engine.retries, false, engine.outbox.next),
            )
        }
    };
    let peer = |other| {
        if other == player {
            Peer::Local
        } else {
            Peer::Remote(engine.seal)
        }
    };
    let mut end = MediatorEnd {
        mediator,
        peers: Player::BOTH.map(peer),
        answer,
        outbox: engine.outbox,
        talk,
    };

    let mut consulted = Ok(());
    match input {
        Input::Frame(bytes) => _ = end.receive(bytes),
        Input::Time(now) => {
            while end.talk.result.is_none() && consulted.is_ok() {
                *output = match end.poll(now) {
                    Action::Send(_, frame) => (Some(frame), 0),
                    Action::Wait(milliseconds) => (None, milliseconds),
                    Action::Done => (None, 0),
                    Action::Local(_) => {
                        let veil = (&*parts.veil, &mut *parts.veiled);
                        consulted = engine.guard.lend(
                            (engine.model, player),
                            veil,
                            &mut |responder, random| {
                                let heard = end.consult(responder, random, parts.work, ledger);
                                heard.map(drop).map_err(|_| Error::Store(StoreError))
                            },
                        );
                        continue;
                    }
                };
                break;
            }
        }
    }
    engine.outbox = end.outbox;
    engine.session = Some(Session::Running(end.mediator.pause(), end.talk));
    consulted?;
    Ok(end.talk.result.map(|result| {
        let (plan, room) = (end.plan_bytes(), record::plan_room(parts.record));
        match failure_of(result) {
            Some(failure) => Err(failure),
            None if plan.len() > room.len() => Err(Failure::NoRoom),
            None => {
                room.iter_mut().zip(plan).for_each(|(to, from)| *to = *from);
                Ok(plan.len())
            }
        }
    }))
}

fn failure_of(result: Result<Ending, LinkError>) -> Option<Failure> {
    Some(match result.map_err(|error| error.fault) {
        Ok(Ending::Agreed) => return None,
        Ok(Ending::NoEquilibrium) => Failure::NoEquilibrium,
        Ok(Ending::Withheld) => Failure::Withheld,
        Ok(Ending::Stopped) => Failure::Stopped,
        Err(Fault::Dead) => Failure::Silent,
        Err(Fault::Mismatch(_)) => Failure::Mismatch,
        Err(Fault::PlanTooLarge) => Failure::NoRoom,
        _ => Failure::Refused,
    })
}
