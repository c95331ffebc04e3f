//! Keeping a watchdog fed during long calls.

use zeroize::Zeroize;

/// A hook that long calls run at bounded intervals.
///
/// Give it to [`Model::open`](crate::Model::open) or [`Product::build`](crate::model::Product::build);
/// every later call on that model uses it. It must not call back into the library.
pub trait Watchdog: Sync {
    /// Called often; keep it short.
    fn feed(&self);
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Watch<'a>(pub Option<&'a dyn Watchdog>);

impl Watch<'_> {
    #[inline]
    pub fn feed(self) {
        if let Some(watchdog) = self.0 {
            watchdog.feed();
        }
    }

    /// Feeds once in 64 consecutive values of `count`.
    #[inline]
    pub fn tick(self, count: usize) {
        if let Some(watchdog) = self.0 {
            feed_at(count, watchdog);
        }
    }

    /// `slice::fill` for arrays as large as the model.
    pub fn fill<T: Copy>(self, cells: &mut [T], value: T) {
        for block in cells.chunks_mut(1024) {
            block.fill(value);
            self.feed();
        }
    }

    /// Overwrites private words with zeros, in a way that the compiler keeps.
    pub fn wipe(self, words: &mut [u32]) {
        for (index, word) in words.iter_mut().enumerate() {
            self.tick(index);
            word.zeroize();
        }
    }
}

/// Out of line, so that hot loops without a watchdog keep their registers.
#[cold]
#[inline(never)]
fn feed_at(count: usize, watchdog: &dyn Watchdog) {
    if count % 64 == 63 {
        watchdog.feed();
    }
}

/// Counts the steps of a search against a limit. A step is about one row of a bit matrix or one
/// entry of the model, and is counted alike on every target.
pub(crate) struct Meter<'a> {
    pub watch: Watch<'a>,
    pub spent: u64,
    limit: u64,
}

pub(crate) struct OutOfSteps;

impl<'a> Meter<'a> {
    pub fn unlimited(watch: Watch<'a>) -> Self {
        Meter {
            watch,
            spent: 0,
            limit: u64::MAX,
        }
    }

    /// Allows `steps` more from now on, or any number.
    pub fn allow(&mut self, steps: Option<u32>) {
        self.limit = steps.map_or(u64::MAX, |steps| self.spent + u64::from(steps));
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        let before = self.spent;
        self.spent = before + steps as u64;
        if before >> 6 != self.spent >> 6 {
            self.watch.feed();
        }
        if self.spent > self.limit {
            Err(OutOfSteps)
        } else {
            Ok(())
        }
    }
}
