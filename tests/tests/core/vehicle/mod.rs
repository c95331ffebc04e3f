//! Two whole vehicles: step by step on a perfect link, and mission after mission on a bad one.

mod book;
mod device;
mod fleet;
mod jobs;
mod partners;
mod stores;
mod yard;
