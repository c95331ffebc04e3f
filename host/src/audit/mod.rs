//! Measuring what replies give away, by running the real responder on many preferences.

pub mod belief;
mod certainty;
pub mod experiment;
pub mod fleet;
pub mod observer;
pub mod prior;
pub mod rest;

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
    let share = count
        .div_ceil(thread::available_parallelism().map_or(1, usize::from))
        .max(1);
    let run = |first: usize| -> Result<Vec<T>> {
        let samples = first..count.min(first + share);
        samples
            .map(&work)
            .inspect(|_| progress.advance(1))
            .collect()
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..count)
            .step_by(share)
            .map(|first| scope.spawn(move || run(first)))
            .collect();
        let mut results = Vec::new();
        for thread in threads {
            results.extend(
                thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
            );
        }
        Ok(results)
    })
}
