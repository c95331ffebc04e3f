//! What a responder tells its own user, and nobody else.

use crate::preference::compare;
use crate::prelude::*;
use crate::responder::nashveil_responder;
use nashveil_core::responder::StopReason;

/// The responder has not stopped.
pub const NASHVEIL_STOP_NONE: u32 = 0;
/// The true preference is one of the newest dummies, which must stop to explain the stops of others.
pub const NASHVEIL_STOP_DUMMY: u32 = 1;
/// An answer would have left one side of a secret without a witness.
pub const NASHVEIL_STOP_NO_WITNESS: u32 = 2;
/// `budget` or `scan_limit` ran out before witnesses were found.
pub const NASHVEIL_STOP_BUDGET: u32 = 3;
/// A cover stop.
pub const NASHVEIL_STOP_COVER: u32 = 4;
/// The ledger has reached its `capacity`.
pub const NASHVEIL_STOP_FULL: u32 = 5;

/// Where a responder stands. PRIVATE: told to anyone else, even in a log, it can give a secret away.
#[repr(C)]
pub struct nashveil_responder_status {
    /// The steps that the last query spent looking for witnesses, counted alike on every target.
    pub steps: u64,
    /// 1 if a search for the last query was cut short, else 0.
    pub out_of_budget: u32,
    /// How many new queries it has answered since its ledger began.
    pub answered: u32,
    /// Why it stopped: a `NASHVEIL_STOP_*`.
    pub stop_reason: u32,
    /// With `NASHVEIL_STOP_NO_WITNESS`, the secret's number.
    pub stop_secret: u32,
    /// With `NASHVEIL_STOP_NO_WITNESS`, the value of the secret, 0 or 1, that had no witness.
    pub stop_value: u32,
    /// The player that it answers for.
    pub player: u32,
}

/// Says why the responder stopped, and what the last query cost. For the vehicle's own user only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_describe(
    responder: *mut nashveil_responder,
    status: *mut nashveil_responder_status,
) -> nashveil_result {
    call!(|| {
        let (mut answerer, status) = (handle::enter(responder)?, Out::new(status)?);
        let responder = &mut answerer.responder;
        let (stop_reason, stop_secret, stop_value) = match responder.stop_reason() {
            None => (NASHVEIL_STOP_NONE, 0, 0),
            Some(StopReason::Dummy) => (NASHVEIL_STOP_DUMMY, 0, 0),
            Some(StopReason::NoWitness { secret, value }) => {
                (NASHVEIL_STOP_NO_WITNESS, secret as u32, value.into())
            }
            Some(StopReason::Budget) => (NASHVEIL_STOP_BUDGET, 0, 0),
            Some(StopReason::Cover) => (NASHVEIL_STOP_COVER, 0, 0),
            Some(StopReason::Full) => (NASHVEIL_STOP_FULL, 0, 0),
            Some(_) => return Err(NASHVEIL_ERROR_INTERNAL),
        };
        status.set(nashveil_responder_status {
            steps: responder.effort().steps,
            out_of_budget: responder.effort().out_of_budget.into(),
            answered: responder.answered() as u32,
            stop_reason,
            stop_secret,
            stop_value,
            player: responder.player().index() as u32,
        });
        Ok(())
    })
}

/// Reads a witness: a preference in which `secret` has `value` (0 or 1), and which gives the very same
/// replies, stops and verdicts, cover stops apart. `*relation` is how it ranks `left` against `right`:
/// BETTER, SAME, WORSE or INCOMPARABLE. For the vehicle's own user only.
///
/// Errors: RANGE, also for any secret under `NASHVEIL_POLICY_OFF`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_responder_witness(
    responder: *mut nashveil_responder,
    secret: u32,
    value: u32,
    left: u32,
    right: u32,
    relation: *mut u32,
) -> nashveil_result {
    call!(|| {
        let (mut answerer, relation) = (handle::enter(responder)?, Out::new(relation)?);
        let model = answerer.responder.model();
        let left = argument::outcome(model, left)?;
        let right = argument::outcome(model, right)?;
        let value = argument::flag(value)?;
        let witness = answerer.responder.witness(secret as usize, value);
        relation.set(compare(&witness.ok_or(NASHVEIL_ERROR_RANGE)?, left, right));
        Ok(())
    })
}
