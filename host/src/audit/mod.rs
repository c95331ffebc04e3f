//! Measuring what replies give away, by running the real responder on many preferences.

pub mod belief;
mod certainty;
pub mod experiment;
pub mod fleet;
pub mod observer;
pub mod prior;
pub mod rehearsal;
pub mod rest;

use std::panic::resume_unwind;
use std::thread;

use crate::failure::Result;
use crate::progress::Progress;

/// `work` for each number below `count`, on all cores, and in order.
fn for_each_sample<T: Send>(
    label: &'static str,
    count: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let progress = Progress::counting(label, count as u64);
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let share = count.div_ceil(cores).max(1);
    let run = |first: usize| -> Result<Vec<T>> {
        let results = (first..count.min(first + share)).map(&work);
        results.inspect(|_| progress.advance(1)).collect()
    };
    thread::scope(|scope| {
        let spawn = |first| scope.spawn(move || run(first));
        let threads: Vec<_> = (0..count).step_by(share).map(spawn).collect();
        let mut results = Vec::new();
        for thread in threads {
            results.extend(thread.join().unwrap_or_else(|panic| resume_unwind(panic))?);
        }
        Ok(results)
    })
}
