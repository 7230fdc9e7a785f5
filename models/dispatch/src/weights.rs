//! The weights that suit exponential servers best.

use waitlab_core::{Allocation, Fleet};
use waitlab_sim::weights::{normalized, rounded};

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
