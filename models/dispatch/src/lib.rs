//! A queue at each server, behind a load balancer.

mod exact;
mod farm;
mod turns;
mod twin;
mod weights;

pub use exact::Dispatch;
pub use twin::DispatchSim;

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(Dispatch), Box::new(DispatchSim)]
}
