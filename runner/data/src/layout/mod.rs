//! Which rows are the header, which are data, and which are neither.

pub mod header;
pub mod names;
pub mod sample;
mod stacked;
pub mod totals;
