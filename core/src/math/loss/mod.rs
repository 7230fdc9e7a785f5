//! Unequal exponential servers with no waiting room, solved without listing the sets of busy
//! servers.

mod closed;
mod fractional;
mod occupancy;
mod overflow;
mod random;
mod subsets;
pub mod symmetric;

pub use closed::ClosedLoss;
pub use fractional::fractional_loss;
pub use overflow::{Overflow, OverflowGrid};
pub use random::random_all_busy;

use super::{ErlangLoss, ServerSide, precise_sum};
use crate::{Allocation, Fleet, Result};

/// A fleet's loss system under Poisson arrivals.
pub struct LossSystem {
    /// What a waiting room needs to know.
    pub side: ServerSide,
    /// The busy share of each kind of server; 0 for a kind with no servers.
    pub utilization: Vec<f64>,
    /// P(no server is busy), where the method gives it at no extra cost.
    empty: Option<f64>,
}

impl LossSystem {
    /// Solves it in time linear in the number of servers.
    pub fn solve(arrival_rate: f64, fleet: &Fleet, allocation: Allocation) -> Result<Self> {
        let (all_busy, utilization, empty) = if arrival_rate == 0.0 {
            (0.0, vec![0.0; fleet.rates.len()], Some(1.0))
        } else if allocation.is_ordered() {
            solve_ordered(arrival_rate, fleet, allocation)?
        } else {
            random::solve(arrival_rate, fleet, None)
        };
        let kinds = fleet.rates.iter().zip(&fleet.counts).zip(&utilization);
        let completions =
            precise_sum(kinds.map(|((rate, &count), busy)| rate * count as f64 * busy));
        let some_idle = if all_busy < 0.5 {
            1.0 - all_busy
        } else {
            completions / arrival_rate
        };
        Ok(Self {
            side: ServerSide::poisson(arrival_rate, all_busy, some_idle),
            utilization,
            empty,
        })
    }

    /// The mean number of busy servers.
    pub fn mean_busy(&self, fleet: &Fleet) -> f64 {
        fleet
            .counts
            .iter()
            .zip(&self.utilization)
            .map(|(&count, busy)| count as f64 * busy)
            .sum()
    }

    /// P(0 busy), P(1 busy), …: `states` entries, or fewer if there are fewer states. The other
    /// arguments must be those it was solved with.
    ///
    /// With unequal rates under an ordered rule the error is absolute, about 1e-12, and smaller
    /// entries are 0. Otherwise every entry has full relative precision.
    pub fn distribution(
        &self,
        arrival_rate: f64,
        fleet: &Fleet,
        rule: Allocation,
        states: usize,
    ) -> Result<Vec<f64>> {
        let servers = fleet.servers();
        let states = states.min(servers + 1);
        let service_rate = fleet.kinds().next().map_or(1.0, |(rate, _)| rate);
        if arrival_rate == 0.0 || fleet.kinds().all(|(rate, _)| rate == service_rate) {
            return ErlangLoss {
                arrival_rate,
                service_rate,
                servers: servers as u64,
                population: None,
            }
            .distribution(states);
        }
        match (self.empty, states) {
            (Some(empty), 1) => Ok(vec![empty]),
            _ if !rule.is_ordered() => random::distribution(arrival_rate, fleet, states),
            _ => occupancy::distribution(
                arrival_rate,
                &fleet.rate_of_each(rule),
                states,
                self.mean_busy(fleet),
            ),
        }
    }
}

fn solve_ordered(
    arrival_rate: f64,
    fleet: &Fleet,
    allocation: Allocation,
) -> Result<(f64, Vec<f64>, Option<f64>)> {
    let kinds = fleet.kind_of_each(allocation);
    let rates: Vec<f64> = kinds.iter().map(|&kind| fleet.rates[kind]).collect();
    let (all_busy, each_busy, empty) = if rates.len() <= subsets::MAX_SERVERS {
        let (all_busy, each_busy, empty) = subsets::solve(arrival_rate, &rates);
        (all_busy, each_busy, Some(occupancy::without_noise(empty)))
    } else {
        let (all_busy, each_busy) = overflow::solve(arrival_rate, &rates)?;
        (all_busy, each_busy, None)
    };
    let mut utilization = vec![0.0; fleet.rates.len()];
    for (kind, busy) in kinds.into_iter().zip(each_busy) {
        utilization[kind] += busy / fleet.counts[kind] as f64;
    }
    Ok((all_busy, utilization, empty))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolation_agrees_with_the_plain_recursion() {
        for (spread, load) in [
            (1.0, 0.9),
            (30.0, 0.1),
            (1e3, 0.99),
            (1e6, 0.5),
            (1e6, 3.0),
            (1e12, 1e-4),
        ] {
            let mut rates: Vec<f64> = (0..18)
                .map(|k| f64::powf(spread, (k * 7 % 18) as f64 / 17.0))
                .collect();
            for _ in 0..2 {
                rates.sort_by(f64::total_cmp);
                rates.rotate_left(if load > 0.4 { 5 } else { 0 });
                let arrival_rate = load * rates.iter().sum::<f64>();
                let (plain, plain_busy, plain_empty) = subsets::solve(arrival_rate, &rates);
                let (all_busy, busy) = overflow::solve(arrival_rate, &rates).unwrap();
                assert!(
                    (all_busy / plain - 1.0).abs() < 1e-11,
                    "{spread} {load}: {all_busy} {plain}"
                );
                assert!(
                    busy.iter()
                        .zip(&plain_busy)
                        .all(|(a, b)| (a / b - 1.0).abs() < 1e-11)
                );
                let shares =
                    occupancy::distribution(arrival_rate, &rates, 19, busy.iter().sum()).unwrap();
                assert!(
                    (shares[0] - plain_empty).abs() < 1e-11 && (shares[18] - plain).abs() < 1e-11
                );
                rates.iter_mut().for_each(|rate| *rate = 1.0 / *rate);
            }
        }
    }
}
