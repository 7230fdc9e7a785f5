//! A first guess, with no simulation: the equation of a step, at the batch that each run measured.

use super::objective::soft_error;
use super::replica::{Axis, Replica};
use super::run::Run;
use crate::minimize::minimize;
use waitlab_study::Result;

/// A measured time, and what each of the four costs is multiplied by in it.
struct Equation {
    time: f64,
    factors: [f64; 4],
    weight: f64,
}

/// Where nothing decides them, each cost's part of the time that it matters most in.
const USUAL_SHARES: [f64; 4] = [0.6, 0.3, 0.3, 0.1];

/// A step must take some time.
const LEAST_STEP: f64 = 1e-6;

pub struct Start {
    pub replica: Replica,
    /// For each cost, the value at which it alone would fill some measured time.
    pub ceilings: [f64; 4],
}

fn equations(runs: &[Run], is_used: impl Fn(usize, usize) -> bool) -> Vec<Equation> {
    let mut all = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let parts = run.parts.iter().enumerate();
        for (_, part) in parts.filter(|(part, _)| is_used(index, *part)) {
            let Some(time) = part.measured.itl else {
                continue;
            };
            let running = run.running(part).max(1.0);
            let prompt_tokens = run.served_rate() / 1e3 * run.input.mean * time;
            all.push(Equation {
                time,
                factors: [1.0, running + prompt_tokens, running * run.context(), 0.0],
                weight: 1.0,
            });
        }
        // Only the quickest of a sweep is likely to have met no queue.
        let quickest = |run: &Run| {
            run.quickest.or(run.parts[0]
                .measured
                .ttft
                .map(|ttft| [run.input.mean, ttft]))
        };
        let Some([input, time]) = quickest(run).filter(|_| is_used(index, 0)) else {
            continue;
        };
        let used = (0..runs.len())
            .filter(|other| is_used(*other, 0))
            .map(|other| &runs[other]);
        let mut rivals = used
            .filter(|other| other.has_lengths_of(run))
            .filter_map(quickest);
        let is_light = run.quickest.is_some() || run.running(&run.parts[0]) < 16.0;
        if rivals.all(|[_, other]| time <= other) {
            all.push(Equation {
                time,
                factors: [1.0, input, 0.0, 1.0],
                weight: f64::from(is_light),
            });
        }
    }
    all
}

impl Start {
    /// From the runs and parts that are used.
    pub fn new(runs: &[Run], is_used: impl Fn(usize, usize) -> bool) -> Result<Self> {
        let equations = equations(runs, is_used);
        let mut ceilings: [f64; 4] = std::array::from_fn(|cost| {
            let fills = equations.iter().map(|each| each.time / each.factors[cost]);
            Some(fills.fold(f64::INFINITY, f64::min))
                .filter(|ceiling| ceiling.is_finite())
                .unwrap_or(0.0)
        });
        // Without a run at light load, the overhead would soak up any queue that is not modelled.
        if !equations
            .iter()
            .any(|each| each.factors[3] * each.weight > 0.0)
        {
            ceilings[3] = ceilings[3].min(ceilings[0]);
        }
        let costs = |shares: &[f64]| -> [f64; 4] {
            std::array::from_fn(|cost| shares[cost].abs().min(1.0) * ceilings[cost])
        };
        let loss = |shares: &[f64]| {
            let costs = costs(shares);
            let error = |each: &Equation| {
                let predicted = each
                    .factors
                    .iter()
                    .zip(costs)
                    .map(|(factor, cost)| factor * cost)
                    .sum();
                each.weight * soft_error(predicted, each.time)
            };
            let oddness: f64 = shares
                .iter()
                .zip(USUAL_SHARES)
                .map(|(share, usual)| (share - usual).powi(2))
                .sum();
            Ok(equations.iter().map(error).sum::<f64>() + oddness)
        };
        let shares = minimize(&loss, &USUAL_SHARES, &[0.2; 4], 400)?;
        let mut replica = Replica::default();
        for (axis, cost) in Axis::COSTS.into_iter().zip(costs(&shares)) {
            replica[axis] = if axis == Axis::Step {
                cost.max(LEAST_STEP)
            } else {
                cost
            };
        }
        Ok(Self { replica, ceilings })
    }

    /// What a change along that axis is measured against.
    pub fn scale(&self, replica: &Replica, axis: Axis) -> f64 {
        replica[axis].max(0.25 * self.ceilings.get(axis as usize).unwrap_or(&0.0))
    }

    /// The least and the greatest value along it.
    pub fn range(&self, axis: Axis) -> [f64; 2] {
        match axis {
            Axis::Step => [LEAST_STEP, f64::INFINITY],
            Axis::Overhead => [0.0, self.ceilings[axis as usize]],
            _ => [0.0, f64::INFINITY],
        }
    }
}
