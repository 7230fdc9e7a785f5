//! Palm's recursion for any number of servers in order of preference.
//!
//! Let γ be the Laplace transform of the time between overflows past the servers so far, and f =
//! 1/γ − 1. A further server of rate μ turns f(s) into f(s) (1 + f(s + μ)) / (1 + f(s)), and lets
//! through the share 1 / (1 + f(μ)). Every term is positive. ln(λ f(s) / s) is very smooth in x =
//! ln(s / (s + c)), where c is of the size of all rates together, so it is held at Chebyshev nodes
//! in x. That interval includes s = ∞ and so is closed under s → s + μ.

use crate::math::NEGLIGIBLE;
use crate::{Error, Result};
use multiversion::multiversion;
use std::f64::consts::PI;

/// Node counts are multiples of this, so that sums run in vector lanes in the same order on every
/// processor.
const LANES: usize = 8;

/// The most that the last Chebyshev coefficients may be, against the function's size, for a grid to
/// count as exact.
const TAIL_TOLERANCE: f64 = 1e-13;

/// The nodes on which overflow streams are held, for one arrival rate and one range of service
/// rates.
pub struct OverflowGrid {
    arrival_rate: f64,
    scale: f64,
    /// Each node as x and as s.
    nodes: Vec<f64>,
    arguments: Vec<f64>,
    /// Barycentric weights. A dot product with them is also the last Chebyshev coefficient.
    weights: Vec<f64>,
}

/// The stream of arrivals that found every server so far busy.
#[derive(Clone)]
pub struct Overflow {
    /// Its share of all arrivals: P(those servers are all busy).
    pub all_busy: f64,
    /// f at each node.
    values: Vec<f64>,
}

impl OverflowGrid {
    /// A grid for servers no slower than `slowest` whose rates add up to at most `total_rate`.
    pub fn new(arrival_rate: f64, slowest: f64, total_rate: f64) -> Self {
        Self::with_density(arrival_rate, slowest, total_rate, 5.5)
    }

    fn with_density(arrival_rate: f64, slowest: f64, total_rate: f64, density: f64) -> Self {
        let scale = arrival_rate + total_rate;
        let width = (scale / slowest).ln_1p();
        let size = ((12.0 + density * width) as usize).next_multiple_of(LANES);
        let angle = |index: usize| (index as f64 + 0.5) * PI / size as f64;
        let nodes: Vec<f64> = (0..size)
            .map(|index| -width * (angle(index) / 2.0).sin().powi(2))
            .collect();
        let arguments = nodes.iter().map(|node| scale / (-node).exp_m1()).collect();
        let weights = (0..size)
            .map(|index| angle(index).sin() * if index % 2 == 0 { 1.0 } else { -1.0 })
            .collect();
        Self {
            arrival_rate,
            scale,
            nodes,
            arguments,
            weights,
        }
    }

    /// The Poisson stream itself, before any server.
    pub fn arrivals(&self) -> Overflow {
        Overflow {
            all_busy: 1.0,
            values: self
                .arguments
                .iter()
                .map(|s| s / self.arrival_rate)
                .collect(),
        }
    }

    /// Passes the stream through `count` more servers of one rate, and tells `after_each` each
    /// one's busy share and the stream past it.
    pub fn add_servers(
        &self,
        stream: &mut Overflow,
        rate: f64,
        count: usize,
        mut after_each: impl FnMut(f64, &Overflow),
    ) -> Result<()> {
        let size = self.nodes.len();
        let mut shift = Vec::new();
        let mut logs = vec![0.0; size];
        let mut shifted = vec![0.0; size + 1];
        let targets: Vec<f64> = self
            .arguments
            .iter()
            .chain(&[0.0])
            .map(|s| s + rate)
            .collect();
        for _ in 0..count {
            if stream.all_busy < NEGLIGIBLE {
                stream.all_busy = 0.0;
                after_each(0.0, stream);
                continue;
            }
            if shift.is_empty() {
                shift = self.rows_for(&targets);
            }
            self.take_logs(stream, &mut logs)?;
            self.interpolate(&shift, &logs, &targets, &mut shifted);
            for (value, ahead) in stream.values.iter_mut().zip(&shifted) {
                *value *= (1.0 + ahead) / (1.0 + *value);
            }
            stream.all_busy /= 1.0 + shifted[size];
            after_each(
                self.arrival_rate / rate * shifted[size] * stream.all_busy,
                stream,
            );
        }
        Ok(())
    }

    /// P(all busy) with `count` more servers of one rate, much more quickly than by adding them. By
    /// Takács's formula they let through the share 1 / Σₖ C(count, k) f(μ) f(2μ) ⋯ f(kμ), whose
    /// terms rise and then fall.
    pub fn all_busy_after(&self, stream: &Overflow, rate: f64, count: usize) -> Result<f64> {
        const BLOCK: usize = 16;
        let mut logs = vec![0.0; self.nodes.len()];
        let mut values = [0.0; BLOCK];
        self.take_logs(stream, &mut logs)?;
        let mut term = 1.0;
        let mut total = 1.0;
        for first in (1..=count).step_by(BLOCK) {
            let targets: Vec<f64> = (first..=count.min(first + BLOCK - 1))
                .map(|k| k as f64 * rate)
                .collect();
            self.interpolate(&self.rows_for(&targets), &logs, &targets, &mut values);
            for (k, value) in (first..=count).zip(values) {
                term *= (count - k + 1) as f64 / k as f64 * value;
                total += term;
            }
            if term < 1e-18 * total || total == f64::INFINITY {
                break;
            }
        }
        Ok(stream.all_busy / total)
    }

    fn rows_for(&self, targets: &[f64]) -> Vec<f64> {
        let points: Vec<f64> = targets.iter().map(|s| -(self.scale / s).ln_1p()).collect();
        interpolation_rows(&self.nodes, &self.weights, &points)
    }

    /// f at the targets, from their rows.
    fn interpolate(&self, rows: &[f64], logs: &[f64], targets: &[f64], values: &mut [f64]) {
        apply_rows(rows, logs, values);
        for (value, s) in values.iter_mut().zip(targets) {
            *value = value.exp() * s / self.arrival_rate;
        }
    }

    /// The smooth form of a stream, if the grid resolves it.
    fn take_logs(&self, stream: &Overflow, logs: &mut [f64]) -> Result<()> {
        for ((log, value), s) in logs.iter_mut().zip(&stream.values).zip(&self.arguments) {
            *log = (self.arrival_rate * value / s).ln();
        }
        let size = logs.len() as f64;
        let tail = 2.0 / size * dot(&self.weights, logs).abs();
        if tail <= TAIL_TOLERANCE * (1.0 + logs[logs.len() - 1].abs()) {
            return Ok(());
        }
        Err(Error::Numerical(format!(
            "{size} nodes resolve the overflow stream only to {tail:e}"
        )))
    }
}

/// P(all busy) and each server's busy share. The grid is refined until its last coefficient is
/// negligible.
pub(super) fn solve(arrival_rate: f64, rates: &[f64]) -> Result<(f64, Vec<f64>)> {
    let slowest = rates.iter().copied().fold(f64::INFINITY, f64::min);
    let attempt = |density| {
        let grid = OverflowGrid::with_density(arrival_rate, slowest, rates.iter().sum(), density);
        let mut stream = grid.arrivals();
        let mut each_busy = Vec::with_capacity(rates.len());
        for run in rates.chunk_by(|a, b| a == b) {
            grid.add_servers(&mut stream, run[0], run.len(), |busy, _| {
                each_busy.push(busy)
            })?;
        }
        Ok((stream.all_busy, each_busy))
    };
    attempt(4.5)
        .or_else(|_: Error| attempt(7.0))
        .or_else(|_| attempt(14.0))
}

#[inline(always)]
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (left, right) in left
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(right.as_chunks::<LANES>().0)
    {
        for lane in 0..LANES {
            sums[lane] += left[lane] * right[lane];
        }
    }
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

/// One row for each point: the weights that take values at the nodes to the value there.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn interpolation_rows(nodes: &[f64], weights: &[f64], points: &[f64]) -> Vec<f64> {
    let ones = vec![1.0; nodes.len()];
    let mut rows = vec![0.0; nodes.len() * points.len()];
    for (row, point) in rows.chunks_exact_mut(nodes.len()).zip(points) {
        for ((entry, node), weight) in row.iter_mut().zip(nodes).zip(weights) {
            // The tiny offset matters only where a point is a node, and then gives that node all
            // the weight.
            *entry = weight / ((point - node) + 1e-200);
        }
        let scale = 1.0 / dot(row, &ones);
        row.iter_mut().for_each(|entry| *entry *= scale);
    }
    rows
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn apply_rows(rows: &[f64], values: &[f64], results: &mut [f64]) {
    for (result, row) in results.iter_mut().zip(rows.chunks_exact(values.len())) {
        *result = dot(row, values);
    }
}
