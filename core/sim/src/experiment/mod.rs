//! Replications of one system: how many, how long, and what they come to.

mod length;
mod outcome;
mod replicate;
mod simulator;

pub use outcome::Outcome;
pub use replicate::Experiment;
pub use simulator::Simulator;
