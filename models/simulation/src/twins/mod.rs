//! One simulated system for each exact model.

mod batch;
mod concurrent;
mod pool;
mod threshold;

pub use batch::BatchSim;
pub use concurrent::ConcurrentSim;
pub use pool::PoolSim;
pub use threshold::ThresholdSim;

use crate::input::workload::Workload;
use waitlab_core::{Error, Record, Result, stable_load};

/// The metrics that need no simulation: the load, and with no arrivals the response of a lone customer. Refuses a
/// steady run that `must_keep_up` and cannot.
fn known_metrics(workload: &Workload, capacity: f64, must_keep_up: bool, lone_response: f64) -> Result<Record> {
    if let Some(rate) = workload.steady_rate().filter(|_| must_keep_up) {
        stable_load(rate, capacity)?;
    }
    if capacity <= 0.0 && workload.expected_customers() > 0.0 {
        return Err(Error::invalid("staffing", 0, "nobody is ever on duty; give some interval a server"));
    }
    let known = Record::new().with("load", if capacity > 0.0 { workload.mean_rate() / capacity } else { 0.0 });
    Ok(if workload.steady_rate() == Some(0.0) { known.with("mean_response", lone_response) } else { known })
}
