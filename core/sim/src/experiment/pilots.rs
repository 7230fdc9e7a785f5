//! Choosing a whole number, such as a limit, by short runs that all see the same customers.

use super::replicate::Experiment;
use super::simulator::Simulator;
use crate::output::summary::Summary;
use crate::output::tally::Plan;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use waitlab_core::Result;

/// The pilot runs of each candidate so far.
pub struct Pilots<'a, Build> {
    experiment: &'a Experiment<'a>,
    build: Build,
    runs: BTreeMap<usize, Summary>,
}

impl<'a, S: Simulator, Build: Fn(usize) -> S> Pilots<'a, Build> {
    /// `build` makes the system for a candidate.
    pub fn new(experiment: &'a Experiment<'a>, build: Build) -> Self {
        Self {
            experiment,
            build,
            runs: BTreeMap::new(),
        }
    }

    fn measure(&mut self, candidate: usize, metric: &str) -> Result<f64> {
        let experiment = self.experiment;
        let summary = match self.runs.entry(candidate) {
            Entry::Occupied(run) => run.into_mut(),
            Entry::Vacant(place) => {
                let simulator = (self.build)(candidate);
                let warm_up = 2048.max(20 * simulator.places() as u64);
                place.insert(match experiment.is_steady() {
                    true => experiment.pilot(&simulator, warm_up, 16 * warm_up.min(8192))?,
                    false => experiment.pilot(&simulator, 0, Plan::ENDLESS)?,
                })
            }
        };
        Ok(summary
            .scalar(metric, false)
            .map_or(0.0, |estimate| estimate.value))
    }

    /// The candidate with the least `metric`. The search narrows a grid, and of candidates that tie
    /// it keeps the first.
    pub fn best(&mut self, mut candidates: &[usize], metric: &str) -> Result<usize> {
        while candidates.len() > 1 {
            let stride = candidates.len().div_ceil(8);
            let mut best = (0, f64::INFINITY);
            for index in (0..candidates.len()).step_by(stride) {
                let value = self.measure(candidates[index], metric)?;
                best = if value < best.1 { (index, value) } else { best };
                if value == 0.0 {
                    break;
                }
            }
            candidates = &candidates
                [best.0.saturating_sub(stride - 1)..candidates.len().min(best.0 + stride)];
        }
        Ok(candidates[0])
    }
}
