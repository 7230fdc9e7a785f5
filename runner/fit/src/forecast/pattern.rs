//! What the recent days say of the next.
//!
//! The logarithm of a day's total is its weekday's effect, plus a level that moves slowly, plus a
//! part of what the last open day had beyond both. The total is spread by the weekday's mean
//! profile. A day after a holiday counts as the day on which the week reopens.

use super::history::Counts;
use std::collections::BTreeSet;
use waitlab_data::time::{DAY, weekday};

/// Twenty weeks, or about a hundred working days.
pub const WINDOW: i64 = 140;
/// After a lasting change in the level or the opening hours, only the last weeks are like the next.
/// One of these is used if it would have had under this share of the error in the last week.
const SHORT_WINDOWS: [i64; 2] = [28, 14];
const MUCH_BETTER: f64 = 0.75;
/// A weekday's usual total is the median of so many.
const RECENT_WEEKS: usize = 8;
/// A day with under this share of its weekday's usual total was closed, and had only stray calls.
const CLOSED_SHARE: f64 = 0.2;
/// Under this many calls a day, chance hides both a closure and a change in level.
const FEW_CALLS: f64 = 30.0;
/// A weekday with under this share of the busiest's calls says little of the next day.
const QUIET_SHARE: f64 = 0.25;
const LEVEL_GAINS: [f64; 4] = [0.0, 0.05, 0.15, 0.4];
const CARRY_OVERS: [f64; 5] = [0.0, 0.2, 0.4, 0.6, 0.8];

fn weekday_of(day: i64) -> usize {
    weekday(day as f64 * DAY)
}

/// The upper one, if there are two.
fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

/// How demand stands against its weekday's usual, as logarithms.
#[derive(Clone, Copy, Default)]
struct Drift {
    level: f64,
    /// What the last day had beyond the level.
    excess: f64,
    carry_over: f64,
}

impl Drift {
    /// After these residuals, and the sum of its squared errors on the way. A freak day counts as
    /// no more than `limit` away.
    fn follow(residuals: &[f64], gain: f64, carry_over: f64, limit: f64) -> (Self, f64) {
        let mut drift = Self {
            carry_over,
            ..Self::default()
        };
        let mut squares = 0.0;
        for residual in residuals {
            let error = (residual - drift.at(1)).clamp(-limit, limit);
            let seen = drift.at(1) + error;
            squares += error * error;
            drift.level += gain * error;
            drift.excess = seen - drift.level;
        }
        (drift, squares)
    }

    /// With the gain and the carry-over that would have done best.
    fn best(residuals: &[f64], limit: f64) -> Self {
        let pairs = LEVEL_GAINS
            .into_iter()
            .flat_map(|gain| CARRY_OVERS.map(|carry_over| (gain, carry_over)));
        let tried =
            pairs.map(|(gain, carry_over)| Self::follow(residuals, gain, carry_over, limit));
        tried
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(Self::default(), |(drift, _)| drift)
    }

    fn at(&self, lead: usize) -> f64 {
        self.level + self.excess * libm::pow(self.carry_over, lead as f64)
    }
}

/// One weekday's open days.
#[derive(Clone, Default)]
struct Kind {
    /// The mean arrivals in each interval; empty if it was never open.
    means: Vec<f64>,
    days: f64,
    /// The logarithm of its usual total.
    effect: f64,
}

pub struct Pattern {
    /// The days that it was learnt from.
    pub window: i64,
    usual: [f64; 7],
    kinds: [Kind; 7],
    drift: Drift,
    /// The days that were closed though their weekday is not.
    pub holidays: BTreeSet<i64>,
}

impl Pattern {
    /// From the days before `end`, but for those known to be `closed`, and those that are
    /// `unknown`.
    pub fn learn(counts: &Counts, end: i64, closed: &BTreeSet<i64>, unknown: &[i64]) -> Self {
        let last_week =
            (end - 7..end).filter(|day| !closed.contains(day) && !unknown.contains(day));
        let error = |window: i64| {
            Self::within(counts, end - 7, window, closed, unknown)
                .error_on(counts, last_week.clone())
        };
        let mut best = (WINDOW, error(WINDOW));
        for window in SHORT_WINDOWS {
            best = Some((window, error(window)))
                .filter(|short| short.1 < MUCH_BETTER * best.1)
                .unwrap_or(best);
        }
        Self::within(counts, end, best.0, closed, unknown)
    }

    /// The sum of its absolute errors on the days to come.
    fn error_on(&self, counts: &Counts, days: impl Iterator<Item = i64>) -> f64 {
        let of_day = |(day, lead): (i64, usize)| -> f64 {
            let expected = self.expect(day, lead).filter(|_| self.is_open(day));
            match (counts.get(&day), expected.map(|expected| expected.arrivals)) {
                (Some(seen), Some(expected)) => seen
                    .iter()
                    .zip(expected)
                    .map(|(seen, mean)| (seen - mean).abs())
                    .sum(),
                (seen, expected) => seen.into_iter().chain(&expected).flatten().sum(),
            }
        };
        days.zip(1..).map(of_day).sum()
    }

    fn within(
        counts: &Counts,
        end: i64,
        window: i64,
        closed: &BTreeSet<i64>,
        unknown: &[i64],
    ) -> Self {
        let first = counts
            .range(end - window..end)
            .next()
            .map_or(end, |(day, _)| *day);
        let total = |day: i64| counts.get(&day).map_or(0.0, |counts| counts.iter().sum());
        let days: Vec<i64> = (first..end)
            .filter(|day| !unknown.contains(day) && !closed.contains(day))
            .collect();
        // A whole week with no calls is missing from the file, and says nothing of its weekdays.
        let is_in_live_week = |day: &&i64| {
            counts
                .range(**day - 3..(**day + 4).min(end))
                .next()
                .is_some()
        };
        let usual = std::array::from_fn(|weekday| {
            let alike = days
                .iter()
                .rev()
                .filter(|day| weekday_of(**day) == weekday)
                .filter(is_in_live_week);
            median(alike.take(RECENT_WEEKS).map(|&day| total(day)).collect())
        });
        let mut pattern = Self {
            window,
            usual,
            kinds: Default::default(),
            drift: Drift::default(),
            holidays: closed.clone(),
        };
        let is_holiday = |day: &&i64| {
            let usual = usual[weekday_of(**day)];
            (usual >= FEW_CALLS && total(**day) < CLOSED_SHARE * usual)
                || (usual > 0.0 && !is_in_live_week(day))
        };
        pattern.holidays.extend(days.iter().filter(is_holiday));
        let open: Vec<i64> = days
            .into_iter()
            .filter(|&day| pattern.is_open(day))
            .collect();
        pattern.learn_profiles(counts, &open);
        let lively: Vec<(usize, f64)> = open
            .iter()
            .filter(|&&day| pattern.is_lively(weekday_of(day)))
            .map(|&day| (pattern.kind_of(day), libm::log(total(day))))
            .collect();
        pattern.learn_totals(&lively);
        pattern
    }

    fn learn_profiles(&mut self, counts: &Counts, open: &[i64]) {
        let intervals = counts.values().next().map_or(0, Vec::len);
        for &day in open {
            let kind = &mut self.kinds[self.kind_of(day)];
            kind.means.resize(intervals, 0.0);
            kind.days += 1.0;
            for (interval, mean) in kind.means.iter_mut().enumerate() {
                *mean +=
                    (counts.get(&day).map_or(0.0, |counts| counts[interval]) - *mean) / kind.days;
            }
        }
    }

    /// From each day's kind and the logarithm of its total, in order.
    fn learn_totals(&mut self, days: &[(usize, f64)]) {
        let of_kind = |kind: usize| {
            days.iter()
                .filter(move |day| day.0 == kind)
                .map(|day| day.1)
        };
        let middles: [f64; 7] = std::array::from_fn(|kind| median(of_kind(kind).collect()));
        // About four standard deviations, and at least a sixth.
        let limit = (6.0
            * median(
                days.iter()
                    .map(|(kind, log)| (log - middles[*kind]).abs())
                    .collect(),
            ))
        .max(0.15);
        for (kind, middle) in middles.into_iter().enumerate() {
            let tamed = of_kind(kind).map(|log| log.clamp(middle - limit, middle + limit));
            self.kinds[kind].effect = tamed.sum::<f64>() / of_kind(kind).count().max(1) as f64;
        }
        let residuals: Vec<f64> = days
            .iter()
            .map(|(kind, log)| log - self.kinds[*kind].effect)
            .collect();
        self.drift = Drift::best(&residuals, limit);
    }

    fn is_quiet(&self, weekday: usize) -> bool {
        self.usual[weekday] < QUIET_SHARE * self.usual.into_iter().fold(0.0, f64::max)
    }

    fn is_lively(&self, weekday: usize) -> bool {
        self.usual[weekday] >= FEW_CALLS && !self.is_quiet(weekday)
    }

    pub fn is_open(&self, day: i64) -> bool {
        self.usual[weekday_of(day)] > 0.0 && !self.holidays.contains(&day)
    }

    /// The weekday that the day is like.
    fn kind_of(&self, day: i64) -> usize {
        let own = weekday_of(day);
        let follows_holiday =
            self.holidays.contains(&(day - 1)) && self.is_lively(weekday_of(day - 1));
        let reopens =
            |weekday: &usize| self.is_lively(*weekday) && self.is_quiet((weekday + 6) % 7);
        // A short day, such as a Friday before a Sabbath, stays itself.
        let is_as_long = |weekday: &usize| self.usual[own] >= 0.6 * self.usual[*weekday];
        let reopening = (0..7).filter(reopens).find(is_as_long);
        reopening
            .filter(|_| follows_holiday && self.is_lively(own))
            .unwrap_or(own)
    }

    /// The mean of the like days in each interval, with no regard to the latest.
    pub fn averages(&self, day: i64) -> &[f64] {
        &self.kinds[weekday_of(day)].means
    }

    /// For an open day, which is the `lead`-th to come. `None` if no day like it has been seen.
    pub fn expect(&self, day: i64, lead: usize) -> Option<Expected> {
        let place = self.kind_of(day);
        let kind = &self.kinds[place];
        let total: f64 = kind.means.iter().sum();
        let factor = match self.is_lively(place) {
            true => libm::exp(kind.effect + self.drift.at(lead)) / total,
            false => 1.0,
        };
        (total > 0.0).then(|| Expected {
            arrivals: kind.means.iter().map(|mean| factor * mean).collect(),
            noise: 1.0 + 1.0 / kind.days,
        })
    }
}

/// One day's forecast.
pub struct Expected {
    pub arrivals: Vec<f64>,
    /// The variance that chance adds for each arrival: 1 on the day, and the rest in the profile.
    pub noise: f64,
}
