//! Provisioning a vehicle, booting it and wiping it.

use super::config::{nashveil_board, nashveil_vehicle_config};
use super::{Running, nashveil_vehicle, vehicle_error};
use crate::argument;
use crate::detail::nashveil_detail;
use crate::handle::{self, Basis, Entered, NASHVEIL_STAMP_WORDS, Tenancy};
use crate::model::{nashveil_watchdog, open_error};
use crate::result::*;
use crate::room::{Room, Span};
use crate::store::nashveil_slots;
use core::{mem::MaybeUninit, ptr};
use nashveil_core::ledger::Mirror;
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

/// The arguments that provisioning and booting share, with nothing written yet.
struct Given {
    config: nashveil_vehicle_config,
    board: nashveil_board,
    bytes: &'static [u8],
    hook: nashveil_watchdog,
    progress: Mirror<nashveil_slots>,
    ledger: Option<Mirror<nashveil_slots>>,
}

impl Given {
    /// # Safety
    /// As for [`argument::read`], also of each pointer in the structs.
    unsafe fn read(
        config: *const nashveil_vehicle_config,
        board: *const nashveil_board,
    ) -> Checked<Self> {
        // SAFETY: passed on.
        unsafe {
            let (config, board) = (
                argument::read_growable(config)?,
                argument::read_growable(board)?,
            );
            let ledger = (!board.ledger.is_null()).then(|| nashveil_slots::checked(board.ledger));
            Ok(Given {
                config,
                board,
                bytes: argument::array(config.model, config.model_bytes)?,
                hook: nashveil_watchdog::read(board.watchdog)?,
                progress: Mirror::new(nashveil_slots::checked(board.progress)?),
                ledger: ledger.transpose()?.map(Mirror::new),
            })
        }
    }

    /// Opens the model in `place`, with `memory` for scratch, and gives the core's config and the memory.
    ///
    /// # Safety
    /// `place` is writable, and is left alone for as long as the config or what is made from it is used.
    #[inline(never)]
    unsafe fn open(
        &self,
        place: *mut Borrowed,
        memory: Room<u32>,
        detail: &mut nashveil_detail,
    ) -> Checked<(Config<'static>, Tenancy, &'static mut [u32])> {
        let words = memory.len().saturating_sub(NASHVEIL_STAMP_WORDS);
        let (tenancy, memory) = Tenancy::claim(memory, words, &self.hook, detail)?;
        // SAFETY: the caller vouched for the place, in which only the hook needs a value.
        let Borrowed {
            hook,
            model,
            random,
        } = unsafe {
            (&raw mut (*place).hook).write(self.hook);
            &mut *place
        };
        let watchdog = hook.feed.map(|_| &*hook as &dyn Watchdog);
        let opened = Model::open(self.bytes, memory, watchdog);
        let model = model.write(opened.map_err(|error| open_error(error, detail))?);
        let context = self.board.context;
        // SAFETY: whoever gave the board vouched for the callback and its context.
        let random = (self.board.random).map(|draw| keep(random, move || unsafe { draw(context) }));
        // SAFETY: whoever called `read` vouched for the pointers.
        let config = unsafe { self.config.to_core(model, self.board.key, random, detail) }?;
        Ok((config, tenancy, memory))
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
/// `identity` and the count of boots keep nonces apart. It must be a serial or random number that NO
/// PROVISIONING UNDER THIS KEY HAS HAD BEFORE, on this device or another.
///
/// Ownership: keeps nothing; a vehicle that was in `memory` is stale. Threads: any.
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
        let (mut given, mut borrowed) = (Given::read(config, board)?, MaybeUninit::uninit());
        let room = Room::new(memory, memory_words, &[Span::of(given.bytes)])?;
        let (config, _, memory) = given.open(borrowed.as_mut_ptr(), room, detail)?;
        Vehicle::provision(
            &config,
            identity,
            &mut given.progress,
            given.ledger.as_mut(),
            memory,
        )
        .map_err(|error| vehicle_error(error, detail))
    })
}

/// Checks the model, counts the boot, and goes on from the flash, in the middle of a job if there is one.
/// It never starts afresh: blank or damaged flash is an error. `nashveil compile` writes the size of
/// `memory`. A boot that gets as far as `memory` and then fails leaves the handle not started.
///
/// Ownership: keeps `memory`, the key, the model's bytes and the arrays of the atlas and the order;
/// copies the rest.
/// Threads: exclusive.
/// Errors: RANGE, SHORT, OVERLAP, STRUCT_SIZE, CONFIG, STORE; LEDGER_BLANK if it was never provisioned, or
/// its flash was wiped; those of `nashveil_model_open`, and of `nashveil_responder_veiled` or `_restore`.
/// Cost: linear in the model and in `memory`, and up to six writes of a slot for each store.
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
        let (mut starting, given) = (handle::start(vehicle)?, Given::read(config, board)?);
        let room = Room::new(memory, memory_words, &[Span::of(given.bytes)])?;
        let (config, tenancy, words) = given.open(starting.annex(), room, detail)?;
        let booted = Vehicle::boot(&config, given.progress, given.ledger, words);
        let running = Running {
            vehicle: booted.map_err(|error| vehicle_error(error, detail))?,
            model: config.model,
            player: config.privacy.player(),
            memory: ptr::slice_from_raw_parts_mut(memory, memory_words),
        };
        starting.finish(running, tenancy.sign(vehicle), Basis::NONE);
        Ok(())
    })
}

/// Overwrites the vehicle and its memory with zeros, in a way that the compiler keeps. The flash stays as
/// it is, for the next boot. The key and the configuration are the caller's to wipe.
///
/// Ownership: gives back all that it kept. Threads: exclusive. Errors: only the common ones.
/// Cost: linear in the memory, during which the watchdog is not fed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nashveil_vehicle_wipe(vehicle: *mut nashveil_vehicle) -> nashveil_result {
    call!(|| handle::enter(vehicle).map(wipe))
}

fn wipe(running: Entered<nashveil_vehicle>) {
    let memory = running.memory;
    running.wipe();
    // SAFETY: the stamp showed that the memory is still this handle's, whose vehicle is gone.
    unsafe { (*memory).zeroize() };
}
