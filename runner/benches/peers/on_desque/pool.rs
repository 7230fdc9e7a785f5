//! Unequal servers behind one queue, the fastest first.

use super::Waits;
use super::time::Time;
use desque::SimState;
use desque::serial::{OkEvent, Simulation};
use rand::{RngExt, SeedableRng};
use rand_distr::Distribution;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::VecDeque;

/// A time of mean 1.
pub trait Shape: Distribution<f64> + Clone + 'static {}

impl<T: Distribution<f64> + Clone + 'static> Shape for T {}

/// One interval of a schedule. A steady run has one that never ends.
#[derive(Clone)]
pub struct Shift {
    pub end: f64,
    pub arrival_rate: f64,
    pub counts: Vec<usize>,
}

#[derive(Clone)]
pub struct Design<G, W, P> {
    /// In falling order; at most 64 kinds.
    pub rates: Vec<f64>,
    pub shifts: Vec<Shift>,
    pub capacity: usize,
    pub gaps: G,
    pub work: W,
    pub patience: Option<P>,
}

struct Pool<G, W, P> {
    design: Design<G, W, P>,
    mean_times: Vec<f64>,
    shift: usize,
    /// Of each kind. It is negative while servers finish after their shift.
    idle: Vec<i64>,
    /// A bit for each kind that has an idle server.
    has_idle: u64,
    present: usize,
    /// Arrival times and patience. One who has given up is dropped on reaching the front.
    queue: VecDeque<(f64, f64)>,
    random: Xoshiro256PlusPlus,
    customers: u64,
    waits: Waits,
}

impl<G, W, P> SimState<Time> for Pool<G, W, P> {
    fn is_complete(&self, _: &Time) -> bool {
        self.waits.arrivals >= self.customers
    }
}

impl<G, W, P> Pool<G, W, P> {
    fn change_idle(&mut self, kind: usize, step: i64) {
        self.idle[kind] += step;
        self.has_idle = self.has_idle & !(1 << kind) | u64::from(self.idle[kind] > 0) << kind;
    }
}

type Run<G, W, P> = Simulation<Pool<G, W, P>, Time>;

fn start<G: Shape, W: Shape, P: Shape>(run: &mut Run<G, W, P>, now: f64) {
    let pool = run.state_mut();
    let kind = pool.has_idle.trailing_zeros() as usize;
    pool.change_idle(kind, -1);
    let end = now + pool.random.sample(&pool.design.work) * pool.mean_times[kind];
    run.schedule(Departure(kind), Time(end))
        .expect("the end is in the future");
}

fn serve_queue<G: Shape, W: Shape, P: Shape>(run: &mut Run<G, W, P>, now: f64) {
    while run.state().has_idle != 0
        && let Some((arrived, patience)) = run.state_mut().queue.pop_front()
    {
        run.state_mut().waits.total += (now - arrived).min(patience);
        if now - arrived <= patience {
            start(run, now);
        } else {
            run.state_mut().present -= 1;
        }
    }
}

/// Under a schedule the gaps are exponential, so each shift may draw afresh.
fn plan_arrival<G: Shape, W: Shape, P: Shape>(run: &mut Run<G, W, P>, now: f64) {
    let pool = run.state_mut();
    let shift = &pool.design.shifts[pool.shift];
    let next = now + pool.random.sample(&pool.design.gaps) / shift.arrival_rate;
    let end = shift.end;
    if next < end {
        run.schedule(Arrival, Time(next))
    } else {
        run.schedule(NextShift, Time(end))
    }
    .expect("it is in the future");
}

#[derive(Debug)]
struct Arrival;

impl<G: Shape, W: Shape, P: Shape> OkEvent<Pool<G, W, P>, Time> for Arrival {
    fn execute(&mut self, run: &mut Run<G, W, P>) {
        let now = run.current_time().0;
        let pool = run.state_mut();
        pool.waits.arrivals += 1;
        if pool.present < pool.design.capacity {
            pool.present += 1;
            pool.waits.admitted += 1;
            if pool.has_idle == 0 {
                let patience = pool
                    .design
                    .patience
                    .as_ref()
                    .map(|shape| pool.random.sample(shape));
                pool.queue
                    .push_back((now, patience.unwrap_or(f64::INFINITY)));
            } else {
                start(run, now);
            }
        }
        plan_arrival(run, now);
    }
}

#[derive(Debug)]
struct Departure(usize);

impl<G: Shape, W: Shape, P: Shape> OkEvent<Pool<G, W, P>, Time> for Departure {
    fn execute(&mut self, run: &mut Run<G, W, P>) {
        run.state_mut().present -= 1;
        run.state_mut().change_idle(self.0, 1);
        serve_queue(run, run.current_time().0);
    }
}

#[derive(Debug)]
struct NextShift;

impl<G: Shape, W: Shape, P: Shape> OkEvent<Pool<G, W, P>, Time> for NextShift {
    fn execute(&mut self, run: &mut Run<G, W, P>) {
        let now = run.current_time().0;
        let pool = run.state_mut();
        if pool.shift + 1 == pool.design.shifts.len() {
            return;
        }
        pool.shift += 1;
        for kind in 0..pool.idle.len() {
            let [before, wanted] =
                [pool.shift - 1, pool.shift].map(|shift| pool.design.shifts[shift].counts[kind]);
            pool.change_idle(kind, wanted as i64 - before as i64);
        }
        serve_queue(run, now);
        plan_arrival(run, now);
    }
}

/// One run, of that many customers or to the end of the schedule. A capacity needs patient
/// customers.
pub fn run<G: Shape, W: Shape, P: Shape>(
    design: &Design<G, W, P>,
    customers: u64,
    seed: u64,
) -> Waits {
    let mut pool = Pool {
        design: design.clone(),
        mean_times: design.rates.iter().map(|rate| rate.recip()).collect(),
        shift: 0,
        idle: vec![0; design.rates.len()],
        has_idle: 0,
        present: 0,
        queue: VecDeque::new(),
        random: Xoshiro256PlusPlus::seed_from_u64(seed),
        customers,
        waits: Waits::default(),
    };
    for (kind, &count) in design.shifts[0].counts.iter().enumerate() {
        pool.change_idle(kind, count as i64);
    }
    let mut run = Run::new(pool, Time(0.0));
    plan_arrival(&mut run, 0.0);
    run.run().expect("no event fails");
    run.state().waits
}
