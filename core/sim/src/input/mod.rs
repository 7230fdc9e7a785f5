//! Where customers come from.

pub mod arrivals;
pub mod classes;
pub mod draws;
pub mod in_progress;
pub mod intervals;
pub mod population;
pub mod purpose;
mod quantile;
pub mod random;
pub mod source;
mod table;
pub mod workload;
