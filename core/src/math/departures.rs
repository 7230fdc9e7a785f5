//! How many places a waiting customer moves up in a given time.
//!
//! With q ahead, the time to reach a server is a sum of exponentials with rates C, C + θ, …, C +
//! qθ. Taken in that order they are the steps of a birth process whose count is negative binomial,
//! or Poisson when θ = 0. The customer is still waiting exactly when the count is at most q.

use super::birth_death::check_states;
use super::walk_from_mode;
use crate::Result;

/// Counts this far below the likeliest cannot move a probability's last digit.
const CUTOFF: f64 = 1e-30;

/// The number of steps within `time`, when step j has rate `first_rate` + j × `growth`.
pub(super) struct Departures {
    pub first_rate: f64,
    pub growth: f64,
    pub time: f64,
}

impl Departures {
    /// The mean of `function` of the count. The function must be constant beyond `last`.
    pub fn mean_of(&self, last: u64, function: impl Fn(u64) -> f64) -> Result<f64> {
        let Self {
            first_rate,
            growth,
            time,
        } = *self;
        let effective_time = if growth > 0.0 {
            -(-growth * time).exp_m1() / growth
        } else {
            time
        };
        let rates = |count: f64| ((first_rate + count * growth) * effective_time, count + 1.0);
        let spread = (growth * time).exp();
        let base = first_rate * effective_time;
        let mean = base * spread;
        if base > 1600.0 && mean * (1.0 - 40.0 / base.sqrt()) > last as f64 {
            return Ok(function(last + 1));
        }
        let mut total = 0.0;
        let mut sum = 0.0;
        let width = 24.0 * (mean * spread).sqrt() + 70.0 * spread;
        if growth == 0.0 || width < last as f64 + 200.0 {
            let mode = ((base - 1.0) * spread + 1.0).max(0.0) as u64;
            walk_from_mode(mode, u64::MAX, CUTOFF, rates, |count, weight| {
                total += weight;
                sum += weight * function(count);
            })?;
            return Ok(sum / total);
        }
        // The count spreads far beyond `last`, so it is cheaper to go up from 0 and lump the rest.
        check_states(last as f64)?;
        let mut log_scale = -first_rate * time;
        let mut weight = 1.0;
        let mut scale = log_scale.exp();
        for count in 0..=last {
            total += weight * scale;
            sum += weight * scale * function(count);
            let (up, down) = rates(count as f64);
            weight *= up / down;
            if weight > 1e100 {
                log_scale += weight.ln();
                weight = 1.0;
                scale = log_scale.exp();
            }
        }
        Ok(sum + (1.0 - total).max(0.0) * function(last + 1))
    }
}
