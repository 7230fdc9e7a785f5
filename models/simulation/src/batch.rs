//! Servers that work in batches.

use std::collections::{BinaryHeap, VecDeque};
use std::sync::LazyLock;
use waitlab_core::{
    Allocation, Declaration, Fleet, Metric, Metrics, Model, Parameter, Params, Record, Result,
    Unit, vocabulary as v,
};
use waitlab_sim::{
    Customer, Experiment, IdleServers, Ranking, Recorder, Run, Simulator, System, Tally, Timed,
    Workload, declare, earliest, warm_up,
};

/// The twin of `batch`.
pub struct BatchSim;

static DECLARATION: LazyLock<Declaration> = LazyLock::new(|| {
    let about = Declaration::new(
        "batch_sim",
        "Simulated batch servers: timeouts, sizes and speeds that differ",
    )
    .about(
        "Give service_rate and servers, or service_rates and counts. A batch of n takes 1 / rate \
         + n × time_per_item on average, scaled by the work of its first customer. max_batch and \
         time_per_item take one value for all, or one for each kind of server.",
    );
    let own = [
        Parameter::rate("service_rate", "batches per unit time of one busy server").optional(),
        v::servers().at_most(1e6).optional(),
        Parameter::rate(
            "service_rates",
            "batches per unit time of each kind of server",
        )
        .list()
        .optional(),
        v::counts(),
        v::allocation(),
        v::min_batch(),
        v::max_batch().list(),
        Parameter::time(
            "timeout",
            "a free server starts a short batch once someone has waited this long",
        )
        .or_unlimited(),
        Parameter::time(
            "time_per_item",
            "what each customer adds to the mean time of a batch",
        )
        .list()
        .or(0),
        Parameter::choice(
            "method",
            &["exact", "approx"],
            "has no effect here; accepted so that batch's inputs fit",
        ),
        declare::staffing(),
    ];
    let load = Metric::new(
        "load",
        Unit::Plain,
        "arrival rate ÷ the rate of serving full batches",
    );
    let measured = [load]
        .into_iter()
        .chain(["utilization", "server_utilization", "mean_batch_size"].map(v::metric));
    let example = Record::new()
        .with("arrival_rate", 12)
        .with("service_rate", 0.5)
        .with("servers", 3)
        .with("min_batch", 4);
    declare::twin(about, own, measured).example(
        example
            .with("max_batch", 10)
            .with("timeout", 0.2)
            .with("customers", 20_000),
    )
});

struct Batching {
    fleet: Fleet,
    ranking: Ranking,
    min_batch: usize,
    max_batch: Vec<f64>,
    time_per_item: Vec<f64>,
    timeout: f64,
}

impl Batching {
    fn from_params(params: &Params) -> Result<Self> {
        let fleet = if params.has("service_rates") {
            if let Some(name) = ["service_rate", "servers"]
                .into_iter()
                .find(|name| params.has(name))
            {
                return Err(params.invalid(name, "service_rates is given too; use it with counts"));
            }
            Fleet::from_params(params)?
        } else if let Some(name) = ["counts", "servers"]
            .into_iter()
            .find(|&name| params.has(name) && (name == "counts" || params.has("staffing")))
        {
            return Err(params.invalid(
                name,
                "give the number of servers once: servers, counts with service_rates, or staffing",
            ));
        } else {
            let servers = if params.has("staffing") {
                1
            } else {
                params.count("servers")?
            };
            Fleet {
                rates: vec![params.number("service_rate")?],
                counts: vec![servers],
            }
        };
        let for_each_kind = |name| match (params.numbers(name)?, fleet.rates.len()) {
            (one, kinds) if one.len() == 1 => Ok(vec![one[0]; kinds]),
            (each, kinds) if each.len() == kinds => Ok(each),
            (_, kinds) => Err(params.invalid(
                name,
                format!("give one value, or one for each of the {kinds} kinds of server"),
            )),
        };
        let min_batch = params.count("min_batch")?;
        let max_batch = for_each_kind("max_batch")?;
        let smallest = max_batch.iter().copied().fold(f64::INFINITY, f64::min);
        if min_batch as f64 > smallest {
            return Err(params.invalid("min_batch", format!("give at most max_batch, {smallest}")));
        }
        let time_per_item = for_each_kind("time_per_item")?;
        let timeout = params.optional_number("timeout").unwrap_or(f64::INFINITY);
        let ranking = Ranking::new(Allocation::from_params(params)?, &fleet.rates);
        Ok(Self {
            fleet,
            ranking,
            min_batch,
            max_batch,
            time_per_item,
            timeout,
        })
    }

    /// Customers per unit time of each kind of server, with every batch full.
    fn full_rates(&self) -> Vec<f64> {
        self.max_batch
            .iter()
            .enumerate()
            .map(|(kind, &size)| size / self.mean_time(kind, size))
            .collect()
    }

    fn lone_service_time(&self) -> f64 {
        let kinds = self.fleet.kind_of_each(self.ranking.allocation);
        let chosen = if self.ranking.allocation.is_ordered() {
            &kinds[..kinds.len().min(1)]
        } else {
            &kinds[..]
        };
        chosen
            .iter()
            .map(|&kind| self.mean_time(kind, 1.0))
            .sum::<f64>()
            / chosen.len().max(1) as f64
    }

    fn mean_time(&self, kind: usize, size: f64) -> f64 {
        self.fleet.rates[kind].recip() + size * self.time_per_item[kind]
    }
}

impl Model for BatchSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let batching = Batching::from_params(params)?;
        let experiment = Experiment::new(params, batching.fleet.rates.len())?;
        let capacity = experiment
            .workload
            .mean_on_duty(&batching.fleet.counts, &batching.full_rates());
        experiment.require_stable(capacity)?;
        let known = experiment.known_metrics(capacity, batching.lone_service_time());
        Ok(experiment.report(&DECLARATION, experiment.run(&batching)?, &known))
    }
}

impl Simulator for Batching {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        let idle = IdleServers::new(&self.ranking, &run);
        let system = BatchSystem {
            batching: self,
            idle,
            queue: VecDeque::new(),
            services: BinaryHeap::new(),
            spare: Vec::new(),
            is_gathering: false,
        };
        Ok(vec![run.simulate(system, &self.fleet.counts)?])
    }

    fn settling(&self, workload: &Workload) -> f64 {
        let capacity = self
            .full_rates()
            .iter()
            .zip(&self.fleet.counts)
            .map(|(rate, &count)| rate * count as f64)
            .sum();
        warm_up::near_saturation(
            workload,
            capacity,
            self.max_batch.iter().copied().fold(1.0, f64::max),
        )
    }

    fn places(&self) -> usize {
        self.fleet
            .counts
            .iter()
            .zip(&self.max_batch)
            .map(|(count, &size)| count * size as usize)
            .sum::<usize>()
            .min(1 << 20)
    }

    fn longest_service(&self) -> f64 {
        let in_use = (0..self.max_batch.len()).filter(|&kind| self.fleet.counts[kind] > 0);
        in_use
            .map(|kind| self.mean_time(kind, self.max_batch[kind]))
            .fold(0.0, f64::max)
    }

    fn is_random(&self) -> bool {
        self.ranking.allocation == Allocation::Random
    }
}

struct BatchSystem<'a> {
    batching: &'a Batching,
    idle: IdleServers<'a>,
    queue: VecDeque<Customer>,
    services: BinaryHeap<Timed<(Vec<Customer>, usize)>>,
    /// Emptied batches, kept for their memory.
    spare: Vec<Vec<Customer>>,
    /// Whether more may arrive at this very moment, and should share a batch with those who just
    /// did.
    is_gathering: bool,
}

impl BatchSystem<'_> {
    /// When the longest wait reaches the timeout.
    fn timeout_at(&self) -> f64 {
        self.queue
            .front()
            .map_or(f64::INFINITY, |first| first.arrival + self.batching.timeout)
    }

    fn dispatch(&mut self, recorder: &mut Recorder) {
        while (self.queue.len() >= self.batching.min_batch || recorder.is_due(self.timeout_at()))
            && let Some(kind) = self.idle.take(recorder)
        {
            let size = self.queue.len().min(self.batching.max_batch[kind] as usize);
            let mut batch = self.spare.pop().unwrap_or_default();
            batch.extend(self.queue.drain(..size));
            for customer in &batch {
                recorder.start(customer, kind);
                recorder.share_batch(customer, size);
            }
            let time = recorder.now() + batch[0].work * self.batching.mean_time(kind, size as f64);
            self.services.push(Timed {
                time,
                item: (batch, kind),
            });
        }
    }
}

impl System for BatchSystem<'_> {
    fn next_event(&self) -> f64 {
        earliest(&self.services).min(if self.idle.any() && !self.is_gathering {
            self.timeout_at()
        } else {
            f64::INFINITY
        })
    }

    fn fire(&mut self, recorder: &mut Recorder) {
        while recorder.is_due(earliest(&self.services))
            && let Some(Timed {
                item: (mut batch, kind),
                ..
            }) = self.services.pop()
        {
            batch
                .drain(..)
                .for_each(|customer| recorder.leave(&customer));
            self.spare.push(batch);
            self.idle.release(kind, recorder);
        }
        self.dispatch(recorder);
    }

    fn arrive(&mut self, customer: Customer, _: &mut Recorder) {
        self.queue.push_back(customer);
        self.is_gathering = true;
    }

    fn after_arrivals(&mut self, recorder: &mut Recorder) {
        self.is_gathering = false;
        self.dispatch(recorder);
    }

    fn staff(&mut self, counts: &[usize], recorder: &mut Recorder) {
        self.idle.staff(counts, recorder);
        self.fire(recorder);
    }

    fn into_waiting(self) -> impl Iterator<Item = Customer> {
        self.queue.into_iter()
    }
}
