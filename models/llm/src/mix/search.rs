//! First a fleet that meets the targets, and then every cheaper one that could.
//!
//! One more slow replica can make a quantile worse, so no fleet is ruled out by a larger one.

use super::judge::{Judge, Verdict, greatest_met};
use super::market::{Market, SAME_COST, total};
use crate::cluster::MAX_REPLICAS;
use waitlab_core::{Error, Result};

/// At so small a share of its capacity, a replica serves its requests nearly alone.
const LIGHTEST_LOAD: f64 = 1.0 / 256.0;

pub struct Choice {
    pub counts: Vec<usize>,
    /// No fleet that costs less was left unjudged or unclear.
    pub cost_lower_bound: f64,
    pub is_proven: bool,
    pub ran_out: bool,
}

/// The requests a second that a replica of that kind carries within the targets, among its like;
/// 0 if it misses them at any load.
fn good_rate(judge: &Judge, kind: usize) -> Result<f64> {
    let capacity = judge.capacities.rates[kind];
    if capacity == 0.0 {
        return Ok(0.0);
    }
    let mut counts = vec![0; judge.capacities.rates.len()];
    counts[kind] = ((judge.demand / capacity).ceil() as usize).clamp(1, 16);
    let full = counts[kind] as f64 * capacity / judge.demand;
    let is_met = |load: f64| judge.seems_enough(&counts, load * full);
    if !is_met(LIGHTEST_LOAD)? {
        return Ok(0.0);
    }
    Ok(capacity * greatest_met(LIGHTEST_LOAD..1.0, 0.03, is_met)?)
}

/// The cheapest fleet for a growing multiple of the demand, until one meets the targets.
fn first_fleet(judge: &Judge, market: &Market, good_rates: &[f64]) -> Result<Option<Vec<usize>>> {
    let mut multiple = 1.0;
    let mut margin = 0.02;
    while let Some(counts) = market
        .cheapest(good_rates, multiple * judge.demand)
        .filter(|_| multiple < 20.0)
    {
        if judge.verdict(&counts)? == Verdict::Meets {
            return Ok(Some(counts));
        }
        multiple += margin;
        margin *= 1.5;
    }
    Ok(None)
}

/// The same with ever less of the demand, while that still meets them.
fn trimmed(
    judge: &Judge,
    market: &Market,
    good_rates: &[f64],
    mut best: Vec<usize>,
) -> Result<Vec<usize>> {
    let mut need = total(&best, good_rates).min(judge.demand);
    while !judge.is_spent() && need > 0.5 * judge.demand {
        need *= 0.98;
        match market.cheapest(good_rates, need) {
            Some(counts) if judge.verdict(&counts)? == Verdict::Meets => best = counts,
            _ => break,
        }
    }
    Ok(best)
}

fn impossible(judge: &Judge, market: &Market, good_rates: &[f64]) -> Error {
    let capacity = total(&market.available, &judge.capacities.rates);
    let too_large = judge.least_too_large.get();
    let may_miss = 1.0 - judge.params.optional_number("quantile").unwrap_or(0.0);
    Error::Infeasible(if too_large > may_miss {
        let percent = 100.0 * too_large;
        format!(
            "{percent:.1}% of requests are too large for every KV cache, and so miss the \
             targets; raise kv_cache_tokens"
        )
    } else if good_rates.iter().all(|rate| *rate == 0.0) {
        "no kind of replica meets the targets even when it is nearly idle; loosen them, or add a \
         faster kind"
            .into()
    } else if capacity <= judge.demand {
        format!(
            "all that is available serves {capacity:.3} requests a second, and the demand is \
             {:.3}; raise available",
            judge.demand
        )
    } else if judge.is_spent() {
        "no fleet that was tried meets the targets; raise available or max_customers, loosen the \
         targets, or try another balancer"
            .into()
    } else {
        "no fleet that is available meets the targets; raise available, loosen the targets, or \
         try another balancer"
            .into()
    })
}

pub fn cheapest(judge: &Judge, market: &Market) -> Result<Choice> {
    let rates = &judge.capacities.rates;
    let good_rates: Vec<f64> = (0..rates.len())
        .map(|kind| good_rate(judge, kind))
        .collect::<Result<_>>()?;
    let first = first_fleet(judge, market, &good_rates)?;
    let mut best = first
        .map(|counts| trimmed(judge, market, &good_rates, counts))
        .transpose()?;
    let is_endless = market.available.contains(&MAX_REPLICAS);
    if best.is_none() && (is_endless || good_rates.iter().all(|rate| *rate == 0.0)) {
        return Err(impossible(judge, market, &good_rates));
    }
    let cost_of = |best: &Option<Vec<usize>>| {
        best.as_ref().map_or(f64::INFINITY, |counts| {
            market.cost(counts) * (1.0 - SAME_COST)
        })
    };
    let (mut rivals, is_whole) = market.cheaper_than(cost_of(&best), rates, judge.demand);
    rivals.sort_by(|a, b| total(b, &good_rates).total_cmp(&total(a, &good_rates)));
    for rival in &rivals {
        if market.cost(rival) < cost_of(&best)
            && !judge.is_spent()
            && judge.verdict(rival)? == Verdict::Meets
        {
            best = Some(rival.clone());
        }
    }

    let ceiling = cost_of(&best);
    let counts = best.ok_or_else(|| impossible(judge, market, &good_rates))?;
    let verdicts = judge.verdicts();
    let open = rivals
        .iter()
        .filter(|rival| verdicts.get(*rival) != Some(&Verdict::Misses));
    let least_open = open
        .map(|rival| market.cost(rival))
        .fold(market.cost(&counts), f64::min);
    let cost_lower_bound = if is_whole {
        least_open
    } else {
        market.least_cost(rates, judge.demand)
    };
    Ok(Choice {
        is_proven: cost_lower_bound >= ceiling,
        ran_out: judge.is_spent() || !is_whole,
        cost_lower_bound,
        counts,
    })
}
