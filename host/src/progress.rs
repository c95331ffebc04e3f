//! A line on standard error that shows long work going on, on a terminal only.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::interrupt::Interrupt;

/// Work that is over sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(200);

/// Shows a label and the time spent until it is dropped, and then clears its line. Drop it before
/// printing anything.
///
/// A thread draws, so the work itself needs no hook. Off a terminal there is no thread.
pub struct Progress {
    done: Arc<AtomicU64>,
    /// The thread that draws, until the sender is dropped.
    painter: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
    interrupt: Option<Interrupt>,
}

impl Progress {
    /// For work of unknown length.
    pub fn start(label: &'static str) -> Self {
        Self::counting(label, 0)
    }

    /// For `total` steps, reported through [`advance`](Self::advance).
    pub fn counting(label: &'static str, total: u64) -> Self {
        let done = Arc::new(AtomicU64::new(0));
        let painter = io::stderr().is_terminal().then(|| {
            let ((stop, stopped), done) = (mpsc::channel(), Arc::clone(&done));
            let thread = thread::Builder::new().spawn(move || paint(label, &done, total, &stopped));
            Some((stop, thread.ok()?))
        });
        Self {
            done,
            painter: painter.flatten(),
            interrupt: Interrupt::current(),
        }
    }

    /// Counts `steps` more as done. Any thread may call it, and stops here if the work is interrupted.
    pub fn advance(&self, steps: u64) {
        self.interrupt.iter().for_each(Interrupt::check);
        self.done.fetch_add(steps, Ordering::Relaxed);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.painter.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

fn paint(label: &str, done: &AtomicU64, total: u64, stopped: &mpsc::Receiver<()>) {
    let start = Instant::now();
    let (mut wait, mut width) = (PATIENCE, 0);
    while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let share = (100 * u128::from(done.load(Ordering::Relaxed)))
            .checked_div(total.into())
            .map_or(String::new(), |percent| format!("{percent}%, "));
        let line = format!("{label}: {share}{:.1} s", start.elapsed().as_secs_f64());
        width = line.len().max(width);
        let _ = write!(io::stderr(), "\r{line:width$}");
        wait = REDRAW;
    }
    if width > 0 {
        let _ = write!(io::stderr(), "\r{:width$}\r", "");
    }
}
