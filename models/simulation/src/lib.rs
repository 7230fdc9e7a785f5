//! Simulator twins of the exact models, built on `waitlab_sim`. They share no queueing formula with
//! them.

mod batch;
mod concurrent;
mod pool;
mod threshold;

pub use batch::BatchSim;
pub use concurrent::ConcurrentSim;
pub use pool::PoolSim;
pub use threshold::ThresholdSim;

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![
        Box::new(PoolSim),
        Box::new(ConcurrentSim),
        Box::new(ThresholdSim),
        Box::new(BatchSim),
    ]
}
