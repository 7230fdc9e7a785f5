//! Where customers come from.

pub mod purpose;
pub mod random;
pub mod shape;
pub mod workload;
