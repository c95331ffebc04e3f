//! Two whole vehicles, step by step on a perfect link.

mod device;
mod jobs;
mod mishaps;
mod partners;
mod stores;
mod yard;
