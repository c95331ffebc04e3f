//! A slow, obvious reference.
