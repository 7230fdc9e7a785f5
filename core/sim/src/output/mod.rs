//! From events to estimates.

pub mod durations;
mod histogram;
mod level;
pub mod quantile;
pub mod ratio;
mod ratios;
pub mod recorder;
pub mod sampler;
pub mod summary;
pub mod tally;
