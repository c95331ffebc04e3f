//! Provisioning a vehicle, booting it and wiping it.

use super::config::{nashveil_board, nashveil_vehicle_config};
use super::{Running, Store, nashveil_vehicle, vehicle_error};
use crate::model::open_error;
use crate::prelude::*;
use crate::store::nashveil_slots;
use core::{mem::MaybeUninit, ptr};
use nashveil_core::store::Mirror;
use nashveil_core::vehicle::Config;
use nashveil_core::{Model, Vehicle, Watchdog};
use zeroize::Zeroize;

/// What the core's vehicle borrows.
struct Borrowed {
    hook: nashveil_watchdog,
    model: MaybeUninit<Model<'static>>,
    /// The closure around the board's `random`, whose type has no name.
    random: MaybeUninit<[usize; 2]>,
}

/// All that the core asks for, to provision a vehicle or to boot it.
struct Parts {
    config: Config<'static>,
    progress: Store,
    ledger: Option<Store>,
    memory: &'static mut [u32],
    tenancy: Tenancy,
}

/// Reads the configuration and the board, and opens the model in `place`, with `memory` for scratch. Out of
/// line, so that its copies are off the stack before the core begins.
///
/// # Safety
/// As for [`argument::read`], also of each pointer in the structs. `place` is writable, and is left alone
/// for as long as anything that is made of the parts is used.
#[inline(never)]
unsafe fn set_up(
    config: *const nashveil_vehicle_config,
    board: *const nashveil_board,
    memory: Room<u32>,
    place: *mut Borrowed,
    detail: &mut nashveil_detail,
) -> Checked<Parts> {
    // SAFETY: passed on. Of what is in `place`, only the hook needs a value.
    unsafe {
        let config = argument::read_growable(config)?;
        let board = argument::read_growable(board)?;
        let bytes = argument::array(config.model, config.model_bytes)?;
        memory.span().apart_from(&[Span::of(bytes)])?;
        let progress = Mirror::new(nashveil_slots::checked(board.progress)?);
        let ledger = match board.ledger.is_null() {
            true => None,
            false => Some(Mirror::new(nashveil_slots::checked(board.ledger)?)),
        };
        (&raw mut (*place).hook).write(nashveil_watchdog::read(board.watchdog)?);
        let place = &mut *place;
        let hook = &place.hook;

        let words = memory.len().saturating_sub(NASHVEIL_STAMP_WORDS);
        let (tenancy, memory) = Tenancy::claim(memory, words, hook, detail)?;
        let opened = Model::open(bytes, memory, hook.feed.map(|_| hook as &dyn Watchdog));
        let opened = opened.map_err(|error| open_error(error, detail))?;
        let context = board.context;
        let random = (board.random).map(|draw| keep(&mut place.random, move || draw(context)));
        Ok(Parts {
            config: config.to_core(place.model.write(opened), board.key, random, detail)?,
            progress,
            ledger,
            memory,
            tenancy,
        })
    }
}

fn keep<F: Fn() -> u32 + 'static>(
    place: &'static mut MaybeUninit<[usize; 2]>,
    closure: F,
) -> &'static dyn Fn() -> u32 {
    const {
        assert!(size_of::<F>() <= size_of::<[usize; 2]>() && align_of::<F>() <= align_of::<usize>())
    };
    // SAFETY: the place has the size and alignment for it, and is ours from now on.
    unsafe { (*place.as_mut_ptr().cast::<MaybeUninit<F>>()).write(closure) }
}

/// Sets up blank flash. Do it once in a device's life, as a step of its own, and never because a boot has
/// failed. A ledger that is already there is kept. `memory` is as for `nashveil_vehicle_boot`.
///
/// `identity` is the robot's address, such as its serial number. No other robot under this key may have it.
/// It also keeps nonces apart. So IF THE BOARD HAS NO `random`, NO EARLIER PROVISIONING UNDER THIS KEY MAY
/// HAVE HAD IT, not even on this device before a chip erase.
///
/// Ownership: keeps nothing; a vehicle that was in `memory` is stale.
/// Errors: PROVISIONED if the flash has a vehicle's progress; those of `nashveil_vehicle_boot`.
/// Cost: as `nashveil_vehicle_boot`, and under a ledger as `nashveil_responder_new`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_provision(
    config: *const nashveil_vehicle_config,
    board: *const nashveil_board,
    identity: u32,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let (room, mut borrowed) = (Room::new(memory, memory_words, &[])?, MaybeUninit::uninit());
        let parts = &mut set_up(config, board, room, borrowed.as_mut_ptr(), detail);
        let parts = parts.as_mut().map_err(|error| *error)?;
        let (progress, ledger) = (&mut parts.progress, parts.ledger.as_mut());
        Vehicle::provision(&parts.config, identity, progress, ledger, parts.memory)
            .map_err(|error| vehicle_error(error, detail))
    })
}

/// Checks the model, counts the boot, and goes on from the flash, in the middle of a job if there is one.
/// It never starts afresh: blank or damaged flash is an error. A job from another model fails, as LOST or
/// CUSTODY. `nashveil compile` writes the size of `memory`. A boot that fails leaves the handle not
/// started, unless an argument itself was null or misaligned.
///
/// Ownership: keeps `memory`, the key, the model's bytes and the arrays of the atlas and the order; copies the rest.
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE, CONFIG, STORE; LEDGER_BLANK if it was never provisioned, or
/// its flash was wiped; those of `nashveil_model_open`, also for damaged flash; those of
/// `nashveil_responder_veiled` or `_restore`.
/// Cost: linear in the model and in `memory`, and a save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_boot(
    vehicle: *mut nashveil_vehicle,
    config: *const nashveil_vehicle_config,
    board: *const nashveil_board,
    memory: *mut u32,
    memory_words: usize,
    detail: *mut nashveil_detail,
) -> nashveil_result {
    call!(detail, |detail| {
        let mut starting = handle::start(vehicle)?;
        let room = Room::new(memory, memory_words, &[])?;
        argument::check(config)?;
        argument::check(board)?;
        let (borrowed, place): &mut (MaybeUninit<Borrowed>, MaybeUninit<_>) =
            &mut *starting.annex();
        let parts = set_up(config, board, room, borrowed.as_mut_ptr(), detail)?;
        let config = &parts.config;
        let booted = Vehicle::boot_in(place, config, parts.progress, parts.ledger, parts.memory);
        let running = Running {
            vehicle: booted.map_err(|error| vehicle_error(error, detail))?,
            model: config.model,
            player: config.privacy.player(),
            polled: Default::default(),
            memory: ptr::slice_from_raw_parts_mut(memory, memory_words),
        };
        starting.finish(running, parts.tenancy.sign(vehicle), Basis::NONE);
        Ok(())
    })
}

/// Overwrites the vehicle and its memory with zeros, in a way that the compiler keeps. The flash stays as
/// it is, for the next boot. The key and the configuration are the caller's to wipe.
///
/// Ownership: gives back all that it kept. Cost: linear in the memory, during which the watchdog is not fed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_wipe(vehicle: *mut nashveil_vehicle) -> nashveil_result {
    call!(|| {
        let running = handle::enter(vehicle)?;
        let memory = running.memory;
        running.wipe();
        // The stamp showed that the memory is still this handle's, whose vehicle is gone.
        (*memory).zeroize();
        Ok(())
    })
}
