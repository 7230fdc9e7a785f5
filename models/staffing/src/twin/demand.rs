//! When a day's callers arrive.

use waitlab_core::{Params, Result, within_limit};
use waitlab_sim::Stream;

pub struct Demand {
    pub interval: f64,
    /// The number in each interval, or its mean.
    pub sizes: Vec<f64>,
    are_counted: bool,
    sigma: f64,
}

/// A lognormal factor of mean 1, by Box and Muller's method.
pub fn day_factor(sigma: f64, random: &mut Stream) -> f64 {
    let normal =
        (2.0 * random.exponential()).sqrt() * libm::cos(std::f64::consts::TAU * random.uniform());
    libm::exp(sigma * normal - sigma * sigma / 2.0)
}

impl Demand {
    pub fn from_params(params: &Params) -> Result<Self> {
        let interval = params.number("interval_length")?;
        let sigma = params.number("arrival_sigma")?;
        let sizes = match params.optional_numbers("arrival_counts") {
            Some(_) if params.has("arrival_rates") => {
                return Err(params.invalid("arrival_counts", "give either these or arrival_rates"));
            }
            Some(_) if sigma > 0.0 => {
                return Err(params.invalid(
                    "arrival_sigma",
                    "arrival_counts do not vary; give arrival_rates",
                ));
            }
            Some(counts) => counts,
            None => params
                .numbers("arrival_rates")?
                .iter()
                .map(|rate| rate * interval)
                .collect(),
        };
        // A day five sigmas above the mean must fit in memory too.
        let busiest = sizes.iter().sum::<f64>() * libm::exp(sigma * (5.0 - sigma / 2.0));
        within_limit(
            "calls in a busy day",
            busiest,
            2e7,
            "lower the arrivals, or arrival_sigma",
        )?;
        Ok(Self {
            interval,
            sizes,
            are_counted: params.has("arrival_counts"),
            sigma,
        })
    }

    pub fn end(&self) -> f64 {
        self.interval * self.sizes.len() as f64
    }

    /// Each arrival's time and interval, in order.
    pub fn arrivals(&self, random: &mut Stream) -> Vec<(f64, usize)> {
        let factor = day_factor(self.sigma, random);
        let mut arrivals = Vec::new();
        let mut sums = Vec::new();
        for (interval, &size) in self.sizes.iter().enumerate() {
            // The sums of exponential gaps, divided by the next, are sorted uniform numbers.
            let mut sum = random.exponential();
            sums.clear();
            while if self.are_counted {
                (sums.len() as f64) < size
            } else {
                sum < size * factor
            } {
                sums.push(sum);
                sum += random.exponential();
            }
            let whole = if self.are_counted { sum } else { size * factor };
            arrivals.extend(
                sums.iter()
                    .map(|sum| (self.interval * (interval as f64 + sum / whole), interval)),
            );
        }
        arrivals
    }
}
