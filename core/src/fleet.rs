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

    /// For each kind, the chance that a customer who finds every server idle takes it.
    pub fn first_choices(&self, allocation: Allocation) -> Vec<f64> {
        if !allocation.is_ordered() {
            let servers = self.servers() as f64;
            return self
                .counts
                .iter()
                .map(|&count| count as f64 / servers)
                .collect();
        }
        let order = allocation.preference(&self.rates);
        let first = order.into_iter().find(|&kind| self.counts[kind] > 0);
        (0..self.rates.len())
            .map(|kind| f64::from(Some(kind) == first))
            .collect()
    }

    /// The kinds that have servers, the most preferred first, each apart from the others.
    pub fn ranked(&self, allocation: Allocation) -> Merged {
        self.grouped(allocation.preference(&self.rates), |_, _| false)
    }

    /// The same, with kinds that the rule cannot tell apart but for their order counted as one.
    pub fn merged(&self, allocation: Allocation) -> Merged {
        let sorting = if allocation.is_ordered() {
            allocation
        } else {
            Allocation::Fastest
        };
        self.grouped(sorting.preference(&self.rates), |rate, next| rate == next)
    }

    fn grouped(&self, order: Vec<usize>, is_same: fn(f64, f64) -> bool) -> Merged {
        let mut fleet = Self {
            rates: Vec::new(),
            counts: Vec::new(),
        };
        let mut group_of = vec![None; self.rates.len()];
        for kind in order.into_iter().filter(|&kind| self.counts[kind] > 0) {
            let rate = self.rates[kind];
            if !fleet.rates.last().is_some_and(|&last| is_same(last, rate)) {
                fleet.rates.push(rate);
                fleet.counts.push(0);
            }
            let group = fleet.rates.len() - 1;
            fleet.counts[group] += self.counts[kind];
            group_of[kind] = Some(group);
        }
        Merged { fleet, group_of }
    }

    /// The groups for a chain over counts: [`Self::ranked`] if `check_size` lets it pass, and else
    /// [`Self::merged`], with a note.
    pub fn groups_that_fit(
        &self,
        allocation: Allocation,
        notes: &mut Vec<String>,
        check_size: impl Fn(&Self) -> Result<()>,
    ) -> Result<Merged> {
        let apart = self.ranked(allocation);
        if allocation.is_ordered() && check_size(&apart.fleet).is_ok() {
            return Ok(apart);
        }
        let merged = self.merged(allocation);
        check_size(&merged.fleet)?;
        if allocation.is_ordered() {
            let note =
                "servers of equal rate were counted together, so each has their mean utilization";
            notes.push(note.into());
        }
        Ok(merged)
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

/// A fleet's kinds in groups, the most preferred first.
#[derive(Clone, Debug, PartialEq)]
pub struct Merged {
    /// The groups. Each has servers.
    pub fleet: Fleet,
    /// The group of each original kind that has servers.
    pub group_of: Vec<Option<usize>>,
}

impl Merged {
    /// Each original kind's busy share, from the mean number busy in each group.
    pub fn busy_shares(&self, mean_busy: &[f64]) -> Vec<f64> {
        let share = |group: usize| mean_busy[group] / self.fleet.counts[group] as f64;
        self.group_of
            .iter()
            .map(|group| group.map_or(0.0, share))
            .collect()
    }
}

/// Reads a list that has one value for all the kinds of server, or one for each.
pub fn for_each_kind(params: &Params, name: &str, kinds: usize) -> Result<Vec<f64>> {
    match params.numbers(name)? {
        one if one.len() == 1 => Ok(vec![one[0]; kinds]),
        each if each.len() == kinds => Ok(each),
        _ if kinds == 1 => {
            Err(params.invalid(name, "there is one kind of server, so give one value"))
        }
        _ => Err(params.invalid(
            name,
            format!("give one value, or one for each of the {kinds} kinds of server"),
        )),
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
