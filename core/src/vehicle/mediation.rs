//! A vehicle as the mediator. Only [`Mediation`]'s constructors name these functions, so that other
//! firmware links none of them.
//!
//! The statuses tell the mission and the result, so the link's own briefing and ending are left out.

use super::duty::{Error, Failure};
use super::job::Event;
use super::layout::MediatorWords;
use super::privacy::{Consult, Guard};
use super::radio::Radio;
use super::status::Dialect;
use super::terrain::{Terrain, plan_room};
use crate::link::frame::{Dropped, Opened};
use crate::link::talk::{Caller, Chore, Talk};
use crate::link::{Ending, Fault, Frame, MediatorEnd, Peer, Retries, VERSION};
use crate::mediator::{self, Paused, SetupError};
use crate::memory::total;
use crate::set::words_for;
use crate::store::{Store, StoreError};
use crate::{Atlas, Mediator, Model, Player};

type Make = for<'m> fn(
    &'m Model<'m>,
    &mediator::Config<'_>,
    &'m mut [u32],
) -> Result<Mediator<'m>, SetupError>;

/// The ability to mediate. Firmware that never makes one links no mediator.
#[derive(Clone, Copy, Debug)]
pub struct Mediation<'a> {
    config: mediator::Config<'a>,
    make: Make,
    calls: &'static Calls,
}

#[derive(Debug)]
struct Calls {
    fits: fn(&Mediation<'_>, &Model<'_>, &Atlas<'_>) -> bool,
    words: MediatorWords,
    drive: Drive,
}

type Drive = fn(&Mediation<'_>, Tools<'_, '_>, Input<'_>) -> Result<Outlook, Error>;

const CALLS: Calls = Calls { fits, words, drive };

impl<'a> Mediation<'a> {
    /// Mediates with these settings, and measures routes by the vehicle's atlas. It makes offers to a
    /// vehicle that answers only those, and asks any other.
    pub const fn new(config: mediator::Config<'a>) -> Self {
        Mediation {
            config,
            make: |model, config, memory| Mediator::new(model, config, memory),
            calls: &CALLS,
        }
    }

    /// As [`new`](Self::new), but by offers alone, which takes less code. With a partner that is not veiled,
    /// or is a released one, the job fails as [`Failure::Mismatch`].
    pub const fn by_offers(config: mediator::Config<'a>) -> Self {
        Mediation {
            config,
            make: |model, config, memory| Mediator::by_offers(model, config, memory),
            calls: &CALLS,
        }
    }

    /// Whether the mediator will take its order and this atlas.
    pub(super) fn fits(&self, model: &Model<'_>, atlas: &Atlas<'_>) -> bool {
        (self.calls.fits)(self, model, atlas)
    }

    pub(super) fn words(&self) -> MediatorWords {
        self.calls.words
    }

    /// Runs the mediator as far as the input takes it.
    pub(super) fn drive(&self, tools: Tools<'_, '_>, input: Input<'_>) -> Result<Outlook, Error> {
        (self.calls.drive)(self, tools, input)
    }
}

/// A mediator between two calls.
pub(super) struct Negotiation(Paused, Talk);

/// What a mediator works with.
pub(super) struct Tools<'t, 'a> {
    /// It is begun if there is none.
    pub negotiation: &'t mut Option<Negotiation>,
    pub terrain: &'t mut Terrain<'a>,
    pub guard: &'t mut Guard<'a>,
    pub radio: &'t mut Radio<'a>,
    pub ledger: &'t mut dyn Store,
}

pub(super) enum Input<'f> {
    Reply(&'f Opened<'f>),
    /// With an empty frame, for the request that may be due.
    Time(u32, &'f mut Frame),
}

/// How the negotiation stands.
pub(super) enum Outlook {
    Waits(u32),
    /// The reply was of no use.
    Drops(Dropped),
    /// It is over, and the job is to hear this. An agreed plan is in the record.
    Ends(Event<'static>),
}

pub(super) const fn fails(failure: Failure) -> Outlook {
    Outlook::Ends(Event::Negotiated(Err(failure)))
}

fn fits(mediation: &Mediation<'_>, model: &Model<'_>, atlas: &Atlas<'_>) -> bool {
    let order = mediation.config.order;
    order.iter().all(|it| it.index() < model.outcome_count()) && atlas.is_sorted()
}

/// The words for any mission that closes and names no more than this.
pub(super) fn words(model: &Model<'_>, closed_states: usize, named_words: usize) -> usize {
    let own = total(&[
        Mediator::memory_words(model),
        MediatorEnd::memory_words(model),
        closed_states,
        named_words,
    ]);
    // Closing can make each node a component, which takes a word and a bit in up to eight sets.
    let nodes = usize::from(closed_states != 0) * model.node_count();
    total(&[own, nodes, 8 * words_for(nodes)])
}

fn drive(
    mediation: &Mediation<'_>,
    mut tools: Tools<'_, '_>,
    input: Input<'_>,
) -> Result<Outlook, Error> {
    if tools.negotiation.is_none()
        && let Err(error) = begin(mediation, &mut tools)
    {
        return Ok(fails(match error {
            SetupError::NeedsQuestions => Failure::Mismatch,
            _ => Failure::NoRoom,
        }));
    }
    exchange(&mut tools, input)
}

/// Divides the mediator's part of the buffer into the link's and the mediator's own.
fn divide<'m>(memory: &'m mut [u32], mission: &Model<'_>) -> (&'m mut [u32], &'m mut [u32]) {
    (memory.split_at_mut_checked(MediatorEnd::memory_words(mission))).unwrap_or_default()
}

#[inline(never)]
fn begin(mediation: &Mediation<'_>, tools: &mut Tools<'_, '_>) -> Result<(), SetupError> {
    let Terrain { atlas, player, .. } = *tools.terrain;
    let (mission, parts) = tools.terrain.mission_and_parts();
    let (_, memory) = divide(parts.mediator, &mission);
    let mut mediator = (mediation.make)(&mission, &mediation.config, memory)?;
    mediator.measure_by(atlas)?;
    mediator.consult_first(player);
    mediator.meet(player, tools.guard.stance());

    let mut talk = Talk::new(Retries::default(), false, tools.radio.outbox.next);
    if let Some(heard) = tools.radio.heard_from(None)
        && let Dialect::Present(stance) = heard.dialect
    {
        talk.know(player.other(), stance, VERSION, heard.stamp);
    }
    *tools.negotiation = Some(Negotiation(mediator.pause(), talk));
    Ok(())
}

#[inline(never)]
fn exchange(tools: &mut Tools<'_, '_>, input: Input<'_>) -> Result<Outlook, Error> {
    let Some(Negotiation(paused, talk)) = tools.negotiation else {
        return Ok(fails(Failure::NoRoom));
    };
    let terrain = &mut *tools.terrain;
    let (model, atlas, player) = (terrain.model, terrain.atlas, terrain.player);
    let (mission, parts) = terrain.mission_and_parts();
    let (answer, memory) = divide(parts.mediator, &mission);
    let radio = &mut *tools.radio;
    talk.retries.tries = radio.pace.tries();
    talk.retries.timeout_ms = radio.pace.gap(talk.exchange.tries());
    let mut caller = Caller {
        mediator: &mut Mediator::resume(&mission, atlas, *paused, memory),
        peers: &match player {
            Player::First => [Peer::Local, Peer::Remote(radio.seal)],
            Player::Second => [Peer::Remote(radio.seal), Peer::Local],
        },
        answer,
        outbox: &mut radio.outbox,
        talk,
    };
    let mut waits = Ok(0);
    match input {
        Input::Reply(reply) => {
            if let Err(cause) = caller.take_reply(reply) {
                return Ok(Outlook::Drops(cause));
            }
        }
        Input::Time(now, frame) => {
            while caller.talk.result.is_none() && waits.is_ok() {
                match caller.poll(now, frame) {
                    Chore::Consult => {
                        let veil = (&*parts.veil, &mut *parts.veiled);
                        let consult: Consult<'_> = &mut |responder, random, store| {
                            let taken = caller.consult(responder, random, parts.work, store);
                            taken.map(drop).map_err(|_| Error::Store(StoreError))
                        };
                        let lent = (tools.guard).lend((model, player), veil, tools.ledger, consult);
                        waits = lent.map(|()| 0);
                    }
                    Chore::Wait(milliseconds) => {
                        waits = Ok(milliseconds);
                        break;
                    }
                    Chore::Send | Chore::Done => break,
                }
            }
            if caller.talk.result.is_some() {
                // The mediator may have begun to tell the ending.
                frame.clear();
            }
        }
    }
    *paused = caller.mediator.pause();
    let (plan, room) = (caller.plan_bytes(), plan_room(parts.record));
    let Some(result) = caller.talk.result else {
        return waits.map(Outlook::Waits);
    };
    Ok(fails(match result.map_err(|error| error.fault) {
        Ok(Ending::Agreed) if plan.len() <= room.len() => {
            room.iter_mut().zip(plan).for_each(|(to, from)| *to = *from);
            let bytes = plan.len();
            let agreed = terrain.take_plan(bytes).ok_or(Failure::NoRoom);
            return Ok(Outlook::Ends(Event::Negotiated(agreed)));
        }
        Err(Fault::Changed) => return Ok(Outlook::Ends(Event::Interrupted)),
        Err(Fault::Dead) => return Ok(Outlook::Ends(Event::Silence)),
        Ok(Ending::Agreed) | Err(Fault::PlanTooLarge) => Failure::NoRoom,
        Ok(Ending::NoEquilibrium) => Failure::NoEquilibrium,
        Ok(Ending::Withheld) => Failure::Withheld,
        Ok(Ending::Stopped) => Failure::Stopped,
        Err(Fault::Mismatch(_)) => Failure::Mismatch,
        _ => Failure::Refused,
    }))
}
