//! Networks whose stations are pools of unequal servers, or pure delays.

mod closed;
mod exact;
mod layout;
mod routing;
mod twin;

pub use exact::Network;
pub use twin::NetworkSim;

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(Network), Box::new(NetworkSim)]
}
