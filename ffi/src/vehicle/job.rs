//! The calls of a vehicle's main loop.

use super::duty::{self, nashveil_duty};
use super::{nashveil_vehicle, vehicle_error};
use crate::argument::{self, Out};
use crate::detail::nashveil_detail;
use crate::handle;
use crate::link::frame::nashveil_traffic;
use crate::result::*;
use crate::veil::{Veiling, nashveil_veil};
use nashveil_core::vehicle::{Error, MAX_CLOSED};

fn job_error(error: Error) -> nashveil_result {
    vehicle_error(error, &mut nashveil_detail::default())
}

/// Says what to send and what to do. Call it after every other call, and when `wait_ms` is over. `now_ms`
/// is a clock in milliseconds, which may wrap around.
///
/// After STORE from any of these calls, the call has had its effect. But nothing leaves the vehicle, and
/// there is no duty, until a later poll has stored it.
///
/// Ownership: `duty->closed` points into the vehicle, until the next call on it. Threads: exclusive.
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
            Ok(poll) => nashveil_duty::write(duty, poll, running.vehicle.closed()),
            Err(error) => Err(job_error(*error)),
        }
    })
}

/// Takes any bytes that arrived as one frame. A bad frame is no error: it is dropped and counted.
///
/// Ownership: keeps nothing. Threads: exclusive. Errors: STORE.
/// Cost: at most that of one query or of one plan's check, and a save.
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

/// Proposes a mission: the player `holder` has the parcel at `landmark`, and nobody enters the `closed`
/// landmarks. If both vehicles propose at once, one proposal fails as SUPERSEDED.
///
/// Ownership: copies `closed`, which may be the last duty's. Threads: exclusive.
/// Errors: ORDER unless the duty is IDLE; RANGE if no mission can start there, or a closed landmark does
/// not exist or is one too many; STORE. Cost: linear in the model, and a save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_propose(
    vehicle: *mut nashveil_vehicle,
    landmark: u32,
    holder: u32,
    closed: *const u32,
    closed_count: usize,
) -> nashveil_result {
    call!(|| {
        // A retry passes the last duty's `closed`, which lies in the vehicle that is about to change.
        let given = argument::array(closed, closed_count)?;
        let mut copy = [0; MAX_CLOSED];
        let closed = copy.get_mut(..given.len()).ok_or(NASHVEIL_ERROR_RANGE)?;
        closed
            .iter_mut()
            .zip(given)
            .for_each(|(to, from)| *to = *from);
        let mut running = handle::enter(vehicle)?;
        let start = running
            .vehicle
            .start_at(landmark, argument::player(holder)?);
        (running
            .vehicle
            .propose(start.ok_or(NASHVEIL_ERROR_RANGE)?, closed))
        .map_err(job_error)
    })
}

/// Takes note of what happened. `kind` is a `NASHVEIL_REPORT_*`, and `about` the ticket or landmark that it
/// speaks of.
///
/// Ownership: keeps nothing. Threads: exclusive.
/// Errors: ORDER if it does not fit the present duty, which may have changed since the last poll; RANGE,
/// STORE. Cost: linear in the model, and a save.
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

/// Replaces the veil, between jobs or while the duty is CONSIDER; for a ranking that changes with each job.
/// The veil is not stored: a boot takes the configuration's again.
///
/// Ownership: copies the veil. Threads: exclusive.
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
        let Veiling {
            player,
            veil,
            concedes,
        } = Veiling::read(veil, running.model, &mut detail)?;
        require(player == running.player, NASHVEIL_ERROR_RANGE)?;
        running.vehicle.set_veil(veil, concedes).map_err(job_error)
    })
}

/// Counts the frames since the boot.
///
/// Ownership: keeps nothing. Threads: shared. Errors: only the common ones. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_traffic(
    vehicle: *const nashveil_vehicle,
    traffic: *mut nashveil_traffic,
) -> nashveil_result {
    call!(|| {
        let counts = handle::get(vehicle)?.vehicle.traffic();
        Out::new(traffic)?.set(nashveil_traffic::of(counts));
        Ok(())
    })
}
