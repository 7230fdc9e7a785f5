//! A test that rules out a whole range of mixes at once.

use super::market::Market;
use super::targets::Targets;
use std::ops::RangeInclusive;
use waitlab_core::math::loss::random_all_busy;
use waitlab_core::{Allocation, Result};

/// Every mix with counts from `low` to `high`.
#[derive(Clone)]
pub struct Range {
    pub low: Vec<usize>,
    pub high: Vec<usize>,
}

pub struct Optimist<'a> {
    market: &'a Market,
    targets: &'a Targets,
    /// Kinds by cost per unit of rate, the lowest first.
    pub by_value: Vec<usize>,
    slowest_first: Vec<usize>,
}

impl<'a> Optimist<'a> {
    pub fn new(market: &'a Market, targets: &'a Targets) -> Self {
        let prices: Vec<f64> = market
            .costs
            .iter()
            .zip(&market.rates)
            .map(|(cost, rate)| cost / rate)
            .collect();
        let rising = |values: &[f64]| Allocation::Slowest.preference(values);
        Self {
            market,
            targets,
            by_value: rising(&prices),
            slowest_first: rising(&market.rates),
        }
    }

    /// Counts in the range, fractions allowed, that spend up to `spare` beyond `low` at those
    /// `prices`, on kinds in that order.
    fn spend(range: &Range, order: &[usize], prices: &[f64], mut spare: f64) -> Vec<f64> {
        let mut counts: Vec<f64> = range.low.iter().map(|&count| count as f64).collect();
        for &kind in order {
            let room = (range.high[kind] - range.low[kind]) as f64;
            let extra = if prices[kind] > 0.0 {
                room.min(spare.max(0.0) / prices[kind])
            } else {
                room
            };
            counts[kind] += extra;
            spare -= extra * prices[kind];
        }
        counts
    }

    /// The range without the mixes that could afford one more of `kind`. More servers never hurt,
    /// so if any mix in the range meets the targets within the budget, one of those left does.
    pub fn with_budget_spent(&self, range: &Range, kind: usize, budget: f64) -> Range {
        let mut narrowed = range.clone();
        let too_many = ((self.market.cost(&range.high) - budget) / self.market.costs[kind] + 1e-9)
            .ceil()
            .max(0.0);
        narrowed.low[kind] =
            range.low[kind].max(range.high[kind].saturating_sub(too_many as usize));
        narrowed
    }

    /// How many servers the affordable mixes in the range can have.
    pub fn servers(&self, range: &Range, budget: f64) -> RangeInclusive<usize> {
        let fewest = range.low.iter().sum();
        if self.targets.are_monotone() {
            // Their number then makes no difference to the waiting room.
            return fewest..=fewest;
        }
        let costs = &self.market.costs;
        let spare = budget - self.market.cost(&range.low);
        let most = Self::spend(range, &Allocation::Slowest.preference(costs), costs, spare);
        fewest..=(most.iter().sum::<f64>() + 1e-9) as usize
    }

    fn most_capacity(&self, range: &Range, spare: f64) -> f64 {
        let best_value = Self::spend(range, &self.by_value, &self.market.costs, spare);
        let rates = &self.market.rates;
        let total_rate = |counts: Vec<f64>| {
            rates
                .iter()
                .zip(counts)
                .map(|(rate, count)| rate * count)
                .sum::<f64>()
        };
        let within_room = self
            .targets
            .room
            .capacity
            .map_or(f64::INFINITY, |capacity| {
                let places = capacity as f64 - range.low.iter().sum::<usize>() as f64;
                let fastest_first = Allocation::Fastest.preference(rates);
                total_rate(Self::spend(
                    range,
                    &fastest_first,
                    &vec![1.0; rates.len()],
                    places,
                ))
            });
        total_rate(best_value).min(within_room) * (1.0 + 1e-12)
    }

    /// Under fastest-first: a fleet with a lower P(all busy) than any affordable mix in the range,
    /// and the most capacity that any of them has.
    ///
    /// Several servers whose rates add up to that of one overflow only when that one would, and
    /// fastest-first is the best order. So every undecided server is replaced by enough of the
    /// slowest undecided kind.
    pub fn refinement(&self, range: &Range, budget: f64) -> Option<(Vec<usize>, f64)> {
        let Market {
            rates,
            costs,
            allocation,
            ..
        } = self.market;
        let slowest = self
            .slowest_first
            .iter()
            .copied()
            .find(|&kind| range.low[kind] < range.high[kind])?;
        let pieces: Vec<f64> = rates
            .iter()
            .map(|rate| (rate / rates[slowest]).ceil())
            .collect();
        let prices: Vec<f64> = costs
            .iter()
            .zip(&pieces)
            .map(|(cost, pieces)| cost / pieces)
            .collect();
        let spare = budget - self.market.cost(&range.low);
        let most = Self::spend(
            range,
            &Allocation::Slowest.preference(&prices),
            costs,
            spare,
        );
        let added: f64 = most
            .iter()
            .zip(&range.low)
            .zip(pieces)
            .map(|((most, &low), pieces)| (most - low as f64) * pieces)
            .sum();
        // A wide range is seldom ruled out this way, and is slow to judge.
        (*allocation == Allocation::Fastest && added < 2000.0).then(|| {
            let mut counts = range.low.clone();
            counts[slowest] += (added + 1e-9) as usize;
            (counts, self.most_capacity(range, spare))
        })
    }

    /// False only if no mix in the range that costs at most `budget` meets the targets.
    ///
    /// None has more capacity than spending the budget on the best value gives. For that capacity,
    /// none has a lower P(all busy) than the one made of the slowest servers allowed, since those
    /// give the most places.
    pub fn may_meet_targets(&self, range: &Range, budget: f64) -> Result<bool> {
        let Market {
            arrival_rate,
            rates,
            allocation,
            ..
        } = self.market;
        let spare = budget - self.market.cost(&range.low);
        if spare < 0.0 {
            return Ok(false);
        }
        let capacity = self.most_capacity(range, spare);
        self.targets
            .are_met(*arrival_rate, self.servers(range, budget), capacity, || {
                let counts = Self::spend(
                    range,
                    &self.slowest_first,
                    rates,
                    capacity - self.market.capacity(&range.low),
                );
                let all_busy = match allocation {
                    // Slowest-first is the worst rule, so it does no better than random.
                    Allocation::Random | Allocation::LongestIdle | Allocation::Slowest => {
                        random_all_busy(*arrival_rate, rates.iter().copied().zip(counts))
                    }
                    Allocation::Fastest | Allocation::Listed => {
                        self.packed_all_busy(&counts, capacity)
                    }
                };
                Ok(all_busy * (1.0 - 1e-9))
            })
    }

    /// P(all busy) if the idle servers were always the slowest, which no rule beats.
    fn packed_all_busy(&self, counts: &[f64], capacity: f64) -> f64 {
        let mut total = 1.0;
        let mut weight = 1.0;
        let mut working = capacity;
        for &kind in &self.slowest_first {
            for _ in 0..counts[kind].ceil() as usize {
                weight *= working.max(0.0) / self.market.arrival_rate;
                total += weight;
                working -= self.market.rates[kind];
                if weight < 1e-13 * total || total > 1e290 {
                    return if total > 1e290 { 0.0 } else { 1.0 / total };
                }
            }
        }
        1.0 / total
    }
}
