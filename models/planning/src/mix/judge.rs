//! The exact verdict on one mix.

use super::market::Market;
use super::targets::Targets;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use waitlab_core::math::loss::{LossSystem, Overflow, OverflowGrid, random_all_busy};
use waitlab_core::{Fleet, Result};

/// Overflow streams are saved after every so many servers of a kind.
const SAVE_EVERY: usize = 2;

/// About 100 MB of them.
const MAX_SAVED: usize = 150_000;

/// Mixes that the search tries share their most preferred servers, so the overflow past those is
/// kept.
pub struct Judge<'a> {
    market: &'a Market,
    targets: &'a Targets,
    order: Vec<usize>,
    grid: OverflowGrid,
    /// The largest total rate that the grid covers.
    reach: f64,
    /// By the counts of the kinds passed so far, in order of preference.
    saved: BTreeMap<Vec<usize>, Overflow>,
    /// Roughly microseconds, but counted rather than timed, so that results repeat.
    pub work: usize,
}

impl<'a> Judge<'a> {
    pub fn new(market: &'a Market, targets: &'a Targets) -> Self {
        let slowest = market.rates.iter().copied().fold(f64::INFINITY, f64::min);
        let reach = 4.0 * (market.arrival_rate + market.rates.iter().sum::<f64>());
        let order = market.allocation.preference(&market.rates);
        let grid = OverflowGrid::new(market.arrival_rate, slowest, reach);
        Self {
            market,
            targets,
            order,
            grid,
            reach,
            saved: BTreeMap::new(),
            work: 0,
        }
    }

    pub fn accepts(&mut self, counts: &[usize]) -> Result<bool> {
        let servers = counts.iter().sum();
        self.accepts_at(counts, servers..=servers, self.market.capacity(counts))
    }

    /// The verdict if the mix's loss system stood before the waiting room of so many `servers`,
    /// which is served at `capacity`.
    pub fn accepts_at(
        &mut self,
        counts: &[usize],
        servers: RangeInclusive<usize>,
        capacity: f64,
    ) -> Result<bool> {
        let market = self.market;
        let targets = self.targets;
        self.work += 8 + targets.work();
        targets.are_met(market.arrival_rate, servers, capacity, || {
            if !market.allocation.is_ordered() {
                let kinds = market
                    .rates
                    .iter()
                    .zip(counts)
                    .map(|(&rate, &count)| (rate, count as f64));
                return Ok(random_all_busy(market.arrival_rate, kinds));
            }
            if market.capacity(counts) <= self.reach
                && let Ok(all_busy) = self.all_busy_in_order(counts)
            {
                return Ok(all_busy);
            }
            // The shared grid does not resolve this mix, so it gets one of its own.
            let fleet = Fleet {
                rates: market.rates.clone(),
                counts: counts.to_vec(),
            };
            self.work += fleet.servers();
            Ok(
                LossSystem::solve(market.arrival_rate, &fleet, market.allocation)?
                    .side
                    .all_busy,
            )
        })
    }

    fn all_busy_in_order(&mut self, counts: &[usize]) -> Result<f64> {
        if self.saved.len() > MAX_SAVED {
            self.saved.clear();
        }
        let mut stream = self.grid.arrivals();
        let mut path = Vec::new();
        let last = self
            .order
            .iter()
            .rposition(|&kind| counts[kind] > 0)
            .unwrap_or(0);
        for &kind in &self.order[..last] {
            let low = [&path[..], &[0]].concat();
            let high = [&path[..], &[counts[kind]]].concat();
            let mut done = 0;
            if let Some((key, saved)) = self
                .saved
                .range(low..=high)
                .rfind(|(key, _)| key.len() == path.len() + 1)
            {
                stream = saved.clone();
                done = key[path.len()];
            }
            self.work += counts[kind] - done + 4;
            let saved = &mut self.saved;
            self.grid.add_servers(
                &mut stream,
                self.market.rates[kind],
                counts[kind] - done,
                |_, stream| {
                    done += 1;
                    if done % SAVE_EVERY == 0 || done == counts[kind] {
                        saved.insert([&path[..], &[done]].concat(), stream.clone());
                    }
                },
            )?;
            path.push(counts[kind]);
        }
        let kind = self.order[last];
        self.work += counts[kind] / 16;
        self.grid
            .all_busy_after(&stream, self.market.rates[kind], counts[kind])
    }
}
