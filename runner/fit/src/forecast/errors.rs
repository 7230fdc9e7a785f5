//! How wrong the forecast would have been on the last days, each time from only the days before.
//!
//! A forecast f has the variance of chance plus (s f)². The spread s is measured on those errors.

use super::history::Counts;
use super::pattern::{Expected, Pattern};
use statrs::distribution::{ContinuousCDF, Normal};
use std::collections::BTreeSet;

/// The spread is measured on at most, and at least, so many days.
const MEMORY: usize = 60;
const LEAST_DAYS: usize = 4;
/// Beyond so many open days ahead, the spread is taken to grow no more.
const MAX_LEAD: usize = 20;
/// For a history too short to measure it.
pub const ASSUMED_SPREAD: f64 = 0.15;

/// The ends of the intervals that hold a share of the outcomes.
#[derive(Clone, Copy)]
pub struct Ranges {
    normal_quantile: f64,
}

impl Ranges {
    pub fn holding(share: f64) -> Self {
        Self {
            normal_quantile: Normal::standard().inverse_cdf(0.5 + share / 2.0),
        }
    }

    /// Whole numbers, from a gamma law by Wilson and Hilferty's approximation.
    pub fn around(self, mean: f64, noise: f64, spread: f64) -> [f64; 2] {
        let scv = noise / mean + spread * spread;
        let quantile = |normal: f64| {
            mean * (1.0 - scv / 9.0 + normal * scv.sqrt() / 3.0)
                .max(0.0)
                .powi(3)
        };
        let low = quantile(-self.normal_quantile).round().min(mean.floor());
        [low, quantile(self.normal_quantile).round().max(mean.ceil())]
    }
}

/// One day that was forecast from some days before it.
struct Trial<'a> {
    day: i64,
    actual: &'a [f64],
    expected: Expected,
    averages: Vec<f64>,
}

/// By how many open days ahead they were, less 1, and then in order.
pub struct Trials<'a>(Vec<Vec<Trial<'a>>>);

/// The errors of the forecasts a day ahead.
#[derive(Default)]
pub struct Tested {
    pub days: usize,
    arrivals: f64,
    missed: f64,
    missed_by_averages: f64,
    intervals: f64,
    held: f64,
}

impl Tested {
    /// The absolute errors as a share of the arrivals.
    pub fn error(&self) -> f64 {
        self.missed / self.arrivals
    }

    pub fn error_of_averages(&self) -> f64 {
        self.missed_by_averages / self.arrivals
    }

    pub fn coverage(&self) -> f64 {
        self.held / self.intervals
    }
}

impl<'a> Trials<'a> {
    /// For enough of these open days to test on the last `test_days`, and up to `leads` ahead.
    pub fn run(
        counts: &'a Counts,
        open: &[i64],
        test_days: usize,
        leads: usize,
        learn: impl Fn(i64) -> Pattern,
    ) -> Self {
        let mut trials: Vec<Vec<Trial>> =
            (0..leads.clamp(1, MAX_LEAD)).map(|_| Vec::new()).collect();
        let all_open: BTreeSet<i64> = open.iter().copied().collect();
        for start in open.len().saturating_sub(test_days.saturating_add(MEMORY))..open.len() {
            let mut pattern = learn(open[start]);
            // Closures are known beforehand.
            let last = open[(start + trials.len()).min(open.len()) - 1];
            pattern
                .holidays
                .extend((open[start]..last).filter(|day| !all_open.contains(day)));
            for (lead, (&day, of_lead)) in (1..).zip(open[start..].iter().zip(&mut trials)) {
                if let Some(expected) = pattern.expect(day, lead) {
                    of_lead.push(Trial {
                        day,
                        actual: &counts[&day],
                        expected,
                        averages: pattern.averages(day).to_vec(),
                    });
                }
            }
        }
        Self(trials)
    }

    /// From the trials before that day; it never falls as the lead grows. `None` if they are too
    /// few.
    pub fn spread(&self, lead: usize, before: i64) -> Option<f64> {
        let of_lead = |trials: &Vec<Trial>| {
            let earlier = &trials[..trials.partition_point(|trial| trial.day < before)];
            let mut excess = 0.0;
            let mut squares = 0.0;
            for Trial {
                actual, expected, ..
            } in earlier.iter().rev().take(MEMORY)
            {
                for (actual, mean) in actual.iter().zip(&expected.arrivals) {
                    excess += (actual - mean) * (actual - mean) - expected.noise * mean;
                    squares += mean * mean;
                }
            }
            (earlier.len() >= LEAST_DAYS).then(|| (excess / squares).max(0.0).sqrt())
        };
        self.0
            .iter()
            .take(lead)
            .filter_map(of_lead)
            .reduce(f64::max)
    }

    /// `None` if no day could be forecast.
    pub fn test(&self, days: usize, ranges: Ranges) -> Option<Tested> {
        let mut tested = Tested::default();
        for trial in self.0[0].iter().rev().take(days) {
            let spread = self.spread(1, trial.day).unwrap_or(ASSUMED_SPREAD);
            let least =
                (0.1 * trial.expected.arrivals.iter().copied().fold(0.0, f64::max)).min(1.0);
            tested.days += 1;
            for (interval, (&actual, &mean)) in trial
                .actual
                .iter()
                .zip(&trial.expected.arrivals)
                .enumerate()
            {
                tested.arrivals += actual;
                tested.missed += (actual - mean).abs();
                tested.missed_by_averages +=
                    (actual - trial.averages.get(interval).unwrap_or(&mean)).abs();
                // A night in which nothing is expected and nothing comes is no success.
                if mean >= least || (mean == 0.0 && actual > 0.0) {
                    let [low, high] = if mean > 0.0 {
                        ranges.around(mean, trial.expected.noise, spread)
                    } else {
                        [0.0; 2]
                    };
                    tested.intervals += 1.0;
                    tested.held += f64::from((low..=high).contains(&actual));
                }
            }
        }
        (tested.intervals > 0.0).then_some(tested)
    }
}
