//! What is to be covered, and with what.

use crate::patterns;
use waitlab_core::{Error, Params, Result, for_each_kind, within_limit};

/// The solver's tolerances would blur the cheaper of two costs further apart than this.
const MAX_COST_RATIO: f64 = 1e7;
const MAX_ENTRIES: f64 = 2e6;

pub struct Shift {
    /// The intervals that it works.
    pub works: Vec<usize>,
    pub cost: f64,
    /// As many as are available, or as could be of any use.
    pub most: i64,
}

pub struct Cover {
    pub required: Vec<i64>,
    pub shifts: Vec<Shift>,
    /// The least cost above 0. The solver is given costs as multiples of it.
    pub unit: f64,
    /// What every cost, and so every total, is a whole multiple of, if anything.
    step: Option<f64>,
}

/// Found among the fractions of the least cost.
fn common_step(costs: &[f64], least: f64) -> Option<f64> {
    let divides = |parts: &u64| {
        let is_whole = |multiple: f64| (multiple - multiple.round()).abs() <= 1e-13 * multiple;
        costs
            .iter()
            .all(|cost| is_whole(cost / least * *parts as f64))
    };
    (1..=100_000)
        .find(divides)
        .map(|parts| least / parts as f64)
}

impl Cover {
    pub fn from_params(params: &Params) -> Result<Self> {
        // 21.000000000000004 comes of dividing, and does not ask for 22.
        let whole = |needed: &f64| (needed * (1.0 - 1e-12)).ceil() as i64;
        let required: Vec<i64> = params.numbers("required")?.iter().map(whole).collect();
        let patterns = patterns::read(params, required.len())?;
        let costs = for_each_kind(params, "costs", patterns.len())?;
        let available = match params.has("available") {
            true => for_each_kind(params, "available", patterns.len())?,
            false => vec![f64::INFINITY; patterns.len()],
        };
        let unit = costs
            .iter()
            .copied()
            .filter(|cost| *cost > 0.0)
            .reduce(f64::min)
            .unwrap_or(1.0);
        if costs.iter().any(|cost| cost / unit > MAX_COST_RATIO) {
            return Err(params.invalid(
                "costs",
                "one is over ten million times another; to rule a shift out, use available",
            ));
        }
        let shift = |(kind, pattern): (usize, &Vec<bool>)| {
            let works: Vec<usize> = (0..pattern.len())
                .filter(|&interval| pattern[interval])
                .collect();
            let of_use = works
                .iter()
                .map(|&interval| required[interval])
                .max()
                .unwrap_or(0);
            Shift {
                works,
                cost: costs[kind],
                most: of_use.min(available[kind] as i64),
            }
        };
        let cover = Self {
            shifts: patterns.iter().enumerate().map(shift).collect(),
            step: common_step(&costs, unit),
            required,
            unit,
        };
        within_limit(
            "intervals worked by all the patterns",
            cover.entries() as f64,
            MAX_ENTRIES,
            "use fewer patterns, or longer intervals",
        )?;
        cover.check_it_can_be_done()?;
        Ok(cover)
    }

    fn check_it_can_be_done(&self) -> Result<()> {
        let all: Vec<i64> = self.shifts.iter().map(|shift| shift.most).collect();
        let fullest = self.coverage(&all);
        let Some(interval) =
            (0..fullest.len()).find(|&interval| fullest[interval] < self.required[interval])
        else {
            return Ok(());
        };
        let cause = match self
            .shifts
            .iter()
            .any(|shift| shift.works.contains(&interval))
        {
            true => format!("the available shifts give only {}", fullest[interval]),
            false => "no pattern works then".into(),
        };
        Err(Error::Infeasible(format!(
            "required[{interval}] is {}, but {cause}",
            self.required[interval]
        )))
    }

    pub fn entries(&self) -> usize {
        self.shifts.iter().map(|shift| shift.works.len()).sum()
    }

    pub fn coverage(&self, counts: &[i64]) -> Vec<i64> {
        let mut coverage = vec![0; self.required.len()];
        for (shift, count) in self.shifts.iter().zip(counts) {
            shift
                .works
                .iter()
                .for_each(|&interval| coverage[interval] += count);
        }
        coverage
    }

    pub fn is_covered_by(&self, counts: &[i64]) -> bool {
        let are_allowed = self
            .shifts
            .iter()
            .zip(counts)
            .all(|(shift, count)| (0..=shift.most).contains(count));
        are_allowed
            && self
                .coverage(counts)
                .iter()
                .zip(&self.required)
                .all(|(has, needs)| has >= needs)
    }

    pub fn cost_of(&self, counts: &[i64]) -> f64 {
        self.shifts
            .iter()
            .zip(counts)
            .map(|(shift, &count)| shift.cost * count as f64)
            .sum()
    }

    /// The least total that whole shifts can have, from a bound in the solver's units.
    pub fn least_total(&self, bound: f64) -> f64 {
        let bound = (bound * (1.0 - 1e-9) - 1e-9).max(0.0) * self.unit;
        self.step.map_or(bound, |step| (bound / step).ceil() * step)
    }

    /// Takes away the shifts that nothing needs, the dearest first.
    pub fn trim(&self, counts: &mut [i64]) {
        let mut coverage = self.coverage(counts);
        let mut order: Vec<usize> = (0..counts.len()).collect();
        order.sort_by(|&a, &b| self.shifts[b].cost.total_cmp(&self.shifts[a].cost));
        for kind in order {
            let works = &self.shifts[kind].works;
            let spare = works
                .iter()
                .map(|&interval| coverage[interval] - self.required[interval])
                .fold(counts[kind], i64::min);
            counts[kind] -= spare;
            works
                .iter()
                .for_each(|&interval| coverage[interval] -= spare);
        }
    }
}
