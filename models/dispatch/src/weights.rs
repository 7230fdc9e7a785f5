//! The best weights, and the cycle that whole weights make.

use waitlab_core::{Allocation, Fleet, Result, within_limit};

/// Each server's share of the arrivals, by kind, that gives random splitting its least mean
/// response: its rate, less one multiple of the root of its rate. Slow kinds may get none.
pub fn best_shares(arrival_rate: f64, fleet: &Fleet) -> Vec<f64> {
    let total_rate = fleet.total_rate();
    if arrival_rate >= total_rate {
        return fleet.rates.iter().map(|rate| rate / total_rate).collect();
    }
    let mut rates = 0.0;
    let mut roots = 0.0;
    let mut multiple = 0.0;
    for kind in Allocation::Fastest.preference(&fleet.rates) {
        let root = fleet.rates[kind].sqrt();
        if fleet.counts[kind] > 0 && root > multiple {
            rates += fleet.counts[kind] as f64 * fleet.rates[kind];
            roots += fleet.counts[kind] as f64 * root;
            multiple = (rates - arrival_rate) / roots;
        }
    }
    // At a light load rounding can leave nothing, and the fastest then have it all.
    let fastest = fleet.kinds().map(|(rate, _)| rate).fold(0.0, f64::max);
    let flow = |&rate: &f64| {
        (rate - multiple * rate.sqrt()).max(f64::from(rate == fastest) * 1e-12 * rate)
    };
    normalized(fleet.rates.iter().map(flow).collect(), &fleet.counts)
}

/// Scaled to add up to 1 over all the servers. A kind with none has 0.
pub fn normalized(weights: Vec<f64>, counts: &[usize]) -> Vec<f64> {
    let kinds = || weights.iter().zip(counts);
    let total: f64 = kinds().map(|(weight, &count)| weight * count as f64).sum();
    kinds()
        .map(|(weight, &count)| f64::from(count > 0) * weight / total)
        .collect()
}

/// Whole numbers in those proportions, with no common divisor, if the greatest is about `top`.
fn rounded(weights: &[f64], top: f64) -> Vec<f64> {
    let greatest = weights.iter().copied().fold(0.0, f64::max);
    let whole: Vec<u64> = weights
        .iter()
        .map(|weight| (weight / greatest * top).round() as u64)
        .collect();
    let divisor = whole.iter().fold(0, |mut divisor, &(mut other)| {
        while other > 0 {
            (divisor, other) = (other, divisor % other);
        }
        divisor
    });
    whole
        .into_iter()
        .map(|weight| (weight / divisor) as f64)
        .collect()
}

/// The least whole numbers in just those proportions, if the greatest is at most 1,000.
pub fn as_whole(weights: &[f64]) -> Option<Vec<f64>> {
    let greatest = weights.iter().copied().fold(0.0, f64::max);
    let fits = |top: &f64| {
        weights
            .iter()
            .map(|weight| weight / greatest * top)
            .all(|scaled| (scaled - scaled.round()).abs() < 1e-9)
    };
    (1..=1000)
        .map(f64::from)
        .find(fits)
        .map(|top| rounded(weights, top))
}

/// Small whole numbers near those shares, that leave each server most of its spare rate.
pub fn near_whole(arrival_rate: f64, fleet: &Fleet, shares: &[f64]) -> Vec<f64> {
    let keeps_its_slack = |whole: &Vec<f64>| {
        let kinds = fleet
            .rates
            .iter()
            .zip(shares)
            .zip(normalized(whole.clone(), &fleet.counts));
        kinds.into_iter().all(|((rate, ideal), found)| {
            rate - arrival_rate * found >= 0.9 * (rate - arrival_rate * ideal)
        })
    };
    let mut candidates = (20..=1000).map(|top| rounded(shares, f64::from(top)));
    candidates
        .find(keeps_its_slack)
        .unwrap_or_else(|| rounded(shares, 1000.0))
}

/// One cycle of the smooth weighted round robin: at each turn every server gains its weight, and
/// the one with the most takes the customer and pays the total.
pub fn cycle(weights: &[f64]) -> Result<Vec<u32>> {
    let total: f64 = weights.iter().sum();
    if weights.iter().all(|weight| *weight == 1.0) {
        return Ok((0..weights.len() as u32).collect());
    }
    within_limit(
        "steps (servers × the sum of their weights)",
        total * weights.len() as f64,
        2e9,
        "give smaller weights, or use weighted_random",
    )?;
    let mut credits = vec![0.0; weights.len()];
    let turn = |_| {
        let mut best = 0;
        for (server, weight) in weights.iter().enumerate() {
            credits[server] += weight;
            best = if credits[server] > credits[best] {
                server
            } else {
                best
            };
        }
        credits[best] -= total;
        best as u32
    };
    Ok((0..total as usize).map(turn).collect())
}
