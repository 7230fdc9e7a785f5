//! Sixteen replications of a schedule. Each lane goes at its own pace, and is stepped apart from
//! the others only where it passes the end of an interval.

use super::customers::{Customers, in_lane};
use super::instructions::{Blocks, InstructionSet};
use super::servers::{Booking, Servers};
use super::shifts::{Shifts, Timetable};
use super::vector::{BLOCK, each, greater, lesser, pick, raised};
use crate::pool::servers::Pool;
use waitlab_sim::{LANES, Lanes, Run, Tally};

/// Each lane's interval of arrivals.
#[derive(Default)]
#[repr(align(64))]
struct Arriving {
    start: Lanes,
    end: Lanes,
    mean_gap: Lanes,
    /// The arrivals expected in the whole of it, and up to the next customer.
    expected: Lanes,
    spent: Lanes,
    /// 1 until the schedule is over, and then 0.
    is_open: Lanes,
    interval: [usize; LANES],
}

/// Over the customers of each lane's present interval.
#[derive(Default)]
#[repr(align(64))]
struct DaySums {
    arrivals: Lanes,
    served: Lanes,
    waited: Lanes,
    on_time: Lanes,
    wait: Lanes,
    response: Lanes,
}

struct Day<'a, S> {
    customers: Customers<'a>,
    arriving: Arriving,
    sums: DaySums,
    shift_ends: Lanes,
    last_departure: Lanes,
    empty_time: Lanes,
    servers: S,
    shifts: Vec<Shifts<'a>>,
    timetable: &'a Timetable<'a>,
    rates: &'a [f64],
    wait_target: f64,
}

#[inline(always)]
fn any_reaches(values: &Lanes, limits: &Lanes) -> bool {
    values
        .iter()
        .zip(limits)
        .fold(false, |any, (value, limit)| any | (value >= limit))
}

impl<S: Servers> Day<'_, S> {
    fn enter(&mut self, lane: usize, interval: usize) {
        let arriving = &mut self.arriving;
        let rate = self.rates.get(interval).copied();
        arriving.interval[lane] = interval;
        arriving.start[lane] = self.timetable.start_of(interval);
        arriving.end[lane] = self.timetable.ends[interval];
        arriving.mean_gap[lane] = rate.filter(|rate| *rate > 0.0).map_or(0.0, f64::recip);
        arriving.expected[lane] = rate.unwrap_or(1.0) * (arriving.end[lane] - arriving.start[lane]);
        arriving.is_open[lane] = f64::from(rate.is_some());
    }

    #[inline(never)]
    fn pass_ends_of_arrivals(&mut self) {
        for lane in 0..LANES {
            while self.arriving.spent[lane] >= self.arriving.expected[lane] {
                let interval = self.arriving.interval[lane];
                let take = |lanes: &mut Lanes| std::mem::take(&mut lanes[lane]);
                let sums = &mut self.shifts[lane].tally.intervals[interval];
                sums.arrivals = take(&mut self.sums.arrivals);
                sums.abandoned = sums.arrivals - take(&mut self.sums.served);
                sums.waited = take(&mut self.sums.waited);
                sums.on_time = take(&mut self.sums.on_time);
                sums.wait = take(&mut self.sums.wait);
                sums.response = take(&mut self.sums.response);
                sums.waiting_time += sums.wait;
                self.arriving.spent[lane] -= self.arriving.expected[lane];
                self.enter(lane, interval + 1);
            }
        }
    }

    #[inline(never)]
    fn change_shifts(&mut self, starts: &Lanes) {
        for (lane, shifts) in self.shifts.iter_mut().enumerate() {
            if starts[lane] >= self.shift_ends[lane] {
                shifts.next_shift(&mut self.servers);
                self.shift_ends[lane] = shifts.end();
            }
        }
    }

    #[inline(never)]
    fn carry_waits(&mut self, until: &Lanes) {
        for (lane, shifts) in self.shifts.iter_mut().enumerate() {
            if until[lane] > self.arriving.end[lane] {
                shifts.carry_wait(self.arriving.interval[lane], until[lane]);
            }
        }
    }

    /// The next arrivals, if no lane passes the end of its interval.
    #[inline(always)]
    fn next_arrivals(&self) -> Lanes {
        let Arriving {
            start,
            end,
            mean_gap,
            spent,
            ..
        } = &self.arriving;
        each!(|lane| lesser(start[lane] + spent[lane] * mean_gap[lane], end[lane]))
    }

    /// Deals with one customer in each lane, and gives the offers to the next.
    #[inline(always)]
    fn serve<const WIDTH: usize>(&mut self, row: usize, mut offer: Option<Lanes>) -> Lanes {
        if any_reaches(&self.arriving.spent, &self.arriving.expected) {
            self.pass_ends_of_arrivals();
            offer = None;
        }
        let now = self.next_arrivals();
        let (offer, start) = loop {
            let offer = match offer.take() {
                Some(offer) => offer,
                None => self.servers.first_offer(&now),
            };
            let start = each!(|lane| greater(S::free_from(offer[lane]), now[lane]));
            if !any_reaches(&start, &self.shift_ends) {
                break (offer, start);
            }
            self.change_shifts(&start);
        };
        let is_open = self.arriving.is_open;
        let customers = &self.customers;
        let offered = each!(|lane| (start[lane] - now[lane]) * is_open[lane]);
        let patience =
            each!(|lane| customers.patience.block.0[row][lane] * customers.mean_patience);
        let wait = each!(|lane| lesser(offered[lane], patience[lane]));
        let is_served = each!(|lane| pick(offered[lane] > patience[lane], 0.0, is_open[lane]));
        self.arriving.spent =
            each!(|lane| self.arriving.spent[lane] + customers.gaps.block.0[row][lane]);
        let booking = Booking {
            start,
            is_served,
            work: &customers.work.block.0[row],
            choice: &customers.choices.0[row],
            next: self.next_arrivals(),
        };
        let (service, offer) = self.servers.book::<WIDTH>(&offer, &booking);
        let response = each!(|lane| wait[lane] + service[lane]);
        let on_time = each!(|lane| pick(offered[lane] <= self.wait_target, is_served[lane], 0.0));

        let sums = &mut self.sums;
        sums.arrivals = each!(|lane| sums.arrivals[lane] + is_open[lane]);
        sums.served = each!(|lane| sums.served[lane] + is_served[lane]);
        sums.waited = each!(|lane| sums.waited[lane] + pick(offered[lane] > 0.0, 1.0, 0.0));
        sums.on_time = each!(|lane| sums.on_time[lane] + on_time[lane]);
        sums.wait = each!(|lane| sums.wait[lane] + wait[lane]);
        sums.response = each!(|lane| sums.response[lane] + response[lane]);
        self.empty_time = each!(
            |lane| self.empty_time[lane] + greater(now[lane] - self.last_departure[lane], 0.0)
        );
        self.last_departure =
            each!(|lane| raised(self.last_departure[lane], now[lane] + response[lane]));
        self.customers.waits.0[row] = each!(|lane| wait[lane] + (is_open[lane] - 1.0));
        self.customers.responses.0[row] = response;
        let waits_until = each!(|lane| now[lane] + wait[lane]);
        if any_reaches(&waits_until, &self.arriving.end) {
            self.carry_waits(&waits_until);
        }
        offer
    }
}

impl<S: Servers> Blocks for Day<'_, S> {
    #[inline(always)]
    fn serve_block<const WIDTH: usize>(&mut self, count: usize) {
        self.customers.draw(count);
        let mut offer = None;
        for row in 0..count.min(BLOCK) {
            offer = Some(self.serve::<WIDTH>(row, offer));
        }
    }
}

fn timetable<'a>(pool: &'a Pool, run: &Run<'a>, servers: &impl Servers) -> Timetable<'a> {
    let mut seats = vec![0..0; pool.fleet.rates.len()];
    let mut first = 0;
    for same_kind in servers.kinds().chunk_by(|a, b| a == b) {
        seats[same_kind[0]] = first..first + same_kind.len();
        first += same_kind.len();
    }
    let all_day = std::slice::from_ref(&pool.fleet.counts);
    Timetable {
        ends: [run.workload.interval_ends(), &[f64::INFINITY]].concat(),
        shifts: run.workload.staffing().map_or(all_day, Vec::as_slice),
        seats,
    }
}

pub fn measure(
    mut servers: impl Servers,
    pool: &Pool,
    rates: &[f64],
    run: &Run,
    instructions: InstructionSet,
) -> Vec<Tally> {
    let timetable = &timetable(pool, run, &servers);
    let mut day = Box::new(Day {
        customers: Customers::new(run, pool.ranking.allocation),
        arriving: Arriving::default(),
        sums: DaySums::default(),
        shift_ends: [timetable.ends[0]; LANES],
        last_departure: [0.0; LANES],
        empty_time: [0.0; LANES],
        shifts: (0..LANES)
            .map(|lane| Shifts::new(timetable, lane, &mut servers))
            .collect(),
        servers,
        timetable,
        rates,
        wait_target: run.plan.wait_target,
    });
    for lane in 0..LANES {
        day.enter(lane, 0);
        day.arriving.spent[lane] = in_lane(run, lane).first_gap();
    }
    let mut samples = vec![Tally::default(); LANES];
    let mut done = 0;
    while day.arriving.is_open.contains(&1.0) {
        instructions.serve_block(&mut *day, BLOCK);
        day.customers.sample(done, BLOCK as u64, &mut samples);
        done += BLOCK as u64;
        if done.is_multiple_of(1 << 16) {
            (run.progress)((LANES as u64) << 16);
        }
    }
    (run.progress)(done % (1 << 16) * LANES as u64);
    let Day {
        shifts,
        mut servers,
        last_departure,
        empty_time,
        ..
    } = *day;
    let close = |(lane, (shifts, sample)): (usize, (Shifts, Tally))| Tally {
        waits: sample.waits,
        responses: sample.responses,
        ..shifts.close(&mut servers, last_departure[lane], empty_time[lane])
    };
    shifts
        .into_iter()
        .zip(samples)
        .enumerate()
        .map(close)
        .collect()
}
