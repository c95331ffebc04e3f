//! Temporal goals.
