//! How long to simulate, and the replications on all threads.

use super::batch::MAX_STEPS;
use super::load::Load;
use super::pooled::Pooled;
use super::router::Routing;
use super::run::{Plan, Setup, replicate};
use super::tally::{Tally, Targets};
use crate::cluster::Cluster;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering};
use waitlab_core::{Params, Result, within_limit};

/// Quantiles are exact in a run of up to so many requests, and come from bins in a longer one.
const MAX_KEPT: f64 = 250_000.0;

#[derive(Clone, Copy)]
pub struct Length {
    pub replications: usize,
    /// In a steady run, the requests discarded and then measured in each.
    pub warm_up: u64,
    pub customers: u64,
}

#[derive(Clone, Copy)]
pub struct Experiment<'a> {
    pub setup: Setup<'a>,
    /// The most requests a second that the fleet keeps up with, if that was measured.
    pub limit: Option<f64>,
    pub keeps_records: bool,
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Experiment<'a> {
    pub fn new(
        params: &Params,
        cluster: &'a Cluster,
        routing: &'a Routing,
        load: &'a Load,
        limit: Option<f64>,
    ) -> Result<Self> {
        let setup = Setup {
            cluster,
            routing,
            load,
            targets: Targets::from_params(params),
            speed_up: params.number("speed_up")?,
            capacity: params.optional_count("capacity").unwrap_or(usize::MAX),
            timeout_ms: params
                .optional_number("queue_timeout_ms")
                .unwrap_or(f64::INFINITY),
            seed: params.count("seed")? as u64,
        };
        Ok(Self {
            setup,
            limit,
            keeps_records: params.flag("records"),
            progress: &|_| {},
        })
    }

    pub fn is_random(&self) -> bool {
        self.setup.load.is_random() || self.setup.routing.is_random()
    }

    /// Requests a second, if that is known beforehand.
    pub fn demand(&self) -> Option<f64> {
        Some(self.setup.load.mean_rate()? * self.setup.speed_up)
    }

    /// The mean demand ÷ the limit.
    pub fn load(&self) -> Option<f64> {
        Some(self.demand()? / self.limit?)
    }

    /// Whether the queues have an end, whatever the demand.
    pub fn is_bounded(&self) -> bool {
        let Setup {
            load,
            capacity,
            timeout_ms,
            ..
        } = self.setup;
        load.clients.is_some() || capacity < usize::MAX || timeout_ms.is_finite()
    }

    /// About how many requests it takes the batches to forget their past. More running means longer
    /// steps, so that more run, and this feedback slows the forgetting.
    fn batch_memory(&self) -> f64 {
        let Setup { cluster, load, .. } = self.setup;
        let lengths = &load.lengths;
        let spread = (1.0 + lengths.output.scv.min(20.0)) / 2.0;
        if let Some(clients) = load.clients {
            return 2.0 * clients as f64 * spread;
        }
        let load = self.load().unwrap_or(1.0).min(1.0);
        let of_kind = |kind: usize| {
            let engine = &cluster.engines[kind];
            let full = engine.most_running(lengths);
            let alone = lengths.output.mean * engine.step_ms;
            let work = engine.work_ms(lengths);
            let rate = load * full / (alone + full * work);
            let spare = (1.0 - rate * work).max(0.1);
            cluster.counts[kind] as f64 * (1.0 + (rate * alone / spare).min(full)) / spare
        };
        spread * cluster.kinds().map(of_kind).sum::<f64>()
    }

    /// The same for the queues, which near capacity move like random walks.
    fn queue_memory(&self) -> f64 {
        let Setup {
            cluster,
            routing,
            load,
            capacity,
            timeout_ms,
            ..
        } = self.setup;
        let Some((demand, load_factor)) = self.demand().zip(self.load()) else {
            return 0.0;
        };
        let replicas = cluster.replicas() as f64;
        let apart = if routing.shares.is_some() {
            replicas
        } else {
            1.0
        };
        let lengths = &load.lengths;
        let variability = load.workload.gap_shape.scv() + lengths.input.scv.max(lengths.output.scv);
        let margin = (1.0 - load_factor).abs().max(1e-6);
        let wandering = apart * 4.0 * variability / (margin * margin);
        let room = (capacity as f64).min(demand * timeout_ms / 1e3 / replicas);
        let filling = if load_factor > 1.0 {
            2.0 * replicas * room / margin * load_factor
        } else {
            0.0
        };
        (wandering + filling)
            .min(replicas * (2.0 * room * room / variability.max(1e-3) + 4.0 * room))
    }

    /// The length that gives sound intervals.
    pub fn usual_length(&self) -> Length {
        let memory = self.batch_memory();
        Length {
            replications: if self.is_random() { 16 } else { 1 },
            warm_up: (5.0 * memory + self.queue_memory()).max(500.0) as u64,
            customers: (10.0 * memory).max(25_000.0) as u64,
        }
    }

    /// A rough look. Its short warm-up flatters a fleet that is nearly full.
    pub fn short_length(&self) -> Length {
        let memory = self.batch_memory();
        Length {
            replications: if self.is_random() { 4 } else { 1 },
            warm_up: (3.0 * memory).max(300.0) as u64,
            customers: (2.0 * memory).max(2500.0) as u64,
        }
    }

    /// About how many requests one replication has.
    pub fn requests_each(&self, length: &Length) -> f64 {
        let load = self.setup.load;
        if load.is_steady() {
            return length.warm_up as f64 + length.customers as f64;
        }
        let sent = match load.workload.steady_rate() {
            Some(_) => {
                self.demand().unwrap_or_else(|| self.most_from_clients()) * load.duration_ms / 1e3
            }
            None => load.workload.expected_customers() * load.laps(self.setup.speed_up) as f64,
        };
        sent.min(
            load.requests
                .map_or(f64::INFINITY, |requests| requests as f64),
        )
    }

    /// Requests a second, were every step as short as it can be.
    fn most_from_clients(&self) -> f64 {
        let Setup { cluster, load, .. } = self.setup;
        let lengths = &load.lengths;
        let of_kind = |kind: usize| {
            let engine = &cluster.engines[kind];
            let running = load.clients.unwrap_or(1) as f64;
            let stay = lengths.output.mean * engine.step_ms + running * engine.work_ms(lengths);
            1e3 * cluster.counts[kind] as f64 * running / stay
        };
        cluster.kinds().map(of_kind).sum()
    }

    pub fn run(&self, length: &Length) -> Result<Pooled> {
        let each = self.requests_each(length);
        let tokens = each * self.setup.load.lengths.output.mean;
        within_limit(
            "output tokens in one run",
            tokens,
            MAX_STEPS,
            "shorten the run",
        )?;
        let is_steady = self.setup.load.is_steady();
        if self.keeps_records {
            let recorded = if is_steady {
                length.customers as f64
            } else {
                each
            };
            within_limit(
                "request records",
                recorded,
                1e7,
                "shorten the run, or leave out records",
            )?;
        }
        let done = AtomicU64::new(0);
        let progress = |requests| {
            let done = done.fetch_add(requests, Ordering::Relaxed) + requests;
            (self.progress)((done as f64 / (each * length.replications as f64)).min(1.0));
        };
        let run = |&replication: &u64| {
            let plan = Plan {
                replication,
                measured: if is_steady {
                    length.warm_up..length.warm_up + length.customers
                } else {
                    0..u64::MAX
                },
                keeps_values: !is_steady && each <= MAX_KEPT,
                keeps_records: self.keeps_records && replication == 0,
                sampled: if is_steady {
                    (MAX_KEPT / 2.0 / length.customers as f64).max(0.125)
                } else {
                    1.0
                },
                progress: &progress,
            };
            replicate(self.setup, &plan)
        };
        let mut pooled = Pooled::default();
        let numbers: Vec<u64> = (0..length.replications as u64).collect();
        // In waves, so that memory does not grow with the replications.
        for wave in numbers.chunks(8 * rayon::current_num_threads()) {
            let tallies: Result<Vec<Tally>> = wave.par_iter().map(run).collect();
            tallies?.into_iter().for_each(|tally| pooled.add(tally));
        }
        Ok(pooled)
    }

    /// Lengthens the warm-up while latencies drift and `budget` requests allow, and says whether
    /// they settled.
    pub fn run_settled(&self, length: &mut Length, budget: f64) -> Result<(Pooled, bool)> {
        let affordable = (budget / length.replications as f64) as u64;
        let is_cut = length.warm_up > affordable;
        length.warm_up = length.warm_up.min(affordable);
        loop {
            let pooled = self.run(length)?;
            let is_settled = !self.setup.load.is_steady() || !pooled.is_drifting();
            let longer = 3 * length.warm_up + 2 * length.customers;
            if is_settled || longer > affordable / 4 {
                return Ok((
                    pooled,
                    is_settled && !(is_cut && self.setup.load.is_steady()),
                ));
            }
            length.warm_up = longer;
        }
    }
}
