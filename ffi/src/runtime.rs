//! What a Rust archive without std must bring itself.

// Only std can unwind, so the archive of the `dev` profile has it. No release build does.
#[cfg(panic = "unwind")]
extern crate std;

/// Only builds whose assertions are on link a path that leads here.
#[cfg(panic = "abort")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    #[cfg(any(unix, windows))]
    {
        unsafe extern "C" {
            safe fn abort() -> !;
        }
        abort()
    }
    #[cfg(not(any(unix, windows)))]
    loop {
        core::hint::spin_loop();
    }
}

// When Cargo builds the whole workspace at once, the tool's image reader turns on the `alloc` feature of
// bytemuck for the core too, and rustc then asks for an allocator. Nothing calls this one. A board's
// archive has none, so code that allocates does not compile there.
#[cfg(all(panic = "abort", any(unix, windows)))]
mod no_heap {
    use core::alloc::{GlobalAlloc, Layout};

    struct NoHeap;

    #[global_allocator]
    static NO_HEAP: NoHeap = NoHeap;

    // SAFETY: it reports that every allocation has failed, and so never has anything to free.
    unsafe impl GlobalAlloc for NoHeap {
        unsafe fn alloc(&self, _: Layout) -> *mut u8 {
            core::ptr::null_mut()
        }

        unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
    }
}

// A hosted target's `core` is shipped with unwind tables that name this routine, which only std defines.
// Nothing unwinds here, so it never runs. It is weak, so that another archive's real one wins.
#[cfg(all(panic = "abort", target_os = "linux"))]
core::arch::global_asm!(
    ".pushsection .text.rust_eh_personality,\"ax\",%progbits",
    ".weak rust_eh_personality",
    ".hidden rust_eh_personality",
    ".type rust_eh_personality,%function",
    ".balign 4",
    "rust_eh_personality:",
    ".4byte 0",
    ".popsection",
);

/// cbindgen:ignore
#[cfg(all(panic = "abort", any(unix, windows), not(target_os = "linux")))]
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

// The compiler copies and clears memory through these. Rust's own are unrolled for long blocks, while ours
// are a few words long: on a Cortex-M4 they would add 0.5 KiB of flash to a controller, and 1.2 KiB to a
// whole vehicle. These are local, so they replace nothing in the firmware.
#[cfg(all(target_arch = "arm", target_os = "none", not(debug_assertions)))]
core::arch::global_asm!(include_str!("memory.s"));
