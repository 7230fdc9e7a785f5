//! The four numbers that cannot be counted from the calls, found by simulating the training days.
//!
//! They minimise the continuous ranked probability score (CRPS) of the hourly wait plus that of the
//! service level. It rewards a prediction both for being near and for being as wide as it should
//! be.

use super::days::{Day, Hour};
use crate::minimize::minimize;
use rayon::prelude::*;
use std::cell::Cell;
use waitlab_core::{Entry, Metrics, Record};
use waitlab_study::{Observer, Result};

/// Only so many of the latest days are simulated, about so many calls for each set of values tried.
const MAX_DAYS: usize = 28;
const CALLS_A_TRIAL: usize = 1_000_000;
const MOVES: u64 = 35;
/// About the trials that those take, for the observer.
pub const TRIALS: u64 = 70;

/// The cost of one step away from the start, squared. Two weeks of hours barely tell the numbers
/// apart, and without this they follow chance.
const PULL: f64 = 0.003;

struct Knob {
    name: &'static str,
    /// What has suited the centres that were tried.
    usual: f64,
    /// What leaves the counted pauses as they are.
    plain: f64,
    most: f64,
    /// The search goes by the logarithm of the value plus this, in first steps of `step`.
    offset: f64,
    step: f64,
}

const KNOBS: [Knob; 4] = [
    Knob {
        name: "pause_scale",
        usual: 1.7,
        plain: 1.0,
        most: 10.0,
        offset: 0.1,
        step: 0.3,
    },
    Knob {
        name: "pause_growth",
        usual: 0.75,
        plain: 0.0,
        most: 1.0,
        offset: 1.0,
        step: 0.15,
    },
    Knob {
        name: "pause_hurry",
        usual: 4.0,
        plain: 0.0,
        most: 50.0,
        offset: 1.0,
        step: 0.6,
    },
    Knob {
        name: "pause_sigma",
        usual: 0.7,
        plain: 0.1,
        most: 1.5,
        offset: 1.0,
        step: 0.15,
    },
];

impl Knob {
    fn place_of(&self, value: f64) -> f64 {
        libm::log(value + self.offset)
    }

    /// Beyond each end the values turn back, so that the search meets no flat ground.
    fn value_at(&self, place: f64) -> f64 {
        let [low, high] = [0.0, self.most].map(|end| self.place_of(end));
        let folded = high - ((place - low).rem_euclid(2.0 * (high - low)) - (high - low)).abs();
        ((libm::exp(folded) - self.offset).max(0.0) * 1e4).round() / 1e4
    }
}

fn values_at(point: &[f64]) -> Record {
    KNOBS
        .iter()
        .zip(point)
        .map(|(knob, &place)| (knob.name, knob.value_at(place).into()))
        .collect()
}

/// Half the mean distance between two of these.
fn half_spread(values: &mut [f64]) -> f64 {
    values.sort_by(f64::total_cmp);
    let count = values.len() as f64;
    let weighted = values
        .iter()
        .zip(0..)
        .map(|(value, rank)| value * (2.0 * f64::from(rank) + 1.0 - count));
    weighted.sum::<f64>() / (count * (count - 1.0)).max(1.0)
}

/// In the form that does not favour a narrow prediction when the sample is small.
fn crps(sample: &mut [f64], observed: f64) -> f64 {
    let distance: f64 = sample.iter().map(|value| (value - observed).abs()).sum();
    distance / sample.len().max(1) as f64 - half_spread(sample)
}

/// A metric that is scored, and what its score is divided by.
struct Scored {
    metric: &'static str,
    observed: fn(&Hour) -> f64,
    scale: f64,
}

impl Scored {
    /// The scale is the score of predicting each hour by all the others.
    fn new(
        metric: &'static str,
        observed: fn(&Hour) -> f64,
        days: &[Day],
        least_scale: f64,
    ) -> Self {
        let mut all: Vec<f64> = days
            .iter()
            .flat_map(|day| &day.hours)
            .map(observed)
            .collect();
        let scale = half_spread(&mut all).max(least_scale) * all.len() as f64;
        Self {
            metric,
            observed,
            scale,
        }
    }

    fn of(&self, day: &Day, simulated: &Metrics) -> Result<f64> {
        let samples = simulated.get(self.metric)?.items();
        let score = |hour: &Hour| crps(&mut samples[hour.place].numbers(), (self.observed)(hour));
        Ok(day.hours.iter().map(score).sum::<f64>() / self.scale)
    }
}

/// One day with those further parameters. Its seed is its own, and the same in every trial.
pub fn simulate(model: &Entry, day: &Day, params: &Record) -> Result<Metrics> {
    let mut inputs = day.inputs.clone().with("seed", day.number.unsigned_abs());
    inputs.extend(params.clone());
    Ok(model.evaluate(&inputs)?)
}

/// The four numbers, to go with the `shared` parameters. The observer hears of `TRIALS` steps out
/// of `total`.
pub fn calibrate(
    model: &Entry,
    days: &[Day],
    shared: &Record,
    observer: &dyn Observer,
    total: u64,
) -> Result<Record> {
    let days = &days[days.len().saturating_sub(MAX_DAYS)..];
    let calls: usize = days.iter().map(|day| day.arrivals).sum();
    let shared = shared
        .clone()
        .with("each_day", true)
        .with("replications", (CALLS_A_TRIAL / calls).clamp(8, 100));
    let scored = [
        Scored::new("each_day_mean_wait", |hour| hour.wait, days, 0.1),
        Scored::new(
            "each_day_service_level",
            |hour| hour.service_level,
            days,
            0.001,
        ),
    ];
    let trials = Cell::new(0);
    let cost = |point: &[f64]| -> Result<f64> {
        observer.reached(trials.replace(trials.get() + 1).min(TRIALS), Some(total))?;
        let mut params = shared.clone();
        params.extend(values_at(point));
        let score = |day: &Day| {
            let simulated = simulate(model, day, &params)?;
            Ok(scored[0].of(day, &simulated)? + scored[1].of(day, &simulated)?)
        };
        // Added in order, so that threads cannot change a digit.
        Ok(days
            .par_iter()
            .map(score)
            .collect::<Result<Vec<f64>>>()?
            .iter()
            .sum())
    };
    let usual = KNOBS.each_ref().map(|knob| knob.place_of(knob.usual));
    let plain = KNOBS.each_ref().map(|knob| knob.place_of(knob.plain));
    let start = if cost(&plain)? < cost(&usual)? {
        plain
    } else {
        usual
    };
    let direction = if start == plain { 1.0 } else { -1.0 };
    let held_back = |point: &[f64]| {
        let steps = KNOBS
            .iter()
            .zip(point)
            .zip(start)
            .map(|((knob, place), start)| (place - start) / knob.step);
        Ok(cost(point)? + PULL * steps.map(|steps| steps * steps).sum::<f64>())
    };
    let sides = KNOBS.each_ref().map(|knob| direction * knob.step);
    Ok(values_at(&minimize(&held_back, &start, &sides, MOVES)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For a uniform law on 0 to 1 it is y² − y + ⅓.
    #[test]
    fn the_score_is_that_of_the_law_behind_the_sample() {
        let mut sample: Vec<f64> = (0..1000)
            .map(|index| (f64::from(index * 7 % 1000) + 0.5) / 1000.0)
            .collect();
        for observed in [0.0, 0.3, 0.5] {
            let exact = observed * observed - observed + 1.0 / 3.0;
            assert!((crps(&mut sample, observed) - exact).abs() < 1e-3);
        }
    }
}
