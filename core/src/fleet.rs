//! Unequal servers, and the rules that choose among the idle ones.

use crate::math::precise_sum;
use crate::{Params, Result, within_limit};

/// Which idle server an arrival takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Allocation {
    /// The one with the highest rate.
    Fastest,
    /// The one with the lowest rate.
    Slowest,
    /// Any, with equal chances.
    Random,
    /// The one that has been idle longest.
    LongestIdle,
    /// The first in `service_rates`.
    Listed,
}

impl Allocation {
    /// Reads the parameter `allocation`.
    pub fn from_params(params: &Params) -> Result<Self> {
        Ok(match params.text("allocation")? {
            "slowest" => Self::Slowest,
            "random" => Self::Random,
            "longest_idle" => Self::LongestIdle,
            "listed" => Self::Listed,
            _ => Self::Fastest,
        })
    }

    /// Whether the rule is a fixed order of preference.
    pub fn is_ordered(self) -> bool {
        !matches!(self, Self::Random | Self::LongestIdle)
    }

    /// Indices of `rates`, the most preferred first. Ties, and rules with no order, keep the listed
    /// order.
    pub fn preference(self, rates: &[f64]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..rates.len()).collect();
        match self {
            Self::Fastest => order.sort_by(|&a, &b| rates[b].total_cmp(&rates[a])),
            Self::Slowest => order.sort_by(|&a, &b| rates[a].total_cmp(&rates[b])),
            _ => {}
        }
        order
    }
}

/// Kinds of server: `counts[i]` of them work at `rates[i]`. A count may be 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Fleet {
    /// The service rate of each kind.
    pub rates: Vec<f64>,
    /// How many there are of each kind.
    pub counts: Vec<usize>,
}

impl Fleet {
    /// The most servers that a fleet may have.
    pub const MAX_SERVERS: usize = 1_000_000;

    /// Reads the parameters `service_rates` and `counts`.
    pub fn from_params(params: &Params) -> Result<Self> {
        let rates = params.numbers("service_rates")?;
        Ok(Self {
            counts: counts_for(params, "service_rates", rates.len())?,
            rates,
        })
    }

    /// Rate and count of each kind that has any servers.
    pub fn kinds(&self) -> impl Iterator<Item = (f64, usize)> + Clone {
        self.rates
            .iter()
            .copied()
            .zip(self.counts.iter().copied())
            .filter(|&(_, count)| count > 0)
    }

    /// The number of servers.
    pub fn servers(&self) -> usize {
        self.counts.iter().sum()
    }

    /// The service rate with every server busy.
    pub fn total_rate(&self) -> f64 {
        precise_sum(self.kinds().map(|(rate, count)| rate * count as f64))
    }

    /// The kind of each server, the most preferred first.
    pub fn kind_of_each(&self, allocation: Allocation) -> Vec<usize> {
        let order = allocation.preference(&self.rates);
        order
            .into_iter()
            .flat_map(|kind| std::iter::repeat_n(kind, self.counts[kind]))
            .collect()
    }

    /// The rate of each server, the most preferred first.
    pub fn rate_of_each(&self, allocation: Allocation) -> Vec<f64> {
        self.kind_of_each(allocation)
            .into_iter()
            .map(|kind| self.rates[kind])
            .collect()
    }

    /// The mean service time of a customer who finds every server idle.
    pub fn lone_service_time(&self, allocation: Allocation) -> f64 {
        if allocation.is_ordered() {
            let first = allocation
                .preference(&self.rates)
                .into_iter()
                .find(|&kind| self.counts[kind] > 0);
            return first.map_or(0.0, |kind| 1.0 / self.rates[kind]);
        }
        self.kinds()
            .map(|(rate, count)| count as f64 / rate)
            .sum::<f64>()
            / self.servers() as f64
    }
}

/// Reads the parameter `counts`, which must have an entry for each of the `kinds` entries of
/// `list`.
pub fn counts_for(params: &Params, list: &str, kinds: usize) -> Result<Vec<usize>> {
    let counts = params
        .optional_numbers("counts")
        .unwrap_or_else(|| vec![1.0; kinds]);
    if counts.len() != kinds {
        let remedy = format!(
            "it has {} entries and {list} has {kinds}; give one count for each",
            counts.len()
        );
        return Err(params.invalid("counts", remedy));
    }
    let servers: f64 = counts.iter().sum();
    if servers == 0.0 {
        return Err(params.invalid(
            "counts",
            "there are no servers; make at least one count 1 or more",
        ));
    }
    within_limit(
        "servers",
        servers,
        Fleet::MAX_SERVERS as f64,
        "lower counts, or use mmc for equal servers",
    )?;
    Ok(counts.into_iter().map(|count| count as usize).collect())
}
