//! Decisions about unequal servers: which to buy, and when the slow ones should work.

mod mix;
mod optimal;

pub use mix::PoolMix;
pub use optimal::PoolOptimal;

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(PoolMix), Box::new(PoolOptimal)]
}
