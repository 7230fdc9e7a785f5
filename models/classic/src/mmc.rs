use waitlab_core::math::{ErlangLoss, Queue, WaitingRoom};
use waitlab_core::{
    Declaration, Metrics, Model, Parameter, Params, Record, Result, vocabulary as v,
};

/// Equal exponential servers: Erlang A, B and C, M/M/c/K and finite populations.
pub struct Mmc;

impl Model for Mmc {
    fn declare(&self) -> Declaration {
        let population = Parameter::count(
            "population",
            "number of sources; arrival_rate is then per idle source",
        );
        Declaration::new(
            "mmc",
            "Equal exponential servers: Erlang A, B and C, M/M/c/K, finite population",
        )
        .about(
            "Poisson arrivals, first come first served. As it stands it is Erlang C; with \
             capacity = servers, Erlang B; with patience, Erlang A. A capacity, a patience or a \
             population makes any load stable.",
        )
        .parameters([
            v::arrival_rate(),
            v::service_rate(),
            v::servers(),
            v::capacity(),
            v::patience(),
        ])
        .parameters([population.at_least(1.0).at_most(1e12).or_unlimited()])
        .parameters([v::wait_target(), v::quantile(), v::states()])
        .standard_metrics(&[
            "load",
            "utilization",
            "throughput",
            "p_empty",
            "p_wait",
            "p_block",
            "p_abandon",
        ])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .standard_metrics(&["service_level", "wait_quantile", "distribution"])
        .example(
            Record::new()
                .with("arrival_rate", 10.8)
                .with("service_rate", 1)
                .with("servers", 12)
                .with("wait_target", 0.5),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let service_rate = params.number("service_rate")?;
        let servers = params.count("servers")?;
        let population = params.optional_count("population");
        // Servers beyond the population never work.
        let used = population.map_or(servers, |sources| sources.min(servers));
        let room = WaitingRoom {
            sources: population.map(|sources| (sources - used) as u64),
            ..WaitingRoom::from_params(params, servers, used as f64 * service_rate)?
        };
        let loss = ErlangLoss {
            arrival_rate: room.arrival_rate,
            service_rate,
            servers: used as u64,
            population: population.map(|sources| sources as u64),
        };
        let (side, busy_in_loss, empty_in_loss) = loss.solve()?;
        let queue = Queue::new(side, room)?;
        let busy = queue.extend(busy_in_loss, used as f64);
        let offered_rate = if population.is_some() {
            queue.offered_rate
        } else {
            room.arrival_rate
        };
        let metrics = Metrics::exact()
            .with("load", offered_rate / (servers as f64 * service_rate))
            .with("utilization", busy / servers as f64)
            .with("throughput", busy * service_rate)
            .with("p_empty", queue.extend(empty_in_loss, 0.0));
        let mut metrics = queue.add_waits(metrics, params, busy, 1.0 / service_rate)?;
        if let Some(states) = params.optional_count("states") {
            metrics.add(
                "distribution",
                queue.distribution(&loss.distribution(states)?, used, states),
            );
        }
        Ok(metrics)
    }
}
