//! Where customers come from.

pub mod arrivals;
pub mod intervals;
pub mod population;
pub mod purpose;
pub mod random;
pub mod shape;
pub mod source;
pub mod workload;
