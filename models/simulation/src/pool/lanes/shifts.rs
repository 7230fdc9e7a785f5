//! One lane's changes of shift, and its accounts by interval.
//!
//! Starts never go back in time, so a change of shift can wait until one would pass it.

use super::servers::{OFF_DUTY, Servers};
use std::ops::Range;
use waitlab_sim::{Sums, Tally};

/// What all the lanes share.
pub struct Timetable<'a> {
    /// Those of the intervals, and then of an endless one for what runs over.
    pub ends: Vec<f64>,
    /// Those on duty in each interval. The last stay on.
    pub shifts: &'a [Vec<usize>],
    /// The servers of each kind.
    pub seats: Vec<Range<usize>>,
}

impl Timetable<'_> {
    pub fn start_of(&self, interval: usize) -> f64 {
        interval
            .checked_sub(1)
            .map_or(0.0, |before| self.ends[before])
    }

    fn on_duty(&self, interval: usize) -> &[usize] {
        &self.shifts[interval.min(self.shifts.len() - 1)]
    }
}

pub struct Shifts<'a> {
    timetable: &'a Timetable<'a>,
    lane: usize,
    /// The interval of the latest start.
    interval: usize,
    /// For each kind: when those end who are finishing a customer after their shift, in order.
    overtime: Vec<Vec<f64>>,
    /// Kept for their memory.
    busy: Vec<f64>,
    by_freedom: Vec<(u64, usize)>,
    /// With one interval more than the workload has.
    pub tally: Tally,
}

impl<'a> Shifts<'a> {
    /// Sends home all but the first shift.
    pub fn new(timetable: &'a Timetable, lane: usize, servers: &mut impl Servers) -> Self {
        let kinds = timetable.seats.len();
        for (seats, &wanted) in timetable.seats.iter().zip(timetable.on_duty(0)) {
            seats
                .clone()
                .skip(wanted)
                .for_each(|seat| servers.set_free_at(seat, lane, OFF_DUTY));
        }
        Self {
            timetable,
            lane,
            interval: 0,
            overtime: vec![Vec::new(); kinds],
            busy: vec![0.0; kinds],
            by_freedom: Vec::new(),
            tally: Tally {
                intervals: vec![Sums::default(); timetable.ends.len()],
                ..Tally::new(kinds)
            },
        }
    }

    pub fn end(&self) -> f64 {
        self.timetable.ends[self.interval]
    }

    /// Books the time busy and on duty in the present interval, which lasts until `end`.
    fn close_interval(&mut self, end: f64, servers: &impl Servers) {
        let start = self.timetable.start_of(self.interval);
        let sums = &mut self.tally.intervals[self.interval];
        sums.time = end - start;
        servers.busy_times(self.lane, end, &mut self.busy);
        for (kind, duty) in self.tally.kinds.iter_mut().enumerate() {
            let mut on_duty = self.timetable.on_duty(self.interval)[kind] as f64 * (end - start);
            let mut busy = self.busy[kind] - duty.busy;
            for until in &self.overtime[kind] {
                on_duty += until.min(end) - start;
                busy -= (until - end).max(0.0);
            }
            // A difference of sums is a hair off, and an idle or a full interval must not show
            // that.
            let hair = 1e-12 * self.busy[kind];
            let busy = [0.0, on_duty]
                .into_iter()
                .find(|edge| (busy - edge).abs() <= hair)
                .unwrap_or(busy)
                .clamp(0.0, on_duty);
            duty.busy += busy;
            duty.on_duty += on_duty;
            sums.busy_time += busy;
            sums.duty_time += on_duty;
        }
    }

    /// The first to be free go home, and the last of those still at work are the first to be kept
    /// on.
    pub fn next_shift(&mut self, servers: &mut impl Servers) {
        let now = self.end();
        let lane = self.lane;
        self.close_interval(now, servers);
        self.interval += 1;
        for (kind, overtime) in self.overtime.iter_mut().enumerate() {
            overtime.retain(|&end| end > now);
            let seats = self.timetable.seats[kind].clone();
            let before = self.timetable.on_duty(self.interval - 1)[kind];
            let wanted = self.timetable.on_duty(self.interval)[kind];
            if wanted == before {
                continue;
            }
            self.by_freedom.clear();
            self.by_freedom
                .extend(seats.map(|seat| (servers.free_at(seat, lane).to_bits(), seat)));
            if wanted > before {
                let vacant = self
                    .by_freedom
                    .iter()
                    .filter(|(free_at, _)| *free_at == OFF_DUTY.to_bits());
                for &(_, seat) in vacant.take(wanted - before) {
                    servers.set_free_at(seat, lane, overtime.pop().unwrap_or(now));
                }
                continue;
            }
            self.by_freedom.select_nth_unstable(before - wanted - 1);
            let leaving = &mut self.by_freedom[..before - wanted];
            leaving.sort_unstable();
            for &(free_at, seat) in &*leaving {
                overtime.extend(Some(f64::from_bits(free_at)).filter(|&end| end > now));
                servers.set_free_at(seat, lane, OFF_DUTY);
            }
        }
    }

    /// Moves the part of a wait that outlasts the interval of its arrival to those that it covers.
    pub fn carry_wait(&mut self, mut interval: usize, until: f64) {
        let sums = &mut self.tally.intervals;
        while until > self.timetable.ends[interval] {
            let rest = until - self.timetable.ends[interval];
            sums[interval].waiting_time -= rest;
            interval += 1;
            sums[interval].waiting_time += rest;
        }
    }

    /// The accounts of the whole run. `empty_time` is that before the last arrival.
    pub fn close(
        mut self,
        servers: &mut impl Servers,
        last_departure: f64,
        empty_time: f64,
    ) -> Tally {
        while self.end() < f64::INFINITY {
            self.next_shift(servers);
        }
        let end = last_departure.max(self.timetable.start_of(self.interval));
        self.close_interval(end, servers);
        let intervals = &mut self.tally.intervals;
        intervals
            .iter_mut()
            .for_each(|sums| sums.waiting_time = sums.waiting_time.max(0.0));
        let total = |part: fn(&Sums) -> f64| intervals.iter().map(part).sum();
        self.tally.total = Sums {
            arrivals: total(|sums| sums.arrivals),
            abandoned: total(|sums| sums.abandoned),
            waited: total(|sums| sums.waited),
            on_time: total(|sums| sums.on_time),
            wait: total(|sums| sums.wait),
            response: total(|sums| sums.response),
            time: end,
            waiting_time: total(|sums| sums.wait),
            present_time: total(|sums| sums.response),
            empty_time: empty_time + (end - last_departure),
            busy_time: total(|sums| sums.busy_time),
            duty_time: total(|sums| sums.duty_time),
            ..Sums::default()
        };
        self.tally.intervals.pop();
        self.tally
    }
}
