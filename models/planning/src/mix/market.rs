//! The kinds of server on offer.

use waitlab_core::{Allocation, Fleet, Params, Result, vocabulary as v, within_limit};

/// What there is to choose from.
pub struct Market {
    pub arrival_rate: f64,
    pub rates: Vec<f64>,
    pub costs: Vec<f64>,
    pub available: Vec<usize>,
    pub allocation: Allocation,
}

impl Market {
    pub fn from_params(params: &Params) -> Result<Self> {
        let rates = params.numbers("service_rates")?;
        within_limit(
            "kinds of server",
            rates.len() as f64,
            16.0,
            "group like servers into one kind",
        )?;
        let costs = params.numbers("costs")?;
        let available =
            params
                .optional_numbers("available")
                .unwrap_or(vec![Fleet::MAX_SERVERS as f64; rates.len()]);
        for (name, list) in [("costs", &costs), ("available", &available)] {
            if list.len() != rates.len() {
                let remedy = format!(
                    "it has {} entries and service_rates has {}; give one for each",
                    list.len(),
                    rates.len()
                );
                return Err(params.invalid(name, remedy));
            }
        }
        if available.iter().all(|&count| count == 0.0) {
            return Err(params.invalid(
                "available",
                "there are no servers; make at least one entry 1 or more",
            ));
        }
        if !params.has("available") && costs.contains(&0.0) {
            return Err(params.invalid(
                "costs",
                "a kind that costs nothing needs a limit; add available",
            ));
        }
        let most = v::read_capacity(params, 1)?.unwrap_or(usize::MAX);
        let available = available
            .into_iter()
            .map(|count| most.min(count as usize))
            .collect();
        let arrival_rate = params.number("arrival_rate")?;
        let allocation = Allocation::from_params(params)?;
        // A list in falling order is fastest-first, for which the search has sharper bounds.
        let is_fastest_first =
            allocation == Allocation::Listed && rates.is_sorted_by(|a, b| a >= b);
        let allocation = if is_fastest_first {
            Allocation::Fastest
        } else {
            allocation
        };
        Ok(Self {
            arrival_rate,
            rates,
            costs,
            available,
            allocation,
        })
    }

    pub fn cost(&self, counts: &[usize]) -> f64 {
        self.costs
            .iter()
            .zip(counts)
            .map(|(cost, &count)| cost * count as f64)
            .sum()
    }

    /// As many of the fastest servers as there are, up to `most` in all.
    pub fn fastest(&self, mut most: usize) -> Fleet {
        let mut counts = vec![0; self.rates.len()];
        for kind in Allocation::Fastest.preference(&self.rates) {
            counts[kind] = self.available[kind].min(most);
            most -= counts[kind];
        }
        Fleet {
            rates: self.rates.clone(),
            counts,
        }
    }

    pub fn capacity(&self, counts: &[usize]) -> f64 {
        self.rates
            .iter()
            .zip(counts)
            .map(|(rate, &count)| rate * count as f64)
            .sum()
    }
}
