//! From events to estimates.

pub mod histogram;
pub mod ratio;
pub mod recorder;
pub mod summary;
pub mod tally;
