//! Proposing a mission, and reading the one in hand.

use super::{job_error, nashveil_vehicle};
use crate::argument::{array, copy};
use crate::prelude::*;
use nashveil_core::Outcome;
use nashveil_core::vehicle::{MAX_CLOSED, MAX_NAMED, Poll, Proposal};

/// The most landmarks that one mission can close.
pub const NASHVEIL_MAX_CLOSED: u32 = 10;
/// The most outcomes that one mission can name.
pub const NASHVEIL_MAX_NAMED: u32 = 8;
const _: () = {
    assert!(NASHVEIL_MAX_CLOSED as usize == MAX_CLOSED);
    assert!(NASHVEIL_MAX_NAMED as usize == MAX_NAMED);
};

/// A mission, and who is to take it. Start from `NASHVEIL_PROPOSAL_INIT`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_proposal {
    /// `sizeof(nashveil_proposal)`.
    pub size: usize,
    /// Where the parcel is. It is not read with `goes_on`.
    pub landmark: u32,
    /// The player that has the parcel.
    pub holder: u32,
    /// The landmarks that nobody may enter.
    pub closed: *const u32,
    /// How many there are.
    pub closed_count: usize,
    /// The outcomes that count as done. If none of them can be agreed, the job fails.
    pub only: *const u16,
    /// How many there are. With 0, all count.
    pub only_count: usize,
    /// 1 if the mission is for the robot `partner` alone; 0 for any robot, of which exactly one takes it.
    pub has_partner: u32,
    /// That robot's address, which is the identity that it was provisioned with.
    pub partner: u32,
    /// 1 to go on from where the last job that began and failed has left the parcel, so that what the parcel
    /// has passed still counts; 0 for a new job. After CUSTODY, look who has the parcel, and name that `holder`.
    pub goes_on: u32,
    /// Must be 0.
    pub reserved: u32,
}

// SAFETY: numbers and pointers that may be null, ending in an even count of `u32`.
unsafe impl Growable for nashveil_proposal {}

/// What a `nashveil_duty` leaves out. Start from `NASHVEIL_JOB_INFO_INIT`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_job_info {
    /// `sizeof(nashveil_job_info)`. The caller sets it.
    pub size: usize,
    /// The outcomes that the mission names.
    pub only: *const u16,
    /// How many there are. With 0, all count.
    pub only_count: usize,
    /// This robot's own address.
    pub address: u32,
    /// 1 once the other robot in this job is known; else 0.
    pub has_partner: u32,
    /// Then, its address.
    pub partner: u32,
    /// 1 after a blocked landmark, or if the mission's start remembers labels that a new job would not; else 0.
    pub goes_on: u32,
    /// With HAND_OVER, 1 if the taker has confirmed already; else 0.
    pub taken: u32,
    /// Always 0.
    pub reserved: u32,
}

// SAFETY: numbers and a pointer that may be null, ending in an even count of `u32`.
unsafe impl Growable for nashveil_job_info {}

/// What the last poll said, and its duty had no field for.
#[derive(Clone, Copy, Default)]
pub(super) struct Polled {
    partner: u32,
    /// An `Option` would take a word more of the handle.
    has_partner: bool,
    goes_on: bool,
    taken: bool,
}

impl Polled {
    pub fn of(poll: &Poll) -> Self {
        Polled {
            partner: poll.partner.unwrap_or(0),
            has_partner: poll.partner.is_some(),
            goes_on: poll.goes_on,
            taken: poll.taken,
        }
    }
}

/// Proposes a mission. If two vehicles propose to each other at once, one proposal fails as SUPERSEDED.
/// `NASHVEIL_REPORT_ABANDON` withdraws a proposal. Named outcomes need room in both configurations: without
/// it here the call gives RANGE, and without it at the partner the job fails as NO_ROOM.
///
/// Ownership: copies the proposal, whose arrays may be the last job's.
/// Errors: ORDER unless the duty is IDLE. RANGE if no mission can start there; if a closed landmark or named
/// outcome does not exist, or there are too many; or with `goes_on`, unless this vehicle knows where a failed job
/// left the parcel with `holder`. STRUCT_SIZE, STORE.
/// Cost: linear in the model, and a save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_propose_mission(
    vehicle: *mut nashveil_vehicle,
    proposal: *const nashveil_proposal,
) -> nashveil_result {
    call!(|| {
        let given = argument::read_growable(proposal)?;
        require(given.reserved == 0, NASHVEIL_ERROR_STRUCT_SIZE)?;
        // A retry passes the last job's arrays, which lie in the vehicle that is about to change.
        let (mut closed, mut only) = ([0; MAX_CLOSED], [Outcome(0); MAX_NAMED]);
        let closed = copy(array(given.closed, given.closed_count)?, &mut closed)?;
        let only = copy(array(given.only.cast(), given.only_count)?, &mut only)?;

        let (mut running, holder) = (handle::enter(vehicle)?, argument::player(given.holder)?);
        let start = match argument::flag(given.goes_on)? {
            true => running.vehicle.resume_at(holder),
            false => running.vehicle.start_at(given.landmark, holder),
        };
        let mut proposal = Proposal::new(start.ok_or(NASHVEIL_ERROR_RANGE)?);
        (proposal.closed, proposal.only) = (closed, only);
        proposal.partner = argument::flag(given.has_partner)?.then_some(given.partner);
        let proposed = running.vehicle.propose_mission(&proposal);
        proposed.map_err(job_error)
    })
}

/// Short for `nashveil_vehicle_propose_mission`: a new job, for any robot, in which every outcome counts.
///
/// Ownership: copies `closed`, which may be the last duty's.
/// Errors: those of `nashveil_vehicle_propose_mission`. Cost: the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_propose(
    vehicle: *mut nashveil_vehicle,
    landmark: u32,
    holder: u32,
    closed: *const u32,
    closed_count: usize,
) -> nashveil_result {
    let proposal = nashveil_proposal {
        size: size_of::<nashveil_proposal>(),
        landmark,
        holder,
        closed,
        closed_count,
        // SAFETY: `Growable` says that all fields may be zero.
        ..unsafe { core::mem::zeroed() }
    };
    // SAFETY: passed on.
    unsafe { nashveil_vehicle_propose_mission(vehicle, &proposal) }
}

/// Says more about the duty of the last poll: the partner's address, and the outcomes that the mission names.
/// Call it before any other call has changed the vehicle.
///
/// Ownership: `info->only` points into the vehicle, until the next call that is exclusive. Errors: STRUCT_SIZE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_describe(
    vehicle: *const nashveil_vehicle,
    info: *mut nashveil_job_info,
) -> nashveil_result {
    call!(|| {
        let (running, size) = (handle::get(vehicle)?, argument::read_growable(info)?.size);
        let (only, polled) = (running.vehicle.only(), running.polled);
        // An older caller's struct would be too short for the write below.
        const { assert!(nashveil_job_info::REQUIRED == size_of::<nashveil_job_info>()) };
        Out::new(info)?.set(nashveil_job_info {
            size,
            only: only.as_ptr().cast(),
            only_count: only.len(),
            address: running.vehicle.address(),
            has_partner: polled.has_partner.into(),
            partner: polled.partner,
            goes_on: polled.goes_on.into(),
            taken: polled.taken.into(),
            reserved: 0,
        });
        Ok(())
    })
}
