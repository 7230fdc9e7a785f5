//! What a fit tries to match, and how far a prediction is from it.

use super::replay::{Effort, Replay};
use super::replica::Replica;
use super::run::{Means, Run};
use rayon::prelude::*;
use waitlab_core::Entry;
use waitlab_study::Result;

/// Errors below about this count by their squares, and greater ones by their size.
const SOFTNESS: f64 = 0.05;

/// A throughput measures capacity only with at least so many clients.
const LEAST_CLIENTS: f64 = 32.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Ttft,
    Itl,
    Capacity,
}

impl Measure {
    pub const ALL: [Self; 3] = [Self::Ttft, Self::Itl, Self::Capacity];

    pub fn name(self) -> &'static str {
        ["ttft", "itl", "capacity"][self as usize]
    }

    pub fn of(self, means: &Means) -> Option<f64> {
        [means.ttft, means.itl, means.throughput][self as usize]
    }

    /// A capacity becomes the time between finishes, which like the others is nearly linear in a
    /// replica's costs.
    fn as_time(self, means: &Means) -> Option<f64> {
        self.of(means).map(|value| {
            if self == Self::Capacity {
                value.recip()
            } else {
                value
            }
        })
    }

    /// TTFT is the least steady of them, and capacity matters most.
    pub fn weight(self) -> f64 {
        [0.5, 1.0, 2.0][self as usize]
    }
}

/// One measured number.
#[derive(Clone, Copy)]
pub struct Observation {
    pub run: usize,
    pub part: usize,
    pub measure: Measure,
    pub time: f64,
}

/// Whether a run's throughput is set by the server: it has the most clients of its sweep, or it
/// fell well behind its rate with no end to cut it short.
fn is_saturated(run: &Run, runs: &[Run]) -> bool {
    let rivals = runs
        .iter()
        .filter(|other| other.has_lengths_of(run) && other.has_failed() == run.has_failed());
    let most = rivals
        .filter_map(Run::clients)
        .fold(LEAST_CLIENTS, f64::max);
    let is_behind = run.duration.is_none()
        && run
            .offered_rate()
            .is_some_and(|rate| run.served_rate() < 0.7 * rate);
    run.clients() == Some(most) || is_behind
}

pub fn observations(runs: &[Run]) -> Vec<Observation> {
    let mut all = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let is_saturated = is_saturated(run, runs);
        let measures = Measure::ALL
            .into_iter()
            .filter(|measure| is_saturated || *measure != Measure::Capacity);
        for (part, those) in run.parts.iter().enumerate() {
            all.extend(measures.clone().filter_map(|measure| {
                let time = measure.as_time(&those.measured)?;
                Some(Observation {
                    run: index,
                    part,
                    measure,
                    time,
                })
            }));
        }
    }
    all
}

pub fn soft_error(predicted: f64, measured: f64) -> f64 {
    let error = libm::log(predicted.max(1e-3 * measured) / measured) / SOFTNESS;
    (1.0 + error * error).sqrt() - 1.0
}

pub struct Objective<'a> {
    twin: &'a Entry,
    replays: Vec<Replay<'a>>,
    pub observations: Vec<Observation>,
    /// Called before each prediction; it fails if the user has cancelled.
    tick: &'a (dyn Fn() -> Result<()> + Sync),
}

impl<'a> Objective<'a> {
    pub fn new(
        twin: &'a Entry,
        runs: &'a [Run],
        effort: Effort,
        tick: &'a (dyn Fn() -> Result<()> + Sync),
    ) -> Self {
        let replays = runs.iter().map(|run| Replay::new(run, effort)).collect();
        Self {
            twin,
            replays,
            observations: observations(runs),
            tick,
        }
    }

    /// The requests that one prediction of every run simulates.
    pub fn work(&self) -> f64 {
        self.replays.iter().map(|replay| replay.work).sum()
    }

    pub fn weights(&self) -> Vec<f64> {
        self.observations
            .iter()
            .map(|each| each.measure.weight())
            .collect()
    }

    /// For each run that is wanted, the means of each part.
    pub fn means(
        &self,
        replica: &Replica,
        is_wanted: impl Fn(usize) -> bool + Sync,
    ) -> Result<Vec<Vec<Means>>> {
        (self.tick)()?;
        let predict = |(run, replay): (usize, &Replay)| match is_wanted(run) {
            true => replay.predict(self.twin, replica),
            false => Ok(Vec::new()),
        };
        self.replays.par_iter().enumerate().map(predict).collect()
    }

    /// A time for each observation that has any weight.
    pub fn predict(&self, replica: &Replica, weights: &[f64]) -> Result<Vec<f64>> {
        let weighed = || self.observations.iter().zip(weights);
        let means = self.means(replica, |run| {
            weighed().any(|(each, weight)| each.run == run && *weight > 0.0)
        })?;
        // A replica so slow that nothing finishes is far too slow.
        let time = |each: &Observation| {
            means[each.run]
                .get(each.part)
                .and_then(|means| each.measure.as_time(means))
                .unwrap_or(100.0 * each.time)
        };
        Ok(self.observations.iter().map(time).collect())
    }

    pub fn loss(&self, predicted: impl Iterator<Item = f64>, weights: &[f64]) -> f64 {
        let each = predicted.zip(&self.observations).zip(weights);
        each.map(|((predicted, measured), weight)| weight * soft_error(predicted, measured.time))
            .sum()
    }
}
