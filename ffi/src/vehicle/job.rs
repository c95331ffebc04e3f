//! The calls of a vehicle's main loop.

use super::duty::{self, nashveil_duty};
use super::mission::Polled;
use super::{job_error, nashveil_vehicle};
use crate::link::frame::nashveil_traffic;
use crate::prelude::*;
use crate::veil::{Veiling, nashveil_veil};

/// Says what to send and what to do. Call it after every other call, and when `wait_ms` is over. `now_ms`
/// is a clock in milliseconds, which may wrap around.
///
/// After STORE from any of these calls, the call has had its effect. But nothing leaves the vehicle, and
/// there is no duty, until a later poll has stored it.
///
/// Ownership: `duty->closed` points into the vehicle, until the next call on it.
/// Errors: STORE. Cost: mostly constant; linear in the model while it mediates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_poll(
    vehicle: *mut nashveil_vehicle,
    now_ms: u32,
    duty: *mut nashveil_duty,
) -> nashveil_result {
    call!(|| {
        let (mut running, duty) = (handle::enter(vehicle)?, Out::new(duty)?);
        match &running.vehicle.poll(now_ms) {
            Ok(poll) => {
                running.polled = Polled::of(poll);
                nashveil_duty::write(duty, poll, running.vehicle.closed())
            }
            Err(error) => Err(job_error(*error)),
        }
    })
}

/// Takes any bytes that arrived as one frame. A bad frame is no error: it is dropped and counted.
///
/// Errors: STORE. Cost: at most that of one query or of one plan's check, and a save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_receive(
    vehicle: *mut nashveil_vehicle,
    bytes: *const u8,
    length: usize,
) -> nashveil_result {
    call!(|| {
        let (mut running, bytes) = (handle::enter(vehicle)?, argument::array(bytes, length)?);
        running.vehicle.receive(bytes).map_err(job_error)
    })
}

/// Takes note of what happened. `kind` is a `NASHVEIL_REPORT_*`, and `about` the ticket or landmark that it
/// speaks of.
///
/// Errors: ORDER if it does not fit the present duty, which may have changed since the last poll. That is
/// no reason to halt: nothing has changed, so poll again. RANGE, STORE.
/// Cost: linear in the model, and a save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_report(
    vehicle: *mut nashveil_vehicle,
    kind: u32,
    about: u32,
) -> nashveil_result {
    call!(|| {
        let (mut running, report) = (handle::enter(vehicle)?, duty::report(kind, about)?);
        running.vehicle.report(report).map_err(job_error)
    })
}

/// Replaces the veil, between jobs or while the duty is CONSIDER. To put an outcome first or last for one job,
/// make the new veil from the usual one with `nashveil_veil_put` of nashveil_responder.h, and set the usual one
/// again after the result. Never build a veil from a changed ranking: that can give the secret away.
///
/// The veil is stored with the job in hand, so the board's `progress` is then as private as the veil. If it
/// has no room for the veil, a negotiation after a reboot fails as NO_ROOM. A boot between jobs takes the
/// configuration's veil again.
///
/// Ownership: copies the veil.
/// Errors: ORDER during a job; CONFIG under a ledger; RANGE for the other player; those of
/// `nashveil_responder_veiled`.
/// Cost: linear in the veil.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_set_veil(
    vehicle: *mut nashveil_vehicle,
    veil: *const nashveil_veil,
) -> nashveil_result {
    call!(|| {
        let (mut running, mut detail) = (handle::enter(vehicle)?, nashveil_detail::default());
        let given = Veiling::read(veil, running.model, &mut detail)?;
        require(given.player == running.player, NASHVEIL_ERROR_RANGE)?;
        let set = running.vehicle.set_veil(given.veil, given.concedes);
        set.map_err(job_error)
    })
}

/// Counts the frames since the boot. Those of a third robot count as misrouted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_traffic(
    vehicle: *const nashveil_vehicle,
    traffic: *mut nashveil_traffic,
) -> nashveil_result {
    call!(|| {
        let counts = handle::get(vehicle)?.vehicle.traffic();
        argument::write(traffic, nashveil_traffic::of(counts))
    })
}
