//! From a file's rows to customers or measurements. Nothing here estimates anything.

mod cells;
mod choose;
mod columns;
mod comparison;
mod filter;
mod formula;
mod log;
mod measurements;
mod opened;
mod parts;
mod reading;
mod stay;
mod table;
mod times;
mod units;

pub use filter::Filters;
pub use log::{customers_of, read_customers};
pub use measurements::read_measurements;
pub use opened::Opened;
pub use reading::Reading;
pub use table::read_log;
