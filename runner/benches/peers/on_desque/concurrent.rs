//! Servers that share themselves, with customers moved to keep the best split. The curves rise ever
//! more slowly, so the best split for one more customer differs by one place.

use super::Waits;
use super::time::Time;
use desque::SimState;
use desque::serial::{OkEvent, Simulation};
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, LogNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::VecDeque;

#[derive(Default)]
struct Server {
    /// Each customer's speed, with 0, 1, … of them.
    speeds: Vec<f64>,
    work_left: Vec<f64>,
    updated: f64,
    /// desque cannot cancel, so an event that has an older version does nothing.
    version: u64,
}

struct Floor {
    arrival_rate: f64,
    work: LogNormal<f64>,
    servers: Vec<Server>,
    /// The server of each place, in the order in which they fill.
    places: Vec<usize>,
    in_service: usize,
    queue: VecDeque<f64>,
    random: Xoshiro256PlusPlus,
    customers: u64,
    waits: Waits,
}

impl SimState<Time> for Floor {
    fn is_complete(&self, _: &Time) -> bool {
        self.waits.arrivals >= self.customers
    }
}

type Run = Simulation<Floor, Time>;

/// Brings a server up to date, changes its customers, and plans its next end.
fn change<T>(run: &mut Run, index: usize, change: impl FnOnce(&mut Vec<f64>) -> T) -> T {
    let now = run.current_time().0;
    let server = &mut run.state_mut().servers[index];
    let done = (now - server.updated) * server.speeds[server.work_left.len()];
    server.work_left.iter_mut().for_each(|left| *left -= done);
    server.updated = now;
    server.version += 1;
    let result = change(&mut server.work_left);
    if let Some(least) = server.work_left.iter().copied().reduce(f64::min) {
        let end = now + least.max(0.0) / server.speeds[server.work_left.len()];
        let event = End {
            server: index,
            version: server.version,
        };
        run.schedule(event, Time(end))
            .expect("the end is in the future");
    }
    result
}

#[derive(Debug)]
struct Arrival;

impl OkEvent<Floor, Time> for Arrival {
    fn execute(&mut self, run: &mut Run) {
        let now = run.current_time().0;
        let floor = run.state_mut();
        floor.waits.arrivals += 1;
        floor.waits.admitted += 1;
        let next = now + floor.random.sample::<f64, _>(Exp1) / floor.arrival_rate;
        if let Some(&server) = floor.places.get(floor.in_service) {
            floor.in_service += 1;
            let work = floor.random.sample(floor.work);
            change(run, server, |left| left.push(work));
        } else {
            floor.queue.push_back(now);
        }
        run.schedule(Arrival, Time(next))
            .expect("it is in the future");
    }
}

#[derive(Debug)]
struct End {
    server: usize,
    version: u64,
}

impl OkEvent<Floor, Time> for End {
    fn execute(&mut self, run: &mut Run) {
        let now = run.current_time().0;
        let floor = run.state_mut();
        if floor.servers[self.server].version != self.version {
            return;
        }
        let newcomer = if let Some(arrived) = floor.queue.pop_front() {
            floor.waits.total += now - arrived;
            Some(floor.random.sample(floor.work))
        } else {
            floor.in_service -= 1;
            let giver = floor.places[floor.in_service];
            (giver != self.server)
                .then(|| change(run, giver, Vec::pop))
                .flatten()
        };
        change(run, self.server, |left| {
            let first = (0..left.len()).min_by(|&a, &b| left[a].total_cmp(&left[b]));
            left.remove(first.expect("someone is there"));
            left.extend(newcomer);
        });
    }
}

/// One run, with a curve for each server.
pub fn run(
    arrival_rate: f64,
    curves: &[Vec<f64>],
    work: LogNormal<f64>,
    customers: u64,
    seed: u64,
) -> Waits {
    let mut gains = Vec::new();
    let mut servers = Vec::new();
    for (server, curve) in curves.iter().enumerate() {
        let rates = [&[0.0], &curve[..]].concat();
        gains.extend(rates.windows(2).map(|pair| (pair[1] - pair[0], server)));
        let speeds = rates
            .iter()
            .zip(0..)
            .map(|(rate, load)| rate / f64::from(load.max(1)));
        servers.push(Server {
            speeds: speeds.collect(),
            ..Server::default()
        });
    }
    gains.sort_by(|a, b| b.0.total_cmp(&a.0));
    let floor = Floor {
        arrival_rate,
        work,
        servers,
        places: gains.into_iter().map(|(_, server)| server).collect(),
        in_service: 0,
        queue: VecDeque::new(),
        random: Xoshiro256PlusPlus::seed_from_u64(seed),
        customers,
        waits: Waits::default(),
    };
    let mut run = Run::new(floor, Time(0.0));
    run.schedule(Arrival, Time(0.0)).expect("time starts at 0");
    run.run().expect("no event fails");
    run.state().waits
}
