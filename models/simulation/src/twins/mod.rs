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
use waitlab_core::{Record, Result, stable_load};

/// The metrics that need no simulation: the load, and with no arrivals the response of a lone customer. Refuses a
/// steady run that `must_keep_up` and cannot.
fn known_metrics(workload: &Workload, capacity: f64, must_keep_up: bool, lone_response: f64) -> Result<Record> {
    if let Some(rate) = workload.steady_rate().filter(|_| must_keep_up) {
        stable_load(rate, capacity)?;
    }
    // With nobody ever on duty there is no load to give.
    let known = Record::new().with("load", (capacity > 0.0).then(|| workload.mean_rate() / capacity));
    Ok(if workload.steady_rate() == Some(0.0) { known.with("mean_response", lone_response) } else { known })
}
