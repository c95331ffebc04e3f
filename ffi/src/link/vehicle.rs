//! A vehicle's end of the link.

use super::frame::{nashveil_frame, nashveil_run, nashveil_seal, nashveil_traffic};
use super::serve_error;
use crate::prelude::*;
use crate::protocol::nashveil_query;
use crate::responder::nashveil_responder;
use core::ptr;
use nashveil_core::link::{Ending, Event, VehicleEnd};
use nashveil_core::{Model, Plan};

/// Nothing new happened.
pub const NASHVEIL_EVENT_NONE: u32 = 0;
/// The vehicle answered `query`.
pub const NASHVEIL_EVENT_ANSWERED: u32 = 1;
/// The vehicle stopped at `query`.
pub const NASHVEIL_EVENT_STOPPED: u32 = 2;
/// The vehicle accepted a plan. That is not yet an agreement: do not move.
pub const NASHVEIL_EVENT_ACCEPTED: u32 = 3;
/// The vehicle refused a plan.
pub const NASHVEIL_EVENT_REFUSED: u32 = 4;
/// A plan of `plan_length` bytes does not fit the end's memory.
pub const NASHVEIL_EVENT_PLAN_TOO_LARGE: u32 = 5;
/// A mediator that holds the key has another protocol version, model or order of the players.
pub const NASHVEIL_EVENT_MISMATCH: u32 = 6;
/// The negotiation is over: both vehicles accepted `plan`. Copy it before the reply is sent.
pub const NASHVEIL_EVENT_AGREED: u32 = 7;
/// The negotiation is over: no equilibrium exists.
pub const NASHVEIL_EVENT_NO_EQUILIBRIUM: u32 = 8;
/// The negotiation is over: one of the vehicles stopped.
pub const NASHVEIL_EVENT_BROKEN_OFF: u32 = 9;
/// The negotiation is over: the mediator gave up, for a fault of the link or of a vehicle.
pub const NASHVEIL_EVENT_ABANDONED: u32 = 10;
/// In place of ACCEPTED, for a plan in which this vehicle concedes.
pub const NASHVEIL_EVENT_CONCEDED: u32 = 11;
/// The negotiation is over: no equilibrium keeps a veiled vehicle's secrets. One may still exist.
pub const NASHVEIL_EVENT_WITHHELD: u32 = 12;
/// The vehicle accepted an offer that ends in `query.outcome`. That is not yet a plan.
pub const NASHVEIL_EVENT_OFFER_ACCEPTED: u32 = 13;
/// The vehicle objected to an offer that ends in `query.outcome`.
pub const NASHVEIL_EVENT_OBJECTED: u32 = 14;

/// A handle, older than `nashveil_vehicle`: it serves one negotiation after another for a responder.
/// It sends only in reply, and so needs no clock. It serves one mission, and declines any other.
#[repr(C)]
pub struct nashveil_vehicle_end {
    private_alignment: u64,
    private_words: [usize; 64],
}

pub(crate) struct Serving {
    end: VehicleEnd<'static>,
    /// The one mission that this vehicle's firmware has chosen to serve.
    mission: &'static Model<'static>,
}

impl Handle for nashveil_vehicle_end {
    type Value = Serving;
    const KIND: Kind = Kind::VehicleEnd;
}

/// News for the vehicle's own user. Fields that `kind` does not name are 0.
#[repr(C)]
#[derive(Default)]
pub struct nashveil_event {
    /// A `NASHVEIL_EVENT_*`. Later releases may add kinds, which are safe to ignore.
    pub kind: u32,
    /// What was asked.
    pub query: nashveil_query,
    /// The agreed plan, for `nashveil_plan_open`.
    pub plan: *const u8,
    /// How many bytes the plan has.
    pub plan_length: usize,
}

impl nashveil_event {
    fn of(event: Option<Event>, end: &VehicleEnd<'_>) -> Checked<Self> {
        let mut news = nashveil_event::default();
        news.kind = match event {
            Some(Event::Answered(asked)) => {
                news.query = nashveil_query::of(asked)?;
                NASHVEIL_EVENT_ANSWERED
            }
            Some(Event::Stopped(asked)) => {
                news.query = nashveil_query::of(asked)?;
                NASHVEIL_EVENT_STOPPED
            }
            Some(Event::Judged { outcome, objection }) => {
                news.query = nashveil_query::offer(outcome);
                objection.map_or(NASHVEIL_EVENT_OFFER_ACCEPTED, |_| NASHVEIL_EVENT_OBJECTED)
            }
            Some(Event::PlanTooLarge(length)) => {
                news.plan_length = length as usize;
                NASHVEIL_EVENT_PLAN_TOO_LARGE
            }
            Some(Event::Ended(Ending::Agreed)) => {
                let bytes = end.agreed_bytes().ok_or(NASHVEIL_ERROR_INTERNAL)?;
                (news.plan, news.plan_length) = (bytes.as_ptr(), bytes.len());
                NASHVEIL_EVENT_AGREED
            }
            Some(Event::Accepted) => NASHVEIL_EVENT_ACCEPTED,
            Some(Event::Conceded) => NASHVEIL_EVENT_CONCEDED,
            Some(Event::Ended(Ending::Withheld)) => NASHVEIL_EVENT_WITHHELD,
            Some(Event::Refused) => NASHVEIL_EVENT_REFUSED,
            Some(Event::Mismatch(_)) => NASHVEIL_EVENT_MISMATCH,
            Some(Event::Ended(Ending::NoEquilibrium)) => NASHVEIL_EVENT_NO_EQUILIBRIUM,
            Some(Event::Ended(Ending::Stopped)) => NASHVEIL_EVENT_BROKEN_OFF,
            Some(Event::Ended(_)) => NASHVEIL_EVENT_ABANDONED,
            _ => NASHVEIL_EVENT_NONE,
        };
        Ok(news)
    }
}

/// The words of memory that a vehicle's end needs to take plans of up to `plan_bytes`; at most
/// `NASHVEIL_VEHICLE_END_WORDS`. The model's own `plan_bytes` is always enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_end_words(
    model: *const nashveil_model,
    plan_bytes: usize,
    memory_words: *mut usize,
) -> nashveil_result {
    call!(|| {
        let words =
            VehicleEnd::memory_words(model::get(model)?, plan_bytes.max(Plan::bytes_for(1, 0)));
        argument::write(memory_words, words.saturating_add(NASHVEIL_STAMP_WORDS))
    })
}

/// Starts the end for `responder`'s player and model. All spare memory is room for the plan.
///
/// Ownership: keeps `memory`, the responder's model and the seal's key; copies `*run`.
/// Errors: RANGE if `run` is all zeros, SHORT, OVERLAP. Cost: linear in `memory`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_end_new(
    end: *mut nashveil_vehicle_end,
    responder: *const nashveil_responder,
    seal: *const nashveil_seal,
    run: *const nashveil_run,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    let memory = ptr::slice_from_raw_parts_mut(memory, memory_words);
    // SAFETY: passed on.
    unsafe { start(end, responder, None, seal, run, memory, detail) }
}

/// As `nashveil_vehicle_end_new`, for a `mission` of the responder's model in place of that model's own.
/// `memory` takes `NASHVEIL_MISSION_END_WORDS`.
///
/// Ownership: also keeps `mission`. Errors: those of `nashveil_vehicle_end_new`; OTHER_MODEL.
/// Cost: linear in `memory`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_end_for_mission(
    end: *mut nashveil_vehicle_end,
    responder: *const nashveil_responder,
    mission: *const nashveil_model,
    seal: *const nashveil_seal,
    run: *const nashveil_run,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    let memory = ptr::slice_from_raw_parts_mut(memory, memory_words);
    // SAFETY: passed on.
    unsafe { start(end, responder, Some(mission), seal, run, memory, detail) }
}

/// `nashveil_vehicle_end_for_mission`, or `_new` without a `mission`.
#[inline(always)]
unsafe fn start(
    end: *mut nashveil_vehicle_end,
    responder: *const nashveil_responder,
    mission: Option<*const nashveil_model>,
    seal: *const nashveil_seal,
    run: *const nashveil_run,
    memory: *mut [u32],
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (starting, answerer) = (handle::start(end)?, handle::get(responder)?);
        let (seal, run) = (*handle::get(seal)?, argument::read(run)?.to_core()?);
        let (own, model) = (&answerer.responder, answerer.responder.model());
        let (told, basis) = match mission {
            Some(mission) => (model::get(mission)?, Basis::of(mission)),
            None => (model, Basis::of(responder)),
        };
        // A handle notices changes to one chain of models, so the mission must be made from the responder's.
        let is_related = basis.rests_on(Basis::of(responder));
        require(is_related, NASHVEIL_ERROR_OTHER_MODEL)?;
        let in_use = [answerer.span(), Span::of(model.bytes())];
        let room = Room::new(memory.cast(), memory.len(), &in_use)?;
        let (closed, most) = (told.closed().len(), Plan::max_bytes(model));
        let needed = match (mission, told.named()) {
            (None, _) => VehicleEnd::memory_words(model, Plan::bytes_for(1, 0))
                .max(room.len().saturating_sub(NASHVEIL_STAMP_WORDS)),
            (_, None) => VehicleEnd::mission_words(model, most, closed),
            (_, Some(_)) => VehicleEnd::any_mission_words(model, most, closed),
        };
        let (tenancy, words) = Tenancy::claim(room, needed, model::watchdog(responder), detail)?;
        let started = match (mission, told.named()) {
            (None, _) => VehicleEnd::new(own, seal, run, words),
            (_, None) => VehicleEnd::for_missions(own, seal, run, closed, words),
            (_, Some(_)) => VehicleEnd::for_any_mission(own, seal, run, closed, words),
        };
        let mut started = started.map_err(internal)?;
        if !told.is_default_mission() {
            started.decline_default_mission();
        }
        let serving = Serving {
            end: started,
            mission: told,
        };
        starting.finish(serving, tenancy.sign(end), basis);
        Ok(())
    })
}

/// Takes any bytes that arrived as one frame. A bad frame is no error: it is dropped and counted. Act on
/// `*event` first, and then send `*reply` if its length is not 0. `random` is as for
/// `nashveil_responder_ask`.
///
/// After STORE nothing is sent, and the mediator's next try is served anew.
///
/// Ownership: `event->plan` points into the end's memory, until the next call that gives it a frame.
/// Errors: WRONG_RESPONDER, STORE.
/// Cost: constant, plus that of `nashveil_responder_ask` for the first frame of a query, or of
/// `nashveil_responder_judge` or `_accepts` for the last frame of an offer or a plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_end_receive(
    end: *mut nashveil_vehicle_end,
    responder: *mut nashveil_responder,
    bytes: *const u8,
    length: usize,
    random: u32,
    reply: *mut nashveil_frame,
    event: *mut nashveil_event,
) -> nashveil_result {
    call!(|| {
        let (mut serving, mut answerer) = (handle::enter(end)?, handle::enter(responder)?);
        let Serving { end, mission } = &mut *serving;
        let (reply, event) = (Out::new(reply)?, Out::new(event)?);
        let (responder, store) = answerer.parts();
        let served = end.receive(argument::array(bytes, length)?, responder, random, store);
        let served = served.map_err(serve_error)?;
        let heard = end.mission();
        let is_told = heard.start() == mission.start()
            && heard.closed().eq(mission.closed())
            && heard.named() == mission.named();
        if !is_told && !heard.is_default_mission() {
            end.decline();
        }
        event.set(nashveil_event::of(served.event, end)?);
        reply.set(nashveil_frame::of(served.reply.as_ref()));
        Ok(())
    })
}

/// Counts the frames so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_end_traffic(
    end: *const nashveil_vehicle_end,
    traffic: *mut nashveil_traffic,
) -> nashveil_result {
    call!(|| {
        let counts = handle::get(end)?.end.traffic();
        argument::write(traffic, nashveil_traffic::of(counts))
    })
}
