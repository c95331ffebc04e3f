//! A thread that does the work of a call, while the caller watches for Ctrl-C.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nashveil::failure::{Failure, Result};
use nashveil::interrupt::Interrupt;
use nashveil::text::Source;
use pyo3::prelude::*;

use crate::{Texts, exception, panicked};

/// That of a main thread on Linux. A Python thread's own may be too small for the deepest formula.
const STACK_BYTES: usize = 8 << 20;
/// How often Python's signal handlers run during a call.
const SIGNALS: Duration = Duration::from_millis(50);
/// How long interrupted work is waited for, so that its ledgers are unlocked for the next call.
const GRACE: Duration = Duration::from_secs(1);

pub struct Worker {
    thread: JoinHandle<Result<()>>,
    interrupt: Interrupt,
}

impl Worker {
    /// Starts `work` on a thread that reads `texts` in place of the files with those names.
    pub fn start(
        texts: Texts,
        work: impl FnOnce() -> Result<()> + Send + 'static,
    ) -> PyResult<Self> {
        let interrupt = Interrupt::default();
        let heard = interrupt.clone();
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| {
            heard.listen();
            Source::with_texts(texts, work)
        });
        let refusal = |error| Failure::machine(format!("cannot start a thread: {error}"));
        let thread = thread.map_err(refusal).map_err(exception)?;
        Ok(Self { thread, interrupt })
    }

    /// Waits for the work's answer, or for its failure. Call it without the GIL.
    ///
    /// If a signal handler raises an exception meanwhile, the work is interrupted.
    pub fn wait_for<T>(self, answer: &Receiver<T>) -> PyResult<(Self, T)> {
        loop {
            match answer.recv_timeout(SIGNALS) {
                Ok(value) => return Ok((self, value)),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(exception(self.join().err().unwrap_or_else(panicked)));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(error) = Python::attach(|py| py.check_signals()) {
                self.interrupt.raise();
                let _ = answer.recv_timeout(GRACE);
                return Err(error);
            }
        }
    }

    pub fn join(self) -> Result<()> {
        self.thread.join().map_err(|_| panicked())?
    }
}
