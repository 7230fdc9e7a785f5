//! Tables: what sweeps give, scripts reshape and reports show.

mod column;
mod columns;
pub mod escape;
pub mod format;

pub use column::Column;
pub use columns::{Table, compare};
