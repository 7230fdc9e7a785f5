//! The model `llm_mix`: the cheapest fleet that meets targets in simulation.

mod judge;
mod market;
mod model;
mod search;

pub use model::LlmMix;
