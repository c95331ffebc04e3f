//! The probability of a secret, from weighted preferences.

use std::fmt;

use nashveil_core::leakage::shift_bits;
use serde::{Serialize, Serializer};

/// The preferences that fit what was seen, each weighted by how likely it makes that.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    count: usize,
    pub weight: f64,
    true_weight: f64,
    squares: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Belief {
    pub probability: f64,
    /// The 95% confidence interval, if the preferences are samples.
    pub interval: Option<[f64; 2]>,
    /// How many preferences it rests on.
    pub preferences: usize,
}

/// A change in the odds, in bits. JSON has no infinity, so it is a string there.
#[derive(Clone, Copy, Debug)]
pub struct Shift(pub f64);

impl Tally {
    pub fn add(&mut self, weight: f64, is_true: bool) {
        self.count += usize::from(weight > 0.0);
        self.weight += weight;
        self.true_weight += if is_true { weight } else { 0.0 };
        self.squares += weight * weight;
    }

    /// None if no preference fits.
    pub fn belief(&self, is_sampled: bool) -> Option<Belief> {
        let probability = (self.weight > 0.0).then(|| self.true_weight / self.weight)?;
        // Unequal weights count for fewer samples (Kish).
        let samples = self.weight * self.weight / self.squares;
        Some(Belief {
            probability,
            interval: is_sampled.then(|| wilson(probability, samples)),
            preferences: self.count,
        })
    }
}

/// Wilson's score interval at 95%, which stays honest near 0 and 1.
pub fn wilson(share: f64, samples: f64) -> [f64; 2] {
    let spread = 1.96_f64.powi(2) / samples;
    let radius = (spread * share * (1.0 - share) + spread * spread / 4.0).sqrt();
    [-radius, radius].map(|it| ((share + spread / 2.0 + it) / (1.0 + spread)).clamp(0.0, 1.0))
}

impl Shift {
    pub fn between(before: Option<Belief>, after: Option<Belief>) -> Option<Self> {
        Some(Self(shift_bits(before?.probability, after?.probability)))
    }
}

impl Serialize for Shift {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            f64::INFINITY => out.serialize_str("inf"),
            f64::NEG_INFINITY => out.serialize_str("-inf"),
            bits => out.serialize_f64(bits),
        }
    }
}

impl fmt::Display for Shift {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:+.2} bits", self.0)
    }
}

impl fmt::Display for Belief {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:.1}%", 100.0 * self.probability)?;
        match self.interval {
            Some([low, high]) => write!(out, " ({:.1} to {:.1})", 100.0 * low, 100.0 * high),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_interval_is_wilsons() {
        // 81 of 263, and 0 of 20.
        let rounded = |share, samples| super::wilson(share, samples).map(|it| (it * 1e4).round());
        assert_eq!(rounded(81.0 / 263.0, 263.0), [2553.0, 3662.0]);
        assert_eq!(rounded(0.0, 20.0), [0.0, 1611.0]);
    }
}
