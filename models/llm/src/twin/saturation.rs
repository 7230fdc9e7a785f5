//! A replica's capacity: what it serves when its queue is never empty.

use super::draw::TokenSource;
use super::replica::Replica;
use super::request::Request;
use crate::engine::Engine;
use crate::lengths::Lengths;
use rayon::prelude::*;
use waitlab_sim::{Estimate, Ratio, student_factor};

/// These runs are numbered from here, apart from those of the experiment.
const FIRST_RUN: u64 = 1 << 40;

/// In times that the whole batch turns over.
const WARM_UP: f64 = 6.0;
const MEASURED: f64 = 24.0;

/// The requests a second of one replica of each kind; 0 for a kind that was not measured.
#[derive(Clone)]
pub struct Capacities {
    pub rates: Vec<f64>,
    pub half_widths: Vec<f64>,
}

impl Capacities {
    pub fn measure(
        engines: &[Engine],
        is_wanted: impl Fn(usize) -> bool,
        lengths: &Lengths,
        seed: u64,
    ) -> Self {
        let of_kind = |kind: usize| match is_wanted(kind) {
            true => capacity(engines[kind], lengths, seed),
            false => Estimate {
                value: 0.0,
                half_width: 0.0,
            },
        };
        let found: Vec<Estimate> = (0..engines.len()).map(of_kind).collect();
        Self {
            rates: found.iter().map(|each| each.value).collect(),
            half_widths: found.iter().map(|each| each.half_width).collect(),
        }
    }

    /// The greatest half-width ÷ rate.
    pub fn relative_error(&self) -> f64 {
        let kinds = self
            .rates
            .iter()
            .zip(&self.half_widths)
            .filter(|(rate, _)| **rate > 0.0);
        kinds
            .map(|(rate, half_width)| half_width / rate)
            .fold(0.0, f64::max)
    }
}

fn capacity(engine: Engine, lengths: &Lengths, seed: u64) -> Estimate {
    let runs = if lengths.vary() { 8 } else { 1 };
    let run = |number| {
        let tokens = TokenSource::new(lengths, false, seed, FIRST_RUN + number as u64);
        Flood {
            replica: Replica::new(engine, f64::INFINITY),
            tokens,
        }
        .measure(lengths, runs)
    };
    let found: Vec<[f64; 2]> = (0..runs).into_par_iter().map(run).collect();
    let mut rate = Ratio::default();
    found
        .into_iter()
        .for_each(|[requests, seconds]| rate.add(requests, seconds));
    rate.estimate(student_factor(runs), 0.0)
}

struct Flood<'a> {
    replica: Replica,
    tokens: TokenSource<'a>,
}

impl Flood<'_> {
    /// The requests dealt with and the seconds taken, in one of that many runs.
    fn measure(mut self, lengths: &Lengths, runs: usize) -> [f64; 2] {
        let engine = self.replica.engine;
        let prompts_a_step = engine.max_num_batched_tokens as f64 / lengths.input.mean;
        let running = engine
            .most_running(lengths)
            .min(lengths.output.mean * prompts_a_step.max(1.0));
        let turnover = running.max(250.0) * (1.0 + lengths.output.scv.min(4.0) / 2.0);
        self.serve(WARM_UP * turnover);
        let start = self.replica.due();
        let requests = self.serve(MEASURED * turnover * 8.0 / runs as f64);
        [requests, (self.replica.due() - start) / 1e3]
    }

    /// Goes on until at least so many have been served, and says how many have left. The rejected
    /// count too, since a rate of arrivals includes them.
    fn serve(&mut self, wanted: f64) -> f64 {
        let mut served = 0.0;
        let mut rejected = 0.0;
        while served == 0.0 || served + rejected < wanted {
            while (self.replica.waiting() as u64) < self.replica.engine.seats() {
                let request = Request {
                    arrival: self.replica.due(),
                    tokens: self.tokens.take(),
                    ..Request::default()
                };
                match self.replica.can_hold(&request) {
                    true => drop(self.replica.enqueue(request)),
                    false => rejected += 1.0,
                }
            }
            self.replica.plan(|_| {});
            self.replica.complete(|_| served += 1.0);
        }
        served + rejected
    }
}
