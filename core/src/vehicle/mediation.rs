//! A vehicle as the mediator. Only [`Mediation::new`](super::Mediation::new) names these functions.
//!
//! The statuses tell the mission and the result, so the link's own briefing and ending are left out.

use super::engine::Engine;
use super::{Config, Error, Failure, record};
use crate::ledger::{Store, StoreError};
use crate::link::talk::{Caller, Next, Talk};
use crate::link::{Ending, Fault, LinkError, MediatorEnd, Peer};
use crate::mediator::Paused;
use crate::memory::total;
use crate::set::words_for;
use crate::{Mediator, Model, Outcome, Player};

pub(super) enum Session {
    /// It begins at the next poll.
    Due,
    Running(Paused, Talk),
}

pub(super) enum Input<'f> {
    Frame(&'f [u8]),
    Time(u32),
}

/// Runs the mediator as far as the input takes it, and gives how long to wait.
pub(super) type Drive = fn(&mut Engine<'_>, Input<'_>, &mut dyn Store) -> Result<u32, Error>;

/// Whether the mediator will take this order and atlas.
pub(super) fn fits(config: &Config<'_>, order: &[Outcome]) -> bool {
    let outcomes = config.model.outcome_count();
    order.iter().all(|outcome| outcome.index() < outcomes) && config.atlas.is_sorted()
}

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
) -> Result<u32, Error> {
    if matches!(engine.session, Some(Session::Due)) {
        start(engine);
    }
    let failure = match exchange(engine, input, ledger)? {
        Standing::Waits(milliseconds) => return Ok(milliseconds),
        Standing::Failed(failure) => Some(failure),
        Standing::Agreed(plan_bytes) => {
            engine.note_plan(plan_bytes);
            engine.begin().is_none().then_some(Failure::NoRoom)
        }
    };
    if failure.is_some() {
        engine.partner.is_out_of_touch |= failure == Some(Failure::Silent);
        engine.finish(failure);
    }
    // The mediator may have begun to tell the ending.
    engine.outgoing.clear();
    Ok(0)
}

enum Standing {
    Waits(u32),
    /// The plan is in the record, and has so many bytes.
    Agreed(usize),
    Failed(Failure),
}

/// Divides the mediator's part of the buffer into the link's and the mediator's own.
fn divide<'m>(memory: &'m mut [u32], mission: &Model<'_>) -> (&'m mut [u32], &'m mut [u32]) {
    (memory.split_at_mut_checked(MediatorEnd::memory_words(mission))).unwrap_or_default()
}

/// Leaves the session due if the mediator does not fit.
#[inline(never)]
fn start(engine: &mut Engine<'_>) {
    let parts = engine.layout.carve(engine.memory);
    let mission = engine.model.mission_written(engine.mission, parts.mission);
    let memory = divide(parts.mediator, &mission).1;
    if let Some(Ok(mediator)) =
        &(engine.mediation.as_ref()).map(|it| Mediator::new(&mission, &it.config, memory))
    {
        let talk = Talk::new(engine.retries, false, engine.outbox.next);
        engine.session = Some(Session::Running(mediator.pause(), talk));
    }
}

#[inline(never)]
fn exchange(
    engine: &mut Engine<'_>,
    input: Input<'_>,
    ledger: &mut dyn Store,
) -> Result<Standing, Error> {
    let Some(Session::Running(paused, talk)) = &mut engine.session else {
        return Ok(Standing::Failed(Failure::NoRoom));
    };
    let (parts, whose) = (
        engine.layout.carve(engine.memory),
        (engine.model, engine.player),
    );
    let mission = engine.model.mission_written(engine.mission, parts.mission);
    let (answer, memory) = divide(parts.mediator, &mission);
    let remote = Peer::Remote(engine.seal);
    let mut caller = Caller {
        mediator: &mut Mediator::resume(&mission, engine.atlas, *paused, memory),
        peers: &match engine.player {
            Player::First => [Peer::Local, remote],
            Player::Second => [remote, Peer::Local],
        },
        answer,
        outbox: &mut engine.outbox,
        talk,
    };
    let mut waits = Ok(0);
    match input {
        Input::Frame(bytes) => _ = caller.receive(bytes),
        Input::Time(now) => {
            while caller.talk.result.is_none() && waits.is_ok() {
                match caller.poll(now, &mut engine.outgoing) {
                    Next::Consult => {
                        let veil = (&*parts.veil, &mut *parts.veiled);
                        let consulted = engine.guard.lend(whose, veil, &mut |responder, random| {
                            let taken = caller.consult(responder, random, parts.work, ledger);
                            taken.map(drop).map_err(|_| Error::Store(StoreError))
                        });
                        waits = consulted.map(|()| 0);
                        continue;
                    }
                    Next::Wait(milliseconds) => waits = Ok(milliseconds),
                    Next::Send | Next::Done => {}
                }
                break;
            }
        }
    }
    *paused = caller.mediator.pause();
    let (plan, room) = (caller.plan_bytes(), record::plan_room(parts.record));
    Ok(match caller.talk.result.map(failure_of) {
        None => Standing::Waits(waits?),
        Some(Some(failure)) => Standing::Failed(failure),
        Some(None) if plan.len() > room.len() => Standing::Failed(Failure::NoRoom),
        Some(None) => {
            room.iter_mut().zip(plan).for_each(|(to, from)| *to = *from);
            Standing::Agreed(plan.len())
        }
    })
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
