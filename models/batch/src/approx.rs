//! The formula of the lecture notes.

use crate::system::{Solution, System};
use waitlab_core::Result;
use waitlab_core::math::AllenCunneen;

/// Full batches queue as single customers would; those still gathering add half a batch, which is a
/// short one when a server is free. Every batch counts as full, so the utilization is the load.
pub fn solve(system: &System, arrival_scv: f64, service_scv: f64) -> Result<Solution> {
    let least = system.min_batch as f64;
    let most = system.max_batch as f64;
    let batches = AllenCunneen {
        arrival_rate: system.arrival_rate / most,
        service_rate: system.service_rate,
        servers: system.servers as u64,
        arrival_scv: arrival_scv / most,
        service_scv,
    };
    let (all_busy, batches_waiting) = batches.solve()?;
    Ok(Solution {
        in_queue: most * batches_waiting
            + all_busy * (most - 1.0) / 2.0
            + (1.0 - all_busy) * (least - 1.0) / 2.0,
        busy: batches.arrival_rate / system.service_rate,
        p_wait: all_busy + (1.0 - all_busy) * (least - 1.0) / least,
        p_empty: None,
    })
}
