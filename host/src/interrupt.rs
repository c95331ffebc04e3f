//! Stopping long work from another thread, as the Python package does on Ctrl-C.
//!
//! Interrupted work unwinds at its next `check`, with no message. That releases its memory and its
//! locks, and leaves its files as a killed process would. The tool itself never uses this.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use nashveil_core::Watchdog;

thread_local! {
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on, [`raise`](Self::raise) stops the work of the calling thread.
    pub fn listen(self) {
        CURRENT.set(Some(self));
    }

    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// The one that the calling thread listens to, for the threads that share its work.
    pub(crate) fn current() -> Option<Self> {
        CURRENT.with_borrow(Clone::clone)
    }

    pub(crate) fn check(&self) {
        if self.0.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

/// Unwinds if the calling thread has been interrupted.
pub(crate) fn check() {
    CURRENT.with_borrow(|current| current.iter().for_each(Interrupt::check));
}

/// A hook that makes the core's long calls [`check`], if the calling thread can be interrupted.
pub(crate) fn watchdog() -> Option<&'static dyn Watchdog> {
    struct Check;
    impl Watchdog for Check {
        fn feed(&self) {
            check();
        }
    }
    Interrupt::current().map(|_| &Check as &dyn Watchdog)
}
