//! The benchmark's systems on the `desque` crate, as a careful user would write them: a quick
//! generator, `rand_distr`'s shapes, no search or allocation that can be avoided, and one mean.

pub mod concurrent;
pub mod pool;
mod time;

/// What one run measured.
#[derive(Clone, Copy, Default)]
pub struct Waits {
    pub arrivals: u64,
    pub admitted: u64,
    pub total: f64,
}
