//! Unequal servers with no waiting room, and a finite population.
//!
//! With no order of preference the chain is reversible: a set of k busy servers out of n has the
//! weight (n − k)! × the first k arrival rates × their mean service times. With an order there is
//! no such form, and the chain over the counts of each kind is solved.

use super::{random, symmetric};
use crate::math::chain::Stationary;
use crate::math::{ErlangLoss, ServerSide, normalize_logs, precise_sum};
use crate::{Allocation, Fleet, Result, within_limit};

const NO_ORDER: &str = "with a population, allocation=random is exact at any size, and pool_sim \
    simulates the other rules";

/// A fleet's loss system under arrivals from a finite population.
pub struct ClosedLoss {
    /// What a waiting room needs to know.
    pub side: ServerSide,
    /// The busy share of each kind of server; 0 for a kind with no servers.
    pub utilization: Vec<f64>,
    /// P(0 busy), P(1 busy), …: at least as many as were asked for, if there are so many.
    pub distribution: Vec<f64>,
}

struct Sources<'a> {
    /// Of each idle one.
    rate: f64,
    count: usize,
    fleet: &'a Fleet,
}

impl ClosedLoss {
    /// Solves it for `population` sources of that rate, which is above 0. `states` entries of the
    /// distribution are wanted.
    pub fn solve(
        arrival_rate: f64,
        population: usize,
        fleet: &Fleet,
        allocation: Allocation,
        states: usize,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let sources = Sources {
            rate: arrival_rate,
            count: population,
            fleet,
        };
        let groups =
            fleet.groups_that_fit(allocation, notes, |groups| match allocation.is_ordered() {
                true => check_chain(groups, population),
                false => Ok(()),
            })?;
        let grouped = Sources {
            fleet: &groups.fleet,
            ..sources
        };
        let solved = if groups.fleet.rates.len() == 1 {
            grouped.equal(states)?
        } else if allocation.is_ordered() {
            grouped.in_order()?
        } else if population > fleet.servers() {
            grouped.by_integral(states)?
        } else {
            grouped.by_counting()?
        };
        let kinds = groups.fleet.rates.iter().zip(&solved.mean_busy);
        let side = ServerSide {
            all_busy: solved.all_busy,
            some_idle: 1.0 - solved.all_busy,
            start_rate: precise_sum(kinds.map(|(rate, busy)| rate * busy)),
        };
        let mut distribution = solved.distribution;
        distribution.resize(distribution.len().max(states.min(fleet.servers() + 1)), 0.0);
        Ok(Self {
            side,
            utilization: groups.busy_shares(&solved.mean_busy),
            distribution,
        })
    }
}

/// Refuses a chain over counts that is too large.
fn check_chain(groups: &Fleet, population: usize) -> Result<()> {
    // An arrival never goes past as many servers as there are sources.
    let mut left = population;
    let mut reachable = |count: &usize| {
        let used = left.min(*count);
        left -= used;
        used as f64 + 1.0
    };
    let sizes: Vec<f64> = groups.counts.iter().map(&mut reachable).collect();
    if groups.counts.len() == 1 {
        return Ok(());
    }
    let states: f64 = sizes.iter().product();
    within_limit("states of the servers", states.min(f64::MAX), 3e5, NO_ORDER)
}

struct Solved {
    all_busy: f64,
    mean_busy: Vec<f64>,
    distribution: Vec<f64>,
}

impl Sources<'_> {
    fn arrivals_at(&self, busy: usize) -> f64 {
        self.rate * self.count.saturating_sub(busy) as f64
    }

    fn solved(&self, mean_busy: Vec<f64>, distribution: Vec<f64>) -> Solved {
        let all_busy = distribution
            .get(self.fleet.servers())
            .copied()
            .unwrap_or(0.0);
        Solved {
            all_busy,
            mean_busy,
            distribution,
        }
    }

    fn equal(&self, states: usize) -> Result<Solved> {
        let servers = self.fleet.servers();
        let loss = ErlangLoss {
            arrival_rate: self.rate,
            service_rate: self.fleet.rates[0],
            servers: servers.min(self.count) as u64,
            population: Some(self.count as u64),
        };
        let (side, mean_busy, _) = loss.solve()?;
        Ok(Solved {
            all_busy: if self.count < servers {
                0.0
            } else {
                side.all_busy
            },
            mean_busy: vec![mean_busy],
            distribution: loss.distribution(states)?,
        })
    }

    fn in_order(&self) -> Result<Solved> {
        let Fleet { rates, counts } = self.fleet;
        let total = |busy: &Vec<usize>| busy.iter().sum::<usize>();
        let moves = |busy: &Vec<usize>, visit: &mut dyn FnMut(Vec<usize>, f64)| {
            let with =
                |kind: usize, count: usize| [&busy[..kind], &[count], &busy[kind + 1..]].concat();
            if let Some(kind) = (0..counts.len()).find(|&kind| busy[kind] < counts[kind]) {
                visit(with(kind, busy[kind] + 1), self.arrivals_at(total(busy)));
            }
            for kind in (0..counts.len()).filter(|&kind| busy[kind] > 0) {
                visit(with(kind, busy[kind] - 1), busy[kind] as f64 * rates[kind]);
            }
        };
        let law = Stationary::solve(
            vec![0; counts.len()],
            moves,
            |busy| [0, total(busy)],
            NO_ORDER,
        )?;
        let mut distribution = vec![0.0; self.fleet.servers() + 1];
        for (busy, share) in &law.0 {
            distribution[total(busy)] += share;
        }
        let mean_busy = (0..counts.len()).map(|kind| law.mean(|busy| busy[kind] as f64));
        Ok(self.solved(mean_busy.collect(), distribution))
    }

    fn by_integral(&self, states: usize) -> Result<Solved> {
        let spare = (self.count - self.fleet.servers()) as f64;
        let (all_busy, shares, empty) = random::solve(self.rate * spare, self.fleet, Some(spare));
        let kinds = shares.iter().zip(&self.fleet.counts);
        Ok(Solved {
            all_busy: all_busy.min(1.0),
            mean_busy: kinds.map(|(share, &count)| share * count as f64).collect(),
            distribution: match empty {
                Some(empty) if states <= 1 => vec![empty],
                _ => self.law_of_count(&self.ratios()?),
            },
        })
    }

    /// The ratios of the symmetric polynomials of the mean service times.
    fn ratios(&self) -> Result<Vec<f64>> {
        let times = self
            .fleet
            .kinds()
            .map(|(rate, count)| (rate.recip(), count));
        let most = self.count.min(self.fleet.servers());
        let remedy = "leave out states and have more sources than servers, or use pool_sim";
        symmetric::ratios(times.collect(), most, "steps (servers × most busy)", remedy)
    }

    fn law_of_count(&self, ratios: &[f64]) -> Vec<f64> {
        let servers = self.fleet.servers();
        let mut logs = vec![0.0];
        for (busy, ratio) in ratios.iter().enumerate() {
            logs.push(logs[busy] + (ratio * self.arrivals_at(busy) / (servers - busy) as f64).ln());
        }
        normalize_logs(logs)
    }

    /// For no more sources than servers.
    fn by_counting(&self) -> Result<Solved> {
        let ratios = self.ratios()?;
        let distribution = self.law_of_count(&ratios);
        let work = self.fleet.rates.len() as f64 * ratios.len() as f64;
        within_limit("steps (kinds × sources)", work, 5e9, "use pool_sim")?;
        let mut all_ratios = None;
        let mut mean_busy = Vec::new();
        for (rate, count) in self.fleet.kinds() {
            let mut chances = chances_upward(rate.recip(), &ratios);
            if chances.len() < distribution.len() {
                let everyone = Sources {
                    count: self.fleet.servers(),
                    ..*self
                };
                let all = match &mut all_ratios {
                    Some(all) => all,
                    unknown => unknown.insert(everyone.ratios()?),
                };
                chances.extend(chances_downward(rate.recip(), all, chances.len()));
            }
            let each = chances
                .iter()
                .zip(&distribution)
                .map(|(chance, share)| chance * share);
            mean_busy.push(count as f64 * each.sum::<f64>());
        }
        Ok(self.solved(mean_busy, distribution))
    }
}

/// The chance that a server of that mean time is among 0, 1, … busy ones. Errors die out along
/// this recursion while the chance is below a half, so it stops there.
fn chances_upward(mean_time: f64, ratios: &[f64]) -> Vec<f64> {
    let mut chances = vec![0.0];
    for (busy, ratio) in ratios.iter().enumerate() {
        if chances[busy] > 0.5 {
            break;
        }
        chances.push(mean_time * (1.0 - chances[busy]) / ratio);
    }
    chances
}

/// The same for `first`, `first + 1`, … busy, worked out from all being busy.
fn chances_downward(mean_time: f64, ratios: &[f64], first: usize) -> Vec<f64> {
    let mut chances = vec![1.0];
    for (step, ratio) in ratios[first..].iter().rev().enumerate() {
        chances.push(1.0 - chances[step] * ratio / mean_time);
    }
    chances.reverse();
    chances
}
