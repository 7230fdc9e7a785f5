//! The fleets that can be bought.

use crate::cluster::MAX_REPLICAS;

/// A search gives up after trying so many counts.
const MAX_VISITS: usize = 300_000;

pub struct Market {
    pub costs: Vec<f64>,
    pub available: Vec<usize>,
}

/// Costs this close, relatively, are the same.
pub const SAME_COST: f64 = 1e-9;

pub fn total(counts: &[usize], each: &[f64]) -> f64 {
    counts
        .iter()
        .zip(each)
        .map(|(&count, each)| count as f64 * each)
        .sum()
}

/// A walk through the fleets whose `rates` add up to the need, the kinds of best value first.
struct Walk<'a, Found> {
    market: &'a Market,
    rates: &'a [f64],
    order: Vec<usize>,
    counts: Vec<usize>,
    /// Only fleets that cost less are wanted.
    ceiling: f64,
    visits: usize,
    /// Takes each, and gives the new ceiling.
    found: Found,
}

impl Market {
    pub fn cost(&self, counts: &[usize]) -> f64 {
        total(counts, &self.costs)
    }

    /// Says whether it saw every such fleet.
    fn walk(
        &self,
        rates: &[f64],
        need: f64,
        ceiling: f64,
        found: impl FnMut(&[usize]) -> f64,
    ) -> bool {
        let mut order: Vec<usize> = (0..rates.len()).filter(|&kind| rates[kind] > 0.0).collect();
        let price = |kind: usize| self.costs[kind] / rates[kind];
        order.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        let mut walk = Walk {
            market: self,
            rates,
            order,
            counts: vec![0; rates.len()],
            ceiling,
            visits: 0,
            found,
        };
        walk.visit(0, need, 0.0);
        walk.visits <= MAX_VISITS
    }

    /// The cheapest fleet found whose rates reach the need.
    pub fn cheapest(&self, rates: &[f64], need: f64) -> Option<Vec<usize>> {
        // Each kind alone, at most, is ever wanted.
        let enough = |(&most, rate): (&usize, &f64)| most.min((need / rate).ceil() as usize);
        let narrowed = Self {
            costs: self.costs.clone(),
            available: self.available.iter().zip(rates).map(enough).collect(),
        };
        let mut best = None;
        narrowed.walk(rates, need, f64::INFINITY, |counts| {
            best = Some(counts.to_vec());
            self.cost(counts)
        });
        best
    }

    /// The fleets below that cost whose rates reach the need, and whether those are all of them.
    pub fn cheaper_than(&self, cost: f64, rates: &[f64], need: f64) -> (Vec<Vec<usize>>, bool) {
        let mut fleets = Vec::new();
        let is_whole = self.walk(rates, need, cost, |counts| {
            fleets.push(counts.to_vec());
            cost
        });
        (fleets, is_whole)
    }

    /// No fleet that reaches the need costs less, even with fractions of replicas.
    pub fn least_cost(&self, rates: &[f64], need: f64) -> f64 {
        let kinds = self
            .costs
            .iter()
            .zip(rates)
            .filter(|(_, rate)| **rate > 0.0);
        kinds
            .map(|(cost, rate)| need * cost / rate)
            .fold(f64::INFINITY, f64::min)
    }
}

impl<Found: FnMut(&[usize]) -> f64> Walk<'_, Found> {
    /// The least that the kinds from that place on could meet the need for.
    fn least_cost(&self, place: usize, mut need: f64) -> f64 {
        let mut cost = 0.0;
        for &kind in &self.order[place..] {
            let count = (need.max(0.0) / self.rates[kind]).min(self.market.available[kind] as f64);
            cost += count * self.market.costs[kind];
            need -= count * self.rates[kind] * (1.0 + 1e-12);
        }
        if need > 0.0 { f64::INFINITY } else { cost }
    }

    fn visit(&mut self, place: usize, need: f64, spent: f64) {
        self.visits += 1;
        let ceiling = self.ceiling * (1.0 - SAME_COST);
        if self.visits > MAX_VISITS || spent + self.least_cost(place, need) >= ceiling {
            return;
        }
        let Some(&kind) = self.order.get(place) else {
            if (1..=MAX_REPLICAS).contains(&self.counts.iter().sum()) {
                self.ceiling = (self.found)(&self.counts);
            }
            return;
        };
        let cost = self.market.costs[kind];
        let rate = self.rates[kind];
        let most = self.market.available[kind].min(((ceiling - spent) / cost) as usize);
        let is_last = place + 1 == self.order.len();
        let least = if is_last { (need / rate) as usize } else { 0 };
        for count in (least..=most).rev() {
            self.counts[kind] = count;
            self.visit(
                place + 1,
                need - count as f64 * rate,
                spent + count as f64 * cost,
            );
        }
        self.counts[kind] = 0;
    }
}
