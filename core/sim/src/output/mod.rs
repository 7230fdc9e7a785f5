//! From events to estimates.

pub mod histogram;
mod quantile;
pub mod ratio;
pub mod recorder;
pub mod summary;
pub mod tally;
