//! Sivasamy and Thaga, "Discrete Time Poisson Queues Operated by Two Heterogeneous Servers under
//! 'First Come First Served' Queue Discipline".

mod balance;
mod band;
mod chain;
mod continuous;
mod cpu_scaling;
mod ladder;
mod slotted;

pub use balance::ThresholdBalance;
pub use continuous::Threshold;
pub use cpu_scaling::CpuScaling;
pub use slotted::ThresholdSlotted;

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![
        Box::new(Threshold),
        Box::new(ThresholdSlotted),
        Box::new(ThresholdBalance),
        Box::new(CpuScaling),
    ]
}

/// Puts the faster server first, and says whether that swapped them. Doing it again restores the
/// order given.
fn fast_first(pair: [f64; 2]) -> ([f64; 2], bool) {
    let swapped = pair[1] > pair[0];
    (swap_if(swapped, pair), swapped)
}

fn swap_if(swapped: bool, [first, second]: [f64; 2]) -> [f64; 2] {
    if swapped {
        [second, first]
    } else {
        [first, second]
    }
}
