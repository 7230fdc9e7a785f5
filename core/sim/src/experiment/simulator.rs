//! What an experiment asks of a twin.

use crate::engine::Run;
use crate::input::workload::Workload;
use crate::output::tally::Tally;
use waitlab_core::Result;

/// A system that can be replicated.
pub trait Simulator: Sync {
    /// How many replications one call of `run` does.
    fn group(&self) -> usize {
        1
    }

    /// Replications from `run.replication` on.
    fn run(&self, run: Run) -> Result<Vec<Tally>>;

    /// How many customers it serves at once. Warm-up must at least fill it.
    fn places(&self) -> usize;

    /// The mean time of a service at its slowest. Warm-up must outlast those that begin at the
    /// start.
    fn longest_service(&self) -> f64;

    /// How many customers theory says that it takes to forget an empty start.
    fn settling(&self, workload: &Workload) -> f64;

    /// For a system whose stability cannot always be told beforehand: the most customers that its
    /// capacities, patience and delays could account for. A steady run is refused if pilots keep
    /// growing past that.
    fn most_held(&self, _: &Workload) -> Option<f64> {
        None
    }

    /// Whether it draws random numbers beyond the workload's. If not, a replay with its work is run
    /// once.
    fn is_random(&self) -> bool;
}
