//! The arrival rate while open, by time of day, and how far arrivals are from Poisson.

use super::tidy;
use crate::data::time::DAY;
use crate::failure::{Result, bad_input};
use crate::table::Table;
use waitlab_core::{Record, short_number};

/// No shorter gap is taken for closed time.
const SHORTEST_CLOSURE: f64 = 1800.0;

/// Gaps in a row over which the rate is taken as steady.
const BLOCK: usize = 50;

pub struct Arrivals {
    pub count: f64,
    pub rate: f64,
    pub open_time: f64,
    pub closed_time: f64,
    /// Of all gaps, and of gaps against their neighbours, which leaves out slow changes of rate.
    pub scv: Option<(f64, f64)>,
    gaps: f64,
    day: Day,
}

/// Arrivals and open time in each interval of the day.
struct Day {
    interval: f64,
    slots: Vec<(f64, f64)>,
}

impl Day {
    fn new(interval: f64) -> Result<Self> {
        if interval < 1.0 || (DAY / interval).fract() != 0.0 {
            return Err(bad_input!("--interval of {interval} seconds does not divide a day; try 15min, 30min or 1h"));
        }
        Ok(Self { interval, slots: vec![(0.0, 0.0); (DAY / interval) as usize] })
    }

    fn slot(&mut self, time: f64) -> &mut (f64, f64) {
        let slots = self.slots.len() as i64;
        &mut self.slots[((time / self.interval).floor() as i64).rem_euclid(slots) as usize]
    }

    /// Spreads open time, and `rate` arrivals for each second of it, over the intervals that it covers.
    fn add_open(&mut self, from: f64, to: f64, rate: f64) {
        let whole_days = ((to - from) / DAY).floor();
        if whole_days > 0.0 {
            self.slots.iter_mut().for_each(|slot| {
                *slot = (slot.0 + rate * whole_days * self.interval, slot.1 + whole_days * self.interval)
            });
        }
        let mut at = from + whole_days * DAY;
        while at < to {
            let end = to.min(((at / self.interval).floor() + 1.0) * self.interval).max(at.next_up());
            let slot = self.slot(at);
            *slot = (slot.0 + rate * (end - at), slot.1 + end - at);
            at = end;
        }
    }
}

/// Tells closed time from a lull.
struct Closures {
    longest_lull: f64,
    /// A time of day at which no day has arrivals, and the length of that dead stretch.
    night: Option<(f64, f64)>,
}

impl Closures {
    /// A gap is closed time if Poisson arrivals at the open rate would hardly ever leave one so long, or if it spans
    /// a part of the day that is empty every day.
    fn find(times: &[f64], has_clock: bool) -> Self {
        let surprise = (times.len() as f64).ln() + 8.0;
        let mut closures = Self { longest_lull: f64::INFINITY, night: None };
        if has_clock && times[times.len() - 1] - times[0] > DAY {
            let mut used = [false; 1440];
            times.iter().for_each(|time| used[(time.rem_euclid(DAY) / 60.0) as usize % 1440] = true);
            let empty_from = |start: usize| (0..1440).take_while(|step| !used[(start + step) % 1440]).count();
            let (length, start) = (0..1440)
                .map(|start| (empty_from(start) as f64 * 60.0, start as f64 * 60.0))
                .fold((0.0, 0.0), |a, b| if b.0 > a.0 { b } else { a });
            closures.night = (length >= SHORTEST_CLOSURE && times.len() as f64 * length / (DAY - length) > surprise)
                .then_some((start + length / 2.0, length));
        }
        // The mean open gap and the limit depend on each other. Starting from a high percentile keeps the closures
        // from hiding themselves.
        let mut sample: Vec<f64> =
            times.windows(2).step_by(times.len() / 10_000 + 1).map(|pair| pair[1] - pair[0]).collect();
        sample.sort_by(f64::total_cmp);
        let mut mean_gap = sample[sample.len() * 9 / 10];
        for _ in 0..4 {
            closures.longest_lull = (surprise * mean_gap).max(SHORTEST_CLOSURE);
            let open = times.windows(2).filter(|pair| !closures.holds(pair[0], pair[1]));
            let (total, gaps) = open.fold((0.0, 0.0), |sums, pair| (sums.0 + (pair[1] - pair[0]), sums.1 + 1.0));
            mean_gap = total / f64::max(gaps, 1.0);
        }
        closures
    }

    fn holds(&self, from: f64, to: f64) -> bool {
        to - from > self.longest_lull
            || self
                .night
                .is_some_and(|(middle, length)| to - from >= length && (middle - from).rem_euclid(DAY) < to - from)
    }
}

fn scv(count: f64, sum: f64, squares: f64) -> f64 {
    ((squares - sum * sum / count) / (count - 1.0)).max(0.0) / (sum / count).powi(2)
}

impl Arrivals {
    /// From each customer's time, in order. The rate is open gaps over their total length.
    pub fn from_times(times: &[f64], interval: f64, closed_after: Option<f64>, has_clock: bool) -> Result<Self> {
        if times.len() < 2 || times[0] == times[times.len() - 1] {
            return Err(bad_input!(
                "a rate needs arrivals at two different times at least; usable rows: {}",
                times.len()
            ));
        }
        let closures = closed_after
            .map_or_else(|| Closures::find(times, has_clock), |longest_lull| Closures { longest_lull, night: None });
        let mut day = Day::new(interval)?;
        let (mut all, mut block, mut local, mut closed_time) = ([0.0; 3], [0.0; 3], (0.0, 0.0), 0.0);
        for pair in times.windows(2) {
            let gap = ((pair[1] - pair[0]) * 1e6).round() / 1e6;
            if closures.holds(pair[0], pair[1]) {
                closed_time += gap;
                continue;
            }
            day.add_open(pair[0], pair[1], 0.0);
            day.slot(pair[1]).0 += 1.0;
            [&mut all, &mut block]
                .into_iter()
                .for_each(|sums| *sums = [sums[0] + 1.0, sums[1] + gap, sums[2] + gap * gap]);
            if block[0] == BLOCK as f64 {
                if block[1] > 0.0 {
                    local = (local.0 + scv(block[0], block[1], block[2]), local.1 + 1.0);
                }
                block = [0.0; 3];
            }
        }
        let [gaps, open_time, squares] = all;
        if open_time <= 0.0 {
            return Err(bad_input!("every gap between arrivals counts as closed time; raise --closed-after"));
        }
        let overall = (gaps >= 2.0).then(|| scv(gaps, open_time, squares));
        // Within a block of n gamma gaps, the sample SCV averages scv × n / (n + scv).
        let within =
            (local.1 > 0.0).then(|| local.0 / local.1).map(|mean| mean * BLOCK as f64 / (BLOCK as f64 - mean).max(1.0));
        let scv = overall.map(|overall| (overall, within.unwrap_or(overall)));
        Ok(Self { count: times.len() as f64, rate: gaps / open_time, open_time, closed_time, scv, gaps, day })
    }

    /// From the start and the count of each row's interval, in order. Intervals that have no row are closed time.
    pub fn from_counts(rows: &[(f64, f64)], interval: f64) -> Result<Self> {
        let mut steps: Vec<f64> =
            rows.windows(2).map(|pair| pair[1].0 - pair[0].0).filter(|step| *step > 0.0).collect();
        steps.sort_by(f64::total_cmp);
        let length = *steps
            .get(steps.len() / 4)
            .ok_or_else(|| bad_input!("counts need rows at two different times at least"))?;
        let (mut day, mut open_time) = (Day::new(interval)?, 0.0);
        for same_time in rows.chunk_by(|a, b| a.0 == b.0) {
            day.add_open(
                same_time[0].0,
                same_time[0].0 + length,
                same_time.iter().map(|row| row.1).sum::<f64>() / length,
            );
            open_time += length;
        }
        let (count, span) = (rows.iter().map(|row| row.1).sum::<f64>(), rows[rows.len() - 1].0 - rows[0].0 + length);
        Ok(Self {
            count,
            rate: count / open_time,
            open_time,
            closed_time: (span - open_time).max(0.0),
            scv: None,
            gaps: count,
            day,
        })
    }

    pub fn half_width(&self) -> f64 {
        1.96 * self.rate * (self.scv.map_or(1.0, |scv| scv.1) / self.gaps.max(1.0)).sqrt()
    }

    pub fn by_time_of_day(&self) -> Table {
        let row = |(index, &(arrivals, open_time)): (usize, &(f64, f64))| {
            let start = (index as f64 * self.day.interval) as u32;
            let seconds = if self.day.interval % 60.0 == 0.0 { String::new() } else { format!(":{:02}", start % 60) };
            Record::new()
                .with("time", format!("{:02}:{:02}{seconds}", start / 3600, start / 60 % 60))
                .with("start", i64::from(start))
                .with("arrivals", tidy(arrivals))
                .with("open_days", tidy(open_time / self.day.interval))
                .with("arrival_rate", tidy(arrivals / open_time))
                .with("arrival_rate_half_width", tidy(1.96 * arrivals.sqrt() / open_time))
        };
        Table::from_records(self.day.slots.iter().enumerate().filter(|(_, slot)| slot.1 > 0.0).map(row))
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        // The lowest rate that each interval's count makes sure of.
        let sure = |&(arrivals, open_time): &(f64, f64)| {
            ((arrivals - 3.0 * arrivals.sqrt()) / open_time, arrivals / open_time)
        };
        let peak = self
            .day
            .slots
            .iter()
            .filter(|slot| slot.1 > 0.0)
            .map(sure)
            .filter(|rates| rates.0 > 1.1 * self.rate)
            .map(|rates| rates.1)
            .reduce(f64::max);
        let varies = peak.map(|peak| {
            format!("the arrival rate peaks at {} times its mean, and steady-state models assume one rate; plan by interval", short_number(peak / self.rate, 3))
        });
        let uneven = self.scv.filter(|scv| (scv.1 - 1.0).abs() > f64::max(0.25, 6.0 / self.gaps.sqrt())).map(|scv| {
            format!("gaps between arrivals have an SCV of {}, where the exact models assume Poisson (1); use ggc or pool_sim", short_number(scv.1, 3))
        });
        varies.into_iter().chain(uneven)
    }
}
