//! Replicas that serve a language model with continuous batching. Times are in milliseconds, and
//! rates are per second.

mod approx;
mod cluster;
mod engine;
mod fitted_range;
mod formula;
mod lengths;
mod mix;
mod twin;
mod vocabulary;

pub use approx::Llm;
pub use mix::LlmMix;
pub use twin::LlmSim;

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(Llm), Box::new(LlmSim), Box::new(LlmMix)]
}
