//! Moving a replica's numbers until its simulated runs match the measured ones.
//!
//! Times are nearly linear in the numbers. So a few simulations under fixed random numbers give
//! slopes, the best move is found on those, and one more simulation tests it.

use super::objective::Objective;
use super::replica::{Axis, Replica};
use super::start::Start;
use crate::minimize::minimize;
use waitlab_study::Result;

/// Slopes are taken over this share of an axis's scale, which is well above the runs' noise.
const NUDGE: f64 = 0.04;

/// A search stops at a move that lowers the loss by less than this share.
const LEAST_GAIN: f64 = 0.01;

#[derive(Clone)]
pub struct Point {
    pub replica: Replica,
    pub loss: f64,
    predicted: Vec<f64>,
}

/// For each axis, how each prediction changes over its scale.
pub struct Slopes(Vec<(Axis, f64, Vec<f64>)>);

pub struct Search<'a> {
    pub objective: &'a Objective<'a>,
    pub start: &'a Start,
    /// Of each observation; 0 for those that are left out.
    pub weights: Vec<f64>,
    /// A smaller cache could not have served the runs.
    pub least_cache: f64,
}

impl Search<'_> {
    pub fn at(&self, replica: Replica) -> Result<Point> {
        let predicted = self.objective.predict(&replica, &self.weights)?;
        let loss = self
            .objective
            .loss(predicted.iter().copied(), &self.weights);
        Ok(Point {
            replica,
            loss,
            predicted,
        })
    }

    pub fn slopes(&self, point: &Point, axes: &[Axis]) -> Result<Slopes> {
        let along = |&axis: &Axis| {
            let scale = self.start.scale(&point.replica, axis);
            let nudged = point
                .replica
                .with(axis, point.replica[axis] + NUDGE * scale);
            let moved = self.objective.predict(&nudged, &self.weights)?;
            Ok((
                axis,
                scale,
                moved
                    .iter()
                    .zip(&point.predicted)
                    .map(|(moved, here)| (moved - here) / NUDGE)
                    .collect(),
            ))
        };
        axes.iter().map(along).collect::<Result<_>>().map(Slopes)
    }

    /// The best replica by those slopes, no further along any axis than that share of its scale.
    fn best_move(&self, point: &Point, slopes: &Slopes, reach: f64) -> Result<Replica> {
        let moved = |shares: &[f64]| {
            let mut replica = point.replica;
            for (&(axis, scale, _), share) in slopes.0.iter().zip(shares) {
                let [least, most] = self.start.range(axis);
                replica[axis] = (replica[axis] + share.clamp(-reach, reach) * scale)
                    .min(most)
                    .max(least);
            }
            replica.with(Axis::Cache, replica[Axis::Cache].max(self.least_cache))
        };
        let loss = |shares: &[f64]| {
            let replica = moved(shares);
            let mut predicted = point.predicted.clone();
            for (axis, scale, slope) in slopes.0.iter().filter(|(_, scale, _)| *scale > 0.0) {
                let share = (replica[*axis] - point.replica[*axis]) / scale;
                predicted
                    .iter_mut()
                    .zip(slope)
                    .for_each(|(time, slope)| *time += share * slope);
            }
            // What the runs do not decide stays where it is.
            let distance: f64 = shares.iter().map(|share| share * share).sum();
            Ok(self.objective.loss(predicted.into_iter(), &self.weights) + 0.1 * distance)
        };
        let axes = slopes.0.len();
        Ok(moved(&minimize(
            &loss,
            &vec![0.0; axes],
            &vec![reach / 3.0; axes],
            200,
        )?))
    }

    /// The first of ever shorter moves that lowers the loss.
    fn improved(&self, point: &Point, slopes: &Slopes) -> Result<Option<Point>> {
        for reach in [0.5, 0.08, 0.015] {
            let next = self.at(self.best_move(point, slopes, reach)?)?;
            if next.loss < point.loss {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }

    /// The best point found along those axes, and the slopes near it.
    pub fn descend(&self, from: Replica, axes: &[Axis]) -> Result<(Point, Slopes)> {
        let rounds = (2e6 / self.objective.work()).clamp(5.0, 20.0) as usize;
        let mut point = self.at(from)?;
        let mut slopes = self.slopes(&point, axes)?;
        for _ in 0..rounds {
            let Some(next) = self.improved(&point, &slopes)? else {
                break;
            };
            let has_settled = next.loss > (1.0 - LEAST_GAIN) * point.loss;
            point = next;
            if has_settled {
                break;
            }
            slopes = self.slopes(&point, axes)?;
        }
        Ok((point, slopes))
    }

    /// The costs that fit best from this search's own start, with the limits of another fit. Long
    /// runs borrow that fit's slopes, which hold no measurement.
    pub fn refit(&self, other: &Replica, slopes: &Slopes) -> Result<Replica> {
        let from = self
            .start
            .replica
            .limited(Axis::LIMITS.map(|axis| Some(other[axis])));
        if self.objective.work() < 1e5 {
            return Ok(self.descend(from, &Axis::COSTS)?.0.replica);
        }
        let mut point = self.at(from)?;
        for _ in 0..2 {
            point = self.improved(&point, slopes)?.unwrap_or(point);
        }
        Ok(point.replica)
    }
}
