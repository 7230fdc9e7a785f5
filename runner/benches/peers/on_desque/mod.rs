//! The benchmark's systems on the `desque` crate, as a careful user would write them: a quick
//! generator, `rand_distr`'s shapes, no search or allocation that can be avoided, and one mean.

pub mod classes;
pub mod concurrent;
pub mod dispatch;
pub mod network;
pub mod open;
pub mod pool;
mod time;

/// What one run measured.
#[derive(Clone, Copy, Default)]
pub struct Waits {
    pub arrivals: u64,
    pub admitted: u64,
    pub total: f64,
}
