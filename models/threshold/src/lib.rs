//! Sivasamy and Thaga, "Discrete Time Poisson Queues Operated by Two Heterogeneous Servers under 'First Come First
//! Served' Queue Discipline".

mod continuous;
mod cpu_scaling;
mod ladder;
mod slotted;

pub use continuous::Threshold;
pub use cpu_scaling::CpuScaling;
pub use slotted::ThresholdSlotted;

use waitlab_core::{Metric, Unit};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(Threshold), Box::new(ThresholdSlotted), Box::new(CpuScaling)]
}

fn threshold_metrics() -> [Metric; 2] {
    [
        Metric::new("threshold", Unit::Count, "the threshold that the other metrics are for"),
        Metric::new("rule_of_thumb", Unit::Count, "the paper's threshold: ⌊μ1/μ2⌋ − 1, and at least 0"),
    ]
}

fn rule_of_thumb(first: f64, second: f64) -> u64 {
    // The nudge keeps 0.3 / 0.1 at 3.
    ((first / second * (1.0 + 1e-12)) as u64).saturating_sub(1)
}

/// Puts the faster server first, and says whether that swapped them. Doing it again restores the order given.
fn fast_first(pair: [f64; 2]) -> ([f64; 2], bool) {
    let swapped = pair[1] > pair[0];
    (swap_if(swapped, pair), swapped)
}

fn swap_if(swapped: bool, [first, second]: [f64; 2]) -> [f64; 2] {
    if swapped { [second, first] } else { [first, second] }
}
