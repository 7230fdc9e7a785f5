//! The sum over the numbers that an arrival can find waiting.
//!
//! Its terms are u₀ = λ₀ and uₖ = uₖ₋₁ λₖ H / k, where λₖ is the arrival rate with k waiting.

use crate::shape::gamma;
use std::iter::successors;

/// Shares of the terms below this are left out of a distribution.
const CUTOFF: f64 = 1e-30;

/// The arrivals at a waiting room.
#[derive(Clone, Copy)]
pub struct Arrivals {
    /// Per idle source, if there are `sources`.
    pub rate: f64,
    /// How many sources are idle when nobody waits; at least 1.
    pub sources: Option<u64>,
    /// How many can wait; at least 1.
    pub places: Option<u64>,
}

/// The sum at one value of H.
#[derive(Clone, Copy)]
pub struct Joining {
    /// The derivative of its logarithm by H.
    pub growth: f64,
    /// Arrivals turned away, for each that joins.
    pub blocked: f64,
}

impl Arrivals {
    pub fn rate_at(&self, waiting: f64) -> f64 {
        self.sources
            .map_or(self.rate, |sources| (sources as f64 - waiting) * self.rate)
    }

    /// The sum as it would be with room for all.
    pub fn unlimited(&self, waited: f64) -> Joining {
        let growth = match self.sources {
            Some(_) => self.rate_at(1.0) / (1.0 + self.rate * waited),
            None => self.rate,
        };
        Joining {
            growth,
            blocked: 0.0,
        }
    }

    pub fn joining(&self, waited: f64) -> Joining {
        let Some(places) = self
            .places
            .filter(|&places| self.sources.is_none_or(|all| places < all))
        else {
            return self.unlimited(waited);
        };
        let last = (places - 1) as f64;
        let mean = self.rate * waited;
        // Up to here the incomplete gamma function is the quicker, and cannot underflow.
        let reach = if last > 1e4 {
            last + 30.0 * last.sqrt()
        } else {
            last
        };
        if self.sources.is_none() && mean < reach {
            let at_last = gamma::poisson_term(last, mean) / gamma::split(last + 1.0, mean).above;
            return Joining {
                growth: self.rate * (1.0 - at_last),
                blocked: at_last * mean / (last + 1.0),
            };
        }
        self.sum_downward(last, waited)
    }

    /// Sums from the last term, as multiples of it.
    fn sum_downward(&self, last: f64, waited: f64) -> Joining {
        let mut term = 1.0;
        let mut total = 1.0;
        let mut onward = 0.0;
        let mut waiting = last;
        while waiting > 0.0 && term > 1e-17 * (total - 1.0) {
            let rate = self.rate_at(waiting);
            term *= waiting / (rate * waited);
            total += term;
            onward += term * rate;
            waiting -= 1.0;
            if total > 1e200 {
                return self.unlimited(waited);
            }
        }
        Joining {
            growth: onward / total,
            blocked: self.rate_at(last + 1.0) * waited / (last + 1.0) / total,
        }
    }

    /// The number waiting whose term is the largest.
    pub fn likeliest(&self, waited: f64) -> f64 {
        let thinning = if self.sources.is_some() {
            self.rate * waited
        } else {
            0.0
        };
        (self.rate_at(0.0) * waited / (1.0 + thinning)).min(self.most_waiting() as f64 - 1.0)
    }

    fn most_waiting(&self) -> u64 {
        self.places
            .into_iter()
            .chain(self.sources)
            .min()
            .unwrap_or(u64::MAX)
    }

    /// Adds to `shares[k + 1]` the part of `amount` that those who find k waiting make up.
    pub fn deal_out(&self, waited: f64, amount: f64, shares: &mut [f64]) {
        let step_up = |(ahead, term): &(u64, f64)| {
            let next = (ahead + 1) as f64;
            Some((ahead + 1, term * self.rate_at(next) * waited / next))
        };
        let step_down = |(ahead, term): &(u64, f64)| {
            let own = *ahead as f64;
            Some((
                ahead.checked_sub(1)?,
                term * own / (self.rate_at(own) * waited),
            ))
        };
        let matters = |(ahead, term): &(u64, f64)| *term > CUTOFF && *ahead < self.most_waiting();
        let mode = Some((self.likeliest(waited) as u64, 1.0));
        let above = successors(mode, step_up).take_while(matters);
        let below = successors(mode, step_down).skip(1).take_while(matters);
        let terms: Vec<(u64, f64)> = above.chain(below).collect();
        let total: f64 = terms.iter().map(|(_, term)| term).sum();
        for (ahead, term) in terms {
            if let Some(share) = shares.get_mut(ahead as usize + 1) {
                *share += amount * term / total;
            }
        }
    }
}
