//! The best limit on customers in service: the paper's Algorithms 1 and 2, on its recurrences 11
//! and 12.

use waitlab_core::math::log_add;
use waitlab_core::{Result, stable_load};

/// Rates or means this close count as equal, since equal sums can round differently.
pub const TIE: f64 = 1e-12;

pub struct Limits {
    pub first_peak: usize,
    pub last_peak: usize,
    pub last_stable: usize,
    pub for_response: usize,
    pub for_wait: usize,
    pub by_algorithm_1: usize,
}

impl Limits {
    /// `rates[k - 1]` is the total rate with k in service.
    pub fn find(arrival_rate: f64, rates: &[f64]) -> Result<Self> {
        let peak = rates.iter().copied().fold(0.0, f64::max);
        stable_load(arrival_rate, peak)?;
        let is_stable = |rate: &f64| stable_load(arrival_rate, *rate).is_ok();
        let is_peak = |rate: &f64| *rate >= peak * (1.0 - TIE) && is_stable(rate);
        let one_based = |index: Option<usize>| index.map_or(1, |index| index + 1);
        let first_peak = one_based(rates.iter().position(is_peak));
        let last_peak = one_based(rates.iter().rposition(is_peak));
        let last_stable = one_based(rates.iter().rposition(is_stable));
        if arrival_rate == 0.0 {
            let for_response = first_peak;
            let for_wait = last_stable;
            let by_algorithm_1 = last_stable;
            return Ok(Self {
                first_peak,
                last_peak,
                last_stable,
                for_response,
                for_wait,
                by_algorithm_1,
            });
        }

        // The paper's A and B overflow in a large system, so these are ln A and B / A.
        let mut log_below = f64::NEG_INFINITY;
        let mut mean_below = 0.0;
        let mut response = (1, f64::INFINITY);
        let mut wait = (1, f64::INFINITY);
        let mut late_wait = (1, f64::INFINITY);
        for (limit, rate) in (1..=last_stable).zip(rates) {
            let log_with_top = log_add(log_below, 0.0);
            mean_below += ((limit - 1) as f64 - mean_below) * (-log_with_top).exp();
            log_below = log_with_top + (rate / arrival_rate).ln();
            if !is_stable(rate) {
                continue;
            }
            let queue_if_full = arrival_rate / (rate - arrival_rate);
            let log_full = -log_add(log_below - queue_if_full.ln_1p(), 0.0);
            let in_system =
                mean_below + (limit as f64 + queue_if_full - mean_below) * log_full.exp();
            // Algorithm 2 stops at the first peak. Among limits that tie, the highest has the
            // shortest wait.
            if limit <= first_peak && in_system <= response.1 * (1.0 + TIE) {
                response = (limit, in_system.min(response.1));
            }
            let log_in_queue = log_full + queue_if_full.ln();
            if log_in_queue < wait.1 - TIE {
                wait = (limit, log_in_queue);
            }
            if limit >= last_peak && log_in_queue < late_wait.1 - TIE {
                late_wait = (limit, log_in_queue);
            }
        }
        let for_wait = if wait.1 < late_wait.1 - TIE {
            wait.0
        } else {
            late_wait.0
        };
        Ok(Self {
            first_peak,
            last_peak,
            last_stable,
            for_response: response.0,
            for_wait,
            by_algorithm_1: late_wait.0,
        })
    }
}
