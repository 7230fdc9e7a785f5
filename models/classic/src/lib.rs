//! Queues with equal servers: the baselines that the other models are compared with.

mod ggc;
mod mmc;

pub use ggc::Ggc;
pub use mmc::Mmc;

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(Mmc), Box::new(Ggc)]
}
