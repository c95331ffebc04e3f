//! How far a reply moves an observer's belief. These figures are for reports: no decision uses them.

/// The shift in the odds of a secret, in bits, when its probability goes from `before` to `after`.
///
/// It is positive when the secret became likelier, and infinite when it became certain or impossible.
///
/// ```
/// // From even odds to four to one.
/// assert!((nashveil_core::leakage::shift_bits(0.5, 0.8) - 2.0).abs() < 1e-12);
/// ```
pub fn shift_bits(before: f64, after: f64) -> f64 {
    if before == after {
        return 0.0;
    }
    let log_odds = |probability: f64| libm::log2(probability) - libm::log2(1.0 - probability);
    log_odds(after) - log_odds(before)
}
