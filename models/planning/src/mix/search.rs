//! Branch and bound over ranges of counts.

use super::bound::{Optimist, Range};
use super::judge::Judge;
use super::market::Market;
use super::targets::Targets;
use waitlab_core::{Allocation, Fleet, Result, within_limit};

/// In the judge's units: about twenty seconds.
const MAX_WORK: usize = 6_000_000;

pub struct Found {
    pub counts: Vec<usize>,
    /// The least that a better mix could cost, if the search could not finish.
    pub lower_bound: Option<f64>,
}

struct Search<'a, 'j> {
    market: &'a Market,
    targets: &'a Targets,
    optimist: Optimist<'a>,
    judge: &'a mut Judge<'j>,
    /// A cheaper mix must be cheaper by this much.
    step: f64,
    best: Option<Vec<usize>>,
}

pub fn cheapest(market: &Market, targets: &Targets, judge: &mut Judge) -> Result<Found> {
    let optimist = Optimist::new(market, targets);
    let step = cost_step(&market.costs);
    let mut search = Search {
        market,
        targets,
        optimist,
        judge,
        step,
        best: None,
    };
    search.guess()?;
    let everything = Range {
        low: vec![0; market.rates.len()],
        high: market.available.clone(),
    };
    let mut open = Vec::new();
    if search.best.is_some() || !targets.are_monotone() {
        open.push(everything.clone());
    }
    while search.judge.work <= MAX_WORK
        && let Some(range) = open.pop()
    {
        open.extend(search.explore(range)?.into_iter().flatten());
    }
    let Some(mut counts) = search.best else {
        let work = if open.is_empty() {
            0
        } else {
            search.judge.work
        };
        let remedy = "no mix was found to meet the targets; raise capacity, or loosen them";
        within_limit("steps of search", work as f64, MAX_WORK as f64, remedy)?;
        let fleet = market.fastest(targets.room.capacity.unwrap_or(usize::MAX));
        return Err(targets.impossible(market.arrival_rate, &fleet, market.allocation));
    };
    if !open.is_empty() {
        let lower_bound = least_cost(&search.optimist, &everything, market.cost(&counts))?;
        return Ok(Found {
            counts,
            lower_bound: Some(lower_bound),
        });
    }
    // Free servers that the targets do not need are handed back.
    for kind in (0..counts.len()).filter(|&kind| market.costs[kind] == 0.0) {
        trim(search.judge, &mut counts, kind)?;
    }
    Ok(Found {
        counts,
        lower_bound: None,
    })
}

impl Search<'_, '_> {
    /// The most that a better mix can cost.
    fn budget(&self) -> f64 {
        let Some(best) = &self.best else {
            return self.market.cost(&self.market.available) * (1.0 + 1e-12);
        };
        let cost = self.market.cost(best);
        cost - (0.999 * self.step).max(1e-12 * cost).max(f64::MIN_POSITIVE)
    }

    /// Takes an accepted mix as the best, once it has no more of `kind` than it needs.
    fn adopt(&mut self, mut counts: Vec<usize>, kind: Option<usize>) -> Result<()> {
        kind.map_or(Ok(()), |kind| trim(self.judge, &mut counts, kind))?;
        improve_by_swaps(self.market, self.judge, &mut counts)?;
        self.best = Some(counts);
        Ok(())
    }

    /// Takes kinds in order of value until the targets are met, and failing that in order of speed.
    fn guess(&mut self) -> Result<()> {
        self.fill(&self.optimist.by_value.clone())?;
        if self.best.is_none() && !self.targets.are_monotone() {
            self.fill(&Allocation::Fastest.preference(&self.market.rates))?;
        }
        Ok(())
    }

    fn fill(&mut self, order: &[usize]) -> Result<()> {
        let mut counts = vec![0; order.len()];
        let mut servers = 0;
        for &kind in order {
            let places = self.targets.room.capacity.unwrap_or(usize::MAX) - servers;
            let most = self.market.available[kind].min(places);
            while counts[kind] < most {
                counts[kind] = most.min(counts[kind] + counts[kind] / 4 + 1);
                if self.judge.accepts(&counts)? {
                    return self.adopt(counts, Some(kind));
                }
            }
            servers += counts[kind];
            let limit = Fleet::MAX_SERVERS as f64 - 1.0;
            within_limit(
                "or more servers",
                servers as f64,
                limit,
                "loosen the targets",
            )?;
        }
        Ok(())
    }

    /// Cuts the range down to what the budget allows.
    fn afford(&self, range: &mut Range) {
        let spare = self.budget() - self.market.cost(&range.low);
        for (kind, cost) in self.market.costs.iter().enumerate() {
            if *cost > 0.0 {
                let affordable = range.low[kind].saturating_add((spare / cost) as usize);
                range.high[kind] = range.high[kind].min(affordable);
            } else if self.targets.are_monotone() {
                range.low[kind] = range.high[kind];
            }
        }
    }

    /// Rules the range out, judges its one candidate, or gives its two halves.
    fn explore(&mut self, mut range: Range) -> Result<Option<[Range; 2]>> {
        self.judge.work += self.targets.work();
        self.afford(&mut range);
        let budget = self.budget();
        let optimist = &self.optimist;
        let is_open = |kind: &usize| range.low[*kind] < range.high[*kind];
        // If more servers never hurt, the kind of best value is not split: once the others are
        // fixed, the budget decides its count.
        let filler = optimist.by_value.iter().copied().find(is_open);
        let filler = filler.filter(|_| self.targets.are_monotone());
        let narrowed = filler.map_or(range.clone(), |kind| {
            optimist.with_budget_spent(&range, kind, budget)
        });
        if !optimist.may_meet_targets(&narrowed, budget)? {
            return Ok(None);
        }
        let spread =
            |kind: usize| (range.high[kind] - range.low[kind]) as f64 * self.market.costs[kind];
        let splittable = (0..range.low.len()).filter(|kind| Some(*kind) != filler && is_open(kind));
        let Some(kind) = splittable.max_by(|&a, &b| spread(a).total_cmp(&spread(b))) else {
            let candidate = Range {
                low: range.high.clone(),
                ..range
            };
            if optimist.may_meet_targets(&candidate, budget)?
                && self.judge.accepts(&candidate.high)?
            {
                self.adopt(candidate.high, filler)?;
            }
            return Ok(None);
        };
        if let Some((counts, capacity)) = optimist.refinement(&narrowed, budget)
            && !self
                .judge
                .accepts_at(&counts, optimist.servers(&narrowed, budget), capacity)?
        {
            return Ok(None);
        }
        let middle = range.low[kind].midpoint(range.high[kind]);
        let mut upper = range.clone();
        range.high[kind] = middle;
        upper.low[kind] = middle + 1;
        Ok(Some([upper, range]))
    }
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
