//! The protocol over a lossy link.
