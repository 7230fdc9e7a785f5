//! The pauses that agents take after calls, from the gaps between their calls.
//!
//! If the next caller had waited, the gap is the pause. Otherwise the agent may have been idle for
//! part of it, so the pause ended between the last moment at which anybody waited and the gap's
//! end. A histogram is fitted to such ranges by Turnbull's method, in "The Empirical Distribution
//! Function with Arbitrarily Grouped, Censored and Truncated Data".

use super::calls::Turn;
use super::roster::{LONGEST_PAUSE, last_started};
use std::sync::LazyLock;

const BINS: usize = 23;
const ROUNDS: usize = 60;

/// From 0 to a second, and then in equal ratios to the longest pause.
pub static EDGES: LazyLock<[f64; BINS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|edge| match edge {
        0 => 0.0,
        _ => (1e3 * libm::pow(LONGEST_PAUSE, (edge - 1) as f64 / (BINS - 1) as f64)).round() / 1e3,
    })
});

/// The share of pauses in each bin.
pub type Histogram = [f64; BINS];

/// How much of each bin one pause could lie in.
pub struct Evidence([f32; BINS]);

impl Evidence {
    fn new(least: f64, most: f64) -> Self {
        let [least, most] = [least, most].map(|end| end.clamp(0.0, LONGEST_PAUSE - 1e-3));
        Self(std::array::from_fn(|bin| {
            let [from, to] = [EDGES[bin], EDGES[bin + 1]];
            match most - least > 1e-3 {
                true => ((most.min(to) - least.max(from)).max(0.0) / (to - from)) as f32,
                false => f32::from((from..to).contains(&most)),
            }
        }))
    }
}

/// What the gaps within one agent's shifts show. `queues` are the times at which anybody waited,
/// and a wait of up to `ringing` is none.
pub fn evidence(
    turns: &[Turn],
    shifts: &[[f64; 2]],
    queues: &[[f64; 2]],
    ringing: f64,
) -> Vec<Evidence> {
    let of_gap = |pair: &[Turn]| {
        let [last, next] = [pair[0], pair[1]];
        let shift = last_started(shifts, last.end)?;
        let gap = next.start - last.end;
        let waited_until = match next.wait > ringing {
            true => next.start,
            false => {
                last_started(queues, next.start).map_or(last.end, |queue| queue[1].min(next.start))
            }
        };
        (next.start < shift[1]).then(|| Evidence::new(waited_until - last.end, gap))
    };
    turns.windows(2).filter_map(of_gap).collect()
}

/// The likeliest histogram, as if `weight` more pauses had been seen that follow `prior`.
pub fn histogram<'a>(
    evidence: impl Iterator<Item = &'a Evidence> + Clone,
    prior: &Histogram,
    weight: f64,
) -> Histogram {
    let mut shares = *prior;
    for _ in 0..ROUNDS {
        let mut counts = prior.map(|share| weight * share);
        for Evidence(overlaps) in evidence.clone() {
            let chances: Histogram =
                std::array::from_fn(|bin| shares[bin] * f64::from(overlaps[bin]));
            let total: f64 = chances.iter().sum();
            for (count, chance) in counts.iter_mut().zip(chances) {
                *count += chance / total;
            }
        }
        let total: f64 = counts.iter().sum();
        shares = counts.map(|count| count / total);
    }
    shares
}

/// For all agents together. The faint prior keeps every bin possible, and says "no pauses" where
/// there is no evidence.
pub fn pooled<'a>(evidence: impl Iterator<Item = &'a Evidence> + Clone) -> Histogram {
    match evidence.clone().next() {
        Some(_) => histogram(evidence, &[1.0 / BINS as f64; BINS], 1e-3),
        None => std::array::from_fn(|bin| f64::from(bin == 0)),
    }
}

pub fn mean(shares: &Histogram) -> f64 {
    EDGES
        .windows(2)
        .zip(shares)
        .map(|(bin, share)| share * bin[0].midpoint(bin[1]))
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Half the pauses are of 10 s and half of 200 s. Most are seen only as lying within a longer
    /// gap.
    #[test]
    fn idle_time_is_not_taken_for_a_pause() {
        let pause = |index: usize| [10.0, 200.0][index % 2];
        let seen = |index: usize| match index % 10 {
            0..3 => Evidence::new(pause(index), pause(index)),
            3 => Evidence::new(pause(index) - 5.0, pause(index) + 5.0),
            _ => Evidence::new(0.0, 250.0 + index as f64),
        };
        let evidence: Vec<Evidence> = (0..1000).map(seen).collect();
        let shares = pooled(evidence.iter());
        assert!((mean(&shares) - 105.0).abs() < 15.0, "{shares:?}");
    }
}
