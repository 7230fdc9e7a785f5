//! Poisson arrivals with lognormal work, at any system whose only events are ends of service.

use super::Waits;
use super::time::Time;
use desque::SimState;
use desque::serial::{OkEvent, Simulation};
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, LogNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

pub trait System: Sized + 'static {
    /// Where a service takes place.
    type Place: Copy + std::fmt::Debug + 'static;

    fn arrive(run: &mut Run<Self>, now: f64);

    fn finish(run: &mut Run<Self>, now: f64, place: Self::Place);
}

pub struct Open<S> {
    pub system: S,
    pub random: Xoshiro256PlusPlus,
    pub waits: Waits,
    mean_gap: f64,
    work: LogNormal<f64>,
    customers: u64,
}

impl<S> SimState<Time> for Open<S> {
    fn is_complete(&self, _: &Time) -> bool {
        self.waits.arrivals >= self.customers
    }
}

pub type Run<S> = Simulation<Open<S>, Time>;

pub fn start<S: System>(run: &mut Run<S>, now: f64, place: S::Place, mean_time: f64) {
    let open = run.state_mut();
    let end = now + open.random.sample(open.work) * mean_time;
    run.schedule(End(place), Time(end))
        .expect("the end is in the future");
}

#[derive(Debug)]
struct Arrival;

impl<S: System> OkEvent<Open<S>, Time> for Arrival {
    fn execute(&mut self, run: &mut Run<S>) {
        let now = run.current_time().0;
        let open = run.state_mut();
        open.waits.arrivals += 1;
        open.waits.admitted += 1;
        let next = now + open.random.sample::<f64, _>(Exp1) * open.mean_gap;
        S::arrive(run, now);
        run.schedule(Arrival, Time(next))
            .expect("it is in the future");
    }
}

#[derive(Debug)]
struct End<P>(P);

impl<S: System> OkEvent<Open<S>, Time> for End<S::Place> {
    fn execute(&mut self, run: &mut Run<S>) {
        S::finish(run, run.current_time().0, self.0);
    }
}

pub fn run<S: System>(
    system: S,
    arrival_rate: f64,
    work: LogNormal<f64>,
    customers: u64,
    seed: u64,
) -> Waits {
    let open = Open {
        system,
        random: Xoshiro256PlusPlus::seed_from_u64(seed),
        waits: Waits::default(),
        mean_gap: arrival_rate.recip(),
        work,
        customers,
    };
    let mut run = Run::new(open, Time(0.0));
    run.schedule(Arrival, Time(0.0)).expect("time starts at 0");
    run.run().expect("no event fails");
    run.state().waits
}
