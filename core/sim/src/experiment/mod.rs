//! Replications of one system: how many, how long, and what they come to.

mod length;
mod outcome;
mod pilots;
mod replicate;
mod simulator;

pub use outcome::Outcome;
pub use pilots::Pilots;
pub use replicate::Experiment;
pub use simulator::Simulator;
