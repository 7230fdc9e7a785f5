//! What one replication measures.

use super::request::{Fate, Request};
use super::stretch::TIE;
use std::ops::{Index, IndexMut};
use waitlab_core::Params;
use waitlab_sim::Durations;

/// The times that a request should keep within; infinite where none is given.
#[derive(Clone, Copy)]
pub struct Targets {
    pub ttft: f64,
    pub itl: f64,
    pub latency: f64,
}

impl Targets {
    pub fn from_params(params: &Params) -> Self {
        // A time that equals its target may be past it by the clock's rounding.
        let read = |name| {
            params
                .optional_number(name)
                .map_or(f64::INFINITY, |ms| ms * (1.0 + 1e4 * TIE))
        };
        Self {
            ttft: read("ttft_target_ms"),
            itl: read("itl_target_ms"),
            latency: read("latency_target_ms"),
        }
    }
}

/// A total over measured requests, or over the measured time.
#[derive(Clone, Copy)]
pub enum Sum {
    Arrivals,
    Left,
    Served,
    Blocked,
    TimedOut,
    TooLarge,
    Unfinished,
    /// Served, with more than one token of output.
    WithItl,
    Ttft,
    Itl,
    Latency,
    Wait,
    /// Time in a replica, and that part of it since the prompt was begun.
    Stay,
    Running,
    OutputTokens,
    Evictions,
    Good,
    TtftMet,
    ItlMet,
    /// The latencies and the number served, in the later half of the requests.
    LateLatency,
    LateServed,
    Busy,
    ReplicaTime,
    /// Every replica's arrivals, and the measured time.
    AllArrivals,
    Milliseconds,
    Seconds,
    One,
}

#[derive(Clone, Copy, Default)]
pub struct Sums([f64; Sum::One as usize + 1]);

impl Index<Sum> for Sums {
    type Output = f64;

    #[inline]
    fn index(&self, sum: Sum) -> &f64 {
        &self.0[sum as usize]
    }
}

impl IndexMut<Sum> for Sums {
    #[inline]
    fn index_mut(&mut self, sum: Sum) -> &mut f64 {
        &mut self.0[sum as usize]
    }
}

/// A request that has left.
#[derive(Clone, Copy)]
pub struct Departure {
    pub request: Request,
    pub fate: Fate,
    pub replica: usize,
    pub time: f64,
    pub overhead_ms: f64,
}

impl Departure {
    #[inline]
    pub fn ttft(&self) -> f64 {
        self.request.first_token - self.request.arrival + self.overhead_ms
    }

    #[inline]
    pub fn itl(&self) -> Option<f64> {
        let gaps = self.request.tokens.output - 1;
        (gaps > 0).then(|| (self.time - self.request.first_token) / f64::from(gaps))
    }

    #[inline]
    pub fn latency(&self) -> f64 {
        self.time - self.request.arrival + self.overhead_ms
    }
}

impl Sums {
    #[inline(always)]
    fn add(&mut self, departure: &Departure, targets: &Targets, is_late: bool) {
        let Departure { request, time, .. } = departure;
        self[Sum::Left] += 1.0;
        self[Sum::Stay] += (time - request.arrival).max(0.0);
        match departure.fate {
            Fate::Blocked => return self[Sum::Blocked] += 1.0,
            Fate::TimedOut => return self[Sum::TimedOut] += 1.0,
            Fate::TooLarge => return self[Sum::TooLarge] += 1.0,
            Fate::Served => self[Sum::Served] += 1.0,
        }
        let itl = departure.itl();
        self[Sum::WithItl] += f64::from(itl.is_some());
        self[Sum::Ttft] += departure.ttft();
        self[Sum::Itl] += itl.unwrap_or(0.0);
        self[Sum::Latency] += departure.latency();
        self[Sum::Wait] += (request.started - request.arrival).max(0.0);
        self[Sum::Running] += time - request.started;
        self[Sum::OutputTokens] += f64::from(request.tokens.output);
        self[Sum::Evictions] += f64::from(request.evictions);
        let meets_ttft = departure.ttft() <= targets.ttft;
        let meets_itl = itl.unwrap_or(0.0) <= targets.itl;
        self[Sum::TtftMet] += f64::from(meets_ttft);
        self[Sum::ItlMet] += f64::from(meets_itl);
        self[Sum::Good] +=
            f64::from(meets_ttft & meets_itl & (departure.latency() <= targets.latency));
        if is_late {
            self[Sum::LateLatency] += departure.latency();
            self[Sum::LateServed] += 1.0;
        }
    }
}

pub struct Tally {
    pub total: Sums,
    pub kinds: Vec<Sums>,
    pub intervals: Vec<Sums>,
    /// Of TTFT, ITL and latency.
    pub durations: [Durations; 3],
    /// Every measured request, if they are kept.
    pub records: Option<Vec<Departure>>,
    interval_ends: Vec<f64>,
    targets: Targets,
    /// Blocks of requests whose hashes are at most this go into the quantiles.
    last_sampled: u64,
}

impl Tally {
    pub fn new(
        kinds: usize,
        interval_ends: Vec<f64>,
        targets: Targets,
        keeps_values: bool,
    ) -> Self {
        let durations = || {
            if keeps_values {
                Durations::exact()
            } else {
                Durations::default()
            }
        };
        Self {
            total: Sums::default(),
            kinds: vec![Sums::default(); kinds],
            intervals: vec![Sums::default(); interval_ends.len()],
            durations: [(); 3].map(|()| durations()),
            records: None,
            interval_ends,
            targets,
            last_sampled: u64::MAX,
        }
    }

    /// Lets only that share of the requests into the quantiles.
    pub fn sample(&mut self, share: f64) {
        self.last_sampled = (share * u64::MAX as f64) as u64;
    }

    /// Whole blocks are taken, so that the branch is predictable. Multiples of the golden ratio
    /// spread them evenly, and keep step with no balancer's cycle.
    #[inline]
    fn is_sampled(&self, request: &Request) -> bool {
        (request.index >> 9).wrapping_mul(0x9e37_79b9_7f4a_7c15) <= self.last_sampled
    }

    fn interval_of(&self, arrival: f64) -> usize {
        let earlier = self.interval_ends.partition_point(|end| *end <= arrival);
        earlier.min(self.intervals.len() - 1)
    }

    #[inline]
    pub fn arrive(&mut self, kind: usize, arrival: f64) {
        self.kinds[kind][Sum::Arrivals] += 1.0;
        if !self.intervals.is_empty() {
            let interval = self.interval_of(arrival);
            self.intervals[interval][Sum::Arrivals] += 1.0;
        }
    }

    #[inline(always)]
    pub fn depart(&mut self, kind: usize, departure: &Departure, is_late: bool) {
        self.kinds[kind].add(departure, &self.targets, is_late);
        if departure.fate == Fate::Served && self.is_sampled(&departure.request) {
            let [ttft, itl, latency] = &mut self.durations;
            ttft.add(departure.ttft());
            departure.itl().into_iter().for_each(|time| itl.add(time));
            latency.add(departure.latency());
        }
        if !self.intervals.is_empty() || self.records.is_some() {
            self.keep_details(*departure);
        }
    }

    #[inline(never)]
    fn keep_details(&mut self, departure: Departure) {
        if !self.intervals.is_empty() {
            let interval = self.interval_of(departure.request.arrival);
            self.intervals[interval].add(&departure, &self.targets, false);
        }
        self.records
            .iter_mut()
            .for_each(|records| records.push(departure));
    }

    /// Adds up the kinds, and gives every part the time that was measured.
    pub fn close(&mut self, measured_ms: f64) {
        for kind in &self.kinds {
            self.total
                .0
                .iter_mut()
                .zip(kind.0)
                .for_each(|(total, part)| *total += part);
        }
        let all_arrivals = self.total[Sum::Arrivals];
        for sums in self
            .kinds
            .iter_mut()
            .chain(&mut self.intervals)
            .chain([&mut self.total])
        {
            sums[Sum::Unfinished] = sums[Sum::Arrivals] - sums[Sum::Left];
            sums[Sum::AllArrivals] = all_arrivals;
            sums[Sum::Milliseconds] = measured_ms;
            sums[Sum::Seconds] = measured_ms / 1e3;
            sums[Sum::One] = 1.0;
        }
    }
}
