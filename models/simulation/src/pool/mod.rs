//! Unequal servers behind one first-come first-served queue.

mod disruptions;
mod events;
mod failures;
mod lanes;
mod servers;

use failures::Reliability;
use lanes::InstructionSet;
use servers::Pool;
use std::sync::LazyLock;
use waitlab_core::{
    Allocation, Declaration, Fleet, Metric, Metrics, Model, Parameter, Params, Record, Result,
    Unit, vocabulary as v,
};
use waitlab_sim::{
    Experiment, LANES, Ranking, Run, Simulator, Station, Tally, Workload, declare, warm_up,
};

/// The twin of `pool`.
pub struct PoolSim;

static DECLARATION: LazyLock<Declaration> = LazyLock::new(|| {
    let engines = ["auto", "events", "avx512", "avx2", "portable"];
    let engine = Parameter::choice(
        "engine",
        &engines,
        "force the event list, or the vector path on one instruction set",
    );
    let own = [v::service_rates(), v::counts(), v::allocation()]
        .into_iter()
        .chain(declare::room())
        .chain([declare::staffing(), engine, disruptions::group_size()])
        .chain(Reliability::parameters());
    let harmonic = Metric::new(
        "harmonic_utilization",
        Unit::Probability,
        "harmonic mean of the busy shares of the kinds",
    );
    let about = Declaration::new(
        "pool_sim",
        "Simulated pool: any shapes, replays and schedules",
    )
    .about(
        "Steady runs and schedules go 16 replications side by side in vector lanes. Replays, \
         populations, groups, failures, states and records use an event list. With staffing, \
         capacity still counts everyone present.",
    );
    declare::twin(
        about,
        own,
        [
            v::metric("load"),
            v::metric("utilization"),
            harmonic,
            v::metric("server_utilization"),
        ],
    )
    .example(
        Record::new()
            .with("arrival_rate", 4.5)
            .with("service_rates", [3, 2, 1])
            .with("service_distribution", "lognormal")
            .with("service_scv", 2),
    )
});

/// How the replications are run.
#[derive(Clone, Copy)]
enum Method {
    Events,
    Lanes(InstructionSet),
}

impl Method {
    fn choose(params: &Params, pool: &Pool, workload: &Workload) -> Result<Self> {
        // Only the event list sees through rounding when a departure and an arrival coincide.
        let needs_events = workload.has_ties()
            || workload.room.population.is_some()
            || pool.reliability.is_some()
            || params
                .optional_count("customers")
                .is_some_and(|count| count < lanes::FEWEST_CUSTOMERS)
            || params.has("states")
            || params.flag("records");
        let suits_lanes = !needs_events && lanes::suit(pool, workload);
        let refuse = |cause| params.invalid("engine", format!("{cause}; leave it out"));
        match params.text("engine")? {
            "auto" if suits_lanes => Ok(Self::Lanes(InstructionSet::best())),
            "auto" | "events" => Ok(Self::Events),
            _ if !suits_lanes => Err(refuse("this run cannot use the vector lanes")),
            name => InstructionSet::named(name)
                .map(Self::Lanes)
                .ok_or_else(|| refuse("this processor lacks it")),
        }
    }
}

struct Engine {
    pool: Pool,
    method: Method,
    has_random_groups: bool,
}

impl Model for PoolSim {
    fn declare(&self) -> Declaration {
        DECLARATION.clone()
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let fleet = Fleet::from_params(params)?;
        let allocation = Allocation::from_params(params)?;
        let experiment = Experiment::new(params, fleet.rates.len())?;
        let workload = &experiment.workload;
        let capacity = v::read_capacity(
            params,
            if workload.staffing().is_some() {
                0
            } else {
                fleet.servers()
            },
        )?;
        disruptions::check_run(params, workload)?;
        let reliability = Reliability::from_params(params)?;
        let availability = reliability.map_or(1.0, Reliability::availability);
        let total_rate = availability * workload.mean_on_duty(&fleet.counts, &fleet.rates);
        experiment.require_stable(total_rate)?;
        let mut known = experiment.known_metrics(total_rate, fleet.lone_service_time(allocation));
        if capacity == Some(fleet.servers())
            && workload.staffing().is_none()
            && reliability.is_none()
        {
            // There is no room to wait in.
            known.set("p_wait", 0.0);
        }

        let ranking = Ranking::new(allocation, &fleet.rates);
        let pool = Pool {
            fleet,
            ranking,
            reliability,
        };
        disruptions::check_failure_rate(&pool, workload.mean_rate())?;
        let engine = Engine {
            method: Method::choose(params, &pool, workload)?,
            pool,
            has_random_groups: workload.has_random_groups(),
        };
        let mut metrics = experiment.report(&DECLARATION, experiment.run(&engine)?, &known);
        disruptions::review(&mut metrics, params, &engine.pool, workload)?;
        Ok(metrics)
    }
}

impl Simulator for Engine {
    fn group(&self) -> usize {
        if matches!(self.method, Method::Lanes(_)) {
            LANES
        } else {
            1
        }
    }

    fn run(&self, run: Run) -> Result<Vec<Tally>> {
        match self.method {
            Method::Lanes(instructions) => Ok(lanes::simulate(&self.pool, &run, instructions)),
            Method::Events => Ok(vec![run.simulate(
                Station::new(events::PoolService::new(&self.pool, &run), &run),
                &self.pool.fleet.counts,
            )?]),
        }
    }

    fn settling(&self, workload: &Workload) -> f64 {
        let reliability = self.pool.reliability;
        let total_rate =
            self.pool.fleet.total_rate() * reliability.map_or(1.0, Reliability::availability);
        // Every server starts up, and a repair lets a backlog build.
        let of_repairs =
            reliability.map_or(0.0, |each| 20.0 * each.repair_time * workload.mean_rate());
        of_repairs + warm_up::to_settle(workload, total_rate, 1.0)
    }

    fn places(&self) -> usize {
        self.pool.fleet.servers()
    }

    fn longest_service(&self) -> f64 {
        self.pool
            .fleet
            .kinds()
            .map(|(rate, _)| rate.recip())
            .fold(0.0, f64::max)
    }

    fn is_random(&self) -> bool {
        self.pool.ranking.allocation == Allocation::Random
            || self.has_random_groups
            || self.pool.reliability.is_some()
    }
}
