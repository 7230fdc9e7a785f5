//! One replication's customers, one after another.

use super::arrivals::Arrivals;
use super::purpose::Purpose;
use super::random::Stream;
use super::shape::Draws;
use super::workload::Workload;

const GROUPS: Purpose = Purpose::named("waitlab groups");

/// One customer. Its service takes `work` ÷ the rate of the server that it gets.
#[derive(Clone, Copy, Default)]
pub struct Customer {
    /// Its place in the order of arrival, from 0.
    pub index: u64,
    /// When it arrives.
    pub arrival: f64,
    /// Of mean 1, unless it is replayed.
    pub work: f64,
}

/// One replication's customers.
pub struct Source<'a> {
    workload: &'a Workload,
    gaps: Draws<'a>,
    work: Draws<'a>,
    mean_gap: f64,
    sizes: Stream,
    /// How many of the present group are still to come.
    companions: u64,
    index: u64,
    now: f64,
    interval: usize,
}

impl<'a> Source<'a> {
    pub fn new(workload: &'a Workload, seed: u64, replication: u64) -> Self {
        Self {
            workload,
            gaps: Draws::new(&workload.gap_shape, seed, replication, Purpose::ARRIVALS),
            work: Draws::new(&workload.work_shape, seed, replication, Purpose::WORK),
            mean_gap: workload
                .steady_rate()
                .map_or(0.0, |rate| workload.mean_group() / rate),
            sizes: Stream::new(seed, replication, GROUPS),
            companions: 0,
            index: 0,
            now: 0.0,
            interval: 0,
        }
    }

    /// The next customer. After the last, its arrival is infinite.
    #[inline]
    pub fn next_customer(&mut self) -> Customer {
        let index = self.index;
        self.index += 1;
        if self.companions > 0 {
            self.companions -= 1;
        } else {
            self.advance(index);
        }
        let work = match &self.workload.recorded_work {
            Some(amounts) => amounts.get(index as usize).copied().unwrap_or(0.0),
            None => self.work.take(),
        };
        Customer {
            index,
            arrival: self.now,
            work,
        }
    }

    /// Goes on to the next arrival, or group of them.
    #[inline]
    fn advance(&mut self, index: u64) {
        self.now = match &self.workload.arrivals {
            Arrivals::Steady(_) => self.now + self.gaps.take() * self.mean_gap,
            Arrivals::Scheduled(rates) => self.next_scheduled(rates),
            Arrivals::Replayed(times) => {
                times.get(index as usize).copied().unwrap_or(f64::INFINITY)
            }
        };
        let sizes = &self.workload.group_sizes;
        if !sizes.is_empty() {
            self.companions = sizes[self.sizes.below(sizes.len())] as u64 - 1;
        }
    }

    /// A gap is drawn in units of expected arrivals, and spent at each interval's rate in turn.
    fn next_scheduled(&mut self, rates: &[f64]) -> f64 {
        let mut gap = if self.index == 1 {
            self.gaps.take_remainder()
        } else {
            self.gaps.take()
        };
        gap *= self.workload.mean_group();
        let mut now = self.now;
        while let (Some(rate), Some(intervals)) =
            (rates.get(self.interval), &self.workload.intervals)
        {
            let end = intervals.end_of(self.interval);
            if gap < (end - now) * rate {
                return (now + gap / rate).min(end.next_down());
            }
            gap -= (end - now) * rate;
            now = end;
            self.interval += 1;
        }
        f64::INFINITY
    }
}
