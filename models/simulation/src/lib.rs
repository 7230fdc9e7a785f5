//! Simulator twins of the exact models. They share no queueing formula with them.
//!
//! `input` makes the customers, a system in `twins` serves them under the `engine`, `output` keeps the sums,
//! and an `experiment` decides how long to run.

mod declare;
mod engine;
mod experiment;
mod idle;
mod input;
mod output;
mod twins;
mod warm_up;

pub use twins::{BatchSim, ConcurrentSim, PoolSim, ThresholdSim};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(PoolSim), Box::new(ConcurrentSim), Box::new(ThresholdSim), Box::new(BatchSim)]
}
