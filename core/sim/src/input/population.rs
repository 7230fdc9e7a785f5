//! Customers from a finite population. Each source thinks, comes, and thinks again once it has
//! left, however it left.

use super::draws::Draws;
use super::in_progress::remainder;
use super::purpose::Purpose;
use super::random::Stream;
use super::source::{Customer, Demands, START, Source};
use super::workload::Workload;
use crate::agenda::Agenda;
use waitlab_core::Shape;

pub struct ClosedSource<'a> {
    workload: &'a Workload,
    thinking: Draws<'a>,
    demands: Demands<'a>,
    sources: usize,
    /// How many of them think.
    idle: usize,
    /// When each of those comes. Memoryless thinking needs no such list.
    returns: Option<Agenda<()>>,
    next_arrival: f64,
    now: f64,
    index: u64,
}

impl<'a> ClosedSource<'a> {
    pub fn new(workload: &'a Workload, sources: usize, seed: u64, replication: u64) -> Self {
        let mut source = Self {
            workload,
            thinking: Draws::new(&workload.gap_shape, seed, replication, Purpose::ARRIVALS),
            demands: Demands::new(workload, seed, replication),
            sources,
            idle: sources,
            returns: None,
            next_arrival: 0.0,
            now: 0.0,
            index: 0,
        };
        if workload.gap_shape != Shape::Exponential {
            let mut start = Stream::new(seed, replication, START);
            let mut returns = Agenda::default();
            for _ in 0..sources {
                let left = remainder(&workload.gap_shape, &mut start);
                returns.push(source.after(left), ());
            }
            source.returns = Some(returns);
        }
        source
    }

    /// When so many mean thinking times will have passed.
    fn after(&self, thinking: f64) -> f64 {
        let intervals = self.workload.intervals.as_ref();
        let mut interval = intervals.map_or(0, |intervals| intervals.holding(self.now));
        self.workload
            .spend(thinking * self.sources as f64, self.now, &mut interval)
    }

    fn choose_next(&mut self) {
        self.next_arrival = match &self.returns {
            Some(returns) => returns.earliest(),
            None if self.idle == 0 => f64::INFINITY,
            None => {
                let first_of_them = self.thinking.take() / self.idle as f64;
                self.after(first_of_them)
            }
        };
    }
}

impl Source for ClosedSource<'_> {
    fn next_customer(&mut self) -> Customer {
        if self.index > 0 {
            self.now = self.next_arrival;
            self.idle -= 1;
            self.returns.as_mut().map(Agenda::pop);
        }
        self.choose_next();
        self.index += 1;
        self.demands.customer(self.index - 1, self.next_arrival)
    }

    fn observe(&mut self, now: f64, present: usize, next: &mut Customer) {
        let idle = self.sources - present;
        if idle == self.idle {
            return;
        }
        self.now = now;
        if self.returns.is_some() {
            for _ in self.idle..idle {
                let thinking = self.thinking.take();
                let time = self.after(thinking);
                self.returns.as_mut().map(|returns| returns.push(time, ()));
            }
        }
        self.idle = idle;
        self.choose_next();
        next.arrival = self.next_arrival;
    }
}
