//! Stationary weights of birth–death chains, without overflow.

use super::{ServerSide, normalize_logs};
use crate::{Result, within_limit};

/// A weight this far below the peak is at the edge of what a float can hold, so leaving it out
/// loses nothing.
pub const NEGLIGIBLE: f64 = 1e-300;

/// The most states that one chain may have that carry any probability.
pub(super) const MAX_STATES: u64 = 20_000_000;

pub(super) fn check_states(states: f64) -> Result<()> {
    let remedy =
        "the queue length spreads too widely; shorten patience, or lower capacity or the load";
    within_limit("or more queue states", states, MAX_STATES as f64, remedy)
}

/// Visits the states of a single-peaked chain on `0..=last`, from `mode` down and then from `mode +
/// 1` up, with weights relative to the mode, until they fall below `cutoff`. `rates(k)` is the rate
/// from k to k + 1, and the rate back.
#[inline]
pub fn walk_from_mode(
    mode: u64,
    last: u64,
    cutoff: f64,
    rates: impl Fn(f64) -> (f64, f64),
    mut visit: impl FnMut(u64, f64),
) -> Result<()> {
    visit(mode, 1.0);
    let mut low = mode;
    let mut weight = 1.0;
    while low > 0 && mode - low < MAX_STATES {
        // The quotient does not depend on the last weight, so successive divisions overlap.
        let (up, down) = rates((low - 1) as i64 as f64);
        weight *= down / up;
        if weight < cutoff {
            break;
        }
        low -= 1;
        visit(low, weight);
    }
    let mut high = mode;
    let mut weight = 1.0;
    while high < last && high - low < MAX_STATES {
        let (up, down) = rates(high as i64 as f64);
        weight *= up / down;
        if weight < cutoff {
            break;
        }
        high += 1;
        visit(high, weight);
    }
    check_states((high - low + 1) as i64 as f64)
}

/// A loss system with any arrival rate and service rate for each number present.
pub struct BirthDeath {
    /// P(0 present), P(1 present), …, P(full).
    pub distribution: Vec<f64>,
    /// The rate of arrivals that are let in.
    start_rate: f64,
}

impl BirthDeath {
    /// `service_rates[k - 1]` is the total rate with k present. The rates may rise and fall.
    pub fn new(arrival_rate: f64, service_rates: &[f64]) -> Self {
        Self::with_arrivals(|_| arrival_rate, service_rates)
    }

    /// The same, with the arrival rate a function of the number present.
    pub fn with_arrivals(arrivals_at: impl Fn(usize) -> f64, service_rates: &[f64]) -> Self {
        let mut logs = Vec::with_capacity(service_rates.len() + 1);
        logs.push(0.0);
        let mut sum = 0.0_f64;
        let mut lost = 0.0;
        for (present, rate) in service_rates.iter().enumerate() {
            // Compensated, since the partial sums grow with the number of states.
            let term = (arrivals_at(present) / rate).ln() - lost;
            let next = sum + term;
            lost = if next.is_finite() {
                (next - sum) - term
            } else {
                0.0
            };
            sum = next;
            logs.push(sum);
        }
        let distribution = normalize_logs(logs);
        let admitting = distribution[..service_rates.len()].iter().enumerate();
        Self {
            start_rate: admitting
                .map(|(present, share)| share * arrivals_at(present))
                .sum(),
            distribution,
        }
    }

    /// What a waiting room needs to know of it.
    pub fn server_side(&self) -> ServerSide {
        let (all_busy, others) = self.distribution.split_last().unwrap_or((&1.0, &[]));
        ServerSide {
            all_busy: *all_busy,
            some_idle: others.iter().sum(),
            start_rate: self.start_rate,
        }
    }

    /// The mean number present.
    pub fn mean(&self) -> f64 {
        self.distribution
            .iter()
            .enumerate()
            .map(|(present, share)| present as f64 * share)
            .sum()
    }
}
