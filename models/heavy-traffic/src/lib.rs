//! Sağlam, Sağır, Yücesoy and Zobu, "Optimization of Heterogeneous Parallel Queue Systems with
//! Heavy Traffic".

use waitlab_core::math::loss::LossSystem;
use waitlab_core::math::{ExponentialWait, Queue, WaitLaw, WaitingRoom};
use waitlab_core::{
    Accuracy, Allocation, Declaration, Fleet, Metric, Metrics, Model, Params, Record, Result, Unit,
    stable_load, vocabulary as v,
};

/// Every model in this crate.
pub fn models() -> Vec<Box<dyn Model>> {
    vec![Box::new(HeavyTraffic)]
}

/// The limit of a pool as its load nears 1, beside the paper's exact formulas for random
/// allocation.
pub struct HeavyTraffic;

impl Model for HeavyTraffic {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "heavy_traffic",
            "The limit of a pool as its load nears 1, where only total capacity matters",
        )
        .about(
            "From Sağlam, Sağır, Yücesoy and Zobu. The standard metrics are those of the limit, \
             in which every server is always busy and the queue is geometric. Those that begin \
             with random_ are exact for random allocation at this load.",
        )
        .parameters([
            v::arrival_rate(),
            v::service_rates(),
            v::counts(),
            v::states(),
        ])
        .standard_metrics(&[
            "load",
            "p_wait",
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .standard_metrics(&["distribution"])
        .metrics([
            Metric::new(
                "p_wait_lower",
                Unit::Probability,
                "load to the power of the number of servers",
            ),
            Metric::new(
                "p_wait_upper",
                Unit::Probability,
                "the load, which p_wait never exceeds under any rule",
            ),
            Metric::new(
                "random_p_empty",
                Unit::Probability,
                "p_empty under random allocation (equation 3)",
            ),
            Metric::new(
                "random_p_wait",
                Unit::Probability,
                "p_wait under random allocation (equation 4)",
            ),
            Metric::new(
                "random_mean_in_queue",
                Unit::Count,
                "mean_in_queue under random allocation (equation 7)",
            ),
            Metric::new(
                "random_mean_wait",
                Unit::Time,
                "mean_wait under random allocation (equation 8)",
            ),
            Metric::new(
                "random_mean_response",
                Unit::Time,
                "mean_response under random allocation",
            ),
            Metric::new(
                "equation_9_response",
                Unit::Time,
                "the paper's response, which holds only in the limit",
            ),
            Metric::new(
                "random_distribution",
                Unit::Probability,
                "distribution under random allocation (equation 2)",
            )
            .list()
            .with(&["states"]),
        ])
        .twin("pool_sim")
        .parameters([v::wait_target(), v::quantile()])
        .metrics(v::asked_waits())
        .example(
            Record::new()
                .with("arrival_rate", 89)
                .with("service_rates", [5, 10, 18, 22, 35])
                .with("states", 8),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let fleet = Fleet::from_params(params)?;
        let servers = fleet.servers();
        let capacity = fleet.total_rate();
        let load = stable_load(arrival_rate, capacity)?;
        let states = params.optional_count("states");

        // Nobody waits when nobody arrives, whatever the limit's formulas say.
        let waits = if arrival_rate > 0.0 { 1.0 } else { 0.0 };
        let in_queue = arrival_rate / (capacity - arrival_rate);
        let service_time = servers as f64 / capacity;
        let limit_share = |present: usize| match present.checked_sub(servers * waits as usize) {
            Some(waiting) => (1.0 - load) * load.powf(waiting as f64),
            None => 0.0,
        };

        let loss = LossSystem::solve(arrival_rate, &fleet, Allocation::Random)?;
        let queue = Queue::new(loss.side, WaitingRoom::unlimited(arrival_rate, capacity))?;
        let busy_counts = loss.distribution(
            arrival_rate,
            &fleet,
            Allocation::Random,
            states.unwrap_or(1),
        )?;
        let random_service_time = match arrival_rate > 0.0 {
            true => queue.extend(loss.mean_busy(&fleet), servers as f64) / arrival_rate,
            false => fleet.lone_service_time(Allocation::Random),
        };

        let mut metrics = Metrics::new(Accuracy::Approximation)
            .with("load", load)
            .with("p_wait", waits)
            .with_means(
                arrival_rate,
                in_queue,
                in_queue + arrival_rate * service_time,
                service_time,
            )
            .with(
                "distribution",
                states.map(|states| (0..states).map(limit_share).collect::<Vec<_>>()),
            )
            .with("p_wait_lower", load.powf(servers as f64))
            .with("p_wait_upper", load)
            .with("random_p_empty", queue.extend(busy_counts[0], 0.0))
            .with("random_p_wait", queue.p_wait())
            .with("random_mean_in_queue", queue.mean_in_queue())
            .with("random_mean_wait", queue.mean_wait())
            .with(
                "random_mean_response",
                queue.mean_wait() + random_service_time,
            )
            .with("equation_9_response", queue.mean_wait() + service_time)
            .with(
                "random_distribution",
                states.map(|states| queue.distribution(&busy_counts, servers, states)),
            );
        ExponentialWait::of(&metrics)?.add_asked(&mut metrics, params)?;
        Ok(metrics)
    }
}
