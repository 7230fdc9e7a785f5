//! What both methods take and give.

/// The parameters of M/M^[a,b]/m.
pub struct System {
    pub arrival_rate: f64,
    pub service_rate: f64,
    pub servers: usize,
    pub min_batch: usize,
    pub max_batch: usize,
}

/// What either method finds.
#[derive(Default)]
pub struct Solution {
    pub in_queue: f64,
    pub busy: f64,
    pub p_wait: f64,
    pub p_empty: Option<f64>,
}
