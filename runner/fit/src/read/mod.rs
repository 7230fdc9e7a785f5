//! From a file's rows to customers or measurements. Nothing here estimates anything.

mod cells;
mod columns;
mod filter;
mod log;
mod measurements;
mod skipped;
mod stay;
mod table;

pub use log::{Reading, read_customers};
pub use measurements::read_measurements;
pub use skipped::Skipped;
pub use table::read_log;
