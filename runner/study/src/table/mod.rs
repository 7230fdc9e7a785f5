//! Tables: what sweeps give, scripts reshape and reports show.

mod columns;
pub mod escape;
pub mod format;

pub use columns::{Table, compare};
