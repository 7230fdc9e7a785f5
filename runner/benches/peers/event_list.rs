//! The benchmark's queue on the `desque` crate, as its user would write it: the mean wait and
//! nothing else.

use desque::serial::{OkEvent, Simulation};
use desque::{SimState, SimTime};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::cmp::Ordering;
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
struct Time(f64);

impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Time {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Time {}
impl SimTime for Time {}

struct Pool {
    arrival_rate: f64,
    /// The fastest first.
    rates: Vec<f64>,
    idle: u64,
    queue: VecDeque<f64>,
    random: Xoshiro256PlusPlus,
    to_start: u64,
    total_wait: f64,
}

impl SimState<Time> for Pool {
    fn is_complete(&self, _: &Time) -> bool {
        self.to_start == 0
    }
}

type Run = Simulation<Pool, Time>;

fn after(run: &mut Run, rate: f64) -> Time {
    Time(run.current_time().0 + run.state_mut().random.sample::<f64, _>(Exp1) / rate)
}

fn start(run: &mut Run, server: usize, arrived: f64) {
    run.state_mut().total_wait += run.current_time().0 - arrived;
    run.state_mut().to_start -= 1;
    let end = after(run, run.state().rates[server]);
    run.schedule(Departure(server), end)
        .expect("the end is in the future");
}

#[derive(Debug)]
struct Arrival;

impl OkEvent<Pool, Time> for Arrival {
    fn execute(&mut self, run: &mut Run) {
        let now = run.current_time().0;
        let idle = run.state().idle;
        if idle == 0 {
            run.state_mut().queue.push_back(now);
        } else {
            run.state_mut().idle &= idle - 1;
            start(run, idle.trailing_zeros() as usize, now);
        }
        let next = after(run, run.state().arrival_rate);
        run.schedule(Arrival, next)
            .expect("the next arrival is in the future");
    }
}

#[derive(Debug)]
struct Departure(usize);

impl OkEvent<Pool, Time> for Departure {
    fn execute(&mut self, run: &mut Run) {
        match run.state_mut().queue.pop_front() {
            Some(arrived) => start(run, self.0, arrived),
            None => run.state_mut().idle |= 1 << self.0,
        }
    }
}

pub fn mean_wait(arrival_rate: f64, rates: &[f64], customers: u64, seed: u64) -> f64 {
    let pool = Pool {
        arrival_rate,
        rates: rates.to_vec(),
        idle: (1 << rates.len()) - 1,
        queue: VecDeque::new(),
        random: Xoshiro256PlusPlus::seed_from_u64(seed),
        to_start: customers,
        total_wait: 0.0,
    };
    let mut run = Run::new(pool, Time(0.0));
    run.schedule(Arrival, Time(0.0)).expect("time starts at 0");
    run.run().expect("no event fails");
    run.state().total_wait / customers as f64
}
