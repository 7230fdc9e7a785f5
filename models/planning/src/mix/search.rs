//! Branch and bound over ranges of counts.

use super::bound::{Optimist, Range};
use super::judge::Judge;
use super::market::Market;
use super::targets::Targets;
use waitlab_core::{Fleet, Result, within_limit};

/// In the judge's units: about twenty seconds.
const MAX_WORK: usize = 6_000_000;

pub struct Found {
    pub counts: Vec<usize>,
    /// The least that a better mix could cost, if the search could not finish.
    pub lower_bound: Option<f64>,
}

pub fn cheapest(market: &Market, targets: &Targets, judge: &mut Judge) -> Result<Found> {
    let optimist = Optimist::new(market, targets);
    let mut best = first_guess(market, targets, &optimist, judge)?;
    improve_by_swaps(market, judge, &mut best)?;
    let step = cost_step(&market.costs);
    let budget = |best: &[usize]| {
        market.cost(best)
            - (0.999 * step)
                .max(1e-12 * market.cost(best))
                .max(f64::MIN_POSITIVE)
    };
    let everything = Range {
        low: vec![0; best.len()],
        high: market.available.clone(),
    };
    let mut open = vec![everything.clone()];
    while let Some(mut range) = open.pop() {
        if judge.work > MAX_WORK {
            return Ok(Found {
                lower_bound: Some(least_cost(&optimist, &everything, market.cost(&best))?),
                counts: best,
            });
        }
        judge.work += if targets.patience.is_some() { 12 } else { 2 };
        let spare = budget(&best) - market.cost(&range.low);
        for (kind, cost) in market.costs.iter().enumerate() {
            if *cost > 0.0 {
                range.high[kind] =
                    range.high[kind].min(range.low[kind].saturating_add((spare / cost) as usize));
            } else {
                // More servers never hurt, so those that cost nothing are all taken.
                range.low[kind] = range.high[kind];
            }
        }
        // The kind of best value is not split: once the others are fixed, the budget decides its
        // count.
        let filler = optimist
            .by_value
            .iter()
            .copied()
            .find(|&kind| range.low[kind] < range.high[kind]);
        let narrowed = filler.map_or(range.clone(), |kind| {
            optimist.with_budget_spent(&range, kind, budget(&best))
        });
        if !optimist.may_meet_targets(&narrowed, budget(&best))? {
            continue;
        }
        let spread = |kind: usize| (range.high[kind] - range.low[kind]) as f64 * market.costs[kind];
        let splittable = (0..best.len()).filter(|&kind| Some(kind) != filler && spread(kind) > 0.0);
        if let Some(kind) = splittable.max_by(|&a, &b| spread(a).total_cmp(&spread(b))) {
            if let Some((counts, capacity)) = optimist.refinement(&narrowed, budget(&best))
                && !judge.accepts_at(&counts, capacity)?
            {
                continue;
            }
            let middle = range.low[kind].midpoint(range.high[kind]);
            let mut upper = range.clone();
            range.high[kind] = middle;
            upper.low[kind] = middle + 1;
            open.extend([upper, range]);
        } else if optimist.may_meet_targets(
            &Range {
                low: range.high.clone(),
                ..range.clone()
            },
            budget(&best),
        )? && judge.accepts(&range.high)?
        {
            best = range.high;
            filler.map_or(Ok(()), |kind| trim(judge, &mut best, kind))?;
            improve_by_swaps(market, judge, &mut best)?;
        }
    }
    // Free servers that the targets do not need are handed back.
    for kind in (0..best.len()).filter(|&kind| market.costs[kind] == 0.0) {
        trim(judge, &mut best, kind)?;
    }
    Ok(Found {
        counts: best,
        lower_bound: None,
    })
}

/// Takes kinds in order of value until the targets are met.
fn first_guess(
    market: &Market,
    targets: &Targets,
    optimist: &Optimist,
    judge: &mut Judge,
) -> Result<Vec<usize>> {
    let mut counts = vec![0; market.rates.len()];
    for &kind in &optimist.by_value {
        while counts[kind] < market.available[kind] {
            counts[kind] = market.available[kind].min(counts[kind] + counts[kind] / 4 + 1);
            if judge.accepts(&counts)? {
                trim(judge, &mut counts, kind)?;
                return Ok(counts);
            }
        }
        let servers = counts.iter().sum::<usize>() as f64;
        within_limit(
            "or more servers",
            servers,
            Fleet::MAX_SERVERS as f64 - 1.0,
            "loosen the targets",
        )?;
    }
    Err(targets.impossible(
        market.arrival_rate,
        &Fleet {
            rates: market.rates.clone(),
            counts,
        },
        market.allocation,
    ))
}

/// Lowers one count of an accepted mix as far as the targets allow.
fn trim(judge: &mut Judge, counts: &mut [usize], kind: usize) -> Result<()> {
    let mut accepted = counts[kind];
    let mut step = 1;
    while accepted > 0 && step > 0 {
        counts[kind] = accepted.saturating_sub(step);
        (accepted, step) = if judge.accepts(counts)? {
            (counts[kind], 2 * step)
        } else {
            (accepted, step / 2)
        };
    }
    counts[kind] = accepted;
    Ok(())
}

/// Trades servers of one kind for another while that saves money. A good mix early makes the bounds
/// bite.
fn improve_by_swaps(market: &Market, judge: &mut Judge, best: &mut Vec<usize>) -> Result<()> {
    let kinds = best.len();
    loop {
        let before = market.cost(best);
        for (sold, bought) in (0..kinds * kinds).map(|pair| (pair / kinds, pair % kinds)) {
            for number in [1, 4, 16, 64] {
                if sold == bought || best[sold] < number || market.costs[bought] == 0.0 {
                    continue;
                }
                let mut trial = best.clone();
                let affordable = (number as f64 * market.costs[sold] / market.costs[bought]
                    * (1.0 - 1e-9)) as usize;
                trial[sold] -= number;
                trial[bought] =
                    market.available[bought].min(trial[bought].saturating_add(affordable));
                if market.cost(&trial) < market.cost(best) && judge.accepts(&trial)? {
                    trim(judge, &mut trial, bought)?;
                    *best = trial;
                }
            }
        }
        if market.cost(best) >= before || judge.work > MAX_WORK {
            return Ok(());
        }
    }
}

/// The largest amount that every cost is a multiple of, among decimals of up to six places; else 0.
/// A cheaper mix must be cheaper by this much.
fn cost_step(costs: &[f64]) -> f64 {
    let mut divisor = 0;
    for cost in costs {
        let millionths = cost * 1e6;
        if millionths > 1e15 || (millionths - millionths.round()).abs() > 1e-13 * millionths {
            return 0.0;
        }
        let mut other = millionths.round() as u64;
        while other > 0 {
            (divisor, other) = (other, divisor % other);
        }
    }
    divisor as f64 / 1e6
}

/// The least budget that the bound cannot rule out.
fn least_cost(optimist: &Optimist, everything: &Range, mut enough: f64) -> Result<f64> {
    let mut too_little = 0.0_f64;
    for _ in 0..40 {
        let middle = too_little.midpoint(enough);
        *(if optimist.may_meet_targets(everything, middle)? {
            &mut enough
        } else {
            &mut too_little
        }) = middle;
    }
    Ok(too_little)
}
