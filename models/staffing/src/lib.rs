//! A day of a rostered centre, and the cheapest shifts that cover it.

mod patterns;
mod shifts;
mod twin;

pub use shifts::Shifts;
pub use twin::RosterSim;

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn waitlab_core::Model>> {
    vec![Box::new(RosterSim), Box::new(Shifts)]
}
