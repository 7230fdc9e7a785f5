//! A closed network of stations whose rate depends only on the number present.
//!
//! Each station's factors are scaled by one flow, at which the open network would hold the whole
//! population on average. They are then probabilities, so their convolution cannot overflow.

use waitlab_core::math::{find_root, normalize_logs};
use waitlab_core::{Result, within_limit};

/// Less is dropped, so that no product is subnormal.
const TINY: f64 = 1e-150;
const REMEDY: &str = "lower population, or use network_sim";

/// A station.
pub struct Node {
    pub visits: f64,
    /// Its rate with 1, 2, … present. The last holds for any more, who wait.
    pub rates: Vec<f64>,
}

/// The number at a station of the open network.
struct Marginal {
    /// The shares from `first` present, up to one short of all its places.
    first: usize,
    shares: Vec<f64>,
    places: usize,
    /// The share with every place taken and nobody waiting, and the ratio from there on.
    full: f64,
    ratio: f64,
}

impl Node {
    /// No more than `population` are ever present, so with that many places there is no tail.
    fn marginal(&self, flow: f64, population: usize) -> Marginal {
        let flow = flow * self.visits;
        let places = self.rates.len();
        let ratio = if places < population {
            flow / self.rates[places - 1]
        } else {
            0.0
        };
        let mut logs = vec![0.0];
        for (present, rate) in self.rates.iter().enumerate() {
            logs.push(logs[present] + (flow / rate).ln());
        }
        logs[places] -= (-ratio).ln_1p();
        let mut shares = normalize_logs(logs);
        let full = shares.pop().unwrap_or(0.0) * (1.0 - ratio);
        let first = shares
            .iter()
            .position(|share| *share > TINY)
            .unwrap_or(places);
        shares.truncate(
            shares
                .iter()
                .rposition(|share| *share > TINY)
                .map_or(first, |last| last + 1),
        );
        shares.drain(..first);
        Marginal {
            first,
            shares,
            places,
            full: if full > TINY { full } else { 0.0 },
            ratio,
        }
    }
}

impl Marginal {
    fn mean(&self) -> f64 {
        let below: f64 = self
            .shares
            .iter()
            .zip(self.first..)
            .map(|(share, present)| share * present as f64)
            .sum();
        let spare = 1.0 - self.ratio;
        below + self.full / spare * (self.places as f64 + self.ratio / spare)
    }

    /// With the share of the others that makes up each total: the weight of a free place, each
    /// times `weight` of the number present.
    fn convolve_head(&self, others: &[f64], weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; others.len()];
        for (share, present) in self.shares.iter().zip(self.first..) {
            let factor = share * weight(present);
            sums[present..]
                .iter_mut()
                .zip(others)
                .for_each(|(sum, other)| *sum += factor * other);
        }
        sums
    }

    /// The same for every place being taken; and that times the number waiting.
    fn convolve_tail(&self, others: &[f64]) -> [Vec<f64>; 2] {
        let mut sums = [vec![0.0; others.len()], vec![0.0; others.len()]];
        let mut all_busy = 0.0;
        let mut waiting = 0.0;
        for (total, other) in (self.places..others.len()).zip(others) {
            waiting = flushed(self.ratio * (waiting + all_busy));
            all_busy = flushed(self.ratio * all_busy + self.full * other);
            sums[0][total] = all_busy;
            sums[1][total] = waiting;
        }
        sums
    }

    fn convolve(&self, others: &[f64]) -> Vec<f64> {
        let [all_busy, _] = self.convolve_tail(others);
        let head = self.convolve_head(others, |_| 1.0);
        head.into_iter()
            .zip(all_busy)
            .map(|(head, tail)| flushed(head + tail))
            .collect()
    }
}

fn flushed(value: f64) -> f64 {
    if value > TINY { value } else { 0.0 }
}

/// The weight of two parts together holding as many as either could.
fn joined(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other.iter().rev()).map(|(a, b)| a * b).sum()
}

/// What a station holds on average.
#[derive(Clone, Copy, Default)]
pub struct Held {
    pub busy: f64,
    pub waiting: f64,
}

/// A flow at which the open network holds about the population.
fn central_flow(nodes: &[Node], population: usize) -> Result<f64> {
    let limit_of = |node: &Node| node.rates[node.rates.len() - 1] / node.visits;
    let queues = nodes.iter().filter(|node| node.rates.len() < population);
    let of_queues =
        queues.map(limit_of).fold(f64::INFINITY, f64::min) * (1.0 - 0.5 / population as f64);
    let most = nodes
        .iter()
        .map(limit_of)
        .fold(of_queues, |most, limit| most.min(1e3 * limit));
    let excess = |flow: f64| {
        nodes
            .iter()
            .map(|node| node.marginal(flow, population).mean())
            .sum::<f64>()
            - (population as f64 - 0.5)
    };
    if excess(most) <= 0.0 {
        return Ok(most);
    }
    // Half a customer either way is near enough.
    find_root(|flow| Ok((2.0 * excess(flow)).trunc()), 0.0, most)
}

/// The throughput of whole stays, and what each station holds. Every station has visits.
pub fn solve(nodes: &[Node], population: usize) -> Result<(f64, Vec<Held>)> {
    within_limit(
        "numbers to hold (stations × population)",
        nodes.len() as f64 * population as f64,
        1e8,
        REMEDY,
    )?;
    let flow = central_flow(nodes, population)?;
    let marginals: Vec<Marginal> = nodes
        .iter()
        .map(|node| node.marginal(flow, population))
        .collect();
    let work: usize = marginals.iter().map(|marginal| marginal.shares.len()).sum();
    within_limit(
        "steps (servers × population)",
        work as f64 * population as f64,
        2e10,
        REMEDY,
    )?;
    let mut nobody = vec![0.0; population + 1];
    nobody[0] = 1.0;
    let mut later = vec![nobody.clone()];
    for marginal in marginals[1..].iter().rev() {
        later.push(marginal.convolve(&later[later.len() - 1]));
    }
    let mut earlier = nobody;
    let mut held = Vec::new();
    for (marginal, later) in marginals.iter().zip(later.iter().rev()) {
        let [all_busy, waiting] = marginal
            .convolve_tail(&earlier)
            .map(|sums| joined(&sums, later));
        let with_a_free_place = joined(
            &marginal.convolve_head(&earlier, |present| present as f64),
            later,
        );
        earlier = marginal.convolve(&earlier);
        let total = joined(&earlier, later);
        held.push(Held {
            busy: (with_a_free_place + all_busy * marginal.places as f64) / total,
            waiting: waiting / total,
        });
    }
    Ok((flow * earlier[population - 1] / earlier[population], held))
}
