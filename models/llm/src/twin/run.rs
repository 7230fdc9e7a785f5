//! One replication: arrivals and the replicas' steps, in order of time.

use super::draw::TokenSource;
use super::load::Load;
use super::replica::Replica;
use super::request::{Fate, Request};
use super::router::{Router, Routing};
use super::stretch::TIE;
use super::tally::{Departure, Sum, Tally, Targets};
use super::traffic::Traffic;
use crate::cluster::Cluster;
use crate::engine::Engine;
use std::ops::Range;
use waitlab_core::{Result, within_limit};
use waitlab_sim::Tournament;

const REPORT_EVERY: u64 = 1 << 14;

/// What every replication of an experiment shares.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub cluster: &'a Cluster<'a>,
    pub routing: &'a Routing,
    pub load: &'a Load,
    pub targets: Targets,
    pub speed_up: f64,
    pub capacity: usize,
    pub timeout_ms: f64,
    pub seed: u64,
}

/// What one replication measures and keeps.
pub struct Plan<'a> {
    pub replication: u64,
    /// The requests that count, by their order of arrival.
    pub measured: Range<u64>,
    pub keeps_values: bool,
    pub keeps_records: bool,
    /// The share of the requests that go into the quantiles.
    pub sampled: f64,
    /// Told of each so many more requests.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

/// All that a request's leaving touches.
struct Books<'a> {
    router: Router<'a>,
    traffic: Traffic<'a>,
    tally: Tally,
    kinds: &'a [usize],
    engines: &'a [Engine],
    measured: Range<u64>,
    present: u64,
    /// Measured requests that have not left.
    outstanding: u64,
    /// From each measured request to its client's next.
    cycles_ms: f64,
    last_answer: f64,
}

impl Books<'_> {
    #[inline(always)]
    fn leave(&mut self, request: &Request, fate: Fate, replica: usize, time: f64) {
        let kind = self.kinds[replica];
        let engine = &self.engines[kind];
        if matches!(fate, Fate::Served | Fate::TimedOut) {
            self.router.remove(replica, engine, request.tokens);
        }
        self.present -= 1;
        let overhead_ms = engine.overhead_ms;
        let sends_again = self.traffic.answer(time + overhead_ms);
        if self.measured.contains(&request.index) {
            self.outstanding -= 1;
            self.cycles_ms += sends_again - request.arrival;
            self.last_answer = self.last_answer.max(time + overhead_ms);
            let is_late = request.index >= self.measured.start.midpoint(self.measured.end);
            let departure = Departure {
                request: *request,
                fate,
                replica,
                time,
                overhead_ms,
            };
            self.tally.depart(kind, &departure, is_late);
        }
    }
}

struct Run<'a> {
    setup: Setup<'a>,
    replicas: Vec<Replica>,
    /// When each replica is due.
    events: Tournament,
    tokens: TokenSource<'a>,
    books: Books<'a>,
    sent: u64,
    /// The time that restarts have taken off the clock.
    cut_ms: f64,
    window_ms: f64,
}

pub fn replicate(setup: Setup, plan: &Plan) -> Result<Tally> {
    let mut run = Run::new(setup, plan);
    let is_steady = setup.load.is_steady();
    loop {
        let arrival = run.books.traffic.next;
        let event = run.events.earliest();
        let next = if event < arrival { event } else { arrival };
        let is_done = run.sent > plan.measured.end && run.books.outstanding == 0;
        if is_done || next == f64::INFINITY || next > setup.load.duration_ms * (1.0 + TIE) {
            return Ok(run.finish(next));
        }
        if event <= arrival * (1.0 + TIE) {
            run.step(run.events.winner());
            continue;
        }
        if run.books.present == 0 && is_steady {
            run.cut_ms += run.books.traffic.restart_clock();
        }
        run.arrive();
        if run.sent.is_multiple_of(REPORT_EVERY) {
            let what = "or more requests present at once";
            within_limit(
                what,
                run.books.present as f64,
                1e7,
                "add replicas, or a capacity",
            )?;
            (plan.progress)(REPORT_EVERY);
        }
    }
}

impl<'a> Run<'a> {
    fn new(setup: Setup<'a>, plan: &Plan) -> Self {
        let Setup {
            cluster,
            routing,
            load,
            seed,
            ..
        } = setup;
        let replica = |&kind: &usize| Replica::new(cluster.engines[kind], setup.timeout_ms);
        let replicas: Vec<Replica> = routing.kinds.iter().map(replica).collect();
        let traffic = Traffic::new(load, setup.speed_up, seed, plan.replication);
        let ends = load
            .workload
            .interval_ends()
            .iter()
            .map(|end| traffic.on_clock(*end));
        let mut tally = Tally::new(
            cluster.engines.len(),
            ends.collect(),
            setup.targets,
            plan.keeps_values,
        );
        tally.sample(plan.sampled);
        tally.records = plan.keeps_records.then(Vec::new);
        Self {
            setup,
            events: Tournament::new(replicas.len()),
            tokens: TokenSource::new(&load.lengths, load.keeps_order(), seed, plan.replication),
            books: Books {
                router: Router::new(routing, &replicas, seed, plan.replication),
                traffic,
                tally,
                kinds: &routing.kinds,
                engines: &cluster.engines,
                measured: plan.measured.clone(),
                present: 0,
                outstanding: 0,
                cycles_ms: 0.0,
                last_answer: 0.0,
            },
            replicas,
            sent: 0,
            cut_ms: 0.0,
            window_ms: 0.0,
        }
    }

    #[inline(always)]
    fn arrive(&mut self) {
        let arrival = self.books.traffic.next;
        let measured = self.books.measured.clone();
        if self.sent == measured.start && self.setup.load.is_steady() {
            self.mark_window(arrival, -1.0);
        } else if self.sent == measured.end {
            self.mark_window(arrival, 1.0);
        }
        let request = Request {
            index: self.sent,
            arrival,
            tokens: self.tokens.take(),
            ..Request::default()
        };
        self.sent += 1;
        let books = &mut self.books;
        books.traffic.advance();
        books.present += 1;
        let place = books.router.choose(arrival, &self.replicas);
        if measured.contains(&request.index) {
            books.outstanding += 1;
            books.tally.arrive(books.kinds[place], arrival);
        }
        let replica = &mut self.replicas[place];
        let refusal = match replica.can_hold(&request) {
            true => (books.router.present(place) >= self.setup.capacity).then_some(Fate::Blocked),
            false => Some(Fate::TooLarge),
        };
        if let Some(fate) = refusal {
            return books.leave(&request, fate, place, arrival);
        }
        books.router.add(place, &replica.engine, request.tokens);
        let has_moved = replica.enqueue(request);
        books.router.rescore(place, replica);
        if has_moved && replica.is_stepping() {
            self.events.set_time(place, replica.due());
        } else if has_moved {
            self.events.set_time(place, just_after(arrival));
        }
    }

    #[inline(always)]
    fn step(&mut self, place: usize) {
        let replica = &mut self.replicas[place];
        let books = &mut self.books;
        let now = replica.due();
        replica.complete(
            #[inline(always)]
            |request| books.leave(request, Fate::Served, place, now),
        );
        // Requests that arrive at this very moment are in time for the next step.
        let due = if books.traffic.next <= now * (1.0 + TIE) {
            just_after(now)
        } else {
            replica.plan(|request| books.leave(request, Fate::TimedOut, place, now));
            if replica.is_stepping() {
                replica.due()
            } else {
                f64::INFINITY
            }
        };
        books.router.rescore(place, replica);
        self.events.set_time(place, due);
    }

    /// Opens the measured time with a sign of −1, or closes it with 1.
    #[cold]
    fn mark_window(&mut self, now: f64, sign: f64) {
        self.window_ms += sign * (now + self.cut_ms);
        for (replica, &kind) in self.replicas.iter().zip(self.books.kinds) {
            self.books.tally.kinds[kind][Sum::Busy] += sign * replica.busy_until(now);
        }
    }

    /// `next` is the time of the first event that did not happen.
    fn finish(mut self, next: f64) -> Tally {
        let load = self.setup.load;
        if !load.is_steady() {
            let schedule = load
                .workload
                .interval_ends()
                .last()
                .filter(|_| !load.is_replay());
            let schedule_ms = schedule.map_or(0.0, |end| self.books.traffic.on_clock(*end));
            let end = if next.is_finite() {
                next
            } else {
                self.books.last_answer.max(schedule_ms)
            };
            self.mark_window(end.min(load.duration_ms), 1.0);
        }
        let mut tally = self.books.tally;
        for (sums, &count) in tally.kinds.iter_mut().zip(&self.setup.cluster.counts) {
            sums[Sum::ReplicaTime] = count as f64 * self.window_ms;
            sums[Sum::Busy] = sums[Sum::Busy].clamp(0.0, sums[Sum::ReplicaTime]);
        }
        // Clients can move in waves, which a window would cut. Their whole cycles have no edges.
        tally.close(match load.clients.filter(|_| load.is_steady()) {
            Some(clients) => self.books.cycles_ms / clients as f64,
            None => self.window_ms,
        });
        tally
    }
}

/// Late enough to come after every arrival that ties with that time.
#[inline]
fn just_after(time: f64) -> f64 {
    time * (1.0 + 4.0 * TIE) + f64::MIN_POSITIVE
}
