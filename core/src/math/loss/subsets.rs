//! Palm's recursion as written, for a handful of servers in order of preference.
//!
//! It needs the transform at every subset sum of the rates, which is the quickest way up to a dozen
//! servers.

pub(super) const MAX_SERVERS: usize = 12;

/// P(all busy), each server's busy share, and P(none busy).
pub(super) fn solve(arrival_rate: f64, rates: &[f64]) -> (f64, Vec<f64>, f64) {
    // Bit i of an index selects the i-th rate from the end, so each server folds the upper half
    // onto the lower.
    let mut sums = Vec::with_capacity(1 << rates.len());
    sums.push(0.0);
    for rate in rates.iter().rev() {
        let half = sums.len();
        sums.extend_from_within(..);
        sums[half..].iter_mut().for_each(|sum| *sum += rate);
    }
    // Laplace transforms of: the time between overflows, its survival function, and the same with
    // no server busy.
    let mut survival: Vec<f64> = sums.iter().map(|sum| 1.0 / (arrival_rate + sum)).collect();
    let mut gap: Vec<f64> = survival.iter().map(|value| arrival_rate * value).collect();
    let mut idle = survival.clone();
    let mut all_busy = 1.0;
    let mut empty = 1.0;
    let mut each_busy = Vec::with_capacity(rates.len());
    for remaining in (0..rates.len()).rev() {
        let half = 1 << remaining;
        each_busy.push(arrival_rate * all_busy * survival[half]);
        empty -= arrival_rate * all_busy * idle[half];
        all_busy *= gap[half];
        let (gap, gap_shifted) = gap.split_at_mut(half);
        let (idle, idle_shifted) = idle.split_at_mut(half);
        let gap_shifted = &gap_shifted[..half];
        let idle_shifted = &idle_shifted[..half];
        let sums = &sums[..half];
        let survival = &mut survival[..half];
        for index in 1..half {
            let scale = 1.0 / (sums[index] * survival[index] + gap_shifted[index]);
            gap[index] = gap_shifted[index] * scale;
            survival[index] *= scale;
            idle[index] = (idle[index] - idle_shifted[index]) * scale;
        }
    }
    (all_busy, each_busy, empty)
}
