//! Servers that work in batches.

use std::sync::LazyLock;
use waitlab_core::{
    Allocation, BatchKind, Batching, Declaration, Fleet, Metric, Metrics, Model, Parameter, Params,
    Record, Result, Unit, vocabulary as v, within_limit,
};
use waitlab_sim::{
    Agenda, Customer, Experiment, IdleServers, Line, Ranking, Recorder, Run, Service, Simulator,
    Station, Tally, Workload, declare, warm_up,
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
         + n × time_per_item on average, scaled by the work of its first customer. min_batch, \
         max_batch and time_per_item take one value for all, or one for each kind of server.",
    );
    let own = [
        Parameter::time(
            "timeout",
            "a free server starts a short batch once someone has waited this long",
        )
        .or_unlimited(),
        Parameter::choice(
            "method",
            &["exact", "approx"],
            "has no effect here; accepted so that batch's inputs fit",
        ),
        declare::staffing(),
    ];
    let own = Batching::parameters()
        .into_iter()
        .chain(own)
        .chain(declare::room());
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

struct Plant {
    batching: Batching,
    ranking: Ranking,
    timeout: f64,
}

impl Model for BatchSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let batching = Batching::from_params(params)?;
        let fleet = &batching.fleet;
        within_limit(
            "servers",
            fleet.servers() as f64,
            Fleet::MAX_SERVERS as f64,
            "lower servers",
        )?;
        let experiment = Experiment::new(params, fleet.rates.len())?;
        let timeout = params.optional_number("timeout");
        if timeout.is_none() {
            batching.check_room(params, &experiment.workload.room)?;
        }
        let full_rates: Vec<f64> = batching.kinds.iter().map(BatchKind::full_rate).collect();
        let capacity = experiment.workload.mean_on_duty(&fleet.counts, &full_rates);
        experiment.require_stable(capacity)?;
        let known = experiment.known_metrics(capacity, batching.lone_service_time());
        let plant = Plant {
            ranking: Ranking::new(batching.allocation, &fleet.rates),
            timeout: timeout.unwrap_or(f64::INFINITY),
            batching,
        };
        Ok(experiment.report(&DECLARATION, experiment.run(&plant)?, &known))
    }
}

impl Simulator for Plant {
    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        let thresholds = self.batching.kinds.iter().map(|kind| kind.min_batch);
        let idle = IdleServers::new(&self.ranking, &run);
        let are_alike = thresholds.clone().min() == thresholds.clone().max();
        let service = BatchService {
            plant: self,
            lowest_threshold: thresholds.clone().min().unwrap_or(1),
            highest_threshold: thresholds.max().unwrap_or(1),
            idle: if are_alike { idle } else { idle.choosy() },
            services: Agenda::default(),
            spare: Vec::new(),
            is_gathering: false,
        };
        Ok(vec![run.simulate(
            Station::new(service, &run),
            &self.batching.fleet.counts,
        )?])
    }

    fn settling(&self, workload: &Workload) -> f64 {
        let largest = self.batching.in_use().map(|(kind, _)| kind.max_batch).max();
        warm_up::to_settle(
            workload,
            self.batching.full_rate(),
            largest.unwrap_or(1) as f64,
        )
    }

    fn places(&self) -> usize {
        let places = self
            .batching
            .in_use()
            .map(|(kind, count)| count * kind.max_batch);
        places.sum::<usize>().min(1 << 20)
    }

    fn longest_service(&self) -> f64 {
        let longest = self
            .batching
            .in_use()
            .map(|(kind, _)| kind.mean_time(kind.max_batch));
        longest.fold(0.0, f64::max)
    }

    fn is_random(&self) -> bool {
        self.ranking.allocation == Allocation::Random
    }
}

#[derive(Default)]
struct Batch {
    customers: Vec<Customer>,
    kind: usize,
}

struct BatchService<'a> {
    plant: &'a Plant,
    lowest_threshold: usize,
    highest_threshold: usize,
    idle: IdleServers<'a>,
    services: Agenda<Batch>,
    /// Emptied batches, kept for their memory.
    spare: Vec<Vec<Customer>>,
    /// Whether more may arrive at this very moment, and should share a batch with those who just
    /// did.
    is_gathering: bool,
}

impl BatchService<'_> {
    /// When the longest wait reaches the timeout.
    fn timeout_at(&self, line: &Line) -> f64 {
        line.front()
            .map_or(f64::INFINITY, |first| first.arrival + self.plant.timeout)
    }

    /// Takes an idle server that is ready to start on this line.
    fn take_server(&mut self, line: &Line, recorder: &mut Recorder) -> Option<usize> {
        if line.len() >= self.highest_threshold || recorder.is_due(self.timeout_at(line)) {
            return self.idle.take(recorder);
        }
        if line.len() < self.lowest_threshold {
            return None;
        }
        let kinds = &self.plant.batching.kinds;
        self.idle.take_among(
            &self.plant.ranking.kind_at,
            |kind| kinds[kind].min_batch <= line.len(),
            recorder,
        )
    }

    fn start_batches(&mut self, line: &mut Line, recorder: &mut Recorder) {
        while let Some(kind) = self.take_server(line, recorder) {
            let described = &self.plant.batching.kinds[kind];
            let size = line.len().min(described.max_batch);
            let mut customers = self.spare.pop().unwrap_or_default();
            customers.extend((0..size).filter_map(|_| line.take()));
            for customer in &customers {
                recorder.start(customer, kind);
                recorder.share_batch(customer, size);
            }
            let end = recorder.now() + customers[0].work * described.mean_time(size);
            self.services.push(end, Batch { customers, kind });
        }
    }
}

impl Service for BatchService<'_> {
    fn next_event(&self, line: &Line) -> f64 {
        let can_time_out = self.idle.any() && !self.is_gathering;
        let timeout = if can_time_out {
            self.timeout_at(line)
        } else {
            f64::INFINITY
        };
        self.services.earliest().min(timeout)
    }

    fn fire(&mut self, line: &mut Line, recorder: &mut Recorder) {
        while recorder.is_due(self.services.earliest()) {
            let Batch {
                mut customers,
                kind,
            } = std::mem::take(self.services.pop());
            customers
                .drain(..)
                .for_each(|customer| recorder.leave(&customer));
            self.spare.push(customers);
            self.idle.release(kind, recorder);
        }
        self.start_batches(line, recorder);
    }

    /// Batches start once all who arrive together are in.
    fn dispatch(&mut self, _: &mut Line, _: &mut Recorder) {}

    fn start_at_once(&mut self, _: &Customer, _: &mut Recorder) -> bool {
        self.is_gathering = true;
        false
    }

    fn after_arrivals(&mut self, line: &mut Line, recorder: &mut Recorder) {
        self.is_gathering = false;
        self.start_batches(line, recorder);
    }

    fn staff(&mut self, counts: &[usize], line: &mut Line, recorder: &mut Recorder) {
        self.idle.staff(counts, recorder);
        self.fire(line, recorder);
    }
}
