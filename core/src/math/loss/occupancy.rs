//! The distribution of the number of busy servers under an order of preference.
//!
//! Let A be the time since an arrival last overflowed the first k servers. Given A, the next server
//! is busy with probability exp(−μA), whatever the first k are doing. Going from k to k + 1 adds to
//! A an independent time. So the joint density of A and the number busy passes from one server to
//! the next by a multiplication and a convolution.
//!
//! Done on values of the Laplace transform, the multiplications are repeated differences and lose
//! every digit. Here functions of time are held in an orthonormal basis of decaying exponentials
//! (Takenaka–Malmquist, poles spaced geometrically), in which neither operation can grow an error.

use crate::{Error, Result, within_limit};
use multiversion::multiversion;

/// Probabilities below this cannot be told from rounding.
const NOISE: f64 = 1e-13;

/// A count whose probability has fallen below this is dropped from the window.
const DROPPED: f64 = 1e-15;

/// The most multiplications allowed: about a minute's worth.
const MAX_WORK: f64 = 3e11;

pub(super) fn without_noise(probability: f64) -> f64 {
    if probability.abs() < NOISE {
        0.0
    } else {
        probability.max(0.0)
    }
}

struct Basis {
    poles: Vec<f64>,
    /// Each basis function's value at time 0.
    starts: Vec<f64>,
}

impl Basis {
    fn new(slowest: f64, fastest: f64, density: f64) -> Self {
        let width = (fastest / slowest).ln();
        let size = (density * width) as usize + 8;
        let pole = |index: usize| fastest * (-width * index as f64 / (size - 1) as f64).exp();
        let poles: Vec<f64> = (0..size).map(pole).collect();
        Self {
            starts: poles.iter().map(|pole| (2.0 * pole).sqrt()).collect(),
            poles,
        }
    }

    /// Each basis function's Laplace transform at `s`, which are also the coefficients of exp(−st).
    fn transforms(&self, s: f64) -> Vec<f64> {
        let mut all_pass = 1.0;
        let each = |(pole, start): (&f64, &f64)| {
            let value = all_pass * start / (s + pole);
            all_pass *= (s - pole) / (s + pole);
            value
        };
        self.poles.iter().zip(&self.starts).map(each).collect()
    }

    /// The lower triangle of ∫ exp(−`decay` t) u(t) φ(t)ᵀ dt, where φ is the basis and u its free
    /// motion from `source`. It solves a Lyapunov equation. With `source` = φ(0) it multiplies by
    /// exp(−`decay` t); with no decay it convolves with the function whose coefficients are
    /// `source`.
    fn operator(&self, source: &[f64], decay: f64, matrix: &mut [f64]) {
        let size = self.poles.len();
        let mut above = vec![0.0; size];
        for (i, row) in matrix.chunks_exact_mut(size).enumerate() {
            let mut left = 0.0;
            for j in 0..=i {
                let scale = 1.0 / (self.poles[i] + self.poles[j] + decay);
                if j == i && decay > 0.0 {
                    // Multiplication is symmetric, so the column above the diagonal mirrors this
                    // row.
                    above[j] = left;
                }
                row[j] = (self.starts[j] * (source[i] - left) - self.starts[i] * above[j]) * scale;
                left += self.starts[j] * row[j];
                above[j] += self.starts[i] * row[j];
            }
        }
    }
}

/// The first `states` of P(0 busy), P(1 busy), …, for rates in order of preference. A full
/// distribution is checked against `mean_busy`, which comes from another method.
pub(super) fn distribution(
    arrival_rate: f64,
    rates: &[f64],
    states: usize,
    mean_busy: f64,
) -> Result<Vec<f64>> {
    let mut error = 0.0;
    for density in [8.0, 14.0] {
        let shares = attempt(arrival_rate, rates, states, density)?;
        error = shares.iter().fold(0.0, |worst: f64, share| {
            if *share >= 0.0 {
                worst
            } else {
                worst.max(-share)
            }
        });
        if states > rates.len() {
            let gap: f64 = shares
                .iter()
                .enumerate()
                .map(|(busy, share)| (busy as f64 - mean_busy) * share)
                .sum();
            error = error.max(gap.abs() / (1.0 + mean_busy) / 100.0);
        }
        if error < 1e-11 && shares.iter().all(|share| share.is_finite()) {
            return Ok(shares.into_iter().map(without_noise).collect());
        }
    }
    Err(Error::Numerical(format!(
        "the distribution of the number busy is off by {error:e}"
    )))
}

fn attempt(arrival_rate: f64, rates: &[f64], states: usize, density: f64) -> Result<Vec<f64>> {
    let slowest = rates.iter().copied().fold(f64::INFINITY, f64::min);
    // Ages much longer than the slowest service all look alike, so the basis need not reach the
    // time between rare arrivals.
    let basis = Basis::new(
        slowest / 4.0,
        4.0 * (arrival_rate + rates.iter().sum::<f64>()),
        density,
    );
    let size = basis.poles.len();
    let mut decay = vec![0.0; size * size];
    let mut renewal = vec![0.0; size * size];
    // The density of the time between overflows. For Poisson arrivals it is also that of the age.
    let mut gap: Vec<f64> = basis
        .transforms(arrival_rate)
        .iter()
        .map(|value| arrival_rate * value)
        .collect();
    // Row i holds coefficient i of the joint density, for each count from `first` in a window of
    // `width`.
    let mut joint = gap.clone();
    let mut first = 0;
    let mut width = 1;
    let mut shares = vec![0.0; states + 1];
    shares[0] = 1.0;
    let mut overflowing = 1.0;
    let mut work = 0.0;
    let mut last_rate = 0.0;
    let mut probe = Vec::new();
    let slowest_probe = basis.transforms(slowest);
    for &rate in rates {
        if rate != last_rate {
            basis.operator(&basis.starts, rate, &mut decay);
            (0..size).for_each(|i| (0..i).for_each(|j| decay[j * size + i] = decay[i * size + j]));
            probe = basis.transforms(rate);
            last_rate = rate;
        }
        let still_busy: f64 = probe.iter().zip(&gap).map(|(a, b)| a * b).sum();
        let mut kept = vec![0.0; size];
        multiply_add(&decay, &gap, 1, &mut kept);
        let freed: Vec<f64> = gap
            .iter()
            .zip(&kept)
            .map(|(all, kept)| all - kept)
            .collect();
        basis.operator(&freed, 0.0, &mut renewal);
        gap = kept;
        solve_renewal(&renewal, &mut gap, 1);

        // A busy server moves weight from each count to the next.
        let wider = (width + 1).min(states - first);
        let mut moved = vec![0.0; size * wider];
        let mut next = vec![0.0; size * wider];
        for (i, row) in joint.chunks_exact(width).enumerate() {
            for column in 0..wider {
                let here = row.get(column).copied().unwrap_or(0.0);
                let change = column.checked_sub(1).map_or(0.0, |before| row[before]) - here;
                shares[first + column] += probe[i] * change;
                moved[i * wider + column] = still_busy * change;
                next[i * wider + column] = still_busy * here;
            }
        }
        multiply_add(&decay, &moved, wider, &mut next);
        solve_renewal(&renewal, &mut next, wider);

        // No later server can move more of a count's weight than its transform at the slowest rate.
        let matters = |column: &usize| {
            let movable: f64 = next[*column..]
                .iter()
                .step_by(wider)
                .zip(&slowest_probe)
                .map(|(a, b)| a * b)
                .sum();
            movable.abs() > DROPPED
        };
        overflowing *= still_busy;
        let (Some(low), Some(high)) = ((0..wider).find(matters), (0..wider).rfind(matters)) else {
            break;
        };
        if overflowing * arrival_rate / slowest < DROPPED || (states == 1 && shares[0] < NOISE) {
            break;
        }
        joint = next
            .chunks_exact(wider)
            .flat_map(|row| &row[low..=high])
            .copied()
            .collect();
        first += low;
        width = high - low + 1;
        work += 1.5 * (size * size * (wider + 8)) as f64;
        within_limit(
            "or more steps for the distribution",
            work,
            MAX_WORK,
            "leave out states, or ask for fewer",
        )?;
    }
    shares.truncate(states);
    Ok(shares)
}

/// `result` += `matrix` × `columns`, for a square matrix and `width` columns stored row by row.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn multiply_add(matrix: &[f64], columns: &[f64], width: usize, result: &mut [f64]) {
    let size = columns.len() / width;
    if width == 1 {
        // The matrix is symmetric, so a single column can be done as a sum of its rows.
        for (row, factor) in matrix.chunks_exact(size).zip(columns) {
            result
                .iter_mut()
                .zip(row)
                .for_each(|(entry, value)| *entry += factor * value);
        }
        return;
    }
    for (row, target) in matrix
        .chunks_exact(size)
        .zip(result.chunks_exact_mut(width))
    {
        for (factor, source) in row.iter().zip(columns.chunks_exact(width)) {
            target
                .iter_mut()
                .zip(source)
                .for_each(|(entry, value)| *entry += factor * value);
        }
    }
}

/// Replaces `columns` by (I − `lower`)⁻¹ `columns`: any number of convolutions with one function.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn solve_renewal(lower: &[f64], columns: &mut [f64], width: usize) {
    let size = columns.len() / width;
    for (i, row) in lower.chunks_exact(size).enumerate() {
        let (done, rest) = columns.split_at_mut(i * width);
        let target = &mut rest[..width];
        if width == 1 {
            target[0] += row
                .iter()
                .zip(&*done)
                .map(|(factor, value)| factor * value)
                .sum::<f64>();
        } else {
            for (factor, source) in row.iter().zip(done.chunks_exact(width)) {
                target
                    .iter_mut()
                    .zip(source)
                    .for_each(|(entry, value)| *entry += factor * value);
            }
        }
        let scale = 1.0 / (1.0 - row[i]);
        target.iter_mut().for_each(|entry| *entry *= scale);
    }
}
