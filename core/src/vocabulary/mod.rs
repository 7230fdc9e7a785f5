//! Parameters and metrics that mean the same in every model.

mod controls;
mod metrics;
mod parameters;

pub use controls::*;
pub use metrics::*;
pub use parameters::*;
