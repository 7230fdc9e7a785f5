//! Where customers come from.

pub mod random;
pub mod shape;
pub mod workload;
