//! The arrival rate while open, by time of day and by weekday, and how far arrivals are from Poisson.

use super::opening::{SHORTEST_CLOSURE, Week, stands_out, surprise};
use super::tidy;
use crate::data::time::{DAY, WEEKDAYS, weekday};
use crate::failure::{Result, bad_input};
use crate::table::Table;
use waitlab_core::{Record, short_number};

/// Gaps in a row over which the rate is taken as steady.
const BLOCK: usize = 50;

/// Arrivals, and the open time that they came in.
#[derive(Clone, Copy, Default)]
struct Exposure {
    arrivals: f64,
    time: f64,
}

impl Exposure {
    fn rate(&self) -> f64 {
        self.arrivals / self.time
    }

    fn add_to(&self, row: Record, full_time: f64) -> Record {
        row.with("arrivals", tidy(self.arrivals))
            .with("open_days", tidy(self.time / full_time))
            .with("arrival_rate", tidy(self.rate()))
            .with("arrival_rate_half_width", tidy(1.96 * self.arrivals.sqrt() / self.time))
    }
}

/// Exposure in all, in each interval of the day, and on each weekday.
struct Calendar {
    interval: f64,
    total: Exposure,
    slots: Vec<Exposure>,
    weekdays: [Exposure; 7],
}

impl Calendar {
    fn new(interval: f64) -> Result<Self> {
        if interval % 60.0 != 0.0 || (DAY / interval).fract() != 0.0 {
            return Err(bad_input!(
                "--interval of {interval} seconds is not whole minutes that divide a day; try 15min, 30min or 1h"
            ));
        }
        Ok(Self {
            interval,
            total: Exposure::default(),
            slots: vec![Exposure::default(); (DAY / interval) as usize],
            weekdays: Default::default(),
        })
    }

    fn add(&mut self, at: f64, arrivals: f64, time: f64) {
        let slot = ((at / self.interval).floor() as i64).rem_euclid(self.slots.len() as i64) as usize;
        for exposure in [&mut self.total, &mut self.slots[slot], &mut self.weekdays[weekday(at)]] {
            (exposure.arrivals, exposure.time) = (exposure.arrivals + arrivals, exposure.time + time);
        }
    }

    /// Adds the open part of a stretch, with `rate` arrivals for each second of it.
    fn add_stretch(&mut self, week: &Week, from: f64, to: f64, rate: f64) {
        // Whole weeks are all alike, so one stands for the rest.
        let weeks = ((to - from) / (7.0 * DAY)).floor();
        let rest = (to - from) % (7.0 * DAY);
        for (mut at, length, repeats) in
            [(from.rem_euclid(7.0 * DAY), 7.0 * DAY, weeks), (from.rem_euclid(7.0 * DAY), rest, 1.0)]
        {
            let last = at + length;
            while at < last && repeats > 0.0 {
                let end = last.min(((at / self.interval).floor() + 1.0) * self.interval).max(at.next_up());
                let open = repeats * week.open_between(at, end);
                self.add(at, rate * open, open);
                at = end;
            }
        }
    }
}

pub struct Arrivals {
    pub count: f64,
    pub rate: f64,
    pub open_time: f64,
    pub closed_time: f64,
    /// Of all gaps, and of gaps against their neighbours, which leaves out slow changes of rate.
    pub scv: Option<(f64, f64)>,
    calendar: Calendar,
    doubts: Vec<String>,
}

/// Sums of gaps for their SCV, in all and by block.
#[derive(Default)]
struct Spread {
    all: [f64; 3],
    block: [f64; 3],
    block_scvs: (f64, f64),
}

impl Spread {
    fn of([count, sum, squares]: [f64; 3], resolution: f64) -> f64 {
        // Rounding both ends of a gap adds this much variance.
        ((squares - sum * sum / count) / (count - 1.0) - resolution * resolution / 6.0).max(0.0) / (sum / count).powi(2)
    }

    fn add(&mut self, gap: f64, resolution: f64) {
        [&mut self.all, &mut self.block]
            .into_iter()
            .for_each(|sums| *sums = [sums[0] + 1.0, sums[1] + gap, sums[2] + gap * gap]);
        if self.block[0] == BLOCK as f64 {
            if self.block[1] > 0.0 {
                self.block_scvs = (self.block_scvs.0 + Self::of(self.block, resolution), self.block_scvs.1 + 1.0);
            }
            self.block = [0.0; 3];
        }
    }

    fn scvs(&self, resolution: f64) -> Option<(f64, f64)> {
        let overall = (self.all[0] >= 2.0).then(|| Self::of(self.all, resolution))?;
        // Within a block of n gamma gaps, the sample SCV averages scv × n / (n + scv).
        let mean = (self.block_scvs.1 > 0.0).then(|| self.block_scvs.0 / self.block_scvs.1);
        Some((overall, mean.map_or(overall, |mean| mean * BLOCK as f64 / (BLOCK as f64 - mean).max(1.0))))
    }
}

impl Arrivals {
    fn new(count: f64, span: f64, calendar: Calendar) -> Result<Self> {
        let total = calendar.total;
        if total.time <= 0.0 {
            return Err(bad_input!(
                "no time between arrivals counts as open; if the times have no time of day add its column, or else raise --closed-after"
            ));
        }
        let closed_time = ((span - total.time).max(0.0) * 1e3).round() / 1e3;
        Ok(Self {
            count,
            rate: total.rate(),
            open_time: total.time,
            closed_time,
            scv: None,
            calendar,
            doubts: Vec::new(),
        })
    }

    /// From each customer's time, in order. Those who came while it was closed are taken out.
    pub fn from_times(times: &mut Vec<f64>, interval: f64, closed_after: Option<f64>, has_clock: bool) -> Result<Self> {
        let (count, span) = (times.len(), times.last().zip(times.first()).map_or(0.0, |(last, first)| last - first));
        if span <= 0.0 {
            return Err(bad_input!("a rate needs arrivals at two different times at least; usable rows: {count}"));
        }
        let resolution = [DAY, 3600.0, 60.0, 1.0]
            .into_iter()
            .find(|step| times.iter().all(|time| time % step == 0.0))
            .unwrap_or(0.0);
        // Rows that share a whole hour or day are counts for it, and the gaps between them say nothing.
        if resolution >= 3600.0 && times.windows(2).any(|pair| pair[0] == pair[1]) {
            let rows: Vec<(f64, f64)> = times.iter().map(|&time| (time, 1.0)).collect();
            let mut arrivals = Self::from_counts(&rows, interval, closed_after)?;
            arrivals.doubts.push(match resolution == DAY {
                true => {
                    "the arrivals have no time of day, so closed hours dilute the rate; add that column as DATE+TIME"
                        .into()
                }
                false => "the times are whole hours, which is too coarse to measure arrival_scv".into(),
            });
            return Ok(arrivals);
        }
        let week = if has_clock && closed_after.is_none() { Week::find(times) } else { Week::always_open() };
        times.retain(|&time| week.is_open(time));
        let gap_at = |index: isize| {
            let index = usize::try_from(index).ok()?;
            Some(week.open_between(times[..].get(index).copied()?, *times.get(index + 1)?))
        };
        let (mut calendar, mut spread, mut opened, surprise) =
            (Calendar::new(interval)?, Spread::default(), 0, surprise(count));
        for index in 0..times.len() {
            let is_closure = |gap: &f64| match closed_after {
                Some(longest) => *gap > longest,
                None => *gap >= SHORTEST_CLOSURE && *gap > resolution && stands_out(gap_at, index, surprise).is_some(),
            };
            match gap_at(index as isize).filter(|gap| !is_closure(gap)) {
                Some(gap) => {
                    calendar.add(times[index + 1], 1.0, 0.0);
                    spread.add(gap, resolution);
                }
                None => {
                    calendar.add_stretch(&week, times[std::mem::replace(&mut opened, index + 1)], times[index], 0.0)
                }
            }
        }
        let mut arrivals = Self::new(count as f64, span, calendar)?;
        if arrivals.rate * resolution <= 1.0 {
            arrivals.scv = spread.scvs(resolution);
        } else {
            arrivals
                .doubts
                .push(format!("the times are rounded to {resolution} s, which is too coarse to measure arrival_scv"));
        }
        if times.len() < count {
            let strays = count - times.len();
            arrivals.doubts.push(format!(
                "{strays} arrivals came in hours with under 2% of the busiest hour's traffic, which count as closed; --closed-after 1d counts them as open"
            ));
        }
        Ok(arrivals)
    }

    /// From the start and the count of each row's interval, in order.
    pub fn from_counts(rows: &[(f64, f64)], interval: f64, closed_after: Option<f64>) -> Result<Self> {
        let rows: Vec<(f64, f64)> =
            rows.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|row| row.1).sum())).collect();
        let steps: Vec<f64> = rows.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
        let shortest = steps
            .iter()
            .copied()
            .reduce(f64::min)
            .ok_or_else(|| bad_input!("counts need rows at two different times at least"))?;
        let count: f64 = rows.iter().map(|row| row.1).sum();
        // A row lasts until the next if the rows around it are as far apart, and otherwise as long as the one before.
        let mut lengths: Vec<f64> = Vec::with_capacity(rows.len());
        for index in 0..rows.len() {
            let is_regular = |step: &&f64| {
                [index.wrapping_sub(1), index + 1].iter().any(|other| steps.get(*other) == Some(step))
                    && **step <= DAY.max(shortest)
            };
            let step = steps.get(index);
            lengths.push(
                step.filter(is_regular).or(lengths.last()).unwrap_or(&shortest).min(*step.unwrap_or(&f64::INFINITY)),
            );
        }
        let busy_time: f64 = rows.iter().zip(&lengths).filter(|(row, _)| row.1 > 0.0).map(|(_, length)| length).sum();
        // Time with no arrivals, whether it has rows of 0 or no rows, is closed only if it is too long for chance.
        let longest_lull = closed_after.unwrap_or((surprise(rows.len()) * busy_time / count).max(SHORTEST_CLOSURE));
        let (mut calendar, week, mut quiet_since) = (Calendar::new(interval)?, Week::always_open(), rows[0].0);
        let end = rows[rows.len() - 1].0 + lengths[rows.len() - 1];
        let busy = rows
            .iter()
            .zip(&lengths)
            .filter(|(row, _)| row.1 > 0.0)
            .map(|(row, length)| (row.0, row.0 + length, row.1 / length));
        for (from, to, rate) in busy.chain([(end, end, 0.0)]) {
            if from - quiet_since <= longest_lull {
                calendar.add_stretch(&week, quiet_since, from, 0.0);
            }
            calendar.add_stretch(&week, from, to, rate);
            quiet_since = to;
        }
        Self::new(count, end - rows[0].0, calendar)
    }

    pub fn half_width(&self) -> f64 {
        1.96 * self.rate * (self.scv.map_or(1.0, |scv| scv.1) / self.calendar.total.arrivals.max(1.0)).sqrt()
    }

    pub fn by_time_of_day(&self) -> Table {
        let row = |(index, slot): (usize, &Exposure)| {
            let start = (index as f64 * self.calendar.interval) as i64;
            slot.add_to(
                Record::new().with("time", format!("{:02}:{:02}", start / 3600, start / 60 % 60)).with("start", start),
                self.calendar.interval,
            )
        };
        Table::from_records(self.calendar.slots.iter().enumerate().filter(|(_, slot)| slot.time > 0.0).map(row))
    }

    /// Empty unless the log covers a week.
    pub fn by_weekday(&self) -> Table {
        let days =
            WEEKDAYS.iter().zip(&self.calendar.weekdays).filter(|(_, day)| day.time > 0.0 && self.covers_a_week());
        Table::from_records(days.map(|(&name, day)| day.add_to(Record::new().with("day", name), DAY)))
    }

    fn covers_a_week(&self) -> bool {
        self.open_time + self.closed_time >= 6.0 * DAY
    }

    pub fn warnings(&self, has_clock: bool) -> impl Iterator<Item = String> {
        // The highest rate, against the mean, among those that their counts put clearly above it.
        let peak = |parts: &[Exposure]| {
            let is_high = |part: &&Exposure| {
                has_clock
                    && part.time > 0.0
                    && (part.arrivals - 3.0 * part.arrivals.sqrt()) / part.time > 1.1 * self.rate
            };
            parts
                .iter()
                .filter(is_high)
                .map(Exposure::rate)
                .reduce(f64::max)
                .map(|peak| short_number(peak / self.rate, 3))
        };
        let by_hour = peak(&self.calendar.slots).map(|peak| format!("the arrival rate peaks at {peak} times its mean, and steady-state models assume one rate; plan by interval"));
        let by_day = peak(&self.calendar.weekdays).filter(|_| self.covers_a_week());
        let by_day = by_day.map(|peak| format!("the busiest weekday has {peak} times the mean rate, and the times of day mix all days; fit like days together with --days"));
        let noise = f64::max(0.25, 6.0 / self.calendar.total.arrivals.sqrt());
        let uneven = self.scv.filter(|scv| (scv.1 - 1.0).abs() > noise).map(|scv| {
            format!("gaps between arrivals have an SCV of {}, where the exact models assume Poisson (1); use ggc or pool_sim", short_number(scv.1, 3))
        });
        self.doubts.clone().into_iter().chain(by_hour).chain(by_day).chain(uneven)
    }
}
