//! The mediator's end of the link.

use super::frame::{nashveil_frame, nashveil_run, nashveil_seal, nashveil_traffic, retries};
use super::serve_error;
use crate::mediator::*;
use crate::plan;
use crate::prelude::*;
use crate::responder::nashveil_responder;
use core::{mem::offset_of, ptr};
use nashveil_core::link::{
    Action, Conclusion, Fault, LinkError, MediatorEnd, Mismatch, Peer, Retries, VERSION,
};
use nashveil_core::{Mediator, Model, Player};

/// Send `frame` to `player`, and poll again. A failure to send is just one more loss.
pub const NASHVEIL_TASK_SEND: u32 = 1;
/// Wait up to `wait_ms` for a frame, give it to `nashveil_mediator_end_receive`, and poll again.
pub const NASHVEIL_TASK_WAIT: u32 = 2;
/// Give the responder of `player`, which is on this device, to `nashveil_mediator_end_consult`.
pub const NASHVEIL_TASK_CONSULT: u32 = 3;
/// Read `nashveil_mediator_end_result`.
pub const NASHVEIL_TASK_DONE: u32 = 4;

/// A handle, older than `nashveil_vehicle`: a mediator that runs one negotiation over the link.
#[repr(C)]
pub struct nashveil_mediator_end {
    private_alignment: u64,
    private_words: [usize; 128],
}

pub(crate) struct Running {
    end: MediatorEnd<'static>,
    /// Where its memory lies, so that scratch can be kept off it.
    memory: Span,
}

impl Handle for nashveil_mediator_end {
    type Value = Running;
    const KIND: Kind = Kind::MediatorEnd;
}

/// Where the vehicles are, and how long to keep trying. Start from `NASHVEIL_LINK_CONFIG_INIT`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_link_config {
    /// `sizeof(nashveil_link_config)`. The fields from `timeout_ms` on may be cut off.
    pub size: usize,
    /// For each player its seal, or null if its responder is on this device.
    pub seals: [*const nashveil_seal; 2],
    /// How long to wait before a request is sent again; 0 means 250. A later reply still counts.
    pub timeout_ms: u32,
    /// How often one request is sent before the link counts as dead; 0 means 32.
    pub tries: u32,
}

// SAFETY: numbers and raw pointers, ending in an even count of `u32`.
unsafe impl Growable for nashveil_link_config {
    const REQUIRED: usize = offset_of!(Self, timeout_ms);
}

/// What the caller does next. Fields that `kind` does not name are 0.
#[repr(C)]
pub struct nashveil_task {
    /// A `NASHVEIL_TASK_*`.
    pub kind: u32,
    /// Whom to send to or consult.
    pub player: u32,
    /// How long to wait, in milliseconds.
    pub wait_ms: u32,
    /// What to send.
    pub frame: nashveil_frame,
}

/// How a negotiation over the link ended. Fields that `kind` does not name are 0.
#[repr(C)]
pub struct nashveil_conclusion {
    /// `NASHVEIL_STEP_PROPOSE` if both vehicles accepted `plan`; else `_NO_EQUILIBRIUM`, `_STOPPED` or
    /// `_WITHHELD`.
    pub kind: u32,
    /// Who stopped.
    pub player: u32,
    /// For each player, 1 if it confirmed that it knows the result. With 0, it may or may not know.
    pub confirmed: [u32; 2],
    /// The agreed plan, for `nashveil_plan_open`.
    pub plan: *const u8,
    /// How many bytes the plan has.
    pub plan_length: usize,
}

fn words(model: &Model<'_>) -> usize {
    let own = Mediator::memory_words(model).saturating_add(NASHVEIL_STAMP_WORDS);
    own.saturating_add(MediatorEnd::memory_words(model))
}

unsafe fn read_link(link: *const nashveil_link_config) -> Checked<([Peer<'static>; 2], Retries)> {
    // SAFETY: passed on.
    let link = unsafe { argument::read_growable(link) }?;
    let peer = |seal: *const nashveil_seal| match seal.is_null() {
        true => Ok(Peer::Local),
        // SAFETY: passed on.
        false => unsafe { handle::get(seal) }.map(|&seal| Peer::Remote(seal)),
    };
    let retries = retries(link.timeout_ms, link.tries);
    Ok(([peer(link.seals[0])?, peer(link.seals[1])?], retries))
}

fn link_error(error: LinkError, detail: &mut nashveil_detail) -> nashveil_result {
    let result = match error.fault {
        Fault::Dead => NASHVEIL_ERROR_LINK_DEAD,
        Fault::Mismatch(Mismatch::Version { newest, .. }) => {
            detail.mismatch(NASHVEIL_ERROR_LINK_VERSION, VERSION.into(), newest.into())
        }
        Fault::Mismatch(Mismatch::Model { expected, found }) => {
            detail.mismatch(NASHVEIL_ERROR_LINK_MODEL, expected, found)
        }
        Fault::Mismatch(Mismatch::Player) => NASHVEIL_ERROR_LINK_PLAYER,
        Fault::Mismatch(Mismatch::Mission) => {
            detail.mismatch(NASHVEIL_ERROR_LINK_VERSION, VERSION.into(), 1)
        }
        Fault::Mismatch(Mismatch::Named) => NASHVEIL_ERROR_LINK_NAMED,
        Fault::Mismatch(Mismatch::Offers | Mismatch::Questions) => NASHVEIL_ERROR_STANCE,
        Fault::Declined => NASHVEIL_ERROR_LINK_DECLINED,
        Fault::Changed => NASHVEIL_ERROR_LINK_CHANGED,
        Fault::Refused => NASHVEIL_ERROR_LINK_REFUSED,
        Fault::PlanTooLarge => NASHVEIL_ERROR_LINK_PLAN_SIZE,
        Fault::Impossible => NASHVEIL_ERROR_REPLY_IMPOSSIBLE,
        _ => NASHVEIL_ERROR_INTERNAL,
    };
    detail.entry(result, NASHVEIL_INPUT_NONE, error.player.index())
}

/// The words of memory that a mediator's end needs; at most `NASHVEIL_MEDIATOR_END_WORDS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_end_words(
    model: *const nashveil_model,
    memory_words: *mut usize,
) -> nashveil_result {
    call!(|| argument::write(memory_words, words(model::get(model)?)))
}

/// Starts a negotiation over the link. Call it again, with a new `run`, for the next one.
///
/// Ownership: keeps `model`, `memory`, the atlas's arrays and the seals' keys; copies the rest.
/// Errors: RANGE, also if `run` is all zeros; SHORT, OVERLAP, STRUCT_SIZE.
/// Cost: linear in the components and outcomes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_end_new(
    end: *mut nashveil_mediator_end,
    model: *const nashveil_model,
    config: *const nashveil_mediator_config,
    link: *const nashveil_link_config,
    run: *const nashveil_run,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (starting, opened) = (handle::start(end)?, model::get(model)?);
        let ((peers, retries), run) = (read_link(link)?, argument::read(run)?.to_core()?);
        let all = ptr::slice_from_raw_parts_mut(memory, memory_words);
        let extra = MediatorEnd::memory_words(opened);
        let (mediator, tenancy, rest) = start(model, config, all, extra, detail)?;
        let running = Running {
            end: MediatorEnd::new(mediator, peers, retries, run, rest).map_err(internal)?,
            memory: Span::new(memory, words(opened)),
        };
        starting.finish(running, tenancy.sign(end), Basis::of(model));
        Ok(())
    })
}

/// Says what to do next. `now_ms` is a clock in milliseconds, which may wrap around.
///
/// Cost: constant, but for the search for the first offer's route once the vehicles are greeted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_end_poll(
    end: *mut nashveil_mediator_end,
    now_ms: u32,
    task: *mut nashveil_task,
) -> nashveil_result {
    call!(|| {
        let (mut running, task) = (handle::enter(end)?, Out::new(task)?);
        let action = running.end.poll(now_ms);
        let (kind, player, wait_ms, frame) = match &action {
            Action::Send(player, frame) => (NASHVEIL_TASK_SEND, player.index(), 0, Some(frame)),
            Action::Wait(wait_ms) => (NASHVEIL_TASK_WAIT, 0, *wait_ms, None),
            Action::Local(player) => (NASHVEIL_TASK_CONSULT, player.index(), 0, None),
            Action::Done => (NASHVEIL_TASK_DONE, 0, 0, None),
        };
        task.set(nashveil_task {
            kind,
            player: player as u32,
            wait_ms,
            frame: nashveil_frame::of(frame),
        });
        Ok(())
    })
}

/// Takes any bytes that arrived as one frame, from either vehicle. A bad frame is no error: it is dropped
/// and counted.
///
/// Cost: constant, plus that of `nashveil_mediator_receive` for the last frame of a reply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_end_receive(
    end: *mut nashveil_mediator_end,
    bytes: *const u8,
    length: usize,
) -> nashveil_result {
    call!(|| {
        let mut running = handle::enter(end)?;
        running.end.receive(argument::array(bytes, length)?);
        Ok(())
    })
}

/// Puts the current query, offer or plan to a responder on this device. `random` is as for
/// `nashveil_responder_ask`, and `scratch` takes `NASHVEIL_SCRATCH_WORDS`.
///
/// Errors: WRONG_RESPONDER, SHORT, OVERLAP; STORE, after which it can be called again.
/// Cost: that of `nashveil_responder_ask` or `_judge` and of `nashveil_mediator_receive`, or of
/// `nashveil_responder_accepts`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_end_consult(
    end: *mut nashveil_mediator_end,
    responder: *mut nashveil_responder,
    random: u32,
    scratch: *mut u32,
    scratch_words: usize,
) -> nashveil_result {
    call!(|| {
        let (mut running, mut answerer) = (handle::enter(end)?, handle::enter(responder)?);
        let in_use = [running.memory, answerer.span()];
        let scratch = plan::scratch(answerer.responder.model(), scratch, scratch_words, &in_use)?;
        let scratch = scratch.zeroed(model::watchdog(responder));
        let (responder, store) = answerer.parts();
        let heard = running.end.consult(responder, random, scratch, store);
        heard.map(drop).map_err(serve_error)
    })
}

/// Says how the negotiation ended. An error of the link says nothing about whether an equilibrium exists.
/// For each, the detail's `index` is the player concerned.
///
/// Ownership: `conclusion->plan` points into the end's memory.
/// Errors: ORDER before `NASHVEIL_TASK_DONE`; LINK_DEAD, LINK_VERSION, LINK_MODEL, LINK_PLAYER, LINK_REFUSED,
/// LINK_PLAN_SIZE, LINK_DECLINED, LINK_CHANGED, LINK_NAMED, STANCE, REPLY_IMPOSSIBLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_end_result(
    end: *const nashveil_mediator_end,
    conclusion: *mut nashveil_conclusion,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (end, conclusion) = (&handle::get(end)?.end, Out::new(conclusion)?);
        let result = end.result().ok_or(NASHVEIL_ERROR_ORDER)?;
        let (kind, player, plan) = match result.map_err(|error| link_error(error, detail))? {
            Conclusion::Agreed(plan) => (NASHVEIL_STEP_PROPOSE, 0, Some(plan.bytes())),
            Conclusion::NoEquilibrium => (NASHVEIL_STEP_NO_EQUILIBRIUM, 0, None),
            Conclusion::Withheld => (NASHVEIL_STEP_WITHHELD, 0, None),
            Conclusion::Stopped(player) => (NASHVEIL_STEP_STOPPED, player.index(), None),
            _ => return Err(NASHVEIL_ERROR_INTERNAL),
        };
        conclusion.set(nashveil_conclusion {
            kind,
            player: player as u32,
            confirmed: Player::BOTH.map(|player| end.confirmed(player).into()),
            plan: plan.map_or(ptr::null(), <[u8]>::as_ptr),
            plan_length: plan.map_or(0, <[u8]>::len),
        });
        Ok(())
    })
}

/// Counts the frames so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_end_traffic(
    end: *const nashveil_mediator_end,
    traffic: *mut nashveil_traffic,
) -> nashveil_result {
    call!(|| {
        let counts = handle::get(end)?.end.traffic();
        argument::write(traffic, nashveil_traffic::of(counts))
    })
}
