//! Offers: the mediator's path, and a vehicle's verdict on it.

use crate::argument::flag;
use crate::mediator::nashveil_mediator;
use crate::plan::{self, plan_error};
use crate::prelude::*;
use crate::protocol::{NASHVEIL_REPLY_ACCEPTED, NASHVEIL_REPLY_OBJECTED, nashveil_reply};
use crate::responder::{ask_error, nashveil_responder};
use nashveil_core::mediator::Step;
use nashveil_core::{Offer, Reply};

/// A path that the mediator offers to one vehicle.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_offer {
    /// The nodes from the start to where the game would be ended.
    pub path: *const u32,
    /// How many nodes there are.
    pub path_length: usize,
    /// 1 if the vehicle is asked to concede; else 0.
    pub concedes: u32,
    /// 1 if nobody else objects, so that a vehicle that accepts names the moves that hold it; else 0.
    pub wants_moves: u32,
}

/// Gives the offer of a `NASHVEIL_STEP_OFFER`.
///
/// Ownership: `offer->path` points into the mediator's memory, until the step changes.
/// Errors: ORDER at any other step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_mediator_offer(
    mediator: *const nashveil_mediator,
    offer: *mut nashveil_offer,
) -> nashveil_result {
    call!(|| {
        let (mediator, out) = (handle::get(mediator)?, Out::new(offer)?);
        let Step::Offer(_, offer) = mediator.step() else {
            return Err(NASHVEIL_ERROR_ORDER);
        };
        out.set(nashveil_offer {
            path: offer.path_bytes().as_ptr().cast(),
            path_length: offer.path().len(),
            concedes: offer.concedes().into(),
            wants_moves: offer.wants_moves().into(),
        });
        Ok(())
    })
}

/// Accepts an offer or objects to it, by the veil alone. `mission` is the responder's model, or the
/// mission of it that is being negotiated. `scratch` takes `NASHVEIL_SCRATCH_WORDS`.
///
/// Ownership: `reply->words` points into `scratch`.
/// Errors: RANGE, SHORT, OVERLAP, OTHER_MODEL; PLAN_PATH or OTHER_MISSION if it is no path of `mission` to an
/// outcome that counts; STANCE if the responder has no veil.
/// Cost: a pass over the edges for each move of the longest punishment, whichever way the secrets fall.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_judge(
    responder: *mut nashveil_responder,
    mission: *const nashveil_model,
    offer: *const nashveil_offer,
    scratch: *mut u32,
    scratch_words: usize,
    reply: *mut nashveil_reply,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (answerer, reply) = (handle::enter(responder)?, Out::new(reply)?);
        let (opened, given) = (model::get(mission)?, argument::read(offer)?);
        let path = argument::array(given.path, given.path_length)?;
        let (concedes, wants_moves) = (flag(given.concedes)?, flag(given.wants_moves)?);
        let offer = Offer::new(opened, path, concedes, wants_moves);
        let offer = offer.map_err(|error| plan_error(error, detail))?;
        let in_use = [answerer.span(), Span::of(path)];
        let scratch = plan::scratch(opened, scratch, scratch_words, &in_use)?;
        let scratch = scratch.zeroed(model::watchdog(mission));
        let verdict = answerer.responder.judge(&offer, scratch);
        reply.set(match verdict.map_err(ask_error)? {
            Reply::Accepted(moves) => nashveil_reply::new(NASHVEIL_REPLY_ACCEPTED, moves.words()),
            Reply::Objected(node) => {
                nashveil_reply::new(NASHVEIL_REPLY_OBJECTED, argument::copy(&[node.0], scratch)?)
            }
            _ => return Err(NASHVEIL_ERROR_INTERNAL),
        });
        Ok(())
    })
}
